//! Every feature changes some optimum, so a solver that ignores one is caught.

use railsat_model::{Cost, Instance, Measure, Objective, Visit};
use railsat_testkit::{Features, optimum, random_instance};

const SEEDS: u64 = 400;

fn least(instance: &Instance) -> Option<Cost> {
    optimum(instance, Objective::Linear, Measure::Final, None).map(|(cost, ..)| cost)
}

fn visits(instance: &mut Instance) -> impl Iterator<Item = &mut Visit> {
    instance.trains.iter_mut().flat_map(|train| &mut train.visits)
}

/// Lets trains pass through each other between two visits.
fn allow_swaps(instance: &mut Instance) {
    for train in &mut instance.trains {
        let spaced =
            train.visits.drain(..).flat_map(|visit| [Visit { max_duration: Some(0), ..Visit::default() }, visit]);
        train.visits = railsat_model::Train::chain("", spaced.skip(1).collect()).visits;
    }
}

fn assert_matters(what: &str, features: Features, change: impl Fn(&mut Instance)) {
    let differs = |&seed: &u64| {
        let instance = random_instance(seed, features);
        let mut changed = instance.clone();
        change(&mut changed);
        changed != instance && least(&changed) != least(&instance)
    };
    let count = (0..SEEDS).filter(differs).take(8).count();
    assert!(count >= 8, "{what} matter in only {count} of {SEEDS} instances");
}

#[test]
fn swaps_and_routes_matter() {
    assert_matters("swaps", Features::BLOCKING, allow_swaps);
    assert_matters("routes", Features::ROUTES, |i| visits(i).for_each(|visit| visit.next.truncate(1)));
}

#[test]
fn every_rule_matters() {
    let all = Features::ALL;
    assert_matters("release times", all, |i| visits(i).flat_map(|v| &mut v.uses).for_each(|u| u.release_time = 0));
    assert_matters("second resources", all, |i| visits(i).for_each(|visit| visit.uses.truncate(1)));
    assert_matters("windows", all, |i| visits(i).for_each(|visit| visit.latest = None));
    assert_matters("maximum durations", Features::RULES, |i| visits(i).for_each(|visit| visit.max_duration = None));
    assert_matters("conflicts", all, |i| i.conflicts.clear());
    assert_matters("closures", all, |i| i.resources.iter_mut().for_each(|resource| resource.closures.clear()));
    assert_matters("links", all, |i| i.rules.retain(|rule| rule.kind.word() != "link"));
    assert_matters("separations", all, |i| i.rules.retain(|rule| rule.kind.word() != "separation"));
    assert_matters("groups", all, |i| i.rules.retain(|rule| rule.kind.word() != "group"));
    assert_matters("orders", all, |i| i.rules.retain(|rule| rule.kind.word() != "order"));
}

#[test]
fn every_part_of_a_railway_matters() {
    let without = |word: &'static str| move |i: &mut Instance| i.rules.retain(|rule| rule.kind.word() != word);
    let following =
        |time| move |i: &mut Instance| i.sections.iter_mut().for_each(|s| s.following = s.following.and(time));
    assert_matters("shared tracks", Features::FOLLOWING, following(None));
    assert_matters("following times", Features::FOLLOWING, following(Some(0)));
    assert_matters("kept platforms", Features::PLATFORMS, without("platform"));
    assert_matters("requirements", Features::REQUIREMENTS, without("requirement"));
    assert_matters("broken links", Features::PRICES, |i| i.rules.iter_mut().for_each(|rule| rule.price = None));
    assert_matters("priced links", Features::PRICES, |i| i.rules.retain(|rule| rule.price.is_none()));
    assert_matters("receptions", Features::STATION_TIMES, |i| i.stations.iter_mut().for_each(|s| s.reception = 0));
    assert_matters("expeditions", Features::STATION_TIMES, |i| i.stations.iter_mut().for_each(|s| s.expedition = 0));
    assert_matters("further ends", Features::ENDS, |i| {
        for train in &mut i.trains {
            let ends: Vec<usize> = train.last_visits().collect();
            ends[1..].iter().for_each(|&end| train.visits[end].latest = Some(-10_000));
        }
    });
}

#[test]
fn some_instances_are_infeasible_but_most_are_not() {
    for (name, features) in Features::PRESETS {
        let infeasible = (0..SEEDS).filter(|&seed| least(&random_instance(seed, features)).is_none()).count();
        let wanted = if features == Features::LINE { 0..1 } else { 8..SEEDS as usize / 2 };
        assert!(wanted.contains(&infeasible), "{name}: {infeasible} of {SEEDS} are infeasible");
    }
    for (name, features) in Features::RAILWAY_PRESETS {
        let infeasible = (0..40).filter(|&seed| least(&random_instance(seed, features)).is_none()).count();
        assert!(infeasible < 20, "{name}: {infeasible} of 40 are infeasible");
    }
}

#[test]
fn trains_that_face_each_other_deadlock() {
    // Without deadlines or resources held for good, only a deadlock makes an instance infeasible.
    let deadlocked = |&seed: &u64| {
        let mut instance = random_instance(seed, Features { blocking: true, end_resources: true, ..Features::LINE });
        for train in &mut instance.trains {
            train.visits[0].latest = train.visits[0].earliest;
        }
        let stuck = least(&instance).is_none();
        allow_swaps(&mut instance);
        stuck && least(&instance).is_some()
    };
    assert!((0..SEEDS).filter(deadlocked).count() >= 3);
}

#[test]
fn every_step_of_the_cost_is_reached() {
    let costs = |seed| {
        let instance = random_instance(seed, Features::LINE);
        let cost = |steps| optimum(&instance, Objective::Steps(steps), Measure::Final, None).unwrap().0;
        [cost([1, 1, 1]), cost([1, 2, 2]), cost([1, 2, 3])]
    };
    assert!((0..SEEDS).map(costs).filter(|[a, b, c]| a < b && b < c).count() >= 20);
}
