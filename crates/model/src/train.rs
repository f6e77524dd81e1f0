//! A train as a graph of visits.

use crate::{Branch, BranchKind, Cost, Curve, Direction, Time};

/// An acyclic graph of visits. The train takes one path from the first visit to a last one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Train {
    /// Unique among trains.
    pub name: String,
    /// Multiplies all its costs, under every objective.
    pub weight: Cost,
    /// In topological order. Only the first has no predecessor. One without a successor is a last visit.
    pub visits: Vec<Visit>,
}

/// One stop or run. It ends when the train's next visit starts; a last visit never ends.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Visit {
    /// A name by which files refer to it; unique within its train.
    pub name: Option<String>,
    /// The station where it takes place; `None` on the open line.
    pub station: Option<usize>,
    /// It starts at this time or later. Required on a train's first visit.
    pub earliest: Option<Time>,
    /// It starts at this time or sooner.
    pub latest: Option<Time>,
    /// The least time until the next visit starts.
    pub min_duration: Time,
    /// The greatest time until the next visit starts.
    pub max_duration: Option<Time>,
    /// What it holds from start to end.
    pub uses: Vec<Use>,
    /// The alternatives for the next visit, all later in the list.
    pub next: Vec<usize>,
    /// The timetabled start, against which delay is measured.
    pub aimed: Option<Time>,
    /// Costs of its start time, due only if the visit is on the train's path.
    pub costs: Vec<Curve>,
    /// How many alight when it starts, those who change included. A standard objective then measures the delay here,
    /// and counts it for each of them.
    pub passengers: Option<Cost>,
    /// Why it is there, if a measure has added it.
    pub branch: Option<Box<Branch>>,
}

/// A visit's hold on a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    /// Index into [`Instance::resources`].
    pub resource: usize,
    /// How long other trains stay out after the visit ends.
    pub release_time: Time,
    /// The way in which it runs over a section's track. Only trains that run the same way can follow each other.
    pub direction: Option<Direction>,
}

impl Train {
    /// A train of weight 1 that makes these visits one after another.
    pub fn chain(name: impl Into<String>, mut visits: Vec<Visit>) -> Self {
        let count = visits.len();
        for (index, visit) in visits.iter_mut().enumerate() {
            visit.next = (index + 1..count).take(1).collect();
        }
        Self { name: name.into(), weight: 1, visits }
    }

    /// The visits in which a path can end. The train keeps their resources for good.
    pub fn last_visits(&self) -> impl Iterator<Item = usize> {
        (0..self.visits.len()).filter(|&at| self.visits[at].next.is_empty())
    }

    /// Whether no path makes two of `visits`.
    pub fn are_alternatives(&self, visits: &[usize]) -> bool {
        if visits.len() == 1 {
            return true;
        }
        let mut made = vec![0_usize; self.visits.len()];
        visits.iter().for_each(|&named| made[named] += 1);
        let mut made_before = vec![0; self.visits.len()];
        for (at, visit) in self.visits.iter().enumerate() {
            made[at] += made_before[at];
            visit.next.iter().for_each(|&next| made_before[next] = made_before[next].max(made[at]));
        }
        made.iter().all(|&count| count <= 1)
    }

    /// The earliest start of each visit if the train were alone and had no deadlines.
    pub fn earliest_starts(&self) -> Vec<Time> {
        self.earliest_starts_through(|_| true)
    }

    /// [`Train::earliest_starts`] of a train that does not start part-way.
    pub fn planned_starts(&self) -> Vec<Time> {
        self.earliest_starts_through(|visit| !matches!(visit.branch_kind(), Some(BranchKind::Start { .. })))
    }

    fn earliest_starts_through(&self, is_open: impl Fn(&Visit) -> bool) -> Vec<Time> {
        let mut starts = vec![Time::MAX; self.visits.len()];
        for (index, visit) in self.visits.iter().enumerate() {
            let reached = if index == 0 { Time::MIN } else { starts[index] };
            starts[index] = reached.max(visit.earliest.unwrap_or(Time::MIN));
            for &next in visit.next.iter().filter(|_| is_open(visit)) {
                starts[next] = starts[next].min(starts[index].saturating_add(visit.min_duration));
            }
        }
        starts
    }

    /// The cost of starting `visit` at `time`, weight included.
    pub fn cost_at(&self, visit: usize, time: Time) -> Cost {
        let plain = self.visits[visit].costs.iter().fold(0, |sum: Cost, curve| sum.saturating_add(curve.at(time)));
        plain.saturating_mul(self.weight)
    }
}

impl Visit {
    /// Whether it holds `resource`.
    pub fn holds(&self, resource: usize) -> bool {
        self.uses.iter().any(|hold| hold.resource == resource)
    }
}

impl Use {
    /// A hold that keeps every other train out.
    pub fn exclusive(resource: usize, release_time: Time) -> Self {
        Self { resource, release_time, direction: None }
    }
}
