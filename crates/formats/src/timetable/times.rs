//! Clock times and dates as people and spreadsheets write them. A fault completes the sentence "the cell …".

use railsat_model::Time;

use super::amounts::decimal;
use crate::calendar::{DAY, day_number, digits, split_zone};

const NO_TIME: &str = "is not a time like 08:05, 8:05:30, 8:05 PM or 24:10";
const NO_DATE: &str = "has no date like 2024-05-17 or 17.05.2024";
/// The day numbers of 30 December 1899, from which spreadsheets count, and of 1 January 1900.
const SERIAL_ZERO: i64 = 693_593;
const YEAR_1900: i64 = 693_595;

/// A day number if days come before months, and one if months come first.
pub(super) type Date = [Option<i64>; 2];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp {
    /// Since midnight; a day or more if it is written so.
    pub seconds: Time,
    pub date: Option<Date>,
    pub zone: Option<Time>,
}

/// Whether this is how a spreadsheet shows a time that has lost its format: a fraction of a day, like `0.3368`.
pub(super) fn is_day_fraction(text: &str) -> bool {
    text.split_once(['.', ',']).is_some_and(|(_, fraction)| fraction.len() > 2) && decimal(text).is_some()
}

pub(super) fn day_fraction(text: &str) -> Result<Stamp, &'static str> {
    let days = decimal(text).filter(|days| (0.0..2.0).contains(days) || (20_000.0..100_000.0).contains(days));
    let days = days.ok_or("is neither a time like 08:05 nor, as other times here, a fraction of a day")?;
    let seconds = (days * DAY as f64).round() as Time;
    Ok(match seconds / DAY {
        0..=2 => Stamp { seconds, date: None, zone: None },
        day => Stamp { seconds: seconds % DAY, date: Some([Some(SERIAL_ZERO + day); 2]), zone: None },
    })
}

/// A time, perhaps after a date or before `+1` for the next day.
pub(super) fn stamp(text: &str) -> Result<Stamp, &'static str> {
    let text = text.to_lowercase();
    let text = text.trim_start_matches("kl.").trim_start_matches("kl ");
    let next_day = ["+1", "(+1)", "+1d"].iter().find_map(|mark| text.strip_suffix(mark));
    let text = next_day.unwrap_or(text).trim();
    let (text, afternoon) = split_half_of_day(text);
    let text = ["uhr", "hrs", "h"].iter().find_map(|word| text.strip_suffix(word)).unwrap_or(text).trim_end();
    let (text, zone) = match split_zone(text.strip_suffix("utc").unwrap_or(text)) {
        (local, Some(zone)) if local.contains(':') && local.contains([' ', 't']) => (local.trim_end(), Some(zone)),
        (_, Some(_)) => return Err(NO_TIME),
        (text, None) => (text.trim_end(), None),
    };
    let (day, time) = text.rsplit_once(|c: char| c.is_whitespace() || c == 't').unwrap_or(("", text));
    let seconds = time_of_day(time, afternoon)? + next_day.map_or(0, |_| DAY);
    let date = (!day.is_empty()).then(|| date(day)).transpose().map_err(|_| NO_TIME)?;
    Ok(match date.and_then(|[day_first, month_first]| day_first.or(month_first)) {
        // Spreadsheets put these dates on times without one, and on those from 24:00 on.
        Some(SERIAL_ZERO..YEAR_1900) => Stamp { seconds, date: None, zone },
        Some(YEAR_1900) => Stamp { seconds: seconds + DAY, date: None, zone },
        _ => Stamp { seconds, date, zone },
    })
}

fn split_half_of_day(text: &str) -> (&str, Option<bool>) {
    let halves = [("am", false), ("a.m.", false), ("pm", true), ("p.m.", true)];
    let found = halves.iter().find_map(|&(mark, afternoon)| Some((text.strip_suffix(mark)?, Some(afternoon))));
    found.unwrap_or((text, None))
}

fn time_of_day(text: &str, afternoon: Option<bool>) -> Result<Time, &'static str> {
    let parts: Vec<&str> = text.split([':', '.', ',', 'h']).collect();
    let (hour, minute, second) = match *parts.as_slice() {
        [run] if digits(run).is_none() => return Err(NO_TIME),
        [hour] if hour.len() <= 2 && afternoon.is_some() => (hour, "00", "00"),
        [run] if matches!(run.len(), 3 | 4) => (&run[..run.len() - 2], &run[run.len() - 2..], "00"),
        [run] if run.len() == 6 => (&run[..2], &run[2..4], &run[4..]),
        [hour, minute] => (hour, minute, "00"),
        [hour, minute, second] => (hour, minute, second),
        [hour, minute, second, fraction] if digits(fraction).is_some() => (hour, minute, second),
        _ => return Err(NO_TIME),
    };
    let (Some(hours @ 0..100), Some(minutes @ 0..60), Some(seconds @ 0..60)) =
        (digits(hour), digits(minute), digits(second))
    else {
        return Err(NO_TIME);
    };
    if minute.len() != 2 || second.len() != 2 {
        return Err("needs two digits for minutes and for seconds, as in 08:05 or 08:50");
    }
    let hours = match (afternoon, hours) {
        (None, _) | (Some(true), 13..24) => hours,
        (Some(afternoon), 0..=12) => hours % 12 + if afternoon { 12 } else { 0 },
        _ => return Err(NO_TIME),
    };
    Ok(hours * 3600 + minutes * 60 + seconds)
}

pub(super) fn date(text: &str) -> Result<Date, &'static str> {
    const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
    let text = text.to_lowercase();
    // A date that went through a spreadsheet or a database gains a midnight.
    let text = ["00:00:00", "0:00:00", "00:00", "0:00"].iter().find_map(|it| text.strip_suffix(it)).unwrap_or(&text);
    let text = text.strip_suffix('t').filter(|day| day.ends_with(char::is_numeric)).unwrap_or(text);
    let words = text.split(|c: char| !c.is_alphanumeric() || matches!(c, '年' | '月' | '日'));
    let words: Vec<&str> =
        words.filter(|it| !it.is_empty() && !WEEKDAYS.iter().any(|day| it.starts_with(day))).collect();
    let month =
        |word: &str| digits(word).or_else(|| (1..).zip(MONTHS).find(|it| word.starts_with(it.1)).map(|it| it.0));
    let day = |year: &str, name: &str, day: &str| {
        let century = if year.len() == 2 { 2000 } else { 0 };
        day_number(digits(year)? + century, month(name)?, digits(day)?)
    };
    let readings = match *words.as_slice() {
        [run] if run.len() == 8 && run.is_ascii() => [day(&run[..4], &run[4..6], &run[6..]); 2],
        [serial] if serial.len() == 5 => [digits(serial).map(|days| SERIAL_ZERO + days); 2],
        [year, b, c] if year.len() == 4 && digits(year).is_some() => [day(year, b, c); 2],
        [a, b, year] if digits(a).is_none() => [day(year, a, b); 2],
        [a, b, year] if digits(b).is_none() || text.contains('.') => [day(year, b, a); 2],
        [a, b, year] => [day(year, b, a), day(year, a, b)],
        _ => [None; 2],
    };
    if readings == [None; 2] { Err(NO_DATE) } else { Ok(readings) }
}
