//! Each train's delay beside its charges.

use std::{
    cmp::Reverse,
    collections::{HashMap, HashSet},
};

use railsat_model::{Cost, DecisionKind, Time};

use super::{Account, Charge, TrainDelay};
use crate::words::{count, span};

/// A train that ends late or costs something.
pub struct Bill<'a> {
    pub train: usize,
    pub is_cancelled: bool,
    pub late: &'a TrainDelay,
    pub cost: Cost,
    charges: Vec<&'a Charge>,
}

impl Account {
    /// The costliest first, then the latest.
    pub(crate) fn bills(&self) -> Vec<Bill<'_>> {
        let mut by_train: HashMap<&str, Vec<&Charge>> = HashMap::new();
        self.charges.iter().for_each(|charge| by_train.entry(&charge.train).or_default().push(charge));
        let mut bills = Vec::new();
        let cancelled = self.decisions.iter().filter(|decision| decision.kind == DecisionKind::Cancel);
        let cancelled: HashSet<usize> = cancelled.map(|decision| decision.train).collect();
        for (train, late) in self.delays.iter().enumerate() {
            let is_cancelled = cancelled.contains(&train);
            let charges = by_train.remove(late.train.as_str()).unwrap_or_default();
            let cost = charges.iter().map(|charge| charge.cost).fold(0, Cost::saturating_add);
            bills.extend((cost > 0 || late.delay > 0).then_some(Bill { train, is_cancelled, late, cost, charges }));
        }
        bills.sort_by_key(|bill| Reverse((bill.cost, bill.late.delay)));
        bills
    }
}

impl Bill<'_> {
    /// When the first of its costs arises.
    pub fn time(&self) -> Time {
        self.charges.first().map_or(0, |charge| charge.time)
    }

    /// Where the cost arises: the dearest place, and how many more there are.
    pub fn places(&self) -> String {
        let Some(dearest) = self.charges.iter().min_by_key(|charge| Reverse(charge.cost)) else { return String::new() };
        let why = match &dearest.rule {
            Some(rule) => format!(" ({rule})"),
            None if dearest.delay == 0 || dearest.delay == self.late.delay => String::new(),
            None => format!(" ({} late)", span(dearest.delay)),
        };
        match self.charges.len() - 1 {
            0 => format!("{}{why}", dearest.place),
            more => format!("{} {}{why}, the rest at {}", dearest.cost, dearest.place, count(more, "other place")),
        }
    }
}
