//! A late train.

use railsat_model::{Instance, MAX_TIME, Time, Train, Visit, quoted, some_of};

use super::{clock::time_after, grammar::Reading, phrases::Side, place::Place, subject::Subject};

/// What a sentence about a late train came to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StatedDelay {
    /// The train's name.
    pub train: String,
    /// The visits that start late, which are alternatives.
    pub visits: Vec<usize>,
    /// When they were to start.
    pub planned: Time,
    /// They start at this time or later.
    pub time: Time,
}

pub(super) struct Delayed {
    pub sentence: String,
    pub stated: StatedDelay,
    /// Why it changes nothing, if so.
    pub idle: Option<String>,
}

/// What starts late: in words, and as the visits that are its alternatives.
struct Event {
    verb: &'static str,
    place: String,
    visits: Vec<usize>,
}

pub(super) fn delay(
    instance: &mut Instance,
    subject: &Subject,
    place: Option<Place>,
    reading: &Reading,
) -> Result<Delayed, String> {
    let (index, Event { verb, place, visits }) = event(instance, subject, place, reading.side == Some(Side::Arrives))?;
    let train = &instance.trains[index];
    let starts = train.earliest_starts();
    let unhindered = visits.iter().map(|&at| starts[at]).min().unwrap_or(0);
    let planned = visits.iter().filter_map(|&at| train.visits[at].aimed).min().unwrap_or(unhindered);
    let time = match reading.time() {
        Some(typed) => time_after(instance, typed, planned)?,
        None => planned + reading.amount.or(reading.when.length).unwrap_or(0),
    };
    if time > MAX_TIME {
        return Err(format!("that is beyond {MAX_TIME} seconds"));
    }
    let deadline = visits.iter().map(|&at| train.visits[at].latest.unwrap_or(Time::MAX)).max();
    if let Some(latest) = deadline.filter(|&latest| latest < time) {
        return Err(format!("the train {verb} {place} by {}, which is fixed", instance.moment(latest)));
    }
    let says = |time| format!("{} {verb} {place} at {} or later", train.name, instance.moment(time));
    let sentence = format!("Train {}.", says(time));
    let idle = (time <= unhindered).then(|| format!("train {} anyway", says(unhindered)));
    let stated = StatedDelay { train: train.name.clone(), visits, planned, time };
    for &at in &stated.visits {
        let visit = &mut instance.trains[index].visits[at];
        visit.earliest = visit.earliest.max(Some(time));
    }
    Ok(Delayed { sentence, stated, idle })
}

/// The event, and the train that has it.
fn event(
    instance: &Instance,
    subject: &Subject,
    place: Option<Place>,
    arriving: bool,
) -> Result<(usize, Event), String> {
    let (index, start) = subject.runs[0];
    let train = &instance.trains[index];
    let Some(place) = place.or(origin(train, start).map(Place::Station)) else {
        // A first visit that is fixed in time is where the train stands; what follows can be late.
        let first = &train.visits[0];
        let is_fixed = first.latest == first.earliest && !first.next.is_empty();
        let (verb, visits) = if is_fixed { ("leaves", first.next.clone()) } else { ("enters", vec![0]) };
        return Ok((index, Event { verb, place: instance.place(index, 0), visits }));
    };
    let tracks = match place {
        Place::Station(_) => Vec::new(),
        Place::Resource(resource) => vec![resource],
        Place::Line(line) => line.tracks(instance)?,
    };
    let inside = |visit: &Visit| match place {
        Place::Station(station) => visit.station == Some(station),
        _ => tracks.iter().any(|&track| visit.holds(track)),
    };
    let stays = subject.runs.iter().map(|&(index, start)| (index, first_stay(&instance.trains[index], start, inside)));
    // Where a trip changes train, it arrives in the one and leaves in the next.
    let stays: Vec<_> = stays.filter(|(_, (stay, _))| !stay.is_empty()).collect();
    let leaving = stays.iter().find(|(_, (_, onward))| !arriving && !onward.is_empty());
    let name = place.name(instance);
    let Some((index, (stay, onward))) = leaving.or(stays.first()).cloned() else {
        let is_like = |at: &usize| train.visits[*at].station.is_some() == tracks.is_empty();
        let mut route: Vec<String> =
            (start..train.visits.len()).filter(is_like).map(|at| quoted(&instance.place(index, at))).collect();
        route.dedup();
        return Err(format!("the train does not come to {}, but to {}", quoted(&name), some_of(route)));
    };
    let (verb, visits) = match place {
        Place::Station(_) if leaving.is_some() => ("leaves", onward),
        Place::Station(_) => ("reaches", stay),
        _ => ("enters", stay),
    };
    Ok((index, Event { verb, place: name, visits }))
}

/// The station where the train starts. A choice of tracks there may follow an empty visit that lies nowhere.
fn origin(train: &Train, start: usize) -> Option<usize> {
    let first = &train.visits[start];
    let ahead = || {
        let station = train.visits[*first.next.first()?].station;
        station.filter(|_| first.uses.is_empty() && first.next.iter().all(|&at| train.visits[at].station == station))
    };
    first.station.or_else(ahead)
}

/// The visits of the train's first stay `inside` a place from the visit `start` on, on any route, and those by which
/// it leaves.
fn first_stay(train: &Train, start: usize, inside: impl Fn(&Visit) -> bool) -> (Vec<usize>, Vec<usize>) {
    let mut has_left = vec![false; train.visits.len()];
    let (mut stay, mut onward) = (Vec::new(), Vec::new());
    for (at, visit) in train.visits.iter().enumerate().skip(start) {
        let staying = inside(visit) && !has_left[at];
        stay.extend(staying.then_some(at));
        for &next in &visit.next {
            let leaves = staying && !inside(&train.visits[next]);
            onward.extend(leaves.then_some(next));
            has_left[next] |= has_left[at] || leaves;
        }
    }
    onward.sort_unstable();
    onward.dedup();
    (stay, onward)
}
