//! Infers the tracks from the timetable: enough for it to run as published, and little more.
//!
//! The passing times are fitted first, and the tracks are then counted from them. The fit does not look at the facts
//! that a planner gives unless its times break one. So an inferred layout that is given back yields the same times.

mod days;
mod doubling;
mod fit;
mod spacing;
mod survey;
mod tracks;
mod traffic;

use std::collections::HashSet;

use railsat_model::{Spacing, Time};

pub(crate) use self::days::Days;
use self::{
    doubling::{Meets, likely_double},
    fit::{Fitter, OnFailure},
    spacing::Demand,
    survey::Survey,
    tracks::{Allocation, Tracks},
    traffic::Traffic,
};
use super::{
    course::{Course, Neighbours},
    evidence::{Basis, Evidence},
    layout::{Layout, Section, pair},
};
use crate::Error;

/// Trains that are closer than this are taken to be on different tracks.
const MIN_FOLLOWING: Time = 60;
/// The closest trains of a quiet line are much further apart than its signals demand.
const MAX_FOLLOWING: Time = 180;
/// A station is a terminus if one in so many of its trains starts or ends there.
const TERMINUS_SHARE: usize = 5;

/// A timetable, and what is known of the railway that it runs on.
#[derive(Clone, Copy)]
pub(crate) struct Inference<'a> {
    /// For each course.
    pub days: &'a [Days],
    pub neighbours: &'a Neighbours,
    pub facts: &'a Layout,
    /// How long before its published time a train may arrive.
    pub early: Time,
}

/// The traffic at its fitted times, and for each place what was found on the way.
struct Fitted {
    traffic: Traffic,
    meets: Vec<Meets>,
    double: Vec<bool>,
    termini: Vec<bool>,
}

impl Inference<'_> {
    /// The facts, with all else filled in. The courses get the times and tracks with which they fit on it.
    pub fn complete(self, courses: &mut [Course]) -> Result<Layout, Error> {
        let fitted = self.fit(courses)?;
        let layout = self.survey(&fitted, courses);
        write_back(&fitted.traffic, &layout, courses);
        Ok(layout)
    }

    /// Gives the courses times and tracks that suit the facts, which are all there is.
    pub fn adapt(self, courses: &mut [Course]) -> Result<(), Error> {
        write_back(&self.fit(courses)?.traffic, self.facts, courses);
        Ok(())
    }

    fn fit(self, courses: &[Course]) -> Result<Fitted, Error> {
        let mut traffic = Traffic::new(courses, self.days, self.neighbours, self.early)?;
        let termini = termini(courses, self.neighbours);
        let ends: Vec<_> = traffic.places.iter().map(|place| place.ends).collect();
        let is_section = |place: usize| ends[place].0 != ends[place].1;
        let meets = (0..ends.len()).map(|it| if is_section(it) { Meets::on(&traffic, it) } else { Meets::default() });
        let meets: Vec<Meets> = meets.collect();
        let mut fitter = Fitter::new(&mut traffic);

        let in_order = Demand { same_way: Some(Spacing::Following(MIN_FOLLOWING)), opposing: None };
        raise(&mut fitter, |place, _| is_section(place).then_some(in_order));
        let crowded: Vec<bool> = (0..ends.len())
            .map(|it| is_section(it) && (fitter.demands[it] != in_order || meets[it].is_busy()))
            .collect();
        let double = likely_double(fitter.traffic, self.neighbours, &meets, &crowded);
        let single = Demand { opposing: Some(Spacing::Clear(0)), ..in_order };
        raise(&mut fitter, |place, _| (is_section(place) && !double[place]).then_some(single));
        let is_single: Vec<bool> = fitter.demands.iter().map(|&demand| demand == single).collect();
        let known: Vec<bool> = (0..ends.len()).map(|it| is_section(it) && !is_single[it]).collect();
        let double = likely_double(fitter.traffic, self.neighbours, &meets, &known);
        let basic = (0..ends.len())
            .map(|it| if double[it] { Demand { opposing: None, ..fitter.demands[it] } } else { fitter.demands[it] });
        fitter.demands = basic.collect();
        let basic = fitter.demands.clone();

        self.narrow_stations(&mut fitter, &termini, &double);
        fitter.tidy();
        fitter.hold_arrivals();
        for time in [(MIN_FOLLOWING + MAX_FOLLOWING) / 2, MAX_FOLLOWING] {
            let wider = |demand: Demand| Demand { same_way: Some(Spacing::Following(time)), ..demand };
            raise(&mut fitter, |place, demand| (is_section(place) && demand.same_way.is_some()).then(|| wider(demand)));
        }
        fitter.tidy();
        self.obey_facts(&mut traffic, basic);
        Ok(Fitted { traffic, meets, double, termini })
    }

    /// Tries a platform for each direction in the stations along a line, and on single track then one for both.
    fn narrow_stations(self, fitter: &mut Fitter, termini: &[bool], double: &[bool]) {
        let traffic = &*fitter.traffic;
        let on_single_track = |place: &traffic::Place| {
            let station = place.ends.0;
            let all_go_through = place.occupations.iter().all(|&it| traffic.heading[it as usize].is_some());
            let is_single = |&other: &usize| !double[traffic.place_of[&pair(station, other)]];
            (place.is_station() && all_go_through && !termini[station])
                .then(|| self.neighbours[station].iter().all(is_single))
        };
        let stations: Vec<Option<bool>> = traffic.places.iter().map(on_single_track).collect();
        raise(fitter, |place, _| stations[place].map(|_| Demand::PLATFORM_EACH_WAY));
        raise(fitter, |place, _| (stations[place] == Some(true)).then_some(Demand::ONE_PLATFORM));
    }

    /// Moves the times again if they break a fact. Elsewhere only the `basic` demands then hold.
    fn obey_facts(self, traffic: &mut Traffic, mut basic: Vec<Demand>) {
        let mut wanted = basic.clone();
        let sections = self.facts.sections.iter().map(|(&ends, &given)| {
            let least = (given.headway == 0).then_some(MIN_FOLLOWING);
            let section = Section { following: given.following.or(Some(least)), ..given };
            (ends, Tracks { count: given.tracks.unwrap_or(2), ..Tracks::of_section(section) })
        });
        let yards = self.facts.yards.iter().filter_map(|(&at, &yard)| Some(((at, at), Tracks::of_yard(yard)?)));
        let mut broken = false;
        for (ends, tracks) in sections.chain(yards) {
            let Some(&place) = traffic.place_of.get(&ends) else { continue };
            (basic[place], wanted[place]) =
                (Demand::default(), tracks.demand.with_tracks(tracks.count, tracks.one_way));
            broken |= wanted[place].conflicts(traffic, place).next().is_some();
        }
        if broken {
            let mut fitter = Fitter::new(traffic);
            fitter.demands = basic;
            fitter.impose(wanted, OnFailure::Insist);
        }
    }

    fn survey(self, Fitted { traffic, meets, double, termini }: &Fitted, courses: &[Course]) -> Layout {
        let mut survey = Survey { traffic, courses, allocation: Allocation::new(traffic) };
        let mut layout = self.facts.clone();
        let used = traffic.places.iter().enumerate().filter(|(_, place)| !place.occupations.is_empty());
        for (at, place) in used.clone().filter(|(_, place)| !place.is_station()) {
            let (section, evidence) = survey.section(at, self.facts.section(place.ends), double[at], meets[at]);
            layout.sections.insert(place.ends, section);
            layout.explain(place.ends, evidence);
        }
        for (at, place) in used.filter(|(_, place)| place.is_station()) {
            let (station, given) = (place.ends.0, self.facts.yard(place.ends.0));
            let beside = self.neighbours[station].iter().map(|&other| layout.section(pair(station, other)).tracks());
            let (yard, evidence) = if given.tracks.is_some() || self.facts.unlimited.contains(&station) {
                (given, Evidence::new(Basis::Given, ""))
            } else if termini[station] {
                (
                    given,
                    Evidence::new(Basis::Assumed, "trains start or end here, and no timetable shows where they stand"),
                )
            } else {
                survey.station(at, given, &beside.collect::<Vec<_>>())
            };
            layout.yards.insert(station, yard);
            layout.explain(place.ends, evidence);
        }
        layout
    }
}

/// Tries the demands that `wanted` makes of each place and its present demand.
fn raise(fitter: &mut Fitter, wanted: impl Fn(usize, Demand) -> Option<Demand>) {
    let demands = fitter.demands.iter().enumerate().map(|(place, &demand)| wanted(place, demand).unwrap_or(demand));
    fitter.impose(demands.collect(), OnFailure::Relent);
}

/// For each station, whether trains stand there unseen: a line ends, a unit turns, or many trains start or end.
fn termini(courses: &[Course], neighbours: &Neighbours) -> Vec<bool> {
    let (mut all, mut ending) = (vec![0; neighbours.len()], vec![0; neighbours.len()]);
    for course in courses {
        course.points.iter().for_each(|point| all[point.station] += 1);
        [course.first(), course.last()].iter().for_each(|point| ending[point.station] += 1);
    }
    let is_terminus = |at: usize| neighbours[at].len() == 1 || ending[at] * TERMINUS_SHARE >= all[at];
    let mut termini: Vec<bool> = (0..neighbours.len()).map(is_terminus).collect();
    let arrivals: HashSet<_> = courses.iter().filter_map(|it| Some((it.unit.as_ref()?, it.last().station))).collect();
    for course in courses {
        let station = course.first().station;
        termini[station] |= course.unit.as_ref().is_some_and(|unit| arrivals.contains(&(unit, station)));
    }
    termini
}

/// Gives the courses their fitted times, and the tracks on which those fit.
fn write_back(traffic: &Traffic, layout: &Layout, courses: &mut [Course]) {
    let tracks_of = |place: &traffic::Place| match place.is_station() {
        true => Tracks::of_yard(layout.yard(place.ends.0)),
        false => Some(Tracks::of_section(layout.section(place.ends))),
    };
    let has_choice = |tracks: &Tracks| tracks.count > 1 + usize::from(tracks.one_way);
    let tracks: Vec<Option<Tracks>> = traffic.places.iter().map(|it| tracks_of(it).filter(has_choice)).collect();
    let mut allocation = Allocation::new(traffic);
    for (place, tracks) in tracks.iter().enumerate() {
        // Where given tracks are too few, the solver sorts the rest out.
        tracks.iter().for_each(|&tracks| _ = allocation.share_out(traffic, place, tracks));
    }
    let choice =
        |it: usize| traffic.place(it).and_then(|at| tracks[at]).map_or(0, |on| allocation.choice(traffic, it, on));
    for train in &traffic.trains {
        for &course in &train.courses {
            courses[course].retime(&traffic.time[train.first_event..]);
            for (point, arrival) in courses[course].points.iter_mut().zip((train.first_event..).step_by(2)) {
                (point.platform, point.track) = (choice(arrival), choice(arrival + 1));
            }
        }
    }
}
