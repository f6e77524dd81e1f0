//! What a heading means: its words, less those around them that change nothing.

use crate::timetable::{amounts::Unit, names::folded};

const MAX_HEADING_BYTES: usize = 120;

/// Words around a heading that do not change what it means.
const PREFIXES: [&str; 9] = ["", "planned", "plan", "scheduled", "sched", "aimed", "current", "numberof", "noof"];
const SUFFIXES: [&str; 12] =
    ["", "time", "id", "no", "nr", "number", "nummer", "name", "code", "planned", "scheduled", "count"];
/// More such words, which give way to a heading without them.
const LOOSE_PREFIXES: &str = "timeof heurede heured horade oradi orariodi nomdela nomdu numérode numerode soll \
    geplante planmäßige geplande booked public gbtt wtt working advertised published schedule timetable timetabled";
const LOOSE_SUFFIXES: &str =
    "soll plan num numero numéro ident shortcode shortname longname signature datetime tijd tid aika zeit times";
/// Before a heading, these say that the column is about something else than the plan of this call.
const OTHER_SUBJECTS: &str = "actual real realtime rt new ist expected estimated est predicted forecast prognose live \
    observed réel reel origin source destination from to next previous prev first last max maximum delay late platform \
    track arrival arr departure dep cancelled";

/// The meanings that the columns of one kind of sheet can have.
pub(crate) trait Column: Copy + PartialEq + 'static {
    /// Each with its headings: lower case, letters only, parted by spaces. The first is the one in messages.
    const HEADINGS: &[(Self, &str)];
    /// A sheet needs one column of each of these sets.
    const REQUIRED: &[&[Self]];
    /// Of two such columns, like a number and a name, the one of higher [`Column::rank`] counts, or else the first.
    const MAY_REPEAT: &[Self];
    /// Completes "found no …".
    const EXAMPLE: &str;

    /// How well a heading suits the column, by its word of [`Column::HEADINGS`] and what follows that.
    fn rank(self, _word: &str, _suffix: &str) -> u8 {
        0
    }

    fn name(self) -> &'static str {
        let headings = Self::HEADINGS.iter().find(|(column, _)| *column == self);
        headings.and_then(|(_, headings)| headings.split(' ').next()).unwrap_or("")
    }
}

/// How sure a meaning is, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// Part of the heading was passed over.
    Loose,
    Plain,
    /// The user gave it.
    Named,
}

#[derive(Clone, Copy)]
pub(crate) struct Meaning<C> {
    pub column: C,
    pub unit: Option<Unit>,
    pub fit: Fit,
    pub rank: u8,
}

/// The words of a heading in lower case.
pub(crate) fn words(heading: &str) -> Vec<String> {
    if heading.len() > MAX_HEADING_BYTES {
        return Vec::new();
    }
    folded(heading).split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// Whether `word` is in a list that is parted by spaces.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Of the whole heading, or else of what follows a prefix as in `Stop:Arrival time`.
pub(crate) fn meaning<C: Column>(heading: &str) -> Option<Meaning<C>> {
    // Rows of numbers are tried as headings too, and may be many.
    if !heading.contains(char::is_alphabetic) {
        return None;
    }
    of_words(&words(heading)).or_else(|| {
        let bare = heading.split('(').next().filter(|_| heading.len() <= MAX_HEADING_BYTES)?;
        let (at, _) = bare.trim_end_matches(['.', ' ']).rmatch_indices([':', '.', '/', '>']).next()?;
        after_prefix(&words(&heading[..at]), &words(&heading[at..]))
    })
}

pub(super) fn after_prefix<C: Column>(prefix: &[String], rest: &[String]) -> Option<Meaning<C>> {
    let meaning = of_words(rest).filter(|_| !prefix.iter().any(|word| is_among(word, OTHER_SUBJECTS)))?;
    Some(Meaning { fit: Fit::Loose, ..meaning })
}

/// Whether the cell only narrows a heading above it, as `planned` and `(min)` do.
pub(super) fn is_qualifier(cell: &str) -> bool {
    let words = words(cell);
    let is_affix = |word: &str| {
        PREFIXES.contains(&word)
            || SUFFIXES.contains(&word)
            || [LOOSE_PREFIXES, LOOSE_SUFFIXES, OTHER_SUBJECTS].iter().any(|list| is_among(word, list))
    };
    !words.is_empty() && stems(&words).iter().any(|(stem, _)| is_affix(stem))
}

/// The unit with which a heading ends.
pub(super) fn unit(heading: &str) -> Option<Unit> {
    stems(&words(heading)).into_iter().find_map(|(_, unit)| unit)
}

fn of_words<C: Column>(words: &[String]) -> Option<Meaning<C>> {
    let stems = if words.is_empty() { Vec::new() } else { stems(words) };
    let within = |fit: Fit| {
        let loose = |list: &'static str| list.split(' ').filter(move |_| fit == Fit::Loose);
        stems.iter().find_map(|(stem, unit)| {
            let prefixes = PREFIXES.into_iter().chain(loose(LOOSE_PREFIXES));
            prefixes.filter_map(|prefix| stem.strip_prefix(prefix)).find_map(|rest| {
                SUFFIXES.into_iter().chain(loose(LOOSE_SUFFIXES)).find_map(|suffix| {
                    let word = rest.strip_suffix(suffix)?;
                    let &(column, _) = C::HEADINGS.iter().find(|(_, headings)| is_among(word, headings))?;
                    Some(Meaning { column, unit: *unit, fit, rank: column.rank(word, suffix) })
                })
            })
        })
    };
    within(Fit::Plain).or_else(|| within(Fit::Loose))
}

/// The words run together: without each unit that they could end in, and then whole.
fn stems(words: &[String]) -> Vec<(String, Option<Unit>)> {
    let key = words.concat();
    let units = [
        ("hhmmss", Unit::Minutes),
        ("mmss", Unit::MinutesAndSeconds),
        ("hhmm", Unit::HoursAndMinutes),
        ("hmm", Unit::HoursAndMinutes),
        ("minutes", Unit::Minutes),
        ("mins", Unit::Minutes),
        ("min", Unit::Minutes),
        ("seconds", Unit::Seconds),
        ("secs", Unit::Seconds),
        ("sec", Unit::Seconds),
        // A lone `s` is a unit; that of a plural is not.
        (if words.last().is_some_and(|word| word == "s") { "s" } else { "sek" }, Unit::Seconds),
    ];
    let measured = units.iter().filter_map(|&(name, unit)| Some((key.strip_suffix(name)?, Some(unit))));
    let stems = measured.flat_map(|(stem, unit)| [(stem, unit), (stem.strip_suffix("in").unwrap_or(stem), unit)]);
    stems.chain([(key.as_str(), None)]).map(|(stem, unit)| (stem.to_owned(), unit)).collect()
}
