//! Links and choices. A choice between times gets its literals when a model first breaks it.

use railsat_maxsat::{Lit, TRUE};

use super::{candidate::Candidate, encoding::Encoding, refiner::Refiner};
use crate::{
    ids::{ChoiceId, IndexVec, filled},
    problem::Stay,
    timing::Edge,
};

/// A choice with a literal for each alternative. One that is true makes its alternative hold.
struct Encoded {
    choice: ChoiceId,
    literals: Vec<Lit>,
    /// Whether the timing has the edges of the model's alternative.
    awake: bool,
}

pub struct Rules {
    encoded: Vec<Encoded>,
    is_encoded: IndexVec<ChoiceId, bool>,
}

impl Rules {
    /// Encodes the choices that concern routes alone: each is one clause, which propagates from the start.
    pub fn new(encoding: &mut Encoding) -> Self {
        let is_encoded = filled(false, encoding.problem.choices.len());
        let mut rules = Self { encoded: Vec::new(), is_encoded };
        for choice in encoding.problem.choices.indices() {
            if encoding.problem.choices[choice].is_timeless() {
                encode(encoding, choice, None);
                rules.is_encoded[choice] = true;
            }
        }
        rules
    }

    /// Gives the timing the links between the model's routes.
    pub fn read(&mut self, Encoding { problem, .. }: &Encoding, candidate: &mut Candidate) {
        candidate.timing.add_applying(problem, &problem.links, TRUE);
        self.encoded.iter_mut().for_each(|encoded| encoded.awake = false);
    }

    /// Gives the timing the model's side of each choice that the times break. Returns whether there was any.
    pub fn wake_broken(&mut self, Encoding { problem, cnf, .. }: &Encoding, candidate: &mut Candidate) -> bool {
        let mut woken = false;
        for encoded in self.encoded.iter_mut().filter(|encoded| !encoded.awake) {
            let choice = &problem.choices[encoded.choice];
            // A model that pays the price has none.
            let chosen = choice.one_of.iter().zip(&encoded.literals).find(|&(_, &literal)| cnf.solver.value(literal));
            if let Some((alternative, &literal)) = chosen.filter(|_| candidate.plan().breaks(problem, choice)) {
                candidate.timing.add_applying(problem, &alternative.differences, literal);
                (encoded.awake, woken) = (true, true);
            }
        }
        woken
    }

    /// Encodes those of the broken choices that have no literals yet.
    pub fn add(&mut self, refiner: &mut Refiner, broken: &[ChoiceId]) {
        for &id in broken {
            if refiner.limit.is_reached() || std::mem::replace(&mut self.is_encoded[id], true) {
                continue;
            }
            let (problem, plan) = (&refiner.encoding.problem, refiner.candidate.plan());
            let preferred = plan.closest_position(problem, &problem.choices[id]);
            let literals = encode(refiner.encoding, id, preferred);
            push_each_way(refiner, id, &literals);
            self.encoded.push(Encoded { choice: id, literals, awake: false });
        }
    }
}

/// `all of when are made → one alternative's literal`, hard or at its price. Returns those literals.
fn encode(Encoding { problem, cnf, routes, .. }: &mut Encoding, id: ChoiceId, preferred: Option<usize>) -> Vec<Lit> {
    let choice = &problem.choices[id];
    let mut made = |stays: &[Stay]| stays.iter().map(|stay| routes.stay(cnf, stay)).collect::<Vec<Lit>>();
    let mut clause: Vec<Lit> = made(&choice.when).into_iter().filter(|&it| it != TRUE).map(|it| !it).collect();
    let needed: Vec<Vec<Lit>> = choice.one_of.iter().map(|alternative| made(&alternative.made)).collect();
    let is_either_or = clause.is_empty() && choice.price.is_none() && needed.len() == 2;
    let mut literals: Vec<Lit> = Vec::new();
    for (position, (alternative, needed)) in choice.one_of.iter().zip(needed).enumerate() {
        let literal = match (&needed[..], &literals[..]) {
            (&[only], _) if alternative.differences.is_empty() => only,
            (_, &[first]) if is_either_or && !choice.one_of[0].differences.is_empty() => !first,
            // The SAT solvers try a new variable false first.
            _ if preferred == Some(position) => !cnf.fresh(),
            _ => cnf.fresh(),
        };
        needed.iter().filter(|&&made| made != literal).for_each(|&made| cnf.add(&[!literal, made]));
        literals.push(literal);
    }
    clause.extend(&literals);
    match choice.price {
        Some(price) => cnf.add_soft(&clause, price),
        None => cnf.add(&clause),
    }
    literals
}

/// For each alternative, the clause by which it holds a train up at the evaluated times.
fn push_each_way(refiner: &mut Refiner, id: ChoiceId, literals: &[Lit]) {
    for (position, &literal) in literals.iter().enumerate() {
        let (problem, plan) = (&refiner.encoding.problem, refiner.candidate.plan());
        let differences = problem.choices[id].one_of[position].differences.iter();
        let unmet = differences.filter(|it| plan.applies(problem, it) && !plan.meets(it));
        if let Some(&difference) = unmet.max_by_key(|it| plan.shortfall(it)) {
            refiner.add_explained_push(&Edge { difference, literal });
        }
    }
}
