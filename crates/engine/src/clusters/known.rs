//! The best schedule of all trains as the clusters see it, and how their optima are put into it.

use std::sync::Arc;

use railsat_model::{Cost, Schedule, Step};

use super::{
    partition::{Cluster, ClusterId, Partition},
    traffic::{Collision, Ties, Traffic},
};

/// A schedule, with what it costs.
pub struct Costed {
    pub schedule: Schedule,
    /// For each train, its cost, with the price of each broken rule charged to one of the rule's trains.
    pub costs: Vec<Cost>,
}

pub struct Known<'a> {
    /// Without a schedule yet, no train has a path.
    traffic: Traffic<'a>,
    costs: Vec<Cost>,
    is_schedule: bool,
}

/// Paths for all trains that do not collide, though they may still deadlock within a second.
pub struct Splice {
    pub schedule: Schedule,
    /// The clusters that take their wished paths in it.
    pub clusters: Vec<ClusterId>,
    /// What the trains should then cost.
    pub cost: Cost,
}

/// Paths for all trains, of which some have been changed with no regard to the others.
pub struct Forced {
    pub schedule: Schedule,
    /// With the other trains.
    pub collisions: Vec<Collision>,
}

impl<'a> Known<'a> {
    pub fn new(ties: Arc<Ties<'a>>, trains: usize, best: Option<Costed>) -> Self {
        let is_schedule = best.is_some();
        let nothing = || Costed { schedule: Schedule { trains: vec![Vec::new(); trains] }, costs: vec![0; trains] };
        let Costed { schedule, costs } = best.unwrap_or_else(nothing);
        Self { traffic: Traffic::new(ties, schedule), costs, is_schedule }
    }

    pub fn traffic(&self) -> &Traffic<'a> {
        &self.traffic
    }

    pub fn cost_of(&self, trains: &[usize]) -> Cost {
        trains.iter().map(|&train| self.costs[train]).sum()
    }

    pub fn total(&self) -> Option<Cost> {
        self.is_schedule.then(|| self.costs.iter().sum())
    }

    pub fn update(&mut self, Costed { schedule, costs }: Costed) {
        for (train, path) in schedule.trains.into_iter().enumerate() {
            self.traffic.update(train, path);
        }
        (self.costs, self.is_schedule) = (costs, true);
    }

    /// How much more than its bound a cluster costs here. Without a schedule, every train counts 1.
    pub fn excess(&self, cluster: &Cluster) -> Cost {
        if !self.is_schedule {
            return cluster.trains.len() as Cost;
        }
        self.cost_of(&cluster.trains) - cluster.bound
    }

    /// This schedule with as many clusters on their wished paths as fit in; `None` if no cluster gains by that.
    pub fn splice(&mut self, partition: &Partition) -> Option<Splice> {
        let is_quiet = |id: ClusterId| partition.neighbours(id).iter().all(|&(_, seconds)| seconds == 0);
        let gaining = partition.iter().filter(|&(id, it)| it.is_proved && self.excess(it) > 0 && is_quiet(id));
        let gaining: Vec<ClusterId> = gaining.map(|(id, _)| id).collect();
        if !self.is_schedule && gaining.len() < partition.iter().count() {
            return None;
        }
        // All go in at once, since one may make room for another. Those that then collide go out again.
        let mut moved = Vec::new();
        for id in gaining {
            let trains = &partition[id].trains;
            moved.push((id, self.exchange(trains, partition.wishes().paths(trains).trains)));
        }
        loop {
            let before = moved.len();
            moved.retain_mut(|(id, old)| {
                let trains = &partition[*id].trains;
                let mut collisions = trains.iter().flat_map(|&train| self.traffic.collisions(train));
                let fits = collisions.all(|it| it.seconds == 0 || partition.cluster_of(it.other) == *id);
                if !fits {
                    self.exchange(trains, std::mem::take(old));
                }
                fits
            });
            if moved.len() == before {
                break;
            }
        }
        let schedule = (!moved.is_empty()).then(|| self.traffic.schedule().clone())?;
        let (mut cost, mut clusters) = (self.costs.iter().sum::<Cost>(), Vec::new());
        for (id, old) in moved {
            self.exchange(&partition[id].trains, old);
            cost += partition[id].bound - self.cost_of(&partition[id].trains);
            clusters.push(id);
        }
        Some(Splice { schedule, clusters, cost })
    }

    /// This schedule with some trains, in increasing order, on `paths`.
    pub fn force(&mut self, trains: &[usize], paths: &Schedule) -> Forced {
        let old = self.exchange(trains, paths.trains.clone());
        let all = trains.iter().flat_map(|&train| self.traffic.collisions(train));
        let collisions = all.filter(|collision| trains.binary_search(&collision.other).is_err()).collect();
        let schedule = self.traffic.schedule().clone();
        self.exchange(trains, old);
        Forced { schedule, collisions }
    }

    fn exchange(&mut self, trains: &[usize], paths: Vec<Vec<Step>>) -> Vec<Vec<Step>> {
        trains.iter().zip(paths).map(|(&train, path)| self.traffic.replace(train, path)).collect()
    }
}
