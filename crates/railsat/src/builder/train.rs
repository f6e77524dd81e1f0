//! A train as a list of visits, with alternatives.

use railsat_model::{self as model, Curve, Itinerary, Stage, Stay, track_name};

use super::Visit;
use crate::{Allow, Cost, Error, Result, Time};

/// A train: its visits in running order. After the last one it leaves the network, unless it [stays](Train::stays).
#[derive(Clone, Debug)]
#[must_use]
pub struct Train {
    id: String,
    start: Time,
    weight: Cost,
    allow: Option<Allow>,
    stays: bool,
    /// One route is taken from each leg.
    legs: Vec<Vec<Vec<Visit>>>,
}

impl Train {
    /// A train that can begin its first visit at `start` or later.
    pub fn new(id: impl Into<String>, start: Time) -> Self {
        Self { id: id.into(), start, weight: 1, allow: None, stays: false, legs: Vec::new() }
    }

    /// Its priority, by which all its costs are multiplied. By default 1.
    pub fn weight(mut self, weight: Cost) -> Self {
        self.weight = weight;
        self
    }

    /// Allows, prices or forbids measures for this train, whatever holds for the others.
    pub fn allow(mut self, allow: Allow) -> Self {
        self.allow = Some(allow);
        self
    }

    /// Its next visit.
    pub fn visit(self, visit: Visit) -> Self {
        self.either([[visit]])
    }

    /// Short for a visit [on](Visit::on) `resource` that lasts `seconds` or longer.
    pub fn run(self, resource: impl Into<String>, seconds: Time) -> Self {
        self.visit(Visit::on(resource).lasting(seconds))
    }

    /// Short for a visit [at](Visit::at) `station` that lasts `seconds` or longer.
    pub fn stop(self, station: impl Into<String>, seconds: Time) -> Self {
        self.visit(Visit::at(station).lasting(seconds))
    }

    /// Next it takes one of these routes. An empty route goes straight on.
    pub fn either(mut self, routes: impl IntoIterator<Item = impl IntoIterator<Item = Visit>>) -> Self {
        self.legs.push(routes.into_iter().map(Vec::from_iter).collect());
        self
    }

    /// It remains in its last visit, on whichever route or track, and holds that visit's resources for good.
    pub fn stays(mut self) -> Self {
        self.stays = true;
        self
    }

    pub(super) fn visits(&self) -> impl Iterator<Item = &Visit> {
        self.legs.iter().flatten().flatten()
    }

    /// The train on the stations, sections and resources of `instance`.
    pub(crate) fn resolve(&self, instance: &model::Instance) -> Result<model::Train> {
        if instance.train_named(&self.id).is_some() {
            return Err(Error::Invalid(format!("there is a train `{}` already", self.id)));
        }
        if self.allow.is_some() {
            return Err(self.fault("an added train takes the measures of the whole instance"));
        }
        let mut builder = model::Builder::on_network_of(instance);
        self.add_to(&mut builder)?;
        Ok(builder.finish()?.trains.remove(0))
    }

    /// Adds the train, and returns where it starts.
    pub(super) fn add_to(&self, builder: &mut model::Builder) -> Result<Stay> {
        let Graph { mut itinerary, leave_costs, first } = self.graph(builder)?;
        let ways = itinerary.ways();
        for (stage, way) in itinerary.stages.iter_mut().zip(ways) {
            for hold in &mut stage.visit.uses {
                hold.direction = hold.direction.or_else(|| builder.direction(hold.resource, way));
            }
        }
        itinerary.charge_leaving(&leave_costs).map_err(|(_, cause)| self.fault(&cause))?;
        let spans = builder.add_train(&self.id, self.weight, &itinerary).map_err(Error::Invalid)?;
        let train = builder.instance.trains.len() - 1;
        builder.instance.measures.by_train.extend(self.allow.map(|allow| (self.id.clone(), allow.0)));
        // Programs see a stop's track before its other resources, and know a named stop's alternatives as `NAME/1`, ….
        for (stage, span) in itinerary.stages.iter().zip(&spans).filter(|(stage, _)| !stage.choice.is_empty()) {
            for (number, visit) in (1..).zip(&mut builder.instance.trains[train].visits[span.clone()]) {
                visit.uses.rotate_right(1);
                visit.name = stage.visit.name.as_ref().map(|name| track_name(name, number));
            }
        }
        Ok(Stay { train, visits: spans[first].clone().collect() })
    }

    fn graph(&self, builder: &model::Builder) -> Result<Graph> {
        // A train has one first visit, so there is an empty one before all routes until that proves needless.
        let (mut stages, mut leave_costs, mut ends) = (vec![Stage::default()], vec![Vec::new()], vec![0]);
        for routes in &self.legs {
            let mut leg_ends = Vec::new();
            for route in routes {
                let mut route_ends = ends.clone();
                for visit in route {
                    let added = stages.len();
                    stages.push(visit.stage(builder)?);
                    leave_costs.push(visit.leave_costs.clone());
                    route_ends.iter().for_each(|&end| stages[end].visit.next.push(added));
                    route_ends = vec![added];
                }
                leg_ends.extend(route_ends);
            }
            leg_ends.sort_unstable();
            leg_ends.dedup();
            ends = leg_ends;
        }
        if stages.len() == 1 || ends.is_empty() {
            return Err(self.fault("it has no visits, or a choice of no routes"));
        }
        self.end(&mut stages, &ends)?;
        leave_costs.resize(stages.len(), Vec::new());
        let mut first = usize::from(stages[0].visit.next == [1]);
        if first == 1 && stages[1].width() == 1 {
            _ = (stages.remove(0), leave_costs.remove(0));
            stages.iter_mut().flat_map(|stage| &mut stage.visit.next).for_each(|next| *next -= 1);
            first = 0;
        }
        stages[0].visit.earliest = stages[0].visit.earliest.max(Some(self.start));
        Ok(Graph { itinerary: Itinerary { stages, ends_in_stations: false }, leave_costs, first })
    }

    /// Lets the train stay in, or leave from, the stages in which its routes end.
    fn end(&self, stages: &mut Vec<Stage>, ends: &[usize]) -> Result<()> {
        if self.stays {
            if ends.iter().any(|&end| !stages[end].visit.next.is_empty()) {
                return Err(self.fault("a train that stays cannot end with an empty route"));
            }
            ends.iter().for_each(|&end| stages[end].stays = true);
        } else if ends.len() > 1 {
            let exit = stages.len();
            ends.iter().for_each(|&end| stages[end].visit.next.push(exit));
            stages.push(Stage::default());
        }
        Ok(())
    }

    fn fault(&self, cause: &str) -> Error {
        Error::Invalid(format!("train `{}`: {cause}", self.id))
    }
}

/// A train's routes as stages.
struct Graph {
    itinerary: Itinerary,
    leave_costs: Vec<Vec<Curve>>,
    /// The stage of the first visit that was written, if every route makes that; else the one before all routes.
    first: usize,
}
