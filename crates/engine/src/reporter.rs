//! From plans to what the caller sees: progress, and the checked outcome.

use std::time::Instant;

use railsat_model::{Instance, MAX_COST, Schedule, check};

use crate::{
    api::{Error, Observer, Options, Outcome, Progress, Stats, Status},
    best::Best,
    plan::Plan,
    problem::Problem,
    units::Cost,
};

/// The pause after a report: this many times what it took, or this share of the time so far up to this many seconds.
const PAUSE_FACTOR: f64 = 20.0;
const PAUSE_SHARE: f64 = 0.005;
const LONGEST_PAUSE: f64 = 0.25;

/// Stands between the engine and the caller: nothing passes without the checker.
pub struct Reporter<'a, 'o> {
    instance: &'a Instance,
    options: &'a Options,
    observer: Option<Observer<'o>>,
    pub started: Instant,
    history: Vec<Progress>,
    /// Reports wait until this many seconds, so that checking takes a small share of the time.
    quiet_until: f64,
}

impl<'a, 'o> Reporter<'a, 'o> {
    pub fn new(instance: &'a Instance, options: &'a Options, observer: Option<Observer<'o>>) -> Self {
        Self { instance, options, observer, started: Instant::now(), history: Vec::new(), quiet_until: 0.0 }
    }

    pub fn watch(&mut self, problem: &Problem, best: &Best) -> Result<(), Error> {
        let known =
            self.history.last().map_or((Cost(-1), None), |last| (Cost(last.lower_bound), last.objective.map(Cost)));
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
        self.quiet_until = now + (PAUSE_FACTOR * (now - before)).max((PAUSE_SHARE * now).min(LONGEST_PAUSE));
        Ok(())
    }

    fn report(&mut self, lower_bound: Cost, objective: Option<Cost>, schedule: Option<&Schedule>) {
        let (lower_bound, objective) = (lower_bound.get(), objective.map(Cost::get));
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
        let cost = Cost(schedule.cost(self.instance, self.options.objective, self.options.measure));
        if cost != plan.cost(problem) {
            return Err(Error::Internal(format!("a schedule costs {cost}, not {}", plan.cost(problem))));
        }
        Ok((schedule, cost))
    }

    /// `finished` is the plan to answer with, and a bound on the second objective.
    pub fn conclude(
        &mut self,
        problem: &Problem,
        best: &Best,
        finished: Option<(Plan, Cost)>,
    ) -> Result<Outcome, Error> {
        let mut outcome = Outcome {
            status: Status::Unknown,
            schedule: None,
            objective: None,
            lower_bound: best.bound().get(),
            then: None,
            history: Vec::new(),
            stats: Stats::default(),
        };
        if let Some((plan, then_bound)) = finished {
            let (schedule, cost) = self.checked(problem, &plan)?;
            best.confirm(cost)?;
            if cost.get() > MAX_COST {
                return Err(Error::Invalid("the best schedule costs more than 2^53; use smaller weights".into()));
            }
            let is_new = self.history.last().is_none_or(|last| last.objective != Some(cost.get()));
            self.report(best.bound(), Some(cost), is_new.then_some(&schedule));
            outcome.then = self
                .options
                .then
                .map(|then| (schedule.cost(self.instance, then, self.options.measure), then_bound.get()));
            outcome.status = if cost == best.bound() { Status::Optimal } else { Status::Feasible };
            (outcome.schedule, outcome.objective) = (Some(schedule), Some(cost.get()));
        } else if best.bound() == Cost::MAX {
            (outcome.status, outcome.lower_bound) = (Status::Infeasible, 0);
        }
        outcome.history = std::mem::take(&mut self.history);
        Ok(outcome)
    }
}
