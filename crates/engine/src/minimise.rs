//! One objective from start to end: wires the portfolio to its proofs, and keeps what they learn.

use crate::{
    api::{Error, Stats},
    clusters::{Clusters, Proved},
    exact::Exact,
    plan::Plan,
    portfolio::Portfolio,
    proofs::{Proofs, discard, is_worth_parting},
};

/// What a minimisation leaves for the next.
#[derive(Default)]
pub struct Learned {
    /// A relaxation of the whole problem. Whoever passes it on must see to it that it still is one.
    pub exact: Option<Exact>,
    /// Each is compared with the new problem before it is used.
    clusters: Vec<Proved>,
}

impl Drop for Learned {
    fn drop(&mut self) {
        discard(self.exact.take());
    }
}

/// Runs the portfolio with all its proofs. `guide` is a plan to stay close to.
pub fn minimise(portfolio: Portfolio<'_, '_>, learned: &mut Learned, guide: Option<&Plan>) -> Result<Stats, Error> {
    let (task, best) = (portfolio.task, portfolio.best);
    let clusters = Clusters::new(task, best, std::mem::take(&mut learned.clusters));
    let mut proofs = Proofs::new(task, best, portfolio.limit, learned.exact.take(), guide);
    if is_worth_parting(task) {
        proofs.parts = Some(&clusters);
    }
    // A first plan of a large problem may meet this bound. In any problem, time may run out before a better one.
    if proofs.is_in_parts_only() {
        best.raise_bound(clusters.alone().total);
    }
    portfolio.run(&mut proofs)?;
    if best.bound() < best.cost() {
        best.raise_bound(clusters.alone().total);
    }
    let (exact, mut stats) = proofs.finish();
    let (proved, of_clusters) = clusters.finish();
    stats.add(of_clusters);
    (learned.exact, learned.clusters) = (exact, proved);
    Ok(stats)
}
