//! A GTFS-Realtime snapshot as one update: its past events are reports, and its nearest ones are waited for.

use std::sync::Arc;

use railsat_formats::{News, Realtime, Sighting};
use railsat_model::{Instance, Time, Train};

use super::Edit;
use crate::{
    Error, Result,
    online::{
        run::{Report, Run},
        update::Snapshot,
    },
};

/// A forecast alone does not show that a train has left a stop more than this long before it was to.
const MOST_AHEAD_OF_PLAN: Time = 300;

impl Edit<'_> {
    /// Gives the snapshot's bytes.
    pub(super) fn realtime(&mut self, snapshot: &Snapshot) -> Result<Vec<u8>> {
        let (bytes, name) = snapshot.load()?;
        let mut news = Realtime::read(&bytes, &name)?.news(&self.state.base)?;
        let undated = || Error::Refused("the snapshot has no timestamp, and the clock is not set".into());
        let made = news.now.or(self.state.now).ok_or_else(undated)?;
        if news.now.is_some() && news.now <= self.state.last_snapshot {
            let made = self.state.base.moment(made);
            self.notes.push(format!("the snapshot of {made} is not newer than the last one, and changes nothing"));
            return Ok(bytes.into_owned());
        }
        self.state.last_snapshot = self.state.last_snapshot.max(news.now);
        self.catch_up(made);
        self.notes.append(&mut news.notes);
        for train in 0..self.state.runs.len() {
            if !self.state.runs[train].forecasts.is_empty() {
                self.state.run_mut(train).forecasts.clear();
            }
        }
        let mut moved = vec![false; self.state.runs.len()];
        for sightings in news.sightings.chunk_by(|a, b| a.train == b.train) {
            let (train, base) = (sightings[0].train, Arc::clone(&self.state.base));
            let run = self.state.run_mut(train);
            let is_shifted = run.spread_delay(&sightings[0], made);
            run.take_in(sightings, &base.trains[train], made);
            // A feed names no tracks and its times are estimates, so trains that seem to share one are nothing to note.
            let corrected = self.state.reconcile(train, &[], is_shifted, self.terms.settings.strict, &mut self.notes);
            moved.iter_mut().zip(corrected).for_each(|(moved, corrected)| *moved |= corrected);
            moved[train] = true;
            self.moved.push(train);
        }
        self.waive_lost_rules(&moved);
        self.change_service(&news);
        Ok(bytes.into_owned())
    }

    /// Cancelled trips and skipped stops, which outrank what was merely assumed.
    fn change_service(&mut self, news: &News) {
        let certain: Vec<_> = self.state.runs.iter().map(|run| run.certain_past().to_vec()).collect();
        let (old, mut new) = (Arc::clone(&self.state.base), Instance::clone(&self.state.base));
        self.notes.extend(news.apply_service(&mut new, Some(&certain)));
        if new == *old {
            return;
        }
        let (was, is) = (&old.measures, new.measures.clone());
        self.state.base = Arc::new(new);
        for (train, name) in old.train_names().enumerate() {
            let is_unstarted = is.cancelled.contains(name) && !was.cancelled.contains(name)
                || is.starts.get(name) != was.starts.get(name);
            if is_unstarted {
                self.take_back_until(train, certain[train].len());
            } else if let Some(&station) = is.ends.get(name).filter(|&end| was.ends.get(name) != Some(end)) {
                self.take_back_beyond(train, station);
            }
        }
    }
}

impl Run {
    /// A snapshot says how late a train is, and not where it became so. Were it all put on the last section, a queue
    /// would be assumed behind it. So the train was as late since its last report. Returns whether that moved a step.
    fn spread_delay(&mut self, first: &Sighting, now: Time) -> bool {
        let expected = first.visits.iter().find_map(|&visit| self.expected(visit));
        let (delay, certain) = (expected.map_or(0, |step| first.time - step.enter), self.certain_past().len());
        if delay <= 0 || certain == self.past.len() {
            return false;
        }
        self.past[certain..].iter_mut().for_each(|step| step.enter += delay);
        self.past.truncate(certain + self.past[certain..].partition_point(|step| step.enter < now));
        true
    }

    /// Takes one train's sightings, which are in running order, from a snapshot that was made at `now`.
    fn take_in(&mut self, sightings: &[Sighting], train: &Train, now: Time) {
        let first_visit = |visits: &[usize]| visits.iter().min().copied();
        let (happened, coming) =
            sightings.split_at(sightings.iter().rposition(|it| it.time <= now).map_or(0, |at| at + 1));
        // The snapshot is newer than all that it contradicts.
        let (from, newest) = (first_visit(&sightings[0].visits), happened.last().and_then(|it| it.visits.iter().max()));
        let is_beyond =
            |it: &Report| first_visit(&it.visits) > newest.copied() && (coming.is_empty() || it.entered_by() > now);
        let (mut reports, beyond): (Vec<Report>, Vec<Report>) =
            self.reports.drain(..).partition(|it| first_visit(&it.visits) < from);
        for &Sighting { ref visits, time, .. } in happened {
            reports.retain(|it| it.certain_until().unwrap_or(it.heard) <= time);
            reports.push(Report { visits: visits.clone(), since: Some(time), seen: None, heard: time });
        }
        let is_overtaken = beyond.iter().any(is_beyond);
        reports.extend(beyond.into_iter().filter(is_beyond));
        (self.reports, self.disputed) = (reports, Vec::new());
        if is_overtaken {
            return;
        }
        self.forecasts = coming.iter().flat_map(|it| it.visits.iter().map(|&visit| (visit, it.time))).collect();
        if let (None, Some(next)) = (happened.last(), coming.first()) {
            let implied = self.departure_before(next, train, now);
            self.reports.extend(implied);
        }
    }

    /// A snapshot leaves out the stops that a train has left. This is the report that it has left the last of them.
    fn departure_before(&self, next: &Sighting, train: &Train, now: Time) -> Option<Report> {
        let path = &self.announced[..self.announced.iter().position(|step| next.visits.contains(&step.visit))?];
        let is_departure = |visit: usize| train.visits[visit].station.is_none() && train.visits[visit].aimed.is_some();
        let at = path.iter().rposition(|step| is_departure(step.visit)).filter(|&at| at > 0)?;
        let visits: Vec<usize> =
            train.visits[path[at - 1].visit].next.iter().copied().filter(|&it| is_departure(it)).collect();
        let running: Time = path[at..].iter().map(|step| train.visits[step.visit].min_duration).sum();
        // Some feeds begin a trip's update at a stop that is still far ahead, which says nothing of where it is.
        let leeway = if next.time - running <= now { MOST_AHEAD_OF_PLAN } else { 0 };
        if path[at].enter > now + leeway {
            return None;
        }
        let heard = now.min(next.time - running);
        let is_news =
            self.reports.last().is_none_or(|it| it.visits.iter().max() < visits.iter().min() && it.heard <= heard);
        is_news.then_some(Report { visits, since: None, seen: None, heard })
    }
}
