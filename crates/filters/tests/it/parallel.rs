use railsat_filters::{
    Budget, Domain, Refusal, Status,
    parallel::{Rule, Task, Track, tighten},
};

use crate::{each_assignment, random_domain};

fn track(tasks: &[(&[i64], &[i64])]) -> Track {
    let set = |values: &[i64]| values.iter().copied().collect();
    let tasks = tasks.iter().map(|(start, duration)| Task { start: set(start), duration: set(duration) }).collect();
    Track { tasks, disjoint: false }
}

fn run(tracks: &[Track], rules: &[Rule]) -> Option<Vec<Track>> {
    let mut tracks = tracks.to_vec();
    let status = tighten(&mut tracks, rules, &mut Budget::steps(100_000)).unwrap();
    assert_ne!(status, Status::Stopped);
    (status == Status::Fixpoint).then_some(tracks)
}

fn random_tracks(seed: u64, spread: i64, most_tasks: usize) -> Vec<Track> {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let track = |_| {
        let (count, disjoint) = (rng.usize(1..=most_tasks), rng.bool());
        let task = |_| {
            let (first, shortest, more) = (rng.i64(0..=2), rng.i64(0..=3), rng.i64(0..=spread));
            let start = random_domain(rng, first, first + more);
            Task { start, duration: random_domain(rng, shortest, shortest + spread.min(1)) }
        };
        Track { tasks: (0..count).map(task).collect(), disjoint }
    };
    (0..2 + seed % 2).map(track).collect()
}

fn pairs(task: &Task) -> Vec<(i64, i64)> {
    task.start.values().flat_map(|start| task.duration.values().map(move |duration| (start, duration))).collect()
}

fn bits(&(start, duration): &(i64, i64)) -> u32 {
    ((1 << duration) - 1) << start
}

/// For each track, its schedules that are part of a solution.
fn solutions(tracks: &[Track]) -> Vec<Vec<Vec<(i64, i64)>>> {
    let schedules = |track: &Track| {
        let mut found = Vec::new();
        each_assignment(&track.tasks.iter().map(pairs).collect::<Vec<_>>(), &mut |chosen| {
            let cover = chosen.iter().map(bits).fold(0, |all, next| all | next);
            if !track.disjoint || i64::from(cover.count_ones()) == chosen.iter().map(|pair| pair.1).sum::<i64>() {
                found.push((cover, chosen.to_vec()));
            }
        });
        found
    };
    let all: Vec<Vec<_>> = tracks.iter().map(schedules).collect();
    let common = |cover: u32| all.iter().all(|track| track.iter().any(|other| other.0 == cover));
    all.iter().map(|track| track.iter().filter(|own| common(own.0)).map(|own| own.1.clone()).collect()).collect()
}

#[test]
fn no_rule_removes_a_value_of_a_solution() {
    let (mut effects, mut solvable) = ([0; 6], 0);
    for seed in 0..4000 {
        let tracks = random_tracks(seed, 4, 2);
        let solutions = solutions(&tracks);
        solvable += usize::from(!solutions[0].is_empty());
        for (rules, effects) in Rule::ALL.chunks(1).chain([Rule::ALL]).zip(&mut effects) {
            let left = run(&tracks, rules);
            *effects += usize::from(left.as_ref() != Some(&tracks));
            assert!(left.is_some() || solutions[0].is_empty(), "seed {seed}, {rules:?}");
            for (track, schedules) in left.iter().flatten().zip(&solutions) {
                for (task, pair) in schedules.iter().flat_map(|schedule| track.tasks.iter().zip(schedule)) {
                    assert!(task.start.contains(pair.0) && task.duration.contains(pair.1), "seed {seed}, {rules:?}");
                }
            }
        }
    }
    assert!(solvable > 500 && effects.iter().all(|&count| count > 200), "{solvable}, {effects:?}");
}

#[test]
fn pvs_and_nc_each_decide_fixed_tasks() {
    for seed in 0..4000 {
        let mut tracks = random_tracks(seed, 0, 3);
        tracks.iter_mut().for_each(|track| track.disjoint = false);
        for rule in [Rule::Pvs, Rule::Nc] {
            assert_eq!(run(&tracks, &[rule]).is_none(), solutions(&tracks)[0].is_empty(), "seed {seed}");
        }
    }
}

/// Hall's condition on the paper's value-cover graph, unit by unit.
#[test]
fn nc_fails_exactly_if_the_value_cover_graph_has_no_matching() {
    let mut failed = 0;
    for seed in 0..4000 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let needed = random_domain(rng, 1, 7);
        let open = random_tracks(seed, 5, 4).remove(0);
        let fixed = |value| Task { start: Domain::range(value, value), duration: Domain::range(1, 1) };
        let mut other = Track { tasks: needed.values().map(fixed).collect(), disjoint: false };
        // This task can cover whatever the first track must.
        other.tasks.push(Task { start: Domain::range(0, 0), duration: Domain::range(0, 20) });
        let covers = open.tasks.iter().map(|task| pairs(task).iter().map(bits).fold(!0, |all, next| all & next));
        let values = needed.values().map(|value| 1 << value).chain(covers).fold(0, |all, next| all | next);
        let units_of = |task: &Task| {
            let starts: u32 = task.start.values().map(|start| 1 << start).sum();
            (0..task.duration.bounds().unwrap().1).map(move |unit| starts << unit)
        };
        let units: Vec<u32> = open.tasks.iter().flat_map(units_of).collect();
        let served = |set: u32| units.iter().filter(|&unit| unit & set != 0).count() >= set.count_ones() as usize;
        let matchable = (0..=values).filter(|set| set & !values == 0).all(served);
        assert_eq!(run(&[open, other], &[Rule::Nc]).is_some(), matchable, "seed {seed}");
        failed += usize::from(!matchable);
    }
    assert!((1000..3500).contains(&failed), "{failed}");
}

#[test]
fn the_worked_ipt_example() {
    let mut tracks =
        [track(&[(&[0, 5], &[2]), (&[2, 6], &[1, 2, 3])]), track(&[(&[2, 3], &[4, 5]), (&[0, 6], &[2, 3])])];
    assert_eq!(run(&tracks, &[Rule::Pvs, Rule::Ipt]).unwrap(), tracks);
    tracks[1].disjoint = true;
    assert_eq!(run(&tracks, &[Rule::Pvs]).unwrap(), tracks);
    assert_eq!(run(&tracks, &[Rule::Ipt]), None);
}

#[test]
fn the_worked_nc_example() {
    let tracks = [track(&[(&[1], &[4])]), track(&[(&[1, 2], &[1]), (&[3], &[2]), (&[3, 4], &[1])])];
    assert_eq!(run(&tracks, &[Rule::Pvs, Rule::Ipt]).unwrap(), tracks);
    assert_eq!(run(&tracks, &[Rule::Nc]), None);
}

#[test]
fn pvs_prunes_inside_and_pvsb_only_at_the_ends() {
    let tracks = [track(&[(&[0, 2, 4, 6, 8], &[2, 9])]), track(&[(&[2, 6], &[2])])];
    assert_eq!(run(&tracks, &[Rule::Pvsb]).unwrap()[0], track(&[(&[2, 4, 6], &[2])]));
    assert_eq!(run(&tracks, &[Rule::Pvs]).unwrap()[0], track(&[(&[2, 6], &[2])]));
}

#[test]
fn fc_makes_the_only_supplier_cover_a_value() {
    let tracks = [track(&[(&[4], &[2])]), track(&[(&[0, 3, 4, 5], &[1, 2, 3]), (&[9], &[0, 1])])];
    assert_eq!(run(&tracks, &[Rule::Fc]).unwrap()[1], track(&[(&[3, 4], &[2, 3]), (&[9], &[0, 1])]));
}

#[test]
fn work_does_not_grow_with_the_domains() {
    let billion = 1_000_000_000;
    let task = |first: i64, last: i64, units: i64| Task {
        start: Domain::range(first * billion, last * billion),
        duration: Domain::range(units * billion, units * billion),
    };
    let tracks = [vec![task(1, 1, 4)], vec![task(1, 2, 1), task(3, 3, 2), task(3, 4, 1)]];
    let mut tracks = tracks.map(|tasks| Track { tasks, disjoint: false });
    assert_eq!(run(&tracks, &[Rule::Nc]), None);
    tracks[1].tasks[2] = task(2, 1000, 1);
    let left = run(&tracks, Rule::ALL).unwrap();
    assert_eq!(left[1].tasks[0], task(1, 1, 1));
    assert_eq!(left[1].tasks[2], task(2, 2, 1));
}

#[test]
fn a_negative_duration_is_refused() {
    let mut tracks = [track(&[(&[0], &[-1, 1])])];
    assert_eq!(tighten(&mut tracks, Rule::ALL, &mut Budget::unlimited()), Err(Refusal::Negative(-1)));
}
