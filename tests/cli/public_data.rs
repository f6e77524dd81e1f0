//! The public instances, in the directory that `RAILSAT_DATA` names.

use crate::Desk;

/// A desk on which `data` leads to them.
fn desk() -> Option<Desk> {
    let Some(data) = std::env::var_os("RAILSAT_DATA") else {
        println!("skipped: RAILSAT_DATA is not set");
        return None;
    };
    let desk = Desk::new();
    std::os::unix::fs::symlink(std::fs::canonicalize(data).unwrap(), desk.path("data")).unwrap();
    Some(desk)
}

#[test]
fn known_optima_of_each_family_are_proved() {
    let Some(desk) = desk() else { return };
    for (family, arguments, cases) in [
        ("lines", "origB?.txt --objective steps --objective stairs --objective linear", 27),
        ("snapshots", "Instance[23].xml --objective steps --measure everywhere", 2),
        ("displib", "problems/tiny_infeasible?.json data/displib/problems/nor1_critical_4.json", 3),
    ] {
        let options = format!("--solvers railsat -t 300 --known data/{family}/known.csv --json");
        let study = desk.run(&format!("railsat bench data/{family}/{arguments} {options}")).exits(0).json();
        assert_eq!(study["audit"]["compared"], cases, "{family}");
        let mut statuses = study["results"].as_array().unwrap().iter().map(|row| &row["status"]);
        assert!(statuses.all(|status| status == "optimal" || status == "infeasible"), "{study}");
    }
}

#[test]
fn displib_solutions_are_written_and_checked() {
    let Some(desk) = desk() else { return };
    let problem = "data/displib/problems/nor1_critical_4.json";
    desk.run(&format!("railsat solve {problem} -t 300 -o ours.json --output-format displib")).exits(0);
    for solution in ["ours.json", "data/displib/solutions/nor1_critical_4.json"] {
        desk.run(&format!("railsat check {problem} {solution}")).exits(0).prints("Valid: cost 1506 ");
    }
}
