//! The table of holds.

use std::{cmp::Reverse, collections::HashMap};

use railsat_model::{Instance, Time};

use crate::{
    Cause, Hold,
    words::{count, shortened, span, table},
};

/// Leaves room in its column to say that more holds follow.
const LONGEST_PLACE: usize = 26;

/// `origin` says in the heading where the holds come from.
pub fn hold_table(instance: &Instance, holds: &[&Hold], origin: &str, most: usize) -> String {
    let seconds = |holds: &[&Hold]| holds.iter().map(|hold| hold.seconds).sum::<Time>();
    let mut head = format!("{}{origin}, {} in all", count(holds.len(), "hold"), span(seconds(holds)));
    let mut groups = grouped(holds);
    if groups.len() > most {
        head += &format!("; the {most} longest");
        groups.sort_by_cached_key(|group| Reverse(seconds(group)));
        groups.truncate(most);
        groups.sort_by_key(|group| group[0].from);
    }
    let mut rows = vec![["from", "train", "held", "for", "waiting for"].map(String::from)];
    rows.extend(groups.iter().map(|group| {
        let first = group[0];
        let place = match group.len() - 1 {
            0 => first.place.clone(),
            more => format!("{} and {more} later", shortened(&first.place, LONGEST_PLACE)),
        };
        let awaited = leader(first).map_or_else(|| first.awaited(instance), |train| format!("train {train} ahead"));
        [instance.moment(first.from), first.train.clone(), place, span(seconds(group)), awaited]
    }));
    format!("{head}:\n{}", table(&rows))
}

fn leader(hold: &Hold) -> Option<&str> {
    match (&hold.cause, &hold.then) {
        (Cause::Following { train, .. }, None) => Some(train),
        _ => None,
    }
}

/// A train that is stuck behind another is held at every station. Those holds share a row.
fn grouped<'a>(holds: &[&'a Hold]) -> Vec<Vec<&'a Hold>> {
    let mut groups: Vec<Vec<&Hold>> = Vec::new();
    let mut last_groups: HashMap<&str, usize> = HashMap::new();
    for &hold in holds {
        match last_groups.get(hold.train.as_str()) {
            Some(&last) if leader(hold).is_some() && leader(hold) == leader(groups[last][0]) => groups[last].push(hold),
            _ => {
                last_groups.insert(&hold.train, groups.len());
                groups.push(vec![hold]);
            }
        }
    }
    groups
}
