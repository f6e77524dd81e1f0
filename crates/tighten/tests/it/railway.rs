//! What the filters find where trains follow each other, and from rules with a price or on routes.

use railsat_model::{
    Builder, Instance, Itinerary, Link, Price, Requirement, Rule, RuleKind, Section, Station, Stay, Time, Visit,
};
use railsat_tighten::{Filter, Filters, Verdict, review, tighten};

/// Trains that each take 600 s from A to B, and must arrive by a time. They may follow each other at 100 s.
fn line(tracks: usize, deadlines: &[Time]) -> Instance {
    let mut builder = Builder::default();
    let ends = ["A", "B"].map(|name| builder.add_station(Station::new(name)).unwrap());
    let tracks = builder.new_section_tracks(ends, tracks);
    builder.add_section(Section { ends, tracks, following: Some(100), headway: 0 }).unwrap();
    for (number, &deadline) in deadlines.iter().enumerate() {
        let stages = vec![
            builder.stop(0, Visit { earliest: Some(0), ..Visit::default() }),
            builder.run(0, 1, Visit { min_duration: 600, ..Visit::default() }).unwrap(),
            builder.stop(1, Visit { latest: Some(deadline), ..Visit::default() }),
        ];
        builder.add_train(&format!("t{number}"), 1, &Itinerary::chain(stages)).unwrap();
    }
    builder.finish().unwrap()
}

/// The earliest start of each visit of the last train, or `None` if the filters find that there is no schedule.
fn earliest(instance: &Instance, filter: Filter) -> Option<Vec<Option<Time>>> {
    let Verdict::Tightened(mut found) = tighten(instance, filter.into(), &[], &|| false).verdict else { return None };
    Some(found.windows.pop()?.iter().map(|window| window.map(|window| window.earliest)).collect())
}

#[test]
fn followers_queue_at_the_entry_and_at_the_exit() {
    for filter in [Filter::InterDistance, Filter::EdgeFinding] {
        assert_eq!(earliest(&line(1, &[700, 700, 900]), filter), Some(vec![Some(0), Some(200), Some(800)]));
        assert_eq!(earliest(&line(1, &[799, 799, 799]), filter), None);
        // The first two can enter at any time, but arrive only from 1000 on.
        let mut slow = line(1, &[1100, 1100, 1300]);
        slow.trains.iter_mut().for_each(|train| train.visits[2].earliest = Some(1000));
        assert_eq!(earliest(&slow, filter), Some(vec![Some(0), Some(0), Some(1200)]));
    }
    assert_eq!(earliest(&line(1, &[600, 900]), Filter::Ac3), Some(vec![Some(0), Some(100), Some(700)]));
    let report = review(&line(1, &[650, 650]), Filters::ALL, &|| false).unwrap().to_string();
    assert!(
        report.contains("A-B holds one train at a time, or trains that run the same way, in order and 100 s apart")
    );
}

#[test]
fn a_link_with_a_price_excludes_nothing() {
    let mut instance = line(1, &[900, 900]);
    let link = Link::new(Stay::of(0, 2).enter(), Stay::of(1, 0).leave(), Some(0), None);
    instance.rules.push(RuleKind::Link(link).into());
    assert_eq!(earliest(&instance, Filter::Ac3), None);
    instance.rules[0].price = Some(Price::Fixed(5));
    assert_eq!(earliest(&instance, Filter::Ac3), Some(vec![Some(0), Some(0), Some(600)]));
}

#[test]
fn a_track_that_needs_an_impossible_one_is_impossible() {
    let mut instance = line(4, &[900, 900]);
    instance.trains[0].visits[2].latest = Some(-1);
    let requirement = Requirement { when: Stay::of(1, 1), one_of: vec![Stay::of(0, 2)] };
    instance.rules.push(Rule::from(RuleKind::Requirement(requirement)));
    assert_eq!(earliest(&instance, Filter::Ac3), Some(vec![Some(0), None, Some(0), Some(600)]));
}
