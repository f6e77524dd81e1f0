use railsat_model::{Cost, Instance, Purpose, RuleKind, Time};

use super::{assert_assumed, assert_refused, best, read};

/// F is ten minutes late. It passes Between, and C is planned to leave Bø five minutes after F arrives.
fn sheet(headings: &str, [start, junction, end]: [&str; 3]) -> String {
    format!(
        "train,station,arrival,departure,delay,{headings}\n\
         F,Aby,,08:00,10,{start}\nF,Bø,08:10,08:10,,{junction}\nF,Cray,08:20,,,{end}\n\
         C,Bø,,08:15\nC,Dale,08:25\nL,Aby,,06:00\nL,Between,06:05\nL,Bø,06:10\n"
    )
}

fn connections(instance: &Instance) -> Vec<(Option<Time>, Option<Cost>)> {
    let links = instance.rules.iter().filter_map(|rule| match &rule.kind {
        RuleKind::Link(link) if link.purpose == Purpose::Connection => Some((link.min, link.passengers)),
        _ => None,
    });
    links.collect()
}

#[test]
fn a_delay_counts_for_each_passenger() {
    let cost = |cells| best(&read(sheet("passengers", cells), "")).unwrap().0 / 600;
    assert_eq!(cost(["", "30", "50"]), 80);
    assert_eq!(cost(["0", "30", ""]), 31);
    assert_eq!(cost(["70", "", ""]), 70);
    assert_eq!(cost(["70", "70", "70"]), 70);
    assert_eq!(cost(["yes", "yes", "no"]), 1);
}

#[test]
fn a_connection_holds_the_other_train() {
    for (headings, cell, expected, cost) in [
        ("connects to", "c", (Some(180), None), 600 + 480),
        ("connects to,min change", "C,1", (Some(60), None), 600 + 360),
        ("passengers,to train", "40,C", (Some(180), Some(40)), 41 * 600 + 480),
        ("passengers", "10 + 40 to C", (Some(180), Some(40)), 51 * 600 + 480),
    ] {
        let instance = read(sheet(headings, ["", cell, ""]), "");
        assert_eq!((connections(&instance), best(&instance).unwrap().0), (vec![expected], cost), "{headings}");
    }
}

#[test]
fn what_cannot_be_meant_is_named() {
    assert_refused(&sheet("passengers", ["70", "20", "5"]), "", "input:2: train `F` has no arrival here");
    assert_refused(&sheet("passengers", ["", "20 or so", ""]), "", "is not a number of passengers");
    assert_refused(&sheet("connects to", ["", "L", ""]), "", "input:3: train `L` does not leave this station after");
    assert_assumed(&sheet("connection", ["", "bus 12", ""]), "", "wait for nobody: `bus 12`");
}
