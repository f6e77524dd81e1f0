//! `railsat export`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use railsat::{Instance, Status, Time};
use railsat_engine::{Control, Session};
use railsat_milp::{Formulation, Syntax, export};

use super::solve::{status_name, unit};
use crate::{
    exit::{Exit, Failure, Result, bad},
    input::Input,
    interrupt::Interrupt,
    options::{Effort, Goal},
    output, terminal,
};

const EXAMPLES: &str = "\
Examples:
  railsat export two-trains.json --objective linear -o model.mps
  railsat export two-trains.json --step 60 -o time-indexed.lp
  railsat export two-trains.json -o formula.wcnf

The solver's options apply to WCNF only: that solves the instance, and writes the formula that proves the bound.";

/// Write the problem as a MILP with the same optimal value, or the final MaxSAT formula
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Export {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    goal: Goal,
    /// The file to write: .mps, .lp or .wcnf; - is standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: PathBuf,
    /// Its format [default: by the file's ending]
    #[arg(long, visible_alias = "to", value_name = "FORMAT", help_heading = "Output")]
    output_format: Option<Format>,
    /// Write a time-indexed model with this step, which is an approximation, in place of the big-M model
    #[arg(long, value_name = "SECONDS", value_parser = railsat_formats::parse_duration, help_heading = "Output")]
    step: Option<Time>,
    #[command(flatten)]
    effort: Effort,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Free MPS
    Mps,
    /// The CPLEX LP format
    Lp,
    /// Weighted CNF, as in the MaxSAT Evaluations since 2022
    Wcnf,
}

impl Export {
    pub fn run(self) -> Result<Exit> {
        let endings = [("mps", Format::Mps), ("lp", Format::Lp), ("wcnf", Format::Wcnf)];
        let by_ending = || output::by_ending(&self.output, &endings, ", or give --output-format");
        let syntax = match self.output_format.map_or_else(by_ending, Ok)? {
            Format::Mps => Some(Syntax::Mps),
            Format::Lp => Some(Syntax::Lp),
            Format::Wcnf if self.step.is_some() => return Err(bad("--step is for MPS and LP files")),
            Format::Wcnf => None,
        };
        output::try_paths(&[Some(&self.output)], &self.input.files())?;
        let instance = self.input.load()?.instance;
        let text = match syntax {
            Some(syntax) => self.milp(&instance, syntax)?,
            None => self.formula(&instance)?,
        };
        output::write(&self.output, &text).map(|()| Exit::Success)
    }

    fn milp(&self, instance: &Instance, syntax: Syntax) -> Result<String> {
        let formulation = self.step.map_or(Formulation::BigM, |step| Formulation::TimeIndexed { step });
        let text = export(&self.goal.priced(instance), formulation, syntax)?;
        if self.step.is_some() {
            terminal::note("the time-indexed model is an approximation: its optimum may differ from the instance's");
        }
        Ok(text)
    }

    fn formula(&self, instance: &Instance) -> Result<String> {
        let options = self.effort.apply(self.goal.options(instance)).resolve(instance.model());
        let control = Control { cancel: Some(Interrupt::listen().flag), observer: None };
        let mut session = Session::default();
        let outcome = session.solve(instance.model(), &options, None, control).map_err(railsat::Error::from)?;
        let unit = unit(options.objective, options.measure);
        let claim = match outcome.status {
            Status::Infeasible => "infeasible".into(),
            status => format!("{}, lower bound {} ({unit})", status_name(status), outcome.lower_bound),
        };
        let Some(formula) = session.wcnf() else {
            let exit = if outcome.status == Status::Infeasible { Exit::Infeasible } else { Exit::NoSchedule };
            return Err(Failure { exit, message: format!("the solve ended before any formula was built: {claim}") });
        };
        terminal::note(format_args!("the formula is that of a solve that ended {claim}"));
        Ok(format!("c railsat: {claim}\n{formula}"))
    }
}
