//! All that explains a schedule, worked out once for the summary, the result object and the page.

use std::collections::HashSet;

use railsat_model::{Decision, Objective};

use super::{
    charges::{Charge, charges},
    conflicts::Conflict,
    delays::{TrainDelay, delays},
    holds::{Hold, Wait, waits},
    sacrifice::sacrifice,
    timetable::{TimetableFindings, TimetableTest, mark_waits},
};
use crate::{Report, words};

const UNTESTED: &str = "Time ran out before the timetable was tested for conflicts of its own, so some holds may not come \
                        from the disturbance.";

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
    /// Whether the search for those conflicts was given up.
    is_timetable_untested: bool,
    /// Says that the objective has sacrificed a train.
    sacrifice: Option<String>,
    /// What is done beyond waiting.
    pub(crate) decisions: Vec<Decision>,
    /// The number of trains, without the second parts that are not needed.
    pub(crate) trains: usize,
    pub(crate) waits: Vec<Wait>,
}

impl Account {
    /// Takes time near-linear in the number of visits.
    pub fn new(report: &Report) -> Self {
        Self::with_test(report, |test| Some(test.run(report)))
    }

    /// Lets the caller run the test of the timetable, which takes most of the time, or give it up.
    pub fn with_test(report: &Report, run: impl FnOnce(TimetableTest) -> Option<TimetableFindings>) -> Self {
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
        match account.timetable_test(report).map(run) {
            Some(Some(TimetableFindings { conflicts, advice })) if !conflicts.is_empty() => {
                mark_waits(instance, schedule, &conflicts, &mut account.waits);
                (account.timetable_conflicts, account.advice) = (conflicts, advice);
            }
            Some(None) => account.is_timetable_untested = true,
            _ => {}
        }
        account
    }

    /// Who waits where, for how long and for whom, in time order. Waiting for the timetable is no hold.
    pub fn holds(&self) -> impl Iterator<Item = &Hold> + Clone {
        self.waits.iter().filter(|wait| !wait.is_layover).map(|wait| &wait.hold)
    }

    /// What a reader must know so as not to be misled by the schedule, in sentences.
    pub fn warnings(&self) -> Vec<String> {
        let timetable = self.timetable_warning().map(|head| format!("{head} {}.", self.advice.join("; ")));
        timetable.as_deref().into_iter().chain(self.other_warnings()).map(words::harmless).collect()
    }

    pub(crate) fn other_warnings(&self) -> impl Iterator<Item = &str> {
        self.is_timetable_untested.then_some(UNTESTED).into_iter().chain(self.sacrifice.as_deref())
    }

    /// What comes before the advice.
    pub(crate) fn timetable_warning(&self) -> Option<String> {
        let number = words::count(self.timetable_conflicts.len(), "conflict");
        (!self.timetable_conflicts.is_empty()).then(|| {
            format!("The timetable has {number} even with no disturbance. If it works in practice, the infrastructure may lack")
        })
    }

    /// `None` if no train needs it.
    fn timetable_test(&self, report: &Report) -> Option<TimetableTest> {
        // Where the schedule gets all its trains through on time, a conflict is only a poor choice of tracks.
        let mut unhindered: HashSet<&str> =
            self.delays.iter().filter(|late| late.delay == 0).map(|late| late.train.as_str()).collect();
        self.holds().for_each(|hold| _ = unhindered.remove(hold.train.as_str()));
        self.decisions.iter().for_each(|it| _ = unhindered.remove(self.delays[it.train].train.as_str()));
        unhindered.extend(report.without_conflicts.into_iter().flatten().map(String::as_str));
        let hindered: Vec<bool> = report.undisturbed.train_names().map(|name| !unhindered.contains(name)).collect();
        hindered.contains(&true).then_some(TimetableTest { hindered })
    }
}
