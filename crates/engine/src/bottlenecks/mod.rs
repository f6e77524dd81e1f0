//! A lower bound from the queues at bottlenecks, which resolution could only find by refuting every order.
//!
//! Trains pass a track one after another, so the k-th to enter, whichever it is, enters no sooner than some time: its
//! slot. The cheapest assignment of the trains to the slots is then a bound on what they cost from there on. Each
//! cost term is charged to one track at most, so the bounds of all tracks add up.
//!
//! Only what every route of a train must do is counted, and rules are left out.

mod assignment;
mod charges;
mod jobs;
mod slots;
#[cfg(test)]
mod tests;

use self::{jobs::Job, slots::Slots};
use crate::{
    ids::{IdRange, IndexVec, TrainId},
    limit::Limit,
    problem::{Problem, Train},
    units::Cost,
};

/// Bounds on the costs as if no train met another. Closures are counted.
pub struct Alone {
    pub trains: IndexVec<TrainId, Cost>,
    /// With the problem's constant.
    pub total: Cost,
}

impl Alone {
    pub fn new(problem: &Problem) -> Self {
        let trains: IndexVec<TrainId, Cost> = problem.trains.iter().map(|train| cost_alone(problem, train)).collect();
        Self { total: problem.constant + trains.iter().copied().sum(), trains }
    }
}

pub struct QueueBound {
    /// No schedule costs less: the problem's constant, what the trains cost alone, and the gains of the queues.
    pub total: Cost,
    /// No train is in two of them.
    pub queues: Vec<Queue>,
    /// In units of roughly ten nanoseconds.
    pub work: u64,
}

/// Trains that stand in each other's way.
pub struct Queue {
    /// In increasing order.
    pub trains: Vec<TrainId>,
    /// Even without any other train, they cost this much more than the sum of their [`Alone::trains`].
    pub gain: Cost,
}

/// The problem must not be blocked. At `limit`, or after about `budget` of work, it returns what it has so far.
pub fn queue_bound(problem: &Problem, alone: &Alone, budget: u64, limit: &Limit) -> QueueBound {
    let mut bound =
        QueueBound { total: alone.total, queues: Vec::new(), work: jobs::WORK_A_LEG * problem.legs.len() as u64 };
    for jobs in jobs::by_queue(problem) {
        let is_spent = |work: u64| bound.work + work > budget || limit.is_reached();
        if is_spent(0) {
            break;
        }
        let slots = Slots::new(problem, &jobs);
        let (gain, work) = charges::gain(problem, &jobs, &slots, |work| is_spent(slots.work + work));
        bound.work += slots.work + work;
        if gain > Cost::ZERO {
            let mut trains: Vec<TrainId> = jobs.iter().map(|job: &Job| job.train).collect();
            trains.dedup();
            bound.total += gain;
            bound.queues.push(Queue { trains, gain });
        }
    }
    bound
}

/// The cheapest route if every leg started at its earliest time.
fn cost_alone(problem: &Problem, train: &Train) -> Cost {
    let mut cheapest = vec![Cost::MAX; train.events.ids().len()];
    cheapest[0] = Cost::ZERO;
    for event in train.events.ids() {
        for id in problem.exits(event) {
            let leg = &problem.legs[id];
            let cost = problem.cost(id, problem.events[event].earliest.max(leg.earliest));
            let through = cheapest[train.position(event)].saturating_add(cost);
            cheapest[train.position(leg.to)] = cheapest[train.position(leg.to)].min(through);
        }
    }
    cheapest[train.position(train.last_event())]
}
