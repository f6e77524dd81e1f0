//! Tracks that are closed for a period.

use std::collections::BTreeSet;

use railsat_model::{Direction, Instance, Period, Time, quoted, some_of};

use super::{clock::When, phrases::Track, place::Place};

/// Tracks and a period, of which a sentence has said something.
pub(super) struct Zone {
    pub tracks: Vec<usize>,
    pub period: Period,
}

pub(super) fn close(
    instance: &mut Instance,
    place: Place,
    track: Option<Track>,
    when: When,
) -> Result<(String, Zone), String> {
    let tracks = match track {
        None => tracks_of(instance, place)?,
        Some(track) => vec![one_track(instance, place, track)?],
    };
    let period = when.resolve(instance)?;
    tracks.iter().for_each(|&track| instance.resources[track].closures.push(period));
    let names = some_of(tracks.iter().map(|&track| &instance.resources[track].name));
    let verb = if tracks.len() == 1 { "is" } else { "are" };
    Ok((format!("{names} {verb} closed {}.", when.describe(instance, period)), Zone { tracks, period }))
}

pub(super) fn tracks_of(instance: &Instance, place: Place) -> Result<Vec<usize>, String> {
    match place {
        Place::Resource(resource) => Ok(vec![resource]),
        Place::Line(line) => line.tracks(instance),
        Place::Station(station) => {
            let visits = instance.trains.iter().flat_map(|train| &train.visits);
            let uses = visits.filter(|visit| visit.station == Some(station)).flat_map(|visit| &visit.uses);
            let own = &instance.stations[station].tracks;
            let others: BTreeSet<usize> = uses.map(|hold| hold.resource).filter(|it| !own.contains(it)).collect();
            let tracks: Vec<usize> = own.iter().copied().chain(others).collect();
            let cause = "the station has no counted tracks to close; close the sections beside it";
            if tracks.is_empty() { Err(cause.into()) } else { Ok(tracks) }
        }
    }
}

/// A section's tracks are counted from those that lead away from the station that is named first.
fn one_track(instance: &Instance, place: Place, track: Track) -> Result<usize, String> {
    let mut tracks = tracks_of(instance, place)?;
    if let Place::Line(line) = place {
        let stretch = line.stretch(instance)?;
        if stretch.sections.len() != 1 || !stretch.others.is_empty() {
            return Err(
                "tracks are counted between neighbouring stations; name one section, or a direction as `A>B`".into()
            );
        }
        if stretch.sections.values().any(|&way| way == Direction::Backward) {
            let (all, half) =
                (tracks.len(), instance.sections[*stretch.sections.keys().next().unwrap_or(&0)].tracks.len() / 2);
            // The backward tracks come first, then the shared one, then the forward ones.
            tracks.rotate_right(half);
            tracks[half..].rotate_right(usize::from(all > 2 * half));
        }
    }
    let found = match track {
        Track::Number(number) => tracks.get(number.wrapping_sub(1)),
        // Any of a station's tracks is as good as another only if there is no other.
        Track::Unspecified => tracks.first().filter(|_| tracks.len() == 1),
    };
    found.copied().ok_or_else(|| {
        let numbered =
            tracks.iter().zip(1..).map(|(&it, n)| format!("{n} is {}", quoted(&instance.resources[it].name)));
        format!("say which track, as in `track 1 of {}`: {}", place.name(instance), some_of(numbered))
    })
}

impl Zone {
    /// Why it touches no train, if none would be there in the period when running unhindered.
    pub fn misses_all_trains(&self, instance: &Instance) -> Option<String> {
        let mut stays: Vec<(Time, Time)> = Vec::new();
        for train in &instance.trains {
            for (visit, &start) in train.visits.iter().zip(&train.earliest_starts()) {
                let leaves =
                    |&next: &usize| train.visits[next].earliest.unwrap_or(start).max(start + visit.min_duration);
                let end = visit.next.iter().map(leaves).min().unwrap_or(Time::MAX);
                let holds = visit.uses.iter().filter(|hold| self.tracks.contains(&hold.resource));
                stays.extend(holds.map(|hold| (start, end.saturating_add(hold.release_time))));
            }
        }
        let Period { from, until } = self.period;
        if stays.iter().any(|&(start, end)| start < until && (from < end || from <= start)) {
            return None;
        }
        let before = stays.iter().map(|it| it.1).filter(|&end| end <= from).max();
        let after = stays.iter().map(|it| it.0).filter(|&start| start >= until).min();
        let before = before.map(|time| format!("the last one before is clear at {}", instance.moment(time)));
        let after = after.map(|time| format!("the next one comes at {}", instance.moment(time)));
        let neighbours: Vec<String> = before.into_iter().chain(after).collect();
        Some(if neighbours.is_empty() { "none runs there".to_owned() } else { neighbours.join(", and ") })
    }
}
