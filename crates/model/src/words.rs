//! Parts of an instance in words, for messages.

use crate::{Event, Instance, Side, Stay, Time};

/// The most names in a list, and the most letters of a quoted text.
const MOST_LISTED: usize = 12;
const MOST_QUOTED: usize = 60;

impl Instance {
    /// Where a visit takes place, in words: its station, else its resources, else its name or number.
    pub fn place(&self, train: usize, visit: usize) -> String {
        let at = &self.trains[train].visits[visit];
        if let Some(station) = at.station {
            return self.stations[station].name.clone();
        }
        let resources: Vec<&str> = at.uses.iter().map(|hold| self.resources[hold.resource].name.as_str()).collect();
        if resources.is_empty() {
            at.name.clone().unwrap_or_else(|| format!("visit {}", visit + 1))
        } else {
            resources.join("+")
        }
    }

    /// A time in words: `08:15` with a clock, else `90 s`.
    pub fn moment(&self, time: Time) -> String {
        format_time(time, self.clock) + if self.clock { "" } else { " s" }
    }

    /// An event in words, such as "train 7 leaving Moss".
    pub fn describe(&self, event: &Event) -> String {
        let Stay { train, visits } = &event.stay;
        let verb = if event.side == Side::Enter { "entering" } else { "leaving" };
        format!("train {} {verb} {}", self.trains[*train].name, self.place(*train, visits[0]))
    }
}

/// `08:15` or `08:15:30` if `clock`, else seconds.
pub fn format_time(time: Time, clock: bool) -> String {
    if !clock {
        return time.to_string();
    }
    let (sign, length) = (if time < 0 { "-" } else { "" }, time.unsigned_abs());
    match (length / 3600, length / 60 % 60, length % 60) {
        (hours, minutes, 0) => format!("{sign}{hours:02}:{minutes:02}"),
        (hours, minutes, seconds) => format!("{sign}{hours:02}:{minutes:02}:{seconds:02}"),
    }
}

/// A user's text in backquotes, shortened if it would swamp a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(MOST_QUOTED) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// The first dozen, parted by commas, and how many more there are.
pub fn some_of(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(MOST_LISTED).map(|name| name.as_ref().to_owned()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
