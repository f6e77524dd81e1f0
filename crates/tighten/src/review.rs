//! Runs the filters for a planner, and puts names to what they find.

use railsat_model::{Direction, Instance, Invalid, RuleId, Sharing, Use};

use crate::{
    deductions::{FixedOrder, Rule, Tightened, Verdict},
    findings::{Findings, OrderFinding, RuleFinding, TrainFinding, VisitFinding},
    names::Filters,
    rounds::tighten,
    shrink::shrink,
    text::{list, moment},
};

/// Runs the filters alone. An inconsistency is shrunk until the filters need every train and rule in it.
///
/// # Errors
/// If the instance is not valid.
pub fn review(instance: &Instance, filters: Filters, stop: &dyn Fn() -> bool) -> Result<Findings, Invalid> {
    instance.validate()?;
    let deductions = tighten(instance, filters, &[], stop);
    let sharing = Sharing::new(instance);
    let mut findings = Findings {
        version: 1,
        inconsistent: false,
        complete: true,
        clock: instance.clock,
        trains: Vec::new(),
        rules: Vec::new(),
        orders: Vec::new(),
        filters: deductions.counters,
    };
    match deductions.verdict {
        Verdict::Tightened(tightened) => {
            findings.complete = tightened.complete;
            findings.trains = trains(instance, &tightened);
            findings.orders = tightened.orders.iter().map(|order| name_order(instance, &sharing, order)).collect();
        }
        Verdict::Inconsistent(found) => {
            let found = shrink(instance, filters, found, stop);
            let bare = |&train: &usize| TrainFinding { id: instance.trains[train].name.clone(), visits: Vec::new() };
            (findings.inconsistent, findings.complete) = (true, !stop());
            findings.trains = found.trains.iter().map(bare).collect();
            findings.rules = found.rules.iter().map(|&rule| describe(instance, &sharing, rule)).collect();
        }
    }
    Ok(findings)
}

fn trains(instance: &Instance, tightened: &Tightened) -> Vec<TrainFinding> {
    let alone = match tighten(instance, Filters::NONE, &[], &|| false).verdict {
        Verdict::Tightened(alone) => alone.windows,
        Verdict::Inconsistent(_) => unreachable!("the filters begin with each train alone"),
    };
    let visit = |train: usize, visit: usize| VisitFinding {
        place: instance.place(train, visit),
        resources: held(instance, (train, visit)).map(|resource| instance.resources[resource].name.clone()).collect(),
        alone: alone[train][visit],
        tightened: tightened.windows[train][visit],
    };
    let train = |(at, train): (usize, &railsat_model::Train)| TrainFinding {
        id: train.name.clone(),
        visits: (0..train.visits.len()).map(|index| visit(at, index)).collect(),
    };
    instance.trains.iter().enumerate().map(train).collect()
}

fn held(instance: &Instance, (train, visit): (usize, usize)) -> impl Iterator<Item = usize> {
    instance.trains[train].visits[visit].uses.iter().map(|hold| hold.resource)
}

fn name_order(instance: &Instance, sharing: &Sharing, order: &FixedOrder) -> OrderFinding {
    let shared =
        held(instance, order.first).filter(|&a| held(instance, order.second).any(|b| sharing.rivals(a).contains(&b)));
    OrderFinding {
        first: instance.trains[order.first.0].name.clone(),
        second: instance.trains[order.second.0].name.clone(),
        resources: shared.map(|resource| instance.resources[resource].name.clone()).collect(),
    }
}

fn describe(instance: &Instance, sharing: &Sharing, rule: Rule) -> RuleFinding {
    let resource = |resource: usize| &instance.resources[resource].name;
    let (kind, text) = match rule {
        Rule::Between(id) => {
            let kind = match id {
                RuleId::Stated(at) => instance.rules[at].kind.word(),
                RuleId::Reception(_) => "reception",
                RuleId::Expedition(_) => "expedition",
            };
            (kind, id.describe(instance))
        }
        Rule::Closures(at) => {
            let periods = instance.resources[at].merged_closures().into_iter().map(|period| {
                format!("from {} to {}", moment(instance.clock, period.from), moment(instance.clock, period.until))
            });
            ("closure", format!("{} is closed {}", resource(at), list(periods, " and ")))
        }
        Rule::Conflict(at) => {
            let (a, b) = instance.conflicts[at];
            ("conflict", format!("two trains cannot hold {} and {} together", resource(a), resource(b)))
        }
        Rule::Resource(at) => {
            let run = Use { resource: at, release_time: 0, direction: Some(Direction::Forward) };
            let followers = |time| format!(", or trains that run the same way, in order and {time} s apart");
            let or_more = sharing.following(run).map_or_else(String::new, followers);
            ("resource", format!("{} holds one train at a time{or_more}", resource(at)))
        }
    };
    RuleFinding { kind, text }
}
