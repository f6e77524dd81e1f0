//! Rules in words.

use super::{Link, Rule, RuleId, RuleKind, Stay};
use crate::Instance;

impl Rule {
    /// What the rule demands, after its name if it has one.
    pub fn describe(&self, instance: &Instance) -> String {
        let train = |train: usize| &instance.trains[train].name;
        let stay =
            |stay: &Stay| format!("train {} at {}", train(stay.train), instance.place(stay.train, stay.visits[0]));
        let joined = |stays: &[Stay], joint: &str| stays.iter().map(stay).collect::<Vec<_>>().join(joint);
        let demand = match &self.kind {
            RuleKind::Link(link) => {
                let (from, to) = (instance.describe(&link.from), instance.describe(&link.to));
                format!("from {from} to {to} there must be {}", bounds(link))
            }
            RuleKind::Separation(rule) => {
                let (a, b) = (instance.describe(&rule.a), instance.describe(&rule.b));
                format!("{b} comes at least {} s after {a}, or {} s before", rule.after_a, rule.after_b)
            }
            RuleKind::Group(group) => {
                let members: Vec<String> = group.members.iter().map(|member| joined(member, " with ")).collect();
                format!("{} must cover the same time", members.join(" and "))
            }
            RuleKind::Order(order) => {
                let place =
                    order.resource.map_or_else(String::new, |on| format!(" on {}", instance.resources[on].name));
                format!("train {} must go before train {}{place}", train(order.first), train(order.second))
            }
            RuleKind::KeptPlatform(rule) => {
                format!(
                    "{} keeps its track until it leaves as train {}",
                    stay(&rule.arriving),
                    train(rule.departing.train)
                )
            }
            RuleKind::Requirement(rule) if rule.one_of.is_empty() => format!("{} is ruled out", stay(&rule.when)),
            RuleKind::Requirement(rule) => format!("{} needs {}", stay(&rule.when), joined(&rule.one_of, " or ")),
        };
        self.name.as_ref().map_or(demand.clone(), |name| format!("{name}: {demand}"))
    }
}

fn bounds(link: &Link) -> String {
    let bounds = [("at least", link.min), ("at most", link.max)];
    bounds.iter().filter_map(|&(words, time)| Some(format!("{words} {} s", time?))).collect::<Vec<_>>().join(" and ")
}

impl RuleId {
    /// A stated rule, or all that a station's time implies, in words.
    pub fn describe(self, instance: &Instance) -> String {
        match self {
            Self::Stated(at) => instance.rules[at].describe(instance),
            Self::Reception(at) => {
                let station = &instance.stations[at];
                format!("opposing trains arrive at {} at least {} s apart", station.name, station.reception)
            }
            Self::Expedition(at) => {
                let (station, time) = (&instance.stations[at].name, instance.stations[at].expedition);
                format!("at {station}, an arrival and an opposing train's departure are at least {time} s apart")
            }
        }
    }
}
