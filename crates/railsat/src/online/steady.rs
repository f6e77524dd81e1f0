//! Steady advice: a price on changing an announced decision, and a lock on those that are about to take effect.
//!
//! Each decision that is to be kept becomes a link, with the price or without. Links are added only for the decisions
//! that some solve has changed. Leaving out the others is a relaxation, so a plan that changes none of them is the best.

use std::collections::BTreeSet;

use railsat_engine::Outcome;
use railsat_model::{Instance, Link, Price, Rule, RuleKind, Schedule, Stay, Step};

use super::{answer::is_proved, changes::swaps, run::step_at, settings::Terms};
use crate::{Cost, Result, Solution, Status};

/// After so many solves the best plan so far is taken.
const MOST_ROUNDS: usize = 12;
/// What a locked decision costs when not all of them can be kept: more than the delay that it could save.
const BROKEN_LOCK: Cost = 1_000_000;

/// A train and one of its visits.
type Call = (usize, usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Decision {
    /// The one starts before the other.
    Order(Call, Call),
    /// The train does not turn off its announced path to this visit.
    Route(Call),
}

pub(super) struct Steadied {
    /// Its costs are those of the delay alone, and its bound holds for all schedules, steady or not.
    pub outcome: Outcome,
    pub change_cost: Cost,
    pub is_final: bool,
    pub note: Option<String>,
}

/// The plan with the least sum of delay and prices. `cheapest` is that with the least delay, and has a schedule.
pub(super) fn steadied(
    instance: &Instance,
    announced: &Schedule,
    cheapest: Outcome,
    terms: &Terms,
    solve: &mut dyn FnMut(Instance) -> Result<Outcome>,
) -> Result<Steadied> {
    let decisions = Decisions { instance, announced, terms };
    let mut plan = cheapest.schedule.clone().unwrap_or_default();
    let mut changed = decisions.changed_in(&plan);
    let mut best = (decisions.worth(&plan, &changed), plan.clone(), changed.len());
    let (mut linked, mut locks_hold, mut is_final) = (BTreeSet::new(), true, is_proved(&cheapest));
    for round in 0.. {
        let is_unknown = |it: &Decision| !linked.contains(it) && decisions.counts(*it);
        if !changed.iter().any(is_unknown) || round == MOST_ROUNDS {
            is_final &= round < MOST_ROUNDS;
            break;
        }
        linked.extend(changed.iter().flat_map(|&it| decisions.and_its_like(it)).filter(|&it| decisions.counts(it)));
        let mut outcome = solve(decisions.instance_with(&linked, locks_hold))?;
        if outcome.status == Status::Infeasible && std::mem::take(&mut locks_hold) {
            outcome = solve(decisions.instance_with(&linked, false))?;
        }
        is_final = is_proved(&outcome);
        let Some(found) = outcome.schedule else { break };
        (changed, plan) = (decisions.changed_in(&found), found);
        let worth = decisions.worth(&plan, &changed);
        if worth <= best.0 {
            best = (worth, plan, changed.len());
        }
    }
    let ((broken_locks, ..), plan, changes) = best;
    let note = (broken_locks > 0).then(|| "no plan was found that keeps all the locked decisions".to_owned());
    let outcome = if cheapest.schedule.as_ref() == Some(&plan) {
        cheapest
    } else {
        let priced = Solution::outcome_of(instance, &terms.engine, plan, cheapest.lower_bound);
        Outcome { history: cheapest.history, stats: cheapest.stats, ..priced }
    };
    Ok(Steadied { outcome, change_cost: terms.settings.change_price.saturating_mul(changes as Cost), is_final, note })
}

struct Decisions<'a> {
    instance: &'a Instance,
    announced: &'a Schedule,
    terms: &'a Terms,
}

impl Decisions<'_> {
    fn announced_step(&self, (train, visit): Call) -> Option<&Step> {
        step_at(&self.announced.trains[train], visit)
    }

    /// What has happened is no decision.
    fn is_open(&self, (train, visit): Call) -> bool {
        let visit = &self.instance.trains[train].visits[visit];
        !(visit.earliest == visit.latest && visit.latest.is_some_and(|time| Some(time) <= self.instance.now))
    }

    /// The visits by which a train can leave its announced path, each with the announced step that it would replace.
    fn turnings(&self, train: usize) -> impl Iterator<Item = (Call, &Step)> {
        let (path, visits) = (&self.announced.trains[train], &self.instance.trains[train].visits);
        let choices = path.windows(2).flat_map(|two| visits[two[0].visit].next.iter().map(|&next| (next, &two[1])));
        let others = choices.filter(|(next, _)| step_at(path, *next).is_none());
        others.map(move |(next, step)| ((train, next), step)).filter(|&(call, _)| self.is_open(call))
    }

    fn changed_in(&self, plan: &Schedule) -> BTreeSet<Decision> {
        let swapped = swaps(self.instance, self.announced, plan).into_iter().map(|it| (it.second, it.first));
        let orders = swapped.filter(|&(_, overtaker)| self.is_open(overtaker)).map(|(a, b)| Decision::Order(a, b));
        let rerouted = (0..plan.trains.len()).filter(|&train| plan.trains[train] != self.announced.trains[train]);
        let turnings = rerouted.flat_map(|train| self.turnings(train)).map(|(call, _)| call);
        let routes = turnings.filter(|&(train, visit)| step_at(&plan.trains[train], visit).is_some());
        orders.chain(routes.map(Decision::Route)).collect()
    }

    /// A decision with those that a solver would change in its place: all between the same trains.
    fn and_its_like(&self, decision: Decision) -> Vec<Decision> {
        let routes = |train: usize| self.turnings(train).map(|(call, _)| Decision::Route(call));
        let (a, b) = match decision {
            Decision::Order((a, _), (b, _)) => (a, b),
            Decision::Route((train, _)) => return routes(train).collect(),
        };
        let mut like: Vec<Decision> = routes(a).chain(routes(b)).chain([decision]).collect();
        let open = |train: usize| self.announced.trains[train].iter().filter(move |it| self.is_open((train, it.visit)));
        for (own, other) in open(a).flat_map(|own| open(b).map(move |other| (own, other))) {
            let holds = &self.instance.trains[a].visits[own.visit].uses;
            if holds.iter().any(|hold| self.instance.trains[b].visits[other.visit].holds(hold.resource)) {
                let (x, y) = ((a, own.visit), (b, other.visit));
                let is_first = (own.enter, own.rank, a) < (other.enter, other.rank, b);
                like.push(if is_first { Decision::Order(x, y) } else { Decision::Order(y, x) });
            }
        }
        like
    }

    fn is_locked(&self, decision: Decision) -> bool {
        let (Some(now), lock @ 1..) = (self.instance.now, self.terms.settings.lock) else { return false };
        let step = match decision {
            Decision::Order(first, _) => self.announced_step(first),
            Decision::Route(call) => self.turnings(call.0).find(|(other, _)| *other == call).map(|(_, step)| step),
        };
        step.is_some_and(|step| step.enter < now + lock)
    }

    fn counts(&self, decision: Decision) -> bool {
        self.terms.settings.change_price > 0 || self.is_locked(decision)
    }

    /// Less is better: the locks that a plan breaks, its cost with the prices, and that under the second objective.
    fn worth(&self, plan: &Schedule, changed: &BTreeSet<Decision>) -> (usize, Cost, Option<Cost>) {
        let (options, prices) =
            (&self.terms.engine, self.terms.settings.change_price.saturating_mul(changed.len() as Cost));
        let cost = |objective| plan.cost(self.instance, objective, options.measure).saturating_add(prices);
        (changed.iter().filter(|&&it| self.is_locked(it)).count(), cost(options.objective), options.then.map(cost))
    }

    fn instance_with(&self, decisions: &BTreeSet<Decision>, locks_hold: bool) -> Instance {
        let price = self.terms.settings.change_price;
        let start = |(train, visit): Call| Stay::of(train, visit).enter();
        let rule = |&decision: &Decision| {
            let link = match decision {
                Decision::Order(first, second) => Link::new(start(first), start(second), Some(0), None),
                // No visit starts after itself, so to make this one is to break the link.
                Decision::Route(call) => Link::new(start(call), start(call), Some(1), None),
            };
            let price = match self.is_locked(decision) {
                true => (!locks_hold).then_some(price.max(BROKEN_LOCK)),
                false => Some(price),
            };
            Rule { name: None, price: price.map(Price::Fixed), kind: RuleKind::Link(link) }
        };
        let mut instance = self.instance.clone();
        instance.rules.extend(decisions.iter().map(rule));
        instance
    }
}
