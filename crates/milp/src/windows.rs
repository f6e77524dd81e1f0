//! Bounds on every time that keep an optimal schedule, and the nodes that need no variable.
//!
//! Take an optimal schedule, fix its routes, its options and the priced rules that it keeps, and start everything as
//! early as they allow. No cost rises.
//! Each time is now the length of a path that starts at an earliest time or the end of a closure and passes no node
//! twice, so it is at most the latest such start plus the longest arc out of each node. That is the horizon.
//! The schedule also costs no more than any known one, which gives each rising cost a deadline.

use railsat_disjunctive::{Arc, Network, ORIGIN, Place};
use railsat_model::{Cost, Time};

/// A node's time as that of another node, which has a variable or is the origin, plus a constant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    pub base: usize,
    pub offset: Time,
}

pub(crate) struct Windows {
    pub clocks: Vec<Clock>,
    /// The least and the greatest time of each node that is its own base.
    bounds: Vec<(Time, Time)>,
}

fn arcs<'a>(network: &'a Network) -> impl Iterator<Item = &'a Arc> {
    let priced = network.priced.iter().map(|(_, choice)| choice);
    network.fixed.iter().chain(&network.open).chain(priced).flat_map(|choice| &choice.options).flatten()
}

fn horizon(network: &Network) -> Time {
    let mut start = network.nodes[1..].iter().map(|node| node.earliest).max().unwrap_or(0);
    let mut longest = vec![0; network.nodes.len()];
    for arc in arcs(network).filter(|arc| arc.to != ORIGIN) {
        let most = if arc.from == ORIGIN { &mut start } else { &mut longest[arc.from] };
        *most = arc.gap.max(*most);
    }
    for &(place, hold) in network.holds.iter().flatten() {
        let Place { enter, leave, .. } = network.places[place];
        longest[enter] = longest[enter].max(network.sharing.following(hold).unwrap_or(0));
        if let Some(leave) = leave {
            longest[leave] = longest[leave].max(network.sharing.reach(hold));
        }
    }
    start + longest.iter().sum::<Time>()
}

/// The last time up to `limit` at which a place costs at most `allowed`; before its earliest if there is none.
fn deadline(network: &Network, place: usize, limit: Time, allowed: Cost) -> Time {
    if network.cost_at(place, limit) <= allowed {
        return limit;
    }
    let (mut affordable, mut too_dear) = (network.earliest[place] - 1, limit);
    while too_dear - affordable > 1 {
        let middle = affordable.midpoint(too_dear);
        *if network.cost_at(place, middle) <= allowed { &mut affordable } else { &mut too_dear } = middle;
    }
    affordable
}

/// The latest time of each node, from the horizon, the deadlines and the running times that follow.
fn latest(network: &Network, known_cost: Option<Cost>) -> Vec<Time> {
    let horizon = horizon(network);
    let slack = known_cost.map_or(Cost::MAX, |cost| cost - network.least_cost());
    let mut nodes: Vec<Time> = network.nodes.iter().map(|node| node.earliest).collect();
    let mut starts = vec![horizon; network.places.len()];
    for (at, place) in network.places.iter().enumerate().rev() {
        let visit = &network.instance.trains[place.train].visits[place.visit];
        let mut limit = visit.latest.map_or(horizon, |latest| latest.min(horizon));
        let end = visit.next.iter().map(|next| starts[at - place.visit + next]).max();
        if let Some((leave, end)) = place.leave.zip(end) {
            nodes[leave] = nodes[leave].max(end);
            limit = limit.min(end - visit.min_duration);
        }
        starts[at] = deadline(network, at, limit, slack.saturating_add(network.certain_cost(at)));
        nodes[place.enter] = nodes[place.enter].max(starts[at]);
    }
    nodes
}

/// A node that only one arc can ever delay follows that arc's tail exactly; one that none can is a constant.
/// On a line this leaves one variable for each run over a track.
fn clocks(network: &Network) -> Vec<Clock> {
    let mut arcs_in: Vec<usize> = network.nodes.iter().map(|node| if node.takes { 2 } else { 0 }).collect();
    arcs(network).for_each(|arc| arcs_in[arc.to] += 1);
    // A follower may be held up as it leaves, too.
    let shared = network.holds.iter().flatten().filter(|&&(_, hold)| network.sharing.following(hold).is_some());
    shared.filter_map(|&(place, _)| network.places[place].leave).for_each(|leave| arcs_in[leave] += 2);
    let mut certain: Vec<Option<Arc>> = vec![None; network.nodes.len()];
    for choice in network.fixed.iter().filter(|choice| choice.guard.is_empty()) {
        certain[choice.options[0][0].to] = Some(choice.options[0][0]);
    }
    let mut clocks = vec![Clock { base: ORIGIN, offset: 0 }];
    for (at, node) in network.nodes.iter().enumerate().skip(1) {
        let leads = |arc: &Arc| arc.from < at && node.earliest <= network.nodes[arc.from].earliest + arc.gap;
        clocks.push(match (arcs_in[at], certain[at].filter(leads)) {
            (0, _) => Clock { base: ORIGIN, offset: node.earliest },
            (1, Some(arc)) => Clock { offset: clocks[arc.from].offset + arc.gap, ..clocks[arc.from] },
            _ => Clock { base: at, offset: 0 },
        });
    }
    clocks
}

impl Windows {
    /// `known_cost` is the cost of any schedule.
    pub fn new(network: &Network, known_cost: Option<Cost>) -> Self {
        let earliest = network.nodes.iter().map(|node| node.earliest);
        Self { clocks: clocks(network), bounds: earliest.zip(latest(network, known_cost)).collect() }
    }

    /// Lets nothing be later than its earliest time by more than `delay`. This may lose the optimum.
    pub fn limit_delay(&mut self, delay: Time) {
        self.bounds.iter_mut().for_each(|(least, most)| *most = (*least + delay).min(*most));
    }

    pub fn of(&self, node: usize) -> (Time, Time) {
        let Clock { base, offset } = self.clocks[node];
        (self.bounds[base].0 + offset, self.bounds[base].1 + offset)
    }

    /// The least and the greatest value of `to − from − gap`.
    pub fn slack(&self, arc: &Arc) -> (Time, Time) {
        let (from, to) = (self.of(arc.from), self.of(arc.to));
        if self.clocks[arc.from].base == self.clocks[arc.to].base {
            return (to.0 - from.0 - arc.gap, to.0 - from.0 - arc.gap);
        }
        (to.0 - from.1 - arc.gap, to.1 - from.0 - arc.gap)
    }
}
