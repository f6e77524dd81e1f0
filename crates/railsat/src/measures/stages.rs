//! A solve with measures, in stages that each hand their best schedule to the next.
//!
//! 1. Waiting alone. So allowing a measure never gives a worse answer, and the user learns what it saves.
//! 2. A few [proposals](super::pairing) of short turns, each with its tracks, orders and times.
//! 3. The decisions as if trains met only where they turn, which gives a lower bound; then times for those too.
//! 4. The whole problem.
//!
//! A search that moves one train at a time would hardly find a short turn, which pays only if two trains agree on it.

use std::{sync::Arc, time::Instant};

use railsat_engine::{self as engine, Outcome, Session};
use railsat_model::{self as model, Schedule};

use super::{Comparison, Waiting, pairing::proposals};
use crate::{Cancel, Control, Cost, Error, Instance, Progress, Result, Solution, Status, solve::run};

/// The most of the time limit that each solve before the last may take.
const WAITING_SHARE: f64 = 0.1;
const PROPOSAL_SHARE: f64 = 0.05;
const DECIDING_SHARE: f64 = 0.3;
const TIMING_SHARE: f64 = 0.1;
/// If the first stage finds no schedule, it gets this much more, since the later ones are harder.
const SECOND_WAITING_SHARE: f64 = 0.5;

/// What is known so far of the whole problem.
struct Stages<'a, 'b> {
    instance: Instance,
    options: &'a engine::Options,
    control: &'a mut Control<'b>,
    started: Instant,
    /// The costs under both objectives, and the schedule.
    best: Option<((Cost, Option<Cost>), Schedule)>,
    lower_bound: Cost,
    history: Vec<engine::Progress>,
}

/// Solves an instance that has facts or allows measures.
pub(crate) fn solve(
    stated: &Instance,
    options: &engine::Options,
    control: &mut Control<'_>,
    started: Instant,
) -> Result<Solution> {
    let waiting = stated.with_facts();
    let (instance, offer) = waiting.with_choices(&stated.0.measures);
    let whole = Arc::clone(&instance.0);
    let mut stages = Stages::new(instance, options, control, started);
    let mut comparison = Comparison { waiting: None, assumptions: offer.notes.clone() };
    // A problem that has been solved before has its branches already, and cannot be told to wait.
    if stated.0.measures.allows_any() && !has_choices(&stated.0) {
        let carried = Yield::Schedules(&|it| whole.carry_over(it, &offer));
        let mut found = stages.run(&waiting.0, WAITING_SHARE, carried)?;
        if found.status == Status::Unknown {
            found = stages.run(&waiting.0, SECOND_WAITING_SHARE, carried)?;
        }
        let lower_bound = (found.status != Status::Infeasible).then_some(found.lower_bound);
        comparison.waiting = Some(Waiting { objective: found.objective, lower_bound });
    }
    let waited = stages.best.as_ref().map(|(_, schedule)| schedule.clone());
    stages.decide_and_time(waited.as_ref())?;
    let last = stages.run(&whole, 1.0, Yield::Both)?;
    let mut solution = stages.solution(last);
    solution.comparison = Arc::new(comparison);
    Ok(solution)
}

/// A schedule from the second and the third stage, for a dispatcher to start from.
pub(crate) fn propose(
    problem: &Arc<model::Instance>,
    announced: &Schedule,
    options: &engine::Options,
    cancel: Option<Cancel>,
    started: Instant,
) -> Result<Option<Schedule>> {
    if !has_choices(problem) {
        return Ok(None);
    }
    let mut control = Control { cancel, callback: None };
    let mut stages = Stages::new(Instance::of(Arc::clone(problem)), options, &mut control, started);
    let complete = |(train, steps): (&model::Train, &Vec<model::Step>)| {
        train.not_needed().filter(|_| steps.is_empty()).unwrap_or_else(|| steps.clone())
    };
    let base = Schedule { trains: problem.trains.iter().zip(&announced.trains).map(complete).collect() };
    let is_whole = base.trains.len() == problem.trains.len() && base.trains.iter().all(|steps| !steps.is_empty());
    stages.decide_and_time(is_whole.then_some(&base))?;
    Ok(stages.best.map(|(_, schedule)| schedule))
}

/// Whether a train may yet be cancelled or turned at a price.
fn has_choices(instance: &model::Instance) -> bool {
    let is_priced = |visit: &model::Visit| visit.branch.as_ref().is_some_and(|branch| branch.price.is_some());
    instance.trains.iter().flat_map(|train| &train.visits).any(|visit| is_priced(visit) && visit.latest.is_none())
}

/// What a stage tells about the whole problem.
#[derive(Clone, Copy)]
enum Yield<'a> {
    /// It is harder, so its schedules hold, once they are carried over.
    Schedules(&'a dyn Fn(&Schedule) -> Schedule),
    /// It is easier, so its bounds hold.
    Bounds,
    Both,
}

impl<'a, 'b> Stages<'a, 'b> {
    fn new(instance: Instance, options: &'a engine::Options, control: &'a mut Control<'b>, started: Instant) -> Self {
        Self { instance, options, control, started, best: None, lower_bound: 0, history: Vec::new() }
    }

    /// `base` has the decisions from which proposals start.
    fn decide_and_time(&mut self, base: Option<&Schedule>) -> Result<()> {
        let whole = Arc::clone(&self.instance.0);
        if self.is_proved() || !has_choices(&whole) {
            return Ok(());
        }
        for proposal in base.map(|base| proposals(&whole, base)).unwrap_or_default() {
            self.run(&Arc::new(whole.deciding_like(&proposal)), PROPOSAL_SHARE, Yield::Schedules(&Schedule::clone))?;
        }
        let decided = self.run(&Arc::new(whole.without_meetings()), DECIDING_SHARE, Yield::Bounds)?;
        if let Some(schedule) =
            decided.schedule.filter(|_| self.best.as_ref().is_none_or(|((best, _), _)| decided.objective < Some(*best)))
        {
            self.run(&Arc::new(whole.deciding_like(&schedule)), TIMING_SHARE, Yield::Schedules(&Schedule::clone))?;
        }
        Ok(())
    }

    fn is_proved(&self) -> bool {
        self.best.as_ref().is_some_and(|((cost, _), _)| *cost <= self.lower_bound)
    }

    fn run(&mut self, problem: &Arc<model::Instance>, share: f64, yields: Yield) -> Result<Outcome> {
        let left = self.options.time_limit.saturating_sub(self.started.elapsed());
        let mut options =
            engine::Options { time_limit: self.options.time_limit.mul_f64(share).min(left), ..self.options.clone() };
        match yields {
            Yield::Bounds => (options.then, options.tie_break) = (None, false),
            Yield::Both if self.is_proved() && options.then.is_none() => {
                return Ok(Solution::bare_outcome(Status::Unknown, 0));
            }
            Yield::Schedules(_) | Yield::Both => {}
        }
        let mut session = Session::default();
        if let (Yield::Both | Yield::Bounds, Some((_, schedule))) = (yields, &self.best) {
            session.suggest(schedule.clone());
        }
        let (cancel, started) = (self.control.cancel.clone(), self.started);
        let listen = |news: Progress| {
            self.hear(yields, news.lower_bound, news.solution.as_ref().and_then(Solution::schedule), false)
        };
        let mut control = Control { cancel, callback: Some(Box::new(listen)) };
        let outcome = run(&mut session, problem, &options, None, &mut control, started)?;
        drop(control);
        self.hear(yields, outcome.lower_bound, outcome.schedule.as_ref(), true);
        // The last guard against a false proof, since bounds and schedules come from different problems.
        match self.best {
            Some(((cost, _), _)) if cost < self.lower_bound => {
                Err(Error::Internal(format!("a schedule costs {cost}, which is below the lower bound")))
            }
            _ => Ok(outcome),
        }
    }

    /// A schedule that only ties with an earlier stage's is not taken, since that one has fewer measures.
    fn hear(&mut self, yields: Yield, lower_bound: Cost, schedule: Option<&Schedule>, is_final: bool) {
        let (lower_bound, schedule) = match yields {
            Yield::Schedules(carry_over) => (0, schedule.map(carry_over)),
            Yield::Bounds => (lower_bound, None),
            Yield::Both => (lower_bound, schedule.cloned()),
        };
        let (instance, options) = (&self.instance.0, self.options);
        let priced = |schedule: Schedule| {
            let cost = |objective| schedule.cost(instance, objective, options.measure);
            ((cost(options.objective), options.then.map(cost)), schedule)
        };
        let is_better = |(costs, schedule): &(_, Schedule)| {
            self.best.as_ref().is_none_or(|(best, old)| {
                // A stage's last word is its best schedule again, polished.
                costs < best
                    || (is_final
                        && costs == best
                        && schedule.decisions(instance).len() <= old.decisions(instance).len())
            })
        };
        let better = schedule.map(priced).filter(is_better).filter(|(_, it)| model::check(instance, it).is_ok());
        let is_cheaper =
            better.as_ref().is_some_and(|((cost, _), _)| self.best.as_ref().is_none_or(|((best, _), _)| cost < best));
        let has_risen = lower_bound > self.lower_bound;
        (self.best, self.lower_bound) = (better.or(self.best.take()), self.lower_bound.max(lower_bound));
        if is_cheaper || has_risen {
            self.tell(is_cheaper);
        }
    }

    fn tell(&mut self, has_schedule: bool) {
        let (seconds, lower_bound) = (self.started.elapsed().as_secs_f64(), self.lower_bound);
        let objective = self.best.as_ref().map(|((cost, _), _)| *cost);
        self.history.push(engine::Progress { seconds, lower_bound, objective });
        if self.control.callback.is_some() {
            let solution = has_schedule.then(|| self.solution(Solution::bare_outcome(Status::Unknown, 0)));
            self.control
                .callback
                .iter_mut()
                .for_each(|tell| tell(Progress { seconds, lower_bound, objective, solution: solution.clone() }));
        }
    }

    /// The best that is known, with the counts of the `last` stage.
    fn solution(&self, last: Outcome) -> Solution {
        let mut outcome = match &self.best {
            Some((_, schedule)) => {
                Solution::outcome_of(&self.instance.0, self.options, schedule.clone(), self.lower_bound)
            }
            None => Solution::bare_outcome(last.status, self.lower_bound),
        };
        outcome.then = outcome.then.map(|(cost, _)| (cost, last.then.map_or(0, |(_, bound)| bound.min(cost))));
        (outcome.stats, outcome.history) = (last.stats, self.history.clone());
        outcome.stats.solve_seconds = self.started.elapsed().as_secs_f64();
        Solution::from_outcome(self.instance.clone(), self.options.clone(), outcome)
    }
}
