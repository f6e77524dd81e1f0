//! Times and durations as people write them.

use railsat_model::{MAX_TIME, Time};

use crate::{Error, error::quoted};

/// Digits as a number; one that does not fit comes out too large for a time.
fn digits(text: &str) -> Option<Time> {
    let plain = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    plain.then(|| text.parse().unwrap_or(Time::MAX).min(MAX_TIME + 1))
}

fn signed(text: &str, magnitude: impl Fn(&str) -> Option<Time>, wanted: &str) -> Result<Time, Error> {
    let trimmed = text.trim();
    let (sign, rest) = trimmed.strip_prefix('-').map_or((1, trimmed), |rest| (-1, rest));
    match magnitude(rest) {
        Some(seconds) if seconds <= MAX_TIME => Ok(sign * seconds),
        Some(_) => Err(Error::new(format!("{} is beyond ±{MAX_TIME} seconds", quoted(text)))),
        None => Err(Error::new(format!("{} is not {wanted}", quoted(text)))),
    }
}

/// Seconds, or a clock time `8:15` or `08:15:30`. Hours go on past midnight (`24:10`); a minus sign may lead.
///
/// # Errors
/// If the text is neither, or is out of range.
pub fn parse_time(text: &str) -> Result<Time, Error> {
    let sixtieths = |part: &str| digits(part).filter(|&number| part.len() == 2 && number < 60);
    let magnitude = |text: &str| match *text.splitn(4, ':').collect::<Vec<_>>() {
        [seconds] => digits(seconds),
        [hours, minutes] => Some(digits(hours)? * 3600 + sixtieths(minutes)? * 60),
        [hours, minutes, seconds] => Some(digits(hours)? * 3600 + sixtieths(minutes)? * 60 + sixtieths(seconds)?),
        _ => None,
    };
    signed(text, magnitude, "a time such as 08:15 or 08:15:30")
}

/// Seconds, or a length with units: `90s`, `5m`, `5 min`, `1h30m`. A minus sign may lead.
///
/// # Errors
/// If the text is neither, or is out of range. `5:00` is refused, since it may mean minutes or hours.
pub fn parse_duration(text: &str) -> Result<Time, Error> {
    let with_units = |mut rest: &str| {
        let mut total = None;
        for (unit, seconds) in [("h", 3600), ("min", 60), ("m", 60), ("s", 1)] {
            if let Some((count, after)) = rest.split_once(unit).and_then(|(n, after)| Some((digits(n.trim())?, after)))
            {
                (total, rest) = (Some(total.unwrap_or(0) + count * seconds), after);
            }
        }
        total.filter(|_| rest.is_empty())
    };
    signed(text, |text| digits(text).or_else(|| with_units(text)), "a duration such as 90s, 5m or 1h30m")
}
