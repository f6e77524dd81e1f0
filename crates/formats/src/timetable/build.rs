//! Turns courses and a layout into an instance: a visit for each station, and one for each section between.

use std::ops::Range;

use railsat_model::{
    self as model, Builder, Cost, Curve, Direction, Instance, Itinerary, Link, Location, Piece, Position, Purpose,
    Rule, RuleKind, Stage, Station, Stay, Time, Use, Visit,
};

use super::{
    course::{Course, Neighbours, Point},
    layout::{Layout, pair},
};
use crate::{Error, size_limit::Budget};

/// The stations by the file's own numbers, and what is known of their tracks.
#[derive(Clone, Copy)]
pub(crate) struct Railway<'a> {
    pub names: &'a [String],
    /// May be empty.
    pub positions: &'a [Option<Position>],
    pub neighbours: &'a Neighbours,
    pub layout: &'a Layout,
}

/// A train that waits for another. Each is a course with one of its points.
pub(crate) struct Wait {
    pub name: String,
    pub arriving: (usize, usize),
    pub departing: (usize, usize),
    /// The least time from the arrival to the departure.
    pub least: Time,
    pub purpose: Purpose,
    /// How many change.
    pub passengers: Option<Cost>,
    /// Whether the unit stands on one track all the while, if the station counts its tracks and one suits both.
    pub keeps_platform: bool,
}

impl Railway<'_> {
    /// All stations from one end to the other, each branch after its junction, and by rising kilometres.
    pub fn order(&self) -> Vec<usize> {
        let all = 0..self.neighbours.len();
        let mut stack: Vec<usize> = all.clone().filter(|&at| self.neighbours[at].len() == 1).chain(all).rev().collect();
        let mut seen = vec![false; self.neighbours.len()];
        let mut order = Vec::new();
        while let Some(station) = stack.pop() {
            if !std::mem::replace(&mut seen[station], true) {
                order.push(station);
                stack.extend(self.neighbours[station].iter().rev());
            }
        }
        let km = |&station: &usize| self.layout.yard(station).km;
        if order.iter().find_map(km) > order.iter().rev().find_map(km) {
            order.reverse();
        }
        order
    }

    /// The stations that these courses use, in line order.
    pub fn used_by(&self, courses: &[Course]) -> Vec<usize> {
        let mut used = vec![false; self.names.len()];
        courses.iter().flat_map(|course| &course.points).for_each(|point| used[point.station] = true);
        self.order().into_iter().filter(|&station| used[station]).collect()
    }

    pub fn instance(self, courses: &[Course], waits: &[Wait]) -> Result<Instance, Error> {
        let numbers = vec![0; self.names.len()];
        let mut site = Site { railway: self, builder: Builder::default(), numbers, budget: Budget::new() };
        site.builder.instance.clock = true;
        self.used_by(courses).into_iter().try_for_each(|station| site.add_station(station)).map_err(Error::new)?;
        let spans = courses.iter().map(|course| site.add_train(course)).collect::<Result<Vec<_>, _>>()?;
        waits.iter().for_each(|wait| add_wait(&mut site.builder.instance, wait, &spans));
        site.builder.finish().map_err(|invalid| match invalid.location {
            Location::Train(at) | Location::Visit { train: at, .. } => {
                Error::on_line(courses[at].first().line, invalid.message)
            }
            _ => Error::new(invalid.message),
        })
    }
}

/// An instance under construction.
struct Site<'a> {
    railway: Railway<'a>,
    builder: Builder,
    /// Each station's number in the instance.
    numbers: Vec<usize>,
    budget: Budget,
}

impl Site<'_> {
    fn add_station(&mut self, station: usize) -> Result<(), String> {
        let (name, yard) = (&self.railway.names[station], self.railway.layout.yard(station));
        let track = |number: usize| self.builder.new_resource(format!("{name} track {number}"));
        let tracks = (1..=yard.tracks.unwrap_or(0)).map(track).collect();
        let position = self.railway.positions.get(station).copied().flatten();
        let built = Station {
            km: yard.km,
            position,
            tracks,
            headway: yard.headway,
            turn: yard.turn,
            crossover: yard.crossover,
            ..Station::new(name)
        };
        self.numbers[station] = self.builder.add_station(built)?;
        Ok(())
    }

    /// Gives the visits of each stage: those of point `n` are at `2 * n`.
    fn add_train(&mut self, course: &Course) -> Result<Vec<Range<usize>>, Error> {
        let mut stages = Vec::with_capacity(2 * course.points.len());
        for (index, point) in course.points.iter().enumerate() {
            let at_row = |cause| Error::on_line(point.line, cause);
            let run = course.points.get(index + 1).map(|next| self.run(point, next.station));
            for stage in [self.stop(course, index)].into_iter().chain(run.transpose().map_err(at_row)?) {
                self.budget.spend(&stage).map_err(at_row)?;
                stages.push(stage);
            }
        }
        let added = self.builder.add_train(&course.name, course.weight, &Itinerary::chain(stages));
        added.map_err(|cause| Error::on_line(course.first().line, cause))
    }

    fn stop(&self, course: &Course, index: usize) -> Stage {
        let (point, is_last) = (&course.points[index], index + 1 == course.points.len());
        let aimed = point.published.filter(|_| point.arrives).map(|(arrival, _)| arrival);
        let cost = aimed.filter(|_| point.price > 0).map(|at| Curve { pieces: vec![Piece::line(at, 0, point.price)] });
        let visit = Visit {
            earliest: Some(point.arrival + if is_last { point.delay } else { 0 }),
            aimed,
            min_duration: if is_last { 0 } else { point.min_stop },
            costs: cost.into_iter().collect(),
            passengers: point.passengers,
            ..Visit::default()
        };
        let mut stage = self.builder.stop(self.numbers[point.station], visit);
        let one_way = self.railway.layout.yard(point.station).one_way;
        if let Some(heading) = course.heading(index, self.railway.neighbours).filter(|_| one_way) {
            if heading == Direction::Backward {
                stage.choice.reverse();
            }
            stage.choice.truncate(stage.choice.len().div_ceil(2));
        }
        put_first(&mut stage.choice, point.platform);
        stage
    }

    fn run(&mut self, point: &Point, next: usize) -> Result<Stage, String> {
        let (from, to) = (self.numbers[point.station], self.numbers[next]);
        if self.builder.section_between(from, to).is_none() {
            let (section, ends) = (self.railway.layout.section(pair(point.station, next)), pair(from, to).into());
            let tracks = self.builder.new_section_tracks(ends, section.tracks());
            let (following, headway) = (section.following(), section.headway);
            self.builder.add_section(model::Section { ends, tracks, following, headway })?;
        }
        let visit = Visit {
            earliest: Some(point.departure + point.delay),
            aimed: point.published.map(|(_, departure)| departure),
            min_duration: point.min_run,
            ..Visit::default()
        };
        let mut stage = self.builder.run(from, to, visit)?;
        // The track that both directions share comes last.
        if from > to {
            stage.choice.reverse();
        }
        put_first(&mut stage.choice, point.track);
        Ok(stage)
    }
}

/// A train that always takes its first choice, as early as it can, then keeps to the plan.
fn put_first(choice: &mut [Use], planned: usize) {
    if planned < choice.len() {
        choice[..=planned].rotate_right(1);
    }
}

fn add_wait(instance: &mut Instance, wait: &Wait, spans: &[Vec<Range<usize>>]) {
    let stay = |(train, point): (usize, usize)| Stay { train, visits: spans[train][2 * point].clone().collect() };
    let (arriving, departing) = (stay(wait.arriving), stay(wait.departing));
    let link = Link {
        purpose: wait.purpose,
        passengers: wait.passengers,
        ..Link::new(arriving.enter(), departing.leave(), Some(wait.least), None)
    };
    instance.rules.push(Rule::new(Some(wait.name.clone()), RuleKind::Link(link)));
    if wait.keeps_platform {
        // Where no track suits both trains, the unit is shunted, which the link allows for.
        instance.keep_platform(Some(wait.name.clone()), arriving, departing).ok();
    }
}
