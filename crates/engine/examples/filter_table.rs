//! Prints the table of docs/filters.md: each filter's time, what it pruned, and its effect on solving time.
//!
//! `cargo run --release -p railsat-engine --example filter_table -- FILES…`

use std::{
    error::Error,
    path::PathBuf,
    time::{Duration, Instant},
};

use railsat_engine::{Control, Filters, Options, Outcome, Session, Status};
use railsat_model::{Instance, Objective};

/// No further case is begun after this.
const TOTAL: Duration = Duration::from_secs(55);
const LIMIT: Duration = Duration::from_millis(500);
/// A case is won or lost if its time differs by more than this factor.
const MARGIN: f64 = 1.1;

#[derive(Clone, Default)]
struct Row {
    filter_seconds: f64,
    seconds_pruned: u64,
    orders_fixed: u64,
    proved: usize,
    log_seconds: f64,
    won: usize,
    lost: usize,
}

fn is_proved(outcome: &Outcome) -> bool {
    matches!(outcome.status, Status::Optimal | Status::Infeasible)
}

impl Row {
    fn add(&mut self, outcome: &Outcome, plain: &Outcome) {
        for counter in &outcome.stats.filters {
            self.filter_seconds += counter.seconds;
            self.seconds_pruned = self.seconds_pruned.saturating_add(counter.seconds_pruned);
            self.orders_fixed += counter.orders_fixed;
        }
        let (seconds, before) = (outcome.stats.solve_seconds, plain.stats.solve_seconds);
        self.proved += usize::from(is_proved(outcome));
        self.log_seconds += seconds.ln();
        self.won += usize::from(seconds * MARGIN < before);
        self.lost += usize::from(seconds > before * MARGIN);
    }
}

/// The fastest of up to three solves on one thread.
fn solve(instance: &Instance, objective: Objective, filters: Filters) -> Result<Outcome, Box<dyn Error>> {
    let options = Options { objective, filters, time_limit: LIMIT, threads: 1, ..Options::default() };
    let once = || Session::default().solve(instance, &options, None, Control::default());
    let mut best = once()?;
    for _ in 0..if best.stats.solve_seconds < 0.01 { 2 } else { 0 } {
        best = std::cmp::min_by(best, once()?, |a, b| a.stats.solve_seconds.total_cmp(&b.stats.solve_seconds));
    }
    Ok(best)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut cases = Vec::new();
    for path in std::env::args_os().skip(1).map(PathBuf::from) {
        let instance = railsat_formats::read_file(&path, &Default::default()).map_err(|error| error.to_string())?;
        let standard = [Objective::STEPS, Objective::Stairs(180), Objective::Linear];
        let objectives = if instance.has_costs() { &[Objective::File][..] } else { &standard };
        cases.extend(objectives.iter().map(|&objective| (path.clone(), instance.clone(), objective)));
    }
    if cases.is_empty() {
        return Err("name the instance files to measure".into());
    }
    // If time runs out, the cases done are a fair sample.
    fastrand::Rng::with_seed(1).shuffle(&mut cases);
    let singles = Filters::ALL.iter().map(Filters::from);
    let choices: Vec<Filters> = [Filters::NONE].into_iter().chain(singles).chain([Filters::ALL]).collect();
    let (started, mut rows, mut done) = (Instant::now(), vec![Row::default(); choices.len()], 0);
    for (path, instance, objective) in cases.iter().take_while(|_| started.elapsed() < TOTAL) {
        let plain = solve(instance, *objective, Filters::NONE)?;
        for (&filters, row) in choices.iter().zip(&mut rows) {
            let outcome = if filters.is_empty() { plain.clone() } else { solve(instance, *objective, filters)? };
            if is_proved(&plain) && is_proved(&outcome) && outcome.objective != plain.objective {
                return Err(format!("{}: {filters} changes the optimum", path.display()).into());
            }
            row.add(&outcome, &plain);
        }
        done += 1;
    }
    println!(
        "{done} of {} cases, one thread, at most {LIMIT:?} each. Means are a case; solve is geometric.\n",
        cases.len()
    );
    println!(
        "| filter | its time, ms | seconds pruned | orders fixed | proved | solve, ms | against `none` | won | lost |"
    );
    println!("| --- |{}", " ---: |".repeat(8));
    let mean = |sum: f64| sum / f64::from(done);
    for (filters, row) in choices.iter().zip(&rows) {
        let (time, pruned, orders) = (1e3 * row.filter_seconds, row.seconds_pruned as f64, row.orders_fixed as f64);
        let [solve, plain] = [row, &rows[0]].map(|row| 1e3 * mean(row.log_seconds).exp());
        print!("| `{filters}` | {:.2} | {:.0} | {:.1} | {} ", mean(time), mean(pruned), mean(orders), row.proved);
        println!("| {solve:.2} | {:.2}× | {} | {} |", solve / plain, row.won, row.lost);
    }
    Ok(())
}
