//! On-line dispatching: each update edits a state, and the engine solves it from what it already knows.

pub(crate) mod as_of;
pub(crate) mod changes;
mod edit;
mod excuse;
mod freeze;
mod position;
mod protocol;
pub(crate) mod reference;
mod retire;
mod state;
mod update;
mod waive;

use std::{collections::VecDeque, fmt, path::Path, sync::Arc, time::Instant};

use railsat_engine::{self as engine, Outcome, Session};
use railsat_model::{self as model, Schedule};

use crate::{Control, Error, Instance, Measure, Options, Result, Solution, Status, Time, solution::Online, solve::run};
pub use changes::Change;
use edit::Edit;
use state::State;
pub use update::{NewTrain, Update};

/// How many updates can be undone. A bound keeps memory level.
const UNDO_DEPTH: usize = 32;

/// Keeps a plan up to date as reports arrive.
///
/// ```
/// use railsat::{Dispatcher, Instance, Objective, Options, Train, Update, Visit};
///
/// let train = |id, start| Train::new(id, start).visit(Visit::on("bridge").lasting(100));
/// let instance = Instance::builder().train(train("a", 0)).train(train("b", 60)).build()?;
/// let mut dispatcher = Dispatcher::new(&instance, &Options::new().objective(Objective::Linear))?;
/// assert_eq!(dispatcher.solution().objective(), Some(40));
///
/// let answer = dispatcher.apply(&Update::hold("a", "bridge", 90))?;
/// assert_eq!(answer.changes()[0].to_string(), "train b now goes before train a on bridge");
/// # Ok::<(), railsat::Error>(())
/// ```
pub struct Dispatcher {
    options: engine::Options,
    /// The measure that the caller chose; `options` has its equivalent for the state.
    measure: Measure,
    session: Session,
    /// What-ifs have a solver of their own, so that they cost the other nothing that it has learned.
    trial_session: Session,
    current: Kept,
    /// A copy of the current state, made once an answer is ready, for the next update to edit.
    draft: State,
    earlier: VecDeque<Kept>,
}

#[derive(Clone)]
struct Kept {
    state: State,
    solution: Solution,
}

impl Dispatcher {
    /// Solves `instance`, which may be a saved state, and announces the first plan.
    ///
    /// # Errors
    /// As [`solve`](crate::solve).
    pub fn new(instance: &Instance, options: &Options) -> Result<Self> {
        Self::new_with(instance, options, Control::new())
    }

    /// [`Dispatcher::new`], with a callback or a way to cancel the first solve.
    ///
    /// # Errors
    /// As [`solve`](crate::solve).
    pub fn new_with(instance: &Instance, options: &Options, mut control: Control<'_>) -> Result<Self> {
        let started = Instant::now();
        let chosen = options.resolve(&instance.0);
        let mut session = Session::default();
        let outcome = run(&mut session, &instance.0, &chosen, None, &mut control, started)?;

        let mut state = State::new(&instance.0, chosen.measure);
        if let Some(plan) = &outcome.schedule {
            state.announce(&Vec::from_iter(0..plan.trains.len()), plan);
            instance.now().into_iter().for_each(|now| state.follow_plan(now));
        }
        let mut solution = Solution::from_outcome(instance.clone(), chosen.clone(), outcome);
        solution.online = Some(Arc::default());
        Ok(Self {
            measure: options.chosen_measure(),
            options: engine::Options { measure: reference::after_fixing(chosen.measure), ..chosen },
            session,
            trial_session: Session::default(),
            draft: state.separate_copy(),
            current: Kept { state, solution },
            earlier: VecDeque::new(),
        })
    }

    /// The answer to the last update that was kept.
    pub fn solution(&self) -> &Solution {
        &self.current.solution
    }

    /// The clock, once it is set.
    pub fn now(&self) -> Option<Time> {
        self.current.state.base.now
    }

    /// Takes an update and solves again.
    ///
    /// An update that leaves no schedule is kept, with the status that says so, and can be [undone](Self::undo).
    ///
    /// # Errors
    /// If the update is not well formed, names something unknown or would change the past. Nothing changes then.
    pub fn apply(&mut self, update: &Update) -> Result<Solution> {
        self.apply_with(update, Control::new())
    }

    /// [`Dispatcher::apply`], with a callback or a way to cancel. A cancelled update is kept too.
    ///
    /// # Errors
    /// As [`Dispatcher::apply`].
    pub fn apply_with(&mut self, update: &Update, control: Control<'_>) -> Result<Solution> {
        let (change, keep) = match update {
            Update::Undo {} => return self.undo(),
            Update::Save { path: Some(path) } => return self.save(path).map(|()| self.solution().clone()),
            Update::Save { path: None } => return Ok(self.solution().clone()),
            Update::WhatIf { update } => (&**update, false),
            _ => (update, true),
        };
        let answer = self.solve_draft(change, keep, control);
        if let (Ok(solution), true) = (&answer, keep) {
            let next = Kept { state: self.draft.clone(), solution: solution.clone() };
            if self.earlier.len() == UNDO_DEPTH {
                self.earlier.pop_front();
            }
            self.earlier.push_back(std::mem::replace(&mut self.current, next));
        }
        self.draft = self.current.state.separate_copy();
        answer
    }

    /// The answer that `update` would get. The state, the plan and what the solver has learned stay as they are.
    ///
    /// # Errors
    /// As [`Dispatcher::apply`].
    pub fn what_if(&mut self, update: &Update) -> Result<Solution> {
        self.apply(&Update::what_if(update.clone()))
    }

    /// Goes back to the state and the plan before the last update that was kept. The last 32 can be undone.
    ///
    /// # Errors
    /// [`Error::Refused`] if there is none left.
    pub fn undo(&mut self) -> Result<Solution> {
        let started = Instant::now();
        let restored = self.earlier.pop_back().ok_or_else(|| Error::Refused("there is nothing to undo".into()))?;
        let undone = std::mem::replace(&mut self.current, restored).state;
        let solution = &mut self.current.solution;
        let announced = |name| undone.base.train_named(name).map(|train| undone.runs[train].announced.clone());
        let paths = solution.instance().trains().map(|name| announced(name).unwrap_or_default());
        let online = Online { before: Schedule { trains: paths.collect() }, notes: Vec::new() };
        let stats = engine::Stats { solve_seconds: started.elapsed().as_secs_f64(), ..engine::Stats::default() };
        let outcome = Outcome { stats, ..solution.outcome().clone() };
        *solution = Solution::from_outcome(solution.instance().clone(), solution.engine_options().clone(), outcome);
        solution.online = Some(Arc::new(online));
        self.draft = self.current.state.separate_copy();
        Ok(solution.clone())
    }

    /// The state as an instance: the past fixed, finished trains gone. Solving it gives the dispatcher's optimum.
    pub fn instance(&self) -> Instance {
        let problem = self.current.state.problem(&self.options);
        Instance::of(Arc::new(reference::export(&problem.instance, &self.options, self.measure)))
    }

    /// Writes [`Dispatcher::instance`] to a file, from which [`Dispatcher::new`] resumes.
    ///
    /// # Errors
    /// [`Error::Write`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.instance().write(path)
    }

    fn solve_draft(&mut self, update: &Update, keep: bool, mut control: Control<'_>) -> Result<Solution> {
        let started = Instant::now();
        let has_plan = self.current.solution.schedule().is_some();
        let (options, measure) = (&self.options, self.measure);
        let mut edit = Edit { state: &mut self.draft, options, measure, has_plan, notes: Vec::new() };
        edit.apply(update)?;
        let mut notes = edit.notes;

        let session = if keep { &mut self.session } else { &mut self.trial_session };
        let mut attempt = |state: &State| -> Result<_> {
            let problem = state.problem(options);
            let before = state.announced(&problem.trains);
            let time_limit = options.time_limit.saturating_sub(started.elapsed());
            let options = engine::Options { time_limit, ..options.clone() };
            let outcome = run(session, &problem.instance, &options, Some(&before), &mut control, started)
                .inspect_err(|_| *session = Session::default())?;
            Ok((problem, before, outcome))
        };
        let (mut problem, mut before, mut outcome) = attempt(&self.draft)?;
        let is_report = matches!(update, Update::Position { .. } | Update::NotStarted { .. });
        if is_report && has_plan && outcome.status == Status::Infeasible && self.draft.let_trains_stand(&mut notes) {
            (problem, before, outcome) = attempt(&self.draft)?;
        }
        if matches!(update, Update::Advance { .. }) && is_as_good(&before, &outcome, &problem.instance, options) {
            outcome.schedule = Some(before.clone());
            outcome.stats.solve_seconds = started.elapsed().as_secs_f64();
        }
        if let Some(plan) = &outcome.schedule {
            self.draft.announce(&problem.trains, plan);
        }
        let surplus = problem.then_surplus;
        outcome.then = outcome.then.map(|(cost, bound)| (cost + surplus, (bound + surplus).max(0)));
        let mut solution = Solution::from_outcome(Instance::of(problem.instance), options.clone(), outcome);
        solution.online = Some(Arc::new(Online { before, notes }));
        Ok(solution)
    }
}

/// Whether `plan` could stand in for the outcome's schedule. Time passing is no reason to prefer a tie.
fn is_as_good(plan: &Schedule, outcome: &Outcome, instance: &model::Instance, options: &engine::Options) -> bool {
    let cost = |objective| plan.cost(instance, objective, options.measure);
    model::check(instance, plan).is_ok()
        && outcome.objective == Some(cost(options.objective))
        && outcome.then.map(|(cost, _)| cost) == options.then.map(cost)
}

impl fmt::Debug for Dispatcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dispatcher")
            .field("now", &self.now())
            .field("solution", self.solution())
            .finish_non_exhaustive()
    }
}
