//! The answer to a solve. It keeps indices, and gives names only when asked.

use std::{
    fmt,
    sync::{Arc, OnceLock},
};

use railsat_engine::{self as engine, Outcome};
use railsat_model::{self as model, Schedule};
use railsat_report::Account;
use serde::Serialize;

use crate::{
    Cost, Error, FilterWork, Goal, Instance, Measure, Objective, Options, Result, Status, Time, measures::Comparison,
    online::Online,
};

/// A status, bounds and, unless the status denies it, a checked schedule. Clones are cheap.
#[derive(Clone)]
pub struct Solution {
    instance: Instance,
    options: engine::Options,
    outcome: Arc<Outcome>,
    /// Worked out when it is first needed.
    pub(crate) account: Arc<OnceLock<Account>>,
    pub(crate) comparison: Arc<Comparison>,
    pub(crate) notes: Vec<String>,
    /// Why a baseline gave up with time to spare.
    pub(crate) setback: Option<Arc<str>>,
    pub(crate) online: Option<Arc<Online>>,
}

/// One train's part of a schedule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TrainPlan<'a> {
    /// The train.
    pub id: &'a str,
    /// Its share of the objective, weight included.
    pub cost: Cost,
    /// The seconds by which it misses its last timetabled event; without a timetable, its earliest arrival.
    pub delay: Time,
    /// In running order.
    pub visits: Vec<PlannedVisit<'a>>,
}

/// One stop or run in a schedule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PlannedVisit<'a> {
    /// Its index among all the train's visits, those on other routes included.
    pub visit: usize,
    /// Where it takes place; `None` on the open line.
    pub station: Option<&'a str>,
    /// What it holds.
    pub resources: Vec<&'a str>,
    /// When it starts.
    pub enter: Time,
    /// When it ends; a train's last visit never does.
    pub leave: Option<Time>,
    /// Orders the visits that start within one second: lower ranks first.
    pub rank: u32,
}

/// The work that a solve took.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Wall time from the instance, or the update, to the checked result.
    pub solve_seconds: f64,
    /// SAT calls that gave a model.
    pub sat_calls: u64,
    /// SAT calls that gave a core.
    pub unsat_calls: u64,
    /// Clauses that carry a time along one train.
    pub travel_refinements: u64,
    /// Clauses that carry a time from one train to another, or forbid a deadlock.
    pub resource_refinements: u64,
    /// Variables of the final formula.
    pub variables: u64,
    /// Clauses of the final formula.
    pub clauses: u64,
    /// Pairs of visits of different trains that share a resource.
    pub conflicting_pairs: u64,
}

impl Solution {
    /// How the solve ended.
    pub fn status(&self) -> Status {
        self.outcome.status
    }

    /// The schedule's cost; `None` without a schedule.
    pub fn objective(&self) -> Option<Cost> {
        self.outcome.objective
    }

    /// No schedule costs less.
    pub fn lower_bound(&self) -> Cost {
        self.outcome.lower_bound
    }

    /// The schedule's cost under [`Options::then`].
    pub fn then_objective(&self) -> Option<Cost> {
        self.outcome.then.map(|(cost, _)| cost)
    }

    /// No optimum of the first objective costs less under [`Options::then`].
    pub fn then_lower_bound(&self) -> Option<Cost> {
        self.outcome.then.map(|(_, bound)| bound)
    }

    /// What was minimised.
    pub fn goal(&self) -> Goal {
        Goal::of(&self.options)
    }

    /// The problem that was solved.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Each train's route and times, in the instance's order; nothing without a schedule.
    pub fn trains(&self) -> impl Iterator<Item = TrainPlan<'_>> {
        (0..self.instance.trains().len()).filter_map(|train| self.plan_of(train))
    }

    /// One train's route and times; `None` if there is no such train or no schedule.
    pub fn train(&self, id: &str) -> Option<TrainPlan<'_>> {
        self.plan_of(self.instance.0.find_train(id).ok()?)
    }

    /// What else a user should know: that a stated delay is made up by holding the train earlier, or what an update
    /// implied beyond its words, such as a connection that a late train has missed.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The work done.
    pub fn stats(&self) -> Stats {
        let stats = &self.outcome.stats;
        Stats {
            solve_seconds: stats.solve_seconds,
            sat_calls: stats.sat_calls,
            unsat_calls: stats.unsat_calls,
            travel_refinements: stats.travel_refinements,
            resource_refinements: stats.resource_refinements,
            variables: stats.variables,
            clauses: stats.clauses,
            conflicting_pairs: stats.conflicting_pairs,
        }
    }

    /// What each of [`Options::filters`] did.
    pub fn filter_work(&self) -> &[FilterWork] {
        &self.outcome.stats.filters
    }

    pub(crate) fn plan_of(&self, index: usize) -> Option<TrainPlan<'_>> {
        let (instance, schedule) = (&*self.instance.0, self.schedule()?);
        let (train, steps) = (&instance.trains[index], &schedule.trains[index]);
        if schedule.is_not_needed(instance, index) {
            return None;
        }
        let visits = steps.iter().enumerate().map(|(at, step)| {
            let visit = &train.visits[step.visit];
            PlannedVisit {
                visit: step.visit,
                station: visit.station.map(|station| instance.stations[station].name.as_str()),
                resources: visit.uses.iter().map(|hold| instance.resources[hold.resource].name.as_str()).collect(),
                enter: step.enter,
                leave: schedule.leave(index, at),
                rank: step.rank,
            }
        });
        let delay = Measure::Final.targets(train).into_iter().rev().find_map(|(visit, aimed)| {
            steps.iter().find(|step| step.visit == visit).map(|step| (step.enter - aimed).max(0))
        });
        // A train that ends early is as late as it was where it ended.
        let lateness = |step: &model::Step| Some((step.enter - train.visits[step.visit].aimed?).max(0));
        let delay = delay.or_else(|| steps.iter().rev().find_map(lateness));
        Some(TrainPlan {
            id: &train.name,
            cost: schedule.train_cost(instance, index, self.options.objective, self.options.measure),
            delay: delay.unwrap_or(0),
            visits: visits.collect(),
        })
    }
}

/// For railsat's own front ends; no part of the stable interface.
#[doc(hidden)]
impl Solution {
    pub fn schedule(&self) -> Option<&Schedule> {
        self.outcome.schedule.as_ref()
    }

    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    pub fn engine_options(&self) -> &engine::Options {
        &self.options
    }

    pub fn from_outcome(instance: Instance, options: engine::Options, outcome: Outcome) -> Self {
        Self {
            instance,
            options,
            outcome: Arc::new(outcome),
            account: Arc::default(),
            comparison: Arc::default(),
            notes: Vec::new(),
            setback: None,
            online: None,
        }
    }

    /// Checks and prices a schedule from elsewhere.
    pub fn from_schedule(instance: Instance, options: &Options, schedule: Schedule, lower_bound: Cost) -> Result<Self> {
        if let Err(violations) = model::check(&instance.0, &schedule) {
            return Err(Error::Invalid(format!("the schedule breaks a rule: {}", violations[0])));
        }
        let options = options.resolve(&instance.0);
        let outcome = Self::outcome_of(&instance.0, &options, schedule, lower_bound);
        Ok(Self::from_outcome(instance, options, outcome))
    }

    pub(crate) fn outcome_of(
        instance: &model::Instance,
        options: &engine::Options,
        schedule: Schedule,
        lower_bound: Cost,
    ) -> Outcome {
        let cost = |objective: Objective| schedule.cost(instance, objective, options.measure);
        let (objective, then) = (cost(options.objective), options.then.map(|then| (cost(then), 0)));
        let status = if lower_bound >= objective { Status::Optimal } else { Status::Feasible };
        let bare = Self::bare_outcome(status, lower_bound.min(objective));
        Outcome { schedule: Some(schedule), objective: Some(objective), then, ..bare }
    }

    /// An outcome without a schedule.
    pub fn bare_outcome(status: Status, lower_bound: Cost) -> Outcome {
        let (history, stats) = Default::default();
        Outcome { status, schedule: None, objective: None, lower_bound, then: None, history, stats }
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("status", &self.status())
            .field("objective", &self.objective())
            .field("lower_bound", &self.lower_bound())
            .finish_non_exhaustive()
    }
}
