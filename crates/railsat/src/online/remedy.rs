//! What gives way, step by step, when reports leave no schedule. The reports themselves never do.

use railsat_model::Time;

use super::state::State;

/// Journals refer to the remedies by their number, so new ones come last.
pub(super) const COUNT: usize = 3 + MOST_STEPS_BACK;
const MOST_STEPS_BACK: usize = 8;

impl State {
    /// Applies one remedy after reports on the trains `moved`, and returns whether it changed anything.
    pub fn apply_remedy(&mut self, number: usize, moved: &[usize], strict: bool, notes: &mut Vec<String>) -> bool {
        let Some(now) = self.now else { return false };
        let said = notes.len();
        match number {
            0 => self.let_trains_out(now, notes),
            1 => self.let_trains_stand(notes),
            2 => self.end_disputes(notes),
            _ => self.hold_back_oncoming_train(moved, now, strict, notes),
        }
        notes.len() > said
    }

    /// Each train may stay where it is for any time.
    fn let_trains_stand(&mut self, notes: &mut Vec<String>) {
        for train in 0..self.runs.len() {
            let Some(at) = self.runs[train].current() else { continue };
            if let Some(max) = self.base.trains[train].visits[at].max_duration {
                self.base_mut().trains[train].visits[at].max_duration = None;
                let (name, place) = (&self.base.trains[train].name, self.base.place(train, at));
                notes.push(format!("train {name} may spend more than {max} s at {place}"));
            }
        }
    }

    fn end_disputes(&mut self, notes: &mut Vec<String>) {
        for train in 0..self.runs.len() {
            if let Some(&visit) = self.runs[train].disputed.first() {
                let (name, place) = (&self.base.trains[train].name, self.base.place(train, visit));
                notes.push(format!("no plan keeps {place} clear for train {name}; make sure that it is not there"));
                self.run_mut(train).disputed.clear();
            }
        }
    }

    /// Takes back an assumed step of the nearest train that comes towards a reported one.
    fn hold_back_oncoming_train(&mut self, moved: &[usize], now: Time, strict: bool, notes: &mut Vec<String>) {
        let is_assumed = |&train: &usize| {
            let run = &self.runs[train];
            self.finish(train).is_none() && run.past.len() > run.certain_past().len()
        };
        let assumed: Vec<usize> = (0..self.runs.len()).filter(is_assumed).collect();
        let pairs = moved.iter().flat_map(|&train| assumed.iter().map(move |&other| (train, other)));
        let nearest = pairs.filter_map(|(train, other)| Some((self.distance_head_on(train, other)?, other))).min();
        let Some((_, other)) = nearest else { return };
        let at = self.runs[other].current().unwrap_or_default();
        let (name, place) = (&self.base.trains[other].name, self.base.place(other, at));
        notes.push(format!("train {name} is taken not to have reached {place}, since that would be a deadlock"));
        let moved = self.take_back_steps(other, self.runs[other].past.len() - 1, strict);
        self.waive_lost_rules(&moved, now, notes);
    }

    /// How many visits ahead of `train` the other stands, if it has yet to take a track that lies before that.
    fn distance_head_on(&self, train: usize, other: usize) -> Option<usize> {
        let (visits, from) = (&self.base.trains[train].visits, self.runs[train].current()?);
        let held = &self.current(other).filter(|_| other != train)?.uses;
        let distance = visits[from..].iter().position(|visit| held.iter().any(|hold| visit.holds(hold.resource)))?;
        let mut between = visits[from..from + distance].iter().flat_map(|visit| &visit.uses);
        let is_behind_other = |resource: usize| self.occupations(other).any(|it| it.hold.resource == resource);
        between
            .any(|hold| self.may_yet_take(other, hold.resource) && !is_behind_other(hold.resource))
            .then_some(distance)
    }
}
