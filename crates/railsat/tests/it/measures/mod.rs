//! Cancelling, turning short, taking the other track and letting connections go.

mod cases;
mod random;

use railsat::{Instance, ReadOptions, Solution};

use crate::linear;

/// A timetable of rows `train,station,arrival,departure,unit`, with an infrastructure file and disturbances.
fn read(rows: &str, infrastructure: &str, disturbances: &[&str], allow: &str) -> Instance {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("infrastructure.csv");
    std::fs::write(&path, infrastructure.replace("; ", "\n")).unwrap();
    let mut options = ReadOptions::new().infrastructure(&path).unwrap();
    for words in disturbances {
        options = options.disturbance(words).unwrap();
    }
    if !allow.is_empty() {
        options = options.allow(allow.parse().unwrap());
    }
    let sheet = format!("train,station,arrival,departure,unit\n{}", rows.replace("; ", "\n"));
    Instance::from_bytes(sheet.as_bytes(), &options).unwrap()
}

/// The proved optimum, which `check` has accepted too.
fn solved(instance: &Instance) -> Solution {
    let solution = railsat::solve(instance, &linear()).unwrap();
    assert_eq!(solution.status(), railsat::Status::Optimal);
    let verdict = railsat::check(instance, solution.to_json().as_bytes(), "", &linear()).unwrap();
    assert_eq!((verdict.violations, verdict.objective), (vec![], solution.objective()));
    solution
}

fn outcome(instance: &Instance) -> (i64, String) {
    let solution = solved(instance);
    let decisions: Vec<String> = solution.decisions().iter().map(ToString::to_string).collect();
    (solution.objective().unwrap(), decisions.join(" "))
}
