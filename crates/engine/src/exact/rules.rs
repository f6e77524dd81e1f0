//! Links, separations and groups. The last two get their literals when a model first breaks them.

use railsat_maxsat::{Lit, TRUE};
use rustc_hash::FxHashMap;

use super::Exact;
use crate::{
    problem::{EventId, Gap, Group, LegId},
    timing::Arc,
};

/// The first gap holds if the literal is true, the second if it is false.
type Choice = (Lit, [Gap; 2]);

#[derive(Default)]
pub struct Rules {
    separations: FxHashMap<usize, Lit>,
    /// The comparisons between a group's points, and whether the timing has them.
    groups: FxHashMap<usize, (Vec<Choice>, bool)>,
}

impl Exact {
    pub(super) fn read_rules(&mut self) {
        let applying = self.problem.gaps.iter().filter(|gap| self.timing.plan.applies(&self.problem, gap));
        self.timing.rules = applying.map(|&gap| Arc { gap, literal: TRUE }).collect();
        self.rules.groups.values_mut().for_each(|(_, awake)| *awake = false);
    }

    /// Gives the timing the model's side of each rule that the times break. Returns whether there was any.
    pub(super) fn wake_rules(&mut self) -> bool {
        let (problem, plan) = (&self.problem, &self.timing.plan);
        let chosen = |&(literal, [yes, no]): &Choice| match self.cnf.solver.value(literal) {
            true => Arc { gap: yes, literal },
            false => Arc { gap: no, literal: !literal },
        };
        let before = self.timing.rules.len();
        for (&index, &literal) in &self.rules.separations {
            if plan.breaks_separation(problem, &problem.separations[index]) {
                self.timing.rules.push(chosen(&(literal, problem.separations[index])));
            }
        }
        for (&index, (comparisons, awake)) in &mut self.rules.groups {
            if !*awake && plan.breaks_group(problem, &problem.groups[index]) {
                *awake = true;
                self.timing
                    .rules
                    .extend(comparisons.iter().filter(|choice| plan.applies(problem, &choice.1[0])).map(chosen));
            }
        }
        self.timing.rules.len() > before
    }

    /// Whether the evaluated times keep every window, separation and group.
    pub(super) fn keeps_rules(&self) -> bool {
        let (problem, plan) = (&self.problem, &self.timing.plan);
        !self.timing.is_late(problem)
            && !problem.separations.iter().any(|pair| plan.breaks_separation(problem, pair))
            && !problem.groups.iter().any(|group| plan.breaks_group(problem, group))
    }

    /// Encodes the broken rules that have no literals yet.
    pub(super) fn add_broken_rules(&mut self) {
        for index in 0..self.problem.separations.len() {
            let broken = self.timing.plan.breaks_separation(&self.problem, &self.problem.separations[index]);
            if broken && !self.rules.separations.contains_key(&index) {
                self.add_separation(index);
            }
        }
        for index in 0..self.problem.groups.len() {
            let broken = self.timing.plan.breaks_group(&self.problem, &self.problem.groups[index]);
            if broken && !self.rules.groups.contains_key(&index) {
                self.add_group(index);
            }
        }
    }

    fn add_separation(&mut self, index: usize) {
        let [one, other] = self.problem.separations[index];
        let variable = self.cnf.fresh();
        // False is tried first: first come, first served.
        let literal =
            if self.timing.plan.time(one.from) <= self.timing.plan.time(one.to) { !variable } else { variable };
        self.rules.separations.insert(index, literal);
        for arc in [Arc { gap: one, literal }, Arc { gap: other, literal: !literal }] {
            let time = self.timing.plan.time(arc.gap.from);
            self.explain(arc.gap.from, time);
            self.add_push(&arc, time);
        }
    }

    /// At each point where a leg starts or ends: if one member covers it, the next member does too.
    fn add_group(&mut self, index: usize) {
        let (problem, cnf, taken) = (&self.problem, &mut self.cnf, &self.routes.legs);
        let group = &problem.groups[index];
        let mut comparisons = Vec::new();
        for point in group.points(problem) {
            let mut inside = |leg: LegId| {
                let mut not_after = |event: EventId| {
                    if event == point.1 {
                        return TRUE;
                    }
                    comparisons.push((cnf.fresh(), Group::comparison((leg, event), point)));
                    comparisons[comparisons.len() - 1].0
                };
                let conditions = [taken[leg], not_after(problem.legs[leg].from), !not_after(problem.legs[leg].to)];
                let inside = cnf.fresh();
                conditions.iter().for_each(|&condition| cnf.add(&[!inside, condition]));
                cnf.add(&[!conditions[0], !conditions[1], !conditions[2], inside]);
                inside
            };
            let covers: Vec<Vec<Lit>> =
                group.members.iter().map(|legs| legs.iter().map(|&leg| inside(leg)).collect()).collect();
            for (member, next) in covers.iter().zip(covers.iter().cycle().skip(1)) {
                member.iter().for_each(|&inside| cnf.add(&[&next[..], &[!inside, !taken[point.0]]].concat()));
            }
        }
        self.rules.groups.insert(index, (comparisons, false));
    }
}
