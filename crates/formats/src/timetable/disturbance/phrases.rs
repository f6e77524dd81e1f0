//! The phrases that sentences are made of.
//!
//! ```text
//! phrase = VERB | SIDE [NAME] | "not" | FILLER | REASON ...
//!        | NAME | PREPOSITION NAME | "towards" NAME | "track" NUMBER | "one track"
//!        | ["by" | "of" | "+"] AMOUNT | "for" AMOUNT
//!        | "from" TIME | "until" TIME | "at" TIME | "before" TIME | ["from" | "between"] TIME TO TIME | "all day"
//! ```

use railsat_model::Time;

use super::{clock::looks_like_time, words::Words};
use crate::timetable::amounts::duration;

/// What a sentence is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Late,
    Closed,
    Cancelled,
    Terminates,
    SingleLine,
    Slower,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Arrives,
    Leaves,
}

/// Which track of a section or a station.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Track {
    Number(usize),
    Unspecified,
}

/// A part of a phrase. Times stay text, since the two ends of a period explain each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part<'a> {
    Verb(Verb),
    Side(Side),
    Not,
    Subject(&'a str),
    Place(&'a str),
    Towards(&'a str),
    Track(Track),
    Amount(Time),
    /// An amount without a unit or a sign, which could as well be a train's number.
    Number(Time),
    For(Time),
    From(&'a str),
    Until(&'a str),
    At(&'a str),
    Before(&'a str),
    AllDay,
}

/// Its parts, and the word after it.
pub(super) type Phrase<'a> = (Vec<Part<'a>>, usize);

const VERBS: [(Verb, &str); 6] = [
    (
        Verb::Late,
        "late|later|delayed|delay|behind|behind schedule|behind time|held|held up|held back|hold|waits|wait|waiting|\
         stuck|stopped|expected",
    ),
    (
        Verb::Closed,
        "closed|close|closes|closure|blocked|block|blockage|shut|out of service|out of use|unavailable|impassable|\
         no trains|no service|no traffic",
    ),
    (Verb::Cancelled, "cancelled|canceled|cancel|cancellation|withdrawn|not running|not run"),
    (
        Verb::Terminates,
        "terminates|terminate|terminated|terminating|terminates early|terminates short|ends|ends early|end|cut short|\
         turns short|turned short",
    ),
    (Verb::SingleLine, "single line|single-line|single track|single-track|single tracking|single-tracking|slw"),
    (Verb::Slower, "longer|slower|extra|more|speed restriction|slow order"),
];
const SIDES: [(Side, &str); 2] = [
    (Side::Arrives, "arrives|arrive|arriving|arrival|reaches|reach|reaching|into"),
    (Side::Leaves, "leaves|leave|leaving|departs|depart|departing|departure|starts|start|enters|enter|out of"),
];
const FILLERS: &str = "is|are|was|be|being|been|has|have|will|must|does|the|there|now|currently|about|please|running|\
    runs|run|working|takes|take|need|needs|add|adds|train|trains|trip|line|section|station|track|tracks|all|both|for|of|\
    both ways|both directions|in both directions|today|or later|at the earliest";
const PREPOSITIONS: &str = "at|in|on|from|between|through|over";
const REASONS: &str = "due to|because|owing to";
const UNTIL: &str = "until|till|til|to|up to|through";
const NUMBER_WORDS: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen \
    fifteen sixteen seventeen eighteen nineteen twenty";
/// The most words of a name, and of a time or an amount.
const LONGEST_NAME: usize = 40;
const LONGEST_QUANTITY: usize = 6;

/// The single words that say what has happened, for mending a misspelt one.
pub(super) fn keywords() -> impl Iterator<Item = &'static str> {
    let lists = VERBS.iter().map(|it| it.1).chain(SIDES.iter().map(|it| it.1)).chain(["until|between|from"]);
    lists.flat_map(|list| list.split('|')).filter(|word| !word.contains(' '))
}

/// Every phrase that can begin at the word `at`, those with names last.
pub(super) fn phrases_at<'a>(words: &Words<'a>, at: usize) -> Vec<Phrase<'a>> {
    [fixed_words(words, at), amounts(words, at), times(words, at), names(words, at)].concat()
}

fn fixed_words<'a>(words: &Words<'a>, at: usize) -> Vec<Phrase<'a>> {
    let verbs = VERBS.map(|(verb, choices)| (choices, Some(Part::Verb(verb))));
    let sides = SIDES.map(|(side, choices)| (choices, Some(Part::Side(side))));
    let others = [
        ("not|cannot|can not|can't|won't", Some(Part::Not)),
        ("all day|for the day|for the rest of the day|until further notice", Some(Part::AllDay)),
        ("one track|one line|a track", Some(Part::Track(Track::Unspecified))),
        (FILLERS, None),
    ];
    let all = verbs.into_iter().chain(sides).chain(others);
    let mut phrases: Vec<Phrase> =
        all.filter_map(|(choices, part)| Some((Vec::from_iter(part), words.after(at, choices)?))).collect();
    if let Some(next) = words.after(at, "track|platform") {
        let number = words.plain(next).parse().ok();
        phrases.extend(number.map(|number| (vec![Part::Track(Track::Number(number))], next + 1)));
    }
    // A reason is passed over, unless it may say where or when.
    let is_idle = |at| words.after(at, PREPOSITIONS).is_none() && !words.plain(at).contains(char::is_numeric);
    let reason = words.after(at, REASONS).filter(|&next| (next..words.len()).all(is_idle));
    phrases.extend(reason.map(|_| (Vec::new(), words.len())));
    phrases
}

fn amounts<'a>(words: &Words<'a>, at: usize) -> Vec<Phrase<'a>> {
    let start = words.skip(at, "+|plus|by|of|for|a|an");
    let mut phrases = Vec::new();
    for start in [at, start].into_iter().take(if start == at { 1 } else { 2 }) {
        for (text, end) in words.runs(start, LONGEST_QUANTITY) {
            let Some(seconds) = amount(text) else { continue };
            let is_bare = !text.contains(|letter: char| letter.is_alphabetic() || letter == ':' || letter == '\'');
            let parts = match if start == at { "" } else { words.plain(at) } {
                "+" | "plus" => vec![Part::Amount(seconds), Part::Verb(Verb::Late)],
                "for" => vec![Part::For(seconds)],
                "by" | "of" => vec![Part::Amount(seconds)],
                _ if !is_bare => vec![Part::Amount(seconds)],
                _ if beside_lateness(words, start, end) => vec![Part::Number(seconds)],
                _ => continue,
            };
            phrases.push((parts, end));
        }
    }
    phrases
}

/// Whether a bare number is an amount by its place, as in `A 10 late`, `A delayed 10` and `delay A 10`.
fn beside_lateness(words: &Words, start: usize, end: usize) -> bool {
    let is_verb = |at| words.after(at, "late|delayed|delay|longer").is_some();
    is_verb(end) || start.checked_sub(1).is_some_and(is_verb) || (words.plain(0) == "delay" && end == words.len())
}

/// Reads `10`, `1 h 30 min`, `ten minutes`, `10-minute` and `half an hour`.
fn amount(text: &str) -> Option<Time> {
    let text = text.trim_end_matches('.').to_lowercase().replace("-minute", " minute").replace(" and ", " ");
    let in_digits = match text.trim_start_matches("a ") {
        "half an hour" | "half hour" => "30 min".to_owned(),
        "quarter of an hour" => "15 min".to_owned(),
        "an hour" | "minute" if text.starts_with('a') => format!("1 {}", text.rsplit(' ').next()?),
        _ => match text.split_once(' ').and_then(|(first, unit)| Some((number_word(first)?, unit))) {
            Some((number, unit)) => format!("{number} {unit}"),
            None => text,
        },
    };
    in_digits.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.').then_some(())?;
    duration(&in_digits, None).ok()
}

fn number_word(word: &str) -> Option<usize> {
    let tens = ["thirty", "forty", "fifty", "sixty"].iter().position(|&ten| ten == word).map(|at| 30 + 10 * at);
    NUMBER_WORDS.split(' ').position(|number| number == word).or(tens)
}

fn times<'a>(words: &Words<'a>, at: usize) -> Vec<Phrase<'a>> {
    let times = |at| words.runs(at, LONGEST_QUANTITY).filter(|(text, _)| looks_like_time(text));
    let ends = [
        ("from|since|after|starting|starting at|as of", Part::From as fn(&'a str) -> Part<'a>),
        (UNTIL, Part::Until),
        ("at", Part::At),
        ("before", Part::Before),
    ];
    let mut phrases = Vec::new();
    for (choices, part) in ends {
        phrases.extend(words.after(at, choices).into_iter().flat_map(times).map(|(time, end)| (vec![part(time)], end)));
    }
    phrases.extend(words.after(at, "from now").map(|end| (Vec::new(), end)));
    for (from, next) in times(words.skip(at, "from|between")) {
        let untils = words.after(next, "-|–|—|and").or(words.after(next, UNTIL)).into_iter().flat_map(times);
        phrases.extend(untils.map(|(until, end)| (vec![Part::From(from), Part::Until(until)], end)));
    }
    phrases
}

fn names<'a>(words: &Words<'a>, at: usize) -> Vec<Phrase<'a>> {
    let mut phrases = Vec::new();
    let mut add = |start: Option<usize>, parts: &dyn Fn(&'a str) -> Vec<Part<'a>>| {
        let without_article = start.and_then(|start| words.after(start, "the"));
        let names = start.into_iter().chain(without_article).flat_map(|start| words.runs(start, LONGEST_NAME));
        phrases.extend(names.map(|(name, end)| (parts(name), end)));
    };
    add(words.after(at, PREPOSITIONS), &|name| vec![Part::Place(name)]);
    add(words.after(at, "towards|toward|in the direction of"), &|name| vec![Part::Towards(name)]);
    for (side, choices) in SIDES {
        add(words.after(at, choices), &|name| vec![Part::Side(side), Part::Place(name)]);
    }
    add(Some(words.skip(at, "to")), &|name| vec![Part::Subject(name)]);
    phrases
}
