//! Large domains, budgets and refusals. Work is counted in steps, not in time.

use railsat_filters::{
    Budget, Domain, MAX_VALUE, Network, Refusal, Relation, Search, Status, Task, Window, ac4, edge_finding,
    forward_checking, inter_distance, not_first_not_last, two_c3, two_c4,
};

use crate::binary::{ARC, Problem, TWO};

const FAR: i64 = 1 << 40;

#[test]
fn work_on_differences_does_not_grow_with_the_domains() {
    let mut refuted = 0;
    for seed in 0..1000 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let variables = rng.usize(2..12);
        let domains = (0..variables).map(|_| Domain::range(rng.i64(0..1000), FAR - rng.i64(0..1000))).collect();
        let constraint = |_| {
            let (x, k) = (rng.usize(..variables), rng.i64(-9..=5));
            let relation = match rng.u8(..5) {
                0 => Relation::between(k, k + 9),
                1 => Relation::outside(-2 * FAR, k),
                2 => Relation::outside(k, k + 9),
                _ => Relation::at_least(k),
            };
            (x, (x + rng.usize(1..variables)) % variables, relation)
        };
        let problem = Problem { domains, constraints: (0..2 * variables).map(constraint).collect() };
        for filter in ARC.into_iter().chain(TWO) {
            let status = filter(&mut problem.network(), &mut Budget::steps(20_000)).unwrap();
            assert_ne!(status, Status::Stopped, "seed {seed}");
            refuted += usize::from(status == Status::Inconsistent);
        }
    }
    assert!((500..4500).contains(&refuted), "{refuted}");
}

#[test]
fn a_long_cycle_is_refuted_exactly_if_it_is_positive() {
    let count = 500;
    for (excess, filter) in ARC.into_iter().chain(TWO).flat_map(|filter| [(0, filter), (1, filter)]) {
        let mut constraints: Vec<_> = (1..count).map(|at| (at, at - 1, Relation::at_least(60))).collect();
        constraints.push((count - 1, 0, Relation::at_most(60 * (count as i64 - 1) - excess)));
        let problem = Problem { domains: vec![Domain::range(0, FAR); count], constraints };
        assert_eq!(problem.filtered(filter).is_none(), excess == 1);
    }
}

#[test]
fn search_passes_over_unsupported_values_together() {
    let problem =
        Problem { domains: vec![Domain::range(0, i64::MAX); 2], constraints: vec![(0, 1, Relation::at_least(FAR))] };
    assert_eq!(forward_checking(&mut problem.network(), &mut Budget::steps(100)), Ok(Search::Solution(vec![FAR, 0])));
}

#[test]
fn short_tasks_do_not_creep_beside_a_long_one() {
    let mut tasks = [Task::new(FAR, FAR, FAR), Task::new(0, 2 * FAR - 1, 1), Task::new(0, 2 * FAR - 1, 1)];
    assert_eq!(not_first_not_last(&mut tasks, &mut Budget::steps(1000)), Ok(Status::Fixpoint));
    assert_eq!(tasks[1].start, Window::new(0, FAR - 1));
}

#[test]
fn a_callback_stops_every_filter() {
    let budget = || Budget::unlimited().stop_when(&|| true);
    let problem = Problem { domains: vec![Domain::range(0, 9); 2], constraints: vec![(0, 1, Relation::equal(1))] };
    for filter in ARC.into_iter().chain(TWO) {
        assert_eq!(filter(&mut problem.network(), &mut budget()), Ok(Status::Stopped));
    }
    assert_eq!(forward_checking(&mut problem.network(), &mut budget()), Ok(Search::Stopped));
    assert_eq!(edge_finding(&mut [Task::new(0, 9, 1)], &mut budget()), Ok(Status::Stopped));
    assert_eq!(not_first_not_last(&mut [Task::new(0, 9, 1)], &mut budget()), Ok(Status::Stopped));
    assert_eq!(inter_distance::tighten(&mut [Window::new(0, 9)], 1, &mut budget()), Ok(Status::Stopped));
}

#[test]
fn large_tables_are_refused_before_any_work() {
    let any = || (0, 1, Relation::predicate(|_, _| true));
    let wide = Problem { domains: vec![Domain::range(1, 10_000); 2], constraints: vec![any()] };
    for filter in ARC.into_iter().chain(TWO) {
        let refusal = filter(&mut wide.network(), &mut Budget::steps(0)).unwrap_err();
        assert_eq!(refusal, Refusal::TooManyPairs { x: 0, y: 1, pairs: 100_000_000 });
        assert!(refusal.to_string().contains("state the relation as a difference"));
    }
    let constraints = (1..100).map(|y| (0, y, any().2)).collect();
    let many = Problem { domains: vec![Domain::range(1, 5000); 100], constraints };
    for filter in [ac4, two_c4] {
        assert!(matches!(filter(&mut many.network(), &mut Budget::steps(0)), Err(Refusal::TooMuchMemory { .. })));
    }
    assert_eq!(many.filtered(two_c3).unwrap(), many.domains);
}

#[test]
fn bad_input_is_refused() {
    let mut network = Network::new();
    let x = network.variable(Domain::range(0, 1));
    assert_eq!(network.constrain(x, x, Relation::equal(0)), Err(Refusal::BadVariables));
    let budget = &mut Budget::unlimited();
    assert_eq!(edge_finding(&mut [Task::new(0, 1, -1)], budget), Err(Refusal::Negative(-1)));
    assert_eq!(edge_finding(&mut [Task::new(0, i64::MAX, 1)], budget), Err(Refusal::OutOfRange));
    assert_eq!(not_first_not_last(&mut [Task::new(0, 1, MAX_VALUE); 2], budget), Err(Refusal::OutOfRange));
    assert_eq!(inter_distance::schedule(&[], -1), Err(Refusal::Negative(-1)));
    assert_eq!(inter_distance::schedule(&[Window::new(0, 1); 2], MAX_VALUE), Err(Refusal::OutOfRange));
}

#[test]
fn the_largest_numbers_do_not_overflow() {
    let ends = [-MAX_VALUE, 0, MAX_VALUE];
    let windows: Vec<Window> = ends.iter().flat_map(|&a| ends.map(|b| Window::new(a, b))).collect();
    crate::each_assignment(&[windows.clone(), windows], &mut |pair| {
        let feasible = inter_distance::schedule(pair, MAX_VALUE / 2).unwrap().is_some();
        let budget = &mut Budget::unlimited();
        let expected = Ok(if feasible { Status::Fixpoint } else { Status::Inconsistent });
        assert_eq!(inter_distance::tighten(&mut pair.to_vec(), MAX_VALUE / 2, budget), expected);
        for filter in [edge_finding, not_first_not_last] {
            let mut tasks = [0, 1].map(|at| Task { start: pair[at], duration: MAX_VALUE / 2 });
            assert_eq!(filter(&mut tasks, budget), expected);
        }
    });
}
