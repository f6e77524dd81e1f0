//! Which overlapping set of trains to solve next, once clusters have grown too large to merge.
//!
//! Where all trains interact, no partition has small parts, but many small overlapping sets still share out a good
//! bound. This is column generation for the packing, with a random walk as its pricing: take a set that the packing
//! nearly uses, and add a train that it collides with and that is charged little so far.

use fastrand::Rng;
use railsat_model::{Cost, Schedule, Time};
use rustc_hash::FxHashMap;

use super::{
    known::Known,
    pool::{Pool, Set},
    traffic::Traffic,
};

/// The work allowed for the first set. Later ones also get this share of all the work so far.
const FIRST_BUDGET: u64 = 3_000_000;
const BUDGET_SHARE: u64 = 200;
/// How many sets are drawn before it gives up on finding a new one.
const DRAWS: usize = 50;
/// In typical charges: the noise in the choice of a set, and what counts against it for each use and each train.
const NOISE: f64 = 0.15;
const PENALTY_A_USE: f64 = 0.1;
const PENALTY_A_TRAIN: f64 = 0.03;
/// In typical charges: what every train counts as being charged on top, so that none is chosen for certain.
const LEAST_CHARGE: f64 = 0.2;
/// The chances that a set that could grow loses a train, and that one that has lost a train gains another.
const CHANCE_TO_DROP: f64 = 0.12;
const CHANCE_TO_REPLACE: f64 = 0.7;

pub struct Explorer<'a> {
    /// Every train on the path that it would take alone.
    alone: Traffic<'a>,
    /// For each of the pool's sets, how often it has been started from.
    uses: Vec<u32>,
    rng: Rng,
    /// The work on the sets that it has proposed, and on choosing them.
    pub work: u64,
}

/// A set that is worth solving.
pub struct Proposal {
    pub trains: Vec<usize>,
    /// They are known to cost this much or more.
    pub floor: Cost,
    /// If they can do with this cost, the set is of no use.
    pub useless_at: Cost,
    pub guide: Schedule,
    pub budget: u64,
}

impl<'a> Explorer<'a> {
    /// Trains that the pool has not solved alone keep their paths in `wishes`.
    pub fn new(wishes: Traffic<'a>, pool: &Pool) -> Self {
        let mut alone = wishes;
        for set in pool.sets() {
            if let ([train], Some((_, paths))) = (&set.trains[..], &set.found) {
                alone.replace(*train, paths.trains[0].clone());
            }
        }
        Self { alone, uses: Vec::new(), rng: Rng::with_seed(1), work: 0 }
    }

    pub fn propose(&mut self, pool: &Pool, known: &Known) -> Option<Proposal> {
        let (budget, typical) = (FIRST_BUDGET + self.work / BUDGET_SHARE, pool.typical_charge());
        self.uses.resize(pool.sets().len(), 0);
        for _ in 0..DRAWS {
            let set = self.draw(pool, known, typical)?;
            let Some(trains) = self.vary(pool, set, budget, typical) else { continue };
            let useless_at = pool.cost_alone(&trains) + pool.charge(&trains) as Cost;
            let is_settled = |tried: &Set| {
                let is_cheap = tried.found.as_ref().is_some_and(|(cost, _)| *cost <= useless_at);
                is_cheap || tried.is_proved() || 2 * tried.budget > budget
            };
            if pool.find(&trains).is_some_and(is_settled) {
                continue;
            }
            let has_grown = set.trains.iter().all(|train| trains.contains(train));
            let floor = pool.cost_alone(&trains) + if has_grown { pool.gain(set).max(0) } else { 0 };
            let path = |&train: &usize| match (set.trains.binary_search(&train), &set.found) {
                (Ok(at), Some((_, paths))) => paths.trains[at].clone(),
                _ => self.alone.path(train).to_vec(),
            };
            let guide = Schedule { trains: trains.iter().map(path).collect() };
            return Some(Proposal { trains, floor, useless_at, guide, budget });
        }
        None
    }

    /// A small, little-used set that gains nearly all that its trains are charged.
    fn draw<'p>(&mut self, pool: &'p Pool, known: &Known, typical: f64) -> Option<&'p Set> {
        let mut best: Option<(f64, usize)> = None;
        for (at, set) in pool.sets().iter().enumerate() {
            let charge = pool.charge(&set.trains);
            if set.found.is_none() || (known.cost_of(&set.trains) <= pool.cost_alone(&set.trains) && charge <= 0.0) {
                continue;
            }
            let penalty = PENALTY_A_USE * f64::from(self.uses[at]) + PENALTY_A_TRAIN * set.trains.len() as f64;
            // With Gumbel noise, the greatest score is a draw in proportion to each score's exponential.
            let noise = -NOISE * (-self.rng.f64().ln()).ln();
            let score = (pool.gain(set) as f64 - charge) / typical - penalty + noise;
            best = best.filter(|best| best.0 >= score).or(Some((score, at)));
        }
        self.work += 8 * pool.sets().len() as u64;
        best.map(|(_, at)| {
            self.uses[at] += 1;
            &pool.sets()[at]
        })
    }

    /// The set's trains with one more, one fewer, or one exchanged.
    fn vary(&mut self, pool: &Pool, set: &Set, budget: u64, typical: f64) -> Option<Vec<usize>> {
        let mut trains = set.trains.clone();
        let charge = |train: usize| pool.charge(&[train]) + LEAST_CHARGE * typical;
        let is_heavy = !set.is_proved() || 2 * set.work > budget;
        if trains.len() > 2 && (is_heavy || self.rng.f64() < CHANCE_TO_DROP) {
            let dropped = greatest(trains.iter().map(|&train| (charge(train) * self.rng.f64(), train)))?;
            trains.retain(|&train| train != dropped);
            if self.rng.f64() >= CHANCE_TO_REPLACE {
                return Some(trains);
            }
        }
        let met = self.collisions(set).into_iter();
        trains.push(greatest(
            met.map(|(train, seconds)| (seconds as f64 / charge(train) / -self.rng.f64().ln(), train)),
        )?);
        trains.sort_unstable();
        Some(trains)
    }

    /// The other trains that the set's best paths collide with, each with the seconds of those collisions.
    fn collisions(&mut self, set: &Set) -> Vec<(usize, Time)> {
        let mut seconds: FxHashMap<usize, Time> = FxHashMap::default();
        for (at, &train) in set.trains.iter().enumerate() {
            let own = set.found.as_ref().map(|(_, paths)| self.alone.replace(train, paths.trains[at].clone()));
            for collision in self.alone.collisions(train) {
                if collision.seconds > 0 && !set.trains.contains(&collision.other) {
                    *seconds.entry(collision.other).or_default() += collision.seconds;
                }
            }
            self.work += 60 * self.alone.path(train).len() as u64;
            own.map(|own| self.alone.replace(train, own));
        }
        let mut met: Vec<(usize, Time)> = seconds.into_iter().collect();
        met.sort_unstable();
        met
    }
}

fn greatest(scored: impl Iterator<Item = (f64, usize)>) -> Option<usize> {
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, train)| train)
}
