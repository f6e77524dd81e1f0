//! The examples' railway: eight stations on a single track, and a train each way every 30 minutes.

use railsat::{Builder, Instance, Station, Time, Train, Visit};

pub const STATIONS: [&str; 8] = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Hazel", "Larch"];
const RUNNING_TIMES: [Time; 7] = [300, 420, 360, 480, 300, 420, 360];
const STOP: Time = 45;
/// The timetable's margin on each section.
const MARGIN: Time = 30;

/// A train's departure from a station.
pub struct Departure {
    pub station: &'static str,
    pub time: Time,
    pub section: String,
    pub running_time: Time,
}

/// One train of the timetable.
pub struct Service {
    pub id: String,
    pub departures: Vec<Departure>,
    terminus: &'static str,
}

fn section(index: usize) -> String {
    format!("{}-{}", STATIONS[index], STATIONS[index + 1])
}

/// The line without trains. Its two ends hold any number.
pub fn network() -> Builder {
    let tracks = |index: usize| if index == 0 || index == 7 { 0 } else { 2 };
    let stations = STATIONS.iter().enumerate().map(|(index, name)| Station::new(*name).tracks(tracks(index)));
    (0..7).map(section).fold(stations.fold(Instance::builder().clock_times(), Builder::station), Builder::resource)
}

/// The trains that start between two hours of the day, in that order. Every third one is fast.
pub fn timetable(hours: std::ops::Range<Time>) -> Vec<Service> {
    let service = |number: Time| {
        let (is_up, is_fast) = (number % 2 == 0, number % 3 == 0);
        let mut time = number * 900;
        let departure = |step: usize| {
            let (from, index) = if is_up { (step, step) } else { (7 - step, 6 - step) };
            let running_time = RUNNING_TIMES[index] * if is_fast { 3 } else { 4 } / 4;
            let departure = Departure { station: STATIONS[from], time, section: section(index), running_time };
            time += running_time + MARGIN + STOP;
            departure
        };
        let id = format!("{}{number}", if is_fast { "F" } else { "L" });
        Service { id, departures: (0..7).map(departure).collect(), terminus: STATIONS[if is_up { 7 } else { 0 }] }
    };
    (hours.start * 4..hours.end * 4).map(service).collect()
}

impl Service {
    pub fn start(&self) -> Time {
        self.departures[0].time
    }

    /// The train, with each departure no sooner than `ready` says.
    pub fn train(&self, ready: impl Fn(&Departure) -> Time) -> Train {
        let mut train = Train::new(&self.id, self.start() - STOP);
        let mut arrival = 0;
        for departure in &self.departures {
            let run = Visit::on(&departure.section).lasting(departure.running_time).earliest(ready(departure));
            train = train.stop(departure.station, STOP).visit(run);
            arrival = departure.time + departure.running_time + MARGIN;
        }
        train.visit(Visit::at(self.terminus).aimed(arrival))
    }
}
