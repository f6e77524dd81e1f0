//! Groups as track parallelization constraints: a member is a track, and a stay is a task.

use railsat_filters::{
    Budget, Domain, Status,
    parallel::{self, Task, Track},
};
use railsat_model::{Event, RuleId, RuleKind, Side, Stay};

use crate::{
    deductions::Rule,
    routes::durations,
    state::{State, Stuck},
};

/// The events that a rule makes simultaneous, if it is a group: members of one stay each begin and end together,
/// unless they may all cover nothing.
pub(crate) fn simultaneous(state: &State<'_>, kind: &RuleKind) -> Vec<(Event, Event)> {
    let RuleKind::Group(group) = kind else { return Vec::new() };
    let single = group.members.iter().filter(|member| member.len() == 1).map(|member| &member[0]);
    let lasts = |stay: &&Stay| state.numbers(stay).iter().all(|&visit| state.visit(visit).min_duration > 0);
    let Some(anchor) = single.clone().find(lasts) else { return Vec::new() };
    single.flat_map(|other| [(anchor.enter(), other.enter()), (anchor.leave(), other.leave())]).collect()
}

/// Applies all five rules to each group, and tells whether they came to their end.
pub(crate) fn filter(state: &mut State<'_>, budget: &mut Budget<'_>) -> Result<bool, Stuck> {
    for (at, stated) in state.instance.rules.iter().enumerate() {
        let RuleKind::Group(group) = &stated.kind else { continue };
        let (rule, stays) = (Rule::Between(RuleId::Stated(at)), group.members.iter().flatten());
        let trains = stays.clone().map(|stay| stay.train);
        if !state.scope.has_rule(rule) || !trains.clone().all(|train| state.scope.has_train(train)) {
            continue;
        }
        let mut tracks: Vec<Track> = group.members.iter().map(|member| track(state, member)).collect();
        let status = parallel::tighten(&mut tracks, parallel::Rule::ALL, budget);
        for (stay, task) in stays.zip(tracks.iter().flat_map(|track| &track.tasks)) {
            if status == Ok(Status::Inconsistent) {
                state.blame(stay.train, rule, trains);
                return Err(Stuck(stay.train));
            }
            let visits = state.numbers(stay);
            let starts = state.times_of_any(&visits, Side::Leave).plus(&task.duration.negated());
            if state.narrow_any(&visits, Side::Enter, &task.start.intersection(&starts))
                | state.narrow_any(&visits, Side::Leave, &task.start.plus(&task.duration))
            {
                state.blame(stay.train, rule, trains.clone());
            }
        }
        // The next group needs to know which visits are still possible, and which have become certain.
        state.follow_routes()?;
        if status != Ok(Status::Fixpoint) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn track(state: &State<'_>, member: &[Stay]) -> Track {
    let mut visits: Vec<usize> = member.iter().flat_map(|stay| state.numbers(stay)).collect();
    visits.sort_unstable();
    // One train is in one place at a time.
    let disjoint = visits.windows(2).all(|two| two[0] != two[1] && state.train_of[two[0]] == state.train_of[two[1]]);
    Track { tasks: member.iter().map(|stay| task(state, &state.numbers(stay))).collect(), disjoint }
}

/// A stay that the train may leave out is a task that may last no time.
fn task(state: &State<'_>, visits: &[usize]) -> Task {
    let lasts = |&visit: &usize| {
        let longest = state.bounds(visit, Side::Leave).1 - state.bounds(visit, Side::Enter).0;
        (state.least_duration(visit), longest.min(durations(state.visit(visit)).1))
    };
    let made = visits.iter().filter(|&&visit| state.is_possible(visit)).map(lasts);
    let duration = Domain::from_spans(made.chain((!state.makes_one_of(visits)).then_some((0, 0))));
    let start = Some(state.times_of_any(visits, Side::Enter)).filter(|start| !start.is_empty());
    Task { start: start.unwrap_or_else(|| Domain::range(0, 0)), duration }
}
