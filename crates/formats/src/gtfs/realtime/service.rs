//! Puts cancelled trips and skipped stops into an instance.

use std::{collections::BTreeMap, sync::Arc};

use railsat_model::{Instance, Passage, Schedule, Step, Train};

use super::news::{News, alternatives, planned_path, positions};

/// A train's stop, and whether any trip aboard still calls there.
type Stops = BTreeMap<usize, (Passage, bool)>;

impl News {
    /// The part of [`News::apply`] that concerns cancelled trips and skipped stops.
    ///
    /// `pasts` has what each train has done, if the windows do not say.
    pub fn apply_service(&self, instance: &mut Instance, pasts: Option<&[Vec<Step>]>) -> Vec<String> {
        let Some(feed) = instance.feed.as_mut().filter(|_| !self.skipped.is_empty()) else { return Vec::new() };
        let trips = &mut Arc::make_mut(feed).trips;
        self.skipped.iter().for_each(|&(trip, row)| trips[trip].stop_times[row].skipped = true);

        let feed = Arc::clone(feed);
        let plan = Schedule { trains: instance.trains.iter().map(planned_path).collect() };
        let mut stops = vec![Stops::new(); instance.trains.len()];
        for (trip, passages) in feed.trips.iter().zip(feed.passages(instance, &plan)) {
            for (row, passage) in passages.into_iter().filter_map(|passage| Some((passage.row?, passage))) {
                let (_, is_served) = stops[passage.train].entry(passage.visit).or_insert((passage, false));
                *is_served |= !trip.stop_times[row].skipped;
            }
        }
        let mut refusals = Vec::new();
        for (train, stops) in stops.into_iter().enumerate() {
            let stops: Vec<(Passage, bool)> = stops.into_values().collect();
            let served = cut(instance, train, &stops, pasts.map(|pasts| &pasts[train][..])).unwrap_or_else(|cause| {
                refusals.push(format!("A cancellation in the updates is not followed: {cause}."));
                &stops
            });
            for (stop, _) in served.iter().filter(|(_, is_served)| !is_served) {
                pass(&mut instance.trains[train], &plan.trains[train], stop);
            }
        }
        refusals
    }
}

/// Ends a train after its last served stop, and starts it at its first. Gives the stops from the one to the other.
fn cut<'a>(
    instance: &mut Instance,
    train: usize,
    stops: &'a [(Passage, bool)],
    past: Option<&[Step]>,
) -> Result<&'a [(Passage, bool)], String> {
    let is_served = |stop: &(Passage, bool)| stop.1;
    if stops.iter().all(is_served) {
        return Ok(stops);
    }
    // The operator lists each trip that it cancels, so the unit's next one runs unless it is listed too.
    let (Some(first), Some(last)) = (stops.iter().position(is_served), stops.iter().rposition(is_served)) else {
        instance.cancel(train, past)?;
        instance.replace_unit_after(train);
        return Ok(&[]);
    };
    if last + 1 < stops.len() {
        match last {
            0 => instance.cancel(train, past)?,
            _ => instance.terminate(train, stops[last].0.station, past)?,
        }
        instance.replace_unit_after(train);
    }
    // A train that is under way, or that serves just one stop, can only pass the first ones.
    let starts_there =
        first > 0 && first < last && instance.start_part_way(train, stops[first].0.station, past).is_ok();
    Ok(&stops[if starts_there { first } else { 0 }..=last])
}

/// The train need not stop, and its delay there costs nothing. It still does not run ahead of its times.
fn pass(train: &mut Train, path: &[Step], stop: &Passage) {
    let (arrival, departure) = positions(train, path, stop);
    for position in [Some(arrival), departure].into_iter().flatten() {
        for visit in alternatives(train, path, position) {
            let visit = &mut train.visits[visit];
            (visit.aimed, visit.costs) = (None, Vec::new());
            visit.min_duration = if position == arrival { 0 } else { visit.min_duration };
        }
    }
}
