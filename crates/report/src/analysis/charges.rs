//! The cost of a schedule, item by item.

use railsat_model::{BranchKind, Cost, Instance, Measure, Objective, Schedule, Step, Time, Train};
use serde::{Deserialize, Serialize};

use super::{ruled::label, usage::At};
use crate::words;

/// One part of a schedule's cost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Charge {
    /// Whose.
    pub train: String,
    /// Where, with its preposition: "at Moss" or "on T3".
    pub place: String,
    /// When the train gets there.
    pub time: Time,
    /// The seconds by which that is after its timetable, or without one after its earliest time.
    pub delay: Time,
    /// What it costs, the train's weight included.
    pub cost: Cost,
    /// The rule or the measure whose price it is, such as "cancelled". Otherwise it is the cost of `time`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
}

/// All that costs something, train by train, then the broken rules. With the settled cost it adds up to the cost.
pub fn charges(instance: &Instance, schedule: &Schedule, objective: Objective, measure: Measure) -> Vec<Charge> {
    let mut charges = Vec::new();
    for (index, (train, path)) in instance.trains.iter().zip(&schedule.trains).enumerate() {
        if is_free(train, path, objective, measure) {
            continue;
        }
        let (curves, mut earliest) = (objective.curves(train, measure), None);
        for together in curves.chunk_by(|a, b| a.0 == b.0) {
            let visit = together[0].0;
            let Ok(position) = path.binary_search_by_key(&visit, |step| step.visit) else { continue };
            let time = path[position].enter;
            let plain = together.iter().map(|(_, curve)| curve.at(time)).fold(0, Cost::saturating_add);
            let cost = plain.saturating_mul(train.weight);
            let at = At { train: index, position };
            if let Some(kind) =
                train.visits[visit].branch_kind().filter(|_| cost > 0 && train.visits[visit].is_marker())
            {
                charges.push(measure_charge(instance, schedule, at, kind, cost));
            } else if cost > 0 {
                let aimed = train.visits[visit].aimed.filter(|_| measure != Measure::Everywhere);
                let aimed = aimed.unwrap_or_else(|| earliest.get_or_insert_with(|| train.earliest_starts())[visit]);
                charges.push(Charge { delay: (time - aimed).max(0), ..charge(instance, schedule, at, cost) });
            }
        }
    }
    for rule in schedule.broken_rules(instance) {
        let cost = rule.price.as_ref().map_or(0, |price| price.cost(instance, objective, measure));
        let at = rule.kind.stays().into_iter().rev().find_map(|stay| At::of_stay(schedule, stay));
        charges.extend(at.map(|at| Charge { rule: Some(label(rule).into()), ..charge(instance, schedule, at, cost) }));
    }
    charges
}

/// Whether a train surely costs nothing, which is much quicker to see than what it costs.
fn is_free(train: &Train, path: &[Step], objective: Objective, measure: Measure) -> bool {
    let made = || path.iter().map(|step| (&train.visits[step.visit], step.enter));
    if objective == Objective::File {
        return made()
            .all(|(visit, time)| visit.branch.is_none() && visit.costs.iter().all(|curve| curve.at(time) == 0));
    }
    measure != Measure::Everywhere
        && made().all(|(visit, time)| visit.branch.is_none() && visit.aimed.is_none_or(|aimed| time <= aimed))
        && made().any(|(visit, _)| visit.aimed.is_some())
}

fn measure_charge(instance: &Instance, schedule: &Schedule, at: At, kind: &BranchKind, cost: Cost) -> Charge {
    let mut charge = charge(instance, schedule, at, cost);
    if at.visit(instance, schedule).station.is_none() {
        charge.place = format!("at {}", instance.place(at.train, instance.trains[at.train].first_planned()));
    }
    let measure = match kind {
        BranchKind::End { .. } => "ends early",
        BranchKind::Start { .. } => "starts part-way",
        _ => "cancelled",
    };
    Charge { rule: Some(measure.into()), ..charge }
}

fn charge(instance: &Instance, schedule: &Schedule, at: At, cost: Cost) -> Charge {
    let place = words::during(instance, at.train, &schedule.trains[at.train], at.position);
    let train = instance.trains[at.train].name.clone();
    Charge { train, place, time: at.step(schedule).enter, delay: 0, cost, rule: None }
}
