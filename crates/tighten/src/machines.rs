//! Resources as machines that run one task at a time, for edge-finding, not-first/not-last and inter-distance.
//!
//! A track on which trains follow each other is two machines for each direction: its entry and its exit, which each
//! train takes up for the following time.

use railsat_filters::{Budget, Domain, Refusal, Status, Task, inter_distance};
use railsat_model::{Direction, Side};

use crate::{
    deductions::Rule,
    pairs::Hold,
    state::{HORIZON, State, Stuck},
};

pub(crate) type Algorithm = fn(&mut [Task], &mut Budget<'_>) -> Result<Status, Refusal>;

/// Inter-distance with the shortest occupation as the distance.
pub(crate) fn shortest_distance(tasks: &mut [Task], budget: &mut Budget<'_>) -> Result<Status, Refusal> {
    let mut windows: Vec<_> = tasks.iter().map(|task| task.start).collect();
    let distance = tasks.iter().map(|task| task.duration).min().unwrap_or(0);
    let status = inter_distance::tighten(&mut windows, distance, budget)?;
    tasks.iter_mut().zip(windows).for_each(|(task, window)| task.start = window);
    Ok(status)
}

/// Runs one algorithm on each resource and each two in conflict, and tells whether it came to its end on all.
pub(crate) fn filter(
    state: &mut State<'_>,
    on: &[Vec<Hold>],
    algorithm: Algorithm,
    budget: &mut Budget<'_>,
) -> Result<bool, Stuck> {
    let alone = (0..on.len()).map(|resource| (vec![Rule::Resource(resource)], on[resource].clone()));
    let joined = state.instance.conflicts.iter().enumerate().map(|(at, &(a, b))| {
        (vec![Rule::Conflict(at), Rule::Resource(a), Rule::Resource(b)], [&on[a][..], &on[b]].concat())
    });
    for (rules, mut holds) in alone.chain(joined) {
        if !budget.allows(holds.len()) {
            return Ok(false);
        }
        if !rules.iter().all(|&rule| state.scope.has_rule(rule)) {
            continue;
        }
        holds.retain(|hold| state.certain[hold.visit] && !state.visit(hold.visit).next.is_empty());
        let (shared, exclusive): (Vec<Hold>, _) =
            holds.iter().partition(|it| state.sharing.following(it.held).is_some());
        let mut machines = vec![(Side::Enter, occupations(state, exclusive))];
        if let [Rule::Resource(_)] = rules[..] {
            for way in [Direction::Forward, Direction::Backward] {
                machines.extend([Side::Enter, Side::Leave].map(|side| (side, passages(state, &shared, way, side))));
            }
        }
        for (side, tasks) in machines {
            if !(Machine { side, rules: &rules, algorithm }).filter(state, tasks, budget)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The visits that hold the machine for some time, each with its least occupation.
fn occupations(state: &State<'_>, mut holds: Vec<Hold>) -> Vec<(usize, Task)> {
    holds.sort_by_key(|hold| (hold.visit, hold.held.release_time));
    holds.dedup_by_key(|hold| hold.visit);
    let task = |(at, hold): (usize, &Hold)| {
        // A release time keeps out other trains only, so it does not count if the same train comes back.
        let returns = holds.get(at + 1).is_some_and(|next| state.train_of[next.visit] == state.train_of[hold.visit]);
        let duration = state.least_duration(hold.visit) + if returns { 0 } else { hold.held.release_time };
        let (earliest, latest) = state.times(hold.visit, Side::Enter).bounds()?;
        (duration > 0).then_some((hold.visit, Task::new(earliest, latest, duration)))
    };
    holds.iter().enumerate().filter_map(task).collect()
}

/// The visits that pass one end of a shared track in one direction, each with the following time.
fn passages(state: &State<'_>, shared: &[Hold], way: Direction, side: Side) -> Vec<(usize, Task)> {
    let task = |hold: &Hold| {
        let following = state.sharing.following(hold.held).filter(|&time| time > 0)?;
        let (earliest, latest) = state.times(hold.visit, side).bounds()?;
        Some((hold.visit, Task::new(earliest, latest, following)))
    };
    let mut tasks: Vec<_> = shared.iter().filter(|hold| hold.held.direction == Some(way)).filter_map(task).collect();
    // A train keeps no distance from itself.
    tasks.dedup_by_key(|(visit, _)| state.train_of[*visit]);
    tasks
}

struct Machine<'m> {
    /// The end of a visit at which its task starts.
    side: Side,
    rules: &'m [Rule],
    algorithm: Algorithm,
}

impl Machine<'_> {
    fn filter(
        &self,
        state: &mut State<'_>,
        mut tasks: Vec<(usize, Task)>,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Stuck> {
        // Tasks on two sides of a moment that no window crosses do not affect each other.
        tasks.sort_by_key(|(_, task)| task.start.earliest);
        let mut busy_until = i64::MIN;
        let meet = |(_, a): &(usize, Task), (_, b): &(usize, Task)| {
            busy_until = busy_until.max(a.start.latest + a.duration);
            b.start.earliest < busy_until
        };
        let bounded = |cluster: &&[(usize, Task)]| cluster.iter().any(|(_, task)| task.start.latest < HORIZON);
        for cluster in tasks.chunk_by(meet).filter(|cluster| cluster.len() > 1).filter(bounded) {
            if !self.filter_cluster(state, cluster, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn filter_cluster(
        &self,
        state: &mut State<'_>,
        cluster: &[(usize, Task)],
        budget: &mut Budget<'_>,
    ) -> Result<bool, Stuck> {
        let (visits, mut tasks): (Vec<usize>, Vec<Task>) = cluster.iter().copied().unzip();
        let trains: Vec<usize> = visits.iter().map(|&visit| state.train_of[visit]).collect();
        let status = (self.algorithm)(&mut tasks, budget);
        for ((&visit, task), &train) in visits.iter().zip(&tasks).zip(&trains) {
            let failed = status == Ok(Status::Inconsistent);
            if failed || state.narrow(visit, self.side, &Domain::range(task.start.earliest, task.start.latest)) {
                self.rules.iter().for_each(|&rule| state.blame(train, rule, trains.iter().copied()));
            }
            if failed {
                return Err(Stuck(train));
            }
        }
        Ok(status == Ok(Status::Fixpoint))
    }
}
