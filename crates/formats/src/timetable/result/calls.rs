//! A schedule as calls at stations, with planned and new times.

use railsat_model::{BranchKind, Instance, Schedule, Step, Time};

/// The planned and the new time of an arrival or a departure.
pub(super) type Moment = Option<(Option<Time>, Time)>;

/// Where the instance names no station, a call stands for a visit to its resources.
pub(super) struct Call {
    pub place: String,
    pub station: Option<usize>,
    pub moments: [Moment; 2],
    pub track: String,
}

/// For each train.
pub(super) fn calls(instance: &Instance, schedule: &Schedule) -> Vec<Vec<Call>> {
    let running =
        |(train, steps): (usize, &Vec<Step>)| of_train(instance, train, &steps[instance.trains[train].running(steps)]);
    schedule.trains.iter().enumerate().map(running).collect()
}

/// The planned calls that a train leaves out before it starts, and after it ends. Their new times mean nothing.
pub(super) fn left_out(instance: &Instance, train: usize, steps: &[Step]) -> [Vec<Call>; 2] {
    let (visits, mut left_out) = (&instance.trains[train].visits, [Vec::new(), Vec::new()]);
    for branch in steps.iter().filter_map(|step| visits[step.visit].branch.as_deref()).filter(|it| !it.skips.is_empty())
    {
        let path = instance.trains[train].planned_path().into_iter();
        let path: Vec<Step> = path.map(|visit| Step { visit, enter: 0, rank: 0 }).collect();
        // With the stop where it starts or ends, which is served, the runs get no rows of their own.
        match branch.kind {
            BranchKind::End { .. } => {
                left_out[1] = of_train(instance, train, &path[branch.skips.start.saturating_sub(1)..branch.skips.end])
                    .into_iter()
                    .skip(1)
                    .collect();
            }
            _ => left_out[0] = of_train(instance, train, &path[branch.skips.clone()]),
        }
        if matches!(branch.kind, BranchKind::Start { .. }) {
            left_out[0].pop();
        }
    }
    left_out
}

fn of_train(instance: &Instance, train: usize, steps: &[Step]) -> Vec<Call> {
    let visit = |step: &Step| &instance.trains[train].visits[step.visit];
    let moment = |step: &Step| (visit(step).aimed, step.enter);
    let mut calls = Vec::new();
    let mut start = 0;
    for stay in steps.chunk_by(|a, b| visit(a).station.is_some() && visit(a).station == visit(b).station) {
        let (before, after) = (steps[..start].last(), steps.get(start + stay.len()));
        start += stay.len();
        let held = stay.iter().find(|step| !visit(step).uses.is_empty());
        let arrival = stay.iter().find(|step| visit(step).aimed.is_some()).or(held).unwrap_or(&stay[0]);
        let (at_station, timed) = (visit(arrival).station.is_some(), visit(arrival).aimed.is_some());
        let in_row_above = before.is_some_and(|step| visit(step).station.is_some());
        if !at_station && (in_row_above || (held.is_none() && !timed)) {
            continue;
        }
        let tracks = held.filter(|_| at_station).into_iter().flat_map(|step| &visit(step).uses);
        let tracks: Vec<&str> = tracks.map(|hold| instance.resources[hold.resource].name.as_str()).collect();
        let arrives = timed || before.is_some() || !at_station || after.is_none();
        // Outside stations, the next visit's planned start belongs to its own row.
        let departure = after.map(|step| if at_station { moment(step) } else { (None, step.enter) });
        let moments = [arrives.then(|| moment(arrival)), departure];
        calls.push(Call {
            place: instance.place(train, arrival.visit),
            station: visit(arrival).station,
            moments,
            track: tracks.join("+"),
        });
    }
    calls
}
