//! What the measures mean, read from the manual and not from the model's branches.
//!
//! Each set of decisions leaves an ordinary timetable of shorter and fewer trains, which the oracle solves.

use railsat_model::{Builder, Cost, Curve, Measure, Objective, Purpose, Stay, Time};

use super::{CHANGE, MINUTE, PLANNED_TURN, Scenario, add_train, wait};
use crate::optimum;

const SHORT_TURN: Time = 5 * MINUTE;

/// The part of a trip from one of its stations to another.
#[derive(Clone, Copy, Debug)]
struct Piece {
    trip: usize,
    first: usize,
    last: usize,
    is_second: bool,
}

/// Where a piece gets its unit.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    Depot,
    /// From the piece that brings it as planned.
    Planned(usize),
    /// From a piece that ends early.
    Turned(usize),
    /// From a piece that has finished its unit's day.
    Spare(usize),
    /// From a trip that does not start where it should.
    Unused(usize),
}

struct Trial<'a> {
    scenario: &'a Scenario,
    measure: Measure,
    best: Option<Cost>,
}

impl Scenario {
    /// The least cost under the linear objective, measured at the last stop or at all; `None` if there is no schedule.
    pub fn optimum(&self, measure: Measure) -> Option<Cost> {
        let mut trial = Trial { scenario: self, measure, best: None };
        trial.choose_pieces(0, &[], 0);
        trial.best
    }

    fn last_of(&self, trip: usize) -> usize {
        self.trips[trip].stations.len() - 1
    }

    /// Whether the trip's own track is closed at some time on its run from `position`.
    fn meets_closure(&self, trip: usize, position: usize) -> bool {
        let (stations, (section, closed, _)) = (&self.trips[trip].stations, self.closure);
        let (from, to) = (stations[position], stations[position + 1]);
        from.min(to) == section && closed[usize::from(from > to)]
    }

    /// The ways in which a trip may run, each with the price of an event that it leaves out.
    fn fates(&self, trip: usize) -> Vec<(Vec<Piece>, Time)> {
        let (end, own) = (self.last_of(trip), &self.trips[trip]);
        let piece = |first: usize, last: usize, is_second: bool| Piece { trip, first, last, is_second };
        let mut fates = vec![(vec![piece(0, end, false)], 0)];
        fates.extend(self.allowed.cancel.seconds().map(|price| (Vec::new(), price)));
        let Some(price) = self.allowed.short_turn.seconds() else { return fates };
        let is_in_time = |at: usize| own.times[at] + own.delay < self.closure.2.until + 30 * MINUTE;
        let blocked = (0..end).find(|&at| self.meets_closure(trip, at) && is_in_time(at));
        let is_near = |&at: &usize| own.times[at + 1] + own.delay > self.closure.2.from - 10 * MINUTE;
        let may_end = |last: usize| last == end || blocked.filter(is_near).is_none_or(|at| last <= at);
        for (first, last) in
            (0..end).flat_map(|first| (first + 1..=end).filter(|&last| may_end(last)).map(move |last| (first, last)))
        {
            fates.extend(((first, last) != (0, end)).then(|| (vec![piece(first, last, false)], price)));
            for resumed in blocked.filter(|&at| last <= at).into_iter().flat_map(|at| at + 1..end) {
                fates.push((vec![piece(first, last, false), piece(resumed, end, true)], price));
            }
        }
        fates
    }
}

impl Trial<'_> {
    /// The measured events of a trip between two of its stations, times its weight.
    fn events(&self, trip: usize, first: usize, last: usize) -> Cost {
        let count = if self.measure == Measure::Stops {
            2 * (last - first)
        } else {
            usize::from(last == self.scenario.last_of(trip))
        };
        count as Cost * self.scenario.trips[trip].weight
    }

    fn choose_pieces(&mut self, trip: usize, pieces: &[Piece], price: Cost) {
        if self.best.is_some_and(|best| best <= price) {
            return;
        }
        if trip == self.scenario.trips.len() {
            return self.choose_units(pieces, &[], price);
        }
        for (fate, seconds) in self.scenario.fates(trip) {
            let served: Cost = fate.iter().map(|piece| self.events(trip, piece.first, piece.last)).sum();
            let unserved = self.events(trip, 0, self.scenario.last_of(trip)) - served;
            self.choose_pieces(trip + 1, &[pieces, &fate].concat(), price + unserved * seconds);
        }
    }

    fn arrival_of(&self, pieces: &[Piece], trip: usize) -> Option<usize> {
        pieces.iter().position(|piece| piece.trip == trip && piece.last == self.scenario.last_of(trip))
    }

    fn sources(&self, pieces: &[Piece], taker: Piece) -> Vec<Source> {
        let (scenario, trips) = (self.scenario, &self.scenario.trips);
        match trips[taker.trip].after.map(|before| self.arrival_of(pieces, before)) {
            None if taker.first == 0 => return vec![Source::Depot],
            Some(Some(piece)) if taker.first == 0 => return vec![Source::Planned(piece)],
            _ => {}
        }
        let (station, mut sources) = (trips[taker.trip].stations[taker.first], Vec::new());
        for (index, piece) in pieces
            .iter()
            .enumerate()
            .filter(|(_, it)| it.trip != taker.trip && trips[it.trip].stations[it.last] == station)
        {
            if piece.last < scenario.last_of(piece.trip) {
                sources.push(Source::Turned(index));
            } else if taker.first == 0 && !piece.is_second && trips.iter().all(|trip| trip.after != Some(piece.trip)) {
                sources.push(Source::Spare(index));
            }
        }
        let is_unused = |&trip: &usize| {
            trips[trip].stations[0] == station
                && pieces.iter().all(|piece| piece.trip != trip || piece.first > 0)
                && trips[trip].after.is_none_or(|before| self.arrival_of(pieces, before).is_some())
        };
        sources.extend((0..trips.len()).filter(is_unused).filter(|_| taker.first == 0).map(Source::Unused));
        sources
    }

    fn choose_units(&mut self, pieces: &[Piece], chosen: &[Source], price: Cost) {
        let Some(&taker) = pieces.get(chosen.len()) else {
            // A bit for the connection, and one for each piece that takes the other track.
            for bits in 0..2_usize << pieces.len() {
                let cost = self.cost(pieces, chosen, bits & 1 == 1, bits >> 1).map(|cost| cost + price);
                self.best = self.best.into_iter().chain(cost).min();
            }
            return;
        };
        for source in self.sources(pieces, taker).into_iter().filter(|it| *it == Source::Depot || !chosen.contains(it))
        {
            self.choose_units(pieces, &[chosen, &[source]].concat(), price);
        }
    }

    /// `None` if the decisions are not allowed, or leave no schedule.
    fn cost(&self, pieces: &[Piece], sources: &[Source], drops: bool, wrong: usize) -> Option<Cost> {
        let (scenario, mut builder, mut stops) = (self.scenario, self.scenario.railway(), Vec::new());
        for (index, (&piece, &source)) in pieces.iter().zip(sources).enumerate() {
            stops.push(self.add_piece(&mut builder, piece, source, wrong >> index & 1 == 1)?);
        }
        for (index, &source) in sources.iter().enumerate() {
            let (giver, least) = match source {
                Source::Depot => continue,
                Source::Planned(giver) => (Some(giver), PLANNED_TURN),
                Source::Turned(giver) | Source::Spare(giver) => (Some(giver), SHORT_TURN),
                Source::Unused(trip) => {
                    (scenario.trips[trip].after.and_then(|it| self.arrival_of(pieces, it)), PLANNED_TURN)
                }
            };
            let Some(arrival) = giver.and_then(|giver| stops[giver].last()) else { continue };
            builder.instance.rules.push(wait(arrival, &stops[index][0], least, Purpose::Other));
            if matches!(source, Source::Turned(_)) {
                builder.instance.keep_platform(None, arrival.clone(), stops[index][0].clone()).expect("one station");
            }
        }
        let mut price = 0;
        if drops {
            let (_, other, station) = scenario.connection?;
            let events = self.events(other, scenario.trips[other].position_of(station), scenario.last_of(other));
            price = events * scenario.allowed.drop_connection.seconds()?;
        } else if let Some((feeder, other, station)) = scenario.connection {
            let stop = |trip: usize, is_served: fn(&Piece, usize) -> bool| {
                let at = scenario.trips[trip].position_of(station);
                let index = pieces.iter().position(|piece| piece.trip == trip && is_served(piece, at))?;
                Some(&stops[index][at - pieces[index].first])
            };
            let ends = stop(feeder, |it, at| it.first < at && at <= it.last)
                .zip(stop(other, |it, at| it.first <= at && at < it.last));
            builder.instance.rules.extend(ends.map(|(from, to)| wait(from, to, CHANGE, Purpose::Other)));
        }
        let instance = builder.finish().expect("a valid timetable");
        optimum(&instance, Objective::File, Measure::Final, None).map(|(cost, ..)| cost + price)
    }

    /// Gives its stops; `None` if it may not take the other track.
    fn add_piece(&self, builder: &mut Builder, piece: Piece, source: Source, is_wrong: bool) -> Option<Vec<Stay>> {
        let (scenario, trip) = (self.scenario, &self.scenario.trips[piece.trip]);
        let mut stages = trip.stages(builder, piece.first, piece.last);
        let (count, arrives) = (stages.len(), piece.last == scenario.last_of(piece.trip));
        for (at, stage) in stages.iter_mut().enumerate() {
            let is_measured = self.measure == Measure::Stops || (arrives && at + 1 == count);
            stage.visit.costs.extend(stage.visit.aimed.filter(|_| is_measured).map(Curve::linear));
        }
        if let Source::Unused(lender) = source {
            stages[1].visit.earliest = stages[1].visit.earliest.max(Some(scenario.trips[lender].times[0]));
        }
        if is_wrong {
            let at = (piece.first..piece.last).find(|&at| scenario.meets_closure(piece.trip, at))?;
            let ((section, _, period), run) = (scenario.closure, &mut stages[2 * (at - piece.first) + 1]);
            let tracks = &builder.instance.sections[section].tracks;
            run.choice[0].resource = tracks[usize::from(run.choice[0].resource == tracks[0])];
            run.visit.earliest = run.visit.earliest.max(Some(period.from));
            run.visit.latest = scenario.allowed.wrong_track.seconds().map(|_| period.until - 1);
            run.visit.min_duration += 2 * scenario.crossover;
            run.visit.latest?;
        }
        Some(add_train(builder, &format!("{piece:?}"), trip.weight, stages))
    }
}
