//! The solvers of a study. Each has put its schedule through the checker.

use std::time::Instant;

use clap::ValueEnum;
use railsat::{Backend, Instance, Options};
use railsat_milp as milp;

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

type Baseline = fn(&railsat_model::Instance, std::time::Duration) -> std::result::Result<milp::Outcome, milp::Error>;

const BASELINES: &[(Solver, Baseline)] = &[
    (Solver::Fcfs, milp::first_come_first_served),
    #[cfg(feature = "highs")]
    (Solver::BigM, milp::big_m),
    #[cfg(feature = "highs")]
    (Solver::LazyBigM, milp::lazy_big_m),
];

impl Solver {
    /// The solvers named, each once; without any, the default ones.
    pub fn chosen(named: &[Self]) -> Result<Vec<Self>> {
        if named.is_empty() {
            return Ok([Self::Railsat].into_iter().chain(BASELINES.iter().map(|&(solver, _)| solver)).collect());
        }
        match named.iter().find(|solver| matches!(solver, Self::BigM | Self::LazyBigM) && solver.baseline().is_none()) {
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
        if let Err(Failure { exit, message }) = ran {
            row.status = if exit == Exit::Fault { Status::Fault } else { Status::Refused };
            (row.seconds, row.message) = (started.elapsed().as_secs_f64(), crate::terminal::plain(&message));
        }
        row.seconds = (row.seconds * 1e6).round() / 1e6;
    }

    fn baseline(self) -> Option<Baseline> {
        BASELINES.iter().find(|&&(solver, _)| solver == self).map(|&(_, baseline)| baseline)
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
    let chosen = options.resolve(instance.model());
    let outcome = baseline(&instance.model().priced(chosen.objective, chosen.measure), chosen.time_limit)?;
    row.answer(outcome.objective, outcome.lower_bound, outcome.status == milp::Status::Infeasible);
    row.seconds = outcome.seconds;
    Ok(())
}
