//! The earliest times and a sequence that satisfy a set of arcs.

use railsat_model::Time;

/// The node whose time is zero.
pub(crate) const ORIGIN: usize = 0;
/// The time of a node that no arc has reached yet.
const UNREACHED: Time = Time::MIN / 2;

/// `to ≥ from + gap`.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    from: usize,
    to: usize,
    gap: Time,
    /// Whether `from` must also come first within a second.
    ranked: bool,
}

impl Arc {
    pub fn timed(from: usize, to: usize, gap: Time) -> Self {
        Self { from, to, gap, ranked: false }
    }

    pub fn ranked(from: usize, to: usize, gap: Time) -> Self {
        Self { from, to, gap, ranked: true }
    }
}

pub(crate) struct Timing {
    pub times: Vec<Time>,
    pub ranks: Vec<u32>,
}

impl Timing {
    /// The least solution, found from times that are known to be no later; `None` if there is none.
    pub fn least(nodes: usize, arcs: &[Arc], at_least: &[Time]) -> Option<Self> {
        let (mut times, mut ranks) = (at_least.to_vec(), vec![0; nodes]);
        times.resize(nodes, UNREACHED);
        // Longest paths settle within as many passes as there are nodes, unless a cycle keeps them growing.
        for _ in 0..=nodes {
            let mut changed = false;
            for arc in arcs {
                if times[arc.to] < times[arc.from] + arc.gap {
                    times[arc.to] = times[arc.from] + arc.gap;
                    changed = true;
                }
                if arc.ranked && ranks[arc.to] <= ranks[arc.from] {
                    ranks[arc.to] = ranks[arc.from] + 1;
                    changed = true;
                }
            }
            if times[ORIGIN] > 0 {
                return None;
            }
            if !changed {
                return Some(Self { times, ranks });
            }
        }
        None
    }

    pub fn satisfies(&self, arc: &Arc) -> bool {
        // Nodes are numbered by train and then in running order, which is how a schedule breaks ties of rank.
        let moment = |node: usize| (self.times[node], self.ranks[node], node);
        self.times[arc.to] >= self.times[arc.from] + arc.gap && (!arc.ranked || moment(arc.from) < moment(arc.to))
    }
}
