//! Like trains keep their order, which spares the solver refuting every order of a queue.
//!
//! Let two trains have the same legs from some event on, and let the first be the more urgent: none of its windows is
//! later, and none of its costs rises more slowly. Give it the sooner of their two times at each of these events. The
//! tracks are held just as before, and the cost does not rise. So some optimum never has the second overtake it.
//!
//! These are the only clauses that do not hold in every schedule. Urgency follows one ranking of all trains, so the
//! exchanges cannot go round in a circle. The argument is that of Emmons, *One-machine sequencing to minimize certain
//! functions of job tardiness* (1969).

use railsat_maxsat::Lit;
use rustc_hash::FxHashMap;

use super::{cnf::Cnf, stretch::Pair};
use crate::{
    ids::{EventId, IdRange, IndexVec, LegId, ResourceId, TrainId, filled},
    problem::{Claim, Passage, Problem},
    units::{SECOND, Time},
};

pub struct Dominance {
    /// Whether nothing but windows, costs and other trains' claims bears on a train's times.
    is_plain: IndexVec<TrainId, bool>,
    /// By the more urgent train and the other.
    tails: FxHashMap<(TrainId, TrainId), Tail>,
}

/// The end that two trains have in common.
struct Tail {
    /// The pairs of like legs, that of the more urgent train first, from the last one backwards.
    legs: Vec<Pair>,
    /// Whether the more urgent train can take the lead at its start, whichever came first.
    leads_at_once: bool,
    /// "The more urgent train goes first", by position in `legs`, in increasing order.
    orders: Vec<(usize, Lit)>,
}

impl Dominance {
    pub fn new(problem: &Problem) -> Self {
        let mut is_plain: IndexVec<TrainId, bool> = filled(true, problem.trains.len());
        let alternatives = || problem.choices.iter().flat_map(|choice| &choice.one_of);
        let differences =
            problem.links.iter().chain(&problem.handovers).chain(alternatives().flat_map(|it| &it.differences));
        let stays =
            problem.choices.iter().flat_map(|choice| &choice.when).chain(alternatives().flat_map(|it| &it.made));
        for &passage in differences.flat_map(|difference| &difference.when).chain(stays.flatten()) {
            is_plain[match passage {
                Passage::Event(event) => problem.events[event].train,
                Passage::Leg(leg) => problem.train_of(leg),
            }] = false;
        }
        // A train need not keep apart from itself, but after an exchange the two claims would be of two trains.
        let mut last_start: IndexVec<ResourceId, Option<EventId>> = filled(None, problem.resources);
        for claim in &problem.claims {
            let before = last_start[claim.resource].replace(claim.start);
            if before.is_some_and(|start| start != claim.start && problem.events[start].train == claim.train) {
                is_plain[claim.train] = false;
            }
        }
        Self { is_plain, tails: FxHashMap::default() }
    }

    pub fn has_found_like_trains(&self) -> bool {
        self.tails.values().any(|tail| !tail.legs.is_empty())
    }

    /// Ties a new order literal, true if `a` goes before `b`, to the others of the same two trains.
    pub fn add_order(&mut self, problem: &Problem, cnf: &mut Cnf, (a, b): Pair, literal: Lit) {
        let rank = |leg: LegId| {
            let train = problem.train_of(leg);
            (problem.events[problem.trains[train].last_event()].earliest, train)
        };
        let (legs, leads) = if rank(a) < rank(b) { ((a, b), literal) } else { ((b, a), !literal) };
        let trains = (problem.train_of(legs.0), problem.train_of(legs.1));
        if !(self.is_plain[trains.0] && self.is_plain[trains.1]) {
            return;
        }
        let tail = self.tails.entry(trains).or_insert_with(|| Tail::of(problem, trains));
        let Some(position) = tail.legs.iter().position(|&pair| pair == legs) else { return };
        if tail.leads_at_once {
            cnf.learn(&[leads]);
            return;
        }
        // it leads on an earlier leg → it leads on a later one
        let at = tail.orders.partition_point(|&(other, _)| other < position);
        tail.orders[..at].last().inspect(|&&(_, later)| _ = cnf.learn(&[!leads, later]));
        tail.orders.get(at).inspect(|&&(_, earlier)| _ = cnf.learn(&[!earlier, leads]));
        tail.orders.insert(at, (position, leads));
    }
}

impl Tail {
    fn of(problem: &Problem, trains: (TrainId, TrainId)) -> Self {
        let (urgent, other) = (&problem.trains[trains.0], &problem.trains[trains.1]);
        let backwards = |last: EventId| {
            let entry = |event: EventId| problem.events[event].sole_in;
            std::iter::successors(entry(last), move |&leg| entry(problem.legs[leg].from))
        };
        let pairs = backwards(urgent.last_event()).zip(backwards(other.last_event()));
        let legs: Vec<Pair> =
            pairs.take_while(|&(a, b)| is_like(problem, a, b) && is_as_urgent(problem, a, b)).collect();
        // The urgent train has no past that could keep it, and the other holds nothing while it waits.
        let leads_at_once = legs.last().is_some_and(|&(a, b)| {
            let (start, waits_at) = (problem.legs[a].from, problem.legs[b].from);
            let holds_nothing = |leg: LegId| !problem.legs[leg].blocking || problem.legs[leg].claims.is_empty();
            start == urgent.events.start
                && (waits_at == other.events.start || problem.events[waits_at].sole_in.is_some_and(holds_nothing))
        });
        Self { legs, leads_at_once, orders: Vec::new() }
    }
}

/// Whether two legs hold the same resources for as long.
fn is_like(problem: &Problem, a: LegId, b: LegId) -> bool {
    let shape = |leg: LegId| (problem.legs[leg].duration, problem.legs[leg].blocking);
    let hold = |claim: &Claim| (claim.resource, claim.length, claim.convoy);
    let is_a_run = |leg: LegId| problem.legs[leg].visit.is_some();
    is_a_run(a)
        && is_a_run(b)
        && shape(a) == shape(b)
        && problem.claims_of(a).iter().map(hold).eq(problem.claims_of(b).iter().map(hold))
}

/// Whether, of any two starts, giving `a` the sooner and `b` the later keeps their windows and costs no more.
fn is_as_urgent(problem: &Problem, a: LegId, b: LegId) -> bool {
    let (first, second) = (&problem.legs[a], &problem.legs[b]);
    let from = problem.events[second.from].earliest.max(second.earliest);
    let rise = |leg: LegId, time: Time| problem.cost(leg, time + SECOND) - problem.cost(leg, time);
    let terms = [first, second].into_iter().flat_map(|leg| problem.events[leg.from].terms.ids());
    let parts = terms.flat_map(|term| &problem.terms[term].parts);
    let mut pieces = parts.flat_map(|part| part.curve.pieces.iter().map(|piece| (piece, part.shift)));
    // Straight pieces change their rise only where they begin.
    let rises_as_fast = |time: Time| rise(a, time.max(from)) >= rise(b, time.max(from));
    first.earliest <= from
        && first.latest <= second.latest
        && pieces.all(|(piece, shift)| {
            let begin = Time(piece.from) - shift;
            piece.per == 1 && rises_as_fast(begin - SECOND) && rises_as_fast(begin)
        })
}
