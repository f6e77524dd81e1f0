//! Rules in a queued plan.
//!
//! A tie that points forward is one more thing that an event waits for. One that points back, such as a greatest
//! duration, would let a cycle hold itself up after its cause has gone. So it acts through a floor under its end,
//! which is dropped whenever its start is looked at anew, and raised again if the tie is then broken. A choice is left
//! open until it is broken, and then takes the alternative that is missed by least.

use super::{QueuedPlan, Undo, WORK_AN_EVENT};
use crate::{
    ids::{ChoiceId, EventId, TrainId},
    problem::{Choice, Difference, Stay},
    search::{
        outlook::outlook,
        rule_index::{Tie, made, start_of},
    },
    units::{Cost, Key},
};

/// How a choice stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decision {
    Open,
    /// This alternative is enforced.
    Keep(usize),
    /// It is broken, and its price is part of the total.
    Pay,
}

impl QueuedPlan<'_> {
    /// Decides every choice as the plan does.
    pub(super) fn decide_as_planned(&mut self) {
        let problem = self.problem;
        for (id, choice) in problem.choices.iter_enumerated() {
            if choice.price.is_some() && self.plan.breaks(problem, choice) {
                self.decide(id, Decision::Pay);
            } else if choice.when.iter().all(|stay| self.plan.makes(problem, stay)) {
                self.decide(id, self.plan.closest_position(problem, choice).map_or(Decision::Open, Decision::Keep));
            }
        }
    }

    fn decide(&mut self, id: ChoiceId, decision: Decision) {
        if self.decisions[id] != decision {
            self.log.push(Undo::Decision(id, self.decisions[id]));
            self.set_decision(id, decision);
            let differences = self.problem.choices[id].one_of.iter().flat_map(|alternative| &alternative.differences);
            for difference in differences {
                self.set_floor(difference.to, Key::MIN);
                self.touch(difference.to);
                self.note_for_rules(difference.to);
            }
        }
    }

    pub(super) fn set_decision(&mut self, id: ChoiceId, decision: Decision) {
        let paid = |decision| self.problem.choices[id].price.filter(|_| decision == Decision::Pay).unwrap_or_default();
        self.total += paid(decision) - paid(self.decisions[id]);
        self.decisions[id] = decision;
    }

    fn set_floor(&mut self, event: EventId, floor: Key) {
        if self.floors[event] != floor {
            self.log.push(Undo::Floor(event, std::mem::replace(&mut self.floors[event], floor)));
            self.touch(event);
            self.note_for_rules(event);
        }
    }

    pub fn is_in_force(&self, tie: &Tie<'_>) -> bool {
        tie.alternative.is_none_or(|(id, at)| self.decisions[id] == Decision::Keep(at))
            && self.plan.applies(self.problem, tie.difference)
    }

    /// The first key that a difference allows at its end.
    pub fn allowed_by(&self, difference: &Difference) -> Key {
        let start = self.plan.keys[difference.from];
        if difference.strict { start.after(difference.length) } else { Key::at(start.time() + difference.length) }
    }

    pub(super) fn earliest_by_rules(&self, event: EventId) -> Key {
        let ties = self.rules.ending_at(event).iter().filter(|tie| tie.is_forward() && self.is_in_force(tie));
        ties.map(|tie| self.allowed_by(tie.difference)).fold(self.floors[event], Key::max)
    }

    /// Touches what waits for an event that has changed its time or its route.
    pub(super) fn touch_tied(&mut self, event: EventId) {
        for tie in self.rules.starting_at(event).iter().filter(|tie| tie.is_forward()) {
            self.work += 1;
            if tie.alternative.is_none_or(|(id, at)| self.decisions[id] == Decision::Keep(at)) {
                self.touch(tie.difference.to);
            }
        }
        self.note_for_rules(event);
    }

    /// Has the rules of an event looked at after this pass.
    pub(super) fn note_for_rules(&mut self, event: EventId) {
        if !self.rules.is_monotone && self.rules.touching(event).next().is_some() {
            self.unchecked.push(event);
        }
    }

    pub(super) fn drop_floors_from(&mut self, event: EventId) {
        if !self.rules.is_monotone {
            for tie in self.rules.starting_at(event).iter().filter(|tie| !tie.is_forward()) {
                self.set_floor(tie.difference.to, Key::MIN);
            }
        }
    }

    /// Opens the choices of an event that is lifted.
    pub(super) fn reopen_choices(&mut self, event: EventId) {
        for (id, _) in self.rules.touching(event).filter_map(|tie| tie.alternative) {
            self.decide(id, Decision::Open);
        }
    }

    /// Raises floors and decides choices wherever the last pass broke a rule. Returns `false` if one cannot be kept.
    pub(super) fn enforce_rules(&mut self) -> bool {
        let mut events = std::mem::take(&mut self.unchecked);
        events.sort_unstable();
        events.dedup();
        let mut choices = Vec::new();
        let rules = self.rules;
        for tie in events.iter().flat_map(|&event| rules.touching(event)) {
            self.work += WORK_AN_EVENT;
            let Difference { from, to, .. } = *tie.difference;
            if self.is_in_force(tie) {
                if !self.plan.meets(tie.difference) && !tie.is_forward() {
                    self.set_floor(to, self.floors[to].max(self.allowed_by(tie.difference)));
                }
            } else if !self.is_lifted[from] && !self.is_lifted[to] {
                choices.extend(tie.alternative.map(|(id, _)| id));
            }
        }
        choices.sort_unstable();
        choices.dedup();
        // A choice that looks broken may only be waiting for a floor.
        if !self.stale.is_empty() {
            self.unchecked.extend(events.into_iter().filter(|_| !choices.is_empty()));
            return true;
        }
        choices.into_iter().all(|id| self.review(id))
    }

    /// Whether a stay belongs to a train that has yet to be placed, and so may still be made or not.
    pub fn is_undecided(&self, stay: &Stay) -> bool {
        stay.iter().any(|&passage| self.lifted_legs[self.problem.events[start_of(self.problem, passage)].train] > 0)
    }

    /// Whether the choices that depend on this train's route can still be kept. The caller must retime afterwards.
    pub fn review_route(&mut self, train: TrainId) -> bool {
        self.rules.on_route_of(train).iter().all(|&id| self.review(id))
    }

    fn review(&mut self, id: ChoiceId) -> bool {
        let (problem, choice) = (self.problem, &self.problem.choices[id]);
        let decision = match (self.plan.breaks(problem, choice), self.decisions[id]) {
            (false, Decision::Pay) => Decision::Open,
            (false, decision) | (true, decision @ Decision::Pay) => decision,
            (true, _) => match (self.plan.closest_position(problem, choice), choice.price) {
                (Some(at), price) if price.is_none_or(|price| self.is_worth_keeping(choice, at, price)) => {
                    Decision::Keep(at)
                }
                (_, Some(_)) => Decision::Pay,
                (_, None) if choice.when.iter().chain(made(choice)).any(|stay| self.is_undecided(stay)) => {
                    Decision::Open
                }
                (_, None) => return false,
            },
        };
        self.decide(id, decision);
        true
    }

    /// Whether waiting for an alternative looks cheaper than the price of breaking its choice.
    fn is_worth_keeping(&self, choice: &Choice, at: usize, price: Cost) -> bool {
        let (problem, plan) = (self.problem, &self.plan);
        let missed = choice.one_of[at].differences.iter().filter(|it| plan.applies(problem, it) && !plan.meets(it));
        let mut waiting = 0.0;
        for difference in missed {
            let (event, time) = (difference.to, self.allowed_by(difference).time());
            if plan.taken[event].is_some_and(|leg| time > problem.legs[leg].latest) {
                return false;
            }
            let cost = |time| outlook(problem, event, time, |event| plan.time(event));
            waiting += cost(time) - cost(plan.time(event));
        }
        self.impatience * waiting <= price.as_f64()
    }
}
