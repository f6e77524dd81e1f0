//! What is done beyond waiting, in as few lines as will say it.

use std::collections::{BTreeMap, HashSet};

use railsat_model::{Decision, DecisionKind, Instance};

use crate::words::{count, first_few, wrapped};

const MOST_LINES: usize = 10;
const MOST_NAMES: usize = 20;

/// Cancellations share a line, and so do the trains that take the other track between the same stations.
pub fn decision_list(instance: &Instance, decisions: &[Decision]) -> Option<String> {
    let name = |decision: &Decision| instance.trains[decision.train].name.clone();
    let ends = decisions.iter().filter(|decision| decision.kind == DecisionKind::EndEarly);
    let turned_into: HashSet<_> = ends.filter_map(|it| Some((it.other_train.clone()?, it.station))).collect();
    let mut groups: BTreeMap<_, Vec<&Decision>> = BTreeMap::new();
    for (index, decision) in decisions.iter().enumerate() {
        let key = match decision.kind {
            DecisionKind::Cancel => (0, usize::from(decision.is_fact), None, None),
            DecisionKind::WrongTrack => (1, 0, decision.station, decision.until_station),
            // The line of the train that brings the unit says it.
            DecisionKind::StartPartWay if turned_into.contains(&(name(decision), decision.station)) => continue,
            _ => (2, index, None, None),
        };
        groups.entry(key).or_default().push(decision);
    }
    let line = |group: &Vec<&Decision>| {
        let (first, last) = (group[0], group[group.len() - 1]);
        let trains = first_few(group.iter().map(|&decision| name(decision)).collect(), MOST_NAMES);
        let sentence = match first.station.zip(first.until_station) {
            _ if group.len() == 1 => first.describe(instance),
            _ if first.kind == DecisionKind::Cancel && first.is_fact => {
                format!("Trains {trains} are cancelled, as stated or for want of a unit.")
            }
            _ if first.kind == DecisionKind::Cancel => format!("Trains {trains} are cancelled."),
            Some(ends) => {
                let [from, to] = <[usize; 2]>::from(ends).map(|station| &instance.stations[station].name);
                let [start, end] = [first, last].map(|decision| instance.moment(decision.time));
                format!("Trains {trains} take the other track from {from} to {to}, between {start} and {end}.")
            }
            None => format!("Trains {trains} take the other track."),
        };
        wrapped(&sentence, "  - ")
    };
    let mut text = String::from_iter(groups.values().take(MOST_LINES).map(line));
    if groups.len() > MOST_LINES {
        let more: usize = groups.values().skip(MOST_LINES).map(Vec::len).sum();
        text += &format!("  … and {}; the page and the result object have them all.\n", count(more, "more decision"));
    }
    (!decisions.is_empty()).then(|| format!("Beyond waiting:\n{text}"))
}
