//! Durations and numbers as people write them. A fault completes the sentence "the cell …".

use railsat_model::Time;

use crate::calendar::{DAY, digits};

/// How a heading says that its durations are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Minutes,
    Seconds,
    MinutesAndSeconds,
    HoursAndMinutes,
}

pub(super) const LONGEST_DURATION: Time = 7 * DAY;
const NO_DURATION: &str = "is not a duration like 5, 2.5 min, 90 s or 0:04:30";
const GROUPED: &str = "could be a fraction or thousands; write it without a separator, or with fewer decimals";

/// A number with a decimal point or comma.
pub(super) fn decimal(text: &str) -> Option<f64> {
    text.replacen(',', ".", 1).parse().ok().filter(|number: &f64| number.abs() < 1e9)
}

/// Whether it reads as thousands too, like `1,200`.
fn may_be_grouped(text: &str) -> bool {
    let split = text.split_once(['.', ',']);
    split.is_some_and(|(whole, fraction)| fraction.len() == 3 && digits(whole).is_some_and(|n| (1..1000).contains(&n)))
}

pub(super) fn count(text: &str) -> Result<i64, &'static str> {
    match decimal(text) {
        Some(_) if may_be_grouped(text) => Err(GROUPED),
        Some(number) if number >= 0.0 && number.fract() == 0.0 => Ok(number as i64),
        _ => Err("is not a whole number from 0 up"),
    }
}

/// Seconds, perhaps negative. A bare number is minutes unless the heading gives a `unit`.
pub(super) fn signed_duration(text: &str, unit: Option<Unit>) -> Result<Time, &'static str> {
    let text = text.to_lowercase();
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(&text)),
    };
    let seconds = if text.contains(':') { with_colons(text.trim(), unit)? } else { with_units(text.trim(), unit)? };
    if seconds > LONGEST_DURATION { Err("is longer than a week") } else { Ok(sign * seconds) }
}

pub(super) fn duration(text: &str, unit: Option<Unit>) -> Result<Time, &'static str> {
    signed_duration(text, unit).and_then(|seconds| if seconds < 0 { Err("is negative") } else { Ok(seconds) })
}

/// As [`duration`], but a bare number of minutes beyond `plausible` seconds may well be meant as seconds.
pub(super) fn duration_within(text: &str, unit: Option<Unit>, plausible: Time) -> Result<Time, &'static str> {
    match duration(text, unit)? {
        seconds if seconds > plausible && unit.is_none() && decimal(text).is_some() => {
            Err("is very long if it is minutes; end the heading with `(s)` or `(min)`")
        }
        seconds => Ok(seconds),
    }
}

fn with_colons(text: &str, unit: Option<Unit>) -> Result<Time, &'static str> {
    match (text.split(':').map(digits).collect::<Option<Vec<_>>>().ok_or(NO_DURATION)?.as_slice(), unit) {
        (&[hours, minutes @ 0..60, seconds @ 0..60], _) => Ok(hours * 3600 + minutes * 60 + seconds),
        (&[0, 0], _) => Ok(0),
        (&[minutes, seconds @ 0..60], Some(Unit::MinutesAndSeconds)) => Ok(minutes * 60 + seconds),
        (&[hours, minutes @ 0..60], Some(Unit::HoursAndMinutes)) => Ok(hours * 3600 + minutes * 60),
        (&[_, 0..60], _) => Err("could be h:mm or mm:ss; write h:mm:ss, or a number with `min` or `s`"),
        _ => Err(NO_DURATION),
    }
}

/// Reads `10`, `2.5 min` and `1 h 30 min`.
fn with_units(mut text: &str, unit: Option<Unit>) -> Result<Time, &'static str> {
    let in_number = |c: char| c.is_ascii_digit() || matches!(c, '.' | ',' | 'e' | '+' | '-');
    let mut total = None;
    while !text.is_empty() {
        let (number, rest) = text.split_at(text.find(|c| !in_number(c)).unwrap_or(text.len()));
        let (word, rest) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
        let scale = match word.trim().trim_end_matches('.') {
            "" if total.is_some() || !rest.is_empty() => return Err(NO_DURATION),
            "" if unit == Some(Unit::Seconds) => 1.0,
            "" | "m" | "min" | "mins" | "minute" | "minutes" | "'" => 60.0,
            "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
            "h" | "hr" | "hrs" | "hour" | "hours" => 3600.0,
            _ => return Err(NO_DURATION),
        };
        if scale == 1.0 && may_be_grouped(number) {
            return Err(GROUPED);
        }
        total =
            Some(total.unwrap_or(0.0) + decimal(number).filter(|&number| number >= 0.0).ok_or(NO_DURATION)? * scale);
        text = rest;
    }
    total.map(|seconds: f64| seconds.round() as Time).ok_or(NO_DURATION)
}
