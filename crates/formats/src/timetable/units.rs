//! Trains of one unit run one after another.

use std::collections::BTreeMap;

use railsat_model::{Purpose, Time, some_of};

use super::{build::Wait, course::Course, layout::Layout};

/// A late unit turns in this time, if its planned turn is longer.
pub(crate) const LEAST_TURN: Time = 5 * 60;
/// A unit that waits longer than this is taken to a siding.
const LONGEST_AT_PLATFORM: Time = 20 * 60;

/// A turnaround from each train to its unit's next.
pub(crate) fn turnarounds(courses: &[Course], layout: &Layout, assumptions: &mut Vec<String>) -> Vec<Wait> {
    let mut units: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, course) in courses.iter().enumerate() {
        course.unit.iter().for_each(|unit| units.entry(unit).or_default().push(index));
    }
    let (mut waits, mut overlapping, mut moved) = (Vec::new(), Vec::new(), Vec::new());
    for (unit, mut trains) in units {
        trains.sort_by_key(|&train| courses[train].first().departure);
        for two in trains.windows(2) {
            let (before, after) = (&courses[two[0]], &courses[two[1]]);
            let (end, start) = (before.last(), after.first());
            let layover = start.departure - end.published.map_or(end.arrival, |(arrival, _)| arrival);
            let names = || format!("{} and {}", before.name, after.name);
            if layover < 0 {
                overlapping.push(names());
                continue;
            }
            moved.extend((end.station != start.station).then(names));
            let has_platforms = end.station == start.station && layout.yard(end.station).tracks.is_some();
            waits.push(Wait {
                name: format!("turnaround of unit {unit}"),
                arriving: (two[0], before.points.len() - 1),
                departing: (two[1], 0),
                least: layover.min(LEAST_TURN),
                purpose: Purpose::Turnaround,
                passengers: None,
                keeps_platform: has_platforms && layover <= LONGEST_AT_PLATFORM,
            });
        }
    }
    if !waits.is_empty() {
        let minutes = LEAST_TURN / 60;
        assumptions.push(format!("A late unit turns into its next train as planned, or in {minutes} minutes if less."));
    }
    if waits.iter().any(|wait| wait.keeps_platform) {
        let minutes = LONGEST_AT_PLATFORM / 60;
        assumptions.push(format!(
            "A unit that is planned to turn within {minutes} minutes keeps its station track, if that suits both trains."
        ));
    }
    if !moved.is_empty() {
        assumptions.push(format!("A unit changes station between trains, holding no track: {}.", some_of(moved)));
    }
    if !overlapping.is_empty() {
        let trains = some_of(overlapping);
        assumptions.push(format!("These trains have one unit but run at once, so neither waits: {trains}."));
    }
    waits
}
