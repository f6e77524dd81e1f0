//! Which sections are likely to be double track.
//!
//! Estimated times can nearly always be bent so that trains meet in stations, so the fit alone would make a quiet
//! double line single. But on double track opposing trains meet between stations as often as chance has it, and on
//! single track only where an estimate is wrong. Neighbouring sections are mostly alike, so a line is judged as a whole.

use railsat_model::{Spacing, Time};

use super::{spacing::shortfall, traffic::Traffic};
use crate::timetable::{course::Neighbours, layout::pair};

/// Trains that set out further apart than this say nothing about the chance of a meet.
const CHANCE_WINDOW: Time = 30 * 60;
/// Trains that overlap by no more than this may have met in a station.
const DOUBT: Time = 60;
/// Trains an hour, each way.
const MOST_ON_SINGLE_TRACK: usize = 8;
/// The weight of a section that is known to be double, and of one that shows nothing.
const KNOWN_WEIGHT: f64 = 2.0;
const SILENT_WEIGHT: f64 = -0.2;
/// The price of a change between single and double track, where all trains run on.
const CHANGE: f64 = 6.0;
/// Meets speak for double track if there is one for so many that chance would bring.
const CHANCE_PER_MEET: f64 = 3.0;
/// Beyond so many meets by chance, more say little that is new: a timetable repeats itself.
const SATURATION: f64 = 4.0;

/// Opposing trains on one section.
#[derive(Clone, Copy, Default)]
pub(super) struct Meets {
    /// Those well within the section, by the estimated times.
    pub seen: f64,
    /// As many would meet there if the timetable took no care to avoid it.
    pub by_chance: f64,
    /// The trains of each direction in its busiest hour.
    pub busiest: [usize; 2],
}

impl Meets {
    pub fn on(traffic: &Traffic, place: usize) -> Self {
        let mut meets = Self { busiest: traffic.busiest_hour(place), ..Self::default() };
        let time = &traffic.time;
        for (a, b) in traffic.pairs(place, CHANCE_WINDOW).filter(|&(a, b)| !traffic.same_way(a, b)) {
            let mut room = 0;
            let mut within = true;
            for (first, second) in [(a, b), (b, a)] {
                within &= shortfall(Spacing::Clear(0), first, second, time, time) > DOUBT;
                room += time[first + 1] - time[first] - DOUBT;
            }
            meets.seen += f64::from(within);
            if (time[a] + time[a + 1] - time[b] - time[b + 1]).abs() / 2 <= CHANCE_WINDOW {
                meets.by_chance += (room.max(0) as f64 / (2 * CHANCE_WINDOW) as f64).min(1.0);
            }
        }
        meets
    }

    /// Whether no single track carries such traffic. A metro's even intervals may well put every meet in a station.
    pub fn is_busy(self) -> bool {
        self.busiest.iter().all(|&trains| trains > MOST_ON_SINGLE_TRACK)
    }

    /// How much they speak for double track; negative if for single.
    fn weight(self) -> f64 {
        let Self { seen, by_chance, .. } = self;
        (CHANCE_PER_MEET * seen - by_chance) / (1.0 + by_chance / SATURATION) + SILENT_WEIGHT
    }
}

/// For each place, whether it is a section that is likely to have more than one track. Those `known` have.
pub(super) fn likely_double(traffic: &Traffic, neighbours: &Neighbours, meets: &[Meets], known: &[bool]) -> Vec<bool> {
    let mut double = known.to_vec();
    for line in lines(neighbours) {
        let places: Vec<usize> = line.windows(2).map(|ends| traffic.place_of[&pair(ends[0], ends[1])]).collect();
        let weights =
            places.iter().map(|&place| meets[place].weight().max(if known[place] { KNOWN_WEIGHT } else { f64::MIN }));
        let changes = places.windows(2).map(|two| change_price(traffic, two[0], two[1]));
        let labels = best_labels(&weights.collect::<Vec<_>>(), &changes.collect::<Vec<_>>());
        for (&place, is_double) in places.iter().zip(labels) {
            double[place] |= is_double;
        }
        for three in places.windows(3) {
            double[three[1]] |= double[three[0]] && double[three[2]];
        }
    }
    double
}

/// Tracks are laid for the traffic, so a second one mostly ends where many trains do.
fn change_price(traffic: &Traffic, one: usize, other: usize) -> f64 {
    let [one, other] = [one, other].map(|place| traffic.places[place].occupations.len().max(1) as f64);
    CHANGE * (one.min(other) / one.max(other)).powi(2)
}

/// Marks sections so that their weights, less the prices of the `changes` between them, add up to the most.
fn best_labels(weights: &[f64], changes: &[f64]) -> Vec<bool> {
    // How much better it is, so far, to end on double track than on single.
    let mut leads = vec![weights[0]];
    for (weight, &change) in weights[1..].iter().zip(changes) {
        leads.push(weight + leads[leads.len() - 1].clamp(-change, change));
    }
    let mut labels = vec![false; weights.len()];
    for at in (0..weights.len()).rev() {
        let pull = changes.get(at).map_or(0.0, |&change| if labels[at + 1] { change } else { -change });
        labels[at] = leads[at] + pull > 0.0;
    }
    labels
}

/// The stations of each stretch from one junction or end to the next, and of each ring.
fn lines(neighbours: &Neighbours) -> Vec<Vec<usize>> {
    let is_plain = |station: usize| neighbours[station].len() == 2;
    let (plain, ends): (Vec<usize>, Vec<usize>) = (0..neighbours.len()).partition(|&station| is_plain(station));
    let mut taken = std::collections::HashSet::new();
    let mut lines = Vec::new();
    for start in ends.into_iter().chain(plain) {
        for &second in &neighbours[start] {
            let (mut line, mut next) = (vec![start], Some(second));
            while let Some(station) = next.filter(|&next| taken.insert(pair(line[line.len() - 1], next))) {
                next = neighbours[station].iter().copied().find(|it| is_plain(station) && Some(it) != line.last());
                line.push(station);
            }
            lines.extend((line.len() > 1).then_some(line));
        }
    }
    lines
}
