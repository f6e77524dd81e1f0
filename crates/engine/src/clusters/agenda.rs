//! What is known about the clusters, and which set of trains to solve next. It knows nothing of how sets are solved.

use std::sync::Arc;

use railsat_model::{Cost, Schedule};
use rustc_hash::FxHashSet;

use super::{
    enclosure::Enclosure,
    explore::Explorer,
    known::{Costed, Forced, Known, Splice},
    merges::Merges,
    partition::{ClusterId, Partition},
    pool::{Pool, Set},
    traffic::Ties,
};

/// Once a merge has failed, this share of the work goes to overlapping sets.
const EXPLORING_SHARE: f64 = 0.8;
/// Only merges can finish a proof. So the share is smaller once the bound explains this much of the avoidable cost.
const EXPLORING_SHARE_WHEN_NEAR: f64 = 0.15;
const NEAR: f64 = 0.85;
/// The enclosure gets this share of the work once a merge has failed and the bound explains so much.
const ENCLOSING_SHARE: f64 = 0.9;
const WITHIN_SIGHT: f64 = 0.7;
/// At most one part in this many of the work goes to packing.
const PACKING_RARITY: u64 = 6;

/// Trains to solve by themselves.
pub struct Job {
    /// In increasing order.
    pub trains: Vec<usize>,
    /// The clusters that it joins; none if it is an overlapping set.
    pub parts: Vec<ClusterId>,
    /// A bound on all other trains, if it joins clusters.
    pub others: Option<Cost>,
    /// The trains are known to cost this much or more.
    pub floor: Cost,
    /// Nothing is learned if they can do with this cost.
    pub useless_at: Cost,
    /// Paths to start from: those of the best schedule, and those that the trains would like.
    pub guides: [Schedule; 2],
    pub budget: u64,
    purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Merge,
    Enclosure,
    /// An overlapping set.
    Exploration,
}

pub struct Agenda<'a> {
    partition: Partition<'a>,
    known: Known<'a>,
    merges: Merges,
    pool: Pool,
    /// Present once a merge has failed.
    explorer: Option<Explorer<'a>>,
    enclosure: Enclosure,
    /// Clusters whose wishes collide with none, but could not be spliced in: their handovers must make a deadlock.
    deadlocked: FxHashSet<ClusterId>,
    /// How many jobs are out.
    running: usize,
    work: u64,
    next_packing: u64,
}

impl<'a> Agenda<'a> {
    /// `alone` has a bound on each train's cost. The first budgets go by `quick_work`.
    pub fn new(ties: Arc<Ties<'a>>, alone: Vec<Cost>, best: Option<Costed>, quick_work: u64) -> Self {
        let known = Known::new(ties, alone.len(), best);
        let mut partition = Partition::new(&alone, known.traffic().clone());
        (0..alone.len()).for_each(|id| partition[id].is_proved = known.excess(&partition[id]) == 0);
        let (merges, pool, deadlocked) = (Merges::new(quick_work), Pool::new(alone), FxHashSet::default());
        let mut agenda = Self {
            partition,
            known,
            merges,
            pool,
            explorer: None,
            enclosure: Enclosure::new(quick_work),
            deadlocked,
            running: 0,
            work: 0,
            next_packing: 0,
        };
        agenda.offer_all();
        agenda
    }

    /// A bound on the cost of all trains.
    pub fn bound(&self) -> Cost {
        self.partition.bound().max(self.pool.bound())
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Whether every merge so far has been proved, so that a proof of the whole may be near.
    pub fn is_promising(&self) -> bool {
        self.explorer.is_none()
    }

    pub fn is_near(&self) -> bool {
        self.explains(NEAR)
    }

    /// Whether the bound explains this share of the avoidable cost.
    fn explains(&self, share: f64) -> bool {
        let alone = self.pool.total_alone();
        self.known.total().is_some_and(|cost| (self.bound() - alone) as f64 >= share * (cost - alone) as f64)
    }

    /// Takes in a better schedule. Clusters that cost just their bound in it wish for no other paths.
    pub fn learn(&mut self, best: Costed) {
        self.known.update(best);
        self.enclosure.begin_anew();
        let met = self.partition.iter().filter(|(_, cluster)| !cluster.is_busy && self.known.excess(cluster) == 0);
        for id in met.map(|(id, _)| id).collect::<Vec<ClusterId>>() {
            let paths = self.known.traffic().paths(&self.partition[id].trains);
            self.partition.prove(id, paths.trains);
        }
        self.offer_all();
    }

    /// Takes in that these trains, in increasing order, cost `bound` or more together.
    pub fn add_bound(&mut self, trains: Vec<usize>, bound: Cost) {
        self.pool.add(Set { trains, bound, found: None, budget: 0, work: 0 });
    }

    pub fn splice(&mut self) -> Option<Splice> {
        self.known.splice(&self.partition)
    }

    /// The best schedule with cheaper paths forced in: the enclosure's, or else the untried wish that promises most.
    pub fn force(&mut self) -> Option<Forced> {
        self.enclosure.take_improvement().or_else(|| self.force_wish())
    }

    /// As long as merges are easy, they find the better schedules.
    fn force_wish(&mut self) -> Option<Forced> {
        self.known.total().filter(|_| !self.is_promising())?;
        let untried = self.partition.iter().filter(|(_, it)| it.is_proved && it.trains.len() > 1 && !it.was_forced);
        let (_, id) = untried.map(|(id, it)| (self.known.excess(it), id)).filter(|&(excess, _)| excess > 0).max()?;
        self.partition[id].was_forced = true;
        let trains = &self.partition[id].trains;
        Some(self.known.force(trains, &self.partition.wishes().paths(trains)))
    }

    pub fn note_deadlock(&mut self, clusters: &[ClusterId]) {
        self.deadlocked.extend(clusters);
    }

    /// Whether each of these trains is by itself so far, and they may cost too much.
    pub fn may_join(&self, trains: &[usize]) -> bool {
        let parts = self.partition.clusters_of(trains);
        parts.iter().all(|&id| self.partition[id].trains.len() == 1) && self.is_worthwhile(&parts)
    }

    /// A job for trains that may join, and that are known to cost `floor` or more.
    pub fn join(&mut self, trains: &[usize], floor: Cost) -> Job {
        let job = self.merge(self.partition.clusters_of(trains));
        Job { floor: job.floor.max(floor), useless_at: job.floor.max(floor), ..job }
    }

    /// The next job within the present budget.
    pub fn next_job(&mut self) -> Option<Job> {
        self.enclosing().or_else(|| self.exploration()).or_else(|| {
            while let Some(parts) = self.merges.take_best() {
                if self.is_worthwhile(&parts) {
                    return Some(self.merge(parts));
                }
            }
            None
        })
    }

    /// A job at any budget, when [`Agenda::next_job`] has none and splicing has not closed the gap.
    pub fn harder_job(&mut self) -> Option<Job> {
        loop {
            self.offer_all();
            let mut job = self.next_job();
            if job.is_none() && self.running == 0 && !self.merges.has_waiting() {
                // No collision explains the gap, so only all trains together can.
                self.merges.offer_first(&self.partition, self.partition.iter().map(|(id, _)| id).collect());
                job = self.next_job();
            }
            if job.is_some() || !self.merges.raise_budget() {
                return job;
            }
        }
    }

    /// Takes in the result of a job.
    pub fn finish(&mut self, job: &Job, set: Set) {
        self.running -= 1;
        self.work += set.work;
        self.partition.set_busy(&job.parts, false);
        if job.purpose == Purpose::Enclosure {
            self.enclosure.finish(&set, &mut self.known);
        }
        match (&set.found, &mut self.explorer) {
            (_, Some(explorer)) if job.purpose == Purpose::Exploration => explorer.work += set.work,
            (Some((_, paths)), _) if set.is_proved() => {
                let id = self.partition.merge(&job.parts, set.bound, set.work);
                self.partition.prove(id, paths.trains.iter().cloned());
                if let [train] = job.trains[..] {
                    // Its path may be the known one still, which can break a rule at a price.
                    self.partition.find_collisions(train);
                }
                self.offer_around(id);
            }
            _ if job.purpose == Purpose::Enclosure => job.parts.iter().for_each(|&id| self.offer_around(id)),
            _ => {
                self.merges.note_failure(job.parts.clone(), job.budget, set.bound);
                self.explorer.get_or_insert_with(|| Explorer::new(self.partition.wishes().clone(), &self.pool));
                job.parts.iter().for_each(|&id| self.offer_around(id));
            }
        }
        self.pool.add(set);
        if self.explorer.is_some() && self.work >= self.next_packing {
            self.next_packing = self.work + PACKING_RARITY * self.pool.pack();
        }
    }

    fn is_worthwhile(&self, parts: &[ClusterId]) -> bool {
        let is_free = |&id: &ClusterId| self.partition.get(id).is_some_and(|cluster| !cluster.is_busy);
        parts.iter().all(is_free) && parts.iter().any(|&id| self.known.excess(&self.partition[id]) > 0)
    }

    fn merge(&mut self, parts: Vec<ClusterId>) -> Job {
        self.running += 1;
        self.partition.set_busy(&parts, true);
        let trains = self.partition.trains_of(&parts);
        let apart: Cost = parts.iter().map(|&id| self.partition[id].bound).sum();
        let (others, floor) = (Some(self.partition.bound() - apart), apart.max(self.merges.known_bound(&parts)));
        let guides = [self.known.traffic(), self.partition.wishes()].map(|traffic| traffic.paths(&trains));
        Job {
            trains,
            parts,
            others,
            floor,
            useless_at: floor,
            guides,
            budget: self.merges.budget(),
            purpose: Purpose::Merge,
        }
    }

    fn enclosing(&mut self) -> Option<Job> {
        let is_due = (self.enclosure.work as f64) < ENCLOSING_SHARE * self.work as f64;
        (is_due && !self.is_promising() && self.explains(WITHIN_SIGHT)).then_some(())?;
        let parts = self.enclosure.start(&self.partition, &self.known)?;
        let mut job = self.merge(parts);
        self.enclosure.improve_guide(&job.trains, &mut job.guides[1]);
        let useless_at = self.known.cost_of(&job.trains) - 1;
        Some(Job { useless_at, budget: self.enclosure.budget, purpose: Purpose::Enclosure, ..job })
    }

    fn exploration(&mut self) -> Option<Job> {
        let share = if self.is_near() { EXPLORING_SHARE_WHEN_NEAR } else { EXPLORING_SHARE };
        let is_due =
            |explorer: &&mut Explorer| (explorer.work as f64) < share * (self.work - self.enclosure.work) as f64;
        let explorer = self.explorer.as_mut().filter(is_due)?;
        let before = explorer.work;
        let proposal = explorer.propose(&self.pool, &self.known);
        self.work += explorer.work - before;
        proposal.map(|it| {
            self.running += 1;
            let guides = [self.known.traffic().paths(&it.trains), it.guide];
            Job {
                trains: it.trains,
                parts: Vec::new(),
                others: None,
                floor: it.floor,
                useless_at: it.useless_at,
                guides,
                budget: it.budget,
                purpose: Purpose::Exploration,
            }
        })
    }

    fn offer_all(&mut self) {
        self.merges.restart();
        let loose = self.partition.iter().filter(|(_, cluster)| self.known.excess(cluster) > 0);
        loose.map(|(id, _)| id).collect::<Vec<ClusterId>>().into_iter().for_each(|id| self.offer_around(id));
    }

    /// Offers to prove the cluster, or else to merge it with each that it collides with.
    fn offer_around(&mut self, id: ClusterId) {
        let (partition, cluster) = (&self.partition, &self.partition[id]);
        if cluster.is_busy {
            return;
        }
        if !cluster.is_proved {
            return self.merges.offer_first(partition, vec![id]);
        }
        for (other, seconds) in partition.neighbours(id) {
            let excess = self.known.excess(cluster) + self.known.excess(&partition[other]);
            let is_ready = partition[other].is_proved && !partition[other].is_busy;
            if is_ready && excess > 0 && (seconds > 0 || self.deadlocked.contains(&id)) {
                self.merges.offer_pair(partition, [id, other], seconds, excess);
            }
        }
    }
}
