//! The rows of a timetable, gathered by train.

use super::{
    MAX_STATIONS,
    names::{Spellings, some_of},
    sheet::{Column, Row, Sheet},
    times::{self, Stamp},
};
use crate::{Error, error::quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    Train,
    Station,
    Arrival,
    Departure,
    /// Serves a row that has neither of the two above.
    Time,
    Date,
    Priority,
    MinRun,
    MinRunToNext,
    MinRunFromPrevious,
    MinStop,
    Delay,
    Unit,
}

impl Column for Field {
    const HEADINGS: &[(Self, &str)] = &[
        (Self::Train, "train trains service trip headcode zug tog tåg trein treno tren juna"),
        (
            Self::Station,
            "station stations stop location place timingpoint bahnhof halt haltestelle betriebsstelle stasjon gare \
             stazione estación estacion asema",
        ),
        (
            Self::Arrival,
            "arrival arrivals arr arrive arrives arriving ankunft ankunftszeit an ank ankomst aankomst arrivée arrivee \
             arrivo llegada",
        ),
        (
            Self::Departure,
            "departure departures dep depart departs departing abfahrt abfahrtszeit ab avg avgang avgång afgang \
             vertrek départ partenza salida",
        ),
        (Self::Time, "time pass passing passes zeit tid heure"),
        (Self::Date, "date servicedate datum dato"),
        (Self::Priority, "priority prio weight importance priorität prioritet priorité priorità prioridad"),
        (
            Self::MinRun,
            "minrun minrunning minimumrun minimumrunning mintravel minimumtravel minimalrunning mintime minimumtime \
             runtime runningtime traveltime mindestfahrzeit fahrzeit kjøretid",
        ),
        (Self::MinRunToNext, "minruntonext minruntimetonext minrunningtimetonext minimumrunningtimetonext"),
        (
            Self::MinRunFromPrevious,
            "minrunfromprevious minruntimefromprevious minrunningtimefromprevious minimumrunningtimefromprevious",
        ),
        (Self::MinStop, "minstop minimumstop mindwell minimumdwell dwell stoptime mindesthaltezeit haltezeit"),
        (Self::Delay, "delay delays delayed late lateness verspätung forsinkelse försening vertraging retard ritardo"),
        (Self::Unit, "unit block diagram trainset umlauf omloop roulement"),
    ];
    const REQUIRED: &[&[Self]] = &[&[Self::Train], &[Self::Station], &[Self::Arrival, Self::Departure, Self::Time]];
    const MAY_REPEAT: &[Self] = &[Self::Train, Self::Station, Self::Unit];
    const EXAMPLE: &str = "heading row like `train,station,arrival,departure`, parted by commas, semicolons or tabs";
}

pub(super) struct Call<'a> {
    pub row: &'a Row<'a, Field>,
    pub station: usize,
    pub arrival: Option<Stamp>,
    pub departure: Option<Stamp>,
}

/// A train's rows in running order.
pub(super) struct Listing<'a> {
    pub name: String,
    pub calls: Vec<Call<'a>>,
}

pub(super) fn listings<'a>(
    sheet: &'a Sheet<Field>,
    stations: &mut Spellings,
    assumptions: &mut Vec<String>,
) -> Result<Vec<Listing<'a>>, Error> {
    let cells =
        sheet.rows.iter().flat_map(|row| [Field::Arrival, Field::Departure, Field::Time].map(|it| row.value(it)));
    let fractions = cells.flatten().any(times::is_day_fraction);
    let time = |row, field| {
        let is_fraction = |text: &str| fractions && !text.contains(':');
        sheet.parse(
            row,
            field,
            |text, _| if is_fraction(text) { times::day_fraction(text) } else { times::stamp(text) },
        )
    };
    let mut trains = Spellings::default();
    let mut calls: Vec<Vec<Call>> = Vec::new();
    let mut current = None;
    for row in &sheet.rows {
        if [Field::Train, Field::Station].iter().any(|&it| row.get(it).is_some_and(|cell| cell.starts_with("# "))) {
            continue;
        }
        current = row.get(Field::Train).map(|name| trains.number(name)).or(current);
        calls.resize_with(trains.names.len(), Vec::new);
        let (arrival, mut departure) = (time(row, Field::Arrival)?, time(row, Field::Departure)?);
        if arrival.or(departure).is_none() {
            departure = time(row, Field::Time)?;
        }
        let station = match row.get(Field::Station) {
            Some(name) => stations.number(name),
            None if arrival.or(departure).is_none() => continue,
            None => return Err(row.error("the row has a time but no station")),
        };
        if station == MAX_STATIONS {
            return Err(row.error(format!("there are more than the limit of {MAX_STATIONS} stations")));
        }
        let train = current.ok_or_else(|| row.error("the first row names no train"))?;
        calls[train].push(Call { row, station, arrival, departure });
    }
    let all = trains.names.into_iter().zip(calls).map(|(name, calls)| Listing { name, calls });
    let (mut listings, bare): (Vec<_>, Vec<_>) = all.partition(|listing| !listing.calls.is_empty());
    if !bare.is_empty() {
        let names = some_of(bare.iter().map(|listing| quoted(&listing.name)));
        assumptions.push(format!("These have no station and no time, and are not trains: {names}."));
    }
    if listings.is_empty() {
        return Err(Error::on_line(sheet.line, "no train follows the heading row"));
    }
    listings.iter_mut().try_for_each(|listing| listing.tidy(stations))?;
    Ok(listings)
}

impl Listing<'_> {
    pub fn error(&self, row: &Row<Field>, cause: impl AsRef<str>) -> Error {
        row.error(format!("train {} {}", quoted(&self.name), cause.as_ref()))
    }

    fn tidy(&mut self, stations: &Spellings) -> Result<(), Error> {
        // A row that is repeated, or a departure on a row of its own below the arrival.
        self.calls.dedup_by(|second, first| {
            let times = |call: &Call| [call.arrival, call.departure];
            let joins = first.station == second.station
                && (times(first) == times(second) || first.departure.or(second.arrival).is_none());
            if joins {
                first.departure = second.departure;
            }
            joins
        });
        self.restore_running_order();
        let name = |call: &Call| quoted(&stations.names[call.station]);
        if let Some(pair) = self.calls.windows(2).find(|pair| pair[0].station == pair[1].station) {
            return Err(self.error(pair[1].row, format!("is at {} on two rows in succession", name(&pair[1]))));
        }
        let (first, last) = (&self.calls[0], &self.calls[self.calls.len() - 1]);
        if self.calls.len() == 1 {
            return Err(self.error(first.row, format!("has only one station, {}; it needs two or more", name(first))));
        }
        match [first, last].into_iter().find(|call| call.arrival.or(call.departure).is_none()) {
            Some(call) => Err(self.error(call.row, format!("has no time at {}, where it starts or ends", name(call)))),
            None => Ok(()),
        }
    }

    /// Sorts by time a sheet that was sorted by station. That is safe only if the rows show where the train starts
    /// and ends: otherwise a mistyped time would pass for another route.
    fn restore_running_order(&mut self) {
        let only = |lacks: fn(&Call) -> bool| {
            let mut found = (0..self.calls.len()).filter(|&at| lacks(&self.calls[at]));
            found.next().filter(|_| found.next().is_none())
        };
        let (Some(origin), Some(end)) = (only(|call| call.arrival.is_none()), only(|call| call.departure.is_none()))
        else {
            return;
        };
        let Some(start) = self.calls[origin].departure else { return };
        let since_start = |call: &Call| {
            let time = call.arrival.or(call.departure).unwrap_or(start);
            (time.seconds - start.seconds).rem_euclid(crate::calendar::DAY)
        };
        let duration = since_start(&self.calls[end]);
        let in_place = origin == 0 && end + 1 == self.calls.len();
        if !in_place && duration <= super::days::LONGEST_GAP && self.calls.iter().all(|it| since_start(it) <= duration)
        {
            self.calls.sort_by_key(|call| (since_start(call), call.arrival.is_some(), call.departure.is_none()));
        }
    }
}
