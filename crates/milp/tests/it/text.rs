//! The exported files, as text.

use railsat_milp::{Error, Formulation, Syntax, export};
use railsat_model::{Instance, Link, MAX_COST, Measure, Objective, Price, Rule, RuleKind, Stay};
use railsat_testkit::chains;

fn crossing() -> Instance {
    chains(&[(0, &[Some(0), None, Some(1)]), (10, &[Some(1), None, Some(0)]), (20, &[Some(0), None, Some(1)])])
}

fn refusal(instance: &Instance, formulation: Formulation) -> String {
    match export(instance, formulation, Syntax::Mps) {
        Err(Error::Refused(message)) => message,
        other => panic!("not refused: {:?}", other.map(|text| text.len())),
    }
}

#[test]
fn a_line_has_one_time_for_each_run_and_no_ranks() {
    let text = export(&crossing(), Formulation::BigM, Syntax::Lp).unwrap();
    let bounds = text.lines().skip_while(|&line| line != "Bounds").filter_map(|line| line.split(" <= ").nth(1));
    let times: Vec<&str> = bounds.filter(|name| name.starts_with(['t', 'u', 'r'])).collect();
    assert_eq!(times, ["t0_1", "t0_3", "t1_1", "t1_3", "t2_1", "t2_3"]);
}

#[test]
fn a_train_has_the_time_to_wait_for_a_link_with_a_price() {
    let mut instance = chains(&[(300, &[]), (240, &[])]);
    let link = Link::new(Stay::of(0, 0).enter(), Stay::of(1, 0).enter(), Some(60), None);
    instance.rules.push(Rule { price: Some(Price::Fixed(500)), ..RuleKind::Link(link).into() });
    let text = export(&instance, Formulation::BigM, Syntax::Lp).unwrap();
    assert!(text.contains(" 240 <= t1_0 <= 360\n") && text.contains("+ 500 b"), "{text}");
}

#[test]
fn names_stay_in_their_comments() {
    let mut instance = crossing();
    instance.trains[0].name = format!("x\nEnd\r\u{1b}\u{2028}ENDATA{}", "é".repeat(1000));
    for (syntax, mark) in [(Syntax::Lp, '\\'), (Syntax::Mps, '*')] {
        let [plain, named] = [&crossing(), &instance].map(|i| export(i, Formulation::BigM, syntax).unwrap());
        assert!(named.lines().all(|line| line.len() < 255 && line.bytes().all(|byte| (32..127).contains(&byte))));
        assert!(named.lines().zip(plain.lines()).all(|(a, b)| a == b || a.starts_with(mark) && b.starts_with(mark)));
    }
}

#[test]
fn the_time_indexed_model_says_that_it_approximates() {
    for syntax in [Syntax::Lp, Syntax::Mps] {
        let text = export(&crossing(), Formulation::TimeIndexed { step: 30 }, syntax).unwrap();
        assert!(text.lines().next().unwrap().contains("APPROXIMATION: the time-indexed model with a step of 30 s"));
    }
}

#[test]
fn what_is_too_large_is_refused_with_the_cause() {
    assert!(refusal(&crossing(), Formulation::TimeIndexed { step: 0 }).contains("the step must be"));

    let mut slow = crossing().priced(Objective::STEPS, Measure::Final);
    slow.trains[0].visits[1].min_duration = 100_000_000;
    slow.trains[0].weight = 0;
    assert!(refusal(&slow, Formulation::TimeIndexed { step: 1 }).contains("choose a longer step"));

    let mut dear = crossing();
    dear.trains[2].weight = MAX_COST;
    dear.trains[2].visits[4].costs[0].pieces[0].slope = 4;
    assert!(refusal(&dear, Formulation::BigM).contains("which a MILP solver rounds"));

    let crowded = chains(&vec![(0, &[Some(0)][..]); 2100]);
    assert!(refusal(&crowded, Formulation::BigM).contains("more than 2000000 conflicts"));
}
