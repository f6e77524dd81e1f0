//! Puts phrases together, in any order, into the readings of a sentence.
//!
//! A name may hold any words, as `Halt at Lee` does. So there are often several readings, and the instance decides.

use railsat_model::Time;

use super::{
    clock::When,
    phrases::{Part, Phrase, Side, Track, Verb, phrases_at},
    words::Words,
};

/// These bound the work on a sentence that is all keywords. A real one takes a few thousand steps.
const MOST_STEPS: usize = 200_000;
const MOST_READINGS: usize = 200;

/// What the phrases so far have said. Each thing may be said once.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading<'a> {
    pub verb: Option<Verb>,
    pub side: Option<Side>,
    negated: bool,
    pub subject: Option<&'a str>,
    pub place: Option<&'a str>,
    pub towards: Option<&'a str>,
    pub track: Option<Track>,
    pub amount: Option<Time>,
    pub when: When<'a>,
    pub at: Option<&'a str>,
    pub before: Option<&'a str>,
}

/// The complete readings.
pub(super) fn readings<'a>(words: &Words<'a>) -> Vec<Reading<'a>> {
    let phrases: Vec<Vec<Phrase>> = (0..words.len()).map(|at| phrases_at(words, at)).collect();
    let (mut open, mut complete) = (vec![(Reading::default(), 0)], Vec::new());
    for _ in 0..MOST_STEPS {
        let Some((reading, at)) = open.pop().filter(|_| complete.len() < MOST_READINGS) else { break };
        match phrases.get(at) {
            None => complete.extend(Some(reading).filter(Reading::is_complete)),
            Some(next) => open.extend(next.iter().rev().filter_map(|(parts, end)| Some((reading.with(parts)?, *end)))),
        }
    }
    complete
}

fn fill<T>(slot: &mut Option<T>, value: T) -> bool {
    slot.replace(value).is_none()
}

/// As [`fill`], for what may be said again, as in `is delayed, 10 minutes late`.
fn agree<T: PartialEq + Copy>(slot: &mut Option<T>, value: T) -> bool {
    slot.replace(value).is_none_or(|before| before == value)
}

impl<'a> Reading<'a> {
    /// With one more phrase, unless that says something again.
    pub fn with(mut self, parts: &[Part<'a>]) -> Option<Self> {
        let fits = parts.iter().all(|&part| match part {
            Part::Verb(verb) => agree(&mut self.verb, verb),
            Part::Side(side) => agree(&mut self.side, side),
            Part::Not => !std::mem::replace(&mut self.negated, true),
            Part::Subject(name) => fill(&mut self.subject, name),
            Part::Place(name) => fill(&mut self.place, name),
            Part::Towards(name) => fill(&mut self.towards, name),
            Part::Track(track) => fill(&mut self.track, track),
            Part::Amount(seconds) => fill(&mut self.amount, seconds),
            Part::Number(seconds) => self.subject.is_some() && fill(&mut self.amount, seconds),
            Part::For(seconds) => fill(&mut self.when.length, seconds),
            Part::From(time) => fill(&mut self.when.from, time),
            Part::Until(time) => fill(&mut self.when.until, time),
            Part::At(time) => fill(&mut self.at, time),
            Part::Before(time) => fill(&mut self.before, time),
            Part::AllDay => !std::mem::replace(&mut self.when.all_day, true),
        });
        fits.then_some(self)
    }

    /// A sentence without a verb, like `A leaves at 08:21`, is about a delay.
    pub fn topic(&self) -> Verb {
        self.verb.unwrap_or(Verb::Late)
    }

    /// The name in a sentence about a place, where it may stand with or without a preposition.
    pub fn site(&self) -> Option<&'a str> {
        self.subject.xor(self.place)
    }

    /// The time of a delayed event, if it is given as such.
    pub fn time(&self) -> Option<&'a str> {
        self.when.until.or(self.at).or(self.before)
    }

    /// The period of a sentence about a place. `closed at 8 for an hour` and `closed 30 minutes from 8` give one too.
    pub fn period(&self) -> When<'a> {
        let length = self.when.length.or(self.amount.filter(|_| self.verb != Some(Verb::Slower)));
        When { from: self.when.from.or(self.at), length, ..self.when }
    }

    /// Whether it says all that its verb needs, and nothing that would have to be ignored.
    fn is_complete(&self) -> bool {
        let When { from, until, length, all_day } = self.when;
        let count = |said: &[bool]| said.iter().filter(|&&it| it).count();
        let [from, until, length] = [from.is_some(), until.is_some(), length.is_some()];
        let [amount, at, before] = [self.amount.is_some(), self.at.is_some(), self.before.is_some()];
        let narrowed = self.track.is_some() || self.towards.is_some();
        let of_train = self.subject.is_some() && !narrowed && !from;
        let times = count(&[amount, length, until, at, before]);
        let plain = !self.negated && !before && self.side.is_none();
        let of_place = self.site().is_some() && plain && !(from && at);
        let ends = count(&[until, length, all_day]);
        match self.verb {
            None if self.negated => of_train && !all_day && times == 1 && (until || before),
            None => of_train && !all_day && times == 1 && at && self.side.is_some(),
            Some(Verb::Late) => of_train && !all_day && times == 1 && !self.negated && !before,
            Some(Verb::Cancelled) => of_train && plain && times == 0 && self.place.is_none(),
            Some(Verb::Terminates) => of_train && plain && times == 0 && self.place.is_some(),
            Some(Verb::Closed) => of_place && ends + usize::from(amount) == 1,
            Some(Verb::SingleLine) => of_place && !narrowed && ends + usize::from(amount) <= 1,
            Some(Verb::Slower) => of_place && self.track.is_none() && amount && ends <= 1,
        }
    }
}
