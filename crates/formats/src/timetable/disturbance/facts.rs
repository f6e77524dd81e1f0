//! What a control room has decided: cancellations, short workings, single line working and speed restrictions.

use railsat_model::{Instance, Renumbering, Time, some_of};

use super::{
    clock::When,
    closure::{Zone, tracks_of},
    nearest::in_words,
    place::Place,
    subject::Subject,
};

/// A through train runs several trips. To cancel a later one is to end the train where that trip starts.
pub(super) fn cancel(instance: &mut Instance, subject: &Subject) -> Result<String, String> {
    let (train, start) = only_run(subject)?;
    let visits = &instance.trains[train].visits;
    let has_run = visits[..start].iter().any(|visit| visit.station.is_none());
    if let Some(station) = visits[start].station.filter(|_| has_run) {
        return terminate(instance, subject, Place::Station(station));
    }
    instance.cancel(train, None)?;
    Ok(format!("Train {} is cancelled{}.", instance.trains[train].name, with_trips(instance, train)))
}

pub(super) fn terminate(instance: &mut Instance, subject: &Subject, place: Place) -> Result<String, String> {
    let Place::Station(station) = place else { return Err("a train terminates at a station".into()) };
    let (train, _) = only_run(subject)?;
    instance.terminate(train, station, None)?;
    Ok(format!("Train {} terminates at {}.", instance.trains[train].name, instance.stations[station].name))
}

fn only_run(subject: &Subject) -> Result<(usize, usize), String> {
    match subject.runs[..] {
        [run] => Ok(run),
        _ => Err("this trip is coupled to another for a part of its way; name one of the trains that run it".into()),
    }
}

/// Names the published trips of a train that has several.
fn with_trips(instance: &Instance, train: usize) -> String {
    let trips = instance.feed.iter().flat_map(|feed| &feed.trips);
    let its = trips.filter(|trip| trip.portions.iter().any(|it| it.train == instance.trains[train].name));
    let ids: Vec<&str> = its.map(|trip| trip.id.as_str()).collect();
    if ids.len() > 1 { format!(", with its trips {}", some_of(ids)) } else { String::new() }
}

/// Sections on the way that have one track anyway stay as they are.
pub(super) fn single_line(instance: &mut Instance, place: Place, when: When) -> Result<(String, Zone), String> {
    let line = match place {
        Place::Line(line) if !line.one_way => line,
        _ => {
            return Err(
                "single line working is between two stations; to say which track is out, close that one too".into()
            );
        }
    };
    let period = when.resolve(instance)?;
    let mut sections: Vec<usize> = line.stretch(instance)?.sections.into_keys().collect();
    if sections.is_empty() {
        return Err("the instance does not say which tracks make up that section".into());
    }
    if sections.iter().any(|&section| instance.sections[section].tracks.len() > 1) {
        sections.retain(|&section| instance.sections[section].tracks.len() > 1);
    }
    let tracks = sections.iter().flat_map(|&section| &instance.sections[section].tracks).copied().collect();
    let closed = sections.iter().map(|&section| instance.work_single_line(section, period));
    let closed = closed.collect::<Result<Vec<_>, _>>()?.concat();
    let sentence = format!(
        "{} has one track for both directions {}, without {}.",
        place.name(instance),
        when.describe(instance, period),
        some_of(closed.iter().map(|&track| &instance.resources[track].name))
    );
    Ok((sentence, Zone { tracks, period }))
}

pub(super) fn slow_down(
    instance: &mut Instance,
    place: Place,
    extra: Time,
    when: When,
) -> Result<(String, Zone, Renumbering), String> {
    let (zone, period) = (tracks_of(instance, place)?, when.resolve(instance)?);
    let (mut tracks, mut direction) = (zone.clone(), None);
    if let Place::Line(line) = place
        && line.one_way
    {
        // A train on the wrong track is slowed as well.
        for (section, way) in line.stretch(instance)?.sections {
            tracks.extend(&instance.sections[section].tracks);
            if direction.replace(way).is_some_and(|before| before != way) {
                return Err("name the sections of this direction one by one".into());
            }
        }
    }
    let renumbering = instance.restrict_speed(&tracks, direction, extra, period, None);
    let (name, times) = (place.name(instance), when.describe(instance, period));
    let sentence = format!("Trains that enter {name} {times} take {} longer.", in_words(extra));
    Ok((sentence, Zone { tracks: zone, period }, renumbering))
}
