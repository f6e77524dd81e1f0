//! The problem for other solvers: as a MILP, or as the final MaxSAT formula.

use std::time::Instant;

use railsat_engine::{self as engine, Optimum, Session};
use railsat_milp::{Formulation, Syntax};

use crate::{
    Cancel, Control, Error, ExportFormat, Goal, Instance, Options, Result, Status, Time, Written, output::status_name,
    solve,
};

/// What [`export`] writes.
#[derive(Clone, Debug)]
#[must_use]
pub struct ExportOptions {
    format: ExportFormat,
    step: Option<Time>,
    cancel: Cancel,
}

impl ExportOptions {
    /// For MPS and LP, the big-M model. For WCNF, the formula that proves a solve's bound.
    pub fn new(format: ExportFormat) -> Self {
        Self { format, step: None, cancel: Cancel::new() }
    }

    /// A time-indexed model with this step in seconds, which is an approximation, in place of the big-M model.
    pub fn step(mut self, seconds: Time) -> Self {
        self.step = Some(seconds);
        self
    }

    /// Lets `cancel` end the solve behind a formula.
    pub fn cancel_by(mut self, cancel: &Cancel) -> Self {
        self.cancel = cancel.clone();
        self
    }
}

/// Writes the problem with the goal of `options`. The other options apply to WCNF only, which takes a solve.
///
/// # Errors
/// [`Error::Invalid`] if the model would be too large; [`Error::NoFormula`] if the solve built none.
pub fn export(instance: &Instance, options: &Options, what: &ExportOptions) -> Result<Written> {
    let instance = &instance.with_measures();
    match what.format {
        ExportFormat::Mps => milp(instance, options, what.step, Syntax::Mps),
        ExportFormat::Lp => milp(instance, options, what.step, Syntax::Lp),
        ExportFormat::Wcnf if what.step.is_some() => Err(Error::Invalid("a step is for MPS and LP files".into())),
        ExportFormat::Wcnf => formula(instance, options, &what.cancel),
    }
}

fn milp(instance: &Instance, options: &Options, step: Option<Time>, syntax: Syntax) -> Result<Written> {
    let formulation = step.map_or(Formulation::BigM, |step| Formulation::TimeIndexed { step });
    let text = railsat_milp::export(&instance.priced(options)?.0, formulation, syntax)?;
    let caveat = "the time-indexed model is an approximation: its optimum may differ from the instance's";
    Ok(Written { text, notes: step.map(|_| caveat.into()).into_iter().collect() })
}

/// A solve takes up to half the time, to give the formula a schedule to aim for.
fn formula(instance: &Instance, options: &Options, cancel: &Cancel) -> Result<Written> {
    let (started, options, problem) = (Instant::now(), options.resolve(&instance.0), instance.with_measures().0);
    let within = |time_limit| engine::Options { time_limit, then: None, tie_break: false, ..options.clone() };
    let (first_half, mut control) = (within(options.time_limit / 2), Control::new().cancel_by(cancel));
    let known = solve::run(&mut Session::default(), &problem, &first_half, None, &mut control, started)?.schedule;
    let rest = within(options.time_limit.saturating_sub(started.elapsed()));
    let Some(formula) = engine::formula(&problem, &rest, known.as_ref(), Some(cancel.0.clone()))? else {
        return Err(Error::NoFormula { status: Status::Infeasible, claim: "infeasible".into() });
    };
    let with_bound = |status, bound| format!("{}, lower bound {bound} ({})", status_name(status), Goal::of(&options));
    let (claim, note) = match formula.optimum {
        Optimum::Exactly(cost) => (with_bound(Status::Optimal, cost), format!("the formula's optimum is {cost}")),
        Optimum::AtLeast(bound) => (
            with_bound(if known.is_some() { Status::Feasible } else { Status::Unknown }, bound),
            format!("time ran out before a proof: the formula's optimum is {bound} or more"),
        ),
        Optimum::Infeasible => ("infeasible".into(), "there is no schedule, and the formula has no model".into()),
    };
    Ok(Written { text: format!("c railsat: {claim}\n{}", formula.text), notes: vec![note] })
}
