//! A workbook's numbers and times as a person would type them.

use jiff::{ToSpan, civil::date};

use crate::calendar::DAY;

/// Serial numbers below this are lengths of time. Spreadsheets disagree on the dates of the first 60 days.
const FIRST_DATE: i64 = 61;
const LAST_DATE: f64 = 2_958_465.0;
/// From 30 December 1899 to 1 January 1904, where some workbooks start to count.
pub(super) const DAYS_TO_1904: i64 = 1462;

/// How a cell shows its number.
#[derive(Clone, Copy, Default)]
pub(super) enum Shown {
    #[default]
    Plainly,
    /// With at least so many digits, as the train `0101` or the time `8.30`.
    Padded { whole: u8, decimals: u8 },
    /// As a date or time, whose number counts days.
    Moment { clock: bool, seconds: bool },
}

impl Shown {
    /// One of the formats that a workbook uses without stating them.
    pub fn built_in(id: usize) -> Self {
        match id {
            2 | 4 => Self::Padded { whole: 1, decimals: 2 },
            14..=17 | 27..=31 | 36 | 50..=54 | 57 | 58 => Self::Moment { clock: false, seconds: false },
            18 | 20 | 22 | 32 | 34 | 55 => Self::Moment { clock: true, seconds: false },
            19 | 21 | 33 | 35 | 45..=47 | 56 => Self::Moment { clock: true, seconds: true },
            _ => Self::Plainly,
        }
    }

    /// By a format code like `[h]:mm` or `0000`.
    pub fn by_code(code: &str) -> Self {
        let symbols = symbols(code);
        let has = |letters: &[char]| symbols.contains(letters);
        if has(&['d', 'm', 'y', 'h', 's']) && !symbols.contains("standard") {
            return Self::Moment { clock: has(&['h', 's']), seconds: has(&['s']) };
        }
        let zeros = |part: &str| part.matches('0').count().min(9) as u8;
        let (whole, decimals) = symbols.split_once('.').unwrap_or((&symbols, ""));
        if has(&['0']) && !has(&['e', '/']) {
            Self::Padded { whole: zeros(whole), decimals: zeros(decimals) }
        } else {
            Self::Plainly
        }
    }

    /// `epoch` is the day from which the workbook counts, in days after 30 December 1899.
    pub fn text(self, number: f64, epoch: i64) -> String {
        match self {
            Self::Moment { clock, seconds } if number.abs() < LAST_DATE => {
                let time = (number * DAY as f64).round() as i64;
                match time / DAY {
                    ..FIRST_DATE => length_of_time(time, seconds),
                    days => {
                        let day = date(1899, 12, 30).saturating_add((days + epoch).days());
                        let is_date = !clock && time % DAY == 0;
                        if is_date { day.to_string() } else { format!("{day} {}", length_of_time(time % DAY, true)) }
                    }
                }
            }
            // Only zeros are added: a format that rounds must not change the value.
            Self::Padded { whole, decimals } if number >= 0.0 => {
                let plain = plainly(number);
                let (before, after) = plain.split_once('.').unwrap_or((&plain, ""));
                // Three decimals would look like thousands, or like a fraction of a day.
                let (whole, decimals) = (usize::from(whole), if decimals == 2 { 2 } else { 0 });
                format!("{before:0>whole$}.{after:0<decimals$}").trim_end_matches('.').to_owned()
            }
            _ => plainly(number),
        }
    }
}

/// Without the noise that formulas leave in the last digits.
fn plainly(number: f64) -> String {
    match number.abs() {
        ..1e15 => format!("{number:.9}").trim_end_matches('0').trim_end_matches('.').to_owned(),
        _ => format!("{number:e}"),
    }
}

/// Whoever types `4:30` for minutes and seconds gets hours from a spreadsheet. So hours stay as ambiguous as they
/// were typed, unless the cell shows `seconds`.
pub(super) fn length_of_time(time: i64, seconds: bool) -> String {
    let (sign, time) = (if time < 0 { "-" } else { "" }, time.abs());
    let minutes = format!("{sign}{:02}:{:02}", time / 3600, time / 60 % 60);
    if seconds || time < 3600 || time % 60 != 0 { format!("{minutes}:{:02}", time % 60) } else { minutes }
}

/// The first section of a format code in lower case, without its literal text, colours and locale.
fn symbols(code: &str) -> String {
    let mut symbols = String::new();
    let mut characters = code.chars().map(|c| c.to_ascii_lowercase());
    while let Some(character) = characters.next() {
        match character {
            ';' => break,
            '\\' | '_' | '*' => drop(characters.next()),
            '"' => drop(characters.find(|&c| c == '"')),
            '[' => {
                let inner: String = characters.by_ref().take_while(|&c| c != ']').collect();
                if inner.chars().all(|c| matches!(c, 'h' | 'm' | 's')) {
                    symbols += &inner;
                }
            }
            _ => symbols.push(character),
        }
    }
    symbols
}
