//! The rules between trains in their lowered form, sorted by what a filter can do with each.
//!
//! A rule with a price is left out: some schedule may break it.

use railsat_filters::Domain;
use railsat_model::{Alternative, Difference, Disjunction, Event, Side, Stay, Time};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{deductions::Rule, groups, state::State};

/// The same from round to round.
#[derive(Default)]
pub(crate) struct Demands {
    /// Each distinct stay's visits.
    pub stays: Vec<Vec<usize>>,
    numbers: FxHashMap<Vec<usize>, usize>,
    /// The rules that bear on two events only.
    pub relations: Vec<Relation>,
    /// The others.
    choices: Vec<(Rule, Disjunction)>,
    /// Pairs of trains whose times a rule ties together, both ways round.
    pub linked: FxHashSet<(usize, usize)>,
    /// Pairs of visits of which the first must start before the second.
    pub imposed: Vec<(usize, usize)>,
}

/// `to − from` is in `allowed` if both happen.
pub(crate) struct Relation {
    /// Each is an index into [`Demands::stays`], and a side.
    pub ends: [(usize, Side); 2],
    pub allowed: Domain,
    pub rule: Rule,
}

impl Demands {
    pub fn new(state: &State<'_>) -> Self {
        let mut demands = Self::default();
        for (id, stated) in state.instance.all_rules() {
            let rule = Rule::Between(id);
            if stated.price.is_some() || !state.scope.has_rule(rule) {
                continue;
            }
            for (from, to) in groups::simultaneous(state, &stated.kind) {
                demands.relate(state, rule, [&from, &to], Domain::range(0, 0));
            }
            for disjunction in stated.lower(state.instance, &state.sharing) {
                demands.add(state, rule, disjunction);
            }
        }
        demands
    }

    fn add(&mut self, state: &State<'_>, rule: Rule, disjunction: Disjunction) {
        let Disjunction { when, one_of } = &disjunction;
        let mut differences = one_of.iter().flat_map(|alternative| &alternative.differences);
        // A relation is in force whenever its two events happen, so nothing more may be needed for that.
        let is_binary = |it: &Difference| when.iter().all(|stay| *stay == it.from.stay || *stay == it.to.stay);
        let is_plain = one_of.iter().all(|it| it.made.is_empty()) && differences.clone().all(is_binary);
        let common = differences.next().filter(|_| is_plain).and_then(|first| {
            let ends = [&first.from, &first.to];
            Some((ends, one_of.iter().try_fold(Domain::default(), |all, it| Some(all.union(&allowed(it, ends)?)))?))
        });
        let forced = if is_plain && one_of.len() == 1 { &one_of[0].differences[..] } else { &[] };
        forced.iter().for_each(|difference| self.note_forced(state, difference));
        match common {
            Some((ends, allowed)) => self.relate(state, rule, ends, allowed),
            None if forced.is_empty() => self.choices.push((rule, disjunction)),
            None => forced.iter().for_each(|it| self.relate(state, rule, [&it.from, &it.to], at_least(it.least))),
        }
    }

    fn note_forced(&mut self, state: &State<'_>, Difference { from, to, strict, .. }: &Difference) {
        let (a, b) = (from.stay.train, to.stay.train);
        self.linked.extend([(a, b), (b, a)]);
        if let (&[first], &[second], true) = (&from.stay.visits[..], &to.stay.visits[..], *strict)
            && to.side == Side::Enter
        {
            self.imposed.push((state.number(a, first), state.number(b, second)));
        }
    }

    fn relate(&mut self, state: &State<'_>, rule: Rule, ends: [&Event; 2], allowed: Domain) {
        let ends = ends.map(|event| {
            let number = self.numbers.entry(state.numbers(&event.stay)).or_insert_with_key(|visits| {
                self.stays.push(visits.clone());
                self.stays.len() - 1
            });
            (*number, event.side)
        });
        self.relations.push(Relation { ends, allowed, rule });
    }

    /// Where none of a rule's alternatives can hold, a stay that alone would bring it into force is not made.
    pub fn rule_out_stays(&self, state: &mut State<'_>) {
        for (rule, Disjunction { when, one_of }) in &self.choices {
            let trains = when.iter().chain(one_of.iter().flat_map(|it| &it.made)).map(|stay| stay.train);
            if !trains.clone().all(|train| state.scope.has_train(train)) || one_of.iter().any(|it| can_hold(state, it))
            {
                continue;
            }
            let avoidable: Vec<&Stay> = when.iter().filter(|stay| !state.makes_one_of(&state.numbers(stay))).collect();
            let stay = avoidable.first().copied().unwrap_or(&when[0]);
            if avoidable.len() <= 1 && state.narrow_any(&state.numbers(stay), Side::Enter, &Domain::default()) {
                state.blame(stay.train, *rule, trains);
            }
        }
    }
}

fn at_least(time: Time) -> Domain {
    Domain::range(time, Time::MAX)
}

/// What an alternative leaves of the time from one event to the other; `None` if it bears on further events.
fn allowed(alternative: &Alternative, ends: [&Event; 2]) -> Option<Domain> {
    alternative.differences.iter().try_fold(at_least(Time::MIN), |left, Difference { from, to, least, .. }| {
        let forwards = [from, to] == ends;
        let own = if forwards { at_least(*least) } else { Domain::range(Time::MIN, -least) };
        (forwards || [to, from] == ends).then(|| left.intersection(&own))
    })
}

fn can_hold(state: &State<'_>, Alternative { made, differences }: &Alternative) -> bool {
    let bounds = |event: &Event| state.times_of_any(&state.numbers(&event.stay), event.side).bounds();
    let fits =
        |it: &Difference| bounds(&it.from).zip(bounds(&it.to)).is_some_and(|(from, to)| from.0 + it.least <= to.1);
    made.iter().all(|stay| bounds(&stay.enter()).is_some()) && differences.iter().all(fits)
}
