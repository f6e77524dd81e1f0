//! Dates, digits and zones, as far as timetables need them.

use railsat_model::Time;

pub(crate) const DAY: Time = 86_400;

/// The value of one to nine digits, and nothing else.
pub(crate) fn digits(text: &str) -> Option<i64> {
    ((1..=9).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())).then(|| text.parse().ok())?
}

/// The days from 1 January of the year 1, if the date exists.
pub(crate) fn day_number(year: i64, month: i64, day: i64) -> Option<i64> {
    let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + i64::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let month = usize::try_from(month - 1).ok()?;
    ((1..=9999).contains(&year) && (1..=*lengths.get(month)?).contains(&day)).then(|| {
        let past = year - 1;
        past * 365 + past / 4 - past / 100 + past / 400 + lengths[..month].iter().sum::<i64>() + day - 1
    })
}

/// Takes `Z`, `+01:00` or `-0500` off the end of a time of day, and gives the seconds ahead of UTC.
pub(crate) fn split_zone(time: &str) -> (&str, Option<Time>) {
    if let Some(local) = time.strip_suffix(['Z', 'z']) {
        return (local, Some(0));
    }
    let zoned = time.rfind(['+', '-']).and_then(|at| {
        let figures = time[at + 1..].replace(':', "");
        let zone = digits(&figures).filter(|zone| figures.len() == 4 && zone / 100 <= 14 && zone % 100 < 60)?;
        let sign = if time[at..].starts_with('+') { 1 } else { -1 };
        Some((&time[..at], Some(sign * (zone / 100 * 3600 + zone % 100 * 60))))
    });
    zoned.unwrap_or((time, None))
}
