//! The times and numbers in a snapshot's attributes.

use railsat_model::{Cost, MAX_TIME, Time};

use super::tree::Element;
use crate::{
    Error,
    calendar::{DAY, day_number, digits, split_zone},
};

const ISO_TIME: &str = "a time like 2024-05-17T08:30:00";

/// Counts seconds from the midnight before `Now`.
pub(super) struct Clock {
    midnight: Time,
    zone: Option<Time>,
    pub now: Time,
}

impl Clock {
    pub fn of(snapshot: &Element) -> Result<Self, Error> {
        let (local, zone) = snapshot.parsed("Now", ISO_TIME, iso_time)?.ok_or_else(|| snapshot.lacks("Now"))?;
        Ok(Self { midnight: local - local % DAY, zone, now: local % DAY })
    }

    pub fn time(&self, element: &Element, key: &str) -> Result<Option<Time>, Error> {
        let Some((local, zone)) = element.parsed(key, ISO_TIME, iso_time)? else { return Ok(None) };
        let time = local - self.midnight + self.zone.zip(zone).map_or(0, |(ours, its)| ours - its);
        if time.abs() > 366 * DAY {
            return Err(element.error(format!("`{key}` is more than a year away from the snapshot's `Now`")));
        }
        Ok(Some(time))
    }
}

/// The local time in seconds, and the zone if one is given. Fractions of a second are dropped.
fn iso_time(text: &str) -> Option<(Time, Option<Time>)> {
    let (date, time) = text.split_once(['T', 't', ' '])?;
    let (time, zone) = split_zone(time);
    let (time, fraction) = time.split_once(['.', ',']).unwrap_or((time, "0"));
    digits(fraction)?;
    let numbers = |text: &str, separator: char| text.split(separator).map(digits).collect::<Option<Vec<i64>>>();
    let &[year, month, day] = numbers(date, '-')?.as_slice() else { return None };
    let seconds = match *numbers(time, ':')?.as_slice() {
        [hour @ 0..=24, minute @ 0..60] => hour * 3600 + minute * 60,
        [hour @ 0..=24, minute @ 0..60, second @ 0..=60] => hour * 3600 + minute * 60 + second,
        _ => return None,
    };
    Some((day_number(year, month, day)? * DAY + seconds, zone))
}

/// A decimal number times a hundred, if that is whole.
fn times_hundred(text: &str) -> Option<i64> {
    let (sign, text) = text.strip_prefix('-').map_or((1, text.strip_prefix('+').unwrap_or(text)), |rest| (-1, rest));
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let fraction = format!("{:0<2}", fraction.trim_end_matches('0'));
    Some(sign * (digits(whole)? * 100 + digits(&fraction).filter(|_| fraction.len() == 2)?))
}

pub(super) fn seconds(element: &Element, key: &str) -> Result<Option<Time>, Error> {
    let whole = |text: &str| times_hundred(text).filter(|value| value % 100 == 0).map(|value| value / 100);
    element.parsed(key, "a whole number of seconds", |text| whole(text).filter(|value| value.abs() <= MAX_TIME))
}

pub(super) fn hundredths(element: &Element, key: &str) -> Result<Option<Cost>, Error> {
    let wanted = "a number from 0 up with at most two decimals, like 0.25";
    element.parsed(key, wanted, |text| times_hundred(text).filter(|&value| value >= 0))
}
