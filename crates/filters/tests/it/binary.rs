use railsat_filters::{
    Budget, Domain, Network, Refusal, Relation, Search, Status, Var, ac3, ac4, forward_checking, two_c3, two_c3opl,
    two_c4,
};

use crate::{each_assignment, random_domain};

pub type Filter = fn(&mut Network, &mut Budget<'_>) -> Result<Status, Refusal>;
pub const ARC: [Filter; 2] = [ac3, ac4];
pub const TWO: [Filter; 3] = [two_c3, two_c3opl, two_c4];

#[derive(Clone, Debug)]
pub struct Problem {
    pub domains: Vec<Domain>,
    pub constraints: Vec<(usize, usize, Relation)>,
}

impl Problem {
    fn random(seed: u64) -> Self {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let variables = rng.usize(2..=4);
        let domains = (0..variables).map(|_| random_domain(rng, -2, 5)).collect();
        let constraint = |_| {
            let (x, k) = (rng.usize(..variables), rng.i64(-2..=2));
            let relation = match rng.u8(..9) {
                0 => Relation::at_least(k),
                1 => Relation::at_most(k),
                2 => Relation::equal(k),
                3 => Relation::not_equal(k),
                4 => Relation::between(k, k + 3),
                5 => Relation::outside(k - 2, k + 2),
                6 => Relation::difference_in(random_domain(rng, -4, 4)),
                _ => Relation::table((0..30).map(|_| (rng.i64(-2..=5), rng.i64(-2..=5)))),
            };
            (x, (x + rng.usize(1..variables)) % variables, relation)
        };
        Self { domains, constraints: (0..=seed % 6).map(constraint).collect() }
    }

    pub fn network(&self) -> Network {
        let mut network = Network::new();
        let variables: Vec<Var> = self.domains.iter().map(|domain| network.variable(domain.clone())).collect();
        for (x, y, relation) in &self.constraints {
            network.constrain(variables[*x], variables[*y], relation.clone()).unwrap();
        }
        network
    }

    /// The same problem with nothing arithmetic about it.
    pub fn value_by_value(&self) -> Self {
        let hide =
            |(x, y, relation): (usize, usize, Relation)| (x, y, Relation::predicate(move |a, b| relation.holds(a, b)));
        Self { domains: self.domains.clone(), constraints: self.constraints.iter().cloned().map(hide).collect() }
    }

    fn solutions(&self) -> Vec<Vec<i64>> {
        let mut found = Vec::new();
        let choices: Vec<Vec<i64>> = self.domains.iter().map(|domain| domain.values().collect()).collect();
        each_assignment(&choices, &mut |values| {
            if self.constraints.iter().all(|(x, y, relation)| relation.holds(values[*x], values[*y])) {
                found.push(values.to_vec());
            }
        });
        found
    }

    /// The largest consistent domains, straight from the definitions.
    fn closure(&self, in_blocks: bool) -> Option<Vec<Domain>> {
        let mut domains = self.domains.clone();
        loop {
            let before = domains.clone();
            for (own, &(x, y, _)) in self.constraints.iter().enumerate() {
                for (target, source) in [(x, y), (y, x)] {
                    let fits = |a, b| {
                        let mut binding = self.constraints.iter().enumerate().filter(|(at, _)| in_blocks || *at == own);
                        binding.all(|(_, (x, y, relation))| {
                            ((*x, *y) != (target, source) || relation.holds(a, b))
                                && ((*y, *x) != (target, source) || relation.holds(b, a))
                        })
                    };
                    let supported = |&a: &i64| domains[source].values().any(|b| fits(a, b));
                    domains[target] = domains[target].values().filter(supported).collect();
                }
            }
            if domains == before {
                return Some(domains).filter(|domains| !domains.iter().any(Domain::is_empty));
            }
        }
    }

    /// The domains that a filter leaves, or `None` if it finds an inconsistency.
    pub fn filtered(&self, filter: Filter) -> Option<Vec<Domain>> {
        let mut network = self.network();
        let status = filter(&mut network, &mut Budget::steps(100_000_000)).unwrap();
        assert_ne!(status, Status::Stopped);
        let left: Vec<Domain> = network.variables().map(|variable| network.domain(variable).clone()).collect();
        let removed = self.domains.iter().zip(&left).map(|(before, after)| before.len() - after.len());
        assert_eq!(network.counters().prunes, removed.sum::<u64>());
        (status == Status::Fixpoint).then_some(left)
    }
}

#[test]
fn filters_reach_the_domains_of_their_definitions() {
    let (mut stronger, mut refuted) = (0, 0);
    for seed in 0..3000 {
        let problem = Problem::random(seed);
        let (arc, two) = (problem.closure(false), problem.closure(true));
        for variant in [problem.value_by_value(), problem] {
            ARC.into_iter().for_each(|filter| assert_eq!(variant.filtered(filter), arc, "seed {seed}"));
            TWO.into_iter().for_each(|filter| assert_eq!(variant.filtered(filter), two, "seed {seed}"));
        }
        stronger += usize::from(arc != two);
        refuted += usize::from(two.is_none());
    }
    assert!(stronger > 300 && (300..2000).contains(&refuted), "{stronger}, {refuted}");
}

#[test]
fn no_value_of_a_solution_is_removed_wherever_a_filter_stops() {
    let mut stopped = 0;
    for seed in 0..1500 {
        let problem = Problem::random(seed);
        let solutions = problem.solutions();
        for (filter, steps) in ARC.into_iter().chain(TWO).flat_map(|f| [(f, u64::MAX), (f, seed % 150)]) {
            let mut network = problem.network();
            let status = filter(&mut network, &mut Budget::steps(steps)).unwrap();
            stopped += usize::from(status == Status::Stopped);
            for solution in &solutions {
                assert_ne!(status, Status::Inconsistent, "seed {seed}");
                assert!(network.variables().all(|v| network.domain(v).contains(solution[v.index()])), "seed {seed}");
            }
        }
    }
    assert!(stopped > 500);
}

#[test]
fn forward_checking_finds_a_solution_exactly_if_there_is_one() {
    for seed in 0..3000 {
        let problem = Problem::random(seed);
        match forward_checking(&mut problem.network(), &mut Budget::unlimited()).unwrap() {
            Search::Solution(values) => assert!(problem.solutions().contains(&values), "seed {seed}"),
            other => assert_eq!((other, problem.solutions().len()), (Search::Inconsistent, 0), "seed {seed}"),
        }
    }
}

#[test]
fn the_pruners_behind_an_empty_domain_are_inconsistent_alone() {
    for (seed, filter) in (0..1500).zip(ARC.into_iter().chain(TWO).cycle()) {
        let mut problem = Problem::random(seed);
        let mut network = problem.network();
        if filter(&mut network, &mut Budget::unlimited()) != Ok(Status::Inconsistent) {
            continue;
        }
        let mut open: Vec<Var> = network.variables().filter(|&v| network.domain(v).is_empty()).collect();
        let mut culprits = std::collections::BTreeSet::new();
        while let Some(variable) = open.pop() {
            let fresh = network.pruners(variable).iter().filter(|&&(by, other)| culprits.insert((by.index(), other)));
            open.extend(fresh.map(|&(_, other)| other));
        }
        problem.constraints = culprits.iter().map(|&(at, _)| problem.constraints[at].clone()).collect();
        assert_eq!(problem.solutions().len(), 0, "seed {seed}");
    }
}

/// Variables with the values from 1 to `holes`, and `x ≤ y` and `x ≠ y` for each pair.
fn pigeons(count: usize, holes: i64) -> Problem {
    let pairs = (0..count).flat_map(|x| (x + 1..count).map(move |y| (x, y)));
    let constraints = pairs.flat_map(|(x, y)| [(x, y, Relation::at_most(0)), (x, y, Relation::not_equal(0))]).collect();
    Problem { domains: vec![Domain::range(1, holes); count], constraints }
}

#[test]
fn the_two_variable_example() {
    for problem in [pigeons(2, 3), pigeons(2, 3).value_by_value()] {
        ARC.into_iter().for_each(|filter| assert_eq!(problem.filtered(filter).unwrap(), problem.domains));
        for filter in TWO {
            assert_eq!(problem.filtered(filter).unwrap(), [Domain::range(1, 2), Domain::range(2, 3)]);
        }
    }
}

#[test]
fn only_two_consistency_refutes_the_pigeon_problems() {
    for (count, constraints) in [(10, 90), (20, 380), (30, 870), (40, 1560), (50, 2450)] {
        let arithmetic = pigeons(count, count as i64 - 1);
        assert_eq!(arithmetic.constraints.len(), constraints);
        for problem in [arithmetic.value_by_value(), arithmetic] {
            ARC.into_iter().for_each(|filter| assert_eq!(problem.filtered(filter).unwrap(), problem.domains));
            TWO.into_iter().for_each(|filter| assert_eq!(problem.filtered(filter), None));
        }
    }
}

#[test]
fn remembered_supports_save_checks() {
    let checks = |filter: Filter| {
        let mut network = pigeons(12, 20).value_by_value().network();
        assert_eq!(filter(&mut network, &mut Budget::unlimited()), Ok(Status::Fixpoint));
        network.counters().checks
    };
    assert!(checks(two_c3opl) < checks(two_c3));
    assert_eq!(checks(ac4), 12 * 11 * 2 * 20 * 20);
    assert!(checks(two_c4) <= checks(ac4) / 4);
}

#[test]
fn forward_checking_houses_pigeons_that_have_enough_holes() {
    let mut network = pigeons(100, 121).network();
    assert_eq!(two_c4(&mut network, &mut Budget::unlimited()), Ok(Status::Fixpoint));
    assert_eq!(forward_checking(&mut network, &mut Budget::unlimited()), Ok(Search::Solution((1..=100).collect())));
}
