//! The rules that a dispatcher keeps by holding a train until another has done something.
//!
//! Those are the lowered rules that leave no choice: connections, turnarounds, kept platforms and imposed orders.

use railsat_disjunctive::Network;
use railsat_model::{Difference, Disjunction, Event, Instance, Side, Time};

/// The stated rules. One with a price is kept like any other, since costs play no part.
pub(crate) fn lowered(network: &Network) -> Vec<Disjunction> {
    network.instance.rules.iter().flat_map(|rule| rule.lower(network.instance, &network.sharing)).collect()
}

/// One end of a visit comes at least `least` after an event.
pub(crate) struct Wait {
    side: Side,
    pub event: Event,
    pub least: Time,
    /// The event has happened, or never will, once its train is at this visit or beyond. `None` if it need not
    /// come first.
    pub settled_at: Option<usize>,
}

/// By train and visit.
pub(crate) struct Waits(Vec<Vec<Vec<Wait>>>);

impl Waits {
    pub fn new(instance: &Instance, rules: &[Disjunction]) -> Self {
        let none = |count: usize| (0..count).map(|_| Vec::new()).collect::<Vec<_>>();
        let mut waits: Vec<_> = instance.trains.iter().map(|train| none(train.visits.len())).collect();
        let forced = rules.iter().filter(|rule| rule.one_of.len() == 1).flat_map(|rule| &rule.one_of[0].differences);
        for Difference { from, to, least, .. } in forced {
            let visits = from.stay.visits.iter().copied();
            let settled_at = if from.side == Side::Enter { visits.min() } else { visits.max().map(|last| last + 1) };
            let settled_at = settled_at.filter(|_| *least >= 0 && from.stay.train != to.stay.train);
            for &visit in &to.stay.visits {
                waits[to.stay.train][visit].push(Wait {
                    side: to.side,
                    event: from.clone(),
                    least: *least,
                    settled_at,
                });
            }
        }
        Self(waits)
    }

    /// What a train waits for before it goes from one visit, or from nowhere, to the next.
    pub fn before(&self, train: usize, from: Option<usize>, to: usize) -> impl Iterator<Item = &Wait> {
        let at = move |(visit, side): (usize, Side)| self.0[train][visit].iter().filter(move |wait| wait.side == side);
        from.map(|from| (from, Side::Leave)).into_iter().chain([(to, Side::Enter)]).flat_map(at)
    }
}
