//! The filters on real networks, where brute force cannot go: the best known schedules must survive.

use std::{fs, path::Path};

use railsat_model::Step;
use railsat_tighten::{Filters, Verdict, tighten};

#[test]
fn displib_schedules_keep_to_the_deductions_from_their_own_arrivals() {
    let Some(data) = std::env::var_os("RAILSAT_DATA") else { return println!("skipped: RAILSAT_DATA is not set") };
    let folder = Path::new(&data).join("displib");
    let largest = 100_000 * std::env::var("RAILSAT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut orders = 0;
    for entry in fs::read_dir(folder.join("solutions")).unwrap().map(Result::unwrap) {
        let (name, problem) = (entry.file_name(), folder.join("problems").join(entry.file_name()));
        if fs::metadata(&problem).unwrap().len() > largest {
            continue;
        }
        let instance = railsat_formats::read_file(&problem, &Default::default()).unwrap();
        let stated = railsat_formats::read_schedule(&fs::read(entry.path()).unwrap(), "solution", &instance).unwrap();
        let paths = stated.schedule.trains;
        let arrival = |(train, path): (usize, &Vec<Step>)| path.last().map(|last| (train, last.visit, last.enter + 60));
        let deadlines: Vec<_> = paths.iter().enumerate().filter_map(arrival).collect();
        let Verdict::Tightened(found) = tighten(&instance, Filters::ALL, &deadlines, &|| false).verdict else {
            panic!("{name:?} is refuted")
        };
        for (path, windows) in paths.iter().zip(&found.windows) {
            for step in path {
                let window = windows[step.visit].unwrap_or_else(|| panic!("{name:?}: {step:?} is impossible"));
                assert!(window.earliest <= step.enter && Some(step.enter) <= window.latest, "{name:?}: {step:?}");
            }
        }
        let start = |(train, visit): (usize, usize)| {
            paths[train].iter().find(|step| step.visit == visit).map(|step| (step.enter, step.rank))
        };
        for (first, second) in found.orders.iter().filter_map(|order| start(order.first).zip(start(order.second))) {
            assert!(first <= second, "{name:?}");
            orders += 1;
        }
    }
    assert!(orders > 100, "{orders}");
}
