//! The checker on trains that share a track.

use railsat_model::{Builder, Instance, Itinerary, Section, Station, Time, Visit};

use crate::build::{at, broken};

/// A section from station 0 to station 1 with a following time of 10 s and a headway of 3 s, and trains that run
/// over it from these stations.
fn line(tracks: usize, origins: &[usize]) -> Instance {
    let mut builder = Builder::default();
    let ends = ["A", "B"].map(|name| builder.add_station(Station::new(name)).unwrap());
    let tracks = builder.new_section_tracks(ends, tracks);
    builder.add_section(Section { ends, tracks, following: Some(10), headway: 3 }).unwrap();
    for (number, &from) in origins.iter().enumerate() {
        let run = builder.run(from, 1 - from, Visit { earliest: Some(0), ..Visit::default() }).unwrap();
        let stages = vec![run, builder.stop(1 - from, Visit::default())];
        builder.add_train(&number.to_string(), 1, &Itinerary::chain(stages)).unwrap();
    }
    builder.finish().unwrap()
}

fn second_runs(instance: &Instance, times: [Time; 2]) -> String {
    broken(instance, &at(&[&[0, 100], &times]))
}

#[test]
fn followers_keep_their_order_and_distance_at_both_ends() {
    let instance = line(2, &[0, 0]);
    let verdicts = [[10, 110], [9, 110], [10, 109], [10, 50], [104, 109]].map(|times| second_runs(&instance, times));
    assert_eq!(verdicts, ["", "following", "following", "following", "following"]);
}

#[test]
fn the_headway_parts_opposing_trains_only() {
    assert_eq!([102, 103].map(|enter| second_runs(&line(1, &[0, 1]), [enter, 200])), ["resource", ""]);
    assert_eq!(second_runs(&line(1, &[0, 0]), [102, 200]), "");
}

#[test]
fn an_opposing_train_waits_for_the_whole_convoy() {
    let instance = line(1, &[0, 0, 1]);
    assert_eq!(
        [103, 113].map(|enter| broken(&instance, &at(&[&[0, 100], &[10, 110], &[enter, 300]]))),
        ["resource", ""]
    );
}

#[test]
fn each_direction_has_half_the_tracks_and_an_odd_one() {
    let tracks_of = |count: usize, from: usize| {
        let instance = line(count, &[from]);
        let held = instance.trains[0].visits.iter().flat_map(|visit| &visit.uses);
        held.map(|hold| instance.resources[hold.resource].name.as_str()).collect::<Vec<_>>().join(", ")
    };
    assert_eq!([tracks_of(1, 0), tracks_of(1, 1), tracks_of(2, 1)], ["A-B", "A-B", "B>A"]);
    assert_eq!([tracks_of(3, 0), tracks_of(3, 1)], ["A>B, A-B", "A-B, B>A"]);
    assert_eq!(tracks_of(4, 0), "A>B track 1, A>B track 2");
}
