//! Writes the trains, and leaves out what the reader would take for granted.

use railsat_model::{Curve, Direction, Piece, Stage, Time, Train, Use, Visit, Way};

use super::{Writer, fold::Folded, nonzero, time, word};
use crate::{
    json::{DIRECTIONS, HALF_DAY},
    json_writing::{Fields, block, list, string},
};

impl Writer<'_> {
    pub(super) fn trains(&self) -> Vec<String> {
        self.instance.trains.iter().zip(&self.folded).map(|(train, folded)| self.train(train, folded)).collect()
    }

    fn train(&self, train: &Train, folded: &Folded) -> String {
        let (entries, ways) = (&folded.itinerary.stages, folded.itinerary.ways());
        // The reader would take such a step back for a forgotten midnight, so this train is written in seconds.
        let mut reached = None;
        let steps_back = |entry: &Stage| {
            reached = reached.max(entry.visit.earliest).max(entry.visit.aimed);
            entry.visit.aimed.zip(reached).is_some_and(|(aimed, reached)| aimed < reached - HALF_DAY)
        };
        let clock = self.instance.clock && !entries.iter().any(steps_back);
        let line = |(index, entry): (usize, &Stage)| {
            let chained = index + 1 == entries.len() || entry.visit.next == [index + 1];
            self.entry(entry, ways[index], clock)
                .maybe("next", (!chained).then(|| folded.references(&entry.visit.next)))
                .maybe("stays", entry.stays.then_some(true))
                .end()
        };
        let visits: Vec<String> = entries.iter().enumerate().map(line).collect();
        let fields = Fields::default().with("id", string(&train.name));
        fields
            .maybe("weight", (train.weight != 1).then_some(train.weight))
            .and(self.measures_of(train))
            .with("visits", block(&visits, 4))
            .end()
    }

    fn entry(&self, entry: &Stage, around: Way, clock: bool) -> Fields {
        let visit = &entry.visit;
        let fields = Fields::default()
            .maybe("id", visit.name.as_deref().map(string))
            .maybe("station", visit.station.map(|station| self.station(station)))
            .and(self.holds(entry, around));
        let point = |point: Option<Time>| point.map(|point| time(point, clock));
        let fields = match visit.earliest == visit.latest {
            true => fields.maybe("at", point(visit.earliest)),
            false => fields.maybe("earliest", point(visit.earliest)).maybe("latest", point(visit.latest)),
        };
        let fixed = visit.max_duration == Some(visit.min_duration);
        fields
            .maybe("duration", nonzero(visit.min_duration))
            .maybe("fixed", fixed.then_some(true))
            .maybe("max_duration", visit.max_duration.filter(|_| !fixed))
            .maybe("aimed", point(visit.aimed))
            .maybe("passengers", visit.passengers)
            .maybe("branch", visit.branch.as_deref().map(|branch| self.branch(branch)))
            .maybe("costs", (!visit.costs.is_empty()).then(|| list(visit.costs.iter().map(|c| curve(c, clock)))))
    }

    fn holds(&self, entry: &Stage, around: Way) -> Fields {
        let held = if entry.choice.is_empty() { &entry.visit.uses } else { &entry.choice };
        let section = self.section_run(held).filter(|_| self.version > 1 && entry.visit.station.is_none());
        let way = section.map_or(around, |ends| ends.map(Some));
        let common = held.first().map(|first| first.release_time).filter(|&common| {
            held.iter().all(|hold| hold.release_time == common) && held.iter().any(|hold| self.release(hold).is_some())
        });
        let name = |hold: &Use| {
            let release = self.release(hold).filter(|_| common.is_none());
            let is_turned = hold.direction != self.network.direction(hold.resource, way);
            if release.is_none() && !is_turned {
                return self.resource(hold.resource);
            }
            let newer = Fields::default().maybe("direction", is_turned.then(|| word(&DIRECTIONS, &hold.direction)));
            self.with_newer(Fields::default().with("id", self.resource(hold.resource)).maybe("release", release), newer)
                .end()
        };
        let implied = self.implied_choice(entry.visit.station, section);
        let implied = implied.iter().map(|hold| Use { release_time: common.unwrap_or(hold.release_time), ..*hold });
        let is_understood = self.version > 1 || entry.visit.station.is_none_or(|at| self.labels[at].is_some());
        let takes_any_track =
            implied.eq(held.iter().copied()) && (held.is_empty() || is_understood && entry.visit.uses.len() <= 1);
        let fields = Fields::default().maybe("section", section.map(|ends| list(ends.map(|end| self.station(end)))));
        let fields = match &held[..] {
            _ if takes_any_track => fields,
            [hold] => fields.with("resource", name(hold)),
            _ => fields.with(if entry.choice.is_empty() { "resources" } else { "choice" }, list(held.iter().map(name))),
        };
        fields.maybe("release", common)
    }

    /// Its release time, unless every reader of this version assumes it. Those of version 1 know no headways.
    fn release(&self, hold: &Use) -> Option<Time> {
        let is_headway = hold.release_time == self.network.hold(hold.resource).release_time;
        (!is_headway || self.version == 1 && hold.release_time > 0).then_some(hold.release_time)
    }

    /// From where to where, if the first of `held` runs through a section.
    fn section_run(&self, held: &[Use]) -> Option<[usize; 2]> {
        let first = held.first()?;
        let [a, b] = self.instance.sections[self.network.section_of(first.resource)?].ends;
        Some(if first.direction? == Direction::Forward { [a, b] } else { [b, a] })
    }

    /// What an entry chooses from if it names only its station or its section.
    fn implied_choice(&self, station: Option<usize>, section: Option<[usize; 2]>) -> Vec<Use> {
        let run = section.and_then(|[from, to]| self.network.run(from, to, Visit::default()).ok());
        let stop = station.map(|station| self.network.stop(station, Visit::default()));
        stop.or(run).map_or_else(Vec::new, |stage| stage.choice)
    }
}

fn curve(curve: &Curve, clock: bool) -> String {
    let piece = |piece: &Piece| {
        let start = Fields::default().with("from", time(piece.from, clock)).maybe("value", nonzero(piece.value));
        start.maybe("slope", nonzero(piece.slope)).maybe("per", (piece.per != 1).then_some(piece.per)).end()
    };
    list(curve.pieces.iter().map(piece))
}
