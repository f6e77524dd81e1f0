//! The decisions of a schedule, for the rows where they take effect.

use railsat_model::{Decision, DecisionKind, Instance, Schedule, Time};

pub(super) const CANCELLED: &str = "cancelled";
pub(super) const NOT_SERVED: &str = "not served";

pub(super) struct Notes<'a> {
    instance: &'a Instance,
    decisions: Vec<Decision>,
}

impl<'a> Notes<'a> {
    pub fn of(instance: &'a Instance, schedule: &Schedule) -> Self {
        Self { instance, decisions: schedule.decisions(instance) }
    }

    pub fn is_empty(&self) -> bool {
        self.decisions.is_empty()
    }

    /// What a train does out of plan when it arrives at a station, or leaves it, at these times.
    pub fn at(&self, train: usize, station: Option<usize>, times: [Option<Time>; 2]) -> String {
        let is_here = |it: &&Decision| it.train == train && it.station == station && times.contains(&Some(it.time));
        self.decisions.iter().filter(is_here).map(|it| self.words(it)).collect::<Vec<_>>().join("; ")
    }

    fn words(&self, decision: &Decision) -> String {
        let until = decision.until_station.map_or("", |at| &self.instance.stations[at].name);
        match (decision.kind, &decision.other_train) {
            (DecisionKind::EndEarly, Some(other)) => format!("ends here, and turns into {other}"),
            (DecisionKind::EndEarly, None) => "ends here".into(),
            (DecisionKind::StartPartWay, Some(other)) => format!("starts here, with the unit of {other}"),
            (DecisionKind::StartPartWay, None) => "starts here".into(),
            (DecisionKind::ChangeUnit, Some(other)) => format!("takes the unit of {other}"),
            (DecisionKind::WrongTrack, _) => format!("takes the other track to {until}"),
            (DecisionKind::DropConnection, Some(other)) => format!("does not wait for {other}"),
            _ => decision.describe(self.instance),
        }
    }
}
