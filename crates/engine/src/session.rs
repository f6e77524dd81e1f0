//! A solve from instance to checked outcome, and what is kept for the next one.

use std::time::{Duration, Instant};

use railsat_model::{Cost, Instance, Schedule, check};

use crate::{
    Backend, Control, Error, Observer, Options, Outcome, Progress, Status,
    best::Best,
    compile::compile,
    exact::Exact,
    filtering::Filtering,
    limit::Limit,
    overlaps::conflicting_pairs,
    plan::Plan,
    problem::{Leg, Problem},
    race::Race,
    search::polish,
    settle::settle_as,
    steady::keep_announced,
};

/// How long the finishing touches may take past the limit.
const GRACE: Duration = Duration::from_millis(20);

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
        let mut judge = Judge::new(instance, options, control.observer);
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
            if let Some(plan) = announced.as_ref().and_then(|plan| settle_as(&problem, plan, &limit.with_grace(GRACE)))
            {
                best.offer(plan.cost(&problem), &plan);
            }
            let watch = &mut |best: &Best| judge.watch(&problem, best);
            Race { problem: &problem, options, best: &best, limit: limit.clone(), watch }.run(
                &mut self.exact,
                &mut filtering,
                announced.as_ref(),
            )?;
        }
        let mut outcome = judge.conclude(&problem, &best, announced.as_ref(), &limit)?;
        outcome.stats = self.exact.as_ref().map(Exact::stats).unwrap_or_default();
        outcome.stats.conflicting_pairs = conflicting_pairs(&problem);
        outcome.stats.filters = filtering.counters;
        outcome.stats.solve_seconds = judge.started.elapsed().as_secs_f64();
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
        let narrower = |(new, old): (&Leg, &Leg)| {
            new.earliest >= old.earliest
                && new.latest <= old.latest
                && *old == Leg { earliest: old.earliest, latest: old.latest, open: old.open, ..new.clone() }
        };
        let rest = |p: &'_ Problem| (p.legs.len(), p.events.len(), p.resources, p.constant);
        if exact.is_reusable()
            && rest(problem) == rest(&last)
            && problem.legs.iter().zip(&last.legs).all(narrower)
            && (&problem.claims, &problem.terms, &problem.gaps) == (&last.claims, &last.terms, &last.gaps)
            && (&problem.separations, &problem.groups) == (&last.separations, &last.groups)
            && problem.precedences == last.precedences
        {
            problem.legs.iter().enumerate().for_each(|(id, leg)| exact.narrow(id, leg.earliest, leg.latest));
            self.exact = Some(exact);
        }
    }
}

/// Stands between the engine and the caller: nothing passes without the checker.
struct Judge<'a, 'o> {
    instance: &'a Instance,
    options: &'a Options,
    observer: Option<Observer<'o>>,
    started: Instant,
    history: Vec<Progress>,
    /// Reports wait until this many seconds, so that checking takes a small share of the time.
    quiet_until: f64,
}

impl<'a, 'o> Judge<'a, 'o> {
    fn new(instance: &'a Instance, options: &'a Options, observer: Option<Observer<'o>>) -> Self {
        Self { instance, options, observer, started: Instant::now(), history: Vec::new(), quiet_until: 0.0 }
    }

    fn watch(&mut self, problem: &Problem, best: &Best) -> Result<(), Error> {
        let known = self.history.last().map_or((-1, None), |last| (last.lower_bound, last.objective));
        let (bound, found) = (best.bound(), best.get());
        let cost = found.as_ref().map(|found| found.0);
        if (bound, cost) == known || bound == best.cost() || self.started.elapsed().as_secs_f64() < self.quiet_until {
            return Ok(());
        }
        let before = self.started.elapsed().as_secs_f64();
        let wanted = found.filter(|_| self.observer.is_some() && cost != known.1);
        let schedule = wanted.map(|(_, plan)| self.checked(problem, &plan)).transpose()?;
        self.report(bound, cost, schedule.as_ref().map(|checked| &checked.0));
        let now = self.started.elapsed().as_secs_f64();
        self.quiet_until = now + (20.0 * (now - before)).max(0.005 * now).min(0.25);
        Ok(())
    }

    fn report(&mut self, lower_bound: Cost, objective: Option<Cost>, schedule: Option<&Schedule>) {
        let progress = Progress { seconds: self.started.elapsed().as_secs_f64(), lower_bound, objective };
        self.history.push(progress);
        if let Some(observer) = &mut self.observer {
            observer(&progress, schedule);
        }
    }

    /// The plan as a schedule that the checker accepts, with its cost by the model's own count.
    fn checked(&self, problem: &Problem, plan: &Plan) -> Result<(Schedule, Cost), Error> {
        let schedule = plan.to_schedule(problem, self.instance);
        check(self.instance, &schedule)
            .map_err(|faults| Error::Internal(format!("the checker says: {}", faults[0])))?;
        let cost = schedule.cost(self.instance, self.options.objective, self.options.measure);
        if cost != plan.cost(problem) {
            return Err(Error::Internal(format!("a schedule costs {cost}, not {}", plan.cost(problem))));
        }
        Ok((schedule, cost))
    }

    fn conclude(
        &mut self,
        problem: &Problem,
        best: &Best,
        announced: Option<&Plan>,
        limit: &Limit,
    ) -> Result<Outcome, Error> {
        let mut outcome = Outcome {
            status: Status::Unknown,
            schedule: None,
            objective: None,
            lower_bound: best.bound(),
            then: None,
            history: Vec::new(),
            stats: crate::Stats::default(),
        };
        if let Some((_, plan)) = best.get() {
            let (plan, then_bound) = self.second_objective(problem, &plan, best, announced, limit)?;
            let (schedule, cost) = self.checked(problem, &plan)?;
            if cost < best.bound() {
                return Err(Error::Internal(format!("a schedule costs {cost}, below the bound {}", best.bound())));
            }
            let is_new = self.history.last().is_none_or(|last| last.objective != Some(cost));
            self.report(best.bound(), Some(cost), is_new.then_some(&schedule));
            outcome.then =
                self.options.then.map(|then| (schedule.cost(self.instance, then, self.options.measure), then_bound));
            outcome.status = if cost == best.bound() { Status::Optimal } else { Status::Feasible };
            (outcome.schedule, outcome.objective) = (Some(schedule), Some(cost));
        } else if best.bound() == Cost::MAX {
            (outcome.status, outcome.lower_bound) = (Status::Infeasible, 0);
        }
        outcome.history = std::mem::take(&mut self.history);
        Ok(outcome)
    }

    /// The finished plan, and a bound on the second objective among the optima of the first.
    ///
    /// The first objective is multiplied by more than the plan's second cost, so no trade against it can pay.
    fn second_objective(
        &self,
        problem: &Problem,
        plan: &Plan,
        first: &Best,
        announced: Option<&Plan>,
        limit: &Limit,
    ) -> Result<(Plan, Cost), Error> {
        let (instance, options) = (self.instance, self.options);
        let Some(then) = options.then.filter(|_| first.bound() == first.cost()) else {
            return Ok((finish(problem, plan, announced, limit), 0));
        };
        let plan = finish(problem, plan, None, limit);
        let factor = plan.to_schedule(problem, instance).cost(instance, then, options.measure).saturating_add(1);
        let both = compile(instance, &[(options.objective, factor), (then, 1)], options.measure)?;
        let best = Best::new();
        let kept = announced.and_then(|announced| settle_as(&both, announced, limit));
        kept.iter().chain([&plan]).for_each(|plan| best.offer(plan.cost(&both), plan));
        best.raise_bound(factor * first.cost());
        let filtering = &mut Filtering::new(instance, options.filters);
        Race { problem: &both, options, best: &best, limit: limit.clone(), watch: &mut |_| Ok(()) }.run(
            &mut None,
            filtering,
            Some(&plan),
        )?;
        let found = best.get().map_or(plan, |(_, found)| finish(&both, &found, announced, limit));
        Ok((found, best.bound() - factor * first.cost()))
    }
}

/// The finishing touches, which never raise a cost.
fn finish(problem: &Problem, plan: &Plan, announced: Option<&Plan>, limit: &Limit) -> Plan {
    let limit = limit.with_grace(GRACE);
    match announced {
        Some(announced) => polish(problem, &keep_announced(problem, plan.clone(), announced, &limit), &limit),
        None => polish(problem, plan, &limit),
    }
}
