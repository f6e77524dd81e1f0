//! One suite for both back ends: random formulas against brute force, and each trap of the bindings.

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering},
};

use fastrand::Rng;
use railsat_maxsat::{Backend, Lit, Outcome, Settings, Solver, Step, TRUE};

const BACKENDS: [Backend; 2] = [Backend::Cadical, Backend::Minisat];
const VARIABLES: usize = 9;

/// A solver and a plain copy of what it was given. Weight `None` is a hard clause.
struct Mirror {
    solver: Solver,
    literals: Vec<Lit>,
    clauses: Vec<(Vec<Lit>, Option<i64>)>,
}

impl Mirror {
    fn new(backend: Backend, rng: &mut Rng) -> Self {
        let mut settings = Settings::default();
        (settings.stratify, settings.disjoint_first, settings.long_calls) = (rng.bool(), rng.bool(), rng.bool());
        settings.trim_rounds = rng.u32(..3);
        settings.minimise_conflicts = 100 * rng.u32(..2);
        settings.exhaust_conflicts = 100 * rng.u32(..2);
        let mut solver = Solver::with_settings(backend, settings);
        let literals = (0..VARIABLES).map(|_| solver.new_literal()).collect();
        Self { solver, literals, clauses: Vec::new() }
    }

    fn literal(&self, rng: &mut Rng) -> Lit {
        let literal = if rng.u8(..30) == 0 { TRUE } else { self.literals[rng.usize(..VARIABLES)] };
        if rng.bool() { literal } else { !literal }
    }

    fn grow(&mut self, rng: &mut Rng) {
        for _ in 0..rng.usize(..5) {
            let clause: Vec<Lit> = (0..rng.usize(2..4)).map(|_| self.literal(rng)).collect();
            self.solver.add_hard(&clause);
            self.clauses.push((clause, None));
        }
        for _ in 0..rng.usize(..12) {
            let clause: Vec<Lit> = (0..rng.usize(..3)).map(|_| self.literal(rng)).collect();
            let weight = [1, rng.i64(0..6), rng.i64(1..500)][rng.usize(..3)];
            self.solver.add_soft(&clause, weight);
            self.clauses.push((clause, Some(weight)));
        }
        let (strong, weak, weight) = (self.literal(rng), self.literal(rng), rng.i64(1..9));
        self.solver.add_hard(&[!strong, weak]);
        self.solver.add_soft_between(strong, weak, weight);
        self.clauses.extend([(vec![!strong, weak], None), (vec![strong, !weak], Some(weight))]);
        let chain: Vec<Lit> = (0..rng.usize(..5)).map(|_| self.literal(rng)).collect();
        for pair in chain.windows(2) {
            let weight = rng.i64(1..9);
            self.solver.add_hard(&[pair[0], !pair[1]]);
            self.solver.add_soft(&[pair[1]], weight);
            self.solver.chain(pair[0], pair[1]);
            self.clauses.extend([(vec![pair[0], !pair[1]], None), (vec![pair[1]], Some(weight))]);
        }
    }

    fn cost(&self, value: impl Fn(Lit) -> bool) -> Option<i64> {
        self.clauses.iter().filter(|(clause, _)| !clause.iter().any(|&l| value(l))).map(|(_, weight)| *weight).sum()
    }

    fn brute_force(&self) -> Option<i64> {
        (0..1_u32 << VARIABLES)
            .filter_map(|bits| self.cost(|l| ((bits << 1 | 1) >> l.vidx() & 1 == 1) == l.is_pos()))
            .min()
    }
}

#[test]
fn growing_formulas_match_brute_force() {
    let mut unsatisfiable = 0;
    for (backend, seed) in BACKENDS.into_iter().flat_map(|b| (0..300).map(move |seed| (b, seed))) {
        let mut rng = Rng::with_seed(seed);
        let mut mirror = Mirror::new(backend, &mut rng);
        for _ in 0..5 {
            mirror.grow(&mut rng);
            let best = mirror.brute_force();
            assert_eq!(mirror.solver.solve(), best.map_or(Outcome::Unsatisfiable, Outcome::Optimal), "seed {seed}");
            if best.is_some() {
                assert_eq!(mirror.cost(|l| mirror.solver.value(l)), best, "seed {seed}");
            }
            unsatisfiable += u32::from(best.is_none());
        }
    }
    assert!(unsatisfiable > 10);
}

#[test]
fn hardening_keeps_every_model_below_the_bound() {
    for (backend, seed) in BACKENDS.into_iter().flat_map(|b| (0..300).map(move |seed| (b, seed))) {
        let mut rng = Rng::with_seed(seed);
        let mut mirror = Mirror::new(backend, &mut rng);
        mirror.grow(&mut rng);
        mirror.grow(&mut rng);
        let Some(best) = mirror.brute_force() else { continue };
        loop {
            mirror.solver.harden(best + 1);
            match mirror.solver.step(None) {
                Step::Model if !mirror.solver.descend() => break,
                step => assert!(matches!(step, Step::Model | Step::Core), "seed {seed}"),
            }
        }
        assert_eq!(mirror.solver.lower_bound(), best, "seed {seed}");
    }
}

#[test]
fn caps_come_down_to_the_optimum_after_any_number_of_cores() {
    for (backend, seed) in BACKENDS.into_iter().flat_map(|b| (0..400).map(move |seed| (b, seed))) {
        let mut rng = Rng::with_seed(seed);
        let mut mirror = Mirror::new(backend, &mut rng);
        (0..2).for_each(|_| mirror.grow(&mut rng));
        for _ in 0..rng.usize(..20) {
            if mirror.solver.step(None) == Step::Model {
                mirror.solver.descend();
            }
        }
        let (limit, unit) = (mirror.solver.lower_bound() + rng.i64(0..400), 1 << rng.u32(3..8));
        mirror.solver.cap(limit, unit);
        if rng.bool() {
            let late = mirror.literal(&mut rng);
            mirror.solver.add_soft(&[late], 7);
            mirror.clauses.push((vec![late], Some(7)));
        }
        let mut upper = limit;
        while let Outcome::Satisfiable(cost) = mirror.solver.solve() {
            assert!(cost < upper && mirror.cost(|l| mirror.solver.value(l)).is_some_and(|real| real <= cost));
            upper = cost;
            mirror.solver.cap(upper, unit);
        }
        assert_eq!(upper, mirror.brute_force().map_or(limit, |best| best.min(limit)), "seed {seed}");
    }
}

#[test]
fn the_exported_formula_has_the_same_optimum() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut mirror = Mirror::new(Backend::Minisat, &mut rng);
        let outcome = (0..3).map(|_| (mirror.grow(&mut rng), mirror.solver.solve()).1).fold(None, |_, o| Some(o));
        let mut copy = Solver::new(Backend::Cadical);
        (0..mirror.solver.stats().variables).for_each(|_| _ = copy.new_literal());
        for line in mirror.solver.to_wcnf().lines() {
            let (head, rest) = line.split_once(' ').unwrap();
            let clause: Vec<Lit> = rest.split(' ').filter_map(|n| Lit::from_ipasir(n.parse().unwrap()).ok()).collect();
            match head {
                "h" => copy.add_hard(&clause),
                weight => copy.add_soft(&clause, weight.parse().unwrap()),
            }
        }
        assert_eq!(Some(copy.solve()), outcome, "seed {seed}");
    }
}

fn pigeons(backend: Backend, holes: usize) -> Solver {
    let mut settings = Settings::default();
    settings.stratify = false;
    let mut solver = Solver::with_settings(backend, settings);
    let places: Vec<Vec<Lit>> = (0..=holes).map(|_| (0..holes).map(|_| solver.new_literal()).collect()).collect();
    for (index, pigeon) in places.iter().enumerate() {
        solver.add_soft(pigeon, 1);
        for other in &places[..index] {
            pigeon.iter().zip(other).for_each(|(&a, &b)| solver.add_hard(&[!a, !b]));
        }
    }
    solver
}

#[test]
fn a_conflict_limit_lasts_one_call() {
    for backend in BACKENDS {
        let mut solver = pigeons(backend, 6);
        assert_eq!(solver.step(Some(1)), Step::Paused);
        assert_eq!(solver.solve(), Outcome::Optimal(1));
    }
}

#[test]
fn an_interrupt_stops_a_running_call_and_is_not_remembered() {
    for backend in BACKENDS {
        let mut solver = pigeons(backend, 14);
        let polls = AtomicU32::new(0);
        solver.set_interrupt(Arc::new(move || polls.fetch_add(1, Ordering::Relaxed) > 1));
        assert_eq!(solver.solve(), Outcome::Interrupted);
        solver.set_interrupt(Arc::new(|| false));
        solver.add_hard(&[]);
        assert_eq!(solver.solve(), Outcome::Unsatisfiable);
    }
}

#[test]
fn a_model_has_signs_covers_unseen_variables_and_outlives_new_clauses() {
    for backend in BACKENDS {
        let mut solver = Solver::new(backend);
        let (a, b) = (solver.new_literal(), solver.new_literal());
        let unseen: Vec<Lit> = (0..1000).map(|_| solver.new_literal()).collect();
        solver.add_hard(&[a]);
        solver.add_hard(&[!b]);
        assert_eq!(solver.solve(), Outcome::Optimal(0));
        solver.add_hard(&[unseen[0], b]);
        assert!(solver.value(a) && !solver.value(!a) && solver.value(!b));
        assert!(unseen.iter().all(|&literal| solver.value(literal) != solver.value(!literal)));
    }
}

#[test]
fn a_preferred_literal_is_taken_where_nothing_forbids_it() {
    for backend in BACKENDS {
        let mut solver = Solver::new(backend);
        let (a, b, c) = (solver.new_literal(), solver.new_literal(), solver.new_literal());
        solver.add_hard(&[a, b, c]);
        [a, !b, c].into_iter().for_each(|literal| solver.prefer(literal));
        assert_eq!(solver.solve(), Outcome::Optimal(0));
        assert_eq!([a, b, c].map(|literal| solver.value(literal)), [true, false, true]);
    }
}
