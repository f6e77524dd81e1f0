//! Edge-finding, not-first/not-last and inter-distance.

use railsat_filters::{Budget, Status, Task, Window, edge_finding, inter_distance, not_first_not_last};

fn random_tasks(seed: u64, equal: bool) -> Vec<Task> {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let (count, length) = (rng.i64(1..=6), rng.i64(0..=5));
    let horizon = count * if equal { length } else { 3 };
    let task = |_| {
        let earliest = rng.i64(0..=horizon) - 5;
        Task::new(earliest, earliest + rng.i64(0..=horizon), if equal { length } else { rng.i64(0..=5) })
    };
    (0..count).map(task).collect()
}

/// For each task, its starts in all solutions: an interval for each feasible order.
fn true_starts(tasks: &[Task]) -> Vec<Vec<Window>> {
    fn extend(tasks: &[Task], order: &mut Vec<(usize, i64)>, free: i64, found: &mut [Vec<Window>]) {
        if order.len() == tasks.len() {
            let mut next = i64::MAX;
            for &(at, earliest) in order.iter().rev() {
                next = tasks[at].start.latest.min(next - tasks[at].duration);
                found[at].push(Window::new(earliest, next));
            }
        }
        for (at, task) in tasks.iter().enumerate() {
            let start = free.max(task.start.earliest);
            if start <= task.start.latest && order.iter().all(|&(done, _)| done != at) {
                order.push((at, start));
                extend(tasks, order, start + task.duration, found);
                order.pop();
            }
        }
    }
    let mut found = vec![Vec::new(); tasks.len()];
    extend(tasks, &mut Vec::new(), i64::MIN, &mut found);
    found
}

fn true_bounds(tasks: &[Task]) -> Option<Vec<Window>> {
    let hull = |a: Window, b: Window| Window::new(a.earliest.min(b.earliest), a.latest.max(b.latest));
    true_starts(tasks).into_iter().map(|starts| starts.into_iter().reduce(hull)).collect()
}

fn windows(tasks: &[Task]) -> Vec<Window> {
    tasks.iter().map(|task| task.start).collect()
}

fn subsets(tasks: &[Task]) -> impl Iterator<Item = Vec<Task>> {
    (1..1 << tasks.len()).map(|set| (0..tasks.len()).filter(|at| set >> at & 1 == 1).map(|at| tasks[at]).collect())
}

fn work(set: &[Task]) -> i64 {
    set.iter().map(|task| task.duration).sum()
}

fn release(set: &[Task]) -> i64 {
    set.iter().map(|task| task.start.earliest).min().unwrap()
}

fn room(set: &[Task], from: i64) -> i64 {
    set.iter().map(|task| task.start.latest + task.duration).max().unwrap() - from - work(set)
}

/// The paper's rules: the start that a set forces on a task outside it.
fn edge_rule(task: Task, set: &[Task]) -> Option<i64> {
    let last = room(set, release(set).min(task.start.earliest)) < task.duration;
    last.then(|| subsets(set).map(|part| release(&part) + work(&part)).max())?
}

fn not_first_rule(task: Task, set: &[Task]) -> Option<i64> {
    let not_first = room(set, task.start.earliest) < task.duration;
    not_first.then(|| set.iter().map(|other| other.start.earliest + other.duration).min())?
}

/// Whether a rule can still narrow either end of a window.
fn applies(tasks: &[Task], rule: fn(Task, &[Task]) -> Option<i64>) -> bool {
    let mirror = |t: &Task| Task::new(-t.start.latest - t.duration, -t.start.earliest - t.duration, t.duration);
    [tasks.to_vec(), tasks.iter().map(mirror).collect()].iter().any(|tasks| {
        (0..tasks.len()).any(|at| {
            let others = [&tasks[..at], &tasks[at + 1..]].concat();
            subsets(&others).any(|set| rule(tasks[at], &set) > Some(tasks[at].start.earliest))
        })
    })
}

#[test]
fn machine_filters_keep_all_solutions_and_exhaust_their_rules() {
    let mut narrowed = [0, 0];
    for seed in 0..2500 {
        let original = random_tasks(seed, false);
        let bounds = true_bounds(&original);
        for (kind, filter) in [edge_finding, not_first_not_last].into_iter().enumerate() {
            for steps in [u64::MAX, seed % 100] {
                let mut tasks = original.clone();
                let status = filter(&mut tasks, &mut Budget::steps(steps)).unwrap();
                assert!(status != Status::Inconsistent || bounds.is_none(), "seed {seed}");
                for (task, bound) in tasks.iter().zip(bounds.iter().flatten()) {
                    assert!(task.start.earliest <= bound.earliest && bound.latest <= task.start.latest, "seed {seed}");
                }
                if status == Status::Fixpoint && steps == u64::MAX {
                    assert!(!applies(&tasks, [edge_rule, not_first_rule][kind]), "seed {seed}, filter {kind}");
                    narrowed[kind] += usize::from(tasks != original);
                }
            }
        }
    }
    assert!(narrowed.iter().all(|&count| count > 500), "{narrowed:?}");
}

#[test]
fn inter_distance_gives_exactly_the_true_bounds() {
    let (mut narrowed, mut refuted) = (0, 0);
    for seed in 0..30_000 {
        let tasks = random_tasks(seed, true);
        let mut found = windows(&tasks);
        let status = inter_distance::tighten(&mut found, tasks[0].duration, &mut Budget::unlimited()).unwrap();
        narrowed += usize::from(found != windows(&tasks));
        refuted += usize::from(status == Status::Inconsistent);
        assert_eq!((status == Status::Fixpoint).then_some(found), true_bounds(&tasks), "seed {seed}: {tasks:?}");
    }
    assert!(narrowed > 5000 && refuted > 1000, "{narrowed}, {refuted}");
}

#[test]
fn the_feasibility_test_schedules_whatever_can_be_and_forbids_no_solution() {
    let mut with_regions = 0;
    for seed in 0..10_000 {
        let tasks = random_tasks(seed, true);
        let (distance, starts) = (tasks[0].duration, true_starts(&tasks));
        let schedule = inter_distance::schedule(&windows(&tasks), distance).unwrap();
        let forbidden = inter_distance::forbidden_regions(&windows(&tasks), distance).unwrap();
        assert_eq!([schedule.is_none(), forbidden.is_none()], [starts[0].is_empty(); 2], "seed {seed}");
        let (Some(mut schedule), Some(forbidden)) = (schedule, forbidden) else { continue };
        assert!(tasks.iter().zip(&schedule).all(|(task, at)| (task.start.earliest..=task.start.latest).contains(at)));
        schedule.sort_unstable();
        assert!(schedule.windows(2).all(|pair| pair[1] - pair[0] >= distance), "seed {seed}");
        assert!(starts.iter().flatten().all(|start| forbidden.within(start.earliest, start.latest).is_empty()));
        with_regions += usize::from(!forbidden.is_empty());
    }
    assert!(with_regions > 1000);
}

fn assert_classic_filters_find_nothing(original: &[Task]) {
    for filter in [edge_finding, not_first_not_last] {
        let mut tasks = original.to_vec();
        assert_eq!(filter(&mut tasks, &mut Budget::unlimited()), Ok(Status::Fixpoint));
        assert_eq!(tasks, original);
    }
}

/// As in the paper's second figure: three jobs of length 5, and the third cannot start before 10.
#[test]
fn inter_distance_tightens_what_edge_finding_does_not() {
    let tasks = [Task::new(0, 5, 5), Task::new(0, 10, 5), Task::new(6, 30, 5)];
    assert_classic_filters_find_nothing(&tasks);
    let mut found = windows(&tasks);
    assert_eq!(inter_distance::tighten(&mut found, 5, &mut Budget::unlimited()), Ok(Status::Fixpoint));
    assert_eq!(found[2], Window::new(10, 30));
}

/// The paper's first figure: three jobs fill the time from 3 to 9, and three more do not fit on either side.
#[test]
fn inter_distance_refutes_what_edge_finding_does_not() {
    let tasks = [[Task::new(0, 10, 2); 3], [Task::new(3, 7, 2); 3]].concat();
    assert_classic_filters_find_nothing(&tasks);
    assert_eq!(inter_distance::schedule(&windows(&tasks), 2), Ok(None));
}

#[test]
fn a_forbidden_region_keeps_the_machine_idle_for_an_urgent_job() {
    let windows = [Window::new(0, 20), Window::new(2, 3)];
    assert_eq!(inter_distance::forbidden_regions(&windows, 5).unwrap().unwrap().spans(), [(-1, 1)]);
    assert_eq!(inter_distance::schedule(&windows, 5), Ok(Some(vec![7, 2])));
}
