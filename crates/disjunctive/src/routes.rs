//! One train's graph as nodes, switches and arcs.

use railsat_model::{DisjointSets, Time, Train, Visit};

use crate::{
    arcs::{Arc, ORIGIN, Switch},
    network::{Network, Node, Place},
};

/// For each visit, the lowest visit that shares its start node. Alternatives that follow the same visit share one,
/// unless an edge that skips a visit lets a route pass that node twice.
fn junctions(visits: &[Visit]) -> Vec<usize> {
    let mut sets = DisjointSets::new(visits.len());
    visits.iter().flat_map(|visit| visit.next.windows(2)).for_each(|pair| sets.join(pair[0], pair[1]));
    let roots: Vec<usize> = (0..visits.len()).map(|at| sets.root(at)).collect();
    let mut highest = roots.clone();
    roots.iter().enumerate().for_each(|(at, &root)| highest[root] = at);
    let passed_twice = |root: usize| {
        let mut beyond = vec![false; highest[root] + 1 - root];
        for at in root..=highest[root] {
            if roots[at] == root && beyond[at - root] {
                return true;
            }
            if roots[at] == root || beyond[at - root] {
                visits[at].next.iter().filter(|&&to| to <= highest[root]).for_each(|to| beyond[to - root] = true);
            }
        }
        false
    };
    let split: Vec<bool> = (0..visits.len()).map(|at| highest[at] > at && passed_twice(at)).collect();
    roots.iter().enumerate().map(|(at, &root)| if split[root] { at } else { root }).collect()
}

impl Network<'_> {
    pub(crate) fn add_train(&mut self, index: usize) {
        let train = &self.instance.trains[index];
        let first = self.places.len();
        self.firsts.push(first);
        self.earliest.extend(train.earliest_starts());
        self.add_places(index, train);
        let edges = self.add_edges(first, train);
        for (at, visit) in train.visits.iter().enumerate() {
            self.add_visit(first, at, visit, &edges[at]);
        }
        self.add_shortcuts(first, train);
    }

    fn add_node(&mut self, earliest: Time) -> usize {
        self.nodes.push(Node { earliest, takes: false });
        self.nodes.len() - 1
    }

    fn add_switch(&mut self, from: usize, to: usize) -> Switch {
        self.switches.push((from, to));
        Some(self.switches.len() - 1)
    }

    fn add_places(&mut self, index: usize, train: &Train) {
        let first = self.places.len();
        // A route can avoid a visit exactly if some edge jumps over it, or some route ends before it.
        let mut farthest = 0;
        for (at, junction) in junctions(&train.visits).into_iter().enumerate() {
            let visit = &train.visits[at];
            let enter = if junction == at { self.add_node(Time::MAX) } else { self.places[first + junction].enter };
            let node = &mut self.nodes[enter];
            node.earliest = node.earliest.min(self.earliest[first + at]);
            node.takes |= !visit.uses.is_empty();
            let made = if farthest > at { self.add_switch(first + at, first + at) } else { None };
            farthest = farthest.max(visit.next.iter().copied().max().unwrap_or(usize::MAX));
            self.places.push(Place { train: index, visit: at, enter, leave: None, made });
            visit.uses.iter().for_each(|&hold| self.holds[hold.resource].push((first + at, hold)));
        }
    }

    /// The switch of each edge out of each visit.
    fn add_edges(&mut self, first: usize, train: &Train) -> Vec<Vec<Switch>> {
        let mut ways_in = vec![0; train.visits.len()];
        train.visits.iter().flat_map(|visit| &visit.next).for_each(|&next| ways_in[next] += 1);
        let mut into = vec![Vec::new(); train.visits.len()];
        let mut out = into.clone();
        for (at, visit) in train.visits.iter().enumerate() {
            let made = self.places[first + at].made;
            for &next in &visit.next {
                let edge = match (visit.next.len(), ways_in[next]) {
                    (1, _) => made,
                    (_, 1) => self.places[first + next].made,
                    _ => self.add_switch(first + at, first + next),
                };
                out[at].push(edge);
                into[next].push(edge);
            }
            for edges in [&into[at], &out[at]] {
                if !edges.is_empty() && edges[..] != [made] {
                    self.flows.push((made, edges.clone()));
                }
            }
        }
        out
    }

    fn add_visit(&mut self, first: usize, at: usize, visit: &Visit, edges: &[Switch]) {
        let Place { enter, made, .. } = self.places[first + at];
        if self.earliest[first + at] > self.nodes[enter].earliest {
            self.require(&[made], Arc::new(ORIGIN, enter, self.earliest[first + at]));
        }
        if let Some(latest) = visit.latest {
            self.require(&[made], Arc::new(enter, ORIGIN, -latest));
        }
        let ends: Vec<usize> = visit.next.iter().map(|next| self.places[first + next].enter).collect();
        let Some(&end) = ends.first() else { return };
        let leave = if ends.iter().all(|&other| other == end) {
            self.require(&[made], Arc::sequence(enter, end, visit.min_duration));
            end
        } else {
            let leave = self.add_node(self.earliest[first + at] + visit.min_duration);
            for (&end, &edge) in ends.iter().zip(edges) {
                self.require(&[edge], Arc::sequence(enter, end, visit.min_duration));
                Arc::tie(end, leave).into_iter().for_each(|arc| self.require(&[edge], arc));
            }
            leave
        };
        if let Some(max) = visit.max_duration {
            self.require(&[made], Arc::new(leave, enter, -max));
        }
        self.places[first + at].leave = Some(leave);
    }

    /// Between two visits that every route makes, the quickest way takes its time whatever the switches are.
    /// Without this, a relaxation with switches half on crosses a station in no time.
    fn add_shortcuts(&mut self, first: usize, train: &Train) {
        let mut since = vec![Time::MAX; train.visits.len()];
        let mut behind = 0;
        for (at, visit) in train.visits.iter().enumerate() {
            let place = self.places[first + at];
            let mut spent = since[at].saturating_add(visit.min_duration);
            if place.made.is_none() {
                if let Some(leave) = self.places[first + behind].leave.filter(|_| behind + 1 < at) {
                    self.require(&[], Arc::new(leave, place.enter, since[at]));
                }
                (behind, spent) = (at, 0);
            }
            visit.next.iter().for_each(|&next| since[next] = since[next].min(spent));
        }
    }
}
