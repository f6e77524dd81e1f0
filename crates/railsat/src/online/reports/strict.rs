//! Strict mode: a train stays where it was last reported until it is reported further on.

use railsat_model::{RuleKind, Time};

use crate::online::{run::Report, state::State};

impl State {
    /// Sets the clock, and returns for each train whether it should have moved by then.
    ///
    /// No report can say that a train has left the network from its last place, so only that is assumed.
    pub(in crate::online) fn wait_for_reports(&mut self, now: Time, has_plan: bool) -> Vec<bool> {
        self.now = Some(now);
        for train in (0..self.runs.len()).filter(|_| has_plan) {
            if let Some(step) = self.runs[train].due(now).filter(|step| self.is_way_out(train, step.visit)) {
                let run = self.run_mut(train);
                run.past.push(step);
            }
        }
        self.runs.iter().map(|run| run.due(now).is_some()).collect()
    }

    fn is_way_out(&self, train: usize, next: usize) -> bool {
        let (Some(current), next) = (self.current(train), &self.base.trains[train].visits[next]) else { return false };
        let keeps_platform = |rule: &RuleKind| {
            matches!(rule, RuleKind::KeptPlatform(kept)
                if kept.arriving.train == train && self.time_of(&kept.departing.leave()).is_none())
        };
        next.next.is_empty()
            && next.uses.is_empty()
            && next.name.is_none()
            && (next.station.is_none() || next.station == current.station)
            && !self.base.rules.iter().any(|rule| keeps_platform(&rule.kind))
    }

    /// Takes the fixed past of an instance as reported.
    pub(in crate::online) fn take_past_as_reported(&mut self) {
        for train in 0..self.runs.len() {
            if let (Some(&step), true) = (self.runs[train].past.last(), self.runs[train].reports.is_empty()) {
                let report =
                    Report { visits: vec![step.visit], since: Some(step.enter), seen: None, heard: step.enter };
                self.run_mut(train).reports.push(report);
            }
        }
    }
}
