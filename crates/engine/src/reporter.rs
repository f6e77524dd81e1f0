//! From plans to what the caller sees: progress, the finishing touches, and the checked outcome.

use std::time::{Duration, Instant};

use railsat_model::{Instance, MAX_COST, Schedule, check};

use crate::{
    announced::keep_announced,
    api::{Error, Observer, Options, Outcome, Progress, Stats, Status},
    best::Best,
    compile::compile,
    earliest::earliest_plan_like,
    filtering::Filtering,
    limit::Limit,
    plan::Plan,
    portfolio::Portfolio,
    problem::Problem,
    search::polish,
    units::Cost,
};

/// How long the finishing touches may take past the limit.
pub const GRACE: Duration = Duration::from_millis(20);
/// The pause after a report: this many times what it took, at least this share of the time so far, and at most this.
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
        self.quiet_until = now + (PAUSE_FACTOR * (now - before)).max(PAUSE_SHARE * now).min(LONGEST_PAUSE);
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

    pub fn conclude(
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
            lower_bound: best.bound().get(),
            then: None,
            history: Vec::new(),
            stats: Stats::default(),
        };
        if let Some((_, plan)) = best.get() {
            let (plan, then_bound) = self.second_objective(problem, &plan, best, announced, limit)?;
            let (schedule, cost) = self.checked(problem, &plan)?;
            confirm(best, cost)?;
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
            return Ok((finish(problem, plan, announced, limit), Cost::ZERO));
        };
        let plan = finish(problem, plan, None, limit);
        let factor = plan.to_schedule(problem, instance).cost(instance, then, options.measure).saturating_add(1);
        let Ok(both) = compile(instance, &[(options.objective, factor), (then, 1)], options.measure) else {
            log::warn!("the second objective is not minimised: the two together could overflow");
            return Ok((finish(problem, &plan, announced, limit), Cost::ZERO));
        };
        let best = Best::new();
        let kept = announced.and_then(|announced| earliest_plan_like(&both, announced, limit));
        kept.iter().chain([&plan]).for_each(|plan| best.offer(plan.cost(&both), plan));
        best.raise_bound(first.cost() * factor);
        let filtering = &mut Filtering::new(instance, options.filters);
        Portfolio { problem: &both, options, best: &best, limit: limit.clone(), watch: &mut |_| Ok(()) }.run(
            &mut None,
            filtering,
            Some(&plan),
        )?;
        let found = best.get().map_or(plan, |(_, found)| finish(&both, &found, announced, limit));
        confirm(&best, found.cost(&both))?;
        Ok((found, best.bound() - first.cost() * factor))
    }
}

/// The last guard against a false proof.
fn confirm(best: &Best, cost: Cost) -> Result<(), Error> {
    if best.is_contradicted_by(cost) {
        return Err(Error::Internal(format!("a schedule costs {cost}, which is below the lower bound")));
    }
    Ok(())
}

/// The finishing touches, which never raise a cost.
fn finish(problem: &Problem, plan: &Plan, announced: Option<&Plan>, limit: &Limit) -> Plan {
    let limit = limit.with_grace(GRACE);
    match announced {
        Some(announced) => polish(problem, &keep_announced(problem, plan.clone(), announced, &limit), &limit),
        None => polish(problem, plan, &limit),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_above_a_known_cost_is_a_fault_and_no_proof() {
        let best = Best::new();
        best.offer(Cost(5), &Plan::default());
        best.raise_bound(Cost(5));
        assert_eq!(confirm(&best, Cost(5)), Ok(()));
        best.raise_bound(Cost::MAX);
        assert!(matches!(confirm(&best, Cost(5)), Err(Error::Internal(_))));
    }
}
