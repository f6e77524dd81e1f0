//! Each train alone: closures, times carried along its routes, and the visits that it cannot avoid.

use railsat_filters::Domain;
use railsat_model::{Resource, Side, Time, Visit};

use crate::{
    deductions::Rule,
    state::{FAR, State, Stuck},
};

/// The least and the greatest duration of a visit.
pub(crate) fn durations(visit: &Visit) -> (Time, Time) {
    (visit.min_duration, visit.max_duration.unwrap_or(Time::MAX))
}

impl State<'_> {
    /// Removes the times at which even the shortest occupation would reach into a closure.
    pub fn avoid_closures(&mut self) {
        let closures: Vec<_> = self.instance.resources.iter().map(Resource::merged_closures).collect();
        for visit in 0..self.train_of.len() {
            let (train, details) = (self.train_of[visit], self.visit(visit));
            for hold in &details.uses {
                let (rule, periods) = (Rule::Closures(hold.resource), &closures[hold.resource]);
                if periods.is_empty() || !self.scope.has_rule(rule) {
                    continue;
                }
                let open = |before: Time, after: Time| {
                    let closed = periods.iter().map(|period| (period.from - before + 1, period.until + after - 1));
                    Domain::range(-FAR, FAR).without(&Domain::from_spans(closed))
                };
                let least = if details.next.is_empty() { 2 * FAR } else { details.min_duration };
                if self.narrow(visit, Side::Enter, &open(least + hold.release_time, 0))
                    | self.narrow(visit, Side::Leave, &open(hold.release_time, details.min_duration))
                {
                    self.blame(train, rule, [train]);
                }
            }
        }
    }

    /// Leaves the trains that have changed only the times that lie on a whole route.
    pub fn follow_routes(&mut self) -> Result<(), Stuck> {
        for train in 0..self.changed.len() {
            if self.changed[train] {
                self.carry_forwards(train);
                self.carry_backwards(train);
                if !self.is_possible(self.number(train, 0)) {
                    return Err(Stuck(train));
                }
                self.find_certain(train);
                self.changed[train] = false;
            }
        }
        Ok(())
    }

    fn carry_forwards(&mut self, train: usize) {
        let visits = self.visits_of(train);
        let mut reached = vec![Domain::default(); visits.len()];
        reached[0] = Domain::range(-FAR, FAR);
        for visit in visits.clone() {
            let (min, max) = durations(self.visit(visit));
            self.narrow(visit, Side::Enter, &reached[visit - visits.start]);
            self.narrow(visit, Side::Leave, &self.times(visit, Side::Enter).plus(&Domain::range(min, max)));
            for &next in &self.visit(visit).next {
                reached[next] = reached[next].union(self.times(visit, Side::Leave));
            }
        }
    }

    fn carry_backwards(&mut self, train: usize) {
        for visit in self.visits_of(train).rev() {
            if self.visit(visit).next.is_empty() {
                continue;
            }
            let (min, max) = durations(self.visit(visit));
            let onward = self.successors(visit).flat_map(|next| self.times(next, Side::Enter).spans()).copied();
            self.narrow(visit, Side::Leave, &Domain::from_spans(onward));
            self.narrow(visit, Side::Enter, &self.times(visit, Side::Leave).plus(&Domain::range(-max, -min)));
        }
    }

    /// Visits are in topological order, so one is on every route exactly if no step leaps over it and no route
    /// ends before it.
    fn find_certain(&mut self, train: usize) {
        let mut furthest = 0;
        for visit in self.visits_of(train) {
            self.certain[visit] = self.is_possible(visit) && furthest <= visit;
            if self.is_possible(visit) {
                let onward = self.successors(visit).filter(|&next| self.is_possible(next));
                furthest = furthest.max(onward.max().unwrap_or(usize::MAX));
            }
        }
    }

    /// Whether every possible route makes one of these visits, which belong to one train.
    pub fn makes_one_of(&self, visits: &[usize]) -> bool {
        if let [only] = visits {
            return self.certain[*only];
        }
        let all = self.visits_of(self.train_of[visits[0]]);
        let mut avoided = vec![false; all.len()];
        avoided[0] = true;
        for (index, visit) in all.clone().enumerate() {
            avoided[index] &= self.is_possible(visit) && !visits.contains(&visit);
            if avoided[index] {
                if self.visit(visit).next.is_empty() {
                    return false;
                }
                self.visit(visit).next.iter().for_each(|&next| avoided[next] = true);
            }
        }
        self.is_possible(all.start)
    }
}
