//! The JSON Schema agrees with the reader and the writer.

use railsat_formats::to_json;
use serde_json::Value;

use crate::common::{files_in, parse, project, text_of, try_parse};

const FIXTURES: [&str; 3] =
    ["tests/fixtures/instance-v1.json", "tests/fixtures/state-v1.json", "tests/fixtures/instance-v2.json"];

/// Applies the keywords that our schema uses, and fails on any other.
fn conforms(root: &Value, schema: &Value, value: &Value) -> bool {
    let (members, items) = (value.as_object(), value.as_array());
    schema.as_object().unwrap().iter().all(|(keyword, rule)| {
        let options = || rule.as_array().unwrap().iter();
        match keyword.as_str() {
            "$schema" | "$defs" | "title" | "description" => true,
            "$ref" => conforms(root, root.pointer(&rule.as_str().unwrap()[1..]).unwrap(), value),
            "anyOf" => options().any(|option| conforms(root, option, value)),
            "const" => rule == value,
            "enum" => options().any(|option| option == value),
            "type" => match value {
                Value::Null => false,
                Value::Bool(_) => rule == "boolean",
                Value::Number(number) => rule == "number" || (rule == "integer" && number.is_i64()),
                Value::String(_) => rule == "string",
                Value::Array(_) => rule == "array",
                Value::Object(_) => rule == "object",
            },
            "minimum" => !value.is_number() || value.as_f64() >= rule.as_f64(),
            "maximum" => value.as_f64() <= rule.as_f64(),
            "pattern" => {
                value.as_str().is_none_or(|text| regex_lite::Regex::new(rule.as_str().unwrap()).unwrap().is_match(text))
            }
            "items" => items.into_iter().flatten().all(|item| conforms(root, rule, item)),
            "minItems" => items.is_none_or(|items| Some(items.len() as u64) >= rule.as_u64()),
            "maxItems" => items.is_none_or(|items| Some(items.len() as u64) <= rule.as_u64()),
            "required" => {
                members.is_none_or(|members| options().all(|key| members.contains_key(key.as_str().unwrap())))
            }
            "additionalProperties" => {
                members.into_iter().flatten().all(|(key, _)| schema["properties"].get(key).is_some())
            }
            "properties" => members
                .into_iter()
                .flatten()
                .all(|(key, member)| rule.get(key).is_none_or(|own| conforms(root, own, member))),
            other => panic!("the keyword {other} is not applied"),
        }
    })
}

fn schema() -> Value {
    serde_json::from_str(&text_of("docs/instance.schema.json")).unwrap()
}

fn accepts(schema: &Value, text: &str) -> bool {
    conforms(schema, schema, &serde_json::from_str(text).unwrap())
}

#[test]
fn shipped_and_written_files_conform() {
    let schema = schema();
    for path in files_in(&project("instances"), "json").into_iter().chain(FIXTURES.map(project)) {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(accepts(&schema, &text) && accepts(&schema, &to_json(&parse(&text))), "{path:?}");
    }
    for instance in (0..200)
        .map(crate::json::decorated)
        .chain((0..16).flat_map(crate::json::with_measures))
        .filter(|instance| instance.validate().is_ok())
    {
        assert!(accepts(&schema, &to_json(&instance)), "{}", to_json(&instance));
    }
}

#[test]
fn faults_do_not_conform() {
    let (schema, good) = (schema(), text_of("instances/two-trains.json"));
    for (from, to) in
        [("duration", "length"), ("\"9m\"", "-9"), ("08:10", "8.10"), ("\"railsat\": 1", "\"railsat\": 3")]
    {
        assert!(!accepts(&schema, &good.replacen(from, to, 1)), "{to}");
    }
}

/// The reader lists the keys of an object when it meets a strange one.
#[test]
fn the_schema_has_exactly_the_readers_keys() {
    let (schema, good) = (schema(), FIXTURES.map(text_of));
    #[rustfmt::skip]
    let places = [
        ("", ""), ("/stations/0", "station"), ("/closures/0", "closure"), ("/trains/0", "train"),
        ("/trains/0/visits/0", "visit"), ("/trains/1/visits/1/costs/0/0", "piece"), ("/links/0", "link"),
        ("/links/0/to", "event"), ("/connections/0", "connection"), ("/turnarounds/0", "turnaround"),
        ("/frequencies/0", "frequency"), ("/separations/0", "separation"), ("/groups/0", "group"),
        ("/groups/0/members/0", "stay"), ("/orders/0", "order"), ("/sections/0", "section"), ("/units/0", "unit"),
        ("/platforms/0", "platform"), ("/requirements/0", "requirement"), ("/feed", "feed"), ("/feed/trips/0", "trip"),
        ("/feed/trips/0/stop_times/0", "stopTime"), ("/feed/trips/0/portions/0", "portion"),
    ];
    for (pointer, kind) in places {
        let mut files = good.iter().map(|text| serde_json::from_str::<Value>(text).unwrap());
        let mut file = files.find(|file| file.pointer(pointer).is_some()).unwrap();
        file.pointer_mut(pointer).unwrap()["zzzz"] = 1.into();
        let cause = try_parse(file.to_string()).unwrap_err().cause;
        let mut keys: Vec<&str> = cause.split_once("here are ").unwrap().1.split(", ").chain(["comment"]).collect();
        let properties = schema["$defs"].get(kind).unwrap_or(&schema)["properties"].as_object().unwrap();
        let mut listed: Vec<&String> = properties.keys().collect();
        keys.sort_unstable();
        listed.sort_unstable();
        assert_eq!(listed, keys);
    }
}
