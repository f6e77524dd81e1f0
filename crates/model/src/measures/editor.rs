//! Adds visits to trains in any order, and puts them in their place at the end.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{BranchKind, markers::plain};
use crate::{Instance, Price, Stay, Step, Train, Visit};

/// Where the visits of an instance went when others were put between them. Trains keep their numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Renumbering {
    /// For each train, the new number of each visit; empty if it has not changed.
    numbers: Vec<Vec<usize>>,
}

/// An instance whose added visits stand at the end of their trains' lists until [`Editor::finish`].
pub(crate) struct Editor<'a> {
    pub instance: &'a mut Instance,
    added: Vec<Vec<Added>>,
}

struct Added {
    /// The visit that it should stand behind in the list.
    near: usize,
    /// Whether it is an alternative to `near`, which the same rules bind.
    is_twin: bool,
}

impl Renumbering {
    /// The new number of a visit.
    pub fn visit(&self, train: usize, visit: usize) -> usize {
        self.numbers.get(train).and_then(|numbers| numbers.get(visit)).map_or(visit, |&new| new)
    }

    /// A path, or the start of one, in the new numbers and with the markers that have been put around it.
    pub fn steps(&self, instance: &Instance, train: usize, steps: &[Step]) -> Vec<Step> {
        let visits = &instance.trains[train].visits;
        let mut new: Vec<Step> =
            steps.iter().map(|&step| Step { visit: self.visit(train, step.visit), ..step }).collect();
        if let Some(&first) = new.first().filter(|first| first.visit != 0) {
            let enter = visits[0].earliest.map_or(first.enter, |earliest| earliest.min(first.enter));
            new.insert(0, Step { visit: 0, enter, rank: 0 });
        }
        if let Some(&last) = new.last() {
            let is_exit = |&&next: &&usize| visits[next].branch_kind() == Some(&BranchKind::Exit);
            let exit = visits[last.visit].next.iter().find(is_exit).filter(|_| !visits[last.visit].is_marker());
            let after = |exit: usize| visits[exit].earliest.map_or(last.enter, |earliest| earliest.max(last.enter));
            new.extend(exit.map(|&exit| Step { visit: exit, enter: after(exit), ..last }));
        }
        new
    }
}

impl<'a> Editor<'a> {
    pub fn new(instance: &'a mut Instance) -> Self {
        Self { added: instance.trains.iter().map(|_| Vec::new()).collect(), instance }
    }

    pub fn visits(&mut self, train: usize) -> &mut Vec<Visit> {
        &mut self.instance.trains[train].visits
    }

    pub fn add_train(&mut self, train: Train) -> usize {
        self.instance.trains.push(train);
        self.added.push(Vec::new());
        self.added.len() - 1
    }

    /// Adds a visit that nothing leads to yet.
    pub fn add(&mut self, train: usize, near: usize, visit: Visit) -> usize {
        self.push(train, Added { near, is_twin: false }, visit)
    }

    /// Adds an alternative to `original` that nothing leads to yet. Rules that name the one will name both.
    pub fn add_twin(&mut self, train: usize, original: usize, visit: Visit) -> usize {
        self.push(train, Added { near: original, is_twin: true }, Visit { name: None, ..visit })
    }

    fn push(&mut self, train: usize, added: Added, visit: Visit) -> usize {
        self.added[train].push(added);
        self.visits(train).push(visit);
        self.visits(train).len() - 1
    }

    pub fn connect(&mut self, train: usize, from: usize, to: usize) {
        let next = &mut self.visits(train)[from].next;
        if !next.contains(&to) {
            next.push(to);
        }
    }

    /// Lets whatever leads to `original` lead to `twin` too. A train's first visit gets an entrance for that.
    pub fn connect_like(&mut self, train: usize, original: usize, twin: usize) {
        if self.visits(train).iter().all(|visit| !visit.next.contains(&original)) {
            let (earliest, branch) = (self.visits(train)[original].earliest, plain(BranchKind::Entrance, 0));
            self.add(
                train,
                original,
                Visit { earliest, branch: Some(branch.into()), next: vec![original], ..Visit::default() },
            );
        }
        let leads = |visit: &&mut Visit| visit.next.contains(&original) && !visit.next.contains(&twin);
        self.visits(train).iter_mut().filter(leads).for_each(|visit| visit.next.push(twin));
    }

    /// Gives a visit an empty window.
    pub fn bar(&mut self, train: usize, visit: usize) {
        let start = self.visits(train)[0].earliest.unwrap_or(0);
        let visit = &mut self.visits(train)[visit];
        visit.latest = Some(*visit.earliest.get_or_insert(start) - 1);
    }

    /// Restores the order of the visits, and renumbers them in the rules.
    pub fn finish(self) -> Renumbering {
        let trains = self.instance.trains.iter_mut().zip(&self.added);
        let renumbering = Renumbering { numbers: trains.map(|(train, added)| sort(train, added)).collect() };
        let renumber = |stay: &mut Stay| {
            stay.visits.iter_mut().for_each(|at| *at = renumbering.visit(stay.train, *at));
            stay.visits.sort_unstable();
        };
        for rule in &mut self.instance.rules {
            for stay in rule.kind.stays_mut() {
                let added = &self.added[stay.train];
                let first_added = self.instance.trains[stay.train].visits.len() - added.len();
                for (added, twin) in added.iter().zip(first_added..) {
                    if added.is_twin && stay.visits.contains(&added.near) {
                        stay.visits.push(twin);
                    }
                }
                renumber(stay);
            }
            if let Some(Price::Delay { at, .. }) = &mut rule.price {
                renumber(at);
            }
        }
        renumbering
    }
}

/// Sorts topologically, as close to the old order as can be. Gives the new number of each visit.
fn sort(train: &mut Train, added: &[Added]) -> Vec<usize> {
    if added.is_empty() {
        return Vec::new();
    }
    let count = train.visits.len();
    let mut places: Vec<usize> = (0..count - added.len()).collect();
    added.iter().for_each(|added| places.push(places[added.near]));
    let mut waiting_for = vec![0; count];
    train.visits.iter().flat_map(|visit| &visit.next).for_each(|&next| waiting_for[next] += 1);
    // Added visits come after all the old ones of their place, so the first choice of track stays the first.
    let key = |at: usize| Reverse((places[at], at));
    let mut ready: BinaryHeap<_> = (0..count).filter(|&at| waiting_for[at] == 0).map(key).collect();
    let (mut numbers, mut sorted) = (vec![0; count], Vec::with_capacity(count));
    while let Some(Reverse((_, at))) = ready.pop() {
        numbers[at] = sorted.len();
        for &next in &train.visits[at].next {
            waiting_for[next] -= 1;
            ready.extend((waiting_for[next] == 0).then(|| key(next)));
        }
        sorted.push(std::mem::take(&mut train.visits[at]));
    }
    assert_eq!(sorted.len(), count, "added visits must not make a circle");
    sorted.iter_mut().flat_map(|visit| &mut visit.next).for_each(|next| *next = numbers[*next]);
    train.visits = sorted;
    numbers
}
