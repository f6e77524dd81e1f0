//! The options that choose the trains of a GTFS feed, and bring its realtime updates.

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use clap::{Args, ValueHint};
use railsat::{ReadOptions, Time};

#[derive(Args, Debug)]
pub struct Feed {
    /// The service date, as 2026-03-11 [default: that of --realtime]
    #[arg(long, value_name = "DATE", help_heading = "GTFS feeds")]
    date: Option<String>,
    /// GTFS-Realtime trip updates, as protobuf or JSON. Their timestamp is --now
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "GTFS feeds")]
    realtime: Option<PathBuf>,
    /// Reschedule only this route, by its id or name; may be repeated
    #[arg(long = "route", value_name = "ROUTE", help_heading = "GTFS feeds")]
    routes: Vec<String>,
    /// Reschedule only this trip, by its id or short name; may be repeated
    #[arg(long = "trip", value_name = "TRIP", help_heading = "GTFS feeds")]
    trips: Vec<String>,
    /// Reschedule only the trains that run within these hours, as 06:00-10:00
    #[arg(long, value_name = "FROM-TO", value_parser = hours, help_heading = "GTFS feeds")]
    hours: Option<Range<Time>>,
    /// Leave out a route that is no train, such as a replacement bus; may be repeated
    #[arg(long = "without-route", value_name = "ROUTE", help_heading = "GTFS feeds")]
    without_routes: Vec<String>,
    /// Leave out a trip that is no train; may be repeated
    #[arg(long = "without-trip", value_name = "TRIP", help_heading = "GTFS feeds")]
    without_trips: Vec<String>,
    /// Let trains wait for each other at the timed transfers of transfers.txt
    #[arg(long, help_heading = "GTFS feeds")]
    connections: bool,
}

impl Feed {
    pub fn add_to(&self, mut options: ReadOptions) -> railsat::Result<ReadOptions> {
        options = self.date.iter().fold(options, |options, date| options.date(date)).connections(self.connections);
        options = self.routes.iter().fold(options, |options, route| options.route(route));
        options = self.trips.iter().fold(options, |options, trip| options.trip(trip));
        options = self.without_routes.iter().fold(options, |options, route| options.without_route(route));
        options = self.without_trips.iter().fold(options, |options, trip| options.without_trip(trip));
        options = self.hours.iter().cloned().try_fold(options, ReadOptions::hours)?;
        self.realtime.iter().try_fold(options, ReadOptions::realtime)
    }

    pub fn file(&self) -> Option<&Path> {
        self.realtime.as_deref()
    }

    /// Each choice in words.
    pub fn settings(&self) -> Vec<String> {
        let lists = [
            ("date", self.date.as_slice()),
            ("route", &self.routes),
            ("trip", &self.trips),
            ("without route", &self.without_routes),
            ("without trip", &self.without_trips),
        ];
        let named = lists.into_iter().flat_map(|(what, names)| names.iter().map(move |name| format!("{what} {name}")));
        let realtime = self.file().and_then(Path::file_name).map(|name| format!("realtime {}", name.display()));
        let hours = self.hours.as_ref().map(|hours| format!("hours {}-{}", hours.start, hours.end));
        named.chain(realtime).chain(hours).chain(self.connections.then(|| "connections".into())).collect()
    }
}

/// `06:00-10:00`, or `6-10`.
fn hours(text: &str) -> Result<Range<Time>, String> {
    let time = |text: &str| {
        let text = text.trim();
        railsat::parse_time(&if text.contains(':') { text.to_owned() } else { format!("{text}:00") }).ok()
    };
    let period = text.split_once(['-', '–']).and_then(|(from, to)| Some(time(from)?..time(to)?));
    period.ok_or("expected two times, such as 06:00-10:00".into())
}

/// `5%`, or `0.05`.
pub fn share(text: &str) -> Result<f64, String> {
    let (number, whole) = text.trim().strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    number.trim().parse::<f64>().map(|number| number / whole).map_err(|_| "expected a share, such as 5% or 0.05".into())
}
