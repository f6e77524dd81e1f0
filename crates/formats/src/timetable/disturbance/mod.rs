//! Disturbances in words, for an instance of any format.
//!
//! A sentence is cut into [`words`], which form [`phrases`]. The [`grammar`] puts those together in every way that it
//! can, and [`resolve`] takes the reading whose names the instance has.

mod clock;
mod closure;
mod delay;
mod facts;
mod grammar;
mod nearest;
mod phrases;
mod place;
mod resolve;
mod subject;
mod words;

use std::{fmt, str::FromStr};

use railsat_model::{Instance, quoted};

pub use self::delay::StatedDelay;
use self::{closure::Zone, phrases::Verb, resolve::Statement, words::Words};
use crate::{Error, decode};

const MOST_WORDS: usize = 100;
const MOST_BYTES: usize = 1000;
const MOST_SENTENCES: usize = 10_000;

/// A sentence that says what has gone wrong, such as `R1 is 10 minutes late at Birkmoor` or
/// `Birkmoor-Carrick is closed from 08:00 to 08:30`. It gets its meaning from the instance that it is applied to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disturbance {
    text: String,
    /// The file and the line that it comes from.
    origin: Option<(String, usize)>,
}

/// What disturbances came to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effects {
    /// A sentence for each, with the names and times as they were understood.
    pub notes: Vec<String>,
    /// A sentence for each that touches no train.
    pub warnings: Vec<String>,
    /// The delays among them.
    pub delays: Vec<StatedDelay>,
}

/// Applies disturbances to a valid instance, one after another.
///
/// # Errors
/// If one is not understood, or does not fit the instance. The instance is then unchanged.
pub fn disturb(instance: &mut Instance, disturbances: &[Disturbance]) -> Result<Effects, Error> {
    if disturbances.is_empty() {
        return Ok(Effects::default());
    }
    let (mut changed, mut effects, mut zones) = (instance.clone(), Effects::default(), Vec::new());
    for disturbance in disturbances {
        let statement = resolve::understand(&changed, &disturbance.text);
        let zone = statement.and_then(|statement| disturbance.carry_out(&statement, &mut changed, &mut effects));
        zones.extend(zone.map_err(|cause| disturbance.error(&cause))?.map(|zone| (disturbance, zone)));
    }
    // Only now, since a delay that is stated later may bring a train into a closure.
    for (disturbance, zone) in zones {
        effects.warnings.extend(zone.misses_all_trains(&changed).map(|why| disturbance.touches_no_train(&why)));
    }
    *instance = changed;
    Ok(effects)
}

/// Reads a text with a disturbance on each line. Empty lines, and those that start with `#`, are passed over.
///
/// # Errors
/// If the file is no text, or is too long.
pub fn read_disturbances(bytes: &[u8], file_name: &str) -> Result<Vec<Disturbance>, Error> {
    let text = decode(bytes).map_err(|error| error.in_file(file_name))?;
    let lines = text.split_terminator(if text.contains('\n') { '\n' } else { '\r' }).map(str::trim).zip(1..);
    let sentences = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    let read = |(count, (line, number)): (usize, (&str, usize))| {
        let parsed = match count {
            MOST_SENTENCES.. => Err(Error::new(format!("there are more than the limit of {MOST_SENTENCES} sentences"))),
            // A spreadsheet puts quotes around a cell with a comma.
            _ => line
                .strip_prefix('"')
                .and_then(|it| it.strip_suffix('"'))
                .filter(|it| !it.contains('"'))
                .unwrap_or(line)
                .parse(),
        };
        let parsed: Disturbance = parsed.map_err(|error| Error::on_line(number, error.cause).in_file(file_name))?;
        Ok(Disturbance { origin: Some((file_name.to_owned(), number)), ..parsed })
    };
    sentences.enumerate().map(read).collect()
}

impl Disturbance {
    fn carry_out(
        &self,
        statement: &Statement,
        instance: &mut Instance,
        effects: &mut Effects,
    ) -> Result<Option<Zone>, String> {
        let Statement { reading, subjects, place, towards } = statement;
        let place = place.map(|place| towards.map_or(Ok(place), |station| place.towards(station))).transpose()?;
        let (sentence, zone) = match (reading.topic(), place) {
            (Verb::Closed, Some(place)) => closure::close(instance, place, reading.track, reading.period())?,
            (Verb::SingleLine, Some(place)) => facts::single_line(instance, place, reading.period())?,
            (Verb::Slower, Some(place)) => {
                let extra = reading.amount.unwrap_or(0);
                let (sentence, zone, renumbering) = facts::slow_down(instance, place, extra, reading.period())?;
                for delay in &mut effects.delays {
                    let Some(train) = instance.train_named(&delay.train) else { continue };
                    delay.visits.iter_mut().for_each(|visit| *visit = renumbering.visit(train, *visit));
                }
                (sentence, zone)
            }
            _ => {
                for subject in subjects {
                    let sentence = match (reading.topic(), place) {
                        (Verb::Cancelled, _) => facts::cancel(instance, subject)?,
                        (Verb::Terminates, Some(place)) => facts::terminate(instance, subject, place)?,
                        _ => {
                            let delayed = delay::delay(instance, subject, place, reading)?;
                            effects.warnings.extend(delayed.idle.map(|why| self.touches_no_train(&why)));
                            effects.delays.push(delayed.stated);
                            delayed.sentence
                        }
                    };
                    effects.notes.push(sentence);
                }
                return Ok(None);
            }
        };
        effects.notes.push(sentence);
        Ok(Some(zone))
    }

    fn touches_no_train(&self, why: &str) -> String {
        format!("{} touches no train: {why}", quoted(&self.text))
    }

    fn error(&self, cause: &str) -> Error {
        let cause = format!("{}: {cause}", quoted(&self.text));
        match &self.origin {
            Some((file, line)) => Error::on_line(*line, cause).in_file(file),
            None => Error::new(cause),
        }
    }
}

impl FromStr for Disturbance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parsed = Self { text: text.split_whitespace().collect::<Vec<_>>().join(" "), origin: None };
        if parsed.text.is_empty() {
            Err(parsed.error("expected words like `R1 is 10 minutes late at Birkmoor`"))
        } else if parsed.text.len() > MOST_BYTES || Words::new(&parsed.text).len() > MOST_WORDS {
            Err(parsed.error(&format!("a sentence may have {MOST_WORDS} words and {MOST_BYTES} bytes")))
        } else {
            Ok(parsed)
        }
    }
}

impl fmt::Display for Disturbance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
