//! A solve from instance to checked outcome, and what is kept for the next one.

use railsat_model::{Instance, Schedule};

use crate::{
    api::{Backend, Control, Error, Options, Outcome, Stats},
    best::Best,
    compile::compile,
    earliest::earliest_plan_like,
    exact::Exact,
    finish::{GRACE, finish, tie_break_time},
    limit::Limit,
    minimise::{Learned, minimise},
    overlaps::conflicting_pairs,
    plan::Plan,
    portfolio::Portfolio,
    problem::Problem,
    proofs::discard,
    reporter::Reporter,
    task::Task,
    units::Cost,
};

/// Some steps cannot be cut short, and take time in proportion to the instance. So as long as compiling took is kept for
/// the check, and this many times as long for stopping and the last touches, but at most one part in so many of the rest.
const RESERVE_FACTOR: u32 = 2;
const RESERVE_RARITY: u32 = 4;

/// A solver that keeps what it has learned from one instance to the next.
///
/// It compares each instance with the one before, keeps its clauses and cores where that is sound, and starts
/// afresh otherwise. So any sequence of instances gets the answers that separate solves would give.
#[derive(Default)]
pub struct Session {
    learned: Learned,
    suggested: Vec<Schedule>,
    /// What the learned formula is a relaxation of, and runs on.
    last: Option<(Problem, Backend)>,
}

impl Session {
    /// Solves `instance`. Among equally good schedules it stays close to the routes and orders of `announced`.
    ///
    /// `announced` has one path for each train of this instance, with this instance's visit indices. A path may be
    /// empty (a new train), and its times need not be feasible any more.
    ///
    /// # Errors
    /// If the instance or the options are invalid, or on an internal fault.
    pub fn solve(
        &mut self,
        instance: &Instance,
        options: &Options,
        announced: Option<&Schedule>,
        control: Control<'_>,
    ) -> Result<Outcome, Error> {
        let mut reporter = Reporter::new(instance, options, control.observer);
        let limit = Limit::after(options.time_limit).or_when(control.cancel).with_memory(options.memory_limit);
        let suggested = std::mem::take(&mut self.suggested);
        instance.validate().map_err(|invalid| Error::Invalid(invalid.message))?;
        for objective in std::iter::once(options.objective).chain(options.then) {
            objective.validate().map_err(|error| Error::Invalid(error.to_string()))?;
        }
        let goal = &[(options.objective, 1)];
        let problem = compile(instance, goal, options.measure)?;
        let compiling = reporter.started.elapsed();
        let limit = limit.sooner_by(compiling);
        let reserve = (compiling * RESERVE_FACTOR).min(limit.remaining() / RESERVE_RARITY);
        let (task, best) = (Task { instance, goal, problem: &problem, options }, &Best::new());
        self.carry_over(&problem, options.backend);
        let as_plan = |schedule: &Schedule| (!problem.is_blocked()).then(|| Plan::from_schedule(&problem, schedule));
        let announced = announced.and_then(as_plan);
        let mut stats = Stats::default();
        if problem.is_blocked() {
            best.raise_bound(Cost::MAX);
        } else {
            let suggested: Vec<Plan> = suggested.iter().filter_map(as_plan).collect();
            for start in announced.iter().chain(&suggested) {
                let plan = earliest_plan_like(&problem, start, &limit.with_grace(GRACE));
                plan.inspect(|plan| best.offer(plan.cost(&problem), plan));
            }
            let limit = &limit.sooner_by(reserve + tie_break_time(options, announced.as_ref()));
            // A report takes a check, and the last one is about to come.
            let watch = &mut |best: &Best| if limit.is_reached() { Ok(()) } else { reporter.watch(&problem, best) };
            stats = minimise(
                Portfolio { task, best, limit, budget: u64::MAX, watch },
                &mut self.learned,
                announced.as_ref(),
            )?;
        }
        let finished = best.get().map(|(_, plan)| finish(task, &plan, best, announced.as_ref(), &limit)).transpose()?;
        let mut outcome = reporter.conclude(&problem, best, finished)?;
        stats.conflicting_pairs = conflicting_pairs(&problem);
        outcome.stats = Stats { solve_seconds: reporter.started.elapsed().as_secs_f64(), ..stats };
        self.last = Some((problem, options.backend));
        Ok(outcome)
    }

    /// Gives the next solve a schedule to start from, of the same form as `announced`. Its routes and orders are
    /// timed again; if they do not fit together, it is ignored.
    pub fn suggest(&mut self, schedule: Schedule) {
        self.suggested.push(schedule);
    }

    /// Keeps the relaxation if `problem` only narrows windows of the last one: then every clause and core still holds.
    fn carry_over(&mut self, problem: &Problem, backend: Backend) {
        let last = self.last.take().filter(|last| last.1 == backend && !problem.is_blocked());
        let is_kept =
            |exact: &Exact| exact.is_reusable() && last.as_ref().is_some_and(|last| problem.only_narrows(&last.0));
        match self.learned.exact.take() {
            Some(mut exact) if is_kept(&exact) => {
                problem.legs.iter_enumerated().for_each(|(id, leg)| exact.narrow(id, leg.earliest, leg.latest));
                self.learned.exact = Some(exact);
            }
            outdated => discard(outdated),
        }
    }
}
