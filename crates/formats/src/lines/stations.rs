//! Stations from track names such as `T3_S3_to_S4`.
//!
//! The name follows the line, not the train, so a stop is at the station that its two tracks have in common.

use railsat_model::{Builder, Names, Station};

/// The stations at the two ends of a track. An `X` after a number marks the second track of a pair.
fn ends(track: &str) -> Option<[&str; 2]> {
    let (before, second) = track.rsplit_once("_to_")?;
    let first = before.rsplit('_').next()?;
    let second = second.strip_suffix('X').filter(|name| name.ends_with(|c: char| c.is_ascii_digit())).unwrap_or(second);
    (!first.is_empty() && !second.is_empty() && first != second).then_some([first, second])
}

/// Lists the stations along the line, and names them on the visits between and after the tracks.
pub(super) fn name_stations(builder: &mut Builder) -> Result<(), String> {
    let named: Vec<_> = builder.resources().iter().map(ends).collect();
    let mut stations = in_line_order(named.iter().flatten());
    let ends: Vec<_> = named.iter().map(|pair| pair.map(|pair| pair.map(|name| stations.number(name)))).collect();
    stations.iter().try_for_each(|name| builder.add_station(Station::new(name)).map(drop))?;
    for train in &mut builder.instance.trains {
        let tracks: Vec<_> = train.visits.iter().step_by(2).map(|visit| ends[visit.uses[0].resource]).collect();
        let mut behind = None;
        for (at, track) in tracks.iter().enumerate() {
            let onward = tracks.get(at + 1);
            let leads_on = |station: &usize| onward.is_none_or(|next| next.is_some_and(|next| next.contains(station)));
            let mut possible: Vec<usize> = track.iter().flatten().copied().filter(leads_on).collect();
            if possible.len() == 2 {
                possible.retain(|&station| behind.is_some_and(|behind| behind != station));
            }
            behind = possible.first().copied().filter(|_| possible.len() == 1);
            train.visits[2 * at + 1].station = behind;
        }
    }
    Ok(())
}

/// Each track's first station before its second, as far as that is possible.
fn in_line_order<'a>(tracks: impl Iterator<Item = &'a [&'a str; 2]>) -> Names {
    let mut mentioned = Names::default();
    let pairs: Vec<[usize; 2]> = tracks.map(|pair| pair.map(|name| mentioned.number(name))).collect();
    let names: Vec<&str> = mentioned.iter().collect();
    let mut onward = vec![Vec::new(); names.len()];
    let mut waiting = vec![0_usize; names.len()];
    for [first, second] in pairs {
        onward[first].push(second);
        waiting[second] += 1;
    }
    // Stretches that no train joins go by their numbers: S9 before S10.
    let mut by_name: Vec<usize> = (0..names.len()).collect();
    by_name.sort_by_key(|&station| (names[station].len(), names[station]));
    let mut ready: Vec<usize> = by_name.iter().rev().copied().filter(|&station| waiting[station] == 0).collect();
    let mut ordered = Names::default();
    while let Some(station) = ready.pop() {
        ordered.number(names[station]);
        for &next in &onward[station] {
            waiting[next] -= 1;
            if waiting[next] == 0 {
                ready.push(next);
            }
        }
    }
    for station in by_name {
        ordered.number(names[station]);
    }
    ordered
}
