//! Literals for the events and legs that a train's route takes.

use railsat_maxsat::{Lit, TRUE};

use super::cnf::Cnf;
use crate::{
    ids::{EventId, IdRange, IndexVec, LegId, filled},
    plan::Plan,
    problem::{Difference, Passage, Problem, Train},
};

pub struct Routes {
    events: IndexVec<EventId, Lit>,
    legs: IndexVec<LegId, Lit>,
}

impl Routes {
    pub fn new(problem: &Problem, cnf: &mut Cnf) -> Self {
        let mut routes = Self { events: filled(!TRUE, problem.events.len()), legs: filled(!TRUE, problem.legs.len()) };
        for train in &problem.trains {
            if train.has_choice {
                routes.add_flow(problem, train, cnf);
                continue;
            }
            for event in train.events.ids().filter(|&event| problem.events[event].mandatory) {
                routes.events[event] = TRUE;
                problem.exits(event).for_each(|leg| routes.legs[leg] = TRUE);
            }
        }
        routes
    }

    /// An event is passed if a leg to it is taken, and then exactly one leg from it is.
    fn add_flow(&mut self, problem: &Problem, train: &Train, cnf: &mut Cnf) {
        let mut entries: Vec<Vec<Lit>> = vec![Vec::new(); train.events.ids().len()];
        let mut last_on_trunk = TRUE;
        for event in train.events.ids() {
            let entering = std::mem::take(&mut entries[train.position(event)]);
            let passed = match entering[..] {
                _ if problem.events[event].mandatory => TRUE,
                [] => continue,
                [only] => only,
                _ => cnf.any_of(&entering),
            };
            self.events[event] = passed;
            if problem.events[event].on_trunk {
                // It follows from the flow, but not by unit propagation.
                let before = std::mem::replace(&mut last_on_trunk, passed);
                if before != TRUE && before != passed {
                    cnf.add(&[!passed, before]);
                }
            }
            let exits: Vec<LegId> = problem.exits(event).collect();
            for (&leg, literal) in exits.iter().zip(cnf.choose_one(passed, exits.len())) {
                self.legs[leg] = literal;
                entries[train.position(problem.legs[leg].to)].push(literal);
            }
        }
    }

    /// "The route passes this event."
    pub fn event(&self, event: EventId) -> Lit {
        self.events[event]
    }

    /// "The route takes this leg."
    pub fn leg(&self, leg: LegId) -> Lit {
        self.legs[leg]
    }

    /// The two literals under which a difference applies.
    pub fn conditions(&self, difference: &Difference) -> [Lit; 2] {
        difference.when.map(|passage| self.passage(passage))
    }

    fn passage(&self, passage: Passage) -> Lit {
        match passage {
            Passage::Event(event) => self.events[event],
            Passage::Leg(leg) => self.legs[leg],
        }
    }

    /// "The route makes this stay."
    pub fn stay(&self, cnf: &mut Cnf, stay: &[Passage]) -> Lit {
        let literals: Vec<Lit> = stay.iter().map(|&passage| self.passage(passage)).filter(|&it| it != !TRUE).collect();
        match literals[..] {
            [] => !TRUE,
            [only] => only,
            _ => cnf.any_of(&literals),
        }
    }

    /// Puts the model's routes into `plan`.
    pub fn read(&self, problem: &Problem, cnf: &Cnf, plan: &mut Plan) {
        for event in events_with_choice(problem) {
            plan.taken[event] = problem.events[event].legs.ids().find(|&leg| cnf.solver.value(self.legs[leg]));
        }
    }

    /// Makes the SAT solver try this plan's routes first.
    pub fn prefer(&self, problem: &Problem, cnf: &mut Cnf, plan: &Plan) {
        for event in events_with_choice(problem) {
            let legs = problem.exits(event).map(|leg| (self.legs[leg], plan.taken[event] == Some(leg)));
            for (literal, wanted) in legs.chain([(self.events[event], plan.taken[event].is_some())]) {
                if literal.var() != TRUE.var() {
                    cnf.solver.prefer(if wanted { literal } else { !literal });
                }
            }
        }
    }
}

fn events_with_choice(problem: &Problem) -> impl Iterator<Item = EventId> {
    problem.trains.iter().filter(|train| train.has_choice).flat_map(|train| train.events.ids())
}
