//! Puts the reported times into an instance.
//!
//! A snapshot says where a train is, and not how it got there. Left on its planned times until then, a late train would
//! stand for all its delay on the last section, with a queue behind it that does not exist. So its whole past is moved.

use railsat_model::{Instance, Step, Time, Train};

use super::news::{News, Sighting, alternatives, planned_path};

/// What a train did longer ago than this holds up no other.
const RECENT: Time = 5 * 60;

impl News {
    /// Changes the instance that the news were matched to. Its clock is left for the caller to set.
    ///
    /// Gives a sentence for each change of service that could not be made.
    pub fn apply(&self, instance: &mut Instance) -> Vec<String> {
        for sightings in self.sightings.chunk_by(|a, b| a.train == b.train) {
            retime(&mut instance.trains[sightings[0].train], sightings, self.now);
        }
        self.apply_service(instance, None)
    }
}

fn retime(train: &mut Train, sightings: &[Sighting], now: Option<Time>) {
    let path = planned_path(train);
    let times = times_until_last(&path, &delays(train, &path, sightings, now));
    for (position, &time) in times.iter().enumerate() {
        for visit in alternatives(train, &path, position) {
            let visit = &mut train.visits[visit];
            visit.earliest = visit.earliest.max(Some(time));
            let Some(&end) = times.get(position + 1) else { continue };
            // A train that is reported to have made up time has done so, whatever we would allow.
            visit.min_duration = visit.min_duration.min(end - time);
            // These times are estimates. They are not charged, and must not hold up a train whose own are reported.
            if position < sightings[0].position && now.is_some_and(|now| time < now) {
                visit.costs.clear();
            }
            if now.is_some_and(|now| end < now - RECENT) {
                visit.uses.clear();
            }
        }
    }
}

/// The train's delay at some positions of its path, in order. Nothing is earlier than planned.
fn delays(train: &Train, path: &[Step], sightings: &[Sighting], now: Option<Time>) -> Vec<(usize, Time)> {
    let delay = |it: &Sighting| (it.position, (it.time - path[it.position].enter).max(0));
    let mut delays: Vec<(usize, Time)> = sightings.iter().map(delay).collect();
    let (first, delay) = delays[0];
    let is_departure = |&at: &usize| {
        let visit = &train.visits[path[at].visit];
        visit.station.is_none() && visit.aimed.is_some()
    };
    // A snapshot leaves out the stops that the train has left, so it was no later there than it is now.
    if let Some(left) = (0..first).rfind(is_departure) {
        let at_most = now.map_or(delay, |now| (now - 1 - path[left].enter).max(0));
        delays.insert(0, (left, delay.min(at_most)));
    }
    delays
}

/// A time for each position up to the last of `delays`. Between two of those, the delay changes evenly.
fn times_until_last(path: &[Step], delays: &[(usize, Time)]) -> Vec<Time> {
    let (first, delay) = delays[0];
    let mut times: Vec<Time> = path[..=first].iter().map(|step| step.enter + delay).collect();
    for two in delays.windows(2) {
        let [(from, before), (to, after)] = [two[0], two[1]];
        let whole = path[to].enter - path[from].enter;
        let change = |step: &Step| ((after - before) * (step.enter - path[from].enter)).checked_div(whole).unwrap_or(0);
        times.extend(path[from + 1..to].iter().map(|step| step.enter + before + change(step)));
        times.push(path[to].enter + after);
    }
    // Of two reports that contradict each other, the one further on is the newer.
    for at in (1..times.len()).rev() {
        times[at - 1] = times[at - 1].min(times[at]);
    }
    times
}
