//! Runs the trains move by move, each as soon as its next visit is free and safe to enter.

use std::collections::HashMap;

use railsat_disjunctive::Network;
use railsat_model::{Period, Resource, Schedule, Step, Time, Train, Use};

use crate::{
    board::{Board, Move},
    budget::Budget,
    clearances::Clearances,
    safety::Safety,
    waits::Waits,
};

pub(crate) struct Run {
    /// A route for every train. The times may break rules, or, after a deadlock, ignore the other trains.
    pub schedule: Schedule,
    /// The trains that had not arrived when none could move.
    pub deadlocked: Vec<usize>,
}

/// `trains` are those of the instance, perhaps with fewer routes. `None` if the budget runs out.
pub(crate) fn run(network: &Network, trains: &[Train], waits: &Waits, budget: &mut Budget) -> Option<Run> {
    let resources = &network.instance.resources;
    let mut dormant: Vec<_> = trains.iter().map(|train| train.visits[0].earliest).zip(0..).collect();
    dormant.sort_unstable_by(|a, b| b.cmp(a));
    let mut simulation = Simulation {
        trains,
        waits,
        tails: trains.iter().map(tails).collect(),
        closures: resources.iter().map(Resource::merged_closures).collect(),
        board: Board::new(network, trains, waits),
        safety: Safety::new(trains),
        clearances: Clearances::new(&network.sharing, resources.len()),
        refused: HashMap::new(),
        dormant,
        active: Vec::new(),
        schedule: Schedule { trains: vec![Vec::new(); trains.len()] },
        now: Time::MIN,
        moves: 0,
    };
    while let Some(offer) = simulation.next_move() {
        simulation.make(offer);
        if !budget.spend(simulation.active.len() + std::mem::take(&mut simulation.safety.work)) {
            return None;
        }
    }
    let deadlocked = simulation.active.clone();
    for &train in &deadlocked {
        while let Some(offer) = simulation.offers(train).min_by_key(|offer| offer.arrival) {
            simulation.make(offer);
        }
    }
    Some(Run { schedule: simulation.schedule, deadlocked })
}

/// For each visit `(run, floor)`: a train that starts it at `t` reaches its last visit no sooner than `t + run` or
/// `floor`.
fn tails(train: &Train) -> Vec<(Time, Time)> {
    let mut tails = vec![(0, Time::MIN); train.visits.len()];
    for (at, visit) in train.visits.iter().enumerate().rev() {
        let run = visit.next.iter().map(|&next| visit.min_duration + tails[next].0).min().unwrap_or(0);
        let floor = visit.next.iter().map(|&next| tails[next].1).min().unwrap_or(Time::MIN);
        tails[at] = (run, visit.earliest.map_or(floor, |earliest| floor.max(earliest + run)));
    }
    tails
}

/// A move that a train could make. The fields are in order of precedence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    time: Time,
    /// Whether its window lets it be made later.
    can_wait: bool,
    /// Since when the train has been waiting for it.
    asked: Time,
    /// Whether its window has closed, and when the train would reach its last visit at the soonest.
    arrival: (bool, Time),
    step: Move,
}

struct Simulation<'a> {
    trains: &'a [Train],
    waits: &'a Waits,
    tails: Vec<Vec<(Time, Time)>>,
    closures: Vec<Vec<Period>>,
    board: Board<'a>,
    safety: Safety,
    clearances: Clearances<'a>,
    /// Unsafe moves, each with the trains that it would leave stuck. It is looked at again once one of them moves.
    refused: HashMap<Move, Vec<usize>>,
    /// The trains whose time has not come, with their earliest starts; the next is the last.
    dormant: Vec<(Option<Time>, usize)>,
    /// The others, until they arrive.
    active: Vec<usize>,
    schedule: Schedule,
    now: Time,
    moves: u32,
}

impl Simulation<'_> {
    fn offers(&self, train: usize) -> impl Iterator<Item = Offer> {
        let (visits, last) = (&self.trains[train].visits, self.schedule.trains[train].last());
        let (from, ready) =
            (self.board.positions[train], last.map(|step| step.enter + visits[step.visit].min_duration));
        self.board.after(train, from).iter().map(move |&next| {
            let (visit, step) = (&visits[next], (train, next));
            let awaited = self.waits.before(train, from, next);
            let awaited = awaited.map(|wait| Some(self.schedule.time_of(&wait.event)? + wait.least));
            let asked = awaited.fold(ready.max(visit.earliest), Option::max).unwrap_or(Time::MIN);
            let leaving = self.board.held_by(train).iter().map(|&hold| self.clearances.to_leave(train, hold));
            let entering = visit.uses.iter().map(|&hold| self.clearances.to_enter(train, hold));
            let time = self.after_closures(step, leaving.chain(entering).fold(asked.max(self.now), Time::max));
            let (latest, (run, floor)) = (visit.latest.unwrap_or(Time::MAX), self.tails[train][next]);
            Offer { time, can_wait: time < latest, asked, arrival: (time > latest, floor.max(time + run)), step }
        })
    }

    /// The first time from `time` on at which a visit could be made without reaching into a closure.
    fn after_closures(&self, step: Move, mut time: Time) -> Time {
        let visit = self.board.visit(step);
        let held_until = visit.next.iter().map(|&next| self.board.visit((step.0, next)).earliest).min();
        let held_until = held_until.map_or(Time::MAX, |earliest| earliest.unwrap_or(Time::MIN));
        let closure = |hold: &Use, time: Time| {
            let end = held_until.max(time + visit.min_duration).saturating_add(hold.release_time);
            self.closures[hold.resource].iter().find(|closed| closed.from < end && time < closed.until)
        };
        while let Some(closed) = visit.uses.iter().find_map(|hold| closure(hold, time)) {
            time = closed.until;
        }
        time
    }

    fn free_offers(&self, train: usize) -> impl Iterator<Item = Offer> {
        self.offers(train).filter(|offer| self.board.allows(offer.step))
    }

    /// The first safe move; failing that, any move. `None` when all trains have arrived or none can move.
    fn next_move(&mut self) -> Option<Offer> {
        let mut free: Vec<Offer> = self.active.iter().flat_map(|&train| self.free_offers(train)).collect();
        let mut turned_down = Vec::new();
        loop {
            // Each train puts forward only its best offer that has not been turned down.
            let own = free.chunk_by(|a, b| a.step.0 == b.step.0);
            let best = own.filter_map(|own| own.iter().copied().min_by_key(|offer| (offer.arrival, offer.time))).min();
            if let Some((_, train)) =
                self.dormant.pop_if(|(start, _)| best.is_none_or(|best| *start <= Some(best.time)))
            {
                self.active.push(train);
                free.extend(self.free_offers(train));
                continue;
            }
            let Some(offer) = best else { break };
            if self.is_safe(offer) {
                return Some(offer);
            }
            free.retain(|other| other.step != offer.step);
            turned_down.push(offer);
        }
        let first = turned_down.into_iter().min()?;
        self.safety.admits(&self.board, first.step, true).ok().map(|()| first)
    }

    fn is_safe(&mut self, offer: Offer) -> bool {
        if self.safety.follows_plan(&self.board, offer.step) {
            return true;
        }
        if offer.can_wait && self.refused.contains_key(&offer.step) {
            return false;
        }
        let verdict = self.safety.admits(&self.board, offer.step, !offer.can_wait);
        verdict.map_err(|stuck| self.refused.insert(offer.step, stuck)).is_ok()
    }

    fn make(&mut self, Offer { time, step: step @ (train, visit), .. }: Offer) {
        self.board.held_by(train).iter().for_each(|&hold| self.clearances.leave(train, hold, time));
        self.board.make(step);
        self.board.held_by(train).iter().for_each(|&hold| self.clearances.enter(train, hold, time));
        if self.board.visit(step).next.is_empty() {
            self.active.retain(|&other| other != train);
        }
        self.refused.retain(|step, stuck| step.0 != train && !stuck.contains(&train));
        self.schedule.trains[train].push(Step { visit, enter: time, rank: self.moves });
        (self.now, self.moves) = (time, self.moves + 1);
    }
}
