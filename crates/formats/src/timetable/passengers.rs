//! Who gets off where, and which trains wait for each other.

use std::collections::HashMap;

use railsat_model::{Cost, Purpose, Time, quoted};

use super::{
    amounts::{Unit, count, duration_within},
    build::Wait,
    course::Course,
    names::folded,
    plan::{Service, Stop},
    rows::{Call, Field, Listing, mention},
    sheet::Sheet,
};
use crate::Error;

const MAX_PASSENGERS: Cost = 1_000_000;
/// Late passengers change trains in this time, if the planned one is longer and the sheet gives none.
const USUAL_CHANGE: Time = 3 * 60;
/// A bare number above this many seconds, if read as minutes, was probably meant as seconds.
const LONGEST_CHANGE: Time = 59 * 60;

/// A connection as a row states it.
#[derive(Clone)]
pub(crate) struct Change {
    train: String,
    passengers: Option<Cost>,
    least: Option<Time>,
}

/// A connection between two services, each with one of its stops.
pub(super) struct Connection {
    arriving: (usize, usize),
    departing: (usize, usize),
    least: Time,
    passengers: Option<Cost>,
}

/// Gives the stops of a train their passengers and changes.
pub(super) fn read(sheet: &Sheet<Field>, listing: &Listing, stops: &mut [Stop]) -> Result<(), Error> {
    for (call, stop) in listing.calls.iter().zip(&mut *stops) {
        (stop.passengers, stop.changes) = of_call(sheet, listing, call)?;
    }
    // One number for a whole train is its load, which travels to the end.
    if let [first, rest @ ..] = stops
        && let Some(load) = first.passengers.filter(|&load| load > 0)
        && (rest.iter().all(|it| it.passengers.is_none()) || rest.iter().all(|it| it.passengers == Some(load)))
        && first.changes.iter().chain(rest.iter().flat_map(|it| &it.changes)).all(|it| it.passengers.is_none())
    {
        stops.iter_mut().for_each(|stop| stop.passengers = None);
        stops[stops.len() - 1].passengers = Some(load);
    }
    for (call, stop) in listing.calls.iter().zip(stops).filter(|(_, stop)| !stop.arrives || stop.times.is_none()) {
        if stop.passengers.take().is_some_and(|count| count > 0) || !stop.changes.is_empty() {
            let cause = "has no arrival here, so nobody gets off or changes; `passengers` counts those who do";
            return Err(listing.error(call.row, cause));
        }
    }
    Ok(())
}

fn of_call(sheet: &Sheet<Field>, listing: &Listing, call: &Call) -> Result<(Option<Cost>, Vec<Change>), Error> {
    let least = listing.parse(sheet, call, Field::MinChange, |it, unit| duration_within(it, unit, LONGEST_CHANGE))?;
    let groups = listing.parse(sheet, call, Field::Passengers, groups)?.unwrap_or_default();
    let total = groups.iter().map(|group| group.0).reduce(|a, b| a + b);
    let counted =
        |(count, train): (Cost, Option<String>)| Some(Change { train: train?, passengers: Some(count), least });
    let mut changes: Vec<Change> = groups.into_iter().filter_map(counted).collect();
    let named = call.row_of(Field::ConnectsTo).value(Field::ConnectsTo).unwrap_or("").split([',', ';']);
    let named: Vec<&str> = named.map(str::trim).filter(|name| !name.is_empty()).collect();
    let passengers = total.filter(|_| changes.is_empty() && named.len() == 1);
    for name in named {
        if changes.iter().all(|change| folded(&change.train) != folded(name)) {
            changes.push(Change { train: name.to_owned(), passengers, least });
        }
    }
    Ok((total, changes))
}

/// Reads `120`, `40 to B` and `120 + 40 to B`.
fn groups(cell: &str, _: Option<Unit>) -> Result<Vec<(Cost, Option<String>)>, &'static str> {
    let group = |text: &str| {
        let (number, train) = [" to ", "->", ">", "→"]
            .iter()
            .find_map(|joint| text.split_once(joint))
            .map_or((text, None), |(number, train)| (number, Some(train.trim().to_owned())));
        Some((count(number.trim()).ok()?, train))
    };
    let groups: Option<Vec<_>> = cell.replace(", ", ";").split([';', '+']).map(group).collect();
    let groups = groups.ok_or("is not a number of passengers like `120`, `40 to R2` or `120 + 40 to R2`")?;
    if groups.iter().map(|group| group.0).sum::<Cost>() > MAX_PASSENGERS {
        Err("is above a million")
    } else {
        Ok(groups)
    }
}

/// Finds the train that each change is to. Of runs that share a name, it is the first to leave.
pub(super) fn connections(services: &[Service], notes: &mut Vec<String>) -> Result<Vec<Connection>, Error> {
    let mut runs: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, service) in services.iter().enumerate() {
        let shared = service.name.rsplit_once('/').map(|(name, _)| name);
        [Some(&*service.name), shared]
            .into_iter()
            .flatten()
            .for_each(|it| runs.entry(folded(it)).or_default().push(index));
    }
    let (mut connections, mut unknown, mut has_usual_time) = (Vec::new(), Vec::new(), false);
    for (index, service) in services.iter().enumerate() {
        for (at, stop) in service.stops.iter().enumerate() {
            for change in &stop.changes {
                let Some(runs) = runs.get(&folded(&change.train)) else {
                    unknown.push(&change.train);
                    continue;
                };
                let others = runs.iter().filter(|&&run| run != index).map(|&run| (run, &services[run]));
                let (planned, departing) = first_departure(others, stop).ok_or_else(|| {
                    let (from, to) = (quoted(&service.name), quoted(&change.train));
                    Error::on_line(stop.line, format!("train {to} does not leave this station after {from} arrives"))
                })?;
                has_usual_time |= change.least.is_none();
                let least = change.least.unwrap_or(planned.min(USUAL_CHANGE));
                connections.push(Connection { arriving: (index, at), departing, least, passengers: change.passengers });
            }
        }
    }
    if services.iter().flat_map(|service| &service.stops).any(|stop| stop.passengers.is_some()) {
        notes.push("A delay counts for each passenger who gets off, and once at a last stop without a number.".into());
    }
    if has_usual_time {
        notes.push(format!("Late passengers change trains as planned, or in {} minutes if less.", USUAL_CHANGE / 60));
    }
    mention(notes, "These are no trains of the timetable, so they wait for nobody", unknown);
    Ok(connections)
}

/// The planned time to change, with the service and its stop.
fn first_departure<'a>(
    services: impl Iterator<Item = (usize, &'a Service)>,
    arrival: &Stop,
) -> Option<(Time, (usize, usize))> {
    let (arrives, _) = arrival.times?;
    let departures = services.flat_map(|(run, service)| {
        let stops = service.stops[..service.stops.len() - 1].iter().enumerate();
        let here = stops.filter(|(_, stop)| stop.station == arrival.station);
        here.filter_map(move |(at, stop)| Some((stop.times?.1 - arrives, (run, at))))
    });
    departures.filter(|&(wait, _)| wait >= 0).min()
}

impl Connection {
    pub fn wait(&self, courses: &[Course]) -> Wait {
        let point = |(train, stop): (usize, usize)| {
            let listed = courses[train].points.iter().enumerate().filter(|(_, point)| point.listed);
            (train, listed.map(|(at, _)| at).nth(stop).expect("each stop of a service is a point of its course"))
        };
        Wait {
            name: format!("connection from {} to {}", courses[self.arriving.0].name, courses[self.departing.0].name),
            arriving: point(self.arriving),
            departing: point(self.departing),
            least: self.least,
            purpose: Purpose::Connection,
            passengers: self.passengers,
            keeps_platform: false,
        }
    }
}
