//! Literals for the events and legs that a train's route takes.

use railsat_maxsat::{Lit, TRUE};

use super::{Exact, cnf::Cnf};
use crate::{
    plan::Plan,
    problem::{NONE, Problem},
    timing::key_at,
};

pub struct Routes {
    pub events: Vec<Lit>,
    pub legs: Vec<Lit>,
}

impl Routes {
    pub fn new(problem: &Problem, cnf: &mut Cnf) -> Self {
        let mut routes = Self { events: vec![!TRUE; problem.events.len()], legs: vec![!TRUE; problem.legs.len()] };
        for train in &problem.trains {
            let mut entries: Vec<Vec<Lit>> = vec![Vec::new(); if train.has_choice { train.events.len() } else { 0 }];
            for id in train.events.clone() {
                let event = &problem.events[id];
                if !train.has_choice {
                    if event.mandatory {
                        routes.events[id] = TRUE;
                        problem.exits(id).for_each(|leg| routes.legs[leg] = TRUE);
                    }
                    continue;
                }
                let entering = std::mem::take(&mut entries[id - train.events.start]);
                let passed = match entering[..] {
                    _ if event.mandatory => TRUE,
                    [] => continue,
                    [only] => only,
                    _ => {
                        let passed = cnf.fresh();
                        entering.iter().for_each(|&leg| cnf.add(&[!leg, passed]));
                        cnf.add(&[&entering[..], &[!passed]].concat());
                        passed
                    }
                };
                routes.events[id] = passed;
                let exits: Vec<usize> = problem.exits(id).collect();
                for (&leg, literal) in exits.iter().zip(choose_one(cnf, passed, exits.len())) {
                    routes.legs[leg] = literal;
                    entries[problem.legs[leg].to - train.events.start].push(literal);
                }
            }
        }
        routes
    }

    pub fn read(&self, problem: &Problem, cnf: &Cnf, plan: &mut Plan) {
        for event in problem.trains.iter().filter(|train| train.has_choice).flat_map(|train| train.events.clone()) {
            plan.taken[event] =
                problem.events[event].legs.clone().find(|&leg| cnf.solver.value(self.legs[leg])).unwrap_or(NONE);
        }
    }
}

/// `count` literals: exactly one is true if `condition` is, and none otherwise.
fn choose_one(cnf: &mut Cnf, condition: Lit, count: usize) -> Vec<Lit> {
    match count {
        0 | 1 => vec![condition; count],
        2 if condition == TRUE => {
            let first = cnf.fresh();
            vec![first, !first]
        }
        _ => {
            let options: Vec<Lit> = (0..count).map(|_| cnf.fresh()).collect();
            cnf.add(&[&options[..], &[!condition]].concat());
            for (index, &option) in options.iter().enumerate() {
                cnf.add(&[!option, condition]);
                options[..index].iter().for_each(|&other| cnf.add(&[!option, !other]));
            }
            options
        }
    }
}

impl Exact {
    /// Makes the SAT solver try this plan's routes and orders first. Left to itself it picks absurd ones for trains
    /// that have nothing to do with the cores, and each takes rounds to refute.
    pub fn follow(&mut self, plan: &Plan) {
        let mut guide = plan.clone();
        let problem = &self.problem;
        for train in problem.trains.iter().filter(|train| train.has_choice) {
            for id in train.events.clone() {
                let passed = plan.taken[id] != NONE;
                if !passed && id > train.events.start {
                    // An event off the route is taken to be as late as the one before it.
                    guide.keys[id] = guide.keys[id - 1].max(key_at(problem.events[id].earliest));
                }
                let legs = problem.exits(id).map(|leg| (self.routes.legs[leg], plan.taken[id] == leg));
                for (literal, wanted) in
                    legs.chain([(self.routes.events[id], passed)]).filter(|(l, _)| l.var() != TRUE.var())
                {
                    self.cnf.solver.prefer(if wanted { literal } else { !literal });
                }
            }
        }
        self.guide = Some(guide);
        self.follow_orders();
    }
}
