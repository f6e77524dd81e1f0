//! Finds the path through each train's visits that a file's list of resources and times describes.

use std::collections::HashMap;

use railsat_model::{Cost, Instance, Schedule, Step, Time, Train, Visit};

use super::MAX_FAULTS;
use crate::{Error, error::quoted};

pub(super) struct ListedTrain {
    /// Its place in the file's text.
    pub offset: usize,
    pub id: String,
    pub visits: Vec<ListedVisit>,
}

pub(super) struct ListedVisit {
    pub offset: usize,
    pub visit: Option<usize>,
    pub station: Option<String>,
    pub resources: Vec<String>,
    pub enter: Time,
    pub leave: Option<Time>,
    pub rank: Option<u32>,
}

/// An offset into the file, and what is wrong there.
type Fault = (usize, String);

pub(super) fn resolve(instance: &Instance, listed: &[ListedTrain], text: &str) -> Result<Schedule, Vec<Error>> {
    let by_name: HashMap<&str, usize> = instance.trains.iter().map(|train| train.name.as_str()).zip(0..).collect();
    let mut paths: Vec<Option<Vec<Step>>> = vec![None; instance.trains.len()];
    let mut faults: Vec<Fault> = Vec::new();
    for train in listed {
        let id = quoted(&train.id);
        match by_name.get(train.id.as_str()) {
            None => faults.push((train.offset, format!("the instance has no train {id}"))),
            Some(&index) if paths[index].is_some() => {
                faults.push((train.offset, format!("train {id} is listed twice")))
            }
            Some(&index) => {
                let path = Search { instance, train: &instance.trains[index], listed: train }.path();
                let path = path.map_err(|(offset, cause)| faults.push((offset, format!("train {id} {cause}"))));
                paths[index] = Some(path.unwrap_or_default());
            }
        }
    }
    // A result does not list the second part of a train that runs in one.
    paths.iter_mut().zip(&instance.trains).for_each(|(path, train)| *path = path.take().or_else(|| train.not_needed()));
    let missing = instance.trains.iter().zip(&paths).filter(|(_, path)| path.is_none());
    let missing = missing.map(|(train, _)| Error::new(format!("train {} is missing", quoted(&train.name))));
    let placed = faults.into_iter().map(|(offset, cause)| Error::at_offset(text, offset, cause));
    let errors: Vec<Error> = placed.chain(missing).take(MAX_FAULTS).collect();
    if errors.is_empty() { Ok(Schedule { trains: paths.into_iter().flatten().collect() }) } else { Err(errors) }
}

/// A way from the first visit to this one.
#[derive(Clone, Copy)]
struct Label {
    visit: usize,
    /// How many of the listed visits it has matched.
    matched: usize,
    /// Whether this visit is the last of those, or else is left out of the file.
    is_listed: bool,
    enter: Time,
    /// Broken windows and durations, and gaps in the list. The fewest make the best reading of the file.
    faults: usize,
    cost: Cost,
    parent: Option<usize>,
}

struct Search<'a> {
    instance: &'a Instance,
    train: &'a Train,
    listed: &'a ListedTrain,
}

impl Search<'_> {
    fn path(&self) -> Result<Vec<Step>, Fault> {
        let labels = self.best_labels()?;
        let mut steps: Vec<Step> = Vec::with_capacity(labels.len());
        for (at, label) in labels.iter().enumerate() {
            if label.is_listed {
                self.check_leave(label, labels.get(at + 1))?;
            }
            let stated = self.item(label).and_then(|item| item.rank);
            steps.push(Step { visit: label.visit, enter: label.enter, rank: stated.unwrap_or(0) });
        }
        // A visit that is left out starts as early as it can, unless its maximum duration asks for later.
        for at in
            (0..steps.len() - 1).rev().filter(|&at| !labels[at].is_listed && (at == 0 || !labels[at - 1].is_listed))
        {
            if let Some(max) = self.train.visits[steps[at].visit].max_duration {
                steps[at].enter = steps[at].enter.max(steps[at + 1].enter - max);
            }
        }
        Ok(steps)
    }

    fn item(&self, label: &Label) -> Option<&ListedVisit> {
        label.is_listed.then(|| &self.listed.visits[label.matched - 1])
    }

    fn check_leave(&self, label: &Label, next: Option<&Label>) -> Result<(), Fault> {
        let (item, visit) = (&self.listed.visits[label.matched - 1], &self.train.visits[label.visit]);
        let place = place(item);
        let cause = match (item.leave, next) {
            (Some(leave), Some(next)) if leave != next.enter => {
                format!("leaves {place} at {leave}, but its next visit starts at {}", next.enter)
            }
            (Some(leave), None) if !visit.uses.is_empty() || leave < item.enter => {
                format!("cannot leave {place} at {leave}: its last visit never ends")
            }
            (None, Some(next)) if !next.is_listed && !visit.uses.is_empty() => format!("never leaves {place}"),
            _ => return Ok(()),
        };
        Err((item.offset, cause))
    }

    /// Goes through the visits in their topological order, keeping the best label for each state.
    fn best_labels(&self) -> Result<Vec<Label>, Fault> {
        let mut settled: Vec<Label> = Vec::new();
        let mut waiting: Vec<Vec<Label>> = vec![Vec::new(); self.train.visits.len()];
        waiting[0].extend(self.onward(None, 0));
        for (index, visit) in self.train.visits.iter().enumerate() {
            let mut labels = std::mem::take(&mut waiting[index]);
            labels.sort_by_key(|label| (label.matched, label.is_listed, label.faults, label.enter, label.cost));
            labels.dedup_by_key(|label| (label.matched, label.is_listed));
            for label in labels {
                for &next in &visit.next {
                    waiting[next].extend(self.onward(Some((settled.len(), &label)), next));
                }
                settled.push(label);
            }
        }
        let items = &self.listed.visits;
        let complete = |label: &&Label| self.train.visits[label.visit].next.is_empty() && label.matched == items.len();
        // Of several last visits, one that the file has the train leave is the worst reading.
        let badness =
            |label: &&Label| (label.is_listed && self.check_leave(label, None).is_err(), label.faults, label.cost);
        let Some(&last) = settled.iter().filter(complete).min_by_key(badness) else {
            return Err(match items.get(settled.iter().map(|label| label.matched).max().unwrap_or(0)) {
                Some(item) => (item.offset, format!("has no route that comes to {} next", place(item))),
                None => (items.last().map_or(self.listed.offset, |item| item.offset), "stops short of its end".into()),
            });
        };
        let mut path: Vec<Label> = std::iter::successors(Some(last), |label| Some(settled[label.parent?])).collect();
        path.reverse();
        Ok(path)
    }

    /// The labels of visit `index` after `from`: as the next listed visit, and as one that is left out.
    fn onward(&self, from: Option<(usize, &Label)>, index: usize) -> impl Iterator<Item = Label> + use<> {
        let (parent, before) = from.unzip();
        let visit = &self.train.visits[index];
        let matched = before.map_or(0, |before| before.matched);
        let leave = before.and_then(|before| self.item(before)?.leave);
        let ready = before.map(|before| before.enter + self.train.visits[before.visit].min_duration);
        let due = before.filter(|before| before.is_listed);
        let due = due.and_then(|before| Some(before.enter + self.train.visits[before.visit].max_duration?));
        let label = |is_listed: bool, enter: Time| {
            let too_early = Some(enter) < ready.max(visit.earliest);
            let too_late = visit.latest.into_iter().chain(due).any(|limit| enter > limit);
            let faults =
                usize::from(too_early || too_late) + 2 * usize::from(leave.is_some_and(|leave| leave != enter));
            Label {
                visit: index,
                matched: matched + usize::from(is_listed),
                is_listed,
                enter,
                faults: before.map_or(0, |before| before.faults) + faults,
                cost: before.map_or(0, |before| before.cost).saturating_add(self.train.cost_at(index, enter)),
                parent,
            }
        };
        let item = self.listed.visits.get(matched).filter(|item| self.fits(item, index, visit));
        let unlisted_start = leave.or(ready.max(visit.earliest)).filter(|_| visit.uses.is_empty());
        item.map(|item| label(true, item.enter)).into_iter().chain(unlisted_start.map(|enter| label(false, enter)))
    }

    fn fits(&self, item: &ListedVisit, index: usize, visit: &Visit) -> bool {
        let station = visit.station.map(|station| &self.instance.stations[station].name);
        item.visit.is_none_or(|stated| stated == index)
            && item.station.as_ref().zip(station).is_none_or(|(stated, station)| stated.trim() == station.trim())
            && item.resources.len() == visit.uses.len()
            && visit.uses.iter().all(|hold| item.resources.contains(&self.instance.resources[hold.resource].name))
    }
}

fn place(item: &ListedVisit) -> String {
    match &item.station {
        _ if !item.resources.is_empty() => quoted(&item.resources.join("+")),
        Some(station) => quoted(station),
        None => "a visit without resources".into(),
    }
}
