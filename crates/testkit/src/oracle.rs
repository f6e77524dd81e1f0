//! Exhaustive search over routes, orders and the rules that may be broken.
//!
//! Once the routes are fixed, every rule is a choice between sets of arcs. Costs never fall with time, so the
//! earliest times under the arcs chosen so far bound every schedule that keeps them, and are best if they break no
//! rule. The search places one train after another, on each of its paths, and branches on any rule that is broken:
//! on each way to keep it, and on paying its price if it has one.

use railsat_model::{Cost, Instance, Measure, Objective, Schedule, Time, check};

use crate::{
    demands::{Demands, paths},
    timing::Timing,
};

/// The least cost, the least cost under `then` among its optima, and a schedule with both; `None` if infeasible.
///
/// # Panics
/// If the checker rejects the schedule, or the model gives it another cost.
pub fn optimum(
    instance: &Instance,
    objective: Objective,
    measure: Measure,
    then: Option<Objective>,
) -> Option<(Cost, Option<Cost>, Schedule)> {
    let objectives: Vec<Objective> = [Some(objective), then].into_iter().flatten().collect();
    let trains = 0..instance.trains.len();
    let only = |a: usize, b: usize| {
        let kept: Vec<bool> = trains.clone().map(|train| train == a || train == b).collect();
        let part = Instance { settled_cost: 0, ..instance.with_trains(&kept) };
        search(&part, &objectives, measure, &[]).map(|(costs, _)| costs)
    };
    // Without these two looks ahead, all that the first trains can do is tried before a later one's trouble shows.
    let alone: Vec<[Cost; 2]> = trains.clone().map(|train| only(train, train)).collect::<Option<_>>()?;
    trains.clone().skip(2).try_for_each(|later| (0..later).try_for_each(|other| only(other, later).map(drop)))?;
    let ([first, second], schedule) = search(instance, &objectives, measure, &alone)?;
    assert_eq!(check(instance, &schedule), Ok(()), "the oracle's schedule");
    let cost = |objective| schedule.cost(instance, objective, measure);
    assert_eq!((first, then.and(Some(second))), (cost(objective), then.map(cost)), "the oracle's costs");
    Some((first, then.and(Some(second)), schedule))
}

/// `alone` has the least costs of each train by itself, or is empty.
fn search(
    instance: &Instance,
    objectives: &[Objective],
    measure: Measure,
    alone: &[[Cost; 2]],
) -> Option<([Cost; 2], Schedule)> {
    let tariffs = objectives.iter().map(|&objective| Tariff::new(instance, objective, measure)).collect();
    let mut search = Search { demands: Demands::new(instance), tariffs, alone, paid: Vec::new(), best: None };
    search.branch(&[0]);
    search.best
}

/// What things cost under one objective.
struct Tariff {
    priced: Instance,
    /// For each rule.
    prices: Vec<Cost>,
}

impl Tariff {
    fn new(instance: &Instance, objective: Objective, measure: Measure) -> Self {
        let prices = instance.rules.iter().map(|rule| rule.price.as_ref());
        let prices = prices.map(|price| price.map_or(0, |price| price.cost(instance, objective, measure)));
        Self { priced: instance.priced(objective, measure), prices: prices.collect() }
    }
}

struct Search<'a> {
    demands: Demands<'a>,
    tariffs: Vec<Tariff>,
    alone: &'a [[Cost; 2]],
    /// The rules whose price is paid.
    paid: Vec<usize>,
    best: Option<([Cost; 2], Schedule)>,
}

impl Search<'_> {
    fn branch(&mut self, at_least: &[Time]) {
        let Some(timing) = self.demands.timing(at_least) else { return };
        let costs = self.costs(&timing);
        if self.best.as_ref().is_some_and(|(best, _)| *best <= costs) {
            return;
        }
        let mark = self.demands.mark();
        let mut binding =
            self.demands.choices.iter().filter(|it| it.priced_rule.is_none_or(|at| !self.paid.contains(&at)));
        if let Some(broken) = binding.find(|choice| !choice.is_kept(&timing)).cloned() {
            for option in broken.options {
                self.demands.arcs.extend(option);
                self.branch(&timing.times);
                self.demands.undo(&mark);
            }
            if let Some(rule) = broken.priced_rule {
                self.paid.push(rule);
                self.branch(&timing.times);
                self.paid.pop();
            }
        } else if let Some(train) = self.demands.next_train() {
            for path in paths(&self.demands.instance.trains[train], 0) {
                self.demands.place(train, &path);
                self.branch(&timing.times);
                self.demands.undo(&mark);
            }
        } else {
            self.best = Some((costs, self.demands.schedule(&timing)));
        }
    }

    fn costs(&self, timing: &Timing) -> [Cost; 2] {
        let mut costs = [0; 2];
        for (cost, Tariff { priced, prices }) in costs.iter_mut().zip(&self.tariffs) {
            let steps = self.demands.nodes.iter().zip(&timing.times).skip(1);
            let delays = steps.map(|(&(train, visit), &time)| priced.trains[train].cost_at(visit, time));
            *cost = delays
                .chain(self.paid.iter().map(|&rule| prices[rule]))
                .fold(priced.settled_cost, Cost::saturating_add);
        }
        for least in self.alone.iter().skip(self.demands.next_train().unwrap_or(usize::MAX)) {
            costs = [0, 1].map(|at| costs[at].saturating_add(least[at]));
        }
        costs
    }
}
