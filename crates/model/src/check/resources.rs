//! Checks that trains keep apart on resources, and off closed ones.

use super::Checker;
use crate::{Direction, Time, Use};

/// A step's place in the sequence of all steps.
pub(super) type Moment = (Time, u32, usize, usize);

pub(super) struct Occupation {
    pub train: usize,
    pub start: Moment,
    /// `None` on a last visit.
    end: Option<Moment>,
    release_time: Time,
    direction: Option<Direction>,
}

impl Occupation {
    /// The first second at which others may enter.
    fn free_at(&self) -> Time {
        self.end.map_or(Time::MAX, |end| end.0.saturating_add(self.release_time))
    }

    fn precedes(&self, other: &Occupation) -> bool {
        self.end.is_some_and(|end| end < other.start) && self.free_at() <= other.start.0
    }

    /// Whether `other`, which starts later, enters and leaves at least `time` after it.
    fn leads(&self, other: &Occupation, time: Time) -> bool {
        let is_after = |first: Moment, second: Moment| first < second && second.0.saturating_sub(first.0) >= time;
        is_after(self.start, other.start) && self.end.zip(other.end).is_some_and(|(end, other)| is_after(end, other))
    }
}

impl Checker<'_> {
    /// For each resource, its occupations in the order in which they start.
    pub(super) fn occupations(&self) -> Vec<Vec<Occupation>> {
        let mut on: Vec<Vec<Occupation>> = self.instance.resources.iter().map(|_| Vec::new()).collect();
        for (train, steps) in self.schedule.trains.iter().enumerate() {
            let moment = |at: usize| (steps[at].enter, steps[at].rank, train, at);
            for (at, step) in steps.iter().enumerate() {
                let (start, end) = (moment(at), (at + 1 < steps.len()).then(|| moment(at + 1)));
                for hold in &self.instance.trains[train].visits[step.visit].uses {
                    let &Use { resource, release_time, direction } = hold;
                    on[resource].push(Occupation { train, start, end, release_time, direction });
                }
            }
        }
        on.iter_mut().for_each(|list| list.sort_unstable_by_key(|occupation| occupation.start));
        on
    }

    pub(super) fn exclusion(&mut self, on: &[Vec<Occupation>]) {
        let mut following = vec![None; on.len()];
        for section in &self.instance.sections {
            section.tracks.iter().for_each(|&track| following[track] = section.following);
        }
        let same = (0..on.len()).map(|resource| (resource, resource));
        let different = self.instance.conflicts.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        for (held, taken) in same.chain(different) {
            for first in &on[held] {
                let following = following[held].filter(|_| held == taken && first.direction.is_some());
                let out_of_reach = first.end.map_or(Time::MAX, |end| end.0.saturating_add(following.unwrap_or(0)));
                let later = &on[taken][on[taken].partition_point(|other| other.start <= first.start)..];
                // The list is in order of starts, so once one keeps clear of `first`, all the rest do.
                let near = later.iter().take_while(|second| !first.precedes(second) || second.start.0 < out_of_reach);
                for second in near.filter(|second| second.train != first.train) {
                    match following.filter(|_| first.direction == second.direction) {
                        Some(time) if !first.leads(second, time) => self.too_close(first, second, held, time),
                        None if !first.precedes(second) => self.clash(first, held, second, taken),
                        _ => {}
                    }
                }
            }
        }
    }

    fn too_close(&mut self, first: &Occupation, second: &Occupation, track: usize, time: Time) {
        let (leader, follower) = (self.name(first.train), self.name(second.train));
        let track = &self.instance.resources[track].name;
        let ends = first.end.zip(second.end).filter(|_| second.start.0.saturating_sub(first.start.0) >= time);
        let (verb, ahead, behind) =
            ends.map_or(("enters", first.start.0, second.start.0), |(a, b)| ("leaves", a.0, b.0));
        let fault = format!("train {follower} {verb} {track} at {behind}, and train {leader} ahead of it at {ahead}");
        self.report("following", format!("{fault}; they must keep their order, at least {time} s apart"));
    }

    fn clash(&mut self, first: &Occupation, held: usize, second: &Occupation, taken: usize) {
        let (holder, taker, time) = (self.name(first.train), self.name(second.train), second.start.0);
        let (held, taken) = (&self.instance.resources[held].name, &self.instance.resources[taken].name);
        let cause = match first.end {
            None => format!("train {holder} holds {held} for good"),
            Some(end) if end.0 > time => format!("train {holder} holds {held} until {}", end.0),
            Some(_) if first.free_at() > time => {
                format!("{held} is not released by train {holder} until {}", first.free_at())
            }
            Some(_) => format!("train {holder} leaves {held} only later in that second (trains cannot swap places)"),
        };
        self.report("resource", format!("train {taker} enters {taken} at {time}, but {cause}"));
    }

    pub(super) fn closures(&mut self, on: &[Vec<Occupation>]) {
        for (resource, occupations) in self.instance.resources.iter().zip(on) {
            for closed in resource.merged_closures() {
                for inside in occupations.iter().filter(|o| o.start.0 < closed.until && o.free_at() > closed.from) {
                    let (train, from, until) = (self.name(inside.train), closed.from, closed.until);
                    self.report(
                        "closure",
                        format!("train {train} is on {}, closed from {from} to {until}", resource.name),
                    );
                }
            }
        }
    }
}
