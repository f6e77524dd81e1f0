//! Disturbances in words, for an instance of any format.

mod closure;
mod delay;
mod lookup;

use std::{fmt, str::FromStr};

use railsat_model::{Instance, Time};

use self::{closure::Closure, delay::Delay};
use crate::{Error, error::quoted, format_time};

/// A late train or a closure, parsed from words like these:
///
/// - `R1 is 10 minutes late at Birkmoor`: it leaves there that late, or reaches its last stop that late.
/// - `R1 arrives 90 s late at Birkmoor`
/// - `R1 10 late`: at its first departure. A bare number is minutes.
/// - `Birkmoor-Carrick is closed from 08:00 to 08:30`: every track between two stations. A resource or a station
///   can be named instead. An instance without a clock takes seconds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disturbance {
    text: String,
    kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Delay(Delay),
    Closure(Closure),
}

impl Disturbance {
    /// Changes a valid instance, and says in a sentence what that came to.
    ///
    /// # Errors
    /// If a name or a time does not fit the instance, which is then unchanged.
    pub fn apply(&self, instance: &mut Instance) -> Result<String, Error> {
        let applied = match &self.kind {
            Kind::Delay(delay) => delay.apply(instance),
            Kind::Closure(closure) => closure.apply(instance),
        };
        applied.map_err(|cause| Error::new(format!("{}: {cause}", quoted(&self.text))))
    }
}

impl FromStr for Disturbance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        const FORMS: &str = "expected words like `R1 is 10 minutes late at Birkmoor` or \
                             `Birkmoor-Carrick is closed from 08:00 to 08:30`";
        let words: Vec<&str> = text.split_whitespace().collect();
        let kind = match words.len() {
            0..=100 => Closure::parse(&words).map(Kind::Closure).or_else(|| Delay::parse(&words).map(Kind::Delay)),
            _ => None,
        };
        let kind = kind.ok_or_else(|| Error::new(format!("{}: {FORMS}", quoted(text))))?;
        Ok(Self { text: words.join(" "), kind })
    }
}

impl fmt::Display for Disturbance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Whether `word` is one of `choices`, which spaces part.
fn is(word: &str, choices: &str) -> bool {
    choices.split(' ').any(|choice| word.eq_ignore_ascii_case(choice))
}

/// Without a first word that is one of `choices`.
fn after<'a>(words: &'a [&'a str], choices: &str) -> &'a [&'a str] {
    words.split_first().filter(|(first, _)| is(first, choices)).map_or(words, |(_, rest)| rest)
}

/// Without a last word that is one of `choices`.
fn before<'a>(words: &'a [&'a str], choices: &str) -> &'a [&'a str] {
    words.split_last().filter(|(last, _)| is(last, choices)).map_or(words, |(_, rest)| rest)
}

fn shown(instance: &Instance, time: Time) -> String {
    format_time(time, instance.clock) + if instance.clock { "" } else { " s" }
}
