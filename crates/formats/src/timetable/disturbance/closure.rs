//! A section, station or resource that is closed for a period.

use std::collections::BTreeSet;

use railsat_model::{Instance, MAX_TIME, Period, Time, Train};

use super::{after, before, is, lookup, shown};
use crate::{
    calendar::DAY,
    error::quoted,
    timetable::{names::some_of, times::stamp},
};

/// Its times stay text until the instance says whether it has a clock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Closure {
    place: String,
    times: [String; 2],
}

impl Closure {
    /// `PLACE is closed from TIME to TIME` or `PLACE closed TIME-TIME`.
    pub fn parse(words: &[&str]) -> Option<Self> {
        let at = words.iter().rposition(|word| is(word, "closed blocked"))?;
        let place = after(before(&words[..at], "is are"), "the").join(" ");
        let period = after(&words[at + 1..], "from between");
        let times = match period.iter().position(|word| is(word, "to until till and - –")) {
            Some(at) => [period[..at].join(" "), period[at + 1..].join(" ")],
            None => {
                let period = period.join(" ");
                let (at, dash) = period.char_indices().skip(1).find(|(_, c)| matches!(c, '-' | '–'))?;
                [period[..at].trim().to_owned(), period[at + dash.len_utf8()..].trim().to_owned()]
            }
        };
        let is_time = |text: &String| text.contains(|c: char| c.is_ascii_digit());
        (!place.is_empty() && times.iter().all(is_time)).then_some(Self { place, times })
    }

    pub fn apply(&self, instance: &mut Instance) -> Result<String, String> {
        let resources = self.resources(instance)?;
        let period = self.period(instance)?;
        resources.iter().for_each(|&resource| instance.resources[resource].closures.push(period));
        let names = some_of(resources.iter().map(|&resource| &instance.resources[resource].name));
        let verb = if resources.len() == 1 { "is" } else { "are" };
        Ok(format!("{names} {verb} closed from {} to {}.", shown(instance, period.from), shown(instance, period.until)))
    }

    fn period(&self, instance: &Instance) -> Result<Period, String> {
        let time = |text: &String| match instance.clock {
            true => match stamp(text).map_err(|cause| format!("{} {cause}", quoted(text)))? {
                stamp if stamp.date.is_none() => Ok(stamp.seconds),
                _ => Err(format!("{} has a date; write 24:10 for the next day", quoted(text))),
            },
            false => {
                let seconds = text.trim_end_matches(['s', ' ']).parse().ok();
                let seconds = seconds.filter(|seconds| (-MAX_TIME..=MAX_TIME).contains(seconds));
                seconds.ok_or_else(|| format!("the instance has no clock, so {} must be in seconds", quoted(text)))
            }
        };
        let (from, mut until) = (time(&self.times[0])?, time(&self.times[1])?);
        if instance.clock && until < from && until + DAY - from <= DAY / 2 {
            until += DAY;
        }
        if until <= from {
            return Err("a closure must end after it starts".into());
        }
        // Among evening trains, 00:10 is after the coming midnight.
        let starts: Vec<Time> = instance.trains.iter().flat_map(Train::earliest_starts).collect();
        let first_and_last = starts.iter().min().zip(starts.iter().max());
        let next_day =
            first_and_last.is_some_and(|(&first, &last)| until <= first && from + DAY - last < first - until);
        let shift = if instance.clock && next_day { DAY } else { 0 };
        Ok(Period { from: from + shift, until: until + shift })
    }

    fn resources(&self, instance: &Instance) -> Result<BTreeSet<usize>, String> {
        let station = |typed: &str| lookup::find(typed, lookup::stations(instance));
        if let Some(resource) = lookup::find(&self.place, lookup::resources(instance)) {
            return Ok(BTreeSet::from([resource]));
        }
        if let Some(station) = station(&self.place) {
            let visits = instance.trains.iter().flat_map(|train| &train.visits);
            let uses = visits.filter(|visit| visit.station == Some(station)).flat_map(|visit| &visit.uses);
            let tracks: BTreeSet<usize> = uses.map(|hold| hold.resource).collect();
            let cause = "the station has no counted tracks to close; close the sections beside it";
            return if tracks.is_empty() { Err(cause.into()) } else { Ok(tracks) };
        }
        let halves = halves(&self.place);
        let Some((a, b)) = halves.iter().find_map(|(a, b)| station(a).zip(station(b))) else {
            let misspelt = halves.iter().find_map(|&(a, b)| station(a).map(|_| b).or(station(b).map(|_| a)));
            return Err(match misspelt {
                Some(name) => lookup::unknown("station", name, lookup::stations(instance)),
                None => {
                    let names = lookup::resources(instance).chain(lookup::stations(instance));
                    lookup::unknown("section, station or resource", &self.place, names)
                }
            });
        };
        let ways = instance.trains.iter().flat_map(|train| [between(train, a, b), between(train, b, a)]);
        let sections: BTreeSet<usize> = ways.flatten().collect();
        if sections.is_empty() { Err("no train runs between these stations".into()) } else { Ok(sections) }
    }
}

/// The ways to read `place` as two names, the likeliest first.
fn halves(place: &str) -> Vec<(&str, &str)> {
    let mut place = place;
    for word in ["line", "section", "track", "between", "from"] {
        place = place.split_once(' ').filter(|(first, _)| is(first, word)).map_or(place, |(_, rest)| rest);
    }
    let joints = [" to ", " and ", "–", "—", "-", "/", ",", " "].into_iter();
    let splits = joints.flat_map(|joint| place.match_indices(joint));
    splits.map(|(at, joint)| (place[..at].trim(), place[at + joint.len()..].trim())).collect()
}

/// The resources outside stations that the train can hold on its way from station `a` to station `b`.
fn between(train: &Train, a: usize, b: usize) -> Vec<usize> {
    let visits = &train.visits;
    // Whether, of the two stations, the last behind a visit is `a`, and the first ahead of it `b`.
    let (mut from_a, mut to_b) = (vec![false; visits.len()], vec![false; visits.len()]);
    for (at, visit) in visits.iter().enumerate() {
        let onward = visit.station == Some(a) || (from_a[at] && visit.station != Some(b));
        visit.next.iter().for_each(|&next| from_a[next] |= onward);
    }
    for (at, visit) in visits.iter().enumerate().rev() {
        to_b[at] = visit.station == Some(b) || (visit.station != Some(a) && visit.next.iter().any(|&next| to_b[next]));
    }
    let on_the_way = (0..visits.len()).filter(|&at| from_a[at] && to_b[at] && visits[at].station.is_none());
    on_the_way.flat_map(|at| &visits[at].uses).map(|hold| hold.resource).collect()
}
