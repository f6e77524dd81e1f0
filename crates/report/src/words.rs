//! Times, durations, places and names as people read them.

use railsat_model::{Instance, Step, Time};

/// `text` without the characters that could steer a terminal, reorder a line or be illegal in XML.
pub fn harmless(text: &str) -> String {
    let steers = |c: char| {
        c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.chars().map(|c| if steers(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

/// `text` cut to `width` characters.
pub fn shortened(text: &str, width: usize) -> String {
    if text.chars().nth(width).is_none() {
        text.to_owned()
    } else {
        text.chars().take(width - 1).chain(['…']).collect()
    }
}

/// "45 s", "3 min 20 s" or "2 h 5 min".
pub fn span(seconds: Time) -> String {
    let parts = [(seconds / 3600, "h"), (seconds / 60 % 60, "min"), (seconds % 60, "s")];
    let said: Vec<String> = parts.iter().filter(|(n, _)| *n != 0).map(|(n, unit)| format!("{n} {unit}")).collect();
    if said.is_empty() { "0 s".into() } else { said.join(" ") }
}

/// "1 train" or "3 trains".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a", "a and b" or "a, b and c".
pub fn listed(names: &[String]) -> String {
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// "train a", "trains a and b" or "trains a, b and c".
pub fn trains(names: &[String]) -> String {
    format!("train{} {}", if names.len() > 1 { "s" } else { "" }, listed(names))
}

/// The first `most` of `names`, and how many more there are.
pub fn first_few(mut names: Vec<String>, most: usize) -> String {
    if names.len() > most {
        let more = format!("{} more", names.len() - most);
        names.splice(most.., [more]);
    }
    listed(&names)
}

/// A section by its ends, such as "Moss-Ski".
pub fn section_name(instance: &Instance, section: usize) -> String {
    instance.sections[section].ends.map(|end| instance.stations[end].name.as_str()).join("-")
}

/// The station of a visit, else its first resource.
fn site(instance: &Instance, train: usize, visit: usize) -> Option<&str> {
    let visit = &instance.trains[train].visits[visit];
    let station = visit.station.map(|station| instance.stations[station].name.as_str());
    station.or_else(|| visit.uses.first().map(|hold| instance.resources[hold.resource].name.as_str()))
}

/// Where a train is during the step at `position`: "at Moss", "on T3", or in an unnamed station "before T4".
pub fn during(instance: &Instance, train: usize, path: &[Step], position: usize) -> String {
    let visit = path[position].visit;
    match site(instance, train, visit) {
        Some(name) if instance.trains[train].visits[visit].station.is_some() => format!("at {name}"),
        Some(name) => format!("on {name}"),
        None => beside(instance, train, path, position),
    }
}

/// Where a train stands until it makes the step at `position`.
pub fn awaiting(instance: &Instance, train: usize, path: &[Step], position: usize) -> String {
    let start = instance.trains[train].running(path).start;
    match position.checked_sub(1) {
        _ if start > 0 && position <= start => during(instance, train, path, start),
        Some(before) => during(instance, train, path, before),
        None => beside(instance, train, path, 0),
    }
}

/// The nearest named place, ahead if there is one.
fn beside(instance: &Instance, train: usize, path: &[Step], position: usize) -> String {
    let named = |step: &Step| site(instance, train, step.visit);
    let ahead = path[position..].iter().find_map(named).map(|name| format!("before {name}"));
    let behind = || path[..position].iter().rev().find_map(named).map(|name| format!("after {name}"));
    ahead.or_else(behind).unwrap_or_else(|| format!("at {}", instance.place(train, path[position].visit)))
}

/// Rows as indented, aligned columns. The last column is never cut.
pub fn table<const N: usize>(rows: &[[String; N]]) -> String {
    let cell = |text: &str| shortened(&harmless(text), 40);
    let width = |column: usize| rows.iter().map(|row| cell(&row[column]).chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..N - 1).map(width).collect();
    let line = |row: &[String; N]| {
        let padded: String = row.iter().zip(&widths).map(|(text, &w)| format!("  {:w$}", cell(text))).collect();
        format!("{padded}  {}", harmless(&row[N - 1])).trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A paragraph in lines that fit a terminal. The first starts with `lead`, and the others are indented as far.
pub fn wrapped(text: &str, lead: &str) -> String {
    const WIDTH: usize = 118;
    let (mut out, mut column, mut is_quoted) = (lead.to_owned(), lead.len(), false);
    let text = harmless(text);
    // An option in backquotes stays on one line, so that it can be copied.
    let words = text.split(|c| {
        is_quoted ^= c == '`';
        c == ' ' && !is_quoted
    });
    for (index, word) in words.enumerate() {
        let width = word.chars().count();
        if index > 0 && column + 1 + width > WIDTH {
            out += &format!("\n{:1$}", "", lead.len());
            column = lead.len();
        } else if index > 0 {
            out.push(' ');
            column += 1;
        }
        out += word;
        column += width;
    }
    out + "\n"
}
