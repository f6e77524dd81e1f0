//! A schedule as calls at stations, with planned and new times.

use railsat_model::{Instance, Schedule, Step, Time};

/// The planned and the new time of an arrival or a departure.
pub(super) type Moment = Option<(Option<Time>, Time)>;

/// Where the instance names no station, a call stands for a visit to its resources.
pub(super) struct Call {
    pub place: String,
    pub moments: [Moment; 2],
    pub track: String,
}

/// For each train.
pub(super) fn calls(instance: &Instance, schedule: &Schedule) -> Vec<Vec<Call>> {
    schedule.trains.iter().enumerate().map(|(train, steps)| of_train(instance, train, steps)).collect()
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
        calls.push(Call { place: instance.place(train, arrival.visit), moments, track: tracks.join("+") });
    }
    calls
}
