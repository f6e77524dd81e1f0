//! Names with markup, quotes, accents, formulas or terminal codes stay text in every output.

use serde_json::json;

use crate::Desk;

const TRAINS: [&str; 2] = ["=SUM(A1);\"é\"", "</script><b>x\u{1b}[2J"];
const TRACK: &str = "@a,b|]]>&amp;\nEnd\u{202e}";
const STATION: &str = "+<img src=x>'Ås";

fn desk() -> Desk {
    let visits = json!([
        {"station": STATION, "departure": "08:00"},
        {"resource": TRACK, "duration": "5m", "latest": "08:05"},
        {"station": "-end", "arrival": "08:05"},
    ]);
    let instance = json!({
        "railsat": 1,
        "name": TRAINS[1],
        "stations": [STATION, "-end"],
        "resources": [TRACK],
        "trains": TRAINS.map(|id| json!({"id": id, "visits": visits})),
    });
    let desk = Desk::new();
    desk.write("odd.json", instance.to_string());
    desk
}

fn assert_no_formula(text: &str) {
    for delimiter in [b',', b';'] {
        let mut reader = csv::ReaderBuilder::new();
        let mut reader = reader.delimiter(delimiter).flexible(true).from_reader(text.as_bytes());
        for record in reader.records().map(Result::unwrap) {
            assert!(!record.iter().any(|cell| cell.starts_with(['=', '+', '-', '@'])), "{record:?}");
        }
    }
}

#[test]
fn nothing_steers_a_terminal() {
    let desk = desk();
    desk.run("railsat solve odd.json -o r.json").exits(0);
    for command in [
        "solve odd.json --why all -v",
        "solve odd.json --why nobody",
        "solve odd.json -d 'nowhere closed 0:00-0:01'",
        "conflicts odd.json",
        "filter odd.json",
        "convert odd.json -o out.txt",
        "check two-trains.json r.json",
    ] {
        let ran = desk.run(&format!("railsat {command}"));
        let all = ran.stdout + &ran.stderr;
        assert!(
            !all.is_empty() && !all.contains(['\u{1b}', '\u{202e}']) && !all.contains("\nEnd"),
            "{command}: {all:?}"
        );
    }
}

#[test]
fn files_keep_them_as_text() {
    let desk = desk();
    let solve = |options: &str| desk.run(&format!("railsat solve odd.json {options}")).exits(0);
    let result = solve("--json --report r.html").json();
    assert_eq!([0, 1].map(|train| result["trains"][train]["id"].as_str().unwrap()), TRAINS);
    assert!(["<b>x", "<img src=x"].iter().all(|markup| !desk.read("r.html").contains(markup)));

    assert_no_formula(&solve("--output-format csv --report r.svg").stdout);
    let svg = desk.read("r.svg");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert!(picture.descendants().any(|node| node.is_text() && node.text().unwrap().contains(STATION)));

    let visits = solve("--output-format visits").stdout;
    assert_no_formula(&visits);
    desk.feed("railsat check odd.json -", visits).exits(0);

    let model = desk.run("railsat export odd.json -o - --to lp").exits(0).stdout;
    assert!(model.is_ascii() && model.lines().filter(|line| line.starts_with("End")).count() == 1);
}

#[test]
fn a_study_keeps_file_names_as_text() {
    let desk = Desk::new();
    for name in ["=1+1;@x,\"é\".json", "<b>|*\u{1b}\n.json", "'quoted.json"] {
        desk.write(&format!("{name}.odd"), desk.read("two-trains.json"));
    }
    let bench = || desk.run("railsat bench ./*.odd --solvers fcfs -o r.csv --markdown t.md").exits(0);
    assert!(!bench().stderr.contains('\u{1b}'));
    bench().says("3 of 3 runs are done");
    assert_no_formula(&desk.read("r.csv"));
    assert_eq!(desk.read("r.csv").lines().count(), 4);
    assert!(desk.read("t.md").contains(r"&lt;b&gt;\|\*"));
}
