//! Grows one set of trains until no train outside it is to blame for its cost, and only then proves it.
//!
//! Merging a hard cluster with one neighbour after another takes a proof for each. But to see that a set is too small,
//! any paths will do that are cheaper than those in the best schedule, and the search finds them quickly. All trains
//! that those paths run into join the set. When no cheaper paths are left, the one proof that follows closes its gap.

use railsat_model::Schedule;

use super::{
    known::{Forced, Known},
    partition::{ClusterId, Partition},
    pool::Set,
};

/// The first budget in multiples of the work of a quick case, and the factor by which it grows.
const FIRST_BUDGET: u64 = 7;
const BUDGET_GROWTH: u64 = 4;
/// A set of more trains is beyond the exact loop.
const MOST_TRAINS: usize = 100;

pub struct Enclosure {
    /// The trains of the last attempt, and then those that it ran into.
    trains: Vec<usize>,
    /// The cheaper paths that it found, if any.
    paths: Schedule,
    /// Those paths in the best schedule, if they ran into nobody.
    improvement: Option<Forced>,
    state: State,
    pub budget: u64,
    pub work: u64,
}

#[derive(PartialEq)]
enum State {
    Ready,
    Running,
    /// Until there is a better schedule.
    GivenUp,
}

impl Enclosure {
    pub fn new(quick_work: u64) -> Self {
        let (trains, paths, improvement) = Default::default();
        Self { trains, paths, improvement, state: State::Ready, budget: (FIRST_BUDGET * quick_work).max(1), work: 0 }
    }

    /// A better schedule may have other trains to blame.
    pub fn begin_anew(&mut self) {
        if self.state != State::Running {
            (self.trains, self.paths, self.improvement) = Default::default();
            self.state = State::Ready;
        }
    }

    pub fn take_improvement(&mut self) -> Option<Forced> {
        self.improvement.take()
    }

    /// The clusters to solve together next, in increasing order. The result must go to [`Enclosure::finish`].
    ///
    /// All that cost more than their bound take part, since each that came later would need the whole proof again.
    pub fn start(&mut self, partition: &Partition, known: &Known) -> Option<Vec<ClusterId>> {
        (self.state == State::Ready && self.improvement.is_none()).then_some(())?;
        let loose = partition.iter().filter(|(_, cluster)| known.excess(cluster) > 0);
        let mut trains: Vec<usize> = loose.map(|(_, cluster)| cluster.trains[0]).collect();
        trains.first()?;
        trains.extend(&self.trains);
        let parts = partition.clusters_of(&trains);
        if partition.trains_of(&parts).len() > MOST_TRAINS {
            self.state = State::GivenUp;
        } else if parts.iter().all(|&id| !partition[id].is_busy) {
            self.state = State::Running;
            return Some(parts);
        }
        None
    }

    /// Puts the cheaper paths of the last attempt into `guide`, which is for `trains`.
    pub fn improve_guide(&self, trains: &[usize], guide: &mut Schedule) {
        for (train, path) in self.trains.iter().zip(&self.paths.trains) {
            trains.binary_search(train).iter().for_each(|&at| guide.trains[at].clone_from(path));
        }
    }

    pub fn finish(&mut self, set: &Set, known: &mut Known) {
        (self.work, self.state) = (self.work + set.work, State::Ready);
        self.trains.clone_from(&set.trains);
        let Some((_, paths)) = set.found.as_ref().filter(|(cost, _)| *cost < known.cost_of(&set.trains)) else {
            self.paths = Schedule::default();
            if !set.is_proved() {
                self.budget = self.budget.saturating_mul(BUDGET_GROWTH);
            }
            return;
        };
        self.paths.clone_from(paths);
        let forced = known.force(&set.trains, paths);
        let fits = forced.collisions.iter().all(|collision| collision.seconds == 0);
        // The trains that it only touches are needed if it fits, and yet turns out to deadlock.
        self.trains.extend(forced.collisions.iter().filter(|it| fits || it.seconds > 0).map(|it| it.other));
        if forced.collisions.is_empty() {
            self.state = State::GivenUp;
        }
        self.improvement = fits.then_some(forced);
    }
}
