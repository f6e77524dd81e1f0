//! The model behind every railsat format: the railway, its trains and rules, costs, schedules and their checker.
//!
//! Times are whole seconds and occupations are half-open.

mod builder;
mod check;
mod cost;
mod disjoint_sets;
mod facts;
mod feed;
mod instance;
mod lookup;
mod measures;
mod names;
mod network;
mod objective;
mod occupation;
mod part;
mod rules;
mod schedule;
mod subset;
mod train;
mod validate;
mod words;

pub use builder::{Builder, Itinerary, MAX_TRACKS, Stage, Way, alternative_name, track_name};
pub use check::{Violation, check};
pub use cost::{Curve, Piece};
pub use disjoint_sets::DisjointSets;
pub use feed::{Feed, Passage, Portion, StopTime, Trip, TripCall};
pub use instance::Instance;
pub use lookup::UnknownName;
pub use measures::{Allowed, Branch, BranchKind, Decision, DecisionKind, Measures, Offer, Renumbering, Setting};
pub use names::{Names, find_name, folded, suggestion};
pub use network::{Direction, Period, Position, Resource, Section, Station};
pub use objective::{Measure, Objective, ParseError};
pub use occupation::{Occupation, Sharing, Spacing};
pub use part::Parts;
pub use rules::{
    Alternative, Difference, Disjunction, Event, Group, KeptPlatform, Link, Order, Price, Purpose, Requirement, Rule,
    RuleId, RuleKind, Separation, Side, Stay,
};
pub use schedule::{Schedule, Step};
pub use subset::retain_marked;
pub use train::{Train, Use, Visit};
pub use validate::{Invalid, Location, MAX_COST, MAX_TIME};
pub use words::{format_time, quoted, some_of};

/// A point in time or a duration, in seconds.
pub type Time = i64;
/// A cost, in the objective's own unit.
pub type Cost = i64;
