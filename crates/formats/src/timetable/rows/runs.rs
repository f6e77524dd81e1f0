//! Puts the rows under one name in running order, and parts them where they are several runs.

use railsat_model::Time;

use super::{Call, Field};
use crate::{
    calendar::{DAY, digits},
    timetable::days::LONGEST_GAP,
};

/// A train that waits this long and then goes back the way it came makes a run of its own.
const SHORTEST_LAYOVER: Time = 30 * 60;
/// A pause is no journey if it is longer than twice a like journey, and this.
const SLACK: Time = 10 * 60;

impl Call<'_> {
    fn first_time(&self) -> Option<Time> {
        self.arrival.or(self.departure).map(|stamp| stamp.seconds)
    }

    fn last_time(&self) -> Option<Time> {
        self.departure.or(self.arrival).map(|stamp| stamp.seconds)
    }

    fn sequence(&self) -> Option<i64> {
        digits(self.row.value(Field::Sequence)?)
    }

    /// From leaving here until arriving at `next`, around the clock.
    fn time_to(&self, next: &Self) -> Option<Time> {
        Some((next.first_time()? - self.last_time()?).rem_euclid(DAY))
    }

    fn has_other_date(&self, next: &Self) -> bool {
        self.row.value(Field::Date).zip(next.row.value(Field::Date)).is_some_and(|(ours, its)| ours != its)
    }
}

/// Sorts by the column of sequence numbers, if each row has one of its own and the rows are not in order of time.
pub(super) fn sort_by_sequence(calls: &mut [Call]) {
    let Some(mut numbers) = calls.iter().map(Call::sequence).collect::<Option<Vec<i64>>>() else { return };
    numbers.sort_unstable();
    let is_in_order = calls.is_sorted_by_key(Call::first_time);
    if !is_in_order && numbers.windows(2).all(|pair| pair[0] != pair[1]) {
        calls.sort_by_key(Call::sequence);
    }
}

/// Makes one call of a row that is repeated, and of an arrival and a departure on rows of their own.
pub(super) fn join_rows(calls: &mut Vec<Call>) {
    calls.dedup_by(|second, first| {
        let times = |call: &Call| [call.arrival, call.departure];
        if first.station != second.station {
            return false;
        }
        if times(first) == times(second) {
            return !first.has_other_date(second);
        }
        // Sorting by time may put the departure first, if the train does not wait.
        if first.arrival.or(second.departure).is_none() && first.departure == second.arrival {
            std::mem::swap(first, second);
        }
        let joins = first.departure.or(second.arrival).is_none();
        if joins {
            (first.departure, first.departure_row) = (second.departure, Some(second.row));
        }
        joins
    });
}

/// Sorts by time a sheet that was sorted by station. That is safe only if the rows show where the train starts
/// and ends: otherwise a mistyped time would pass for another route.
pub(super) fn restore_running_order(calls: &mut [Call]) {
    let only = |lacks: fn(&Call) -> bool| {
        let mut found = (0..calls.len()).filter(|&at| lacks(&calls[at]));
        found.next().filter(|_| found.next().is_none())
    };
    let (Some(origin), Some(end)) = (only(|call| call.arrival.is_none()), only(|call| call.departure.is_none())) else {
        return;
    };
    let Some(start) = calls[origin].last_time() else { return };
    let since_start = |call: &Call| (call.first_time().unwrap_or(start) - start).rem_euclid(DAY);
    let duration = since_start(&calls[end]);
    let in_place = origin == 0 && end + 1 == calls.len();
    if !in_place && duration <= LONGEST_GAP && calls.iter().all(|it| since_start(it) <= duration) {
        calls.sort_by_key(|call| (since_start(call), call.arrival.is_some(), call.departure.is_none()));
    }
}

/// The runs among the calls, each of two or more calls if there are several.
pub(super) fn split<'a>(calls: &[Call<'a>]) -> Vec<Vec<Call<'a>>> {
    // Where ordinary stops have two rows too, two rows at a reversal do not show that the train ends there.
    let turns_back = |at: usize| at > 0 && calls.get(at + 1).is_some_and(|next| next.station == calls[at - 1].station);
    let has_two_rows_anyway = (0..calls.len()).any(|at| calls[at].departure_row.is_some() && !turns_back(at));
    let (mut runs, mut run) = (Vec::new(), Vec::new());
    for (at, &(mut call)) in calls.iter().enumerate() {
        if starts_anew(&run, &calls[at..]) {
            runs.push(std::mem::take(&mut run));
        }
        if let (Some(row), Some(arrival), Some(departure)) = (call.departure_row, call.arrival, call.departure)
            && !has_two_rows_anyway
            && !run.is_empty()
            && (departure.seconds - arrival.seconds).rem_euclid(DAY) >= SHORTEST_LAYOVER
        {
            run.push(Call { departure: None, departure_row: None, ..call });
            runs.push(std::mem::take(&mut run));
            call = Call { row, arrival: None, departure_row: None, ..call };
        }
        run.push(call);
    }
    runs.push(run);
    runs
}

/// Whether the way from the end of `run` to the start of `rest` is no journey of the train.
fn starts_anew(run: &[Call], rest: &[Call]) -> bool {
    let ([.., before, last], [next, after, ..]) = (run, rest) else { return false };
    let Some(pause) = last.time_to(next) else { return false };
    let times = [last.arrival, last.departure, next.arrival, next.departure];
    let crosses_midnight = !times.iter().flatten().is_sorted_by_key(|stamp| stamp.seconds % DAY);
    let counts_anew =
        next.sequence().is_some_and(|number| Some(number) == run[0].sequence()) && last.sequence() > next.sequence();
    if counts_anew || (last.has_other_date(next) && !crosses_midnight) {
        return true;
    }
    if last.station == next.station {
        return before.station == after.station && pause > 0;
    }
    let ends_and_starts = last.departure.is_none() && next.arrival.is_none();
    let Some(earlier) = run.iter().rposition(|call| call.station == next.station) else {
        let longest = || run.windows(2).filter_map(|pair| pair[0].time_to(&pair[1])).max().unwrap_or(0);
        return ends_and_starts && pause > 2 * longest() + SLACK;
    };
    // A shuttle or a circle line comes back too, but in a likely time, and a circle ends where it began.
    let goes_out_again = earlier == 0 || run[earlier + 1].station == after.station;
    let is_too_slow = run[earlier].time_to(last).is_some_and(|outward| pause > 2 * outward + SLACK);
    let ends_alike = before.station != next.station && rest[rest.len() - 1].station == last.station;
    ends_and_starts || (goes_out_again && (is_too_slow || ends_alike))
}
