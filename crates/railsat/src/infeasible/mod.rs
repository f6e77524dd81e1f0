//! Why no schedule exists, by deletion: whatever can be left out without a schedule appearing is no part of it.
//!
//! Leaving out a train or a rule only loosens an instance. So a part that was needed once is needed in every
//! smaller set, and one pass gives an irreducible set.

mod rule;
mod shrink;

use std::{fmt, time::Instant};

use railsat_engine as engine;
use serde::Serialize;

use crate::{Cancel, Error, Instance, Objective, Options, Result, Status, output::plain};
use rule::Rule;
use shrink::Shrinker;

/// Trains and rules that cannot go together. It prints as a few lines.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Infeasibility {
    /// The trains. Each brings its routes, running times and earliest times, and holds resources exclusively.
    pub trains: Vec<String>,
    /// The rules beyond that, in words.
    pub rules: Vec<String>,
    /// Whether a schedule is known to exist without any one of them. If time ran out, some may not be needed.
    pub irreducible: bool,
}

/// Finds trains and rules that cannot go together; `None` if the instance has a schedule.
///
/// The time limit of `options` is for the whole search. It also ends after a second, or after fifteen times as long
/// as the proof took if that is more.
///
/// # Errors
/// [`Error::Refused`] if time runs out before it is known whether there is a schedule.
pub fn explain_infeasibility(instance: &Instance, options: &Options) -> Result<Option<Infeasibility>> {
    explain_infeasibility_with(instance, options, &Cancel::new())
}

/// [`explain_infeasibility`], with a way to end it early.
///
/// # Errors
/// As [`explain_infeasibility`].
pub fn explain_infeasibility_with(
    instance: &Instance,
    options: &Options,
    cancel: &Cancel,
) -> Result<Option<Infeasibility>> {
    let started = Instant::now();
    // Without costs the first schedule is optimal, and ends the solve. A rule with a price forbids nothing.
    let mut whole = instance.with_measures().model().clone();
    whole.trains.iter_mut().flat_map(|train| &mut train.visits).for_each(|visit| visit.costs.clear());
    whole.rules.retain(|rule| rule.price.is_none());
    let options = engine::Options { objective: Objective::File, then: None, ..options.resolve(&whole) };
    let mut shrinker = Shrinker::new(options, cancel, started);
    match shrinker.prove(whole.clone())? {
        Status::Infeasible => {}
        Status::Unknown => return Err(Error::Refused("time ran out before a schedule was found or refuted".into())),
        _ => return Ok(None),
    }

    // Trains that cannot go together run at about the same time, so in that order they fall into few runs.
    let mut by_start: Vec<usize> = (0..whole.trains.len()).collect();
    by_start.sort_by_key(|&train| whole.trains[train].visits[0].earliest);
    let with_trains = |marks: &[bool]| {
        let mut keep = vec![false; marks.len()];
        by_start.iter().zip(marks).for_each(|(&train, &mark)| keep[train] = mark);
        whole.with_trains(&keep)
    };
    let trains = shrinker.shrink(by_start.len(), with_trains)?;
    let few = with_trains(&trains.parts);
    let all = Rule::all(&few);
    let rules = shrinker.shrink(all.len(), |keep| Rule::only(&few, &all, keep))?;
    let needed = all.iter().zip(rules.parts).filter(|(_, is_needed)| *is_needed);
    Ok(Some(Infeasibility {
        trains: few.train_names().map(String::from).collect(),
        rules: needed.map(|(rule, _)| rule.describe(&few)).collect(),
        irreducible: trains.is_sure && rules.is_sure,
    }))
}

impl fmt::Display for Infeasibility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = match self.trains.split_last() {
            Some((last, rest)) if !rest.is_empty() => {
                format!("Trains {} and {last} cannot run together", rest.join(", "))
            }
            _ => format!("Train {} cannot run", self.trains.concat()),
        };
        text += if self.rules.is_empty() { ": there is no way past each other." } else { " under these rules:" };
        f.write_str(&plain(&text))?;
        self.rules.iter().try_for_each(|rule| write!(f, "\n  - {}", plain(rule)))?;
        if !self.irreducible {
            f.write_str("\nTime ran out, so some of these may play no part.")?;
        }
        Ok(())
    }
}
