//! The inter-distance constraint: any two variables differ by at least a given distance.
//!
//! From Artiouchine and Baptiste, "Arc-B-Consistency of the Inter-Distance Constraint". Each variable is the start of
//! a job as long as the distance, with the release date `earliest` and the deadline `latest + distance`.
//!
//! All functions refuse a negative distance, and times or a sum of distances beyond [`MAX_VALUE`](crate::MAX_VALUE).

use std::{cmp::Reverse, collections::BinaryHeap, iter};

use crate::{
    Budget, Domain, Refusal, Status, Window,
    outcome::{Halt, check_durations, check_values},
};

/// The times at which no job can start because it would delay others too long, or `None` if there is no schedule.
///
/// # Errors
/// If the distance is negative, or a number too large.
pub fn forbidden_regions(windows: &[Window], distance: i64) -> Result<Option<Domain>, Refusal> {
    check(windows, distance)?;
    Ok(Jobs::new(windows, distance, &mut Budget::unlimited()).ok().map(|jobs| jobs.forbidden))
}

/// The feasibility test: a value in each window with all of them far enough apart, or `None` if there are none.
///
/// # Errors
/// If the distance is negative, or a number too large.
pub fn schedule(windows: &[Window], distance: i64) -> Result<Option<Vec<i64>>, Refusal> {
    check(windows, distance)?;
    Ok(Jobs::new(windows, distance, &mut Budget::unlimited()).ok().map(|jobs| jobs.earliest_deadline_first()))
}

/// Narrows each window to the least and the greatest value that it takes in a solution.
///
/// Cubic time at worst, and about quadratic where few periods are nearly full.
///
/// # Errors
/// If the distance is negative, or a number too large.
pub fn tighten(windows: &mut [Window], distance: i64, budget: &mut Budget<'_>) -> Result<Status, Refusal> {
    check(windows, distance)?;
    let mut both_ends = || {
        for backwards in [false, true] {
            let view = |window: &Window| if backwards { window.mirrored(0) } else { *window };
            let seen: Vec<Window> = windows.iter().map(view).collect();
            let starts = Jobs::new(&seen, distance, budget)?.earliest_starts(budget)?;
            for ((window, seen), start) in windows.iter_mut().zip(&seen).zip(starts) {
                *window = view(&Window::new(start, seen.latest));
            }
        }
        Ok(())
    };
    Ok(Status::of(both_ends()))
}

fn check(windows: &[Window], distance: i64) -> Result<(), Refusal> {
    check_durations(iter::repeat_n(distance, windows.len().max(1)))?;
    check_values(windows.iter().flat_map(|window| [window.earliest, window.latest]))
}

/// Jobs that have a schedule.
struct Jobs<'a> {
    windows: &'a [Window],
    length: i64,
    /// The jobs from the last release date to the first.
    by_release: Vec<usize>,
    /// The jobs from the first deadline to the last.
    by_deadline: Vec<usize>,
    forbidden: Domain,
}

impl<'a> Jobs<'a> {
    /// Algorithm 4, which finds the forbidden regions.
    ///
    /// Departure: the paper schedules each set backwards afresh. A new region lies before all that has been
    /// scheduled, so here each deadline's schedule only grows by one job, which saves a factor of n.
    fn new(windows: &'a [Window], length: i64, budget: &mut Budget<'_>) -> Result<Self, Halt> {
        let mut by_release: Vec<usize> = (0..windows.len()).collect();
        let mut by_deadline = by_release.clone();
        by_release.sort_by_key(|&job| Reverse(windows[job].earliest));
        by_deadline.sort_by_key(|&job| windows[job].latest);
        let mut forbidden = Domain::default();
        // For each job's deadline, the latest start of the jobs taken so far that are due by it.
        let mut first_start: Vec<i64> = windows.iter().map(|window| window.latest + length).collect();
        // Departure: line 5 also takes deadlines with no job due, and then fails whenever one precedes a release date.
        let mut critical = i64::MAX;
        for released in by_release.chunk_by(|&a, &b| windows[a].earliest == windows[b].earliest) {
            for &job in released {
                budget.spend(windows.len())?;
                for &due in by_deadline.iter().rev().take_while(|&&due| windows[due].latest >= windows[job].latest) {
                    first_start[due] = start_before(&forbidden, first_start[due], length);
                    critical = critical.min(first_start[due]);
                }
            }
            let release = windows[released[0]].earliest;
            if critical < release {
                return Err(Halt::Inconsistent);
            }
            forbidden = forbidden.union(&Domain::range(critical - length + 1, release - 1));
        }
        Ok(Self { windows, length, by_release, by_deadline, forbidden })
    }

    /// Algorithm 1: the released job that is due first starts as soon as it may.
    fn earliest_deadline_first(&self) -> Vec<i64> {
        let mut starts = vec![0; self.windows.len()];
        let mut waiting = self.by_release.iter().rev().map(|&job| (job, self.windows[job])).peekable();
        let mut released = BinaryHeap::new();
        let mut time = i64::MIN;
        loop {
            if let Some((_, next)) = waiting.peek().filter(|_| released.is_empty()) {
                time = time.max(next.earliest);
            }
            time = first_outside(&self.forbidden, time);
            while let Some((job, window)) = waiting.next_if(|(_, window)| window.earliest <= time) {
                released.push(Reverse((window.latest, job)));
            }
            let Some(Reverse((_, job))) = released.pop() else { return starts };
            starts[job] = time;
            time += self.length;
        }
    }

    /// Algorithm 5: the first start of each job outside the internal and external adjustment intervals.
    fn earliest_starts(&self, budget: &mut Budget<'_>) -> Result<Vec<i64>, Halt> {
        let mut starts: Vec<i64> = self.windows.iter().map(|window| window.earliest).collect();
        // Departure: line 11 leaves out the forbidden regions, where no job starts either.
        let mut barred = self.forbidden.clone();
        let mut externals = Vec::new();
        let groups = self.by_deadline.chunk_by(|&a, &b| self.windows[a].latest == self.windows[b].latest);
        for due in groups.clone() {
            let (internal, external) = self.adjustments(self.windows[due[0]].latest, budget)?;
            barred = barred.union(&internal);
            externals.push(external);
        }
        // Departure: the paper takes one job at a time, so that a job meets the external intervals of a set that it
        // belongs to when deadlines are equal, and loses values of solutions. Here equal deadlines go together.
        for (due, external) in groups.zip(externals) {
            budget.spend(barred.spans().len())?;
            due.iter().for_each(|&job| starts[job] = first_outside(&barred, starts[job]));
            barred = barred.union(&external);
        }
        Ok(starts)
    }

    /// The internal and the external intervals of all sets of jobs that must start by `latest`.
    ///
    /// Departure: the paper joins the intervals that share an end. Joining those that share a start leaves n for each
    /// deadline, and needs no table of all earliest completion times.
    fn adjustments(&self, latest: i64, budget: &mut Budget<'_>) -> Result<(Domain, Domain), Halt> {
        let jobs = self.windows.len();
        budget.spend(jobs)?;
        // The paper's `lst(F, d, k)` for each k.
        let back = |&end: &i64| Some(start_before(&self.forbidden, end, self.length));
        let lst: Vec<i64> = iter::successors(Some(latest + self.length), back).take(jobs + 3).collect();
        // With k jobs of a set still to come, the time before which the first of them cannot end.
        let mut ect = vec![i64::MIN; jobs + 1];
        let due = self.by_release.iter().map(|&job| self.windows[job]).filter(|window| window.latest <= latest);
        for (size, first) in (1..).zip(due) {
            // With room for two more jobs, all the set's intervals are empty.
            if lst[size + 2] < first.earliest {
                budget.spend(size)?;
                for (to_come, end) in (1..=size).rev().zip(self.completions(first.earliest)) {
                    ect[to_come] = ect[to_come].max(end);
                }
            }
        }
        let intervals = |more: usize| {
            let known = (1..=jobs).rev().filter(|&to_come| ect[to_come] > i64::MIN);
            Domain::from_spans(known.map(|to_come| (lst[to_come + more] + 1, ect[to_come] - 1)))
        };
        Ok((intervals(0), intervals(1)))
    }

    /// Algorithm 2: the earliest completion times of one job, two jobs and so on from `time`.
    fn completions(&self, mut time: i64) -> impl Iterator<Item = i64> {
        let mut regions = self.forbidden.spans_from(time).iter().peekable();
        iter::repeat_with(move || {
            while let Some(&(_, max)) = regions.next_if(|&&(min, _)| min <= time) {
                time = time.max(max + 1);
            }
            time += self.length;
            time
        })
    }
}

/// One step of Algorithm 3: the latest start of a job that ends by `end`.
fn start_before(forbidden: &Domain, end: i64, length: i64) -> i64 {
    forbidden.span_of(end - length).map_or(end - length, |(min, _)| min - 1)
}

fn first_outside(barred: &Domain, time: i64) -> i64 {
    barred.span_of(time).map_or(time, |(_, max)| max + 1)
}
