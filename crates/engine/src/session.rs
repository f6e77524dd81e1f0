//! A solve from instance to checked outcome, and what is kept for the next one.

use railsat_model::{Instance, Schedule};

use crate::{
    api::{Backend, Control, Error, Options, Outcome},
    best::Best,
    compile::compile,
    earliest::earliest_plan_like,
    exact::Exact,
    filtering::Filtering,
    limit::Limit,
    overlaps::conflicting_pairs,
    plan::Plan,
    portfolio::Portfolio,
    problem::Problem,
    reporter::{GRACE, Reporter},
    units::Cost,
};

/// A solver that keeps what it has learned from one instance to the next.
///
/// It compares each instance with the one before, keeps its clauses and cores where that is sound, and starts
/// afresh otherwise. So any sequence of instances gets the answers that separate solves would give.
#[derive(Default)]
pub struct Session {
    exact: Option<Exact>,
    /// What `exact` is a relaxation of, and runs on.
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
        let limit = Limit::after(options.time_limit).or_when(control.cancel);
        instance.validate().map_err(|invalid| Error::Invalid(invalid.message))?;
        for objective in std::iter::once(options.objective).chain(options.then) {
            objective.validate().map_err(|error| Error::Invalid(error.to_string()))?;
        }
        let problem = compile(instance, &[(options.objective, 1)], options.measure)?;
        self.carry_over(&problem, options.backend);
        let best = Best::new();
        let announced =
            announced.filter(|_| !problem.is_blocked()).map(|schedule| Plan::from_schedule(&problem, schedule));
        let mut filtering = Filtering::new(instance, options.filters);
        if problem.is_blocked() {
            best.raise_bound(Cost::MAX);
        } else {
            if let Some(plan) =
                announced.as_ref().and_then(|plan| earliest_plan_like(&problem, plan, &limit.with_grace(GRACE)))
            {
                best.offer(plan.cost(&problem), &plan);
            }
            let watch = &mut |best: &Best| reporter.watch(&problem, best);
            Portfolio { problem: &problem, options, best: &best, limit: limit.clone(), watch }.run(
                &mut self.exact,
                &mut filtering,
                announced.as_ref(),
            )?;
        }
        let mut outcome = reporter.conclude(&problem, &best, announced.as_ref(), &limit)?;
        outcome.stats = self.exact.as_ref().map(Exact::stats).unwrap_or_default();
        outcome.stats.conflicting_pairs = conflicting_pairs(&problem);
        outcome.stats.filters = filtering.counters;
        outcome.stats.solve_seconds = reporter.started.elapsed().as_secs_f64();
        self.last = Some((problem, options.backend));
        Ok(outcome)
    }

    /// The formula of the last solve in the WCNF format, whose optimum is at least that solve's lower bound.
    pub fn wcnf(&self) -> Option<String> {
        self.exact.as_ref().map(Exact::wcnf)
    }

    /// Keeps the relaxation if `problem` only narrows windows of the last one: then every clause and core still holds.
    fn carry_over(&mut self, problem: &Problem, backend: Backend) {
        let last = self.last.take().filter(|last| last.1 == backend && !problem.is_blocked());
        let (Some((last, _)), Some(mut exact)) = (last, self.exact.take()) else { return };
        if exact.is_reusable() && problem.only_narrows(&last) {
            problem.legs.iter_enumerated().for_each(|(id, leg)| exact.narrow(id, leg.earliest, leg.latest));
            self.exact = Some(exact);
        }
    }
}
