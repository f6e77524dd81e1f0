//! The trains as planned: their times, with the optional columns beside them.

use std::collections::{BTreeSet, HashMap};

use railsat_model::{Cost, Time};

use super::{
    amounts::{Unit, count, duration_within, signed_duration},
    days::{self, Times},
    names::{Spellings, some_of},
    passengers::{self, Change},
    rows::{self, Field, Listing, Timetable},
    sheet::{Document, Named, Sheet},
};
use crate::{
    Error, ReadOptions,
    error::quoted,
    faults::{Faults, left_out_note},
};

/// A late train cuts a longer stop to this, unless the sheet gives a minimum.
pub(crate) const USUAL_MIN_STOP: Time = 60;
const MAX_PRIORITY: Cost = 1_000_000;

#[derive(Default)]
pub(crate) struct Service {
    pub name: String,
    pub weight: Cost,
    /// The rolling stock, spelt alike for all trains that it works.
    pub unit: Option<String>,
    /// Two or more; the first and the last have times.
    pub stops: Vec<Stop>,
}

#[derive(Default)]
pub(crate) struct Stop {
    pub line: usize,
    pub station: usize,
    /// Arrival and departure; `None` where the train passes at no set time.
    pub times: Option<(Time, Time)>,
    /// Whether the arrival is timetabled. At the first stop it need not be.
    pub arrives: bool,
    pub min_stop: Time,
    /// From the previous stop with times.
    pub min_run: Option<Time>,
    pub delay: Time,
    /// How many get off, those who change included.
    pub passengers: Option<Cost>,
    pub changes: Vec<Change>,
}

/// The trains that can be read. `stations` gets those that they call at, in order of first mention.
pub(super) fn read(
    document: &Document,
    options: &ReadOptions,
    stations: &mut Spellings,
    assumptions: &mut Vec<String>,
) -> Result<Vec<Service>, Error> {
    let timetable = Timetable::read_all(document, &Named::new(&options.columns)?, assumptions)?;
    let (sheet, mut mentioned, mut faults) = (&timetable.sheet, Spellings::default(), Faults::default());
    assumptions.extend(sheet.guesses().into_iter().chain(sheet.unread("timetable")));
    let listings = rows::listings(&timetable, &mut mentioned, &mut faults, assumptions)?;
    let (mut listings, times) = days::resolve(sheet, listings, &mut faults, assumptions)?;
    let min_run = min_run_column(sheet, &listings, assumptions)?;
    let (mut services, mut times) = (Vec::new(), times.into_iter());
    listings.retain(|listing| {
        let service = service(sheet, listing, &times.next().unwrap_or_default(), min_run);
        faults.keep(service).map(|service| services.push(service)).is_some()
    });
    let left_out = faults.finish(options.skip_bad_trains && !services.is_empty())?;
    assumptions.extend(left_out.into_iter().map(|fault| left_out_note(&document.locate(fault))));
    number_stations(&mut services, &mentioned, stations);
    assign_units(&mut services, &listings, assumptions);
    note_defaults(sheet, &services, min_run.is_some() || options.recovery > 0.0, assumptions);
    Ok(services)
}

/// A station that only a faulty train names, perhaps by a slip, is no part of the line.
fn number_stations(services: &mut [Service], mentioned: &Spellings, stations: &mut Spellings) {
    let used: BTreeSet<usize> = services.iter().flat_map(|service| &service.stops).map(|stop| stop.station).collect();
    let numbers: HashMap<usize, usize> =
        used.into_iter().map(|at| (at, stations.number(&mentioned.names[at]))).collect();
    services.iter_mut().flat_map(|service| &mut service.stops).for_each(|stop| stop.station = numbers[&stop.station]);
}

fn note_defaults(sheet: &Sheet<Field>, services: &[Service], has_min_run: bool, assumptions: &mut Vec<String>) {
    let stops = || services.iter().flat_map(|service| &service.stops);
    let long_stop = |stop: &Stop| stop.times.is_some_and(|(arrival, departure)| departure - arrival > USUAL_MIN_STOP);
    if !has_min_run {
        assumptions.push("No train runs faster than planned.".into());
    }
    if sheet.heading(Field::MinStop).is_none() && stops().any(long_stop) {
        assumptions.push("A late train can cut a longer stop to one minute.".into());
    }
    if sheet.heading(Field::Delay).is_some_and(|it| it.unit.is_none()) && stops().any(|stop| stop.delay > 0) {
        assumptions.push("Delays without a unit are minutes.".into());
    }
    if services.iter().any(|service| service.weight != services[0].weight) {
        assumptions.push("A higher priority counts more: it multiplies the cost of the train's delay.".into());
    }
}

/// The column of minimum running times, and whether they are to the next stop. A plain heading leaves that to the
/// cells: nothing runs to a first stop, and nothing from a last one.
fn min_run_column(
    sheet: &Sheet<Field>,
    listings: &[Listing],
    assumptions: &mut Vec<String>,
) -> Result<Option<(Field, bool)>, Error> {
    let fields = [Field::MinRun, Field::MinRunToNext, Field::MinRunFromPrevious];
    match *fields.into_iter().filter(|&field| sheet.heading(field).is_some()).collect::<Vec<_>>() {
        [] => return Ok(None),
        [Field::MinRun] => {}
        [field] => return Ok(Some((field, field == Field::MinRunToNext))),
        _ => return Err(Error::on_line(sheet.line, "two columns give minimum running times; rename one")),
    }
    let given = |call: &rows::Call| {
        call.row_of(Field::MinRun).value(Field::MinRun).is_some_and(|cell| signed_duration(cell, None) != Ok(0))
    };
    let at_first = listings.iter().any(|listing| listing.calls.first().is_some_and(given));
    let at_last = listings.iter().any(|listing| listing.calls.last().is_some_and(given));
    if at_first && at_last {
        let cause = "minimum running times stand on both first and last rows of trains; head the column \
                     `min run to next` or `min run from previous`";
        return Err(Error::on_line(sheet.line, cause));
    }
    if !at_first && !at_last {
        assumptions.push("A minimum running time is that from the previous station.".into());
    }
    Ok(Some((Field::MinRun, at_first)))
}

fn service(
    sheet: &Sheet<Field>,
    listing: &Listing,
    times: &Times,
    min_run: Option<(Field, bool)>,
) -> Result<Service, Error> {
    let mut stops: Vec<Stop> = Vec::with_capacity(times.len());
    let mut behind: Option<(&rows::Call, Time)> = None;
    for (call, &times) in listing.calls.iter().zip(times) {
        let (line, station, arrives) = (call.row.line, call.station, behind.is_some() || call.arrival.is_some());
        let delay = listing.parse(sheet, call, Field::Delay, signed_duration)?.unwrap_or(0);
        let mut stop = Stop { line, station, times, arrives, delay, ..Stop::default() };
        if let Some((arrival, departure)) = times {
            let within = |planned: Time| move |text: &str, unit| duration_within(text, unit, (5 * planned).max(840));
            let given = listing.parse(sheet, call, Field::MinStop, within(departure - arrival))?;
            stop.min_stop = given.unwrap_or(USUAL_MIN_STOP.min(departure - arrival));
            if let Some(((field, to_next), (previous, left))) = min_run.zip(behind) {
                stop.min_run =
                    listing.parse(sheet, if to_next { previous } else { call }, field, within(arrival - left))?;
            }
            behind = Some((call, departure));
        } else if min_run.is_some_and(|(field, _)| call.row.value(field).is_some()) {
            return Err(listing.error(call.row, "has a minimum running time here, so the row needs a time too"));
        }
        stops.push(stop);
    }
    // The same delay on every row is the train's present one, which it may yet make up.
    if stops.iter().all(|stop| stop.delay == stops[0].delay) {
        stops[1..].iter_mut().for_each(|stop| stop.delay = 0);
    }
    passengers::read(sheet, listing, &mut stops)?;
    Ok(Service { name: listing.name.clone(), weight: weight(sheet, listing)?, unit: None, stops })
}

/// A column that changes along a train is something else under the same heading, such as a signalling block.
fn assign_units(services: &mut [Service], listings: &[Listing], assumptions: &mut Vec<String>) {
    let mut units = Spellings::default();
    let mut changing = Vec::new();
    for (service, listing) in services.iter_mut().zip(listings) {
        let names = listing.calls.iter().filter_map(|call| call.row_of(Field::Unit).value(Field::Unit));
        let mut numbers: Vec<usize> = names.map(|name| units.number(name)).collect();
        numbers.dedup();
        match *numbers {
            [] => {}
            [unit] => service.unit = Some(units.names[unit].clone()),
            _ => changing.push(quoted(&service.name)),
        }
    }
    if !changing.is_empty() {
        assumptions.push(format!("These trains name several units, so none is followed: {}.", some_of(changing)));
    }
}

fn weight(sheet: &Sheet<Field>, listing: &Listing) -> Result<Cost, Error> {
    let mut weight = None;
    for call in &listing.calls {
        let Some(given) = listing.parse(sheet, call, Field::Priority, priority)? else { continue };
        if let Some(other) = weight.replace(given).filter(|&other| other != given) {
            return Err(listing.error(call.row, format!("has two priorities, {other} and {given}")));
        }
    }
    Ok(weight.unwrap_or(1))
}

fn priority(text: &str, _: Option<Unit>) -> Result<Cost, &'static str> {
    match text.to_lowercase().as_str() {
        "low" => Ok(1),
        "normal" | "medium" => Ok(2),
        "high" => Ok(3),
        _ => count(text).and_then(|weight| if weight > MAX_PRIORITY { Err("is above a million") } else { Ok(weight) }),
    }
}
