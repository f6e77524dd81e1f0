//! The big-M baselines, on HiGHS.

use std::time::{Duration, Instant};

use highs::{HighsModelStatus, HighsSolutionStatus, RowProblem, Sense};
use railsat_disjunctive::{Network, Timing};
use railsat_first_come::briefly;
use railsat_model::{Cost, Instance};

use crate::{
    error::Error,
    models::{self, big_m::build, cost},
    outcome::{Outcome, Status},
    program::{Lit, Program},
    windows::Windows,
};

/// At HiGHS's default of 1e-6, a binary that is almost 1 frees a row with a large M by whole seconds.
const TOLERANCE: f64 = 1e-8;
/// Above this M, even [`TOLERANCE`] would free a row by half a second.
const MAX_M: i64 = 50_000_000;
/// Optimal costs are whole, so HiGHS may stop once its bounds are this close.
const GAP: f64 = 0.5;

/// Solves the big-M model with all its conflicts, on one thread.
///
/// # Errors
/// If the instance is invalid, the model or its M is too large, or HiGHS fails or contradicts the checker.
pub fn big_m(instance: &Instance, time_limit: Duration) -> Result<Outcome, Error> {
    solve(instance, time_limit, false)
}

/// Solves the big-M model without conflicts, adds those that its schedule has, and repeats; on one thread.
///
/// # Errors
/// As [`big_m`].
pub fn lazy_big_m(instance: &Instance, time_limit: Duration) -> Result<Outcome, Error> {
    solve(instance, time_limit, true)
}

fn solve(instance: &Instance, time_limit: Duration, lazy: bool) -> Result<Outcome, Error> {
    let began = Instant::now();
    let left = || time_limit.saturating_sub(began.elapsed());
    instance.validate()?;
    let network = Network::new(instance);
    let mut conflicts = if lazy { Vec::new() } else { models::conflicts(&network, network.rivals())? };
    let mut best = briefly(&network, &|| began.elapsed() >= time_limit / 4);
    let known = best.as_ref().map(|schedule| cost(instance, schedule));
    let windows = Windows::new(&network, known);
    let mut bound = network.least_cost();
    while known.is_none_or(|known| bound < known) && !left().is_zero() {
        let (program, arcs) = build(&network, &windows, &conflicts)?;
        let Some(answer) = run(&program, left())? else {
            if known.is_some() {
                return Err(Error::Internal("HiGHS calls a feasible model infeasible".into()));
            }
            return Ok(Outcome { status: Status::Infeasible, ..Outcome::checked(instance, None, bound, began)? });
        };
        bound = bound.max(answer.bound);
        let Some(values) = answer.values else { break };
        // Only the decisions are taken from HiGHS. Exact, earliest times follow from them.
        let on = &values[1..=network.switches.len()];
        let holds = |lit: &Lit| match *lit {
            Lit::Always(value) => value,
            Lit::Is(column) => values[column],
            Lit::Not(column) => !values[column],
        };
        let contradiction = || Error::Internal("HiGHS's solution breaks its own model".into());
        let mut timing = Timing::new(&network, on).ok_or_else(contradiction)?;
        if !arcs.iter().filter(|(_, when)| when.iter().all(holds)).all(|&(arc, _)| timing.add(&[arc])) {
            return Err(contradiction());
        }
        let broken = network.broken(on, &timing);
        if broken.is_empty() {
            let found = timing.schedule(&network, on);
            best = best.into_iter().chain([found]).min_by_key(|schedule| cost(instance, schedule));
            break;
        }
        let before = conflicts.len();
        conflicts.extend(broken.into_iter().map(|(_, conflict)| conflict));
        conflicts.sort_unstable();
        conflicts.dedup();
        if conflicts.len() == before {
            return Err(contradiction());
        }
    }
    Outcome::checked(instance, best, bound, began)
}

struct Answer {
    bound: Cost,
    /// Whether each column is nearer 1 than 0, in the best solution found.
    values: Option<Vec<bool>>,
}

/// `None` if the program is infeasible.
fn run(program: &Program, time_limit: Duration) -> Result<Option<Answer>, Error> {
    let big = program.largest_factor();
    if big > MAX_M {
        return Err(Error::Refused(format!("the model needs an M of {big}, and HiGHS is exact only up to {MAX_M}")));
    }
    let mut problem = RowProblem::default();
    let mut columns = Vec::with_capacity(program.columns.len());
    for column in &program.columns {
        let range = column.lower as f64..=column.upper as f64;
        columns.push(problem.add_column_with_integrality(column.cost as f64, range, column.integer));
    }
    for row in &program.rows {
        let range = row.bound as f64..=if row.equal { row.bound as f64 } else { f64::INFINITY };
        problem.add_row(range, row.terms.iter().map(|&(column, factor)| (columns[column], factor as f64)));
    }
    let failed = |status: &dyn std::fmt::Debug| Error::Internal(format!("HiGHS ended with {status:?}"));
    let mut model = problem.try_optimise(Sense::Minimise).map_err(|status| failed(&status))?;
    model.set_option("threads", 1);
    model.set_option("mip_rel_gap", 0.0);
    model.set_option("mip_abs_gap", GAP);
    model.set_option("mip_feasibility_tolerance", TOLERANCE);
    model.set_option("time_limit", time_limit.as_secs_f64());
    let solved = model.try_solve().map_err(|status| failed(&status))?;
    let bound = match solved.status() {
        HighsModelStatus::Optimal => solved.objective_value() - GAP,
        HighsModelStatus::ReachedTimeLimit => solved.double_info_value(c"mip_dual_bound").unwrap_or(0.0),
        HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => return Ok(None),
        status => return Err(failed(&status)),
    };
    let values = (solved.primal_solution_status() == HighsSolutionStatus::Feasible)
        .then(|| solved.get_solution().columns().iter().map(|&value| value > 0.5).collect());
    Ok(Some(Answer { bound: if bound.is_finite() { (bound - 1e-3).ceil() as Cost } else { 0 }, values }))
}
