//! Who holds which resource when, and how far two holders must keep apart.

use crate::{Instance, Schedule, Side, Step, Time, Train, Use};

/// One step's hold on one resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occupation {
    /// The train.
    pub train: usize,
    /// Index into the train's steps.
    pub position: usize,
    /// The resource, with its release time and direction.
    pub hold: Use,
    /// When it starts.
    pub enter: Time,
    /// The rank of that step.
    pub rank: u32,
    /// When the train moves on; `None` if its steps end here.
    pub leave: Option<Time>,
}

/// What a train must allow for the one ahead of it on a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// It enters this long after the other has left.
    Clear(Time),
    /// It enters this long after the other entered, and leaves this long after the other left.
    Following(Time),
}

impl Spacing {
    /// Each least time that it demands, from one end of the leader's visit to one end of the follower's.
    pub fn gaps(self) -> impl Iterator<Item = (Side, Side, Time)> {
        let (first, second) = match self {
            Self::Clear(release) => ((Side::Leave, Side::Enter, release), None),
            Self::Following(time) => ((Side::Enter, Side::Enter, time), Some((Side::Leave, Side::Leave, time))),
        };
        std::iter::once(first).chain(second)
    }
}

/// Which holds of an instance get in each other's way.
#[derive(Clone, Debug)]
pub struct Sharing {
    rivals: Vec<Vec<usize>>,
    following: Vec<Option<Time>>,
}

impl Sharing {
    /// Reads the conflicts and the sections.
    pub fn new(instance: &Instance) -> Self {
        let mut rivals: Vec<Vec<usize>> = (0..instance.resources.len()).map(|resource| vec![resource]).collect();
        for &(a, b) in &instance.conflicts {
            rivals[a].push(b);
            rivals[b].push(a);
        }
        let following = instance.sections_by_resource().into_iter().map(|at| instance.sections[at?].following);
        Self { rivals, following: following.collect() }
    }

    /// The resource itself, then those in conflict with it.
    pub fn rivals(&self, resource: usize) -> &[usize] {
        &self.rivals[resource]
    }

    /// The time at which trains of the same direction may follow this hold, if they may.
    pub fn following(&self, hold: Use) -> Option<Time> {
        hold.direction.and(self.following[hold.resource])
    }

    /// How long after its end a hold can still be in the way of a train that enters.
    pub fn reach(&self, hold: Use) -> Time {
        hold.release_time.max(self.following(hold).unwrap_or(0))
    }

    /// How `second` keeps behind `first`, which holds the same resource or a rival.
    pub fn spacing(&self, first: Use, second: Use) -> Spacing {
        let same_way = (first.resource, first.direction) == (second.resource, second.direction);
        self.following(first).filter(|_| same_way).map_or(Spacing::Clear(first.release_time), Spacing::Following)
    }
}

impl Occupation {
    /// All that a train holds in these steps, which may be the start of a path only.
    pub fn along<'a>(index: usize, train: &'a Train, steps: &'a [Step]) -> impl Iterator<Item = Self> + 'a {
        steps.iter().enumerate().flat_map(move |(position, &Step { visit, enter, rank })| {
            let leave = steps.get(position + 1).map(|next| next.enter);
            train.visits[visit].uses.iter().map(move |&hold| Self { train: index, position, hold, enter, rank, leave })
        })
    }

    /// When a train that cannot follow it may enter; `None` if it never leaves.
    pub fn free_at(&self) -> Option<Time> {
        Some(self.leave? + self.hold.release_time)
    }
}

impl Schedule {
    /// For each resource, its occupations in the order in which they start.
    pub fn occupations(&self, instance: &Instance) -> Vec<Vec<Occupation>> {
        let mut on = vec![Vec::new(); instance.resources.len()];
        for (index, (train, steps)) in instance.trains.iter().zip(&self.trains).enumerate() {
            Occupation::along(index, train, steps).for_each(|held| on[held.hold.resource].push(held));
        }
        for list in &mut on {
            list.sort_unstable_by_key(|held| (held.enter, held.rank, held.train, held.position));
        }
        on
    }
}
