//! From the model's lowered rules, which name visits, to links and choices, which name events and legs.

use railsat_model::{self as model, Disjunction, Side};

use crate::{
    ids::{EventId, IdRange, IndexVec, LegId, TrainId, filled},
    problem::{Alternative, Choice, Difference, Passage, Problem, Stay},
    units::{Cost, Time},
};

/// All the stays that a disjunction names.
pub fn stays(disjunction: &Disjunction) -> impl Iterator<Item = &model::Stay> {
    disjunction.when.iter().chain(disjunction.one_of.iter().flat_map(|alternative| &alternative.made))
}

/// Adds the disjunctions, each with its price, to a problem in which none of their visits is folded.
pub fn add(problem: &mut Problem, mut lowered: Vec<(Disjunction, Option<Cost>)>) {
    if lowered.is_empty() {
        return;
    }
    lowered.sort_by_key(|(_, price)| price.is_none());
    let translator = Translator::new(problem);
    let (mut links, mut choices) = (Vec::new(), IndexVec::new());
    for (disjunction, price) in lowered {
        match &disjunction.one_of[..] {
            _ if price == Some(Cost::ZERO) => {}
            [only] if price.is_none() && is_link(&disjunction, only) => {
                links.extend(translator.alternative(only).differences);
            }
            one_of => {
                let when = disjunction.when.iter().map(|stay| translator.stay(stay)).collect();
                let one_of = one_of.iter().map(|alternative| translator.alternative(alternative)).collect();
                choices.push(Choice { when, one_of, price });
            }
        }
    }
    problem.links.extend(links);
    problem.choices = choices;
}

/// Whether each difference of the only alternative must hold whenever its own two events happen.
fn is_link(disjunction: &Disjunction, only: &model::Alternative) -> bool {
    let implies_all = |it: &model::Difference| disjunction.when.iter().all(|s| *s == it.from.stay || *s == it.to.stay);
    only.made.is_empty() && only.differences.iter().all(implies_all)
}

struct Translator<'a> {
    problem: &'a Problem,
    /// For each train, its legs by their visits, in increasing order.
    legs: IndexVec<TrainId, Vec<(usize, LegId)>>,
    /// How many legs end at each event.
    entries: IndexVec<EventId, usize>,
}

impl<'a> Translator<'a> {
    fn new(problem: &'a Problem) -> Self {
        let mut legs: IndexVec<TrainId, Vec<_>> = filled(Vec::new(), problem.trains.len());
        let mut entries: IndexVec<EventId, usize> = filled(0, problem.events.len());
        for (id, leg) in problem.legs.iter_enumerated() {
            legs[problem.train_of(id)].extend(leg.visit.map(|visit| (visit, id)));
            entries[leg.to] += 1;
        }
        legs.iter_mut().for_each(|legs| legs.sort_unstable());
        Self { problem, legs, entries }
    }

    /// The events that one side of a stay may be, each with what a route takes if it is.
    ///
    /// Where the stay has all the legs of an event, as with a choice of platforms, one passage stands for them all.
    /// A rule then binds the event before any track is chosen.
    fn ways(&self, stay: &model::Stay, side: Side) -> Vec<(EventId, Passage)> {
        let (problem, all) = (self.problem, &self.legs[TrainId::new(stay.train)]);
        let of_visit = |&visit: &usize| {
            all[all.partition_point(|entry| entry.0 < visit)..].iter().take_while(move |entry| entry.0 == visit)
        };
        let end = |leg: LegId| if side == Side::Enter { problem.legs[leg].from } else { problem.legs[leg].to };
        let mut legs: Vec<_> = stay.visits.iter().flat_map(of_visit).map(|&(_, leg)| (end(leg), leg)).collect();
        legs.sort_unstable();
        legs.dedup();
        let mut ways = Vec::new();
        for same_event in legs.chunk_by(|a, b| a.0 == b.0) {
            let event = same_event[0].0;
            let count = if side == Side::Enter { problem.events[event].legs.ids().len() } else { self.entries[event] };
            if same_event.len() == count {
                ways.push((event, Passage::Event(event)));
            } else {
                ways.extend(same_event.iter().map(|&(_, leg)| (event, Passage::Leg(leg))));
            }
        }
        ways
    }

    fn stay(&self, stay: &model::Stay) -> Stay {
        self.ways(stay, Side::Enter).into_iter().map(|(_, passage)| passage).collect()
    }

    fn alternative(&self, alternative: &model::Alternative) -> Alternative {
        let mut differences = Vec::with_capacity(alternative.differences.len());
        for model::Difference { from, to, least, strict } in &alternative.differences {
            let (length, strict, ends) = (Time(*least), *strict, self.ways(&to.stay, to.side));
            for (from, a) in self.ways(&from.stay, from.side) {
                differences.extend(ends.iter().map(|&(to, b)| Difference { from, to, length, strict, when: [a, b] }));
            }
        }
        Alternative { made: alternative.made.iter().map(|stay| self.stay(stay)).collect(), differences }
    }
}
