//! What the rules between trains demand of the steps of one schedule.

use std::collections::{HashMap, HashSet};

use railsat_model::{Instance, Link, Purpose, Rule, RuleKind, Schedule, Sharing, Time};

use super::{
    cause::Cause,
    gaps::{Gap, Gaps},
    usage::At,
};

#[derive(Default)]
pub struct Ruled {
    /// The latest time that a rule makes a step wait for, the step that it is counted from, and the rule.
    pub bounds: HashMap<At, (Time, At, Cause)>,
    /// The imposed orders: who goes first, who second, and where.
    pub orders: HashSet<(usize, usize, Option<usize>)>,
    /// The steps by which units give up the platforms that they have kept.
    pub layovers: HashSet<At>,
}

impl Ruled {
    /// Reads all rules but groups. A priced rule that the schedule breaks demands nothing.
    pub fn new(instance: &Instance, schedule: &Schedule, sharing: &Sharing) -> Self {
        let mut ruled = Self::default();
        for (_, rule) in instance.all_rules() {
            let cause: &dyn Fn(String) -> Cause = match &rule.kind {
                // The name of a unit's handover is a whole sentence, which would say the trains again.
                RuleKind::Link(link) if is_handover(instance, link) => {
                    &|train| Cause::Link { train, rule: "its unit".into() }
                }
                RuleKind::Link(_) => &|train| Cause::Link { train, rule: label(&rule).into() },
                RuleKind::Separation(_) => &|train| Cause::Separation { train, rule: label(&rule).into() },
                RuleKind::KeptPlatform(kept) => {
                    ruled.layovers.extend(At::of_stay(schedule, &kept.arriving).map(At::next));
                    &|train| Cause::Platform { train }
                }
                RuleKind::Order(order) => {
                    ruled.orders.insert((order.first, order.second, order.resource));
                    continue;
                }
                RuleKind::Group(_) | RuleKind::Requirement(_) => continue,
            };
            for gaps in rule.lower(instance, sharing).iter().filter_map(|lowered| Gaps::new(schedule, lowered)) {
                for gap in gaps.kept(schedule) {
                    ruled.add(schedule, gap, || cause(instance.trains[gap.from.train].name.clone()));
                }
            }
        }
        ruled
    }

    pub fn add(&mut self, schedule: &Schedule, gap: Gap, cause: impl FnOnce() -> Cause) {
        let time = gap.bound(schedule);
        if self.bounds.get(&gap.to).is_none_or(|&(known, ..)| known < time) {
            self.bounds.insert(gap.to, (time, gap.from, cause()));
        }
    }
}

/// Whether a measure has added the link, to give one train's unit to another.
fn is_handover(instance: &Instance, Link { to, .. }: &Link) -> bool {
    to.stay.visits.iter().all(|&visit| instance.trains[to.stay.train].visits[visit].is_marker())
}

/// A rule's name, or else what it is for.
pub fn label(rule: &Rule) -> &str {
    match (&rule.name, &rule.kind) {
        (None, RuleKind::Link(Link { purpose: Purpose::Connection, .. })) => "connection",
        (None, RuleKind::Link(Link { purpose: Purpose::Turnaround, .. })) => "turnaround",
        _ => rule.label(),
    }
}
