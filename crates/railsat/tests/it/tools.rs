//! What the command does beside solving, through the library.

use std::time::Duration;

use railsat::{
    Baseline, Cancel, Error, ExportFormat, ExportOptions, Filters, Format, GenerateOptions, Instance, InstanceFormat,
    Options, ReadOptions, ResultFormat, Solution, Status, WriteOptions, check, export, run_filters, solve,
};

use crate::{eastbound, line, linear};

const SHEET: &[u8] = b"Zug;Ort;an;ab\nR1;Pl\xf0;;08:00\nR1;Ost;08:10;\nR2;Ost;;noon\nR2;Pl\xf0;09:10;\n";

fn pair() -> Instance {
    line([eastbound("a", 0), eastbound("b", 40)]).build().unwrap()
}

#[test]
fn a_sheet_is_read_and_answered_in_its_own_ways() {
    let options = ReadOptions::new().columns("train=Zug,station=Ort,arrival=an").unwrap().column("departure", "ab");
    let options = options.encoding("windows-1250").unwrap().disturbance("R1 is 90 s late").unwrap();
    assert!(matches!(Instance::from_bytes(SHEET, &options), Err(Error::Read(fault)) if fault.line == Some(4)));
    let instance = Instance::from_bytes(SHEET, &options.skip_bad_trains(true)).unwrap();
    assert!(instance.trains().eq(["R1"]) && instance.notes().iter().any(|note| note.contains("left out")));

    let solution = solve(&instance, &linear()).unwrap();
    let csv = |options| String::from_utf8(solution.render(ResultFormat::Csv, &options).unwrap()).unwrap();
    assert_eq!(csv(WriteOptions::new()), solution.to_csv().unwrap());
    let matched = csv(WriteOptions::new().match_input(true));
    assert!(
        matched.starts_with("\u{feff}train;") && matched.contains("R1;Plđ;") && matched.contains(";1,5;"),
        "{matched}"
    );
    let across = WriteOptions::new().trains_across(true);
    assert!(csv(across.clone()).lines().next().unwrap().ends_with(",R1"));
    let workbook = solution.render(ResultFormat::of_path("new.XLSX").unwrap(), &across).unwrap();
    assert!(Instance::from_bytes(&workbook, &ReadOptions::new()).unwrap().stations().eq(instance.stations()));
}

#[test]
fn written_schedules_are_checked_and_read_back() {
    let (instance, options) = (pair(), linear());
    let solution = solve(&instance, &options).unwrap();
    for format in [ResultFormat::Json, ResultFormat::Visits] {
        let verdict = check(&instance, &solution.render(format, &WriteOptions::new()).unwrap(), "", &options).unwrap();
        assert_eq!(verdict.to_string(), "Valid: cost 60 (objective linear, measure final).");
        assert!(verdict.report(ResultFormat::Svg, &WriteOptions::new()).unwrap().contains("<svg"));
    }
    let restored = Solution::from_json(&instance, &options, &solution.to_json()).unwrap();
    assert!(restored.status() == Status::Optimal && restored.trains().eq(solution.trains()));

    let later = instance.disturbed("a is 5 s late").unwrap();
    let verdict = check(&later, solution.to_json().as_bytes(), "", &options).unwrap();
    assert!(!verdict.valid && verdict.solution.is_none() && !verdict.violations.is_empty());
    assert!(matches!(Solution::from_json(&later, &options, &solution.to_json()), Err(Error::Invalid(_))));
    let sheet = check(&instance, solution.to_csv().unwrap().as_bytes(), "new.csv", &options);
    assert!(matches!(sheet, Err(Error::Read(fault)) if fault.file == "new.csv"));
}

#[test]
fn an_instance_is_examined_without_solving() {
    let conflicts = pair().conflicts();
    assert!(conflicts[0].trains == ["a", "b"] && conflicts.to_string().contains("if nobody acts"));
    let ghost = conflicts.report(ResultFormat::Html, &WriteOptions::new().along("ghost"));
    assert!(matches!(ghost, Err(Error::Unknown { .. })));
    let findings = run_filters(&pair(), "all".parse::<Filters>().unwrap(), Duration::MAX).unwrap();
    assert!(!findings.inconsistent && findings.trains.len() == 2);
}

#[test]
fn other_tools_get_the_same_problem() {
    let written = pair().priced(&linear()).unwrap().convert(InstanceFormat::Displib).unwrap();
    assert!(written.notes[0].contains("train ids"));
    assert_eq!(solve(&written.text.parse().unwrap(), &Options::new()).unwrap().objective(), Some(60));
    assert!(matches!(pair().convert(InstanceFormat::Lines), Err(Error::Refused(_))));
    let exported = |what| export(&pair(), &linear(), &what);
    assert!(exported(ExportOptions::new(ExportFormat::Lp)).unwrap().text.contains("Minimize"));
    assert!(exported(ExportOptions::new(ExportFormat::Mps).step(20)).unwrap().notes[0].contains("approximation"));
    assert!(matches!(exported(ExportOptions::new(ExportFormat::Wcnf).step(20)), Err(Error::Invalid(_))));
}

#[test]
fn a_baseline_can_be_cancelled() {
    let (instance, cancel) = (Instance::generate(&GenerateOptions::default()).unwrap(), Cancel::new());
    let solved = || Baseline::FirstComeFirstServed.solve(&instance, &linear(), &cancel).unwrap().status();
    assert_eq!(solved(), Status::Feasible);
    cancel.cancel();
    assert_eq!(solved(), Status::Unknown);
}
