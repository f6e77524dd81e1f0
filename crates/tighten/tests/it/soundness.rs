//! Each deduction is denied in a copy of the instance, in which brute force must then find no schedule.

use railsat_model::{Event, Instance, Link, Measure, Objective, RuleId, Sharing, Side, Spacing, Stay, Time, Use};
use railsat_testkit::{Features, for_all, optimum};
use railsat_tighten::{Filter, Filters, Inconsistency, Rule, Tightened, Verdict, tighten};

type Deadline = (usize, usize, Time);

/// Brute force is slowest where it finds nothing, which is every time here.
fn small((name, features): (&'static str, Features)) -> (&'static str, Features) {
    (name, Features { trains: if features.routes { 3 } else { 4 }, sections: 2, ..features })
}

fn has_schedule(instance: &Instance) -> bool {
    optimum(instance, Objective::File, Measure::Final, None).is_some()
}

/// Deadlines near the times of some schedule, so that the windows are tight and often too tight.
fn deadlines(instance: &Instance, rng: &mut fastrand::Rng, unit: Time) -> Vec<Deadline> {
    let Some((.., schedule)) = optimum(instance, Objective::Linear, Measure::Final, None) else { return Vec::new() };
    let ends = schedule.trains.iter().enumerate().map(|(train, steps)| (train, steps[steps.len() - 1]));
    let slack = |rng: &mut fastrand::Rng| [0, 0, 0, 1, -1, unit, 3 * unit, 9 * unit][rng.usize(..8)];
    let free = rng.usize(..2 * instance.trains.len());
    ends.filter(|&(train, _)| train != free).map(|(train, last)| (train, last.visit, last.enter + slack(rng))).collect()
}

/// The same problem with the deadlines in it, and with separations that do not depend on the routes.
fn explicit(instance: &Instance, deadlines: &[Deadline]) -> Instance {
    let mut copy = instance.clone();
    copy.rules = instance.all_rules().map(|(_, rule)| rule.into_owned()).collect();
    copy.stations.iter_mut().for_each(|station| (station.reception, station.expedition) = (0, 0));
    copy.trains.iter_mut().flat_map(|train| &mut train.visits).for_each(|visit| visit.costs.clear());
    for &(train, visit, time) in deadlines {
        let latest = &mut copy.trains[train].visits[visit].latest;
        *latest = Some(latest.map_or(time, |old| old.min(time)));
    }
    copy
}

/// Leaves only the routes through a visit.
fn through(mut instance: Instance, (train, visit): (usize, usize)) -> Instance {
    for earlier in &mut instance.trains[train].visits[..visit] {
        if earlier.next.iter().any(|&next| next <= visit) {
            earlier.next.retain(|&next| next <= visit);
        } else {
            (earlier.earliest, earlier.latest) = (Some(1), Some(0));
        }
    }
    instance
}

fn assert_holds(instance: &Instance, tightened: &Tightened, case: &str) {
    for (train, windows) in tightened.windows.iter().enumerate() {
        for (visit, window) in windows.iter().enumerate() {
            let starts_within = |from: Option<Time>, to: Option<Time>| {
                let mut denied = through(instance.clone(), (train, visit));
                let own = &mut denied.trains[train].visits[visit];
                (own.earliest, own.latest) = (own.earliest.max(from), own.latest.into_iter().chain(to).min());
                has_schedule(&denied)
            };
            let outside = match window {
                None => starts_within(None, None),
                Some(window) => {
                    starts_within(None, Some(window.earliest - 1))
                        || window.latest.is_some_and(|latest| starts_within(Some(latest + 1), None))
                }
            };
            assert!(!outside, "{case}: train {train}, visit {visit}, {window:?}");
        }
    }
    for order in &tightened.orders {
        let mut denied = through(through(instance.clone(), order.first), order.second);
        let (sharing, uses) =
            (Sharing::new(instance), |(train, visit): (usize, usize)| &instance.trains[train].visits[visit].uses);
        let follows =
            |a: &Use| uses(order.second).iter().any(|b| matches!(sharing.spacing(*a, *b), Spacing::Following(_)));
        let ahead = if uses(order.first).iter().any(follows) { Side::Enter } else { Side::Leave };
        let [from, to] = [(order.first, ahead), (order.second, Side::Enter)]
            .map(|((train, visit), side)| Event { stay: Stay { train, visits: vec![visit] }, side });
        denied
            .rules
            .push(railsat_model::Rule::new(None, railsat_model::RuleKind::Link(Link::new(from, to, None, Some(-1)))));
        assert!(!has_schedule(&denied), "{case}: {order:?}");
    }
}

/// Leaves only the trains and rules of an inconsistency in force.
fn only(mut instance: Instance, stated: usize, found: &Inconsistency) -> Instance {
    fn keep<T>(items: &mut Vec<T>, mut wanted: impl FnMut(usize, &T) -> bool) {
        let mut indices = 0..;
        items.retain(|item| wanted(indices.next().unwrap(), item));
    }
    let named = |rule: Rule| found.rules.contains(&rule);
    let by_station =
        found.rules.iter().any(|rule| matches!(rule, Rule::Between(RuleId::Reception(_) | RuleId::Expedition(_))));
    keep(&mut instance.conflicts, |at, _| named(Rule::Conflict(at)));
    keep(&mut instance.rules, |at, _| named(Rule::Between(RuleId::Stated(at))) || (at >= stated && by_station));
    for (at, resource) in instance.resources.iter_mut().enumerate() {
        resource.closures.retain(|_| named(Rule::Closures(at)));
    }
    for (_, train) in instance.trains.iter_mut().enumerate().filter(|(at, _)| !found.trains.contains(at)) {
        for visit in &mut train.visits {
            (visit.uses, visit.latest, visit.max_duration) = (Vec::new(), None, None);
        }
    }
    instance
}

/// Checks each filter alone, none and all. Some of each kind of deduction must occur.
fn assert_sound(presets: impl IntoIterator<Item = (&'static str, Features)>, seeds: u64, least_orders: usize) {
    let seeds = std::env::var("RAILSAT_SEEDS").map_or(seeds, |count| count.parse().unwrap());
    let (mut pruning, mut orders, mut refuted) = (vec![0; Filter::ALL.len()], 0, 0);
    for_all(presets, 0..seeds, |instance, seed| {
        let deadlines = deadlines(instance, &mut fastrand::Rng::with_seed(seed), Features::LINE.unit);
        let bare = explicit(instance, &deadlines);
        let alone = Filter::ALL.iter().map(|&filter| Filters::from(filter));
        let mut checked = Vec::new();
        for (at, filters) in alone.chain([Filters::NONE, Filters::ALL]).enumerate() {
            let case = format!("{filters} with deadlines {deadlines:?}");
            let deductions = tighten(instance, filters, &deadlines, &|| false);
            if let Some(count) = pruning.get_mut(at) {
                *count += usize::from(deductions.counters[0].seconds_pruned > 0);
            }
            match &deductions.verdict {
                same if checked.contains(same) => continue,
                Verdict::Tightened(tightened) => {
                    orders += tightened.orders.len();
                    assert_holds(&bare, tightened, &case);
                }
                Verdict::Inconsistent(found) => {
                    refuted += 1;
                    assert!(!has_schedule(&only(bare.clone(), instance.rules.len(), found)), "{case}");
                }
            }
            checked.push(deductions.verdict);
        }
    });
    let is_varied = pruning.iter().all(|&count| count > 0) && orders > least_orders && refuted > least_orders / 10;
    assert!(is_varied, "{pruning:?}, {orders}, {refuted}");
}

#[test]
fn deductions_hold_in_every_schedule() {
    assert_sound(Features::PRESETS.map(small), 200, 1000);
}

#[test]
fn deductions_hold_in_every_schedule_of_a_railway() {
    let open = Features { blocking: false, ..Features::FOLLOWING };
    assert_sound(Features::RAILWAY_PRESETS.into_iter().chain([("open stations", open)]).map(small), 30, 300);
}

#[test]
fn stopping_early_is_sound() {
    for_all([small(("all", Features::ALL))], 0..150, |instance, seed| {
        let deadlines = deadlines(instance, &mut fastrand::Rng::with_seed(seed), Features::ALL.unit);
        let bare = explicit(instance, &deadlines);
        match tighten(instance, Filters::ALL, &deadlines, &|| true).verdict {
            Verdict::Tightened(tightened) => {
                assert!(!tightened.complete);
                assert_holds(&bare, &tightened, "stopped");
            }
            Verdict::Inconsistent(_) => assert!(!has_schedule(&bare)),
        }
    });
}
