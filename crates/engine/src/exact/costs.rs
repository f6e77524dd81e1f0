//! A ladder for each cost term: rungs "it costs this much or more", each soft with the step from the rung below.
//!
//! A linear cost gets a rung for every delay that turns up, and the weights crumble until a core gains a second or
//! two. So on a hard case the rungs stand a fixed stride apart, and what lies between is paid in binary digits: one
//! soft literal for each power of two. The digits come into play one by one, the heaviest first.
//!
//! The rungs are placed so that the best known plan stands on them. Rounding then loses nothing on the trains that no
//! rival plan moves, and the digits have much less left to prove.

use railsat_maxsat::{Lit, TRUE};

use super::{binary, cnf::Cnf, encoding::Encoding, ladder::Ladder, pace::Pace};
use crate::{
    ids::{EventId, IdRange, IndexVec, TermId},
    plan::Plan,
    problem::{Problem, Term},
    units::{Cost, FOREVER, HORIZON, SECOND, Time},
};

/// A cost is taken to be linear if it rises with every second at this delay.
const TYPICAL_DELAY: Time = Time(1800);
/// A stride is about what this many seconds cost.
const SECONDS_A_STRIDE: i64 = 64;
/// Sums of strides must not overflow.
const LONGEST_STRIDE: i64 = 1 << 56;

pub struct Costs {
    ladders: IndexVec<TermId, Ladder>,
    /// See [`Problem::consecutive_terms`].
    chain: Vec<(TermId, TermId)>,
    /// The part of the lower bound that needs no core.
    base: Cost,
    /// The distance between the rungs of linear costs.
    stride: Cost,
    /// The lightest digit in play: costs are rounded down to multiples of it.
    grid: Cost,
}

/// What each second costs once the train is late; 0 for steps and stairs.
fn slope(problem: &Problem, term: &Term) -> Cost {
    let late = problem.events[term.event].earliest.min(HORIZON) + TYPICAL_DELAY;
    let rise = |time: Time| term.at(time + SECOND) - term.at(time);
    rise(late).min(rise(late + SECOND))
}

/// A power of two that is about what a minute costs.
fn stride(problem: &Problem) -> Cost {
    let mut slopes: Vec<Cost> = problem.terms.iter().map(|term| slope(problem, term)).collect();
    slopes.retain(|&slope| slope > Cost::ZERO);
    slopes.sort_unstable();
    let of_a_minute = |slope: &Cost| slope.get().saturating_mul(SECONDS_A_STRIDE).min(LONGEST_STRIDE);
    Cost(slopes.get(slopes.len() / 2).map(of_a_minute).map_or(1, binary::highest_digit))
}

impl Costs {
    pub fn new(Encoding { problem, pace, cnf, routes, .. }: &mut Encoding, guide: Option<&Plan>) -> Self {
        let stride = if *pace == Pace::Quick { Cost(1) } else { stride(problem) };
        let chain = problem.consecutive_terms().collect();
        let mut costs = Self { ladders: IndexVec::new(), chain, base: problem.constant, stride, grid: stride };
        for (id, term) in problem.terms.iter_enumerated() {
            let due = term.leg.map_or(routes.event(term.event), |leg| routes.leg(leg));
            let mut least = if due == !TRUE { Cost::ZERO } else { term.at(problem.events[term.event].earliest) };
            let spacing = if due != !TRUE && slope(problem, term) > Cost::ZERO { stride } else { Cost(1) };
            if due == TRUE {
                let above = guide.map_or(0, |guide| (term.at(guide.time(term.event)) - least).get().max(0));
                least -= Cost(binary::round_up(above, spacing.get()) - above);
                costs.base += least;
            } else {
                cnf.solver.add_soft(&[!due], least.get());
            }
            costs.ladders.push(Ladder::new(id, due, least, spacing));
        }
        costs
    }

    /// What every model costs besides the weights of its soft literals.
    pub fn base(&self) -> Cost {
        self.base
    }

    pub fn stride(&self) -> Cost {
        self.stride
    }

    /// Whether the cores between whole strides have run out.
    pub fn has_digits_in_play(&self) -> bool {
        self.grid < self.stride
    }

    pub fn lower_bound(&self, cnf: &Cnf) -> Cost {
        self.base + Cost(cnf.solver.lower_bound())
    }

    /// Notes what the model pays for each term.
    pub fn read(&mut self, cnf: &Cnf) {
        self.ladders.iter_mut().for_each(|ladder| ladder.read(cnf));
    }

    /// The literal for `event ≥ time`, with the rungs and digits that it implies here and at the next costs.
    pub fn charged_point(&mut self, encoding: &mut Encoding, event: EventId, time: Time) -> Lit {
        if let Some(literal) = encoding.times.existing(event, time) {
            return literal;
        }
        let literal = encoding.point(event, time);
        // A loop, not recursion: a train may have a cost at each of thousands of events.
        let mut next = Some((event, time));
        while let Some((event, time)) = next {
            for term in encoding.problem.events[event].terms.ids() {
                let cost = self.ladders[term].rounded(&encoding.problem, time, self.grid);
                self.charge(encoding, term, cost, time);
            }
            next = self.carry_to_next_cost(encoding, event, time);
        }
        literal
    }

    /// Makes the point at the next cost that this one implies, and returns it if it is new.
    fn carry_to_next_cost(&self, encoding: &mut Encoding, event: EventId, time: Time) -> Option<(EventId, Time)> {
        let problem = &encoding.problem;
        let costed = problem.events[event].next_costed?;
        let arrival = time + problem.events[event].tail - problem.events[costed].tail;
        let first_as_dear = |term: TermId| {
            let ladder = &self.ladders[term];
            ladder.first_time(problem, ladder.rounded(problem, arrival, self.grid), arrival)
        };
        let threshold = problem.events[costed].terms.ids().map(first_as_dear).max()?;
        encoding.times.existing(costed, threshold).is_none().then(|| {
            encoding.point(costed, threshold);
            (costed, threshold)
        })
    }

    /// Makes a model pay `cost` for the term once its event is late enough, which it is by `until` if at all.
    pub fn charge(&mut self, encoding: &mut Encoding, term: TermId, cost: Cost, until: Time) {
        self.ladders[term].charge(encoding, cost, until, self.grid);
    }

    /// If the term costs more in `plan` than the model pays: a cost above what is paid, and its first time.
    pub fn unpaid(&self, problem: &Problem, plan: &Plan, term: TermId) -> Option<(Cost, Time)> {
        self.ladders[term].unpaid(problem, plan.time(problem.terms[term].event), self.grid)
    }

    /// A delay at one stop is a delay at the next. Knowing that, the solver can charge both with one core.
    pub fn chain_rungs(&mut self, Encoding { problem, cnf, .. }: &mut Encoding) {
        for &(term, next) in &self.chain {
            let head = |term: TermId| problem.events[problem.terms[term].event].head;
            self.ladders[term].chain_to(cnf, &self.ladders[next], head(next) - head(term));
        }
        self.ladders.iter_mut().for_each(Ladder::note_chained);
    }

    /// Brings the next digit into play; returns `false` if there is none.
    pub fn refine_grid(&mut self, cnf: &Cnf) -> bool {
        let is_coarse = self.grid > Cost(1);
        if is_coarse {
            log::debug!("with costs rounded down to {}, the optimum is {}", self.grid, self.lower_bound(cnf));
            self.grid = self.grid / 2;
        }
        is_coarse
    }

    /// For each term, the latest time of its event in any schedule that costs less than `upper`, or [`FOREVER`].
    pub fn deadlines(&self, Encoding { problem, cnf, .. }: &Encoding, upper: Cost) -> IndexVec<TermId, Time> {
        let gap = upper - self.lower_bound(cnf);
        let too_late = |ladder: &Ladder| ladder.first_time(problem, ladder.too_much(cnf, gap), FOREVER + SECOND);
        self.ladders.iter().map(|ladder| too_late(ladder) - SECOND).collect()
    }

    /// Forbids the soft literals and rungs that no schedule below `upper` can afford.
    pub fn harden(&self, cnf: &mut Cnf, upper: Cost) {
        cnf.solver.harden((upper - self.base).get());
        let gap = upper - self.lower_bound(cnf);
        self.ladders.iter().for_each(|ladder| ladder.harden(cnf, gap));
    }

    /// Brings all digits into play, and makes every soft literal that a schedule below `upper` may need.
    pub fn complete(&mut self, encoding: &mut Encoding, upper: Cost) {
        self.grid = Cost(1);
        for term in self.ladders.indices() {
            let gap = upper - self.lower_bound(&encoding.cnf);
            self.ladders[term].complete(encoding, gap);
        }
    }
}
