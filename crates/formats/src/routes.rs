//! Trains as people write them, where one entry may stand for several alternative visits.

use std::ops::Range;

use railsat_model::{Use, Visit};

/// A visit that holds one of `choice` besides its own resources. Its `next` refers to entries.
#[derive(Clone, Default)]
pub(crate) struct Entry {
    pub visit: Visit,
    pub choice: Vec<Use>,
}

impl Entry {
    /// The number of visits that it stands for.
    pub fn width(&self) -> usize {
        self.choice.len().max(1)
    }

    /// Whether a train that ends with this entry would otherwise never end it.
    pub fn needs_exit(&self) -> bool {
        let visit = &self.visit;
        !visit.uses.is_empty() || !self.choice.is_empty() || visit.min_duration > 0 || visit.max_duration.is_some()
    }
}

/// The name of one alternative of a named entry.
pub(crate) fn alternative_name(entry: &str, resource: &str) -> String {
    format!("{entry}@{resource}")
}

/// The visits of a train, and which of them each entry became.
///
/// A train has one first and one last visit, so an empty visit is put before a first entry with a choice. With
/// `exit`, one is put at the end, and the entries that lead nowhere lead there.
pub(crate) fn expand<'a>(
    entries: &[Entry],
    exit: bool,
    resource_name: impl Fn(usize) -> &'a str,
) -> (Vec<Visit>, Vec<Range<usize>>) {
    let entrance = entries.first().filter(|first| first.width() > 1);
    let mut count = usize::from(entrance.is_some());
    let span = |entry: &Entry| {
        count += entry.width();
        count - entry.width()..count
    };
    let spans: Vec<Range<usize>> = entries.iter().map(span).collect();
    let mut visits = Vec::with_capacity(count + 1);
    if let Some(first) = entrance {
        visits.push(Visit { earliest: first.visit.earliest, next: spans[0].clone().collect(), ..Visit::default() });
    }
    for entry in entries {
        let mut visit = entry.visit.clone();
        visit.next = entry.visit.next.iter().flat_map(|&next| spans[next].clone()).collect();
        if exit && visit.next.is_empty() {
            visit.next.push(count);
        }
        if entry.width() == 1 {
            visit.uses.extend(&entry.choice);
            visits.push(visit);
            continue;
        }
        for &chosen in &entry.choice {
            let name = visit.name.as_ref().map(|name| alternative_name(name, resource_name(chosen.resource)));
            visits.push(Visit { name, uses: [&visit.uses[..], &[chosen]].concat(), ..visit.clone() });
        }
    }
    if exit {
        visits.push(Visit::default());
    }
    (visits, spans)
}
