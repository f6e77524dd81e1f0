//! Stretches where two trains cannot pass each other.
//!
//! A train that goes straight from one resource to the next cannot be passed between them. So neighbouring pairs of
//! legs have the same order whenever all four are taken. Trains that follow each other keep their order from one
//! track to the next as well.

use rustc_hash::FxHashSet;

use crate::{ids::LegId, problem::Problem};

/// Two legs of different trains, the lower index first.
pub type Pair = (LegId, LegId);

pub fn pair(a: LegId, b: LegId) -> Pair {
    (a.min(b), a.max(b))
}

pub struct Stretch {
    /// The pairs that are all taken if one is, in increasing order.
    pub pairs: Vec<Pair>,
    /// The neighbouring pairs that these imply, but that may also be taken without them.
    pub borders: Vec<Pair>,
}

impl Stretch {
    /// The stretch around two legs with a shared resource.
    pub fn around(problem: &Problem, first: Pair) -> Self {
        let (mut pairs, mut borders, mut done) = (vec![first], Vec::new(), 0);
        let mut seen = FxHashSet::from_iter([first]);
        while let Some(&(a, b)) = pairs.get(done) {
            done += 1;
            for (c, c_mutual) in implied_neighbours(problem, a) {
                for (d, d_mutual) in implied_neighbours(problem, b) {
                    let list = if c_mutual && d_mutual { &mut pairs } else { &mut borders };
                    if problem.share_a_resource(c, d) && have_one_order(problem, (a, b), (c, d)) && seen.insert((c, d))
                    {
                        list.push((c, d));
                    }
                }
            }
        }
        pairs.sort_unstable();
        Self { pairs, borders }
    }
}

/// Whether two neighbouring pairs have the same order in every schedule.
///
/// Whoever is first on one pair ends its leg first, and so starts first if both trains go on. Any other step relies
/// on a train having left before the other enters: on one of the pairs if one train steps, on both if they step apart.
fn have_one_order(problem: &Problem, (a, b): Pair, (c, d): Pair) -> bool {
    let exclusive_pairs_needed = (c.cmp(&a) as i8).abs_diff(d.cmp(&b) as i8);
    !problem.has_convoys
        || u8::from(problem.exclude_each_other(a, b)) + u8::from(problem.exclude_each_other(c, d))
            >= exclusive_pairs_needed
}

/// The leg itself and the adjoining legs that every route through it takes, each with whether it implies the leg too.
fn implied_neighbours(problem: &Problem, id: LegId) -> impl Iterator<Item = (LegId, bool)> + use<> {
    let leg = &problem.legs[id];
    let (start, end) = (&problem.events[leg.from], &problem.events[leg.to]);
    let before = start.sole_in.filter(|&it| problem.legs[it].blocking).map(|it| (it, start.sole_out == Some(id)));
    let after = end.sole_out.filter(|_| leg.blocking).map(|it| (it, end.sole_in == Some(id)));
    [Some((id, true)), before, after].into_iter().flatten()
}
