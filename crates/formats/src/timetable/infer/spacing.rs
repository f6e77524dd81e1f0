//! How far two trains in one place must keep apart.

use railsat_model::{Spacing, Time};

use super::traffic::Traffic;
use crate::timetable::layout::{Section, Yard};

/// Times are rounded, so two trains that are in a station in the same second are taken to be there together.
const STATION_GAP: Time = 1;

/// What a place demands of every two trains. `None` is nothing, as where each has a track of its own.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Demand {
    pub same_way: Option<Spacing>,
    pub opposing: Option<Spacing>,
}

impl Demand {
    pub const PLATFORM_EACH_WAY: Self = Self { same_way: Some(Spacing::Clear(STATION_GAP)), opposing: None };
    pub const ONE_PLATFORM: Self = Self { opposing: Self::PLATFORM_EACH_WAY.same_way, ..Self::PLATFORM_EACH_WAY };

    /// Of one track of a section.
    pub fn of_track(section: Section) -> Self {
        let clear = Spacing::Clear(section.headway);
        Self { same_way: Some(section.following().map_or(clear, Spacing::Following)), opposing: Some(clear) }
    }

    /// Of one track of a station.
    pub fn of_platform(yard: Yard) -> Self {
        let clear = Some(Spacing::Clear(yard.headway.max(STATION_GAP)));
        Self { same_way: clear, opposing: clear }
    }

    /// Of a place with this many tracks, on each of which `self` holds.
    pub fn with_tracks(self, tracks: usize, one_way: bool) -> Self {
        match tracks {
            1 => self,
            2 if one_way => Self { opposing: None, ..self },
            _ => Self::default(),
        }
    }

    pub fn between(self, traffic: &Traffic, a: usize, b: usize) -> Option<Spacing> {
        if traffic.same_way(a, b) { self.same_way } else { self.opposing }
    }

    /// The longest time that it asks for.
    pub fn margin(self) -> Time {
        let time = |(Spacing::Clear(time) | Spacing::Following(time))| time;
        self.same_way.into_iter().chain(self.opposing).map(time).max().unwrap_or(0)
    }

    /// Whether the two occupations, at their present times, are too close in either order.
    pub fn is_broken(self, traffic: &Traffic, a: usize, b: usize) -> bool {
        let time = &traffic.time;
        self.between(traffic, a, b).is_some_and(|spacing| too_close(spacing, a, b, time, time))
    }

    /// Whether they are too close at any times that the timetable allows.
    pub fn cannot_hold(self, traffic: &Traffic, a: usize, b: usize) -> bool {
        self.between(traffic, a, b).is_some_and(|it| too_close(it, a, b, &traffic.earliest, &traffic.latest))
    }

    /// The pairs of occupations of `place` that break it.
    pub fn conflicts(self, traffic: &Traffic, place: usize) -> impl Iterator<Item = (usize, usize)> {
        traffic.pairs(place, self.margin()).filter(move |&(a, b)| self.is_broken(traffic, a, b))
    }
}

/// What it takes for `second` to come after `first`: each time an event, a later one, and the time between them.
pub(super) fn differences(spacing: Spacing, first: usize, second: usize) -> impl Iterator<Item = (usize, usize, Time)> {
    let both = match spacing {
        Spacing::Clear(time) => [Some((first + 1, second, time)), None],
        Spacing::Following(time) => [Some((first, second, time)), Some((first + 1, second + 1, time))],
    };
    both.into_iter().flatten()
}

/// How much time lacks for `second`, as timed by `behind`, to come after `first`, as timed by `ahead`.
pub(super) fn shortfall(spacing: Spacing, first: usize, second: usize, ahead: &[Time], behind: &[Time]) -> Time {
    differences(spacing, first, second).map(|(a, b, time)| ahead[a] + time - behind[b]).max().unwrap_or(0)
}

fn too_close(spacing: Spacing, a: usize, b: usize, ahead: &[Time], behind: &[Time]) -> bool {
    shortfall(spacing, a, b, ahead, behind) > 0 && shortfall(spacing, b, a, ahead, behind) > 0
}
