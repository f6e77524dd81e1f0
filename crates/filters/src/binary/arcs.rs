//! The constraints as directed arcs, alone or joined in blocks.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    network::Constraint,
    relation::{Kind, Predicate},
};
use crate::{Domain, MAX_PAIRS, MAX_TABLE_BYTES, Network, Refusal};

/// Whether the constraints on one pair of variables must share their support.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grouping {
    Alone,
    Blocks,
}

/// One direction of a block: each value of `target` needs a support in `source`.
pub(super) struct Arc {
    pub target: usize,
    pub source: usize,
    /// What the arithmetic constraints allow for `target − source`.
    pub differences: Domain,
    /// The other constraints, each with whether it takes the target first.
    tests: Vec<(Predicate, bool)>,
    pub members: SmallVec<[Constraint; 2]>,
}

impl Arc {
    fn new(target: usize, source: usize) -> Self {
        let differences = Domain::range(i64::MIN, i64::MAX);
        Self { target, source, differences, tests: Vec::new(), members: SmallVec::new() }
    }

    pub fn is_arithmetic(&self) -> bool {
        self.tests.is_empty()
    }

    /// Whether the target's value `a` and the source's value `b` go together.
    pub fn allows(&self, a: i64, b: i64) -> bool {
        self.differences.contains(a - b)
            && self.tests.iter().all(|(holds, forward)| if *forward { holds(a, b) } else { holds(b, a) })
    }
}

/// All arcs. Block `k` has the arcs `2k` and `2k + 1`, so `arc ^ 1` is an arc's inverse.
pub(super) struct Arcs {
    pub all: Vec<Arc>,
    /// For each variable, the arcs that look for supports in it.
    pub leaving: Vec<Vec<usize>>,
}

impl Arcs {
    /// Refuses a network with too many pairs to check value by value.
    pub fn new(network: &Network, grouping: Grouping) -> Result<Self, Refusal> {
        let mut all: Vec<Arc> = Vec::with_capacity(2 * network.constraints.len());
        let mut leaving = vec![Vec::new(); network.domains.len()];
        let mut blocks = FxHashMap::default();
        for (index, (x, y, relation)) in network.constraints.iter().enumerate() {
            let (low, high) = (x.0.min(y.0), x.0.max(y.0));
            let fresh = all.len();
            let first = if grouping == Grouping::Blocks { *blocks.entry((low, high)).or_insert(fresh) } else { fresh };
            if first == fresh {
                all.extend([Arc::new(low, high), Arc::new(high, low)]);
                leaving[high].push(first);
                leaving[low].push(first + 1);
            }
            for arc in &mut all[first..first + 2] {
                let forward = arc.target == x.0;
                arc.members.push(Constraint(index));
                match &relation.0 {
                    Kind::Difference(allowed) if forward => arc.differences = arc.differences.intersection(allowed),
                    Kind::Difference(allowed) => arc.differences = arc.differences.intersection(&allowed.negated()),
                    Kind::General(holds) => arc.tests.push((holds.clone(), forward)),
                }
            }
        }
        for arc in all.iter().filter(|arc| !arc.is_arithmetic()) {
            let size = |variable: usize| network.domains[variable].len();
            let pairs = size(arc.target).saturating_mul(size(arc.source));
            if pairs > MAX_PAIRS {
                return Err(Refusal::TooManyPairs { x: arc.target, y: arc.source, pairs });
            }
        }
        Ok(Self { all, leaving })
    }

    /// Refuses tables that would not fit, given the bytes of one arc from the sizes of its target and source.
    pub fn check_memory(&self, network: &Network, bytes_of: impl Fn(u64, u64) -> u64) -> Result<(), Refusal> {
        // Beside an empty domain a size is not bounded by the limit on pairs, but then no table is built.
        let size = |variable: usize| network.domains[variable].len().min(MAX_PAIRS);
        let tabled = self.all.iter().filter(|arc| !arc.is_arithmetic());
        let bytes = tabled.map(|arc| bytes_of(size(arc.target), size(arc.source))).fold(0, u64::saturating_add);
        if bytes > MAX_TABLE_BYTES { Err(Refusal::TooMuchMemory { bytes }) } else { Ok(()) }
    }
}
