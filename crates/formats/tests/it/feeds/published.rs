//! The feeds of real railways.

use railsat_formats::read_file;

use super::{assert_runs_as_published, on};
use crate::common::public_files;

#[test]
fn published_days_fit_their_inferred_tracks() {
    let days = [("caltrain", "2023-11-07", 104), ("wkd", "2023-09-13", 170), ("septa", "2018-09-19", 763)];
    for path in public_files("feeds", "zip") {
        let Some((_, date, trips)) = days.iter().find(|(name, ..)| path.file_stem().unwrap() == *name) else {
            continue;
        };
        let instance = read_file(&path, &on(date)).unwrap();
        let feed = instance.feed.as_ref().unwrap();
        assert_eq!(feed.trips.iter().filter(|trip| trip.service_date == *date).count(), *trips);
        assert_runs_as_published(&instance);
    }
}
