//! How soon a train could run if there were closures, but no other trains.

use railsat_model::{Step, Time, Train, Visit};

use super::{unaided::is_measure, usage::Closures};

/// The soonest start of a visit within one period in which all its resources are open.
#[derive(Clone, Copy)]
struct Opening {
    start: Time,
    /// The latest end that keeps clear of the next closure.
    last_end: Time,
}

/// The soonest start of each visit; `Time::MAX` for one that cannot be reached. The train takes no measure
/// but those of `path`.
///
/// Greatest durations are left out: a train that may not wait in a visit can wait before it.
pub fn starts_alone(train: &Train, path: &[Step], closures: &Closures) -> Vec<Time> {
    let is_open = |&&next: &&usize| !is_measure(&train.visits[next]) || path.iter().any(|step| step.visit == next);
    let mut reached: Vec<Vec<Opening>> = vec![Vec::new(); train.visits.len()];
    enter(&mut reached[0], &train.visits[0], [Time::MIN, Time::MAX], closures);
    for (index, visit) in train.visits.iter().enumerate() {
        let (done, ahead) = reached.split_at_mut(index + 1);
        for (opening, &next) in
            done[index].iter().flat_map(|it| visit.next.iter().filter(is_open).map(move |next| (it, next)))
        {
            let period = [opening.start + visit.min_duration, opening.last_end];
            enter(&mut ahead[next - index - 1], &train.visits[next], period, closures);
        }
    }
    reached.iter().map(|openings| openings.iter().map(|it| it.start).min().unwrap_or(Time::MAX)).collect()
}

/// Adds the openings of `visit` that a train can use if it starts it between `from` and `until`.
fn enter(known: &mut Vec<Opening>, visit: &Visit, [from, until]: [Time; 2], closures: &Closures) {
    let mut start = from.max(visit.earliest.unwrap_or(Time::MIN));
    while start <= until.min(visit.latest.unwrap_or(Time::MAX)) {
        let ahead = visit.uses.iter().filter_map(|hold| {
            closures.after(hold.resource, start).first().map(|closed| (closed.from - hold.release_time, closed.until))
        });
        let next_closure = ahead.min();
        let last_end = next_closure.map_or(Time::MAX, |(last_end, _)| last_end);
        let fits = if visit.next.is_empty() { next_closure.is_none() } else { start + visit.min_duration <= last_end };
        match known.iter_mut().find(|other| other.last_end == last_end) {
            Some(other) if fits => other.start = other.start.min(start),
            None if fits => known.push(Opening { start, last_end }),
            _ => {}
        }
        let Some((_, reopening)) = next_closure else { return };
        start = reopening;
    }
}
