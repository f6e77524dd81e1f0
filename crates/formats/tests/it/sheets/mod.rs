//! XML snapshots, timetables, disturbances and the result sheet.

#[path = "../../../examples/fuzz/archive.rs"]
mod archive;
#[path = "../../../examples/fuzz/campaign.rs"]
mod campaign;
mod disturbances;
mod faults;
mod infrastructure;
mod layouts;
mod line;
#[path = "../../../examples/fuzz/mutate.rs"]
mod mutate;
mod passengers;
mod results;
mod runs;
#[path = "../../../examples/fuzz/samples.rs"]
mod samples;
mod snapshots;
mod spellings;
mod timetables;
mod wide;
mod workbooks;

use railsat_formats::{Error, Infrastructure, ReadOptions, read_with_assumptions};
use railsat_model::{Cost, Instance, Measure, Objective, Schedule, Time};

const SNAPSHOT: &str = include_str!("../../project/tests/fixtures/snapshot.xml");
const TIMETABLE: &str = include_str!("../../project/instances/timetable.csv");
const INFRASTRUCTURE: &str = include_str!("../../project/instances/infrastructure.csv");

/// `infrastructure` is empty, `full` or a CSV.
fn attempt(file: impl AsRef<[u8]>, infrastructure: &str) -> Result<(Instance, Vec<String>), Error> {
    let mut options = ReadOptions::default();
    options.infrastructure = match infrastructure {
        "" => Infrastructure::Simple,
        "full" => Infrastructure::Full,
        csv => Infrastructure::Sheet { file_name: "line.csv".into(), bytes: csv.into() },
    };
    read_with_assumptions(file.as_ref(), "input", &options)
}

/// With the options that `choose` sets.
fn attempt_with(
    file: impl AsRef<[u8]>,
    choose: impl FnOnce(&mut ReadOptions),
) -> Result<(Instance, Vec<String>), Error> {
    let mut options = ReadOptions::default();
    choose(&mut options);
    read_with_assumptions(file.as_ref(), "input", &options)
}

/// Each train as `name: station arrival-departure, …`, with the planned times that it has.
#[track_caller]
fn plan(file: impl AsRef<[u8]>) -> Vec<String> {
    let instance = read(file, "");
    let trains = instance.trains.iter().map(|train| {
        let words = train.visits.iter().map(|visit| {
            let time = visit.aimed.map(|time| railsat_formats::format_time(time, true)).unwrap_or_default();
            match visit.station {
                Some(station) => format!(", {} {time}", instance.stations[station].name),
                None => format!("-{time}"),
            }
        });
        format!("{}:{}", train.name, &words.collect::<String>()[1..])
    });
    trains.collect()
}

#[track_caller]
fn read(file: impl AsRef<[u8]>, infrastructure: &str) -> Instance {
    attempt(file, infrastructure).unwrap().0
}

#[track_caller]
fn assert_refused(file: &str, infrastructure: &str, words: &str) {
    let message = attempt(file, infrastructure).err().map(|error| error.to_string()).unwrap_or_default();
    assert!(message.contains(words), "`{message}` does not say `{words}`");
}

#[track_caller]
fn assert_assumed(file: &str, infrastructure: &str, words: &str) {
    let assumptions = attempt(file, infrastructure).unwrap().1.join("\n");
    assert!(assumptions.contains(words), "`{assumptions}` does not say `{words}`");
}

/// `text` with the first `old` replaced.
#[track_caller]
fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no `{old}` to replace");
    text.replacen(old, new, 1)
}

fn at(time: &str) -> Time {
    railsat_formats::parse_time(time).unwrap()
}

/// A train's visits as `place earliest`.
fn visits(instance: &Instance, train: usize) -> String {
    let visits = instance.trains[train].visits.iter().enumerate().map(|(index, visit)| {
        format!("{} {}", instance.place(train, index), railsat_formats::format_time(visit.earliest.unwrap(), true))
    });
    visits.collect::<Vec<_>>().join(", ")
}

/// The least total delay at the last stops, by brute force.
fn best(instance: &Instance) -> Option<(Cost, Schedule)> {
    railsat_testkit::optimum(instance, Objective::Linear, Measure::Final, None).map(|(cost, _, best)| (cost, best))
}

#[test]
fn the_readers_survive_mutated_files() {
    for reader in samples::READERS.split('|') {
        let mut campaign = campaign::Campaign::new(reader, 1, Vec::new()).unwrap();
        while campaign.runs < 400 {
            let input = campaign.next_input();
            assert!(campaign.run(&input).is_ok(), "{:?}", input.as_read().map(String::from_utf8_lossy));
        }
        // Mutants that all fail at once would test little.
        assert!(campaign.accepted > 15 && campaign.outcomes.len() > 12, "{reader}: {} accepted", campaign.accepted);
    }
}
