//! Running on a track of the other direction, from one crossover to the next, while one's own is closed.

use std::ops::Range;

use super::{BranchKind, Setting, draft::Draft, markers::plain};
use crate::{Direction, Period, Resource, Section, Time, Use, Visit};

impl Draft<'_> {
    pub fn offer_wrong_tracks(&mut self) {
        let sections = self.instance().sections_by_resource();
        for train in 0..self.routes.len() {
            let mut wanted = Vec::new();
            for calls in self.stretches(train) {
                let stages =
                    self.routes[train].calls[calls.start].stages.end..self.routes[train].calls[calls.end].stages.start;
                let stations = [calls.start, calls.end].map(|call| self.routes[train].calls[call].station);
                let lost = stations.iter().filter_map(|&at| self.instance().stations[at].crossover.seconds()).sum();
                for period in self.periods_allowed(train, stages.clone(), &sections) {
                    wanted.push((stages.start, period));
                    self.add_way(train, stages.clone(), period, lost, &sections);
                }
            }
            self.withdraw_ways(train, &wanted);
        }
    }

    /// The parts of a train's way from one crossover to the next that it has not entered, by their first and last call.
    fn stretches(&self, train: usize) -> Vec<Range<usize>> {
        let (route, stations) = (&self.routes[train], &self.instance().stations);
        let are_listed = stations.iter().any(|station| station.crossover.seconds().is_some());
        let can_cross = |&at: &usize| match stations[route.calls[at].station].crossover {
            Setting::Unstated => !are_listed || route.calls[at].is_origin || route.calls[at].is_destination,
            stated => stated != Setting::No,
        };
        let crossovers: Vec<usize> = (0..route.calls.len()).filter(can_cross).collect();
        crossovers.windows(2).filter(|two| route.is_before_leaving(two[0])).map(|two| two[0]..two[1]).collect()
    }

    /// The section that a visit runs over, with its hold on the track.
    fn section_of(&self, visit: &Visit, sections: &[Option<usize>]) -> Option<(usize, Use, Direction)> {
        visit.uses.iter().find_map(|&hold| Some((sections[hold.resource]?, hold, hold.direction?)))
    }

    /// When the train may cross over into these stages: while one of its own tracks there is closed.
    fn periods_allowed(&self, train: usize, stages: Range<usize>, sections: &[Option<usize>]) -> Vec<Period> {
        let (instance, route) = (self.instance(), &self.routes[train]);
        let is_allowed = self.allowed(train).wrong_track.seconds().is_some();
        let mut closures = Vec::new();
        for stage in &route.stages[stages.clone()] {
            let Some((section, _, direction)) = self.section_of(&self.train(train).visits[stage[0]], sections) else {
                continue;
            };
            let own = instance.sections[section].tracks_for(direction).iter();
            for closed in own.flat_map(|&track| &instance.resources[track].closures) {
                let stated = instance.measures.single_line.iter().filter(|(on, _)| *on == section);
                let within = |(_, it): &(usize, Period)| Period {
                    from: it.from.max(closed.from),
                    until: it.until.min(closed.until),
                };
                closures
                    .extend(stated.map(within).chain(is_allowed.then_some(*closed)).filter(|it| it.from < it.until));
            }
        }
        let mut periods = Resource { closures, ..Resource::default() }.merged_closures();
        // A train that starts part-way can be here sooner than one that comes all the way.
        let own_earliest = |&at: &usize| self.train(train).visits[at].earliest.unwrap_or(Time::MIN);
        let soonest =
            route.stages.get(stages.start).and_then(|stage| stage.iter().map(own_earliest).min()).max(instance.now);
        periods.retain(|period| !stages.is_empty() && Some(period.until) > soonest);
        periods
    }

    /// Copies these stages onto the other side of the line, for a train that enters them within `period`.
    fn add_way(&mut self, train: usize, stages: Range<usize>, period: Period, lost: Time, sections: &[Option<usize>]) {
        let entry = plain(BranchKind::WrongTrack { during: Some(period) }, stages.start);
        if self.train(train).visits.iter().any(|visit| visit.branch.as_deref() == Some(&entry) && !visit.is_barred()) {
            return;
        }
        let mut copies: Vec<Vec<(usize, Visit)>> =
            stages.clone().map(|at| self.on_other_side(train, at, sections)).collect();
        for (_, visit) in &mut copies[0] {
            visit.branch = Some(Box::new(entry.clone()));
            visit.earliest = visit.earliest.max(Some(period.from));
            visit.latest = Some(visit.latest.map_or(period.until - 1, |latest| latest.min(period.until - 1)));
            (visit.min_duration, visit.max_duration) =
                (visit.min_duration + lost, visit.max_duration.map(|max| max + lost));
        }
        copies[0].retain(|(_, visit)| !visit.is_barred());
        let visits = &self.train(train).visits;
        let leaves_own_track =
            |(original, copy): &(usize, Visit)| copy.station.is_none() && copy.uses != visits[*original].uses;
        if copies.iter().any(Vec::is_empty) || !copies.iter().flatten().any(leaves_own_track) {
            return;
        }
        let mut before: Vec<usize> = Vec::new();
        for (position, stage) in stages.clone().zip(copies) {
            let mut twins = Vec::new();
            for (original, mut copy) in stage {
                copy.next = if position + 1 == stages.end { self.successors(train, &[original]) } else { Vec::new() };
                let twin = self.editor.add_twin(train, original, copy);
                before.iter().for_each(|&at| self.editor.connect(train, at, twin));
                if position == stages.start {
                    self.editor.connect_like(train, original, twin);
                }
                twins.push(twin);
            }
            before = twins;
        }
    }

    /// The alternatives of a stage on the tracks that the train does not normally take, each with its original.
    ///
    /// Where there is no other side, as on single track, they are the same as the originals.
    fn on_other_side(&self, train: usize, position: usize, sections: &[Option<usize>]) -> Vec<(usize, Visit)> {
        let (instance, visits) = (self.instance(), &self.train(train).visits);
        let stage = &self.routes[train].stages[position];
        let mut copies: Vec<(usize, Visit)> = Vec::new();
        for &original in stage {
            let visit = &visits[original];
            let (own, others): (Option<usize>, Vec<usize>) = match (self.section_of(visit, sections), visit.station) {
                (Some((section, hold, direction)), _) => {
                    (Some(hold.resource), other_tracks(&instance.sections[section], direction))
                }
                (None, Some(station)) => {
                    let tracks = &instance.stations[station].tracks;
                    let is_foreign = |track: &usize| stage.iter().all(|&at| !visits[at].holds(*track));
                    (
                        tracks.iter().copied().find(|&track| visit.holds(track)),
                        tracks.iter().copied().filter(is_foreign).collect(),
                    )
                }
                (None, None) => (None, Vec::new()),
            };
            let tracks =
                if own.is_none() || others.is_empty() { vec![None] } else { others.into_iter().map(Some).collect() };
            for track in tracks {
                let branch = Some(Box::new(plain(BranchKind::WrongTrack { during: None }, position)));
                let mut copy = Visit { name: None, next: Vec::new(), branch, ..visit.clone() };
                let held = copy.uses.iter_mut().find(|hold| Some(hold.resource) == own);
                held.zip(track).into_iter().for_each(|(hold, track)| hold.resource = track);
                if copies.iter().all(|(_, other)| *other != copy) {
                    copies.push((original, copy));
                }
            }
        }
        copies
    }

    /// Bars the ways that an earlier offer made for a closure that has since been lifted or changed.
    fn withdraw_ways(&mut self, train: usize, wanted: &[(usize, Period)]) {
        for at in self.markers(train, |kind| matches!(kind, BranchKind::WrongTrack { during: Some(_) })) {
            let Some(branch) = self.train(train).visits[at].branch.as_deref() else { continue };
            let is_wanted = |&(position, period): &(usize, Period)| {
                *branch == plain(BranchKind::WrongTrack { during: Some(period) }, position)
            };
            if branch.skips.start >= self.routes[train].entered && !wanted.iter().any(is_wanted) {
                self.editor.bar(train, at);
            }
        }
    }
}

/// The tracks that only trains of the other direction normally take.
fn other_tracks(section: &Section, direction: Direction) -> Vec<usize> {
    section.tracks.iter().copied().filter(|track| !section.tracks_for(direction).contains(track)).collect()
}
