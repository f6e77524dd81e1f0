//! Scripts written for the first release keep working. The fixtures hold what that release offered and printed.

use std::{collections::BTreeSet, fs};

use serde_json::Value;

use crate::{Desk, INFEASIBLE, parse, root};

fn fixture(name: &str) -> Value {
    parse(&fs::read_to_string(root().join("tests/fixtures").join(name)).unwrap())
}

/// Each path to a plain value, with its type, such as `/trains/*/id string`.
fn shape(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    match value {
        Value::Object(members) => members.iter().for_each(|(key, it)| shape(it, &format!("{path}/{key}"), found)),
        Value::Array(items) => items.iter().for_each(|item| shape(item, &format!("{path}/*"), found)),
        Value::String(_) => _ = found.insert(format!("{path} string")),
        Value::Number(_) => _ = found.insert(format!("{path} number")),
        Value::Bool(_) => _ = found.insert(format!("{path} boolean")),
        Value::Null => _ = found.insert(format!("{path} null")),
    }
}

/// Each line of the fixture is an option, then its default and the values that it takes.
#[test]
fn options_keep_their_names_values_and_defaults() {
    let desk = Desk::new();
    for (command, options) in fixture("released-options.json").as_object().unwrap() {
        let help = desk.run(&format!("railsat {command} --help")).exits(0).stdout;
        let starts_option = |line: &str| line.starts_with("  -") || line.starts_with("      --");
        for released in options.as_array().unwrap() {
            let mut parts = released.as_str().unwrap().split(" | ");
            let name = parts.next().unwrap();
            let mut lines = help.lines().skip_while(|line| {
                !(starts_option(line) && format!("{line} ").replace("...", "").contains(&format!("{name} ")))
            });
            assert!(lines.next().is_some(), "{command} has no {name}");
            let about: String = lines.take_while(|line| !starts_option(line)).collect();
            parts.for_each(|part| assert!(about.contains(part), "{command} {name} has no {part}:\n{about}"));
        }
    }
}

#[test]
fn json_keeps_its_keys_types_and_costs() {
    let desk = Desk::new();
    desk.write("infeasible.json", INFEASIBLE);
    for case in fixture("released-json.json").as_array().unwrap() {
        let line = case["run"].as_str().unwrap();
        let printed = desk.run(line).exits(case["exit"].as_i64().unwrap() as i32).json();
        for (key, value) in case["values"].as_object().unwrap() {
            assert_eq!(&printed[key], value, "{line}: {key}");
        }
        let mut found = BTreeSet::new();
        shape(&printed, "", &mut found);
        for path in case["shape"].as_array().unwrap() {
            assert!(found.contains(path.as_str().unwrap()), "{line}: no {path}");
        }
    }
}
