//! Reads a DISPLIB problem.

use std::{borrow::Cow, collections::HashSet};

use railsat_model::{Curve, Instance, Location, MAX_COST, MAX_TIME, Names, Piece, Resource, Train, Use, Visit};
use serde::{Deserialize, Deserializer, de};

use crate::{
    Error,
    json_reading::{Node, Object},
};

// Operations are nearly all of a large file, so they are deserialized in one pass.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an operation")]
struct Operation<'a> {
    start_lb: Option<Whole>,
    start_ub: Option<Whole>,
    #[serde(default)]
    min_duration: Whole,
    #[serde(default, borrow)]
    resources: Vec<Usage<'a>>,
    successors: Vec<Whole>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a `resource`")]
struct Usage<'a> {
    #[serde(borrow)]
    resource: Cow<'a, str>,
    #[serde(default)]
    release_time: Whole,
}

/// A whole number, which programs also write as `5.0` or `1e30`. One beyond 64 bits is the nearest within them.
#[derive(Clone, Copy, Default)]
struct Whole(i64);

impl<'a> Deserialize<'a> for Whole {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        let number = serde_json::Number::deserialize(deserializer)?;
        let rounded = || number.as_f64().filter(|real| real.fract() == 0.0).map(|real| real as i64);
        let whole = number.as_i64().or_else(rounded);
        whole.map(Self).ok_or_else(|| de::Error::custom(format_args!("expected a whole number, found {number}")))
    }
}

pub(crate) fn read(root: &Object) -> Result<Instance, Error> {
    root.allow_only(&["trains", "objective"])?;
    let nodes = root.need("trains")?.list()?;
    let mut resources = Names::default();
    let mut instance = Instance::default();
    for (index, node) in nodes.iter().enumerate() {
        let operations: Vec<Operation> = node.deserialize()?;
        if let Some(at) = operations.iter().position(|op| op.start_lb.into_iter().chain(op.start_ub).any(|t| t.0 < 0)) {
            return Err(node.list()?[at].error("DISPLIB has no negative times"));
        }
        let mut visits: Vec<Visit> = operations.into_iter().map(|operation| visit(operation, &mut resources)).collect();
        if let Some(first) = visits.first_mut() {
            first.earliest.get_or_insert(0);
        }
        instance.trains.push(Train { name: index.to_string(), weight: 1, visits });
    }
    instance.resources = resources.iter().map(Resource::new).collect();
    root.need("objective")?.list()?.into_iter().try_for_each(|term| add_term(term, &mut instance))?;
    // An empty objective is still the file's own: every schedule costs nothing.
    if !instance.has_costs()
        && let Some(visit) = instance.trains.first_mut().and_then(|train| train.visits.last_mut())
    {
        visit.costs.push(Curve::default());
    }
    let Err(invalid) = instance.validate() else { return Ok(instance) };
    let place = match invalid.location {
        Location::Train(train) => nodes[train],
        Location::Visit { train, visit } => {
            // DISPLIB counts from 0, and the model's messages from 1.
            let cause = invalid.message.split_once(": ").map_or(invalid.message.as_str(), |(_, cause)| cause);
            return Err(nodes[train].list()?[visit].error(format!("train {train}, operation {visit}: {cause}")));
        }
        _ => root.node,
    };
    Err(place.error(invalid.message))
}

fn visit(operation: Operation, resources: &mut Names) -> Visit {
    let mut uses: Vec<Use> = Vec::with_capacity(operation.resources.len());
    for Usage { resource, release_time: Whole(release_time) } in operation.resources {
        let resource = resources.number(&resource);
        // A resource that is listed twice is held for the longer of its release times.
        match uses.iter_mut().find(|held| held.resource == resource && held.release_time.min(release_time) >= 0) {
            Some(held) => held.release_time = held.release_time.max(release_time),
            None => uses.push(Use::exclusive(resource, release_time)),
        }
    }
    let mut listed = HashSet::new();
    let successors = operation.successors.iter().map(|next| usize::try_from(next.0).unwrap_or(0));
    Visit {
        earliest: operation.start_lb.map(|time| time.0),
        // Programs write their largest number for no bound.
        latest: operation.start_ub.map(|time| time.0).filter(|&time| time <= MAX_TIME),
        min_duration: operation.min_duration.0,
        uses,
        next: successors.filter(|&next| operation.successors.len() == 1 || listed.insert(next)).collect(),
        ..Visit::default()
    }
}

fn add_term(node: Node, instance: &mut Instance) -> Result<(), Error> {
    let term = node.object(&["type", "train", "operation", "threshold", "coeff", "increment"])?;
    let kind = term.need("type")?;
    if kind.text()? != "op_delay" {
        return Err(kind.expected("\"op_delay\""));
    }
    let number = |key: &str, largest: i64| {
        let within = |node: Node| match node.integer()? {
            number if (0..=largest).contains(&number) => Ok(number),
            _ => Err(node.expected(&format!("a `{key}` from 0 to {largest}"))),
        };
        term.read(key, within).map(Option::unwrap_or_default)
    };
    let piece = Piece::line(number("threshold", MAX_TIME)?, number("increment", MAX_COST)?, number("coeff", MAX_COST)?);
    let (train, operation) = (term.need("train")?, term.need("operation")?);
    let visits = &mut instance.trains.get_mut(train.index()?).ok_or_else(|| train.error("no such train"))?.visits;
    let visit = visits.get_mut(operation.index()?).ok_or_else(|| operation.error("the train has no such operation"))?;
    visit.aimed = Some(visit.aimed.map_or(piece.from, |aimed| aimed.min(piece.from)));
    visit.costs.push(Curve { pieces: vec![piece] });
    Ok(())
}
