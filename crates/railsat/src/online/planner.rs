//! From an edited state to its plan, with no more solving than it takes.

use std::{sync::Arc, time::Instant};

use railsat_engine::{self as engine, Outcome, Session};
use railsat_model::{self as model, Schedule};

use super::{
    Update,
    answer::{Online, Verdict},
    edit::Edited,
    freeze::Problem,
    remedy,
    settings::Terms,
    state::State,
    steady::{self, Steadied},
};
use crate::{Control, Instance, Result, Solution, Status, measures::propose, solve::run};

/// What the solver has learned.
#[derive(Default)]
pub(super) struct Planner {
    session: Session,
    /// For the solves with prices on changes, whose rules come and go.
    steady_session: Session,
}

pub(super) struct Planned {
    pub solution: Solution,
    /// How many [remedies](remedy) it took.
    pub remedies: usize,
    /// The trains of the state whose announced path has changed.
    pub replanned: Vec<usize>,
}

/// A state as the engine sees it, and what came of that.
struct Attempt {
    problem: Problem,
    before: Schedule,
    outcome: Outcome,
}

/// What all the solves for one update share.
struct Task<'a, 'b> {
    terms: &'a Terms,
    control: &'a mut Control<'b>,
    started: Instant,
}

impl Task<'_, '_> {
    fn solve(&mut self, session: &mut Session, instance: &Arc<model::Instance>, guide: &Schedule) -> Result<Outcome> {
        let time_limit = self.terms.engine.time_limit.saturating_sub(self.started.elapsed());
        let options = engine::Options { time_limit, ..self.terms.engine.clone() };
        let outcome = run(session, instance, &options, Some(guide), self.control, self.started);
        outcome.inspect_err(|_| *session = Session::default())
    }
}

impl Planner {
    pub fn first(
        &mut self,
        instance: &Arc<model::Instance>,
        options: &engine::Options,
        control: &mut Control<'_>,
        started: Instant,
    ) -> Result<Outcome> {
        run(&mut self.session, instance, options, None, control, started)
    }

    /// Solves a state that was saved, and keeps its plan if there is no better one.
    pub fn resume(
        &mut self,
        state: &mut State,
        terms: &Terms,
        control: &mut Control<'_>,
        started: Instant,
    ) -> Result<Solution> {
        let task = &mut Task { terms, control, started };
        let mut attempt = self.attempt(state.problem(&terms.engine), state, task)?;
        attempt.prefer_announced(&terms.engine);
        Ok(self.conclude(attempt, state, task)?.solution)
    }

    /// Announces a plan for a state that `last` answered before it was edited.
    pub fn plan(
        &mut self,
        state: &mut State,
        terms: &Terms,
        edited: &Edited,
        last: &Solution,
        control: &mut Control<'_>,
        started: Instant,
    ) -> Result<Planned> {
        let problem = state.problem(&terms.engine);
        // The best plan is still the best if it is among the fewer that are left.
        if edited.only_narrows && last.online.as_ref().is_some_and(|online| online.is_final) {
            let before = state.announced(&problem.trains);
            if let Some(mut outcome) = Verdict::of(last).outcome(&problem.instance, &before, terms) {
                outcome.stats.solve_seconds = started.elapsed().as_secs_f64();
                let mut online = Online::new(before, &outcome);
                (online.is_final, online.change_cost) = (true, terms.settings.is_steady().then_some(0));
                let solution = Solution::from_outcome(Instance::of(problem.instance), terms.engine.clone(), outcome);
                return Ok(Planned { solution: online.attach_to(solution), remedies: 0, replanned: Vec::new() });
            }
        }
        let task = &mut Task { terms, control, started };
        let mut attempt = self.attempt(problem, state, task)?;
        let (mut remedies, mut notes) = (0, Vec::new());
        if attempt.outcome.status == Status::Infeasible && !edited.moved.is_empty() {
            let (mut eased, mut said) = (state.clone(), Vec::new());
            for count in 1..=remedy::COUNT {
                if !eased.apply_remedy(count - 1, &edited.moved, terms.settings.strict, &mut said) {
                    continue;
                }
                let again = self.attempt(eased.problem(&terms.engine), &eased, task)?;
                if again.outcome.status != Status::Infeasible {
                    (*state, attempt, remedies, notes) = (eased, again, count, said);
                    break;
                }
            }
        }
        if edited.only_narrows || matches!(edited.update, Update::Advance { .. }) {
            attempt.prefer_announced(&terms.engine);
        }
        let mut planned = self.conclude(attempt, state, task)?;
        planned.solution.notes.splice(0..0, notes);
        Ok(Planned { remedies, ..planned })
    }

    fn attempt(&mut self, problem: Problem, state: &State, task: &mut Task) -> Result<Attempt> {
        let before = state.announced(&problem.trains);
        let proposal =
            propose(&problem.instance, &before, &task.terms.engine, task.control.cancel.clone(), task.started)?;
        proposal.into_iter().for_each(|schedule| self.session.suggest(schedule));
        let outcome = task.solve(&mut self.session, &problem.instance, &before)?;
        Ok(Attempt { problem, before, outcome })
    }

    fn conclude(&mut self, attempt: Attempt, state: &mut State, task: &mut Task) -> Result<Planned> {
        let (Attempt { problem, before, mut outcome }, terms) = (attempt, task.terms);
        let mut steadiness = None;
        if terms.settings.is_steady() && outcome.schedule.is_some() {
            // Those who follow the solve are not shown costs that include the prices.
            let control = &mut Control { cancel: task.control.cancel.clone(), callback: None };
            let mut priced = Task { terms, control, started: task.started };
            let solve = &mut |instance| priced.solve(&mut self.steady_session, &Arc::new(instance), &before);
            let Steadied { outcome: steadier, change_cost, is_final, note } =
                steady::steadied(&problem.instance, &before, outcome, terms, solve)?;
            (outcome, steadiness) = (steadier, Some((change_cost, is_final, note)));
        }
        let unplanned = state.runs.clone();
        outcome.schedule.iter().for_each(|plan| state.announce(&problem.trains, plan));
        let replanned = (0..unplanned.len()).filter(|&at| !Arc::ptr_eq(&unplanned[at], &state.runs[at])).collect();

        let surplus = problem.then_surplus;
        outcome.then = outcome.then.map(|(cost, bound)| (cost + surplus, (bound + surplus).max(0)));
        outcome.stats.solve_seconds = task.started.elapsed().as_secs_f64();
        let mut online = Online::new(before, &outcome);
        let mut solution = Solution::from_outcome(Instance::of(problem.instance), terms.engine.clone(), outcome);
        if let Some((change_cost, is_final, note)) = steadiness {
            (online.change_cost, online.is_final) = (Some(change_cost), is_final);
            solution.notes.extend(note);
        }
        Ok(Planned { solution: online.attach_to(solution), remedies: 0, replanned })
    }
}

impl Attempt {
    /// Lets the announced plan stand if it is as good. Time passing, or a restart, is no reason to prefer a tie.
    fn prefer_announced(&mut self, options: &engine::Options) {
        let (plan, instance) = (&self.before, &*self.problem.instance);
        let cost = |objective| plan.cost(instance, objective, options.measure);
        if self.outcome.schedule.as_ref().is_some_and(|found| found != plan)
            && model::check(instance, plan).is_ok()
            && self.outcome.objective == Some(cost(options.objective))
            && self.outcome.then.map(|(cost, _)| cost) == options.then.map(cost)
        {
            self.outcome.schedule = Some(plan.clone());
        }
    }
}
