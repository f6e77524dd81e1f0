//! Marks on a time whose meaning depends on the other times of the sheet.

use railsat_model::Time;
use unicode_normalization::UnicodeNormalization;

use crate::timetable::times::{self, Stamp};

const PARTS_OF_A_MINUTE: [(&str, Time); 4] = [("½", 30), (" 1/2", 30), ("¼", 15), ("¾", 45)];
/// Said before the time, in Japanese, Chinese and Korean, with what English says after it.
const LEADING_WORDS: [(&str, &str); 7] =
    [("午前", "am"), ("上午", "am"), ("오전", "am"), ("午後", "pm"), ("下午", "pm"), ("오후", "pm"), ("次日", "+1")];

#[derive(Clone, Copy, Default)]
pub(super) struct Notation {
    /// Numbers are fractions of a day.
    fractions: bool,
    /// `H` is half a minute, as in British working timetables. If every time has it, it is "hours".
    half_minutes: bool,
    capital_hours: bool,
    /// Every time ends in `a` or `p`, as in American timetables. Elsewhere `a` marks an arrival.
    half_days: bool,
}

fn ends_in(cell: &str, letters: [char; 2]) -> bool {
    cell.strip_suffix(letters).is_some_and(|rest| rest.ends_with(|c: char| c.is_ascii_digit()))
}

impl Notation {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Self {
        let all = || cells.clone().filter(|cell| cell.contains(|c: char| c.is_ascii_digit()));
        let half_minutes = all().any(|it| ends_in(it, ['h', 'H'])) && !all().all(|it| it.ends_with(['h', 'H']));
        Self {
            fractions: all().any(times::is_day_fraction),
            half_minutes,
            capital_hours: !half_minutes && all().any(|cell| ends_in(cell, ['H', 'H'])),
            half_days: all().all(|cell| ends_in(cell, ['a', 'A']) || ends_in(cell, ['p', 'P'])),
        }
    }

    pub fn assumption(self) -> Option<&'static str> {
        match self {
            Self { half_minutes: true, .. } => Some("An `H` after a time is half a minute."),
            Self { capital_hours: true, .. } => Some("Every time ends in `H`, so that is not half a minute; `½` is."),
            _ => None,
        }
    }

    pub fn read(self, cell: &str) -> Result<Stamp, &'static str> {
        if self.fractions && !cell.contains(':') {
            return times::day_fraction(cell);
        }
        // Times in brackets are those of passing.
        let cell = cell.strip_prefix(['(', '[']).and_then(|it| it.strip_suffix([')', ']'])).unwrap_or(cell);
        let (text, seconds) = self.split_part_of_minute(cell);
        let mut text = if text.is_ascii() { text } else { in_latin_script(&text) };
        match text.as_bytes() {
            b"0" => text = "0:00".into(),
            [_, _, b'/', _, _] => text = text.replace('/', ":"),
            _ if self.half_days => text.push('m'),
            _ => {}
        }
        times::stamp(&text).map(|stamp| Stamp { seconds: stamp.seconds + seconds, ..stamp })
    }

    fn split_part_of_minute(self, cell: &str) -> (String, Time) {
        if let Some(&(mark, seconds)) = PARTS_OF_A_MINUTE.iter().find(|(mark, _)| cell.contains(mark))
            && let Some((before, after)) = cell.split_once(mark).filter(|(_, after)| !after.starts_with(['/', '0']))
            && !after.starts_with(|c: char| c.is_ascii_digit())
        {
            return (format!("{before}{after}"), seconds);
        }
        let decimal = || cell.strip_suffix(".5").or(cell.strip_suffix(",5")).filter(|it| it.matches(':').count() == 1);
        let lettered = (self.half_minutes && ends_in(cell, ['h', 'H'])).then(|| &cell[..cell.len() - 1]);
        lettered.or_else(decimal).map_or((cell.to_owned(), 0), |time| (time.to_owned(), 30))
    }
}

/// `午後３時０５分発` as `3:05pm`.
fn in_latin_script(cell: &str) -> String {
    let text: String = cell.nfkc().collect();
    let leading = LEADING_WORDS.iter().find_map(|&(word, ending)| Some((text.strip_prefix(word)?, ending)));
    let (time, ending) = leading.unwrap_or((&text, ""));
    time.trim_end_matches(['発', '着']).trim_end_matches(['分', '秒']).replace(['時', '时', '分'], ":") + ending
}
