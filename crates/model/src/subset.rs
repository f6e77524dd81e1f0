//! Taking trains out of an instance. What is left is never harder: its rules only get looser.

use crate::{Instance, Price, Rule, RuleKind, Stay};

impl Instance {
    /// The instance with only the trains that `keep` marks, and only the rules among them.
    pub fn with_trains(&self, keep: &[bool]) -> Instance {
        let kept = self.trains.iter().zip(keep).filter(|(_, kept)| **kept);
        let names_a_kept_train = |rule: &&Rule| rule.kind.trains().into_iter().any(|train| keep[train]);
        let mut part = Instance {
            name: self.name.clone(),
            stations: self.stations.clone(),
            sections: self.sections.clone(),
            resources: self.resources.clone(),
            conflicts: self.conflicts.clone(),
            trains: kept.map(|(train, _)| train.clone()).collect(),
            rules: self.rules.iter().filter(names_a_kept_train).cloned().collect(),
            measures: self.measures.clone(),
            feed: self.feed.clone(),
            dispatcher: None,
            ..*self
        };
        part.keep_rules_among(keep);
        part
    }

    /// [`Instance::with_trains`] in place.
    pub fn retain_trains(&mut self, keep: &[bool]) {
        let dropped = self.trains.iter().zip(keep).filter(|(_, kept)| !**kept);
        dropped.for_each(|(train, _)| self.measures.forget(&train.name));
        retain_marked(&mut self.trains, keep);
        self.keep_rules_among(keep);
    }

    fn keep_rules_among(&mut self, keep: &[bool]) {
        let mut numbers = 0..;
        let new_index: Vec<Option<usize>> = keep.iter().map(|&kept| if kept { numbers.next() } else { None }).collect();
        self.renumber_rules(|train| new_index[train], Some);
    }

    /// Gives the trains and resources in the rules their new indices, and drops what names one that has none.
    pub(crate) fn renumber_rules(
        &mut self,
        new_train: impl Fn(usize) -> Option<usize>,
        new_resource: impl Fn(usize) -> Option<usize>,
    ) {
        let renumber = |train: &mut usize| new_train(*train).map(|index| *train = index).is_some();
        let renumber_stay = |stay: &mut Stay| renumber(&mut stay.train);
        self.rules.retain_mut(|Rule { kind, price, .. }| {
            let payer_is_kept = match price {
                Some(Price::Delay { at, .. }) => renumber_stay(at),
                _ => true,
            };
            payer_is_kept
                && match kind {
                    RuleKind::Group(group) => {
                        group.members.retain_mut(|member| member.iter_mut().all(renumber_stay));
                        group.members.len() >= 2
                    }
                    _ => {
                        let move_to = |resource: &mut usize| new_resource(*resource).map(|index| *resource = index);
                        let (trains, resources) = kind.indices_mut();
                        resources.into_iter().all(|it| move_to(it).is_some()) && trains.into_iter().all(renumber)
                    }
                }
        });
    }
}

/// Keeps the items that `keep` marks.
pub fn retain_marked<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut marks = keep.iter();
    items.retain(|_| marks.next() == Some(&true));
}
