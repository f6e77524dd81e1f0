//! The filters' results for a planner: by name, and ready to serialise or print.

use railsat_model::Time;
use serde::Serialize;

use crate::deductions::{Counter, Window};

/// What the filters say about a draft timetable. It prints as a report.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Findings {
    /// The version of this layout.
    pub version: u32,
    /// True if it is proved that no schedule exists. False does not prove that one does.
    pub inconsistent: bool,
    /// False if the filters ended early, so that windows could be tighter or the inconsistency smaller.
    pub complete: bool,
    /// Whether times are seconds since a midnight.
    pub clock: bool,
    /// All trains with their windows; or those that cannot go together, without any.
    pub trains: Vec<TrainFinding>,
    /// The rules that cannot go together with those trains.
    pub rules: Vec<RuleFinding>,
    /// Who must go first where the windows overlapped.
    pub orders: Vec<OrderFinding>,
    /// What each filter did.
    pub filters: Vec<Counter>,
}

/// One train.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TrainFinding {
    /// Its name.
    pub id: String,
    /// Its visits, in the order of the instance.
    pub visits: Vec<VisitFinding>,
}

/// When one visit can start; `None` if it cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct VisitFinding {
    /// Its station, else its resources, else its name or number.
    pub place: String,
    /// What it holds, which tells the tracks of a station apart.
    pub resources: Vec<String>,
    /// If the train were alone.
    pub alone: Option<Window>,
    /// With the other trains and the rules.
    pub tightened: Option<Window>,
}

/// One rule of an inconsistency.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RuleFinding {
    /// `link`, `separation`, `reception`, `expedition`, `group`, `order`, `platform`, `requirement`,
    /// `closure`, `conflict` or `resource`.
    pub kind: &'static str,
    /// The rule in words.
    pub text: String,
}

/// One train passes a place before another, if both go there.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct OrderFinding {
    /// The train that goes first.
    pub first: String,
    /// The train that follows.
    pub second: String,
    /// The resources of the first that keep the second out.
    pub resources: Vec<String>,
}

impl VisitFinding {
    /// The seconds that its window has lost, if it was bounded before.
    pub(crate) fn lost(&self) -> Option<Time> {
        let width = |window: Window| Some(window.latest? - window.earliest);
        Some(width(self.alone?)? - width(self.tightened?)?)
    }
}
