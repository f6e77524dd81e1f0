//! A feed's dates, boiled down to the kinds of day that differ in their trains.

use std::collections::{BTreeSet, HashMap};

use jiff::civil::Date;
use railsat_model::Time;

use super::calendar::{Calendar, days_after};
use crate::{Error, calendar::DAY, timetable::Days};

/// Dates that the calendars may name, and those times the services.
const MAX_DATES: usize = 20_000;
const MAX_DATES_OF_SERVICES: usize = 100_000_000;
const WEEK: i64 = 7;

/// The trips of one service date, as a day sees them: its own, or those still running from an earlier one.
pub(super) struct Layer {
    /// How many days ago they set out.
    pub back: i64,
    /// What turns their times into the day's.
    pub shift: Time,
    /// For each service, the kinds of day on which its trips are in this layer.
    pub days: Vec<Days>,
}

pub(super) struct Kinds {
    pub layers: Vec<Layer>,
    /// The kind of the date that is asked for.
    pub chosen: Option<usize>,
    /// The first and the last date with a train.
    pub covered: Option<(Date, Date)>,
}

impl Kinds {
    /// `nights` is how many midnights a trip may run past.
    ///
    /// When clocks change, the night's trains are an hour off against the morning's, and meet them where no track
    /// is. So such a night counts only if its date is `chosen`.
    pub fn of(calendar: &Calendar, nights: i64, chosen: Option<Date>) -> Result<Self, Error> {
        let changes = calendar.changes();
        if changes.len() > MAX_DATES || changes.len() * calendar.services() > MAX_DATES_OF_SERVICES / WEEK as usize {
            return Err(Error::new("the calendars name too many dates and services; leave out some routes"));
        }
        let near = |date: Date| (-WEEK..=WEEK + nights).map(move |days| days_after(date, days));
        let dates: BTreeSet<Date> = changes.into_iter().flat_map(near).collect();
        let mut served = dates.iter().copied().filter(|&date| calendar.has_service(date));
        let covered = served.next().map(|first| (first, served.next_back().unwrap_or(first)));

        let mut sorter = Sorter { calendar, nights, sets: HashMap::new(), of_date: HashMap::new() };
        let (mut kinds, mut samples): (HashMap<Vec<usize>, usize>, Vec<Date>) = Default::default();
        let mut kind_of = |date: Date| {
            *kinds.entry(sorter.signature(date)).or_insert_with(|| {
                samples.push(date);
                samples.len() - 1
            })
        };
        dates.iter().for_each(|&date| _ = kind_of(date));
        let mut kind = chosen.map(kind_of);

        let usual = 0..samples.len();
        let shift = |date: Date, back: i64| calendar.origin(days_after(date, -back)) - calendar.origin(date);
        let changing = chosen.filter(|&date| (1..=nights).any(|back| shift(date, back) != -back * DAY));
        if let Some(date) = changing {
            kind = Some(samples.len());
            samples.push(date);
        }
        let layer = |back: i64, shift: Time, kinds: std::ops::Range<usize>| {
            let runs = |service, kind: &usize| calendar.runs(service, days_after(samples[*kind], -back));
            let days = |service| Days::of(kinds.clone().filter(|kind| runs(service, kind)));
            Layer { back, shift, days: (0..calendar.services()).map(days).collect() }
        };
        let mut layers = vec![layer(0, 0, 0..samples.len())];
        for back in 1..=nights {
            layers.push(layer(back, -back * DAY, usual.clone()));
            layers.extend(changing.map(|date| layer(back, shift(date, back), usual.end..samples.len())));
        }
        Ok(Self { layers, chosen: kind, covered })
    }
}

/// Numbers the sets of services that run on a date.
struct Sorter<'a> {
    calendar: &'a Calendar,
    nights: i64,
    sets: HashMap<Days, usize>,
    of_date: HashMap<Date, usize>,
}

impl Sorter<'_> {
    /// The same for two dates if they have the same trains, those from the days before included.
    fn signature(&mut self, date: Date) -> Vec<usize> {
        (0..=self.nights).map(|back| self.services_on(days_after(date, -back))).collect()
    }

    fn services_on(&mut self, date: Date) -> usize {
        let Self { calendar, sets, of_date, .. } = self;
        *of_date.entry(date).or_insert_with(|| {
            let (running, next) = ((0..calendar.services()).filter(|&it| calendar.runs(it, date)), sets.len());
            *sets.entry(Days::of(running)).or_insert(next)
        })
    }
}
