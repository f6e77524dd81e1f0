//! The exact loop on a neighbourhood: a few trains are free during a time window, and all other orders stay.

use fastrand::Rng;
use railsat_maxsat::TRUE;

use crate::{
    api::Backend,
    best::Best,
    exact::{Exact, Pace, Round},
    ids::{ClaimId, EventId, IndexVec, LegId, ResourceId, TrainId, filled},
    limit::Limit,
    plan::Plan,
    problem::Problem,
    timing::{Edge, Reason, Timing},
    units::Time,
};

/// The work allowed for one neighbourhood, besides setting it up.
const BUDGET: u64 = 2_000_000;

/// How neighbourhoods have fared, which sets their size and their share of the time.
pub struct Neighbourhoods {
    backend: Backend,
    /// Their share of the search's work while they find nothing.
    least_share: f64,
    /// How many legs are freed.
    size: f64,
    /// How often recent ones gave a better plan, from 0 to 1.
    success: f64,
    pub work: u64,
}

fn setup_work(problem: &Problem) -> u64 {
    60 * problem.events.len() as u64
}

impl Neighbourhoods {
    pub fn new(backend: Backend, least_share: f64) -> Self {
        Self { backend, least_share, size: 60.0, success: 0.0, work: 0 }
    }

    /// Whether the next one fits their share of the search's work so far.
    pub fn is_due(&self, problem: &Problem, total_work: u64) -> bool {
        let share = self.least_share + 0.2 * self.success;
        (self.work + 5 * setup_work(problem)) as f64 <= share * total_work as f64
    }

    /// Searches one neighbourhood of `plan`.
    pub fn improve(&mut self, problem: &Problem, plan: &Plan, best: &Best, rng: &mut Rng, limit: &Limit) {
        let free = choose(problem, plan, self.size as usize, rng);
        let mut exact = Exact::new(restrict(problem, plan, &free), self.backend, Pace::Quick, Some(plan));
        exact.set_limit(limit);
        let before = plan.cost(problem);
        let mut cost = before;
        let solved = loop {
            exact.harden(cost);
            if exact.lower_bound() >= cost || exact.work() > BUDGET + 5 * setup_work(problem) || limit.is_reached() {
                break exact.lower_bound() >= cost;
            }
            match exact.round() {
                Round::Continued | Round::Draft(_) => {}
                Round::Found(found) => {
                    cost = cost.min(found.cost(problem));
                    best.offer(found.cost(problem), &found);
                }
                Round::Exhausted | Round::Stalled => break true,
            }
        };
        self.size = (self.size * if solved { 1.08 } else { 0.85 }).clamp(8.0, problem.legs.len().max(8) as f64);
        self.success = 0.9 * self.success + if cost < before { 0.1 } else { 0.0 };
        self.work += setup_work(problem) + exact.work();
    }
}

/// For each event, whether the leg that leaves it is free: about `size` legs, near a random wait.
fn choose(problem: &Problem, plan: &Plan, size: usize, rng: &mut Rng) -> IndexVec<EventId, bool> {
    let taken: Vec<LegId> = plan.legs().collect();
    let delay = |&leg: &LegId| {
        let leg = &problem.legs[leg];
        plan.time(leg.to) - (plan.time(leg.from) + leg.duration).max(problem.events[leg.to].earliest)
    };
    let focus = (0..rng.usize(1..20)).map(|_| taken[rng.usize(..taken.len())]).max_by_key(delay).unwrap_or(taken[0]);
    let time = plan.time(problem.legs[focus].from);
    // A train is the nearer, the closer it follows or leads the focus's train on some resource near that time.
    let mut passes: IndexVec<ResourceId, _> = filled(None, problem.resources);
    for claim in plan.path(problem, problem.train_of(focus)).flat_map(|leg| problem.claims_of(leg)) {
        passes[claim.resource] = Some(plan.time(claim.start));
    }
    let mut distance: IndexVec<TrainId, _> = filled(Time::MAX / 4, problem.trains.len());
    for claim in taken.iter().flat_map(|&leg| problem.claims_of(leg)) {
        let start = plan.time(claim.start);
        let apart = passes[claim.resource].map_or(Time(3600), |passed| start.distance(passed));
        distance[claim.train] = distance[claim.train].min(apart + start.distance(time) / 4);
    }
    let mut trains: Vec<TrainId> = problem.trains.indices().collect();
    trains.sort_by_cached_key(|&train| (distance[train].as_f64() * (1.0 + rng.f64())) as i64);
    trains.truncate(rng.usize(3..=3 + size / 8));
    let mut near: Vec<LegId> = trains.iter().flat_map(|&train| plan.path(problem, train)).collect();
    near.sort_by_key(|&leg| plan.time(problem.legs[leg].from).distance(time));
    let mut free = filled(false, problem.events.len());
    for leg in near.into_iter().take(size).map(|leg| &problem.legs[leg]) {
        free[leg.from..leg.to].raw.fill(true);
    }
    free
}

/// The problem in which only the free events choose their legs, and the other legs keep their orders.
fn restrict(problem: &Problem, plan: &Plan, free: &IndexVec<EventId, bool>) -> Problem {
    let mut part = problem.clone();
    for (id, leg) in part.legs.iter_mut_enumerated() {
        leg.open &= plan.taken[leg.from] == Some(id) || free[leg.from..leg.to].iter().all(|&free| free);
    }
    let mut queues: IndexVec<ResourceId, Vec<ClaimId>> = filled(Vec::new(), problem.resources);
    for (id, claim) in
        problem.claims.iter_enumerated().filter(|(_, claim)| plan.takes(problem, claim.leg) && !free[claim.start])
    {
        queues[claim.resource].push(id);
    }
    for queue in &mut queues {
        queue.sort_unstable_by_key(|&claim| plan.keys[problem.claims[claim].start]);
        let runs: Vec<&[ClaimId]> =
            queue.chunk_by(|&a, &b| problem.claims[a].train == problem.claims[b].train).collect();
        for pair in runs.windows(2) {
            let second = problem.claims[pair[1][0]].leg;
            part.handovers
                .extend(pair[0].iter().flat_map(|&first| problem.precedence(problem.claims[first].leg, second)));
        }
    }
    // What the fixed orders alone force needs no explaining.
    let mut timing = Timing::new(plan.clone());
    timing.orders = part.handovers.iter().map(|&difference| Edge { difference, literal: TRUE }).collect();
    timing.compute(problem);
    for leg in plan.legs() {
        let event = problem.legs[leg].from;
        if !free[event] && matches!(timing.reasons[event], Reason::Order(_)) {
            part.legs[leg].earliest = timing.plan.time(event);
        }
    }
    part.analyse();
    part
}
