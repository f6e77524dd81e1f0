//! Folds a train's visits back into entries, as far as reading them gives exactly the same visits.

use railsat_model::{Instance, Itinerary, MAX_TRACKS, Stage, Stay, Train, Visit, alternative_name};

use super::one_or_list;
use crate::json_writing::string;

pub(super) struct Folded {
    /// A stage for each entry.
    pub itinerary: Itinerary,
    /// For each visit, its entry; `None` for an entrance or exit that the reader adds by itself.
    entry_of: Vec<Option<usize>>,
}

impl Folded {
    /// `stays` are the rules' references to this train, which must stay expressible.
    pub fn new(instance: &Instance, train: &Train, stays: &[&Stay]) -> Self {
        let visits = &train.visits;
        let mut joins: Vec<bool> = visits.windows(2).map(|pair| are_twins(instance, &pair[0], &pair[1])).collect();
        joins.push(false);
        // Two visits are one entry only if every list that has one of them has both, side by side.
        for list in visits.iter().map(|visit| &visit.next).chain(stays.iter().map(|stay| &stay.visits)) {
            for (at, &visit) in list.iter().enumerate() {
                joins[visit] &= list.get(at + 1) == Some(&(visit + 1));
                if visit > 0 {
                    joins[visit - 1] &= at > 0 && list[at - 1] == visit - 1;
                }
            }
        }
        let mut folded = Self { itinerary: Itinerary::default(), entry_of: Vec::with_capacity(visits.len()) };
        for (index, visit) in visits.iter().enumerate() {
            match folded.itinerary.stages.last_mut() {
                Some(entry) if joins[index - 1] && takes(entry, visit) => {
                    entry.visit.name = stem(instance, visit).map(String::from);
                    entry.choice.append(&mut entry.visit.uses);
                    entry.choice.push(visit.uses[0]);
                }
                _ => folded.itinerary.stages.push(Stage { visit: visit.clone(), ..Stage::default() }),
            }
            folded.entry_of.push(Some(folded.itinerary.stages.len() - 1));
        }
        if folded.has_repeated_name() {
            folded.itinerary.stages =
                visits.iter().map(|visit| Stage { visit: visit.clone(), ..Stage::default() }).collect();
            folded.entry_of = (0..visits.len()).map(Some).collect();
        }
        let has_one_end = train.last_visits().nth(1).is_none();
        for entry in folded.itinerary.stages.iter_mut().filter(|entry| entry.visit.next.is_empty()) {
            entry.stays = entry.needs_exit() || !has_one_end;
        }
        folded.drop_implied(visits, |visit| stays.iter().any(|stay| stay.visits.contains(&visit)));
        for at in 0..folded.itinerary.stages.len() {
            folded.itinerary.stages[at].visit.next = folded.entries_of(&folded.itinerary.stages[at].visit.next);
        }
        folded
    }

    pub fn entries_of(&self, visits: &[usize]) -> Vec<usize> {
        let mut entries: Vec<usize> = visits.iter().filter_map(|&visit| self.entry_of[visit]).collect();
        entries.dedup();
        entries
    }

    /// Entries by their ids, or else their positions.
    pub fn references(&self, entries: &[usize]) -> String {
        let name = |at: usize| self.itinerary.stages[at].visit.name.as_deref();
        one_or_list(entries.iter().map(|&at| name(at).map_or_else(|| (at + 1).to_string(), string)).collect())
    }

    fn has_repeated_name(&self) -> bool {
        let mut seen = std::collections::HashSet::new();
        !self.itinerary.stages.iter().filter_map(|entry| entry.visit.name.as_ref()).all(|name| seen.insert(name))
    }

    fn drop_implied(&mut self, visits: &[Visit], is_named: impl Fn(usize) -> bool) {
        let last = visits.len() - 1;
        let only_exits = |visit: &Visit| visit.next == [last] || !visit.next.contains(&last);
        if let [.., before, exit] = &self.itinerary.stages[..]
            && (exit.visit == Visit::default() && !is_named(last))
            && (before.needs_exit() && before.visit.next == [last])
            && visits.iter().all(only_exits)
        {
            self.itinerary.stages.pop();
            self.entry_of[last] = None;
        }
        if let [entrance, first, ..] = &self.itinerary.stages[..]
            && (first.width() > 1 && !is_named(0))
            && entrance.visit
                == (Visit { earliest: first.visit.earliest, next: (1..=first.width()).collect(), ..Visit::default() })
        {
            self.itinerary.stages.remove(0);
            self.entry_of.iter_mut().for_each(|entry| *entry = entry.and_then(|entry| entry.checked_sub(1)));
        }
    }
}

/// The name of the entry that this visit would be an alternative of.
fn stem<'a>(instance: &Instance, visit: &'a Visit) -> Option<&'a str> {
    visit.name.as_ref()?.strip_suffix(&alternative_name("", &instance.resources[visit.uses[0].resource].name))
}

/// Whether two visits differ in their one resource only.
fn are_twins(instance: &Instance, a: &Visit, b: &Visit) -> bool {
    let plain = |visit: &Visit| visit.uses.len() == 1 && visit.name.is_some() == stem(instance, visit).is_some();
    let numbers = |v: &Visit| (v.station, v.earliest, v.latest, v.min_duration, v.max_duration, v.aimed);
    (plain(a) && plain(b) && stem(instance, a) == stem(instance, b))
        && (numbers(a) == numbers(b) && a.next == b.next && a.costs == b.costs)
        && (a.passengers == b.passengers && a.branch == b.branch)
}

fn takes(entry: &Stage, visit: &Visit) -> bool {
    let mut held = entry.choice.iter().chain(&entry.visit.uses);
    entry.choice.len() < MAX_TRACKS && held.all(|hold| hold.resource != visit.uses[0].resource)
}
