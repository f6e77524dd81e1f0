//! A conversion keeps the optimum, or is refused by name.

use railsat_formats::{Format, write};
use railsat_model::{Measure, Objective};
use railsat_testkit::{Features, random_instance};

use crate::common::{best, parse, text_of};

#[test]
fn what_is_written_has_the_same_optimum() {
    let mut written = [0, 0];
    for seed in 0..900 {
        let features = [Features::LINE, Features::BLOCKING, Features::ROUTES][seed as usize % 3];
        let mut instance = random_instance(
            seed,
            Features { trains: 3, weights: seed % 4 == 0, negative_times: seed % 5 == 0, ..features },
        );
        instance.settled_cost = i64::from(seed % 7 == 0);
        if let Ok(lines) = write(&instance, Format::Lines) {
            let copy = parse(&lines.text);
            assert_eq!(
                best(&copy, Objective::Linear).unwrap().0,
                best(&instance, Objective::Linear).unwrap().0,
                "{seed}"
            );
            written[0] += 1;
        }
        if seed % 2 == 0 {
            instance = instance.priced(Objective::Linear, Measure::Stops);
        }
        if let Ok(displib) = write(&instance, Format::Displib) {
            let [before, after] =
                [&instance, &parse(&displib.text)].map(|it| best(it, Objective::default_for(it)).map(|(cost, _)| cost));
            assert_eq!(before, after, "{seed}");
            // DISPLIB's verifier keeps only the last term of an operation.
            let copy = parse(&displib.text);
            assert!(copy.trains.iter().flat_map(|train| &train.visits).all(|visit| visit.costs.len() <= 1), "{seed}");
            written[1] += 1;
        }
    }
    assert!(written[0] > 30 && written[1] > 300, "{written:?}");
}

#[test]
fn what_a_format_lacks_is_named() {
    let everything = parse(&text_of("tests/fixtures/instance-v1.json"));
    let rules = ["closures", "fixed durations", "links", "separations", "reception", "groups", "orders"];
    let cases = [
        (Format::Displib, ["stairs (train `2`)"].as_slice()),
        (Format::Lines, &["weights (train `1`)", "conflicts", "settled"]),
    ];
    for (format, own) in cases {
        let cause = write(&everything, format).unwrap_err().cause;
        rules.iter().chain(own).for_each(|what| assert!(cause.contains(what), "{what}: {cause}"));
    }
    assert!(write(&everything, Format::Xml).is_err());
}

#[test]
fn lost_labels_are_reported() {
    let mut instance = parse(&text_of("instances/two-trains.json"));
    (instance.trains[1].weight, instance.trains[1].name) = (1, "IC 2".into());
    for format in [Format::Lines, Format::Displib] {
        let notes = write(&instance, format).unwrap().notes.join("\n");
        ["title", "clock times", "stations", "train ids", "timetabled events"]
            .iter()
            .for_each(|what| assert!(notes.contains(what), "{notes}"));
        assert_eq!(notes.contains("objective `steps`"), format == Format::Displib);
    }
    assert!(write(&instance, Format::Json).unwrap().notes.is_empty());
}
