//! Every kind of rule in one form, which the engine, the filters and the MILP all take.
//!
//! The checker and the oracle do not use it. They read each kind for themselves, and so test this translation.

use super::{Event, Group, Link, Order, Rule, RuleKind, Stay};
use crate::{Instance, Sharing, Time, Use};

/// If all of `when` are made, at least one of `one_of` holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disjunction {
    /// The stays that bring it into force.
    pub when: Vec<Stay>,
    /// With none, the stays of `when` cannot all be made.
    pub one_of: Vec<Alternative>,
}

/// All of `made` are made, and all of `differences` hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    /// Stays beyond those of [`Disjunction::when`].
    pub made: Vec<Stay>,
    /// Their events belong to stays of `made` or of [`Disjunction::when`], so they happen.
    pub differences: Vec<Difference>,
}

/// `to ≥ from + least`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// The event that the time is counted from.
    pub from: Event,
    /// The event that it is counted to.
    pub to: Event,
    /// The least time; negative only if not `strict`.
    pub least: Time,
    /// Whether `to` must also come after `from` if they fall in one second, as when a track is handed over.
    pub strict: bool,
}

impl Difference {
    fn at_least(from: Event, to: Event, least: Time) -> Self {
        Self { from, to, least, strict: false }
    }

    fn strictly(from: Event, to: Event, least: Time) -> Self {
        Self { from, to, least, strict: true }
    }
}

impl Alternative {
    fn of(differences: impl IntoIterator<Item = Difference>) -> Self {
        Self { made: Vec::new(), differences: differences.into_iter().collect() }
    }
}

impl Disjunction {
    fn between(a: &Stay, b: &Stay, one_of: impl IntoIterator<Item = Alternative>) -> Self {
        Self { when: vec![a.clone(), b.clone()], one_of: one_of.into_iter().collect() }
    }
}

impl Rule {
    /// What keeping the rule comes to: all of these hold. A rule with a price has just one.
    ///
    /// `sharing` is that of `instance`.
    pub fn lower(&self, instance: &Instance, sharing: &Sharing) -> Vec<Disjunction> {
        match &self.kind {
            RuleKind::Link(link) => vec![lower_link(link)],
            RuleKind::Separation(rule) => {
                let a_first = Difference::at_least(rule.a.clone(), rule.b.clone(), rule.after_a);
                let b_first = Difference::at_least(rule.b.clone(), rule.a.clone(), rule.after_b);
                vec![Disjunction::between(&rule.a.stay, &rule.b.stay, [a_first, b_first].map(|d| Alternative::of([d])))]
            }
            RuleKind::Group(group) => lower_group(group),
            RuleKind::Order(order) => lower_order(*order, instance, sharing),
            RuleKind::KeptPlatform(rule) => {
                let held_to_the_end = Difference::strictly(rule.departing.leave(), rule.arriving.leave(), 0);
                vec![Disjunction::between(&rule.departing, &rule.arriving, [Alternative::of([held_to_the_end])])]
            }
            RuleKind::Requirement(rule) => {
                let making = |stay: &Stay| Alternative { made: vec![stay.clone()], differences: Vec::new() };
                vec![Disjunction { when: vec![rule.when.clone()], one_of: rule.one_of.iter().map(making).collect() }]
            }
        }
    }
}

fn lower_link(Link { from, to, min, max, .. }: &Link) -> Disjunction {
    let late_enough = min.map(|min| Difference::at_least(from.clone(), to.clone(), min));
    let soon_enough = max.map(|max| Difference::at_least(to.clone(), from.clone(), -max));
    Disjunction::between(&from.stay, &to.stay, [Alternative::of(late_enough.into_iter().chain(soon_enough))])
}

/// Covers that each lie within the next, round the circle, are all equal.
fn lower_group(group: &Group) -> Vec<Disjunction> {
    let pairs = group.members.iter().zip(group.members.iter().cycle().skip(1));
    pairs.flat_map(|(member, next)| member.iter().flat_map(|stay| covered_by(stay, next))).collect()
}

/// Every second of `stay` lies in one of `cover`. An uncovered period would begin where `stay` starts or one of
/// `cover` ends, so it is enough that each such second is outside `stay` or inside one of `cover`.
fn covered_by(stay: &Stay, cover: &[Stay]) -> Vec<Disjunction> {
    let at_second = |second: Event| {
        let after_stay = Alternative::of([Difference::at_least(stay.leave(), second.clone(), 0)]);
        let before_stay = Alternative::of([Difference::at_least(second.clone(), stay.enter(), 1)]);
        let inside = |other: &Stay| Alternative {
            made: vec![other.clone()],
            differences: vec![
                Difference::at_least(other.enter(), second.clone(), 0),
                Difference::at_least(second.clone(), other.leave(), 1),
            ],
        };
        let inside_cover = cover.iter().filter(|other| other.leave() != second).map(inside);
        let outside = std::iter::once(after_stay).chain((second != stay.enter()).then_some(before_stay));
        Disjunction::between(stay, &second.stay, inside_cover.chain(outside))
    };
    cover.iter().map(Stay::leave).chain([stay.enter()]).map(at_second).collect()
}

fn lower_order(order: Order, instance: &Instance, sharing: &Sharing) -> Vec<Disjunction> {
    let holds = |train: usize| {
        let visits = instance.trains[train].visits.iter().enumerate();
        let all = visits.flat_map(|(at, visit)| visit.uses.iter().map(move |&hold| (at, hold)));
        all.filter(|(_, hold)| order.resource.is_none_or(|only| only == hold.resource)).collect::<Vec<(usize, Use)>>()
    };
    let (mut lowered, waiting) = (Vec::new(), holds(order.second));
    for (leader_visit, leader_hold) in holds(order.first) {
        let leader = Stay::of(order.first, leader_visit);
        let ever_leaves = !instance.trains[order.first].visits[leader_visit].next.is_empty();
        for &(visit, hold) in waiting.iter().filter(|(_, hold)| hold.resource == leader_hold.resource) {
            let follower = Stay::of(order.second, visit);
            let event = |stay: &Stay, side| Event { stay: stay.clone(), side };
            let gap = |(from, to, least)| Difference::strictly(event(&leader, from), event(&follower, to), least);
            let kept_apart = Alternative::of(sharing.spacing(leader_hold, hold).gaps().map(gap));
            lowered.push(Disjunction::between(&leader, &follower, ever_leaves.then_some(kept_apart)));
        }
    }
    lowered
}
