//! `convert`, `generate` and `export`.

use crate::Desk;

#[test]
fn a_converted_instance_has_the_same_optimum() {
    let desk = Desk::new();
    let cost =
        |arguments: &str| desk.run(&format!("railsat solve {arguments} --json")).exits(0).json()["objective"].clone();
    let linear = cost("three-trains.txt --objective linear");
    assert!(linear.as_i64() > Some(0));
    for (conversion, solve) in [
        ("-o a.json", "a.json --objective linear"),
        ("-o b.txt", "b.txt --objective linear"),
        ("-o c.json --objective linear", "c.json"),
        ("-o d.json --objective linear --output-format displib", "d.json"),
    ] {
        desk.run(&format!("railsat convert three-trains.txt {conversion}")).exits(0);
        assert_eq!(cost(solve), linear, "{conversion}");
    }
    desk.run("railsat convert two-trains.json --to displib").exits(0).says("labels that are not kept");
    desk.run("railsat convert two-trains.json -o out.xml").refuses("--output-format");
}

#[test]
fn a_generated_line_follows_its_options() {
    let desk = Desk::new();
    let generate = |options: &str| desk.run(&format!("railsat generate {options}")).exits(0);
    assert_eq!(generate("").stdout, desk.read("disturbed-line.json"));
    assert_ne!(generate("--seed 2").stdout, desk.read("disturbed-line.json"));
    let small = generate("--trains 5 --stations 4 --limited-stations --delay 10m").json();
    assert_eq!(["trains", "stations"].map(|key| small[key].as_array().unwrap().len()), [5, 4]);
    generate("--trains 8 --delayed 0 | railsat solve - --objective linear").prints("Optimal: cost 0.");
    desk.run("railsat generate --trains 0").refuses("from 1 to");
}

#[test]
fn models_are_written_by_their_ending() {
    let desk = Desk::new();
    let export = |name: &str, options: &str| {
        desk.run(&format!("railsat export three-trains.txt -o {name} {options}")).exits(0);
        desk.read(name)
    };
    assert!(export("m.mps", "").ends_with("ENDATA\n"));
    assert!(export("m.LP", "").contains("\nMinimize\n"));
    assert_ne!(export("m.lp", ""), export("m.lp", "--objective linear"));
    assert!(export("m.lp", "--step 60").to_lowercase().contains("approximation"));
    desk.run("railsat export three-trains.txt -o m.cnf").refuses(".mps or .lp or .wcnf");
    desk.run("railsat export three-trains.txt -o m.lp --step 0").refuses("step");
    desk.run("railsat export three-trains.txt -o m.wcnf --step 60").refuses("MPS and LP");
}

/// The least weight of broken soft clauses, by branching on one variable after another.
fn least_cost(clauses: &[(Option<i64>, Vec<i32>)], values: &mut Vec<bool>, best: &mut i64) {
    let is_false = |literal: &i32| values.get(literal.unsigned_abs() as usize - 1) == Some(&(*literal < 0));
    let broken = clauses.iter().filter(|(_, clause)| clause.iter().all(is_false));
    let Some(cost) = broken.map(|clause| clause.0).sum::<Option<i64>>().filter(|cost| cost < best) else { return };
    if clauses.iter().flat_map(|clause| &clause.1).all(|literal| literal.unsigned_abs() as usize <= values.len()) {
        *best = cost;
        return;
    }
    for value in [false, true] {
        values.push(value);
        least_cost(clauses, values, best);
        values.pop();
    }
}

#[test]
fn the_optimum_of_the_final_formula_is_that_of_the_instance() {
    let desk = Desk::new();
    for case in [
        "two-trains.json",
        "two-trains.json --objective linear",
        "three-trains.txt --objective stairs",
        "two-trains.json --filters all",
        "three-trains.txt --filters all",
    ] {
        let formula = desk.run(&format!("railsat export {case} -o - --to wcnf")).exits(0).stdout;
        let clause = |line: &str| {
            let (weight, literals) = line.split_once(' ').unwrap();
            (weight.parse().ok(), literals.split(' ').map(|word| word.parse().unwrap()).filter(|&l| l != 0).collect())
        };
        let clauses: Vec<_> = formula.lines().filter(|line| !line.starts_with('c')).map(clause).collect();
        let mut best = i64::MAX;
        least_cost(&clauses, &mut Vec::new(), &mut best);
        assert_eq!(desk.run(&format!("railsat solve {case} --json")).json()["objective"], best, "{case}");
        assert!(formula.starts_with(&format!("c railsat: optimal, lower bound {best} (")), "{case}: {formula}");
    }
}
