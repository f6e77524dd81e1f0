//! Leaves out parts of an infeasible instance for as long as it stays infeasible.
//!
//! Refuting a set is quick, but finding a schedule for a large set may take far longer, and teaches nothing. So a
//! question that outlasts the last refutation by much is put off, and asked again when only a few parts are left.

use std::{
    collections::VecDeque,
    ops::Range,
    time::{Duration, Instant},
};

use railsat_engine::{self as engine, Session};
use railsat_model::Instance;

use crate::{Cancel, Control, Result, Status, solve};

/// The whole search takes at most this many times as long as the proof, unless that is less than [`LEAST_TIME`].
const MOST_PROOFS: u32 = 15;
const LEAST_TIME: Duration = Duration::from_secs(1);
/// A question is put off after this many times the last refutation's time, and [`LEAST_PATIENCE`] at least.
const PATIENCE: u32 = 2;
const LEAST_PATIENCE: Duration = Duration::from_millis(5);

pub(super) struct Shrinker<'a> {
    options: engine::Options,
    cancel: &'a Cancel,
    deadline: Instant,
    /// How long the last refutation took.
    refutation: Duration,
}

/// What is left of some parts.
pub(super) struct Needed {
    pub parts: Vec<bool>,
    /// Whether a schedule is known without each of them.
    pub is_sure: bool,
}

impl<'a> Shrinker<'a> {
    /// The time limit of `options` counts from `started`.
    pub fn new(options: engine::Options, cancel: &'a Cancel, started: Instant) -> Self {
        Self { deadline: started + options.time_limit, options, cancel, refutation: Duration::ZERO }
    }

    /// Solves the whole instance, and sets the time for all that follows by how long that takes.
    pub fn prove(&mut self, whole: Instance) -> Result<Status> {
        let status = self.status(whole, self.time_left())?;
        self.deadline = self.deadline.min(Instant::now() + LEAST_TIME.max(self.refutation * MOST_PROOFS));
        Ok(status)
    }

    /// Which of `count` parts are needed. Few are, so large runs of them are tried first, and the last ones first.
    pub fn shrink(&mut self, count: usize, with: impl Fn(&[bool]) -> Instance) -> Result<Needed> {
        let mut needed = Needed { parts: vec![true; count], is_sure: true };
        let (mut untried, mut put_off) = (VecDeque::from_iter((count > 0).then_some(0..count)), Vec::new());
        while let Some(run) = untried.pop_front() {
            let patience = LEAST_PATIENCE.max(self.refutation * PATIENCE);
            let Some(status) = self.leave_out(&mut needed, run.clone(), patience, &with)? else { return Ok(needed) };
            let middle = run.start.midpoint(run.end);
            match status {
                Status::Infeasible => {}
                _ if run.len() > 1 => untried.extend([middle..run.end, run.start..middle]),
                Status::Unknown => put_off.push(run),
                _ => {}
            }
        }
        for part in put_off {
            // One hard question must not take the time of all the others.
            let status = self.leave_out(&mut needed, part, self.time_left() / 2, &with)?;
            needed.is_sure &= status != Some(Status::Unknown);
        }
        Ok(needed)
    }

    /// Asks how it is without `run`, and leaves that out if it is still infeasible. `None` if the time is over.
    fn leave_out(
        &mut self,
        needed: &mut Needed,
        run: Range<usize>,
        patience: Duration,
        with: impl Fn(&[bool]) -> Instance,
    ) -> Result<Option<Status>> {
        if self.time_left().is_zero() {
            needed.is_sure = false;
            return Ok(None);
        }
        needed.parts[run.clone()].fill(false);
        let status = self.status(with(&needed.parts), patience)?;
        needed.parts[run].fill(status != Status::Infeasible);
        Ok(Some(status))
    }

    fn status(&mut self, instance: Instance, patience: Duration) -> Result<Status> {
        self.options.time_limit = patience.min(self.time_left());
        if self.options.time_limit.is_zero() {
            return Ok(Status::Unknown);
        }
        let (started, mut control) = (Instant::now(), Control::new().cancel_by(self.cancel));
        let outcome =
            solve::run(&mut Session::default(), &instance.into(), &self.options, None, &mut control, started)?;
        if outcome.status == Status::Infeasible {
            self.refutation = started.elapsed();
        }
        Ok(outcome.status)
    }

    fn time_left(&self) -> Duration {
        if self.cancel.is_cancelled() {
            Duration::ZERO
        } else {
            self.deadline.saturating_duration_since(Instant::now())
        }
    }
}
