//! The nearest sentence that is understood.
//!
//! It keeps the phrases and names that it recognises, mends misspelt ones, and fills in examples for what is missing.

use railsat_model::{Instance, Names, Time};

use super::{
    grammar::Reading,
    phrases::{Part, Side, Track, Verb, keywords, phrases_at},
    place::{Line, Place},
    resolve::Finder,
    words::Words,
};
use crate::timetable::amounts::LONGEST_DURATION;

/// The most words of a name that is looked for, and of a sentence that is looked through.
const LONGEST_NAME: usize = 7;
const LONGEST_SENTENCE: usize = 30;

/// What could be made out.
#[derive(Default)]
struct Fragments<'a> {
    reading: Reading<'a>,
    trains: Vec<String>,
    places: Vec<Place>,
}

/// The sentence, and whether the names in it come from `text`.
pub(super) fn nearest(finder: &mut Finder, text: &str) -> (String, bool) {
    let mut words = Words::new(text);
    let (mut found, mut at) = (Fragments::default(), 0);
    while at < words.len().min(LONGEST_SENTENCE) {
        at = found.take(finder, &words, at).or_else(|| found.take_misspelt(finder, &mut words, at)).unwrap_or(at + 1);
    }
    found.sentence(finder.instance)
}

impl<'a> Fragments<'a> {
    /// Takes the longest phrase or known name at `at`, and gives its end.
    fn take(&mut self, finder: &mut Finder, words: &Words<'a>, at: usize) -> Option<usize> {
        let is_name = |part: &Part| matches!(part, Part::Subject(_) | Part::Place(_) | Part::Towards(_));
        let phrases = phrases_at(words, at).into_iter().filter(|(parts, _)| !parts.iter().any(is_name));
        let phrase = phrases.max_by_key(|&(_, end)| end);
        let shortest = phrase.as_ref().map_or(0, |&(_, end)| end);
        let names: Vec<_> = words.runs(at, LONGEST_NAME).filter(|&(_, end)| end >= shortest).collect();
        if let Some(&(_, end)) = names.iter().rev().find(|(typed, _)| self.take_name(finder, typed)) {
            return Some(end);
        }
        let (parts, end) = phrase?;
        self.reading = self.reading.with(&parts).unwrap_or(self.reading);
        Some(end)
    }

    fn take_name(&mut self, finder: &mut Finder, typed: &str) -> bool {
        if let Some(subjects) = finder.subjects(typed).ok().filter(|_| self.trains.is_empty()) {
            self.trains.extend(subjects.into_iter().map(|subject| subject.name));
            self.reading = self.reading.with(&[Part::Subject("")]).unwrap_or(self.reading);
            return true;
        }
        finder.place(typed, true).map(|place| self.places.push(place)).is_ok()
    }

    fn take_misspelt(&mut self, finder: &mut Finder, words: &mut Words<'a>, at: usize) -> Option<usize> {
        let instance = finder.instance;
        let near_station = |typed| Names::nearest(typed, instance.station_names());
        if words.after(at, "at|in|on|from|and|by|between|-").is_some() {
            return None;
        }
        // A misspelt unit would otherwise lose the amount before it.
        if let Ok(number) = words.plain(at).parse::<u16>() {
            let units = [("minutes", 60), ("hours", 3600), ("seconds", 1)];
            let unit = Names::nearest(words.plain(at + 1), units.map(|it| it.0));
            let scale = units.iter().find(|it| Some(it.0) == unit).map_or(60, |it| it.1);
            self.reading.amount.get_or_insert((Time::from(number) * scale).min(LONGEST_DURATION));
            return Some(at + 1 + usize::from(unit.is_some()));
        }
        if let Some(keyword) = Names::nearest(words.plain(at), keywords()).filter(|_| words.plain(at).len() > 2) {
            words.correct(at, keyword);
            return self.take(finder, words, at);
        }
        let typed = words.typed(at..at + 1);
        let ends = typed.split_once(['-', '>']).and_then(|(a, b)| Some([near_station(a)?, near_station(b)?]));
        let train = Names::nearest(typed, instance.train_names()).filter(|_| self.trains.is_empty());
        let name = near_station(typed).or(train).map(str::to_owned).or(ends.map(|ends| ends.join("-")))?;
        self.take_name(finder, &name).then_some(at + 1)
    }

    fn sentence(&self, instance: &Instance) -> (String, bool) {
        let reading = &self.reading;
        let about_place = self.trains.is_empty() && !self.places.is_empty();
        let verb = reading.verb.unwrap_or(if about_place { Verb::Closed } else { Verb::Late });
        let train =
            if self.trains.is_empty() { instance.train_names().take(1).collect() } else { self.trains.join(" and ") };
        let place = self.places.first().map(|place| place.name(instance));
        let amount = in_words(reading.amount.or(reading.when.length).unwrap_or(600));
        let (site, is_own_site) = self.site(instance);
        let period = self.period(instance);
        let sentence = match verb {
            Verb::Late => {
                let at = place.map_or_else(String::new, |place| format!(" at {place}"));
                match (reading.side == Some(Side::Arrives), reading.time().filter(|_| reading.amount.is_none())) {
                    (true, Some(time)) => format!("{train} arrives{at} at {time}"),
                    (true, None) => format!("{train} arrives {amount} late{at}"),
                    (false, Some(time)) => format!("{train} is held{at} until {time}"),
                    (false, None) => format!("{train} is {amount} late{at}"),
                }
            }
            Verb::Cancelled if place.is_none() => format!("{train} is cancelled"),
            Verb::Cancelled | Verb::Terminates => {
                let example = || instance.station_names().skip(1).take(1).collect();
                format!("{train} terminates at {}", place.unwrap_or_else(example))
            }
            Verb::Closed => match reading.track {
                Some(Track::Number(number)) => format!("track {number} of {site} is closed {period}"),
                _ => format!("{site} is closed {period}"),
            },
            Verb::SingleLine => format!("single line working on {site} {period}"),
            Verb::Slower => format!("{site} takes {amount} longer {period}"),
        };
        (sentence, if verb.is_of_train() { !self.trains.is_empty() } else { is_own_site })
    }

    /// The place, and whether it was named.
    fn site(&self, instance: &Instance) -> (String, bool) {
        let line = |ends| Place::Line(Line { ends, one_way: false });
        let named = match self.places[..] {
            [Place::Station(a), Place::Station(b), ..] if a != b => Some(line([a, b])),
            _ => self.places.first().copied(),
        };
        let example = instance.sections.first().map(|section| line(section.ends));
        let place = named.or(example).or((!instance.resources.is_empty()).then_some(Place::Resource(0)));
        (place.map_or_else(|| "A-B".to_owned(), |place| place.name(instance)), named.is_some())
    }

    fn period(&self, instance: &Instance) -> String {
        let when = self.reading.period();
        match (when.from, when.until.or(self.reading.before), when.length) {
            (Some(from), Some(until), _) => format!("from {from} to {until}"),
            (None, Some(until), _) => format!("until {until}"),
            (from, None, length) => {
                let first = instance.trains.iter().filter_map(|train| train.visits[0].earliest).min();
                let example = instance.moment(instance.now.or(first).unwrap_or(0));
                format!("from {} for {}", from.unwrap_or(&example), in_words(length.unwrap_or(1800)))
            }
        }
    }
}

pub(super) fn in_words(seconds: Time) -> String {
    match seconds {
        60 => "1 minute".to_owned(),
        _ if seconds % 60 == 0 => format!("{} minutes", seconds / 60),
        _ => format!("{seconds} s"),
    }
}
