//! All that explains a schedule, worked out once for the summary, the result object and the page.

use std::collections::HashSet;

use railsat_model::{Decision, Objective, Schedule};

use super::{
    advice::advice,
    charges::{Charge, charges},
    conflicts::Conflict,
    delays::{TrainDelay, delays},
    holds::{Hold, Wait, waits},
    nearby::nearby,
    sacrifice::sacrifice,
    timetable::{mark_waits, timetable_clashes},
};
use crate::{Report, words};

/// Why a schedule is as it is, and where its cost comes from. It is empty without a schedule.
#[derive(Default)]
#[non_exhaustive]
pub struct Account {
    /// The delay of every train, in the order of the instance.
    pub delays: Vec<TrainDelay>,
    /// The cost item by item, if the objective is known. With the settled cost they add up to the schedule's.
    pub charges: Vec<Charge>,
    /// The conflicts that the timetable has with no disturbance at all, in time order.
    pub timetable_conflicts: Vec<Conflict>,
    /// What may be missing from the infrastructure, given those conflicts.
    pub(crate) advice: Vec<String>,
    /// Says that the objective has sacrificed a train.
    pub(crate) sacrifice: Option<String>,
    /// What is done beyond waiting.
    pub(crate) decisions: Vec<Decision>,
    /// The number of trains, without the second parts that are not needed.
    pub(crate) trains: usize,
    pub(crate) waits: Vec<Wait>,
}

impl Account {
    /// Takes time near-linear in the number of visits.
    pub fn new(report: &Report) -> Self {
        let (instance, Some(schedule)) = (report.instance, report.schedule) else { return Self::default() };
        let mut account =
            Self { waits: waits(instance, schedule), delays: delays(instance, schedule), ..Self::default() };
        account.decisions = schedule.decisions(instance);
        account.trains = (0..instance.trains.len()).filter(|&train| !schedule.is_not_needed(instance, train)).count();
        if let Some((objective, measure)) = report.objective {
            account.charges = charges(instance, schedule, objective, measure);
            if matches!(objective, Objective::Steps(_)) {
                account.sacrifice = sacrifice(&account.waits, &account.delays);
            }
        }
        account.add_timetable_conflicts(report, schedule);
        account
    }

    /// Who waits where, for how long and for whom, in time order. Waiting for the timetable is no hold.
    pub fn holds(&self) -> impl Iterator<Item = &Hold> + Clone {
        self.waits.iter().filter(|wait| !wait.is_layover).map(|wait| &wait.hold)
    }

    /// What a reader must know so as not to be misled by the schedule, in sentences.
    pub fn warnings(&self) -> Vec<String> {
        let timetable = self.timetable_warning().map(|head| format!("{head} {}.", self.advice.join("; ")));
        timetable.iter().chain(&self.sacrifice).map(|warning| words::harmless(warning)).collect()
    }

    /// What comes before the advice.
    pub(crate) fn timetable_warning(&self) -> Option<String> {
        let number = words::count(self.timetable_conflicts.len(), "conflict");
        (!self.timetable_conflicts.is_empty()).then(|| {
            format!("The timetable has {number} even with no disturbance. If it works in practice, the infrastructure may lack")
        })
    }

    fn add_timetable_conflicts(&mut self, report: &Report, schedule: &Schedule) {
        // Where the schedule gets all its trains through on time, a conflict is only a poor choice of tracks.
        let mut unhindered: HashSet<&str> =
            self.delays.iter().filter(|late| late.delay == 0).map(|late| late.train.as_str()).collect();
        self.holds().for_each(|hold| _ = unhindered.remove(hold.train.as_str()));
        self.decisions.iter().for_each(|it| _ = unhindered.remove(self.delays[it.train].train.as_str()));
        unhindered.extend(report.without_conflicts.into_iter().flatten().map(String::as_str));
        let undisturbed = report.undisturbed;
        let hindered: Vec<bool> = undisturbed.train_names().map(|name| !unhindered.contains(name)).collect();
        if !hindered.contains(&true) {
            return;
        }
        let mut timetable = timetable_clashes(undisturbed, &nearby(undisturbed, &hindered, report.instance, schedule));
        timetable.clashes.retain(|clash| clash.steps.iter().any(|at| hindered[at.train]));
        if !timetable.clashes.is_empty() {
            self.advice = advice(undisturbed, &timetable);
            let described = timetable.clashes.iter().map(|clash| clash.describe(undisturbed, &timetable.plan));
            self.timetable_conflicts = described.collect();
            mark_waits(report.instance, schedule, &self.timetable_conflicts, &mut self.waits);
        }
    }
}
