//! A schedule as a sheet of planned times, new times and delays.

use railsat_model::{Instance, Schedule, Step, Time};

use crate::{calendar::DAY, csv_cell, format_time};

/// The planned and the new time of an arrival or a departure.
type Moment = Option<(Option<Time>, Time)>;

struct Row {
    train: usize,
    place: String,
    moments: [Moment; 2],
    track: String,
}

/// The CSV of a schedule that the checker accepts: a row for each call at a station.
///
/// Where the instance names no station, a row stands for a visit to its resources. With a clock, times are clock
/// times and delays minutes; otherwise both are seconds. No cell can be taken for a formula.
pub fn write_csv(instance: &Instance, schedule: &Schedule) -> String {
    let trains = schedule.trains.iter().enumerate();
    let rows: Vec<Row> = trains.flat_map(|(train, steps)| rows(instance, train, steps)).collect();
    let mut moments = rows.iter().flat_map(|row| row.moments).flatten();
    let with_seconds = moments.any(|(planned, new)| planned.unwrap_or(0) % 60 != 0 || new % 60 != 0);
    let time = |time: Time| if instance.clock { clock(time, with_seconds) } else { time.to_string() };
    let delay = |seconds: Time| match instance.clock {
        true => ((seconds as f64 / 0.6).round() / 100.0).to_string(),
        false => seconds.to_string(),
    };
    let unit = if instance.clock { "min" } else { "s" };
    let mut csv = format!(
        "train,station,planned arrival,new arrival,arrival delay ({unit}),\
         planned departure,new departure,departure delay ({unit}),track\n"
    );
    for row in rows {
        let [arrival, departure] = row.moments.map(|moment| match moment {
            None => ",,".to_owned(),
            Some((None, new)) => format!(",{},", time(new)),
            Some((Some(planned), new)) => format!("{},{},{}", time(planned), time(new), delay(new - planned)),
        });
        let [train, place, track] =
            [&instance.trains[row.train].name, &row.place, &row.track].map(|name| csv_cell(name));
        csv += &format!("{train},{place},{arrival},{departure},{track}\n");
    }
    csv
}

fn rows(instance: &Instance, train: usize, steps: &[Step]) -> Vec<Row> {
    let visit = |step: &Step| &instance.trains[train].visits[step.visit];
    let moment = |step: &Step| (visit(step).aimed, step.enter);
    let mut rows = Vec::new();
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
        rows.push(Row { train, place: instance.place(train, arrival.visit), moments, track: tracks.join("+") });
    }
    rows
}

/// A time before the first midnight is marked by its day, since a minus sign would start a formula.
fn clock(time: Time, with_seconds: bool) -> String {
    if time < 0 {
        return format!("{} ({})", clock(time.rem_euclid(DAY), with_seconds), time.div_euclid(DAY));
    }
    format_time(time, true) + if with_seconds && time % 60 == 0 { ":00" } else { "" }
}
