//! What the filters deduce, by index into the instance.

use railsat_model::Time;
use serde::Serialize;

use crate::names::Filter;

/// The result of [`tighten`](crate::tighten).
#[derive(Clone, Debug, PartialEq)]
pub struct Deductions {
    /// What holds in every schedule that meets the deadlines.
    pub verdict: Verdict,
    /// What each filter did.
    pub counters: Vec<Counter>,
}

/// Whether the filters leave room for a schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// They do, which does not prove that one exists.
    Tightened(Tightened),
    /// No schedule meets the deadlines.
    Inconsistent(Inconsistency),
}

/// Windows and orders that every schedule keeps to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tightened {
    /// By train and visit: when it starts if it is made, or `None` if it cannot be made.
    pub windows: Vec<Vec<Option<Window>>>,
    /// Sorted. Pairs whose windows keep them apart from the outset are left out.
    pub orders: Vec<FixedOrder>,
    /// False if the filters were stopped, or reached their limit of work, while they could still remove more.
    pub complete: bool,
}

/// When a visit may start, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Window {
    /// The earliest start.
    pub earliest: Time,
    /// The latest start, if there is one.
    pub latest: Option<Time>,
}

/// Two visits of different trains on one resource, or on two in conflict. If both are made, `first` goes ahead: it
/// ends before `second` starts or, where trains follow each other, enters and leaves before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FixedOrder {
    /// A train and its visit.
    pub first: (usize, usize),
    /// Another train and its visit.
    pub second: (usize, usize),
}

/// Trains that have no schedule under these rules, with their own windows, deadlines and durations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inconsistency {
    /// Sorted.
    pub trains: Vec<usize>,
    /// Sorted.
    pub rules: Vec<Rule>,
}

/// A rule of an instance, by its index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rule {
    /// A rule between trains.
    Between(railsat_model::RuleId),
    /// A resource's closures.
    Closures(usize),
    /// A conflict between two resources.
    Conflict(usize),
    /// That a resource holds one train at a time, or trains that follow each other.
    Resource(usize),
}

/// The work of one filter. What it finds first is credited to it, though a later filter might have found it too.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Counter {
    /// Which filter.
    pub filter: Filter,
    /// Its wall time.
    pub seconds: f64,
    /// Start times that it removed, over all visits. The endless part of a window is not counted.
    pub seconds_pruned: u64,
    /// Orders that its pruning fixed.
    pub orders_fixed: u64,
}

impl Counter {
    pub(crate) fn new(filter: Filter) -> Self {
        Self { filter, seconds: 0.0, seconds_pruned: 0, orders_fixed: 0 }
    }
}
