//! The exact loop: RC2 finds a cheapest model of a relaxation, and clauses are added against what that model breaks.
//!
//! Every clause holds in every schedule, so the weight of the cores is a lower bound at all times.

mod bounding;
mod cnf;
mod encounters;
mod explain;
mod ladders;
mod orders;
mod routes;
mod rules;
mod times;

use std::{sync::Arc as Shared, time::Duration};

use railsat_maxsat::{Lit, Step};
use railsat_model::{Cost, Time};
use railsat_unary::Number;

use self::{cnf::Cnf, encounters::Orders, ladders::Ladder, routes::Routes, rules::Rules};
use crate::{
    Backend, Stats,
    limit::Limit,
    overlaps::{Overlap, Overlaps},
    plan::Plan,
    problem::{FOREVER, LegId, Problem},
    timing::Timing,
};

/// A SAT call gives way after this many conflicts, so that the caller can look around.
const CONFLICTS_A_ROUND: u32 = 5_000;

/// What one round of the loop did.
pub enum Round {
    /// The bound rose or the relaxation grew.
    Continued,
    /// The relaxation grew against this model, whose trains still overlap.
    Draft(Plan),
    /// The model was a schedule.
    Found(Plan),
    /// No schedule costs less than the one last given to [`Exact::harden`]; without one, there is none at all.
    Exhausted,
    /// Nothing is left to refine, yet the bounds have not met. This is a bug.
    Stalled,
}

/// What the loop is tuned for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// A proof within milliseconds: cores are taken as they come.
    Quick,
    /// A long proof: cores are minimised, and linear costs are coarse at first.
    Thorough,
}

pub struct Exact {
    /// Its legs' windows may tighten; its events stay as they were when the numbers were made.
    problem: Problem,
    cnf: Cnf,
    routes: Routes,
    times: Vec<Number<Time, Lit>>,
    ladders: Vec<Ladder>,
    orders: Orders,
    rules: Rules,
    timing: Timing,
    overlaps: Overlaps,
    /// For each event, the greatest time that the model asserts of it.
    asserted: Vec<Time>,
    /// The same, carried along each route.
    model_times: Vec<Time>,
    /// The part of the lower bound that needs no core.
    base_cost: Cost,
    /// The distance between the rungs of linear costs.
    stride: Cost,
    /// The lightest digit in play: costs are rounded down to multiples of it.
    grid: Cost,
    pace: Pace,
    /// Whether some clause holds only below a known cost, and so is void after an update.
    hardened: bool,
    /// Whether it has stopped looking for cores, and looks for any schedule below the best.
    capped: bool,
    /// Whether any train has more than one route.
    has_choice: bool,
    /// The plan whose routes and orders the SAT solver tries first.
    guide: Option<Plan>,
    evaluations: u64,
    limit: Limit,
}

impl Exact {
    /// The problem must not be blocked.
    pub fn new(problem: Problem, backend: Backend, pace: Pace, guide: Option<&Plan>) -> Self {
        let mut cnf = Cnf::new(backend, pace);
        let stride = if pace == Pace::Quick { 1 } else { ladders::stride(&problem) };
        let routes = Routes::new(&problem, &mut cnf);
        let times =
            problem.events.iter().zip(&routes.events).map(|(event, &used)| Number::new(event.earliest, used)).collect();
        let mut exact = Self {
            cnf,
            routes,
            times,
            ladders: Vec::new(),
            orders: Orders::default(),
            rules: Rules::default(),
            timing: Timing::new(Plan::fastest(&problem)),
            overlaps: Overlaps::new(&problem),
            asserted: Vec::new(),
            model_times: Vec::new(),
            base_cost: problem.constant,
            stride,
            grid: stride,
            pace,
            hardened: false,
            capped: false,
            has_choice: problem.trains.iter().any(|train| train.has_choice),
            guide: None,
            evaluations: 0,
            limit: Limit::after(Duration::MAX),
            problem,
        };
        exact.add_ladders();
        exact.follow(&guide.unwrap_or(&exact.timing.plan).clone());
        exact.guide.take_if(|_| guide.is_none() && !exact.has_choice);
        exact.add_precedences();
        exact
    }

    pub fn set_limit(&mut self, limit: &Limit) {
        self.limit = limit.clone();
        let limit = limit.clone();
        self.cnf.solver.set_interrupt(Shared::new(move || limit.is_reached()));
    }

    /// One turn of the note's algorithm: solve, read the model, and refine against what it breaks.
    pub fn round(&mut self) -> Round {
        match self.cnf.solver.step(Some(CONFLICTS_A_ROUND)) {
            Step::Model => {}
            Step::Unsatisfiable => return Round::Exhausted,
            _ => return Round::Continued,
        }
        let size = self.cnf.size();
        self.read_model();
        let overlaps = self.evaluate();
        let feasible = self.timing.cycles.is_empty() && overlaps.is_empty() && self.keeps_rules();
        let found = feasible.then(|| self.timing.plan.clone());
        self.forbid_cycles();
        if !self.has_choice && self.has_unpaid_costs() && self.push_one_step() {
            let overlaps = self.overlaps.find(&self.problem, &self.timing.plan);
            self.add_orders(&overlaps);
        } else {
            self.explain_missed_windows();
            self.explain_unpaid_costs();
            self.add_broken_rules();
            self.add_orders(&overlaps);
        }
        // On very long trains the limit can cut the refining short.
        let progress =
            self.cnf.size() != size || self.limit.is_reached() || self.cnf.solver.descend() || self.refine_grid();
        match found {
            Some(plan) if progress || self.capped || plan.cost(&self.problem) <= self.lower_bound() => {
                Round::Found(plan)
            }
            None if progress => Round::Draft(self.timing.plan.clone()),
            _ => Round::Stalled,
        }
    }

    fn read_model(&mut self) {
        self.routes.read(&self.problem, &self.cnf, &mut self.timing.plan);
        self.asserted.clear();
        self.asserted.extend(self.times.iter().map(|number| *number.value(|literal| self.cnf.solver.value(literal))));
        self.read_ladders();
        self.read_orders();
        self.read_rules();
    }

    /// Times the model's routes and orders, and returns the overlaps that no order literal covers yet.
    ///
    /// An order that the model's own times make pointless is left out until its legs really overlap.
    fn evaluate(&mut self) -> Vec<Overlap> {
        loop {
            self.evaluations += 1;
            self.timing.compute(&self.problem);
            let mut overlaps = self.overlaps.find(&self.problem, &self.timing.plan);
            let woken = self.wake_orders(&mut overlaps);
            if !self.timing.cycles.is_empty() || !(self.wake_rules() || woken) {
                return overlaps;
            }
        }
    }

    pub fn lower_bound(&self) -> Cost {
        self.base_cost + self.cnf.solver.lower_bound()
    }

    pub fn pace(&self) -> Pace {
        self.pace
    }

    /// Whether it can go on after the problem tightens.
    pub fn is_reusable(&self) -> bool {
        !self.hardened
    }

    /// Narrows the window of a leg's start.
    pub fn narrow(&mut self, leg: LegId, earliest: Time, latest: Time) {
        let (event, taken) = (self.problem.legs[leg].from, self.routes.legs[leg]);
        if earliest > self.problem.legs[leg].earliest {
            self.problem.legs[leg].earliest = earliest;
            if self.problem.legs[leg].open {
                let late_enough = self.at_least(event, earliest);
                self.cnf.add(&[!taken, late_enough]);
            }
        }
        if latest < self.problem.legs[leg].latest {
            self.problem.legs[leg].latest = latest;
            if self.problem.legs[leg].open && latest < FOREVER {
                let too_late = self.at_least(event, latest + 1);
                self.cnf.add(&[!taken, !too_late]);
            }
        }
    }

    /// A measure of the time spent that repeats exactly, in units of roughly ten nanoseconds.
    pub fn work(&self) -> u64 {
        let stats = self.cnf.solver.stats();
        6 * stats.propagations
            + 3 * self.evaluations * self.problem.events.len() as u64
            + 500 * (stats.sat_calls + stats.unsat_calls)
    }

    pub fn stats(&self) -> Stats {
        let stats = self.cnf.solver.stats();
        Stats {
            sat_calls: stats.sat_calls,
            unsat_calls: stats.unsat_calls,
            travel_refinements: self.cnf.travel_refinements,
            resource_refinements: self.cnf.resource_refinements,
            variables: stats.variables,
            clauses: stats.clauses,
            ..Stats::default()
        }
    }

    pub fn wcnf(&self) -> String {
        let constant = if self.base_cost > 0 { format!("{} -1 0\n", self.base_cost) } else { String::new() };
        self.cnf.solver.to_wcnf() + &constant
    }
}
