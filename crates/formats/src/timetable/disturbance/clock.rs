//! Times and periods in sentences.

use railsat_model::{Instance, MAX_TIME, Period, Time, Train, quoted};

use crate::{
    calendar::{DAY, digits},
    timetable::times::stamp,
};

const HOUR: Time = 3600;
const HALF_DAY: Time = DAY / 2;

/// A period as it was typed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct When<'a> {
    pub from: Option<&'a str>,
    pub until: Option<&'a str>,
    pub length: Option<Time>,
    pub all_day: bool,
}

/// Lenient, so that a slip like `8:3x` is named as a faulty time.
pub(super) fn looks_like_time(text: &str) -> bool {
    const AFTER: [&str; 13] =
        ["am", "pm", "a.m", "p.m", "o'clock", "h", "hrs", "uhr", "s", "noon", "midnight", "+1", "(+1)"];
    let text = text.to_lowercase();
    let mut words = text.split(' ').map(|word| word.trim_end_matches('.')).skip_while(|&word| word == "kl");
    let is_number = |word: &str| word.starts_with(char::is_numeric) && !word.contains(super::words::DASHES);
    let first = words.next().unwrap_or("");
    (is_number(first.strip_prefix('-').unwrap_or(first)) || matches!(first, "noon" | "midday" | "midnight"))
        && words.all(|word| AFTER.contains(&word))
}

/// A time as it was typed.
#[derive(Clone, Copy)]
struct Moment {
    seconds: Time,
    /// Whether it says am or pm.
    names_half: bool,
}

fn moment(instance: &Instance, typed: &str) -> Result<Moment, String> {
    let text = typed.to_lowercase().replace("a.m", "am").replace("p.m", "pm");
    let text = text.trim_end_matches('.');
    if !instance.clock {
        let seconds = text.trim_end_matches(['s', ' ']).parse().ok().filter(|it| (-MAX_TIME..=MAX_TIME).contains(it));
        let seconds =
            seconds.ok_or_else(|| format!("the instance has no clock, so {} must be in seconds", quoted(typed)));
        return Ok(Moment { seconds: seconds?, names_half: false });
    }
    let whole_hour = ["o'clock", "h", "hrs", "uhr"].iter().find_map(|word| text.strip_suffix(word)).unwrap_or(text);
    let seconds = match (text, digits(whole_hour.trim_end())) {
        ("noon" | "midday" | "12 noon", _) => HALF_DAY,
        ("midnight" | "12 midnight", _) => 0,
        (_, Some(hours @ 0..48)) if whole_hour.trim_end().len() <= 2 => hours * HOUR,
        _ => match stamp(text).map_err(|cause| format!("{} {cause}", quoted(typed)))? {
            stamp if stamp.date.is_none() => stamp.seconds,
            _ => return Err(format!("{} has a date; write 24:10 for the next day", quoted(typed))),
        },
    };
    Ok(Moment { seconds, names_half: text.ends_with("am") || text.ends_with("pm") })
}

/// The time of an event that was `planned` for another. Shortly after a late evening, 00:10 is tomorrow's.
pub(super) fn time_after(instance: &Instance, typed: &str, planned: Time) -> Result<Time, String> {
    let time = moment(instance, typed)?.seconds;
    let wait = (time - planned).rem_euclid(DAY);
    Ok(if instance.clock && time < planned && wait <= 10 * HOUR { planned + wait } else { time })
}

/// Where only one end says am or pm, as in `5:00-6:00 pm`, the other is in the half that makes the period shortest.
fn share_half_of_day(from: Moment, until: Moment) -> (Time, Time) {
    let is_open = |it: Moment| !it.names_half && (HOUR..13 * HOUR).contains(&it.seconds);
    let length = (until.seconds - from.seconds - 1).rem_euclid(HALF_DAY) + 1;
    if is_open(from) && until.names_half {
        ((until.seconds - length).rem_euclid(DAY), until.seconds)
    } else if is_open(until) && from.names_half {
        (from.seconds, from.seconds + length)
    } else {
        (from.seconds, until.seconds)
    }
}

impl When<'_> {
    /// Without a start it begins now, or before the first train. Without an end it outlasts the last train by a day.
    pub fn resolve(&self, instance: &Instance) -> Result<Period, String> {
        let starts = || instance.trains.iter().flat_map(Train::earliest_starts);
        let (first, last) = (starts().min().unwrap_or(0), starts().max().unwrap_or(0));
        let read = |typed: Option<&str>| typed.map(|typed| moment(instance, typed)).transpose();
        let start = instance.now.unwrap_or(first.min(0));
        let (from, mut until) = match (read(self.from)?, read(self.until)?, self.length) {
            (Some(from), Some(until), _) => share_half_of_day(from, until),
            (Some(from), None, Some(length)) => (from.seconds, from.seconds + length),
            (Some(from), None, None) => (from.seconds, from.seconds),
            (None, Some(_), _) => {
                (start, time_after(instance, self.until.unwrap_or(""), instance.now.unwrap_or(first))?)
            }
            (None, None, Some(length)) if instance.now.is_some() => (start, start + length),
            (None, None, Some(_)) => return Err("say when it starts, as in `from 08:00 for 30 minutes`".into()),
            (None, None, None) => (start, start),
        };
        let is_overnight = until + DAY - from <= HALF_DAY || (until < HALF_DAY && from >= HALF_DAY);
        if instance.clock && until < from && is_overnight {
            until += DAY;
        }
        // Among evening trains, 00:10 is after the coming midnight.
        let is_tomorrow = instance.clock && self.from.is_some() && until <= first && from + DAY - last < first - until;
        let shift = if is_tomorrow { DAY } else { 0 };
        let is_endless = self.until.is_none() && self.length.is_none();
        let until = if is_endless { last.max(from + shift) + DAY } else { until + shift };
        if until <= from + shift {
            return Err("the period must end after it starts".into());
        }
        Ok(Period { from: from + shift, until: until.min(MAX_TIME) })
    }

    /// The resolved `period` in words.
    pub fn describe(&self, instance: &Instance, period: Period) -> String {
        let [from, until] = [period.from, period.until].map(|time| instance.moment(time));
        match (self.from.is_some() || instance.now.is_some(), self.until.is_some() || self.length.is_some()) {
            (true, true) => format!("from {from} to {until}"),
            (true, false) => format!("from {from} on"),
            (false, true) => format!("until {until}"),
            (false, false) => "all day".to_owned(),
        }
    }
}
