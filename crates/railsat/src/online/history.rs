//! The states that `undo` can go back to. Each holds only what the next one does not.

use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
};

use railsat_model::{Instance, Train};

use super::{answer::Verdict, state::State};

/// How many updates can be undone. A bound keeps memory level.
const DEPTH: usize = 32;

#[derive(Default)]
pub(super) struct History {
    /// The oldest first.
    earlier: VecDeque<Earlier>,
}

struct Earlier {
    /// With a problem that has no trains.
    state: State,
    /// Where the trains are found; `None` if the problem is that of the next state.
    trains: Option<Vec<Source>>,
    verdict: Verdict,
    /// The journal's line for the update that came next.
    line: String,
}

enum Source {
    /// An index into the trains of the next state.
    Same(usize),
    Own(Train),
}

impl History {
    /// Keeps a state that the update recorded as `line` has turned into `next`.
    pub fn push(&mut self, mut state: State, verdict: Verdict, line: String, next: &State) {
        let base = std::mem::take(&mut state.base);
        let mut trains = None;
        if !Arc::ptr_eq(&base, &next.base) {
            let places: HashMap<&str, usize> = next.base.train_names().zip(0..).collect();
            let source = |train: &Train| match places.get(train.name.as_str()) {
                Some(&at) if next.base.trains[at] == *train => Source::Same(at),
                _ => Source::Own(train.clone()),
            };
            trains = Some(base.trains.iter().map(source).collect());
            let without_trains = base.with_trains(&vec![false; base.trains.len()]);
            state.base =
                Arc::new(Instance { rules: base.rules.clone(), measures: base.measures.clone(), ..without_trains });
        }
        if self.earlier.len() == DEPTH {
            self.earlier.pop_front();
        }
        self.earlier.push_back(Earlier { state, trains, verdict, line });
    }

    /// The state before `current`.
    pub fn last(&self, current: &State) -> Option<(State, Verdict)> {
        self.earlier.back().map(|earlier| (earlier.before(current), earlier.verdict))
    }

    pub fn pop(&mut self) {
        self.earlier.pop_back();
    }

    /// The oldest state that can be gone back to from `current`, whose verdict is given.
    pub fn oldest(&self, current: &State, verdict: Verdict) -> (State, Verdict) {
        self.earlier.iter().rfold((current.clone(), verdict), |(next, _), it| (it.before(&next), it.verdict))
    }

    /// The journal's lines from the oldest state on.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.earlier.iter().map(|earlier| earlier.line.as_str())
    }
}

impl Earlier {
    fn before(&self, next: &State) -> State {
        let train = |source: &Source| match source {
            Source::Same(at) => next.base.trains[*at].clone(),
            Source::Own(train) => train.clone(),
        };
        let rebuilt = |sources: &Vec<Source>| {
            Arc::new(Instance { trains: sources.iter().map(train).collect(), ..Instance::clone(&self.state.base) })
        };
        State { base: self.trains.as_ref().map_or_else(|| Arc::clone(&next.base), rebuilt), ..self.state.clone() }
    }
}
