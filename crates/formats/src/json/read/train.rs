//! Reads one train.

use std::ops::Range;

use railsat_model::{Builder, Curve, Invalid, Itinerary, Names, Stage, Time, Visit};

use super::{
    holds::{self, Heading},
    measures,
    values::{Clock, cost, duration, either, label, object},
};
use crate::{
    Error,
    error::{quoted, suggestion},
    format_time,
    json::HALF_DAY,
    json_reading::{Node, Object},
};

#[rustfmt::skip]
const VISIT_KEYS: &[&str] = &[
    "id", "station", "section", "track", "resource", "resources", "choice", "release", "earliest", "latest", "at",
    "duration", "max_duration", "fixed", "aimed", "arrival", "departure", "costs", "leave_costs", "next", "stays",
    "passengers", "branch",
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

/// A train's entries, each with what it says of its direction and what leaving it costs.
#[derive(Default)]
struct Entries {
    itinerary: Itinerary,
    headings: Vec<Heading>,
    leave_costs: Vec<Vec<Curve>>,
}

pub(super) struct TrainReader<'a> {
    builder: &'a mut Builder,
    clock: &'a mut Clock,
    /// The greatest clock time of the current train so far.
    reached: Option<Time>,
    visits: usize,
    parts: usize,
}

impl<'a> TrainReader<'a> {
    pub fn new(builder: &'a mut Builder, clock: &'a mut Clock) -> Self {
        Self { builder, clock, reached: None, visits: 0, parts: 0 }
    }

    /// Adds a train to the builder.
    pub fn add<'t>(&mut self, node: Node<'t>) -> Result<Layout<'t>, Error> {
        let train = object(node, &["id", "weight", "visits", "allow", "cancelled", "starts_at", "terminates_at"])?;
        let id = train.need("id")?;
        let (name, weight) = (label(id)?, train.read("weight", cost)?.unwrap_or(1));
        let nodes = train.need("visits")?.list()?;
        if nodes.is_empty() {
            return Err(node.error(format!("train {} has no visits", quoted(&name))));
        }
        self.count(node, nodes.len(), 0)?;
        let objects: Vec<Object> = nodes.iter().map(|&node| object(node, VISIT_KEYS)).collect::<Result<_, _>>()?;
        let ids = ids(&objects)?;
        let Entries { mut itinerary, headings, leave_costs } = self.entries(node, &objects, &ids)?;
        let ways = itinerary.ways();
        for ((stage, heading), around) in itinerary.stages.iter_mut().zip(&headings).zip(ways) {
            heading.apply(self.builder, stage, around);
        }
        let copies = itinerary.charge_leaving(&leave_costs).map_err(|(entry, cause)| nodes[entry].error(cause))?;
        for (entry, copies) in copies.iter().enumerate() {
            let stages = &itinerary.stages[copies.clone()];
            self.count(nodes[entry], stages[1..].iter().map(Stage::width).sum(), 0)?;
            stages.iter().try_for_each(|stage| self.count(node, 0, parts(&itinerary, stage)))?;
        }
        let spans = self.builder.add_train(&name, weight, &itinerary).map_err(|cause| id.error(cause))?;
        measures::of_train(&train, &name, self.builder)?;
        let spans = copies.iter().map(|copies| spans[copies.start].start..spans[copies.end - 1].end).collect();
        Ok(Layout { id, entries: nodes, spans, ids })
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

    fn entries(&mut self, train: Node, objects: &[Object], ids: &Ids) -> Result<Entries, Error> {
        self.reached = None;
        let mut entries = Entries::default();
        // For each entry that is led to, the `departure` of the entries before it.
        let mut departures: Vec<Option<Option<Time>>> = vec![None; objects.len()];
        for (index, object) in objects.iter().enumerate() {
            let (mut entry, heading) = self.entry(object, departures[index].flatten())?;
            self.count(train, entry.width() - 1, 0)?;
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
            entries.itinerary.stages.push(entry);
            entries.headings.push(heading);
            entries.leave_costs.push(self.clock.curves(object, "leave_costs", departure)?);
        }
        Ok(entries)
    }

    /// `start` is the timetabled departure from the visit before.
    fn entry(&mut self, object: &Object, start: Option<Time>) -> Result<(Stage, Heading), Error> {
        let earliest = either(object, "earliest", "at")?.map(|node| self.noted(node)).transpose()?.max(start);
        let latest = either(object, "latest", "at")?.map(|node| self.clock.time(node)).transpose()?;
        let aimed = either(object, "aimed", "arrival")?.map(|node| self.timetabled(node)).transpose()?.or(start);
        let min_duration = object.read("duration", duration)?.unwrap_or(0);
        either(object, "max_duration", "fixed")?;
        let fixed = object.read("fixed", Node::boolean)?.unwrap_or(false);
        let max_duration = object.read("max_duration", duration)?.or(fixed.then_some(min_duration));
        let costs = self.clock.curves(object, "costs", aimed)?;
        let name = object.read("id", Node::text)?.map(String::from);
        let (passengers, branch) =
            (measures::passengers(object)?, object.read("branch", |node| measures::branch(node, self.clock))?);
        if passengers.is_some() && aimed.is_none() {
            return Err(object.node.error("`passengers` need an `arrival`, against which their delay is measured"));
        }
        let visit = Visit {
            name,
            earliest,
            latest,
            min_duration,
            max_duration,
            aimed,
            costs,
            passengers,
            branch,
            ..Visit::default()
        };
        let (stage, heading) = holds::stage(self.builder, object, visit)?;
        Ok((Stage { stays: object.read("stays", Node::boolean)?.unwrap_or(false), ..stage }, heading))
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

/// The successors, resources and cost pieces that a stage grows into, beyond those that the file spells out.
fn parts(itinerary: &Itinerary, Stage { visit, choice, .. }: &Stage) -> usize {
    let edges: usize = visit.next.iter().map(|&next| itinerary.stages[next].width()).sum();
    let pieces: usize = visit.costs.iter().map(|curve| 1 + curve.pieces.len()).sum();
    let size = edges + pieces + visit.uses.len() + visit.name.as_ref().map_or(0, String::len) / 8;
    choice.len() * size + edges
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
