//! Each fault in railsat's JSON is reported with its line.

use crate::common::{assert_refused, parse, try_parse};

const GOOD: &str = r#"{"railsat": 1,
"stations": [{"id": "Moss", "tracks": 2}, "Ski"],
"resources": ["north", "south"],
"closures": [{"resource": "north", "from": 0, "until": 5}],
"conflicts": [["north", "south"]],
"trains": [{"id": "7", "visits": [
  {"id": "first", "station": "Moss", "earliest": "23:50"},
  {"resource": "north", "duration": 60},
  {"station": "Ski", "aimed": "23:59"}]},
{"id": "8", "weight": 2, "visits": [{"resource": "south", "earliest": 0}]}],
"links": [{"from": {"train": "7", "station": "Ski"}, "to": {"train": "8", "visit": 1}, "min": 5}],
"orders": [{"first": "7", "second": "8"}]}"#;

#[test]
fn faults_are_placed() {
    parse(GOOD);
    let cases = [
        (r#""railsat": 1"#, r#""railsat": 3, "new": 0"#, 1, "needs a newer railsat"),
        (r#""railsat": 1,"#, "", 1, r#"add "railsat": 2"#),
        (r#""railsat": 1"#, r#""status": "optimal""#, 1, "a schedule, not an instance"),
        (r#""conflicts""#, r#""conflict""#, 5, "did you mean `conflicts`"),
        (r#""duration""#, r#""colour""#, 8, "unknown key `colour`; the keys here are"),
        (r#""duration": 60"#, r#""duration": 60, "duration": 6"#, 8, "given twice"),
        (r#""Ski"],"#, r#""Moss"],"#, 2, "`Moss` is used twice"),
        (r#""south"],"#, r#""north"],"#, 3, "`north` is used twice"),
        (r#""id": "8""#, r#""id": 7"#, 10, "`7` is used twice"),
        (r#""duration": 60"#, r#""id": "first""#, 8, "`first` is used twice"),
        (r#""north", "duration""#, r#""nortth", "duration""#, 8, "did you mean `north`"),
        (r#""station": "Ski", "aimed""#, r#""station": "ski", "aimed""#, 9, "did you mean `Ski`"),
        (r#""tracks": 2"#, r#""tracks": 0"#, 2, "1 to 100 tracks"),
        (r#""tracks": 2"#, r#""tracks": 2000000000"#, 2, "1 to 100 tracks"),
        (r#""tracks": 2"#, r#""km": 1e999"#, 2, "finite"),
        (r#""id": "first""#, r#""track": 3"#, 7, "no track `3`"),
        (r#""duration": 60"#, r#""track": 1"#, 8, "needs a `station`"),
        (r#""duration": 60"#, r#""choice": []"#, 8, "1 to 100"),
        (r#""duration": 60"#, r#""choice": ["south", "south"]"#, 8, "twice"),
        ("60", "-60", 8, "negative"),
        ("60", "1.5", 8, "whole number"),
        ("60", "99999999999", 8, "beyond"),
        ("60", "99999999999999999999999", 8, "too large"),
        ("60", r#""5:00""#, 8, "not a duration"),
        ("60", r#"60, "max_duration": 59"#, 8, "visit 2: its maximum duration is too short"),
        ("60", r#"60, "next": "first""#, 8, "later"),
        ("60", r#"60, "next": 4"#, 8, "from 1 to 3"),
        ("60", r#"60, "stays": true"#, 8, "last visit"),
        ("60", r#"60, "costs": "linear""#, 8, "needs an `aimed`"),
        ("60", r#"60, "costs": [[{"from": 0, "value": 2}, {"from": 1, "value": 1}]]"#, 8, "must not fall"),
        ("60", "60,", 8, "no comma after the last item"),
        ("60", "60 // a minute", 8, "no comments"),
        (r#""id": "first""#, r#""next": 3"#, 8, "visit 2: no visit leads to it"),
        (r#", "earliest": "23:50""#, "", 7, "first visit needs a time"),
        (r#""id": "first""#, r#""at": 0"#, 7, "not both"),
        ("23:59", "00:10", 9, r#"write "24:10""#),
        ("23:59", "23:60", 9, "not a time"),
        ("23:59", "2359", 9, "seconds without quotes"),
        (r#""aimed""#, r#""departure""#, 9, "needs a visit to follow"),
        (r#""weight": 2"#, r#""weight": -2"#, 10, "from 0 to"),
        (r#"{"resource": "south", "earliest": 0}"#, "", 10, "no visits"),
        (r#""until": 5"#, r#""until": 0"#, 4, "end after it starts"),
        (r#"[["north", "south"]]"#, r#"[["north", "north"]]"#, 5, "two different"),
        (r#""visit": 1"#, r#""station": "Ski""#, 11, "makes no such visit"),
        (r#", "visit": 1"#, "", 11, "say where"),
        (r#""station": "Ski"}"#, r#""station": "Ski", "event": "leave"}"#, 11, "never leaves"),
        (r#", "min": 5"#, "", 11, "minimum or a maximum"),
        (r#""second": "8""#, r#""second": "9""#, 12, "train `9`"),
        (r#""second": "8""#, r#""second": "7""#, 12, "two different"),
    ];
    for (from, to, line, cause) in cases {
        assert_refused(&GOOD.replacen(from, to, 1), line, cause);
    }
}

#[test]
fn columns_count_characters() {
    let error = try_parse(r#"{"railsat": 1, "name": "åøæ", "x": 1}"#).unwrap_err();
    assert!(error.to_string().starts_with("file:1:31: unknown key `x`"), "{error}");
}

#[test]
fn choices_cannot_blow_a_small_file_up() {
    let stops = vec![r#"{"station": "S", "earliest": 0}"#; 10_000].join(",");
    let trains = format!(r#"[{{"id": 1, "visits": [{stops}]}}]"#);
    let text = format!(r#"{{"railsat": 1, "stations": [{{"id": "S", "tracks": 100}}], "trains": {trains}}}"#);
    assert_refused(&text, 1, "more than");
}
