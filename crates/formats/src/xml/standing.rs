//! Keeps running trains where they are, for [`Infrastructure::Full`](crate::Infrastructure::Full).
//!
//! Real snapshots show more trains in a place than the network has room for: one follows another into a section of
//! several blocks, or stands in a siding that is not listed. That is a fact to plan from, not an infeasibility.

use std::collections::{BTreeMap, HashSet};

use railsat_model::{Builder, Event, Link, Rule, RuleKind, Side, Stay, Time, Use};

use super::{
    journey::{Journey, Position},
    network::{Network, add_resource},
};

/// Fixes each running train's first visit, and lets nothing else start before `now`. Returns what it assumed.
pub(super) fn pin(journeys: &mut [Journey], now: Time, network: &Network, builder: &mut Builder) -> Vec<String> {
    for journey in journeys.iter_mut() {
        let mut reached = now;
        for (index, stage) in journey.stages.iter_mut().enumerate() {
            let visit = &mut stage.visit;
            if index == 0 && journey.position != Position::Offline {
                visit.latest = visit.earliest;
            } else {
                visit.earliest = visit.earliest.max(Some(reached));
                reached = visit.earliest.unwrap_or(reached) + visit.min_duration;
            }
        }
    }
    builder.instance.now = Some(now);
    let mut assumptions = take_station_tracks(journeys, network);
    assumptions.extend(share_line_tracks(journeys, builder));
    assumptions
}

/// Gives each standing train its reported track, else any free one, else none.
fn take_station_tracks(journeys: &mut [Journey], network: &Network) -> Vec<String> {
    let mut taken = HashSet::new();
    let mut unplaced = Vec::new();
    for Journey { name, position, stages } in journeys {
        let (Position::InStation(reported), [stage, ahead @ ..]) = (position, stages.as_mut_slice()) else { continue };
        let Some(station) = stage.visit.station.filter(|_| !stage.choice.is_empty()) else { continue };
        // Reports say `2` for the track that the network calls `IT2`.
        let is_reported = |id: &str| {
            reported.as_deref().is_some_and(|track| track == id || track == id.trim_start_matches(char::is_alphabetic))
        };
        match network.internal[station].iter().find(|(id, _)| is_reported(id)) {
            _ if ahead.is_empty() => stage.choice.clear(),
            Some(&(_, track)) if taken.insert(track) => stage.choice.retain(|hold| hold.resource == track),
            _ => unplaced.push((name, station, stage)),
        }
    }
    let mut assumptions = Vec::new();
    for (train, station, stage) in unplaced {
        stage.choice = Vec::from_iter(stage.choice.iter().copied().find(|hold| taken.insert(hold.resource)));
        if stage.choice.is_empty() {
            let station = network.stations.name(station);
            assumptions.push(format!("Train {train} stands in a siding at {station}, where every track is taken."));
        }
    }
    assumptions
}

/// Trains on one line track each get a part of it, which shuts out the whole but not the other parts.
/// Those that run the same way leave in the order in which they entered.
fn share_line_tracks(journeys: &mut [Journey], builder: &mut Builder) -> Vec<String> {
    let mut on_track: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (train, journey) in journeys.iter().enumerate().filter(|(_, it)| it.position == Position::OnConnection) {
        on_track.entry(journey.stages[0].choice[0].resource).or_default().push(train);
    }
    let mut assumptions = Vec::new();
    for (track, mut trains) in on_track.into_iter().filter(|(_, trains)| trains.len() > 1) {
        let name = builder.resources().name(track).to_owned();
        let heading = |train: usize| journeys[train].stages[1].visit.station;
        trains.sort_by_key(|&train| (heading(train), journeys[train].stages[0].visit.earliest));
        let leaving = |train| Event { stay: Stay { train, visits: vec![0] }, side: Side::Leave };
        for pair in trains.windows(2).filter(|pair| heading(pair[0]) == heading(pair[1])) {
            let (from, to) = (leaving(pair[0]), leaving(pair[1]));
            builder
                .instance
                .rules
                .push(Rule::new(Some(format!("order on {name}")), RuleKind::Link(Link::new(from, to, Some(0), None))));
        }
        for &train in &trains {
            let part = add_resource(format!("{name} ({})", journeys[train].name), builder);
            builder.instance.conflicts.push((track, part));
            journeys[train].stages[0].choice[0] = Use::exclusive(part, 0);
        }
        let trains: Vec<&str> = trains.iter().map(|&train| journeys[train].name.as_str()).collect();
        let trains = trains.join(" and ");
        assumptions.push(format!("Trains {trains} are on {name} together; no other enters until they have left."));
    }
    assumptions
}
