//! From trips to trains, for all days at once: frequencies, night trips, through trips and coupled trips.

use std::collections::{HashMap, VecDeque};

use railsat_model::Time;

use super::{
    days::Layer,
    feed::Feed,
    working::{Call, Run, Working},
};
use crate::timetable::Days;

/// A unit that goes on within this time, and not back, is one train.
const THROUGH_STOP: Time = 120;
/// Trips with the same times for longer than this are coupled. For less, they are on parallel tracks.
const SIDE_BY_SIDE: Time = 15 * 60;

/// A part of a trip that runs in another trip's train.
pub(super) struct Ride {
    pub part: Working,
    pub train: usize,
    /// The train's call at which the part starts.
    pub at: usize,
}

#[derive(Default)]
pub(super) struct Trains {
    /// In an order that does not depend on the order of the feed's rows.
    pub workings: Vec<Working>,
    pub rides: Vec<Ride>,
}

impl Trains {
    pub fn of(feed: &Feed, layers: &[Layer]) -> Self {
        let mut waiting: VecDeque<Working> = layers.iter().flat_map(|layer| trains_of(feed, layer)).collect();
        // The train that goes farthest carries the others.
        waiting.make_contiguous().sort_by_key(|working| working.departure() - working.arrival());
        let mut trains = Self::default();
        let mut on_hop: HashMap<Hop, Vec<(usize, usize)>> = HashMap::new();
        while let Some(mut working) = waiting.pop_front() {
            while let Some(shared) = trains.coupling(&working, &on_hop) {
                waiting.extend(trains.couple(&mut working, shared));
            }
            if !working.days.is_empty() {
                for (at, hop) in hops(&working) {
                    on_hop.entry(hop).or_default().push((trains.workings.len(), at));
                }
                trains.workings.push(working);
            }
        }
        trains
    }

    /// A long stretch on which `working` has the times of a train that is known already.
    fn coupling(&self, working: &Working, on_hop: &HashMap<Hop, Vec<(usize, usize)>>) -> Option<Shared> {
        hops(working).find_map(|(first, hop)| {
            let same_days = |&&(train, _): &&(usize, usize)| self.workings[train].days.meets(&working.days);
            on_hop.get(&hop)?.iter().filter(same_days).find_map(|&(train, at)| {
                let (own, other) = (&working.calls[first..], &self.workings[train].calls[at..]);
                let same = |two: &(&[Call], &[Call])| hop_of(two.0).is_some_and(|hop| Some(hop) == hop_of(two.1));
                let length = own.windows(2).zip(other.windows(2)).take_while(same).count();
                let lasts = own[length].times?.0 - own[0].times?.1;
                (lasts > SIDE_BY_SIDE).then_some(Shared { first, last: first + length, train, at })
            })
        })
    }

    /// Lets `working` ride on the days that it shares with the train. Gives the parts that it then runs alone.
    fn couple(&mut self, working: &mut Working, Shared { first, last, train, at }: Shared) -> Vec<Working> {
        let days = working.days.and(&self.workings[train].days);
        working.days.remove(&days);
        let end = working.calls.len() - 1;
        let before = (first > 0).then(|| working.part(0..=first, days.clone()));
        let after = (last < end).then(|| Working { uncoupled: true, ..working.part(last..=end, days.clone()) });
        self.rides.push(Ride { part: working.part(first..=last, days), train, at });
        before.into_iter().chain(after).collect()
    }
}

/// The calls `first..=last` of one working are those of `train` from `at` on.
struct Shared {
    first: usize,
    last: usize,
    train: usize,
    at: usize,
}

/// Where and when a train leaves, and where and when it next arrives.
type Hop = (usize, Time, usize, Time);

fn hop_of(two: &[Call]) -> Option<Hop> {
    Some((two[0].station, two[0].times?.1, two[1].station, two[1].times?.0))
}

/// The hops on which a working may be coupled. Departures of frequencies coincide by chance.
fn hops(working: &Working) -> impl Iterator<Item = (usize, Hop)> {
    let calls = if working.pieces[0].run.start.is_none() { &working.calls[..] } else { &[] };
    calls.windows(2).enumerate().filter_map(|(at, two)| Some((at, hop_of(two)?)))
}

/// The trains of one layer, in the order of their departures.
fn trains_of(feed: &Feed, layer: &Layer) -> Vec<Working> {
    let mut runs = Vec::new();
    for (index, trip) in feed.trips.list.iter().enumerate() {
        let (Some((departure, arrival)), days) = (feed.span(index), &layer.days[trip.service]) else { continue };
        let starts = trip.starts.iter().copied().map(Some).chain(trip.starts.is_empty().then_some(None));
        for start in starts.filter(|_| !days.is_empty()) {
            let shift = layer.shift + start.map_or(0, |start| start - departure);
            if layer.back == 0 || arrival + shift > 0 {
                runs.push(Working::of(feed, Run { back: layer.back, trip: index, start, shift }, days.clone()));
            }
        }
    }
    runs.sort_by_key(|run| (run.departure(), &feed.trips.list[run.pieces[0].run.trip].id));
    let mut trains = join_through_trips(feed, runs);
    for train in &mut trains {
        // Of the day before, only the run that is under way at midnight still matters.
        if let Some(last) = train.calls.iter().rposition(|call| call.times.is_some_and(|times| times.1 < 0)) {
            *train = train.part(last..=train.calls.len() - 1, train.days.clone());
        }
    }
    trains
}

fn join_through_trips(feed: &Feed, runs: Vec<Working>) -> Vec<Working> {
    let mut trains: Vec<Working> = Vec::with_capacity(runs.len());
    // The trains that end in each station, by their block.
    let mut ending: HashMap<(&str, usize), Vec<usize>> = HashMap::new();
    for mut next in runs {
        let run = next.pieces[0].run;
        let block = feed.trips.list[run.trip].block.as_str();
        if block.is_empty() || run.start.is_some() {
            trains.push(next);
            continue;
        }
        let (known, end) = (trains.len(), next.calls[next.calls.len() - 1].station);
        for &before in ending.get(&(block, next.calls[0].station)).into_iter().flatten() {
            let days: Days = trains[before].days.and(&next.days);
            if !days.is_empty() && runs_through(&trains[before], &next) {
                trains[before].days.remove(&days);
                next.days.remove(&days);
                trains.push(trains[before].joined(&next, days));
            }
        }
        trains.push(next);
        ending.entry((block, end)).or_default().extend(known..trains.len());
    }
    trains.retain(|train| !train.days.is_empty());
    trains
}

fn runs_through(before: &Working, next: &Working) -> bool {
    let comes_back = || next.calls[1..].iter().any(|call| before.calls.iter().any(|it| it.station == call.station));
    (0..=THROUGH_STOP).contains(&(next.departure() - before.arrival())) && !comes_back()
}
