//! The planner's report, on the periodic examples.

use std::path::Path;

use railsat_model::Instance;
use railsat_tighten::{Filters, Findings, review};

use crate::cases::one_track;

fn example(name: &str) -> Instance {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/project/instances").join(name);
    railsat_formats::read_file(&path, &Default::default()).unwrap()
}

fn findings(instance: &Instance, filters: &str) -> Findings {
    review(instance, filters.parse().unwrap(), &|| false).unwrap()
}

#[test]
fn the_periodic_example_is_tightened() {
    let instance = example("periodic.json");
    assert_eq!((instance.trains.len(), instance.stations.len()), (12, 7));
    let found = findings(&instance, "2c3opl");
    assert!(!found.inconsistent && found.complete && !found.orders.is_empty());
    for other in ["2c3", "2c4"] {
        assert_eq!(findings(&instance, other).trains, found.trains);
    }
    let json = serde_json::to_value(&found).unwrap();
    assert_eq!(json["trains"][1]["visits"][1]["alone"]["latest"], 7 * 3600 + 3599);
    assert_eq!(json["filters"][0]["filter"], "2c3opl");
}

#[test]
fn the_inconsistent_example_comes_down_to_a_few_trains_and_rules() {
    let instance = example("periodic-inconsistent.json");
    assert!(!findings(&instance, "ac3").inconsistent);
    for filters in ["2c3", "2c3opl", "2c4", "all"] {
        let found = findings(&instance, filters);
        assert!(found.inconsistent && found.complete);
        assert_eq!(found.trains.len(), 2);
        assert_eq!(found.rules.iter().map(|rule| rule.kind).collect::<Vec<_>>(), ["link", "resource"]);
    }
}

#[test]
fn names_cannot_steer_a_terminal() {
    for latest in [Some(5), Some(50)] {
        let mut instance = one_track(&[(0, Some(0), 10), (0, latest, 10)]);
        instance.trains[1].name = "a\x1b[2J\nb\u{202e}".into();
        assert!(findings(&instance, "all").to_string().contains("a\u{fffd}[2J\u{fffd}b\u{fffd}"));
    }
}

#[test]
fn an_invalid_instance_is_refused() {
    let mut instance = one_track(&[(0, None, 10)]);
    instance.resources.clear();
    assert!(review(&instance, Filters::ALL, &|| false).unwrap_err().message.contains("no such resource"));
}
