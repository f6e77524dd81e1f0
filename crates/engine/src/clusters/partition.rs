//! The trains in clusters, each with a bound on its own cost and the paths that it would like best.

use railsat_model::{Cost, Step, Time};
use rustc_hash::FxHashMap;

use super::traffic::{Collision, Traffic};

/// Numbers are never used again, so one stands for the same trains as long as it is known.
pub type ClusterId = usize;

pub struct Cluster {
    /// In increasing order.
    pub trains: Vec<usize>,
    /// What these trains cost at least, even with no other train about.
    pub bound: Cost,
    /// Whether their wished paths fit together and cost just that.
    pub is_proved: bool,
    /// The work that the proof took.
    pub work: u64,
    /// Whether a thread is at work on it.
    pub is_busy: bool,
    /// Whether its wish has been tried at the expense of the trains in its way.
    pub was_forced: bool,
}

pub struct Partition<'a> {
    clusters: Vec<Option<Cluster>>,
    cluster_of: Vec<ClusterId>,
    /// The sum of the clusters' bounds.
    bound: Cost,
    /// Each train on its path in its cluster's optimum.
    wishes: Traffic<'a>,
    /// For each train, the collisions of its wish with those of other clusters.
    collisions: Vec<Vec<Collision>>,
}

impl<'a> Partition<'a> {
    /// Every train by itself and unproved. `wishes` must be a schedule, or have no paths at all.
    pub fn new(bounds: &[Cost], wishes: Traffic<'a>) -> Self {
        let alone = |(train, &bound): (usize, &Cost)| {
            Some(Cluster { trains: vec![train], bound, is_proved: false, work: 0, is_busy: false, was_forced: false })
        };
        Self {
            clusters: bounds.iter().enumerate().map(alone).collect(),
            cluster_of: (0..bounds.len()).collect(),
            bound: bounds.iter().sum(),
            wishes,
            collisions: vec![Vec::new(); bounds.len()],
        }
    }

    pub fn bound(&self) -> Cost {
        self.bound
    }

    pub fn wishes(&self) -> &Traffic<'a> {
        &self.wishes
    }

    /// `None` once it has been merged.
    pub fn get(&self, id: ClusterId) -> Option<&Cluster> {
        self.clusters[id].as_ref()
    }

    pub fn iter(&self) -> impl Iterator<Item = (ClusterId, &Cluster)> {
        self.clusters.iter().enumerate().filter_map(|(id, cluster)| Some((id, cluster.as_ref()?)))
    }

    pub fn cluster_of(&self, train: usize) -> ClusterId {
        self.cluster_of[train]
    }

    /// The clusters of these trains, each once, in increasing order.
    pub fn clusters_of(&self, trains: &[usize]) -> Vec<ClusterId> {
        let mut ids: Vec<ClusterId> = trains.iter().map(|&train| self.cluster_of[train]).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    pub fn set_busy(&mut self, ids: &[ClusterId], is_busy: bool) {
        ids.iter().for_each(|&id| self[id].is_busy = is_busy);
    }

    /// The clusters whose wishes collide with those of `id`, each with the seconds of its collisions, the worst first.
    pub fn neighbours(&self, id: ClusterId) -> Vec<(ClusterId, Time)> {
        let mut seconds: FxHashMap<ClusterId, Time> = FxHashMap::default();
        for collision in self[id].trains.iter().flat_map(|&train| &self.collisions[train]) {
            *seconds.entry(self.cluster_of[collision.other]).or_default() += collision.seconds;
        }
        let mut neighbours: Vec<(ClusterId, Time)> = seconds.into_iter().collect();
        neighbours.sort_unstable_by_key(|&(other, seconds)| (-seconds, other));
        neighbours
    }

    /// Notes that these paths, one for each of the cluster's trains, fit together and cost just its bound.
    pub fn prove(&mut self, id: ClusterId, paths: impl IntoIterator<Item = Vec<Step>>) {
        self[id].is_proved = true;
        let trains = self[id].trains.clone();
        let mut changed = Vec::new();
        for (&train, path) in trains.iter().zip(paths) {
            if self.wishes.update(train, path) {
                changed.push(train);
            }
        }
        changed.into_iter().for_each(|train| self.find_collisions(train));
    }

    /// The trains of these clusters, in increasing order.
    pub fn trains_of(&self, ids: &[ClusterId]) -> Vec<usize> {
        let mut trains: Vec<usize> = ids.iter().flat_map(|&id| self[id].trains.iter().copied()).collect();
        trains.sort_unstable();
        trains
    }

    /// Replaces `parts` by one cluster of all their trains, which is not proved yet.
    pub fn merge(&mut self, parts: &[ClusterId], bound: Cost, work: u64) -> ClusterId {
        let (id, trains) = (self.clusters.len(), self.trains_of(parts));
        self.bound -= parts.iter().filter_map(|&part| self.clusters[part].take()).map(|part| part.bound).sum::<Cost>();
        trains.iter().for_each(|&train| self.cluster_of[train] = id);
        for &train in &trains {
            self.collisions[train].retain(|collision| self.cluster_of[collision.other] != id);
        }
        self.bound += bound;
        self.clusters.push(Some(Cluster { trains, bound, is_proved: false, work, is_busy: false, was_forced: false }));
        id
    }

    /// Brings both sides of the train's collisions up to date.
    pub fn find_collisions(&mut self, train: usize) {
        for old in std::mem::take(&mut self.collisions[train]) {
            self.collisions[old.other].retain(|collision| collision.other != train);
        }
        let mut found = self.wishes.collisions(train);
        found.retain(|collision| self.cluster_of[collision.other] != self.cluster_of[train]);
        found
            .iter()
            .for_each(|&Collision { other, seconds }| self.collisions[other].push(Collision { other: train, seconds }));
        self.collisions[train] = found;
    }
}

impl std::ops::Index<ClusterId> for Partition<'_> {
    type Output = Cluster;

    fn index(&self, id: ClusterId) -> &Cluster {
        self.get(id).expect("the cluster has not been merged")
    }
}

impl std::ops::IndexMut<ClusterId> for Partition<'_> {
    fn index_mut(&mut self, id: ClusterId) -> &mut Cluster {
        self.clusters[id].as_mut().expect("the cluster has not been merged")
    }
}
