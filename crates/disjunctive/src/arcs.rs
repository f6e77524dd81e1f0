//! Arcs between time points, and choices between them.

use railsat_model::Time;

/// The node whose time is zero.
pub const ORIGIN: usize = 0;

/// A switch that is on if a visit is made or an edge taken; `None` where every route does so.
pub type Switch = Option<usize>;

/// `to ≥ from + gap`.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    /// The node that the time is counted from.
    pub from: usize,
    /// The node that waits.
    pub to: usize,
    /// The least time; may be negative.
    pub gap: Time,
    /// Where `to` comes if both fall in one second.
    pub rank: Rank,
}

/// The place of an arc's head within the second of its tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// Anywhere.
    Any,
    /// Not before the tail.
    NotBefore,
    /// After it. A cycle with such an arc is a swap or a deadlock.
    After,
}

impl Arc {
    pub(crate) fn new(from: usize, to: usize, gap: Time) -> Self {
        Self { from, to, gap, rank: Rank::Any }
    }

    pub(crate) fn sequence(from: usize, to: usize, gap: Time) -> Self {
        Self { from, to, gap, rank: if gap == 0 { Rank::After } else { Rank::Any } }
    }

    /// The arcs that make two nodes one moment.
    pub(crate) fn tie(a: usize, b: usize) -> [Self; 2] {
        [(a, b), (b, a)].map(|(from, to)| Self { from, to, gap: 0, rank: Rank::NotBefore })
    }
}

/// If all the switches of the guard are on, all the arcs of some option hold.
#[derive(Clone, Debug)]
pub struct Choice {
    /// The switches that bring it into force.
    pub guard: Vec<usize>,
    /// With none, the switches of the guard cannot all be on.
    pub options: Vec<Vec<Arc>>,
    /// `(option, switch)`: that option counts only if that switch is on.
    pub needs: Vec<(usize, usize)>,
}

impl Choice {
    /// One option for each arc.
    pub(crate) fn between(guard: &[Switch], arcs: impl IntoIterator<Item = Arc>) -> Self {
        Self::new(guard, arcs.into_iter().map(|arc| vec![arc]).collect())
    }

    pub(crate) fn new(guard: &[Switch], options: Vec<Vec<Arc>>) -> Self {
        let mut guard: Vec<usize> = guard.iter().flatten().copied().collect();
        guard.dedup();
        Self { guard, options, needs: Vec::new() }
    }

    /// Whether it is in force on these routes.
    pub fn applies(&self, on: &[bool]) -> bool {
        self.guard.iter().all(|&switch| on[switch])
    }

    /// The options that count on these routes.
    pub fn available(&self, on: &[bool]) -> impl Iterator<Item = &Vec<Arc>> {
        let counts = |at: usize| self.needs.iter().all(|&(option, switch)| option != at || on[switch]);
        self.options.iter().enumerate().filter(move |&(at, _)| counts(at)).map(|(_, arcs)| arcs)
    }
}
