//! The solvers of a study. Each has put its schedule through the checker.

use std::time::Instant;

use clap::ValueEnum;
use railsat::{Backend, Baseline, Cancel, Instance, Options};

use super::results::{Row, Status};
use crate::exit::{Exit, Failure, Result, bad};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Solver {
    /// railsat on the SAT solver of --backend
    Railsat,
    /// railsat on CaDiCaL
    RailsatCadical,
    /// railsat on MiniSat
    RailsatMinisat,
    /// First come, first served
    Fcfs,
    /// HiGHS on the big-M model with all conflicts
    BigM,
    /// HiGHS on the big-M model, with conflicts added as they occur
    LazyBigM,
}

impl Solver {
    /// The solvers named, each once; without any, the default ones.
    pub fn chosen(named: &[Self]) -> Result<Vec<Self>> {
        if named.is_empty() {
            let all = Self::value_variants().iter().copied();
            let baselines = all.filter(|solver| solver.baseline().is_some_and(Baseline::is_available));
            return Ok([Self::Railsat].into_iter().chain(baselines).collect());
        }
        match named.iter().find(|solver| solver.baseline().is_some_and(|baseline| !baseline.is_available())) {
            Some(solver) => Err(bad(format!("{} needs HiGHS; build railsat with `--features highs`", solver.name()))),
            None => Ok(Self::value_variants().iter().copied().filter(|solver| named.contains(solver)).collect()),
        }
    }

    pub fn name(self) -> String {
        self.to_possible_value().expect("no solver is hidden").get_name().into()
    }

    /// Fills in the answer. A failure is an answer too: it must not end the study.
    pub fn run(self, instance: &Instance, options: &Options, row: &mut Row) {
        let started = Instant::now();
        let ran = match (self.baseline(), self) {
            (Some(baseline), _) => run_baseline(baseline, instance, options, row),
            (None, Self::RailsatCadical) => run_railsat(instance, &options.clone().backend(Backend::Cadical), row),
            (None, Self::RailsatMinisat) => run_railsat(instance, &options.clone().backend(Backend::Minisat), row),
            (None, _) => run_railsat(instance, options, row),
        };
        if let Err(Failure { exit, message, .. }) = ran {
            row.status = if exit == Exit::Fault { Status::Fault } else { Status::Refused };
            (row.seconds, row.message) = (started.elapsed().as_secs_f64(), crate::terminal::plain(&message));
        }
        row.seconds = (row.seconds * 1e6).round() / 1e6;
    }

    fn baseline(self) -> Option<Baseline> {
        match self {
            Self::Railsat | Self::RailsatCadical | Self::RailsatMinisat => None,
            Self::Fcfs => Some(Baseline::FirstComeFirstServed),
            Self::BigM => Some(Baseline::BigM),
            Self::LazyBigM => Some(Baseline::LazyBigM),
        }
    }
}

fn run_railsat(instance: &Instance, options: &Options, row: &mut Row) -> Result<()> {
    let solution = railsat::solve(instance, options)?;
    let stats = solution.stats();
    row.answer(solution.objective(), solution.lower_bound(), solution.status() == railsat::Status::Infeasible);
    (row.seconds, row.conflicting_pairs) = (stats.solve_seconds, Some(stats.conflicting_pairs));
    (row.sat_calls, row.unsat_calls) = (Some(stats.sat_calls), Some(stats.unsat_calls));
    (row.travel_refinements, row.resource_refinements) =
        (Some(stats.travel_refinements), Some(stats.resource_refinements));
    (row.variables, row.clauses) = (Some(stats.variables), Some(stats.clauses));
    Ok(())
}

fn run_baseline(baseline: Baseline, instance: &Instance, options: &Options, row: &mut Row) -> Result<()> {
    let solution = baseline.solve(instance, options, &Cancel::new())?;
    row.answer(solution.objective(), solution.lower_bound(), solution.status() == railsat::Status::Infeasible);
    row.seconds = solution.stats().solve_seconds;
    Ok(())
}
