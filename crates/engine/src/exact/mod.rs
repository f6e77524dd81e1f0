//! The exact loop: RC2 finds a cheapest model of a relaxation, and clauses are added against what that model breaks.
//!
//! Every clause holds in every schedule, so the weight of the cores is a lower bound at all times.
//!
//! It follows the note *An incremental MaxSAT formulation for on-line train scheduling* (Luteberget, 2021). Making
//! time points only where a solution needs them is the dynamic discretization discovery of Boland, Hewitt, Marshall
//! and Savelsbergh, *The continuous-time service network design problem* (2017). Orders as a choice between two
//! edges are the alternative graph of Mascis and Pacciarelli, *Job-shop scheduling with blocking and no-wait
//! constraints* (2002).

#[cfg(test)]
mod audit;
mod binary;
mod candidate;
mod cnf;
mod costs;
mod dominance;
mod encoding;
mod encounters;
mod ladder;
mod orders;
mod pace;
mod refiner;
mod routes;
mod rules;
mod stretch;
mod times;

use std::{sync::Arc, time::Duration};

use railsat_maxsat::Step;

pub use self::pace::Pace;
use self::{candidate::Candidate, costs::Costs, encoding::Encoding, orders::Orders, refiner::Refiner, rules::Rules};
use crate::{
    api::{Backend, Stats},
    ids::{ChoiceId, IndexVec, LegId, TermId},
    limit::Limit,
    overlaps::Overlap,
    plan::Plan,
    problem::Problem,
    units::{Cost, FOREVER, SECOND, Time},
};

/// A SAT call gives way after this many conflicts, so that the caller can look around.
const CONFLICTS_A_ROUND: u32 = 5_000;
/// The loop turns to the cap when the gap is this many strides, once the cores between whole strides have run out.
const STRIDES_TO_CLOSE: i64 = 20;
/// Or, where costs come in steps and cores have become slow, when it is this small.
const STEPS_TO_CLOSE: Cost = Cost(9);
/// The work that these take, in units of roughly ten nanoseconds.
const WORK_A_PROPAGATION: u64 = 6;
const WORK_A_TIMED_EVENT: u64 = 3;
const WORK_A_SAT_CALL: u64 = 500;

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

/// Which schedules the formula still allows. It only ever moves down this list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// All of them.
    Open,
    /// All below a known cost. The clauses that say so are void after an update.
    Hardened,
    /// The same, and it has stopped looking for cores: any such schedule will do.
    Capped,
}

pub struct Exact {
    encoding: Encoding,
    costs: Costs,
    orders: Orders,
    rules: Rules,
    candidate: Candidate,
    stage: Stage,
    limit: Limit,
}

impl Exact {
    /// The problem must not be blocked. The SAT solver tries the routes and orders of `guide` first, and the rungs
    /// are placed on its costs.
    pub fn new(problem: Problem, backend: Backend, pace: Pace, guide: Option<&Plan>) -> Self {
        debug_assert!(!problem.is_blocked());
        let candidate = Candidate::new(&problem);
        let mut encoding = Encoding::new(problem, backend, pace);
        let costs = Costs::new(&mut encoding, guide);
        let rules = Rules::new(&mut encoding);
        let (orders, limit) = (Orders::default(), Limit::after(Duration::MAX));
        let mut exact = Self { encoding, costs, orders, rules, candidate, stage: Stage::Open, limit };

        if let Some(guide) = guide {
            exact.follow(guide);
        } else if exact.encoding.problem.has_choice {
            exact.follow(&exact.candidate.plan().clone());
        }

        exact
    }

    /// One turn of the note's algorithm: solve, read the model, and refine against what it breaks.
    pub fn round(&mut self) -> Round {
        match self.encoding.cnf.solver.step(Some(CONFLICTS_A_ROUND)) {
            Step::Model => {}
            Step::Unsatisfiable => return Round::Exhausted,
            _ => return Round::Continued,
        }
        self.read_model();
        let overlaps = self.evaluate();
        let broken = self.broken_choices();
        let schedule = self.is_schedule(&overlaps, &broken).then(|| self.candidate.plan().clone());
        debug_assert!(schedule.as_ref().is_none_or(|plan| plan.is_feasible(&self.encoding.problem)));
        let mut has_progressed = self.refine(overlaps, &broken);
        if !has_progressed {
            has_progressed = self.count_finer_costs();
        }
        match schedule {
            Some(plan) if has_progressed || self.is_final(&plan) => Round::Found(plan),
            None if has_progressed => Round::Draft(self.candidate.plan().clone()),
            _ => Round::Stalled,
        }
    }

    fn read_model(&mut self) {
        self.candidate.read(&self.encoding);
        self.costs.read(&self.encoding.cnf);
        self.orders.read(&self.encoding, &mut self.candidate);
        self.rules.read(&self.encoding, &mut self.candidate);
    }

    /// Times the model's routes and orders, and returns the overlaps that no order literal covers yet.
    fn evaluate(&mut self) -> Vec<Overlap> {
        let Self { encoding, orders, rules, candidate, .. } = self;
        loop {
            candidate.evaluate(&encoding.problem);
            let mut overlaps = candidate.overlaps(&encoding.problem);
            let woke_orders = orders.wake_at(encoding, candidate, &mut overlaps);
            if !candidate.timing.cycles.is_empty() {
                return overlaps;
            }
            let woke_rules = rules.wake_broken(encoding, candidate);
            if !woke_orders && !woke_rules {
                return overlaps;
            }
        }
    }

    fn broken_choices(&self) -> Vec<ChoiceId> {
        let (problem, plan) = (&self.encoding.problem, self.candidate.plan());
        problem.choices.indices().filter(|&choice| plan.breaks(problem, &problem.choices[choice])).collect()
    }

    fn is_schedule(&self, overlaps: &[Overlap], broken: &[ChoiceId]) -> bool {
        let (problem, plan) = (&self.encoding.problem, self.candidate.plan());
        self.candidate.timing.cycles.is_empty()
            && overlaps.is_empty()
            && !plan.misses_a_window(problem)
            && broken.iter().all(|&choice| problem.choices[choice].price.is_some())
    }

    /// Adds clauses against all that is wrong with the candidate. Returns `false` if nothing is.
    fn refine(&mut self, mut overlaps: Vec<Overlap>, broken: &[ChoiceId]) -> bool {
        let Self { encoding, costs, orders, rules, candidate, limit, .. } = self;
        let size = encoding.cnf.size();
        let refiner = &mut Refiner { encoding, costs, candidate, limit };
        refiner.forbid_cycles();
        let may_step = !refiner.encoding.problem.has_choice && refiner.has_unpaid_costs();
        if may_step && orders.push_one_step(refiner) {
            overlaps = refiner.candidate.overlaps(&refiner.encoding.problem);
        } else {
            refiner.explain_missed_windows();
            refiner.explain_unpaid_costs();
            rules.add(refiner, broken);
        }
        orders.add_at(refiner, &overlaps);
        costs.chain_rungs(encoding);
        // On very long trains the limit can cut the refining short.
        encoding.cnf.size() != size || limit.is_reached()
    }

    /// Makes the solver mind lighter soft literals, or else the next binary digit. Returns `false` if none is left.
    fn count_finer_costs(&mut self) -> bool {
        if self.encoding.cnf.solver.descend() {
            return true;
        }
        self.costs.refine_grid(&self.encoding.cnf)
    }

    /// Whether a schedule that leaves nothing to refine is what the formula asked for.
    fn is_final(&self, plan: &Plan) -> bool {
        self.stage == Stage::Capped || plan.cost(&self.encoding.problem) <= self.lower_bound()
    }
}

/// What the caller tells the loop between rounds.
impl Exact {
    pub fn set_limit(&mut self, limit: &Limit) {
        self.limit = limit.clone();
        let limit = limit.clone();
        self.encoding.cnf.solver.set_interrupt(Arc::new(move || limit.is_reached()));
    }

    /// Makes the SAT solver try this plan's routes and orders first. Left to itself it picks absurd ones for trains
    /// that have nothing to do with the cores, and each takes rounds to refute.
    pub fn follow(&mut self, plan: &Plan) {
        let Encoding { problem, cnf, routes, .. } = &mut self.encoding;
        routes.prefer(problem, cnf, plan);
        self.orders.follow(&mut self.encoding, plan);
    }

    /// Gives up the schedules in which a train overtakes a like one that is more urgent. Some optimum remains, but
    /// perhaps none after an update.
    pub fn keep_like_trains_in_order(&mut self) {
        self.orders.use_dominance(&mut self.encoding);
    }

    /// Makes `first` go before `second` wherever both are taken.
    pub fn impose(&mut self, first: LegId, second: LegId) {
        self.orders.impose(&mut self.encoding, &self.candidate, first, second);
    }

    /// Narrows the window of a leg's start.
    pub fn narrow(&mut self, id: LegId, earliest: Time, latest: Time) {
        let (leg, taken) = (&mut self.encoding.problem.legs[id], self.encoding.routes.leg(id));
        let (event, starts_later, ends_sooner) = (leg.from, earliest > leg.earliest, latest < leg.latest.min(FOREVER));
        (leg.earliest, leg.latest) = (leg.earliest.max(earliest), leg.latest.min(latest));
        if !leg.open {
            return;
        }
        if starts_later {
            let late_enough = self.costs.charged_point(&mut self.encoding, event, earliest);
            self.encoding.cnf.add(&[!taken, late_enough]);
        }
        if ends_sooner {
            let too_late = self.costs.charged_point(&mut self.encoding, event, latest + SECOND);
            self.encoding.cnf.add(&[!taken, !too_late]);
        }
    }

    /// For each term, the latest time of its event in any schedule that costs less than `upper`, or [`FOREVER`].
    /// Whatever follows from them is void after an update.
    pub fn deadlines(&mut self, upper: Cost) -> IndexVec<TermId, Time> {
        self.stage = self.stage.max(Stage::Hardened);
        self.costs.deadlines(&self.encoding, upper)
    }

    /// Gives up all schedules that cost `upper` or more.
    pub fn harden(&mut self, upper: Cost) {
        self.stage = self.stage.max(Stage::Hardened);
        self.costs.harden(&mut self.encoding.cnf, upper);
        if self.stage == Stage::Capped {
            self.encoding.cnf.solver.cap((upper - self.costs.base()).get(), self.costs.stride().get());
        }
    }

    /// Stops raising the bound, and asks directly for a schedule below `upper`.
    pub fn cap(&mut self, upper: Cost) {
        log::debug!("closing the gap from {} to {upper}", self.lower_bound());
        // The sum is encoded once, so every soft literal that it may need is made now.
        self.costs.complete(&mut self.encoding, upper);
        self.stage = Stage::Capped;
        self.harden(upper);
    }
}

/// What the caller may ask.
impl Exact {
    pub fn lower_bound(&self) -> Cost {
        self.costs.lower_bound(&self.encoding.cnf)
    }

    /// Whether a hard case is better served by a new formula at the thorough pace than by this one.
    ///
    /// Not where costs run in chains: strides would round every stop's cost down, and its cores are minimised already.
    pub fn gains_from_restart(&self) -> bool {
        self.encoding.pace == Pace::Quick && !self.encoding.has_cost_chains
    }

    /// Whether it can go on after the problem tightens.
    pub fn is_reusable(&self) -> bool {
        self.stage == Stage::Open && !self.orders.rests_on_dominance()
    }

    /// Whether [`Exact::cap`] promises a quicker proof than further cores.
    pub fn is_ready_to_close(&self, upper: Cost, cores_are_slow: bool) -> bool {
        let gap = upper - self.lower_bound();
        let digits_remain = self.costs.has_digits_in_play() && gap <= self.costs.stride() * STRIDES_TO_CLOSE;
        self.stage != Stage::Capped && (digits_remain || cores_are_slow && gap <= STEPS_TO_CLOSE)
    }

    /// A measure of the time spent that repeats exactly, in units of roughly ten nanoseconds.
    pub fn work(&self) -> u64 {
        let stats = self.encoding.cnf.solver.stats();
        WORK_A_PROPAGATION * stats.propagations
            + WORK_A_TIMED_EVENT * self.candidate.evaluations() * self.encoding.problem.events.len() as u64
            + WORK_A_SAT_CALL * (stats.sat_calls + stats.unsat_calls)
    }

    pub fn stats(&self) -> Stats {
        self.encoding.cnf.stats()
    }

    pub fn wcnf(&self) -> String {
        let base = self.costs.base();
        debug_assert!(base >= Cost::ZERO);
        let constant = if base > Cost::ZERO { format!("{base} -1 0\n") } else { String::new() };
        self.encoding.cnf.solver.to_wcnf() + &constant
    }
}
