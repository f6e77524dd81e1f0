//! The links and choices of a problem, by the events and trains that they name.

use crate::{
    ids::{ChoiceId, EventId, IndexVec, TrainId, filled},
    problem::{Choice, Difference, Passage, Problem, Stay},
};

/// A difference of a link, or of one alternative of a choice.
#[derive(Clone, Copy)]
pub struct Tie<'a> {
    pub difference: &'a Difference,
    pub alternative: Option<(ChoiceId, usize)>,
}

impl Tie<'_> {
    /// Whether its end comes after its start. Only ties that do not can close a cycle that a plan is able to keep.
    pub fn is_forward(&self) -> bool {
        self.difference.strict || self.difference.length.get() > 0
    }
}

/// For a problem without rules, all three lists are empty.
pub struct RuleIndex<'a> {
    into: IndexVec<EventId, Vec<Tie<'a>>>,
    out_of: IndexVec<EventId, Vec<Tie<'a>>>,
    /// For each train, the choices that its route can break or mend without any time changing.
    of_route: IndexVec<TrainId, Vec<ChoiceId>>,
    /// Whether all is links that point forward, so that no rule is broken by a train being sooner.
    pub is_monotone: bool,
    /// Whether, beside that, no trains share a track, so that whatever queues allow is feasible.
    pub are_queues_exact: bool,
}

impl<'a> RuleIndex<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let events = if problem.links.is_empty() && problem.choices.is_empty() { 0 } else { problem.events.len() };
        let trains = if problem.choices.is_empty() { 0 } else { problem.trains.len() };
        let (into, out_of) = (filled(Vec::new(), events), filled(Vec::new(), events));
        let mut index = Self {
            into,
            out_of,
            of_route: filled(Vec::new(), trains),
            is_monotone: trains == 0,
            are_queues_exact: false,
        };
        problem.links.iter().for_each(|difference| index.add(Tie { difference, alternative: None }));
        for (id, choice) in problem.choices.iter_enumerated() {
            for (at, alternative) in choice.one_of.iter().enumerate() {
                alternative
                    .differences
                    .iter()
                    .for_each(|difference| index.add(Tie { difference, alternative: Some((id, at)) }));
            }
            if choice.is_timeless() || choice.one_of.iter().any(|alternative| !alternative.made.is_empty()) {
                let stays = choice.when.iter().chain(made(choice));
                for &passage in stays.flatten() {
                    let list = &mut index.of_route[problem.events[start_of(problem, passage)].train];
                    list.extend((list.last() != Some(&id)).then_some(id));
                }
            }
        }
        index.are_queues_exact = index.is_monotone && !problem.has_convoys;
        index
    }

    fn add(&mut self, tie: Tie<'a>) {
        self.is_monotone &= tie.is_forward();
        self.into[tie.difference.to].push(tie);
        self.out_of[tie.difference.from].push(tie);
    }

    pub fn ending_at(&self, event: EventId) -> &[Tie<'a>] {
        self.into.get(event).map_or(&[], Vec::as_slice)
    }

    pub fn starting_at(&self, event: EventId) -> &[Tie<'a>] {
        self.out_of.get(event).map_or(&[], Vec::as_slice)
    }

    pub fn touching(&self, event: EventId) -> impl Iterator<Item = &Tie<'a>> {
        self.ending_at(event).iter().chain(self.starting_at(event))
    }

    pub fn on_route_of(&self, train: TrainId) -> &[ChoiceId] {
        self.of_route.get(train).map_or(&[], Vec::as_slice)
    }
}

/// The stays that the alternatives of a choice need.
pub fn made(choice: &Choice) -> impl Iterator<Item = &Stay> {
    choice.one_of.iter().flat_map(|alternative| &alternative.made)
}

pub fn start_of(problem: &Problem, passage: Passage) -> EventId {
    match passage {
        Passage::Event(event) => event,
        Passage::Leg(leg) => problem.legs[leg].from,
    }
}
