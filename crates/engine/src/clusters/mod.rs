//! A proof in parts: the trains that matter are discovered lazily, as the time points are.
//!
//! Leaving out the conflicts between clusters of trains is a relaxation, so the clusters' bounds add up; and if their
//! optima fit together, they are the optimum of all. Every train starts as a cluster of its own. Two clusters whose
//! optima collide are merged and solved again, by the same portfolio as any small problem. A train that keeps its
//! timetable and meets no late one is never solved at all. This is independence detection, from Standley, "Finding
//! optimal solutions to cooperative pathfinding problems" (AAAI 2010).
//!
//! Where merging gets too hard, overlapping sets of trains raise the bound further; see [`explore`] and [`packing`].
//! Where it is only slow, an [`enclosure`] takes all the remaining merges in one step.
//!
//! Clusters work on the model's instances and schedules. Only this file and [`solve`] know the engine's problems.

mod agenda;
mod enclosure;
mod explore;
mod known;
mod merges;
mod packing;
mod partition;
mod pool;
mod recall;
mod solve;
mod traffic;

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use railsat_model::Parts;

pub use self::recall::Proved;
use self::{
    agenda::{Agenda, Job},
    known::{Costed, Forced},
    recall::Recall,
    solve::Part,
    traffic::Ties,
};
use crate::{
    api::{Error, Stats},
    best::Best,
    bottlenecks::{Alone, queue_bound},
    ids::TrainId,
    limit::Limit,
    plan::Plan,
    proofs::{ProofInParts, Standing, Watch},
    search::{RuleIndex, retimed, with_reinserted},
    task::Task,
    units::Cost,
};

/// The work, for each event with one claim, between two exchanges with the best plan, and what one exchange counts for.
const WORK_BETWEEN_EXCHANGES: u64 = 300;
const WORK_OF_AN_EXCHANGE: u64 = 30;
/// The most work on the queues of the whole problem.
const WORK_ON_QUEUES: u64 = 20_000_000;

pub struct Clusters<'a> {
    task: Task<'a>,
    best: &'a Best,
    /// These three are made when they are first needed. Most solves end before that.
    alone: OnceLock<Alone>,
    parts: OnceLock<Parts<'a>>,
    state: Mutex<Option<State<'a>>>,
    recall: Mutex<Recall>,
    standing: Mutex<Standing>,
}

struct State<'a> {
    agenda: Agenda<'a>,
    rules: RuleIndex<'a>,
    /// The cost of the best plan when the agenda last learned it.
    known_cost: Cost,
    /// Whether the agenda has had no job since it last changed.
    is_idle: bool,
    has_queues: bool,
    next_exchange: u64,
    /// On exchanges and queues.
    other_work: u64,
    stats: Stats,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Clusters<'a> {
    /// `earlier` may come from any problem.
    pub fn new(task: Task<'a>, best: &'a Best, earlier: Vec<Proved>) -> Self {
        let standing = Standing { bound: Cost::ZERO, work: 0, is_promising: true, is_near: false }.into();
        let (alone, parts, state) = Default::default();
        Self { task, best, alone, parts, state, recall: Recall::new(earlier).into(), standing }
    }

    /// The clusters that a later solve may use again, and the statistics of all.
    pub fn finish(self) -> (Vec<Proved>, Stats) {
        (lock(&self.recall).finish(), lock(&self.state).take().map(|state| state.stats).unwrap_or_default())
    }

    pub fn alone(&self) -> &Alone {
        self.alone.get_or_init(|| Alone::new(self.task.problem))
    }

    fn start(&self) -> State<'a> {
        let Task { instance, problem, options, .. } = self.task;
        let best = self.best.get();
        let costed = best.as_ref().map(|(_, plan)| self.costed(plan));
        let alone = self.alone().trains.iter().take(instance.trains.len()).map(|cost| cost.get());
        let agenda = Agenda::new(Arc::new(Ties::new(instance)), alone.collect(), costed, options.quick_work);
        let (known_cost, next_exchange) = (best.map_or(Cost::MAX, |best| best.0), self.work_of(WORK_BETWEEN_EXCHANGES));
        State {
            agenda,
            rules: RuleIndex::new(problem),
            known_cost,
            is_idle: false,
            has_queues: false,
            next_exchange,
            other_work: 0,
            stats: Stats::default(),
        }
    }

    fn work_of(&self, for_each_event: u64) -> u64 {
        for_each_event * (self.task.problem.events.len() + self.task.problem.claims.len()) as u64 / 2
    }

    fn costed(&self, plan: &Plan) -> Costed {
        let Task { instance, goal, problem, options } = self.task;
        let schedule = plan.to_schedule(problem, instance);
        let cost_of = |train| plan.path(problem, train).map(|leg| problem.cost(leg, plan.time(problem.legs[leg].from)));
        let trains = problem.trains.indices().take(instance.trains.len());
        let mut costs: Vec<i64> = trains.map(|train| cost_of(train).sum::<Cost>().get()).collect();
        for rule in schedule.broken_rules(instance) {
            for (price, &(objective, factor)) in
                rule.price.iter().flat_map(|price| goal.iter().map(move |it| (price, it)))
            {
                costs[rule.kind.trains()[0]] += factor * price.cost(instance, objective, options.measure);
            }
        }
        Costed { schedule, costs }
    }

    /// Learns the best plan, and offers it back with the clusters' optima spliced in.
    fn exchange(&self, state: &mut State<'a>, limit: &Limit) {
        let problem = self.task.problem;
        state.other_work += self.work_of(WORK_OF_AN_EXCHANGE);
        state.next_exchange = state.agenda.work() + self.work_of(WORK_BETWEEN_EXCHANGES);
        if let Some((cost, plan)) = self.best.get().filter(|best| best.0 < state.known_cost) {
            state.known_cost = cost;
            state.agenda.learn(self.costed(&plan));
        }
        if let Some(forced) = state.agenda.force() {
            self.make_room(state, &forced, limit);
        }
        let Some(splice) = state.agenda.splice() else { return };
        let spliced = retimed(problem, &state.rules, &Plan::from_schedule(problem, &splice.schedule), limit);
        let cost = spliced.as_ref().map_or(Cost::MAX, |plan| plan.cost(problem));
        spliced.inspect(|plan| self.best.offer(cost, plan));
        if cost > problem.constant + Cost(splice.cost) {
            state.agenda.note_deadlock(&splice.clusters);
        }
    }

    /// Inserts the trains again that forced paths run into. That is seldom better at once, but annealing can go on from
    /// it, and would hardly find by itself that many trains should change places together.
    fn make_room(&self, state: &mut State<'a>, forced: &Forced, limit: &Limit) {
        let problem = self.task.problem;
        state.other_work += self.work_of(WORK_OF_AN_EXCHANGE);
        let displaced: Vec<TrainId> = forced.collisions.iter().map(|collision| TrainId::new(collision.other)).collect();
        let plan = Plan::from_schedule(problem, &forced.schedule);
        if let Some(plan) = with_reinserted(problem, &state.rules, &plan, &displaced, limit) {
            self.best.offer(plan.cost(problem), &plan);
            self.best.put_draft(plan);
        }
    }

    /// Long queues are too hard to prove as clusters, but have a bound of their own.
    fn bound_queues(&self, state: &mut State<'a>, limit: &Limit) {
        let bound = queue_bound(self.task.problem, self.alone(), WORK_ON_QUEUES, limit);
        self.best.raise_bound(bound.total);
        for queue in &bound.queues {
            let least = queue.gain + queue.trains.iter().map(|&train| self.alone().trains[train]).sum();
            state.agenda.add_bound(queue.trains.iter().map(|train| train.index()).collect(), least.get());
        }
        state.other_work += bound.work;
        state.has_queues = true;
    }

    fn take_job(&self, state: &mut State<'a>, parts: &Parts<'_>, limit: &Limit) -> Result<Option<Job>, Error> {
        if let Some(job) = lock(&self.recall).next_job(self.task, parts, &mut state.agenda)? {
            return Ok(Some(job));
        }
        if !state.has_queues && !state.agenda.is_promising() {
            self.bound_queues(state, limit);
        }
        if state.is_idle && self.best.cost() >= state.known_cost {
            return Ok(None);
        }
        let mut job = (state.agenda.work() < state.next_exchange).then(|| state.agenda.next_job()).flatten();
        if job.is_none() {
            self.exchange(state, limit);
            self.publish(state);
            job =
                (!limit.is_reached()).then(|| state.agenda.next_job().or_else(|| state.agenda.harder_job())).flatten();
        }
        state.is_idle = job.is_none();
        Ok(job)
    }

    fn publish(&self, state: &State<'_>) {
        let bound = self.task.problem.constant + Cost(state.agenda.bound());
        self.best.raise_bound(bound);
        let work = state.agenda.work() + state.other_work;
        *lock(&self.standing) =
            Standing { bound, work, is_promising: state.agenda.is_promising(), is_near: state.agenda.is_near() };
    }
}

impl ProofInParts for Clusters<'_> {
    fn step(&self, limit: &Limit, watch: Watch<'_>) -> Result<u64, Error> {
        let (parts, before) = (self.parts.get_or_init(|| Parts::new(self.task.instance)), self.standing().work);
        let job = self.take_job(lock(&self.state).get_or_insert_with(|| self.start()), parts, limit)?;
        let Some(job) = job else { return Ok(0) };
        let part = Part::new(self.task, parts, &job.trains)?;
        let (set, stats) = part.solve(self.task, &job, limit, &mut |inner| {
            // A long job shows its progress, and keeps it if time runs out.
            let others = job.others.map(|others| self.task.problem.constant + Cost(others));
            others.inspect(|&others| self.best.raise_bound(others.saturating_add(inner.bound())));
            watch(self.best)
        })?;
        if Cost(set.bound) == Cost::MAX {
            self.best.raise_bound(Cost::MAX);
            return Ok(set.work);
        }
        if set.is_proved() && job.parts.len() > 1 {
            lock(&self.recall).remember(part, set.bound);
        }
        if let Some(state) = lock(&self.state).as_mut() {
            state.stats.add(stats);
            state.agenda.finish(&job, set);
            state.is_idle = false;
            self.publish(state);
        }
        Ok(self.standing().work - before)
    }

    fn standing(&self) -> Standing {
        *lock(&self.standing)
    }
}
