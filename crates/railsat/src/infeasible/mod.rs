//! Why no schedule exists, by deletion: whatever can be left out without a schedule appearing is no part of it.
//!
//! Leaving out a train or a rule only loosens an instance. So a part that was needed once is needed in every
//! smaller set, and one pass gives an irreducible set.

mod rule;

use std::{fmt, time::Instant};

use railsat_engine::{self as engine, Session};
use railsat_model as model;
use serde::Serialize;

use crate::{Cancel, Error, Instance, Objective, Options, Result, Status};
use rule::Rule;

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
/// The time limit of `options` is for the whole search.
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
    // Without costs the first schedule is optimal, and ends the solve.
    let mut whole = instance.with_measures().model().clone();
    whole.trains.iter_mut().flat_map(|train| &mut train.visits).for_each(|visit| visit.costs.clear());
    let options = engine::Options { objective: Objective::File, then: None, ..options.resolve(&whole) };
    let mut oracle = Oracle { deadline: Instant::now() + options.time_limit, options, cancel };
    match oracle.status(&whole, 1)? {
        Status::Infeasible => {}
        Status::Unknown => return Err(Error::Refused("time ran out before a schedule was found or refuted".into())),
        _ => return Ok(None),
    }

    let (needed, trains_sure) = oracle.shrink(whole.trains.len(), |keep| whole.with_trains(keep))?;
    let few = whole.with_trains(&needed);
    let rules = Rule::all(&few);
    let (needed, rules_sure) = oracle.shrink(rules.len(), |keep| Rule::only(&few, &rules, keep))?;
    Ok(Some(Infeasibility {
        trains: few.trains.iter().map(|train| train.name.clone()).collect(),
        rules: rules.iter().zip(needed).filter(|(_, needed)| *needed).map(|(rule, _)| rule.describe(&few)).collect(),
        irreducible: trains_sure && rules_sure,
    }))
}

struct Oracle<'a> {
    options: engine::Options,
    deadline: Instant,
    cancel: &'a Cancel,
}

impl Oracle<'_> {
    /// Solves in a `share`-th of the time left.
    fn status(&mut self, instance: &model::Instance, share: u32) -> Result<Status> {
        self.options.time_limit = self.deadline.saturating_duration_since(Instant::now()) / share;
        if self.options.time_limit.is_zero() || self.cancel.is_cancelled() {
            return Ok(Status::Unknown);
        }
        let control = engine::Control { cancel: Some(self.cancel.0.clone()), observer: None };
        Ok(Session::default().solve(instance, &self.options, None, control)?.status)
    }

    /// Which of `count` parts to keep, and whether each is proved needed. Few are, so halves are tried first.
    fn shrink(&mut self, count: usize, with: impl Fn(&[bool]) -> model::Instance) -> Result<(Vec<bool>, bool)> {
        let (mut keep, mut sure) = (vec![true; count], true);
        let mut untried = Vec::from_iter((count > 0).then_some(0..count));
        while let Some(parts) = untried.pop() {
            if Instant::now() >= self.deadline || self.cancel.is_cancelled() {
                return Ok((keep, false));
            }
            keep[parts.clone()].fill(false);
            // One hard question must not take the time of all the others.
            let status = self.status(&with(&keep), 2)?;
            if status != Status::Infeasible {
                keep[parts.clone()].fill(true);
                let middle = parts.start.midpoint(parts.end);
                match parts.len() {
                    1 => sure &= status != Status::Unknown,
                    _ => untried.extend([parts.start..middle, middle..parts.end]),
                }
            }
        }
        Ok((keep, sure))
    }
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
        let plain = |text: &str| text.replace(char::is_control, "\u{fffd}");
        f.write_str(&plain(&text))?;
        self.rules.iter().try_for_each(|rule| write!(f, "\n  - {}", plain(rule)))?;
        if !self.irreducible {
            f.write_str("\nTime ran out, so some of these may play no part.")?;
        }
        Ok(())
    }
}
