//! The checker, the oracle and `Rule::lower` read the rules each for itself, and agree on good and broken schedules.

use std::collections::BTreeMap;

use railsat_model::{Difference, Disjunction, Event, Instance, Schedule, Sharing, Side, Stay, check};
use railsat_testkit::{Features, allows, for_all, random_schedule};

/// A valid schedule, and variants of it or of a looser instance's, most of them broken.
fn schedules(instance: &Instance, seed: u64) -> Vec<Schedule> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let unruled = Instance { rules: Vec::new(), ..instance.clone() };
    let mut all: Vec<Schedule> = [instance, &unruled].iter().filter_map(|it| random_schedule(it, seed)).collect();
    for mut schedule in all.iter().cycle().take(20).cloned().collect::<Vec<_>>() {
        let steps = &mut schedule.trains[rng.usize(..instance.trains.len())];
        let (at, shift) = (rng.usize(..steps.len()), [-120, -60, -1, 1, 60, 120][rng.usize(..6)]);
        match rng.u8(..4) {
            0 => steps[at].rank = rng.u32(..12),
            1 => steps[at].enter += shift,
            _ => steps[at..].iter_mut().for_each(|step| step.enter += shift),
        }
        all.push(schedule);
    }
    all
}

#[test]
fn the_checker_agrees_with_the_oracle() {
    let mut sole_faults: BTreeMap<&str, usize> = BTreeMap::new();
    for_all(Features::every_preset_with(3), 0..100, |instance, seed| {
        assert!(random_schedule(instance, seed).is_none_or(|schedule| check(instance, &schedule).is_ok()));
        for schedule in schedules(instance, seed) {
            let verdict = check(instance, &schedule);
            assert_eq!(verdict.is_ok(), allows(instance, &schedule), "{verdict:?} on {schedule:?}");
            if let Err([fault]) = verdict.as_ref().map_err(Vec::as_slice) {
                let of_station = ["reception", "expedition"].into_iter().find(|it| fault.message.starts_with(it));
                *sole_faults.entry(of_station.unwrap_or(fault.rule)).or_default() += 1;
            }
        }
    });
    let kinds = "closure duration expedition following group link order platform reception requirement resource separation window";
    sole_faults.retain(|_, count| *count >= 10);
    assert_eq!(sole_faults.into_keys().collect::<Vec<_>>().join(" "), kinds);
}

fn holds(schedule: &Schedule, Disjunction { when, one_of }: &Disjunction) -> bool {
    let all_made = |stays: &[Stay]| stays.iter().all(|stay| schedule.position_of(stay).is_some());
    let moment = |Event { stay, side }: &Event| {
        let at = schedule.position_of(stay).unwrap() + usize::from(*side == Side::Leave);
        let step = schedule.trains[stay.train][at];
        (step.enter, step.rank, stay.train, at)
    };
    let is_kept = |difference: &Difference| {
        let (from, to) = (moment(&difference.from), moment(&difference.to));
        to.0 - from.0 >= difference.least && (!difference.strict || from < to)
    };
    !all_made(when) || one_of.iter().any(|option| all_made(&option.made) && option.differences.iter().all(is_kept))
}

#[test]
fn lowered_rules_hold_in_just_the_schedules_that_the_checker_accepts() {
    for_all(Features::every_preset_with(3), 0..60, |instance, seed| {
        let (sharing, mut unruled) = (Sharing::new(instance), Instance { rules: Vec::new(), ..instance.clone() });
        unruled.stations.iter_mut().for_each(|station| (station.reception, station.expedition) = (0, 0));
        for schedule in schedules(instance, seed).iter().filter(|schedule| check(&unruled, schedule).is_ok()) {
            let broken = instance.all_rules().map(|(_, rule)| rule);
            let broken = broken.filter(|rule| !rule.lower(instance, &sharing).iter().all(|it| holds(schedule, it)));
            let (priced, binding): (Vec<_>, Vec<_>) = broken.partition(|rule| rule.price.is_some());
            assert_eq!(binding.is_empty(), check(instance, schedule).is_ok(), "{schedule:?}");
            assert!(priced.iter().map(AsRef::as_ref).eq(schedule.broken_rules(instance)), "{schedule:?}");
        }
    });
}
