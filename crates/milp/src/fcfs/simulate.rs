//! Runs the trains move by move, each as soon as its next visit is free and safe to enter.

use std::collections::HashMap;

use railsat_model::{Period, Schedule, Step, Time, Train};

use super::safety::{Board, Move, Safety};
use crate::{budget::Budget, network::Network};

/// A route for every train; `None` if the budget runs out. The times may break rules, or, after a deadlock, ignore
/// the other trains.
pub(super) fn run(network: &Network, budget: &mut Budget) -> Option<Schedule> {
    let instance = network.instance;
    let mut rivals: Vec<Vec<usize>> = (0..instance.resources.len()).map(|resource| vec![resource]).collect();
    for &(a, b) in &network.conflicts {
        rivals[a].push(b);
        rivals[b].push(a);
    }
    let mut simulation = Simulation {
        trains: &instance.trains,
        tails: instance.trains.iter().map(tails).collect(),
        closures: instance.resources.iter().map(|resource| resource.merged_closures()).collect(),
        board: Board::new(network, &rivals),
        safety: Safety::new(network),
        released: vec![(Time::MIN, 0); rivals.len()],
        refused: HashMap::new(),
        schedule: Schedule { trains: vec![Vec::new(); instance.trains.len()] },
        now: Time::MIN,
        moves: 0,
    };
    while let Some(offer) = simulation.next_move() {
        simulation.make(offer);
        if !budget.spend(instance.trains.len() + std::mem::take(&mut simulation.safety.work)) {
            return None;
        }
    }
    for train in 0..instance.trains.len() {
        while let Some(offer) = simulation.offers(train).min_by_key(|offer| offer.arrival) {
            simulation.make(offer);
        }
    }
    Some(simulation.schedule)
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
    tails: Vec<Vec<(Time, Time)>>,
    closures: Vec<Vec<Period>>,
    board: Board<'a>,
    safety: Safety,
    /// For each resource, when its last holder's release time ends, and who that was.
    released: Vec<(Time, usize)>,
    /// Unsafe moves, each with the trains that it would leave stuck. It is looked at again once one of them moves.
    refused: HashMap<Move, Vec<usize>>,
    schedule: Schedule,
    now: Time,
    moves: u32,
}

impl Simulation<'_> {
    fn offers(&self, train: usize) -> impl Iterator<Item = Offer> {
        let visits = &self.trains[train].visits;
        let (ready, next) = match self.schedule.trains[train].last() {
            Some(step) => (step.enter + visits[step.visit].min_duration, &visits[step.visit].next[..]),
            None => (Time::MIN, &[0][..]),
        };
        next.iter().map(move |&next| {
            let (visit, step) = (&visits[next], (train, next));
            let asked = visit.earliest.map_or(ready, |earliest| earliest.max(ready));
            let others = self.board.needs(step).map(|resource| self.released[resource]).filter(|by| by.1 != train);
            let mut time = others.fold(asked.max(self.now), |time, (free, _)| time.max(free));
            while let Some(closed) = visit.uses.iter().find_map(|hold| {
                let end = time + visit.min_duration + hold.release_time;
                self.closures[hold.resource].iter().find(|closed| closed.from < end && time < closed.until)
            }) {
                time = closed.until;
            }
            let (latest, (run, floor)) = (visit.latest.unwrap_or(Time::MAX), self.tails[train][next]);
            Offer { time, can_wait: time < latest, asked, arrival: (time > latest, floor.max(time + run)), step }
        })
    }

    /// The first safe move; failing that, any move. `None` when all trains have arrived or none can move.
    fn next_move(&mut self) -> Option<Offer> {
        let mut free: Vec<Offer> = Vec::new();
        (0..self.trains.len()).for_each(|t| free.extend(self.offers(t).filter(|o| self.board.is_free(o.step))));
        let first = free.iter().copied().min()?;
        // Each train puts forward only its best offer that has not been turned down.
        while let Some(offer) = free
            .chunk_by(|a, b| a.step.0 == b.step.0)
            .filter_map(|own| own.iter().copied().min_by_key(|offer| (offer.arrival, offer.time)))
            .min()
        {
            if self.safety.follows_plan(&self.board, offer.step) {
                return Some(offer);
            }
            if !offer.can_wait || !self.refused.contains_key(&offer.step) {
                match self.safety.admits(&mut self.board, offer.step, !offer.can_wait) {
                    Ok(()) => return Some(offer),
                    Err(stuck) => drop(self.refused.insert(offer.step, stuck)),
                }
            }
            free.retain(|other| other.step != offer.step);
        }
        self.safety.admits(&mut self.board, first.step, true).ok().map(|()| first)
    }

    fn make(&mut self, Offer { time, step: (train, visit), .. }: Offer) {
        for hold in self.board.positions[train].map_or(&[][..], |left| &self.trains[train].visits[left].uses) {
            let released = &mut self.released[hold.resource];
            *released = (released.0.max(time + hold.release_time), train);
        }
        self.board.put(train, Some(visit));
        self.refused.retain(|step, stuck| step.0 != train && !stuck.contains(&train));
        self.schedule.trains[train].push(Step { visit, enter: time, rank: self.moves });
        (self.now, self.moves) = (time, self.moves + 1);
    }
}
