//! Simulated annealing on a queued plan, in coolings that start from the best plan again and again.

use fastrand::Rng;

use super::{moves, queues::QueuedPlan, race::Runner, route::Router, rule_index::RuleIndex, verify::verified};
use crate::{
    best::Best,
    earliest::earliest_plan_like,
    ids::TrainId,
    limit::Limit,
    plan::Plan,
    problem::Problem,
    units::{Cost, SECOND},
};

/// The work of one step, and what each move counts for beside its routing and timing.
const WORK_A_STEP: u64 = 100_000;
const WORK_A_MOVE: u64 = 100;
/// The work, for each event, of making queues and of checking a plan that has rules.
const WORK_TO_QUEUE: u64 = 10;
const WORK_TO_VERIFY: u64 = 20;
/// At most one part in this many of the work goes to handing in better plans.
const SAVING_RARITY: u64 = 5;
/// In seconds: the shortest cooling, and the longest for each pair of legs. Each is this many times the one before.
const SHORTEST_COOLING: f64 = 0.01;
const COOLING_A_PAIR: f64 = 3e-7;
const COOLING_GROWTH: f64 = 3.0;
/// The temperature goes with this power of what is left of the cooling.
const COOLING_EXPONENT: f64 = 2.3;
/// In the last cooling, the threads compare their states at the ends of so many equal parts of the time limit.
const LAPS: f64 = 24.0;
/// Moves start from hindered trains alone if at most one in this many is hindered.
const FOCUS_RARITY: usize = 2;
/// The temperature is then multiplied by between this and 1.
const LEAST_HEAT: f64 = 0.25;

/// Where the search is in its budget, in seconds.
#[derive(Clone, Copy)]
pub struct Clock {
    pub elapsed: f64,
    pub total: f64,
}

pub struct Annealing<'a> {
    problem: &'a Problem,
    rules: &'a RuleIndex<'a>,
    best: &'a Best,
    /// Absent before the first cooling.
    queued: Option<QueuedPlan<'a>>,
    router: Router,
    runner: Runner,
    /// The start and end of the current cooling.
    cooling: (f64, f64),
    /// The trains that moves start from.
    candidates: Vec<TrainId>,
    /// Drawn for each cooling. A queue behind a closure wants little heat, and a tangle at a junction more.
    heat_when_focused: f64,
    /// The work at which they are chosen again, and before which no plan is handed in.
    next_focus: u64,
    next_saving: u64,
    /// The total when a plan was last handed in.
    saved: Cost,
    /// Work outside the queues and the router.
    other_work: u64,
}

impl<'a> Annealing<'a> {
    pub fn new(problem: &'a Problem, rules: &'a RuleIndex<'a>, best: &'a Best) -> Self {
        let (router, cooling, candidates) = (Router::new(problem), (0.0, 0.0), Vec::new());
        Self {
            problem,
            rules,
            best,
            queued: None,
            router,
            runner: Runner::default(),
            cooling,
            candidates,
            heat_when_focused: 1.0,
            next_focus: 0,
            next_saving: 0,
            saved: Cost::MAX,
            other_work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.other_work + self.router.work + self.queued.as_ref().map_or(0, |queued| queued.work)
    }

    /// Anneals for about a millisecond. There must be a best plan, and `avoidable` of its cost may be in excess.
    pub fn step(&mut self, avoidable: Cost, clock: Clock, rng: &mut Rng, limit: &Limit) {
        if clock.elapsed >= self.cooling.1 || self.queued.is_none() {
            self.reheat(clock, rng, limit);
        }
        if self.cooling.1 == clock.total && self.rules.are_queues_exact {
            self.follow_the_leader((LAPS * clock.elapsed / clock.total) as u32, limit);
        }
        if self.work() >= self.next_focus {
            self.focus();
        }
        let warmth = (self.cooling.1 - clock.elapsed).max(0.0) / (self.cooling.1 - self.cooling.0);
        let is_focused = self.candidates.len() < self.problem.trains.len();
        let typical = avoidable.max(Cost(1)).as_f64() / self.candidates.len() as f64;
        let temperature =
            typical * warmth.powf(COOLING_EXPONENT) * if is_focused { self.heat_when_focused } else { 1.0 };
        let end = self.work() + WORK_A_STEP;
        while self.work() < end {
            // A record that has not been handed in yet must not be lost.
            let heat = if self.has_record() { 0.0 } else { -temperature * rng.f64().max(1e-9).ln() };
            let Some(queued) = &mut self.queued else { return };
            let threshold = queued.total.saturating_add(Cost(heat as i64));
            moves::reinsert(queued, &mut self.router, &self.candidates, threshold, rng);
            self.other_work += WORK_A_MOVE;
            if self.work() >= self.next_saving {
                self.save(limit);
            }
        }
        if limit.is_reached() {
            self.save(limit);
        }
    }

    fn follow_the_leader(&mut self, lap: u32, limit: &Limit) {
        let Some(queued) = &self.queued else { return };
        if let Some(plan) = self.runner.note(&self.best.race, lap, queued.total.as_f64(), &queued.plan) {
            self.save(limit);
            self.go_on_from(&plan);
        }
    }

    fn go_on_from(&mut self, plan: &Plan) {
        self.other_work += self.queued.as_ref().map_or(0, |queued| queued.work);
        self.other_work += WORK_TO_QUEUE * self.problem.events.len() as u64;
        self.queued = Some(QueuedPlan::with_plan(self.problem, self.rules, plan));
        (self.next_focus, self.saved) = (0, Cost::MAX);
    }

    fn has_record(&self) -> bool {
        self.queued.as_ref().is_some_and(|queued| queued.total < self.best.cost().min(self.saved))
    }

    fn save(&mut self, limit: &Limit) {
        let Some(queued) = self.queued.as_ref().filter(|_| self.has_record()) else { return };
        self.saved = queued.total;
        let mut work = self.problem.events.len() as u64 / 4;
        if !self.rules.are_queues_exact {
            let plan = verified(self.problem, self.rules, queued.plan.clone(), limit);
            plan.inspect(|plan| self.best.offer(plan.cost(self.problem), plan));
            work = WORK_TO_VERIFY * self.problem.events.len() as u64;
        } else {
            self.best.offer(queued.total, &queued.plan);
        }
        self.other_work += work;
        self.next_saving = self.work() + SAVING_RARITY * work;
    }

    /// In a day that mostly runs to time, a move around a punctual train is wasted.
    fn focus(&mut self) {
        let (problem, Some(queued)) = (self.problem, &self.queued) else { return };
        let is_hindered = |&train: &TrainId| {
            let mut events = queued.plan.path(problem, train).map(|leg| problem.legs[leg].from);
            events.any(|event| {
                queued.plan.time(event) >= problem.events[event].earliest + SECOND
                    && queued.cost_between(event..event + 1) > Cost::ZERO
            })
        };
        self.candidates = problem.trains.indices().filter(is_hindered).collect();
        if self.candidates.is_empty() || FOCUS_RARITY * self.candidates.len() > problem.trains.len() {
            self.candidates = problem.trains.indices().collect();
        }
        self.next_focus = self.work() + WORK_A_STEP + WORK_TO_VERIFY * problem.events.len() as u64;
    }

    /// Starts a cooling. Each is longer than the one before, up to a length that suits the problem's size.
    ///
    /// Half of them start from the proof's latest draft. Annealing alone rarely finds that a slow train should
    /// stand for an hour, since that pays only once many others have moved.
    fn reheat(&mut self, clock: Clock, rng: &mut Rng, limit: &Limit) {
        self.save(limit);
        let Some((_, best)) = self.best.get() else { return };
        let is_last_after =
            |length: f64| clock.elapsed < clock.total && clock.elapsed + COOLING_GROWTH * length > clock.total;
        let moved_legs = (self.problem.legs.len() * self.candidates.len()) as f64 / self.problem.trains.len() as f64;
        let grown = COOLING_GROWTH * (self.cooling.1 - self.cooling.0);
        let length = grown.min(COOLING_A_PAIR * moved_legs.powi(2)).max(SHORTEST_COOLING);
        self.cooling = (clock.elapsed, if is_last_after(length) { clock.total } else { clock.elapsed + length });
        let draft = (!is_last_after(length) && rng.bool()).then(|| self.best.take_draft()).flatten();
        let draft = draft.and_then(|draft| earliest_plan_like(self.problem, &draft, limit));
        self.go_on_from(draft.as_ref().unwrap_or(&best));
        self.heat_when_focused = LEAST_HEAT.powf(rng.f64());
    }
}
