//! Reads one train.

use std::ops::Range;

use railsat_model::{Invalid, Itinerary, Names, Stage, Time, Train, Use, Visit};

use super::{
    HALF_DAY,
    network::{MAX_CHOICE, Network},
    values::{Clock, cost, duration, either, label},
};
use crate::{
    Error,
    error::{quoted, suggestion},
    format_time,
    node::{Node, Object},
};

#[rustfmt::skip]
const VISIT_KEYS: [&str; 19] = [
    "id", "station", "track", "resource", "resources", "choice", "release", "earliest", "latest", "at", "duration",
    "max_duration", "fixed", "aimed", "arrival", "departure", "costs", "next", "stays",
];

/// Choices multiply a file, so what it grows into is limited too.
const MAX_VISITS: usize = 5_000_000;
const MAX_PARTS: usize = 50_000_000;

/// How a train was written, for rules that refer to its visits and for messages.
pub(super) struct Layout<'a> {
    pub id: Node<'a>,
    entries: Vec<Node<'a>>,
    /// The visits that each entry became.
    pub spans: Vec<Range<usize>>,
    ids: Ids,
}

/// The entries that have ids.
#[derive(Default)]
struct Ids {
    names: Names,
    entries: Vec<usize>,
}

impl Ids {
    /// The entry with this id, or at this position counted from 1.
    fn find(&self, node: Node, count: usize) -> Result<usize, Error> {
        if !node.is_text() {
            let position = node.index()?.checked_sub(1).filter(|&entry| entry < count);
            return position.ok_or_else(|| node.expected(&format!("a visit's id, or its position from 1 to {count}")));
        }
        let id = node.text()?;
        self.names.find(&id).map(|number| self.entries[number]).ok_or_else(|| {
            node.error(format!("the train has no visit {}{}", quoted(&id), suggestion(&id, self.names.iter())))
        })
    }
}

impl Layout<'_> {
    /// The visits that an id or a position stands for.
    pub fn visits(&self, node: Node) -> Result<Range<usize>, Error> {
        Ok(self.spans[self.ids.find(node, self.spans.len())?].clone())
    }

    /// Points a complaint about a visit at its entry, numbered as in the file.
    pub fn blame(&self, visit: usize, invalid: &Invalid) -> Error {
        let entry = self.spans.partition_point(|span| span.end <= visit).min(self.spans.len() - 1);
        let [in_model, in_file] = [visit, entry].map(|index| format!(", visit {}: ", index + 1));
        self.entries[entry].error(invalid.message.replacen(&in_model, &in_file, 1))
    }
}

pub(super) struct TrainReader<'a> {
    network: &'a Network,
    clock: &'a mut Clock,
    /// The greatest clock time of the current train so far.
    reached: Option<Time>,
    visits: usize,
    parts: usize,
}

impl<'a> TrainReader<'a> {
    pub fn new(network: &'a Network, clock: &'a mut Clock) -> Self {
        Self { network, clock, reached: None, visits: 0, parts: 0 }
    }

    pub fn read<'t>(&mut self, node: Node<'t>) -> Result<(Train, Layout<'t>), Error> {
        let train = node.object(&["id", "weight", "visits"])?;
        let (name, weight) = (label(train.need("id")?)?, train.read("weight", cost)?.unwrap_or(1));
        let nodes = train.need("visits")?.list()?;
        if nodes.is_empty() {
            return Err(node.error(format!("train {} has no visits", quoted(&name))));
        }
        self.count(node, nodes.len(), 0)?;
        let objects: Vec<Object> = nodes.iter().map(|node| node.object(&VISIT_KEYS)).collect::<Result<_, _>>()?;
        let ids = ids(&objects)?;
        let entries = self.entries(&objects, &ids)?;
        for Stage { visit, choice, .. } in &entries {
            let edges: usize = visit.next.iter().map(|&next| entries[next].width()).sum();
            let pieces: usize = visit.costs.iter().map(|curve| 1 + curve.pieces.len()).sum();
            let size = edges + pieces + visit.uses.len() + visit.name.as_ref().map_or(0, String::len) / 8;
            self.count(node, choice.len().saturating_sub(1), choice.len() * size + edges)?;
        }
        let (visits, spans) = Itinerary { stages: entries, ends_in_stations: false }
            .expand(|resource| self.network.resources.name(resource));
        Ok((Train { name, weight, visits }, Layout { id: train.need("id")?, entries: nodes, spans, ids }))
    }

    fn count(&mut self, train: Node, visits: usize, parts: usize) -> Result<(), Error> {
        self.visits += visits;
        self.parts += parts;
        if self.visits > MAX_VISITS || self.parts > MAX_PARTS {
            let limits = format!("{MAX_VISITS} visits, or {MAX_PARTS} successors, resources and cost pieces");
            return Err(train.error(format!("with its choices spelled out, the instance has more than {limits}")));
        }
        Ok(())
    }

    fn entries(&mut self, objects: &[Object], ids: &Ids) -> Result<Vec<Stage>, Error> {
        self.reached = None;
        let mut entries: Vec<Stage> = Vec::with_capacity(objects.len());
        // For each entry that is led to, the `departure` of the entries before it.
        let mut departures: Vec<Option<Option<Time>>> = vec![None; objects.len()];
        for (index, object) in objects.iter().enumerate() {
            let mut entry = self.entry(object, departures[index].flatten())?;
            let departure = object.read("departure", |node| self.timetabled(node))?;
            let visit = &mut entry.visit;
            visit.next = successors(object, index, objects.len(), ids)?;
            if entry.stays && !visit.next.is_empty() {
                return Err(object.node.error("only a last visit `stays`; end the run here with `\"next\": []`"));
            }
            if visit.next.is_empty() && departure.is_some() {
                return Err(object.node.error("a `departure` needs a visit to follow"));
            }
            for &next in &visit.next {
                if departures[next].replace(departure).is_some_and(|other| other != departure) {
                    let cause = "visits that lead to the same visit must agree on their `departure`";
                    return Err(object.node.error(cause));
                }
            }
            if index == 0 && visit.earliest.is_none() {
                let start = visit.aimed.or(departure.map(|departure| departure - visit.min_duration));
                let cause = "a train's first visit needs a time: `earliest`, `at`, `aimed` or `departure`";
                visit.earliest = Some(start.ok_or_else(|| object.node.error(cause))?);
            }
            entries.push(entry);
        }
        Ok(entries)
    }

    /// `start` is the timetabled departure from the visit before.
    fn entry(&mut self, object: &Object, start: Option<Time>) -> Result<Stage, Error> {
        let station = object.read("station", |node| self.network.station(node))?;
        let (uses, choice) = self.holds(object, station)?;
        let earliest = either(object, "earliest", "at")?.map(|node| self.noted(node)).transpose()?.max(start);
        let latest = either(object, "latest", "at")?.map(|node| self.clock.time(node)).transpose()?;
        let aimed = either(object, "aimed", "arrival")?.map(|node| self.timetabled(node)).transpose()?.or(start);
        let min_duration = object.read("duration", duration)?.unwrap_or(0);
        either(object, "max_duration", "fixed")?;
        let fixed = object.read("fixed", Node::boolean)?.unwrap_or(false);
        let max_duration = object.read("max_duration", duration)?.or(fixed.then_some(min_duration));
        let costs = object.read("costs", Node::one_or_more)?.unwrap_or_default();
        let costs = costs.into_iter().map(|node| self.clock.curve(node, aimed)).collect::<Result<_, _>>()?;
        let name = object.read("id", Node::text)?.map(String::from);
        let next = Vec::new();
        let visit = Visit {
            name,
            station,
            earliest,
            latest,
            min_duration,
            max_duration,
            uses,
            next,
            aimed,
            costs,
            ..Visit::default()
        };
        Ok(Stage { visit, choice, stays: object.read("stays", Node::boolean)?.unwrap_or(false) })
    }

    /// What a visit holds for sure, and what it chooses from.
    fn holds(&self, object: &Object, station: Option<usize>) -> Result<(Vec<Use>, Vec<Use>), Error> {
        let release_time = object.read("release", duration)?.unwrap_or(0);
        let hold = |node: Node| {
            if !node.is_object() {
                return Ok(Use::exclusive(self.network.resource(node)?, release_time));
            }
            let hold = node.object(&["id", "release"])?;
            let release_time = hold.read("release", duration)?.unwrap_or(release_time);
            Ok(Use::exclusive(self.network.resource(hold.need("id")?)?, release_time))
        };
        let named = either(object, "resource", "resources")?;
        let uses = named.map_or(Ok(Vec::new()), |node| node.one_or_more()?.into_iter().map(hold).collect())?;
        let Some(options) = either(object, "choice", "track")? else {
            let tracks = station.filter(|_| named.is_none()).map_or(&[][..], |station| &self.network.tracks[station]);
            return Ok((uses, tracks.iter().map(|&resource| Use::exclusive(resource, release_time)).collect()));
        };
        let option = |node: Node| match (object.get("track"), station) {
            (None, _) => hold(node),
            (Some(_), Some(station)) => Ok(Use::exclusive(self.network.track(station, node)?, release_time)),
            (Some(_), None) => Err(node.error("a `track` needs a `station`; on the open line, name a `resource`")),
        };
        let choice: Vec<Use> = options.one_or_more()?.into_iter().map(option).collect::<Result<_, _>>()?;
        if !(1..=MAX_CHOICE).contains(&choice.len()) {
            return Err(options.error(format!("a choice is among 1 to {MAX_CHOICE} resources")));
        }
        if (1..choice.len()).any(|at| choice[..at].iter().any(|other| other.resource == choice[at].resource)) {
            return Err(options.error("the choice names a resource twice"));
        }
        Ok((uses, choice))
    }

    fn noted(&mut self, node: Node) -> Result<Time, Error> {
        let time = self.clock.time(node)?;
        if node.is_text() {
            self.reached = self.reached.max(Some(time));
        }
        Ok(time)
    }

    fn timetabled(&mut self, node: Node) -> Result<Time, Error> {
        let time = self.noted(node)?;
        match self.reached.filter(|&reached| node.is_text() && time < reached - HALF_DAY) {
            Some(reached) => {
                let [time, reached, meant] = [time, reached, time + 2 * HALF_DAY].map(|time| format_time(time, true));
                Err(node.error(format!("{time} comes after {reached}; past midnight, hours go on: write \"{meant}\"")))
            }
            None => Ok(time),
        }
    }
}

fn ids(objects: &[Object]) -> Result<Ids, Error> {
    let mut ids = Ids::default();
    for (entry, node) in objects.iter().enumerate().filter_map(|(entry, object)| Some((entry, object.get("id")?))) {
        let id = node.text()?;
        if ids.names.number(&id) < ids.entries.len() {
            return Err(node.error(format!("the visit id {} is used twice in this train", quoted(&id))));
        }
        ids.entries.push(entry);
    }
    Ok(ids)
}

fn successors(object: &Object, index: usize, count: usize, ids: &Ids) -> Result<Vec<usize>, Error> {
    let Some(named) = object.get("next") else { return Ok((index + 1..count).take(1).collect()) };
    let later = |node: Node| match ids.find(node, count)? {
        next if next > index => Ok(next),
        _ => Err(node.error("a next visit must come later in the train's list")),
    };
    named.one_or_more()?.into_iter().map(later).collect()
}
