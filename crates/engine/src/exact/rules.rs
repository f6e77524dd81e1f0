//! Links, separations and groups. The last two get their literals when a model first breaks them.

use railsat_maxsat::{Lit, TRUE};
use rustc_hash::FxHashMap;

use super::{candidate::Candidate, encoding::Encoding, refiner::Refiner};
use crate::{
    ids::{EventId, LegId},
    problem::{Difference, Group},
    timing::Edge,
};

/// The first difference holds if the literal is true, the second if it is false.
type Choice = (Lit, [Difference; 2]);

#[derive(Default)]
pub struct Rules {
    separations: FxHashMap<usize, Lit>,
    /// The comparisons between a group's points, and whether the timing has them.
    groups: FxHashMap<usize, (Vec<Choice>, bool)>,
}

impl Rules {
    /// Gives the timing the links between the model's routes.
    pub fn read(&mut self, Encoding { problem, .. }: &Encoding, Candidate { timing, .. }: &mut Candidate) {
        let applying = problem.links.iter().filter(|link| timing.plan.applies(problem, link));
        timing.rules.extend(applying.map(|&difference| Edge { difference, literal: TRUE }));
        self.groups.values_mut().for_each(|(_, awake)| *awake = false);
    }

    /// Gives the timing the model's side of each rule that the times break. Returns whether there was any.
    pub fn wake_broken(&mut self, Encoding { problem, cnf, .. }: &Encoding, candidate: &mut Candidate) -> bool {
        let (plan, edges) = (&candidate.timing.plan, &mut candidate.timing.rules);
        let chosen = |&(literal, [yes, no]): &Choice| match cnf.solver.value(literal) {
            true => Edge { difference: yes, literal },
            false => Edge { difference: no, literal: !literal },
        };
        let before = edges.len();
        for (&index, &literal) in &self.separations {
            if plan.breaks_separation(problem, &problem.separations[index]) {
                edges.push(chosen(&(literal, problem.separations[index])));
            }
        }
        for (&index, (comparisons, awake)) in &mut self.groups {
            if !*awake && plan.breaks_group(problem, &problem.groups[index]) {
                *awake = true;
                edges.extend(comparisons.iter().filter(|choice| plan.applies(problem, &choice.1[0])).map(chosen));
            }
        }
        edges.len() > before
    }

    /// Encodes the broken rules that have no literals yet.
    pub fn add_broken(&mut self, refiner: &mut Refiner) {
        for index in 0..refiner.encoding.problem.separations.len() {
            let problem = &refiner.encoding.problem;
            let broken = refiner.candidate.plan().breaks_separation(problem, &problem.separations[index]);
            if broken && !self.separations.contains_key(&index) {
                self.add_separation(refiner, index);
            }
        }
        for index in 0..refiner.encoding.problem.groups.len() {
            let problem = &refiner.encoding.problem;
            let broken = refiner.candidate.plan().breaks_group(problem, &problem.groups[index]);
            if broken && !self.groups.contains_key(&index) {
                self.add_group(refiner.encoding, index);
            }
        }
    }

    fn add_separation(&mut self, refiner: &mut Refiner, index: usize) {
        let ([one, other], plan) = (refiner.encoding.problem.separations[index], refiner.candidate.plan());
        let variable = refiner.encoding.cnf.fresh();
        // False is tried first: first come, first served.
        let literal = if plan.time(one.from) <= plan.time(one.to) { !variable } else { variable };
        self.separations.insert(index, literal);
        refiner.add_explained_push(&Edge { difference: one, literal });
        refiner.add_explained_push(&Edge { difference: other, literal: !literal });
    }

    /// At each point where a leg starts or ends: if one member covers it, the next member does too.
    fn add_group(&mut self, Encoding { problem, cnf, routes, .. }: &mut Encoding, index: usize) {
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
                let conditions = [routes.leg(leg), not_after(problem.legs[leg].from), !not_after(problem.legs[leg].to)];
                let inside = cnf.fresh();
                conditions.iter().for_each(|&condition| cnf.add(&[!inside, condition]));
                cnf.add(&[!conditions[0], !conditions[1], !conditions[2], inside]);
                inside
            };
            let covers: Vec<Vec<Lit>> =
                group.members.iter().map(|legs| legs.iter().map(|&leg| inside(leg)).collect()).collect();
            for (member, next) in covers.iter().zip(covers.iter().cycle().skip(1)) {
                member.iter().for_each(|&inside| cnf.add(&[&next[..], &[!inside, !routes.leg(point.0)]].concat()));
            }
        }
        self.groups.insert(index, (comparisons, false));
    }
}
