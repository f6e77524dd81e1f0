//! The latest model as a would-be schedule: the times that it asserts, and those that its routes and orders give.

use super::encoding::Encoding;
use crate::{
    ids::{EventId, IndexVec},
    overlaps::{Overlap, Overlaps},
    plan::Plan,
    problem::Problem,
    timing::Timing,
    units::{Key, Time},
};

pub struct Candidate {
    /// The model's routes, those of its orders that matter, and the evaluated times.
    pub timing: Timing,
    overlaps: Overlaps,
    /// For each event, the greatest time that the model asserts of it, or that a new clause makes it assert.
    asserted: IndexVec<EventId, Time>,
    /// The asserted times, carried along each route.
    model_times: IndexVec<EventId, Time>,
    evaluations: u64,
}

impl Candidate {
    pub fn new(problem: &Problem) -> Self {
        Self {
            timing: Timing::new(Plan::fastest(problem)),
            overlaps: Overlaps::new(problem),
            asserted: IndexVec::new(),
            model_times: IndexVec::new(),
            evaluations: 0,
        }
    }

    pub fn plan(&self) -> &Plan {
        &self.timing.plan
    }

    /// Takes the routes and times of the solver's model, and drops the edges of the one before.
    pub fn read(&mut self, Encoding { problem, cnf, routes, times, .. }: &Encoding) {
        routes.read(problem, cnf, &mut self.timing.plan);
        self.asserted.clear();
        self.asserted.extend(times.read(cnf));
        self.model_times.clone_from(&self.asserted);
        for leg in self.timing.plan.legs().map(|leg| &problem.legs[leg]) {
            self.model_times[leg.to] = self.model_times[leg.to].max(self.model_times[leg.from] + leg.duration);
        }
        self.timing.orders.clear();
        self.timing.rules.clear();
    }

    /// Times the routes and edges by longest paths.
    pub fn evaluate(&mut self, problem: &Problem) {
        self.evaluations += 1;
        self.timing.compute(problem);
    }

    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    pub fn overlaps(&mut self, problem: &Problem) -> Vec<Overlap> {
        self.overlaps.find(problem, &self.timing.plan)
    }

    pub fn asserted(&self, event: EventId) -> Time {
        self.asserted[event]
    }

    /// Notes that the clauses now make this model's routes and orders imply `event ≥ time`.
    pub fn note_explained(&mut self, event: EventId, time: Time) {
        self.asserted[event] = self.asserted[event].max(time);
    }

    pub fn model_time(&self, event: EventId) -> Time {
        self.model_times[event]
    }

    /// The model's own times, but none later than the evaluated one.
    pub fn times_pulled_left(&self) -> IndexVec<EventId, Time> {
        self.model_times.iter_enumerated().map(|(event, &time)| time.min(self.plan().time(event))).collect()
    }

    /// Lets the result of [`Candidate::times_pulled_left`] stand for the evaluated times.
    pub fn adopt(&mut self, times: &IndexVec<EventId, Time>) {
        for (event, &time) in times.iter_enumerated() {
            if time < self.plan().time(event) {
                self.timing.plan.keys[event] = Key::at(time);
            }
            self.note_explained(event, time);
        }
    }
}
