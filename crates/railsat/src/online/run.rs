//! What is known and assumed of one train.

use railsat_model::{MAX_TIME, Step, Time, Train};
use serde::{Deserialize, Serialize};

/// It is stored in journals and saved states: add to it, and never change what is there.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Run {
    /// The train's path in the last plan; empty if it has been in none.
    #[serde(with = "triples")]
    pub announced: Vec<Step>,
    /// The visits that it has started, as reported or assumed. It is in the last of them now.
    #[serde(with = "triples", skip_serializing_if = "Vec::is_empty")]
    pub past: Vec<Step>,
    /// In running order, and in agreement with each other.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reports: Vec<Report>,
    /// Visits further on where a contradicted report had it. Others keep out until it has been there.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub disputed: Vec<usize>,
    /// Visits that a live feed does not expect it to start before a time. The next snapshot replaces them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub forecasts: Vec<(usize, Time)>,
}

/// A train was in one of `visits`, which are alternatives; with none, it had not started.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Report {
    pub visits: Vec<usize>,
    /// When it entered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub since: Option<Time>,
    /// When it was seen there, if the report says so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seen: Option<Time>,
    /// `seen`, or else the clock when the report came. The train is taken to have been there until then.
    pub heard: Time,
}

impl Report {
    /// The last moment at which the report itself puts the train there.
    pub fn certain_until(&self) -> Option<Time> {
        self.since.max(self.seen)
    }

    pub fn entered_by(&self) -> Time {
        self.since.unwrap_or(self.heard)
    }
}

impl Run {
    pub fn current(&self) -> Option<usize> {
        self.past.last().map(|step| step.visit)
    }

    /// The steps that the reports show to have been made.
    pub fn certain_past(&self) -> &[Step] {
        let is_reported = |step: &Step| self.reports.iter().any(|report| report.visits.contains(&step.visit));
        &self.past[..self.past.iter().rposition(is_reported).map_or(0, |last| last + 1)]
    }

    /// The next step of the plan, if it comes before `now`.
    pub fn due(&self, now: Time) -> Option<Step> {
        let next = *self.announced.get(self.past.len()).filter(|step| step.enter < now)?;
        let is_on_course = self.current().is_none_or(|visit| self.announced[self.past.len() - 1].visit == visit);
        is_on_course.then_some(next)
    }

    /// The step at `visit` as assumed so far, else as planned.
    pub fn expected(&self, visit: usize) -> Option<&Step> {
        step_at(&self.past, visit).or_else(|| step_at(&self.announced, visit))
    }

    /// For each visit, whether the train can still start it.
    pub fn ahead(&self, train: &Train) -> Vec<bool> {
        self.current().map_or_else(|| vec![true; train.visits.len()], |current| reachable(train, &[current]))
    }

    pub fn forecast(&self, visit: usize) -> Option<Time> {
        self.forecasts.iter().find(|forecast| forecast.0 == visit).map(|forecast| forecast.1)
    }

    /// Whether a run that was read from a file can be one of `train`.
    pub fn fits(&self, train: &Train) -> bool {
        let reported = self.reports.iter().flat_map(|report| &report.visits);
        let mut visits = reported.chain(&self.disputed).chain(self.forecasts.iter().map(|forecast| &forecast.0));
        let reported = self.reports.iter().flat_map(|report| [report.since, report.seen, Some(report.heard)]).flatten();
        let mut times = reported.chain(self.forecasts.iter().map(|forecast| forecast.1));
        is_whole_path(&self.announced, train)
            && is_start_of_path(&self.past, train)
            && visits.all(|&visit| visit < train.visits.len())
            && times.all(is_in_range)
    }
}

fn is_in_range(time: Time) -> bool {
    // A plan may run somewhat past the largest time of an instance.
    (-4 * MAX_TIME..=4 * MAX_TIME).contains(&time)
}

fn is_start_of_path(steps: &[Step], train: &Train) -> bool {
    steps.first().is_none_or(|step| step.visit == 0)
        && steps.windows(2).all(|pair| train.visits[pair[0].visit].next.contains(&pair[1].visit))
        && steps.iter().all(|step| is_in_range(step.enter))
}

/// An empty path counts too: it is that of a train which has been in no plan.
pub(super) fn is_whole_path(steps: &[Step], train: &Train) -> bool {
    is_start_of_path(steps, train) && steps.last().is_none_or(|step| train.visits[step.visit].next.is_empty())
}

pub(super) fn step_at(path: &[Step], visit: usize) -> Option<&Step> {
    path.binary_search_by_key(&visit, |step| step.visit).ok().map(|at| &path[at])
}

/// For each visit, whether it can come after one of `from`.
pub(super) fn reachable(train: &Train, from: &[usize]) -> Vec<bool> {
    let mut reached = vec![false; train.visits.len()];
    for (at, visit) in train.visits.iter().enumerate() {
        if reached[at] || from.contains(&at) {
            visit.next.iter().for_each(|&next| reached[next] = true);
        }
    }
    reached
}

/// Steps as `[visit, time, rank]`.
pub(super) mod triples {
    use railsat_model::{Step, Time};
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(steps: &[Step], output: S) -> Result<S::Ok, S::Error> {
        output.collect_seq(steps.iter().map(|step| (step.visit, step.enter, step.rank)))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Step>, D::Error> {
        let triples = Vec::<(usize, Time, u32)>::deserialize(input)?;
        Ok(triples.into_iter().map(|(visit, enter, rank)| Step { visit, enter, rank }).collect())
    }
}
