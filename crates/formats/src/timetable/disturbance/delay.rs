//! A late train.

use railsat_model::{Instance, MAX_TIME, Time, Train, Visit};

use super::{after, before, is, lookup, shown};
use crate::{
    error::quoted,
    timetable::{amounts::duration, names::some_of},
};

const ARRIVING: &str = "arrives arriving arrive into";
const PREPOSITIONS: &str = "at in from into on leaving arriving";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Delay {
    train: String,
    seconds: Time,
    place: Option<String>,
    arriving: bool,
}

impl Delay {
    /// `TRAIN is AMOUNT late`, `TRAIN is delayed by AMOUNT` or `TRAIN +AMOUNT`, perhaps with `at PLACE`.
    pub fn parse(words: &[&str]) -> Option<Self> {
        let places = (2..words.len()).filter(|&at| is(words[at], PREPOSITIONS));
        places.chain([words.len()]).find_map(|at| {
            let (head, tail) = words.split_at(at);
            let (train, seconds) = train_and_amount(head)?;
            let arriving = train.last().into_iter().chain(tail.first()).any(|word| is(word, ARRIVING));
            let train = before(before(train, "running runs arrives arriving leaves leaving departs"), "is");
            let place = after(after(tail, PREPOSITIONS), "at from").join(" ");
            let complete = !train.is_empty() && place.is_empty() == tail.is_empty();
            let place = Some(place).filter(|place| !place.is_empty());
            complete.then(|| Self { train: train.join(" "), seconds, place, arriving })
        })
    }

    pub fn apply(&self, instance: &mut Instance) -> Result<String, String> {
        let names = instance.trains.iter().map(|train| train.name.as_str());
        let index = lookup::find(&self.train, names.clone()).ok_or_else(|| {
            let typed = after(&self.train.split(' ').collect::<Vec<_>>(), "train").join(" ");
            lookup::unknown("train", &typed, names)
        })?;
        let train = &instance.trains[index];
        let (verb, place, visits) = self.event(instance, index)?;
        let unhindered = train.earliest_starts();
        let planned = visits.iter().filter_map(|&at| train.visits[at].aimed).min();
        let time = planned.or(visits.iter().map(|&at| unhindered[at]).min()).unwrap_or(0) + self.seconds;
        if time > MAX_TIME {
            return Err(format!("that is beyond {MAX_TIME} seconds"));
        }
        let deadline = visits.iter().map(|&at| train.visits[at].latest.unwrap_or(Time::MAX)).max();
        if let Some(latest) = deadline.filter(|&latest| latest < time) {
            return Err(format!("the train {verb} {place} by {}, which is fixed", shown(instance, latest)));
        }
        let sentence = format!("Train {} {verb} {place} at {} or later.", train.name, shown(instance, time));
        for at in visits {
            let visit = &mut instance.trains[index].visits[at];
            visit.earliest = visit.earliest.max(Some(time));
        }
        Ok(sentence)
    }

    /// What starts late: in words, and as the visits that are its alternatives.
    fn event(&self, instance: &Instance, index: usize) -> Result<(&'static str, String, Vec<usize>), String> {
        let train = &instance.trains[index];
        let (station, resource) = match &self.place {
            None => (train.visits[0].station, None),
            Some(place) => {
                (lookup::find(place, lookup::stations(instance)), lookup::find(place, lookup::resources(instance)))
            }
        };
        let (verb, place, visits) = match (station, resource, &self.place) {
            (Some(station), ..) => {
                let (stay, onward) = first_stay(train, |visit| visit.station == Some(station));
                let place = instance.stations[station].name.clone();
                if self.arriving || onward.is_empty() { ("reaches", place, stay) } else { ("leaves", place, onward) }
            }
            (None, Some(resource), _) => {
                let (stay, _) = first_stay(train, |visit| visit.uses.iter().any(|hold| hold.resource == resource));
                ("enters", instance.resources[resource].name.clone(), stay)
            }
            (None, None, Some(place)) => {
                let names = lookup::stations(instance).chain(lookup::resources(instance));
                return Err(lookup::unknown("station or resource", place, names));
            }
            (None, None, None) => {
                // A first visit that is fixed in time is where the train stands; what follows can be late.
                let first = &train.visits[0];
                let fixed = first.latest == first.earliest && !first.next.is_empty();
                (
                    if fixed { "leaves" } else { "enters" },
                    instance.place(index, 0),
                    if fixed { first.next.clone() } else { vec![0] },
                )
            }
        };
        if visits.is_empty() {
            let mut route: Vec<String> = (0..train.visits.len())
                .filter(|&at| train.visits[at].station.is_some() == station.is_some())
                .map(|at| quoted(&instance.place(index, at)))
                .collect();
            route.dedup();
            return Err(format!("the train does not come to {}, but to {}", quoted(&place), some_of(route)));
        }
        Ok((verb, place, visits))
    }
}

/// The words before the amount, and the amount in seconds.
fn train_and_amount<'a>(words: &'a [&'a str]) -> Option<(&'a [&'a str], Time)> {
    const LATE: &str = "late delayed";
    let amount = |words: &[&str]| duration(&words.join(" "), None).ok();
    let rest = before(words, LATE);
    if rest.len() < words.len() {
        // The longest amount: `1 h 30 min` is one, but the number of `IC 12 10 min` is not part of it.
        return (1..rest.len()).find_map(|at| Some((&rest[..at], amount(&rest[at..])?)));
    }
    let at = words.iter().rposition(|word| is(word, LATE) || word.starts_with('+'))?;
    Some((&words[..at], amount(after(after(&words[at..], LATE), "by"))?))
}

/// The visits of the train's first stay `inside` a place, on any route, and those by which it leaves.
fn first_stay(train: &Train, inside: impl Fn(&Visit) -> bool) -> (Vec<usize>, Vec<usize>) {
    let mut has_left = vec![false; train.visits.len()];
    let (mut stay, mut onward) = (Vec::new(), Vec::new());
    for (at, visit) in train.visits.iter().enumerate() {
        let staying = inside(visit) && !has_left[at];
        stay.extend(staying.then_some(at));
        for &next in &visit.next {
            let leaves = staying && !inside(&train.visits[next]);
            onward.extend(leaves.then_some(next));
            has_left[next] |= has_left[at] || leaves;
        }
    }
    (stay, onward)
}
