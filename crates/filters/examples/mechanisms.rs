//! Compares the consistency algorithms on problems of the kinds in the 2-C4 paper.
//!
//! The constraints are predicates, so values are checked one by one and each algorithm's own way of remembering
//! supports is at work. Stated as differences, they would all be revised arithmetically.

use cpu_time::ProcessTime;
use railsat_filters::{Budget, Domain, Network, Refusal, Relation, Status, Var, ac3, ac4, two_c3, two_c3opl, two_c4};

const REPEATS: u32 = 10;
const COMPARISONS: [fn(&i64, &i64) -> bool; 5] = [i64::lt, i64::le, i64::ne, i64::ge, i64::gt];

fn variables(network: &mut Network, count: usize, values: i64) -> Vec<Var> {
    (0..count).map(|_| network.variable(Domain::range(1, values))).collect()
}

/// Pigeons in one hole too few, with `x ≤ y` and `x ≠ y` between each two. Only 2-consistency refutes it.
fn pigeons(count: usize) -> Result<Network, Refusal> {
    let mut network = Network::new();
    let pigeons = variables(&mut network, count, count as i64 - 1);
    for (at, &x) in pigeons.iter().enumerate() {
        for &y in &pigeons[at + 1..] {
            network.constrain(x, y, Relation::predicate(|x, y| x <= y))?;
            network.constrain(x, y, Relation::predicate(|x, y| x != y))?;
        }
    }
    Ok(network)
}

/// 50 variables of 20 values, and 700 comparisons `x + a op y`, four to a pair. One hidden solution keeps them all.
fn random(seed: u64) -> Result<Network, Refusal> {
    let (mut network, mut rng) = (Network::new(), fastrand::Rng::with_seed(seed));
    let all = variables(&mut network, 50, 20);
    let solution: Vec<i64> = all.iter().map(|_| rng.i64(1..=20)).collect();
    let mut pairs: Vec<(usize, usize)> = (0..all.len()).flat_map(|x| (0..x).map(move |y| (x, y))).collect();
    rng.shuffle(&mut pairs);
    for &(x, y) in &pairs[..175] {
        let drawn = std::iter::repeat_with(|| (COMPARISONS[rng.usize(..COMPARISONS.len())], rng.i64(-2..=2)));
        for (holds, offset) in drawn.filter(|(holds, offset)| holds(&(solution[x] + offset), &solution[y])).take(4) {
            network.constrain(all[x], all[y], Relation::predicate(move |x, y| holds(&(x + offset), &y)))?;
        }
    }
    Ok(network)
}

fn main() -> Result<(), Refusal> {
    type Filter = fn(&mut Network, &mut Budget<'_>) -> Result<Status, Refusal>;
    type Problem = fn(u64) -> Result<Network, Refusal>;
    let filters: [(&str, Filter); 5] =
        [("AC3", ac3), ("AC4", ac4), ("2-C3", two_c3), ("2-C3OPL", two_c3opl), ("2-C4", two_c4)];
    let problems: [(&str, Problem); 2] = [("random", random), ("30 pigeons", |_| pigeons(30))];
    println!("| problem | filter | checks | prunes | refuted | CPU ms |\n| --- | --- | ---: | ---: | ---: | ---: |");
    for (problem, make) in problems {
        for (name, filter) in filters {
            let (start, mut checks, mut prunes, mut refuted) = (ProcessTime::now(), 0, 0, 0);
            for seed in 0..REPEATS {
                let mut network = make(seed.into())?;
                refuted += u32::from(filter(&mut network, &mut Budget::unlimited())? == Status::Inconsistent);
                checks += network.counters().checks;
                prunes += network.counters().prunes;
            }
            let [checks, prunes] = [checks, prunes].map(|sum| sum / u64::from(REPEATS));
            let millis = (start.elapsed() / REPEATS).as_secs_f64() * 1e3;
            println!("| {problem} | {name} | {checks} | {prunes} | {refuted} of {REPEATS} | {millis:.1} |");
        }
    }
    Ok(())
}
