//! The kinds of rule, and the stays and events that they name.

use crate::{Cost, Time};

/// One visit of a train, or several alternatives of which no path makes two (the tracks of a station).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stay {
    /// Index into [`Instance::trains`](crate::Instance::trains).
    pub train: usize,
    /// Indices into the train's visits.
    pub visits: Vec<usize>,
}

/// Which end of a stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The start of the visit.
    Enter,
    /// The start of the next visit. A last visit has none.
    Leave,
}

/// The start or the end of a stay.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Event {
    /// Whose and where.
    pub stay: Stay,
    /// Which end.
    pub side: Side,
}

/// What a rule demands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum RuleKind {
    Link(Link),
    Separation(Separation),
    Group(Group),
    Order(Order),
    KeptPlatform(KeptPlatform),
    Requirement(Requirement),
}

/// `min ≤ to − from ≤ max`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    /// The event that the time is counted from.
    pub from: Event,
    /// The event that it is counted to.
    pub to: Event,
    /// The least time; may be negative.
    pub min: Option<Time>,
    /// The greatest time; may be negative.
    pub max: Option<Time>,
    /// Why the two are linked.
    pub purpose: Purpose,
    /// How many change, if it is a connection. They are among the [`passengers`](crate::Visit::passengers) of `from`.
    pub passengers: Option<Cost>,
}

/// What a link stands for. It changes no time, but says what a dispatcher may do about the link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// Anything else, such as a frequency.
    #[default]
    Other,
    /// Passengers change from the one train to the other.
    Connection,
    /// The unit of the one train goes on as the other.
    Turnaround,
}

/// `b ≥ a + after_a` or `a ≥ b + after_b`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Separation {
    /// One event.
    pub a: Event,
    /// The other.
    pub b: Event,
    /// The time between them if `a` comes first.
    pub after_a: Time,
    /// The time between them if `b` comes first.
    pub after_b: Time,
}

/// The track parallelization constraint: the stays of each member cover exactly the same seconds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// Two or more members. A stay covers `enter..leave`, so none is a last visit.
    pub members: Vec<Vec<Stay>>,
}

/// Each occupation of the resource by `first` comes before each one by `second`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order {
    /// The train that goes first.
    pub first: usize,
    /// The train that waits.
    pub second: usize,
    /// Where; `None` for every resource that both use.
    pub resource: Option<usize>,
}

/// A turning unit stands on one track from its arrival until its departure: `arriving` ends after `departing` does.
///
/// The arriving train holds the track all that time and the departing one holds none, so no release time falls
/// between the two, and no third train can slip in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeptPlatform {
    /// The last stop of the train that brings the unit.
    pub arriving: Stay,
    /// The first stop of the train that takes it over.
    pub departing: Stay,
}

/// If `when` is made, one of `one_of` is made too. It ties one train's route to those of others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    /// The stay that needs another.
    pub when: Stay,
    /// The stays that will do. With none, `when` cannot be made.
    pub one_of: Vec<Stay>,
}

impl Stay {
    /// A stay of one visit.
    pub fn of(train: usize, visit: usize) -> Self {
        Self { train, visits: vec![visit] }
    }

    /// Its start.
    pub fn enter(&self) -> Event {
        Event { stay: self.clone(), side: Side::Enter }
    }

    /// Its end.
    pub fn leave(&self) -> Event {
        Event { stay: self.clone(), side: Side::Leave }
    }
}

impl Link {
    /// A link with no stated purpose.
    pub fn new(from: Event, to: Event, min: Option<Time>, max: Option<Time>) -> Self {
        Self { from, to, min, max, purpose: Purpose::Other, passengers: None }
    }
}

/// The stays of a [`RuleKind`], by shared or by mutable reference.
macro_rules! stays_of {
    ($kind:expr, $iter:ident, $($reference:tt)+) => {
        match $kind {
            RuleKind::Link(link) => vec![$($reference)+ link.from.stay, $($reference)+ link.to.stay],
            RuleKind::Separation(rule) => vec![$($reference)+ rule.a.stay, $($reference)+ rule.b.stay],
            RuleKind::Group(group) => group.members.$iter().flatten().collect(),
            RuleKind::Order(_) => Vec::new(),
            RuleKind::KeptPlatform(KeptPlatform { arriving, departing }) => vec![arriving, departing],
            RuleKind::Requirement(Requirement { when, one_of }) => std::iter::once(when).chain(one_of).collect(),
        }
    };
}

impl RuleKind {
    /// A short stable name, as in [`Violation::rule`](crate::Violation::rule).
    pub fn word(&self) -> &'static str {
        match self {
            Self::Link(_) => "link",
            Self::Separation(_) => "separation",
            Self::Group(_) => "group",
            Self::Order(_) => "order",
            Self::KeptPlatform(_) => "platform",
            Self::Requirement(_) => "requirement",
        }
    }

    /// The stays that it names.
    pub fn stays(&self) -> Vec<&Stay> {
        stays_of!(self, iter, &)
    }

    /// The stays that it names, to renumber their visits.
    pub fn stays_mut(&mut self) -> Vec<&mut Stay> {
        stays_of!(self, iter_mut, &mut)
    }

    /// The trains that it names, perhaps some twice.
    pub fn trains(&self) -> Vec<usize> {
        match self {
            Self::Order(order) => vec![order.first, order.second],
            Self::Link(_) | Self::Separation(_) | Self::Group(_) | Self::KeptPlatform(_) | Self::Requirement(_) => {
                self.stays().into_iter().map(|stay| stay.train).collect()
            }
        }
    }

    /// The trains and the resources that it names, to renumber them.
    pub(crate) fn indices_mut(&mut self) -> (Vec<&mut usize>, Vec<&mut usize>) {
        match self {
            Self::Order(Order { first, second, resource }) => (vec![first, second], resource.iter_mut().collect()),
            Self::Link(_) | Self::Separation(_) | Self::Group(_) | Self::KeptPlatform(_) | Self::Requirement(_) => {
                (self.stays_mut().into_iter().map(|stay| &mut stay.train).collect(), Vec::new())
            }
        }
    }

    /// The lengths of time that it states, to round them.
    pub fn times_mut(&mut self) -> Vec<&mut Time> {
        match self {
            Self::Link(link) => link.min.iter_mut().chain(&mut link.max).collect(),
            Self::Separation(rule) => vec![&mut rule.after_a, &mut rule.after_b],
            Self::Group(_) | Self::Order(_) | Self::KeptPlatform(_) | Self::Requirement(_) => Vec::new(),
        }
    }
}
