//! DISPLIB solutions: every step as an event, in the order in which they happen.

use railsat_model::{Cost, Instance, Measure, Objective, Schedule, Step, Time};

use crate::{
    Error, ScheduleError, StatedSchedule,
    json_reading::{Node, Object},
    json_writing::{Fields, block},
    schedule::{MAX_FAULTS, time},
};

/// A schedule as a DISPLIB solution. Trains and operations are numbered as in the instance.
///
/// It states the instance's own costs, whatever was minimised. The `minimised` cost serves an instance without any.
pub fn schedule_to_displib(instance: &Instance, schedule: &Schedule, minimised: Cost) -> String {
    let cost = if instance.has_costs() { schedule.cost(instance, Objective::File, Measure::Final) } else { minimised };
    let event = |(train, at): (usize, usize)| {
        let step = schedule.trains[train][at];
        Fields::default().with("time", step.enter).with("train", train).with("operation", step.visit).end()
    };
    let events: Vec<String> = schedule.sequence().into_iter().map(event).collect();
    format!("{{\"objective_value\": {cost}, \"events\": {}}}\n", block(&events, 0))
}

pub(crate) fn read_solution(root: &Object, instance: &Instance) -> Result<StatedSchedule, ScheduleError> {
    root.allow_only(&["objective_value", "events"])?;
    let cost = root.read("objective_value", Node::integer)?;
    let mut trains: Vec<Vec<Step>> = vec![Vec::new(); instance.trains.len()];
    let mut faults: Vec<Error> = Vec::new();
    let (mut now, mut rank) = (Time::MIN, 0);
    for node in root.need("events")?.list()? {
        let event = node.object(&["time", "train", "operation"])?;
        let enter = time(event.need("time")?)?;
        let (train, visit) = (event.need("train")?.index()?, event.need("operation")?.index()?);
        let fault = match instance.trains.get(train) {
            None => Some(format!("the instance has no train {train}")),
            Some(known) if visit >= known.visits.len() => Some(format!("train {train} has no operation {visit}")),
            _ if enter < now => Some(format!("the events are out of time order: {enter} follows {now}")),
            _ => None,
        };
        (now, rank) = (enter, if enter == now { rank + 1 } else { 0 });
        match fault {
            None => trains[train].push(Step { visit, enter, rank }),
            Some(cause) if faults.len() < MAX_FAULTS => faults.push(node.error(cause)),
            Some(_) => {}
        }
    }
    if faults.is_empty() {
        Ok(StatedSchedule { schedule: Schedule { trains }, cost, states_own_costs: instance.has_costs() })
    } else {
        Err(ScheduleError::Rejected(faults))
    }
}
