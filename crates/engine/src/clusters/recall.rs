//! Carries proved clusters from one solve to the next, so that an update costs what it touches.
//!
//! A bound still holds if the trains of the same names now make a problem that only narrows the one that was proved.

use railsat_model::{Cost, Parts};
use rustc_hash::FxHashMap;

use super::{
    agenda::{Agenda, Job},
    solve::Part,
};
use crate::{api::Error, problem::Problem, task::Task};

/// Problems of this many legs in all are kept.
const MOST_LEGS: usize = 150_000;

/// A cluster's proof, in a form that does not depend on the other trains.
pub struct Proved {
    trains: Vec<String>,
    problem: Problem,
    bound: Cost,
}

pub struct Recall {
    /// Not looked at yet, the largest last.
    earlier: Vec<Proved>,
    /// The index of each train, once one is needed.
    index: FxHashMap<String, usize>,
    /// For each train, the train that stands for the recalled cluster which it is in.
    recalled_with: FxHashMap<usize, usize>,
    kept: Vec<Proved>,
    kept_legs: usize,
}

impl Recall {
    pub fn new(mut earlier: Vec<Proved>) -> Self {
        earlier.sort_by_key(|proved| proved.trains.len());
        Self {
            earlier,
            index: FxHashMap::default(),
            recalled_with: FxHashMap::default(),
            kept: Vec::new(),
            kept_legs: 0,
        }
    }

    /// A job for the largest earlier cluster that still holds and shares no train with one before it.
    pub fn next_job(
        &mut self,
        task: Task<'_>,
        parts: &Parts<'_>,
        agenda: &mut Agenda<'_>,
    ) -> Result<Option<Job>, Error> {
        if self.index.is_empty() && !self.earlier.is_empty() {
            self.index = task.instance.trains.iter().map(|train| train.name.clone()).zip(0..).collect();
        }
        while let Some(proved) = self.earlier.pop() {
            let trains: Option<Vec<usize>> = proved.trains.iter().map(|name| self.index.get(name).copied()).collect();
            let Some(trains) = trains.filter(|trains| trains.is_sorted()) else { continue };
            if let Some(first) = self.recalled_with.get(&trains[0]) {
                // It is of use again when the larger cluster around it changes.
                if trains.iter().all(|train| self.recalled_with.get(train) == Some(first)) {
                    self.keep(proved);
                }
            } else if agenda.may_join(&trains) && Part::new(task, parts, &trains)?.problem.only_narrows(&proved.problem)
            {
                self.recalled_with.extend(trains.iter().map(|&train| (train, trains[0])));
                return Ok(Some(agenda.join(&trains, proved.bound)));
            }
        }
        Ok(None)
    }

    pub fn remember(&mut self, part: Part, bound: Cost) {
        let trains = part.instance.trains.into_iter().map(|train| train.name).collect();
        self.keep(Proved { trains, problem: part.problem, bound });
    }

    fn keep(&mut self, proved: Proved) {
        if self.kept_legs + proved.problem.legs.len() <= MOST_LEGS {
            self.kept_legs += proved.problem.legs.len();
            self.kept.push(proved);
        }
    }

    /// What is worth passing on. A solve that never got to the earlier clusters passes them on as they are.
    pub fn finish(&mut self) -> Vec<Proved> {
        std::mem::take(&mut self.earlier).into_iter().for_each(|proved| self.keep(proved));
        std::mem::take(&mut self.kept)
    }
}
