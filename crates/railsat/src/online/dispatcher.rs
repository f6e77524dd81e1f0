//! The dispatcher: what it keeps, and the order in which an update is solved, recorded and kept.

use std::{fmt, path::Path, sync::Arc, time::Instant};

use super::{
    Update,
    answer::Verdict,
    edit::Edit,
    history::History,
    journal::{Entry, Journal},
    memory,
    planner::Planner,
    settings::Terms,
    start::{self, Start},
    state::State,
};
use crate::{Control, Error, Instance, Options, Result, Solution, Time};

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
    pub(super) terms: Terms,
    planner: Planner,
    /// What-ifs have a solver of their own, so that they cost the other nothing that it has learned.
    trial_planner: Planner,
    state: State,
    solution: Solution,
    /// The last answer that was kept and had a plan.
    shown: Option<Solution>,
    history: History,
    journal: Option<Journal>,
}

impl Dispatcher {
    /// Solves `instance`, which may be a saved state, and announces the first plan. If there is a
    /// [journal](Options::journal) already, it comes back to the last state and plan in that instead.
    ///
    /// # Errors
    /// As [`solve`](crate::solve); also if the journal cannot be read or written, or is one of other trains or options.
    pub fn new(instance: &Instance, options: &Options) -> Result<Self> {
        Self::new_with(instance, options, Control::new())
    }

    /// [`Dispatcher::new`], with a callback or a way to cancel the first solve.
    ///
    /// # Errors
    /// As [`Dispatcher::new`].
    pub fn new_with(instance: &Instance, options: &Options, mut control: Control<'_>) -> Result<Self> {
        let mut planner = Planner::default();
        let Start { terms, state, solution, history, journal } =
            start::start(instance, options, &mut planner, &mut control)?;
        let mut dispatcher =
            Self { terms, planner, trial_planner: Planner::default(), state, solution, shown: None, history, journal };
        dispatcher.show(dispatcher.solution.clone());
        Ok(dispatcher)
    }

    /// The answer to the last update that was kept.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The clock, once it is set.
    pub fn now(&self) -> Option<Time> {
        self.state.now
    }

    /// Takes an update and solves again.
    ///
    /// An update that leaves no schedule is kept, with the status that says so, and can be [undone](Self::undo).
    ///
    /// # Errors
    /// If the update is not well formed, names something unknown or would change the past, or if the journal cannot
    /// be written. Nothing changes then.
    pub fn apply(&mut self, update: &Update) -> Result<Solution> {
        self.apply_with(update, Control::new())
    }

    /// [`Dispatcher::apply`], with a callback or a way to cancel. A cancelled update is kept too.
    ///
    /// # Errors
    /// As [`Dispatcher::apply`].
    pub fn apply_with(&mut self, update: &Update, mut control: Control<'_>) -> Result<Solution> {
        let started = Instant::now();
        let (update, is_kept) = match update {
            Update::Undo {} => return self.undo(),
            Update::Save { path } => {
                path.iter().try_for_each(|path| self.save(path))?;
                return Ok(self.solution.clone());
            }
            Update::WhatIf { update } => (&**update, false),
            _ => (update, true),
        };
        let mut draft = self.state.clone();
        let edited = Edit::run(&mut draft, &self.terms, self.solution.schedule().is_some(), update)?;
        let planner = if is_kept { &mut self.planner } else { &mut self.trial_planner };
        let planned = planner.plan(&mut draft, &self.terms, &edited, &self.solution, &mut control, started)?;
        let mut solution = planned.solution;
        solution.notes.splice(0..0, edited.notes);
        if !is_kept {
            solution.compare_with(self.shown.as_ref());
            return Ok(solution);
        }
        let mut line = String::new();
        if let Some(journal) = &mut self.journal {
            line = Entry::line(edited.update, planned.remedies, &draft, &planned.replanned, Verdict::of(&solution));
            journal.append(&line)?;
        }
        let earlier = std::mem::replace(&mut self.state, draft);
        self.history.push(earlier, Verdict::of(&self.solution), line, &self.state);
        self.show(solution);
        if let Some(journal) = &mut self.journal {
            journal.compact_if_due(&self.history, &self.state, Verdict::of(&self.solution));
        }
        Ok(self.solution.clone())
    }

    fn show(&mut self, mut solution: Solution) {
        solution.compare_with(self.shown.as_ref());
        if solution.schedule().is_some() {
            self.shown = Some(solution.clone());
        }
        self.solution = solution;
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
        let nothing_left = || Error::Refused("there is nothing to undo".into());
        let (state, verdict) = self.history.last(&self.state).ok_or_else(nothing_left)?;
        let solution = verdict.restore(&state, &self.terms, &self.state, started)?;
        if let Some(journal) = &mut self.journal {
            journal.append(&Entry::undo_line())?;
        }
        self.history.pop();
        self.state = state;
        self.show(solution);
        Ok(self.solution.clone())
    }

    /// The state as an instance: the past fixed, finished trains gone. Solving it gives the dispatcher's optimum.
    ///
    /// It also carries the plan, the reports and the trains that may still be reported, for [`Dispatcher::new`].
    pub fn instance(&self) -> Instance {
        Instance::of(Arc::new(memory::saved(&self.state, &self.terms)))
    }

    /// Writes [`Dispatcher::instance`] to a file, from which [`Dispatcher::new`] resumes.
    ///
    /// # Errors
    /// [`Error::Write`]; [`Error::Refused`] if that file is the journal.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        if self.journal.as_ref().is_some_and(|journal| journal.is_at(path.as_ref())) {
            return Err(Error::Refused(format!("{} is the journal; save to another file", path.as_ref().display())));
        }
        self.instance().write(path)
    }
}

impl fmt::Debug for Dispatcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dispatcher")
            .field("now", &self.now())
            .field("solution", self.solution())
            .finish_non_exhaustive()
    }
}
