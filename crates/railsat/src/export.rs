//! The problem for other solvers: as a MILP, or as the final MaxSAT formula.

use std::time::Instant;

use railsat_engine::Session;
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

fn formula(instance: &Instance, options: &Options, cancel: &Cancel) -> Result<Written> {
    let (options, mut session) = (options.resolve(&instance.0), Session::default());
    let mut control = Control::new().cancel_by(cancel);
    let outcome = solve::run(&mut session, &instance.0, &options, None, &mut control, Instant::now())?;
    let claim = match outcome.status {
        Status::Infeasible => "infeasible".into(),
        status => format!("{}, lower bound {} ({})", status_name(status), outcome.lower_bound, Goal::of(&options)),
    };
    let Some(formula) = session.wcnf() else { return Err(Error::NoFormula { status: outcome.status, claim }) };
    let notes = vec![format!("the formula is that of a solve that ended {claim}")];
    Ok(Written { text: format!("c railsat: {claim}\n{formula}"), notes })
}
