//! The filters' results for a planner: by name, and ready to serialise or print.

use railsat_model::{Instance, Invalid, Time};
use serde::Serialize;

use crate::{Counter, Filters, FixedOrder, Tightened, Verdict, Window, scope::shrink, text, tighten};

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
    /// `link`, `separation`, `reception`, `expedition`, `group`, `order`, `closure`, `conflict` or `resource`.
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

/// Runs the filters alone. An inconsistency is shrunk until the filters need every train and rule in it.
///
/// # Errors
/// If the instance is not valid.
pub fn review(instance: &Instance, filters: Filters, stop: &dyn Fn() -> bool) -> Result<Findings, Invalid> {
    instance.validate()?;
    let deductions = tighten(instance, filters, &[], stop);
    let mut findings = Findings {
        version: 1,
        inconsistent: false,
        complete: true,
        clock: instance.clock,
        trains: Vec::new(),
        rules: Vec::new(),
        orders: Vec::new(),
        filters: deductions.counters,
    };
    match deductions.verdict {
        Verdict::Tightened(tightened) => {
            findings.complete = tightened.complete;
            findings.trains = trains(instance, &tightened);
            findings.orders = tightened.orders.iter().map(|order| name_order(instance, order)).collect();
        }
        Verdict::Inconsistent(found) => {
            let found = shrink(instance, filters, found, stop);
            let bare = |&train: &usize| TrainFinding { id: instance.trains[train].name.clone(), visits: Vec::new() };
            (findings.inconsistent, findings.complete) = (true, !stop());
            findings.trains = found.trains.iter().map(bare).collect();
            findings.rules = found.rules.iter().map(|&rule| text::describe(instance, rule)).collect();
        }
    }
    Ok(findings)
}

fn trains(instance: &Instance, tightened: &Tightened) -> Vec<TrainFinding> {
    let alone = match tighten(instance, Filters::NONE, &[], &|| false).verdict {
        Verdict::Tightened(alone) => alone.windows,
        Verdict::Inconsistent(_) => unreachable!("the filters begin with each train alone"),
    };
    let visit = |train: usize, visit: usize| VisitFinding {
        place: instance.place(train, visit),
        resources: held(instance, (train, visit)).map(|resource| instance.resources[resource].name.clone()).collect(),
        alone: alone[train][visit],
        tightened: tightened.windows[train][visit],
    };
    let train = |(at, train): (usize, &railsat_model::Train)| TrainFinding {
        id: train.name.clone(),
        visits: (0..train.visits.len()).map(|index| visit(at, index)).collect(),
    };
    instance.trains.iter().enumerate().map(train).collect()
}

fn held(instance: &Instance, (train, visit): (usize, usize)) -> impl Iterator<Item = usize> {
    instance.trains[train].visits[visit].uses.iter().map(|hold| hold.resource)
}

fn name_order(instance: &Instance, order: &FixedOrder) -> OrderFinding {
    let excludes = |a: usize, b: usize| a == b || [(a, b), (b, a)].iter().any(|two| instance.conflicts.contains(two));
    let shared = held(instance, order.first).filter(|&a| held(instance, order.second).any(|b| excludes(a, b)));
    OrderFinding {
        first: instance.trains[order.first.0].name.clone(),
        second: instance.trains[order.second.0].name.clone(),
        resources: shared.map(|resource| instance.resources[resource].name.clone()).collect(),
    }
}

impl VisitFinding {
    /// The seconds that its window has lost, if it was bounded before.
    pub(crate) fn lost(&self) -> Option<Time> {
        let width = |window: Window| Some(window.latest? - window.earliest);
        Some(width(self.alone?)? - width(self.tightened?)?)
    }
}
