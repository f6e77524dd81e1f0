//! Reads a whole instance, or one more train for an instance.

mod feed;
mod holds;
mod links;
mod measures;
mod network;
mod rules;
mod stays;
mod train;
mod values;

use std::sync::Arc;

use railsat_model::{Builder, Instance, Invalid, Location, Train};

use self::{
    train::{Layout, TrainReader},
    values::{Clock, cost, label, take_annex},
};
use super::version::{self, NEWEST};
use crate::{
    Error,
    error::quoted,
    json_reading::{Node, Object},
};

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "$schema", "railsat", "name", "clock", "now", "settled_cost", "stations", "sections", "resources", "closures",
    "conflicts", "trains", "links", "connections", "turnarounds", "units", "frequencies", "separations", "groups",
    "orders", "platforms", "requirements", "feed", "dispatcher", "allow", "single_line",
];

pub(crate) fn read(mut root: Object) -> Result<Instance, Error> {
    // First, since a later version may have keys that this one does not know.
    let version = version_of(&root)?;
    take_annex(&mut root)?;
    root.allow_only(KEYS)?;
    let (mut builder, mut clock) = (Builder::default(), Clock::default());
    builder.instance.name = root.read("name", label)?;
    builder.instance.now = root.read("now", |node| clock.time(node))?;
    builder.instance.settled_cost = root.read("settled_cost", cost)?.unwrap_or(0);
    let is_undeclared = network::read(&root, &mut clock, &mut builder)?;
    measures::of_instance(&root, &mut clock, &mut builder)?;

    let mut reader = TrainReader::new(&mut builder, &mut clock);
    let trains = root.need("trains")?.list()?;
    let layouts: Vec<Layout> = trains.into_iter().map(|node| reader.add(node)).collect::<Result<_, _>>()?;
    builder.instance.clock = root.read("clock", Node::boolean)?.unwrap_or(clock.used);
    if version == 1 {
        version::recover_tracks(&mut builder.instance, &is_undeclared);
    }
    let rule_nodes = rules::add(&root, version, &layouts, &mut builder)?;
    builder.instance.feed = root.read("feed", feed::read)?.map(Arc::new);
    builder.instance.dispatcher = root.read("dispatcher", |node| node.open_object().map(|_| node.raw().into()))?;
    builder.finish().map_err(|invalid| locate(&invalid, &root, &layouts, &rule_nodes))
}

/// Reads one train in the syntax of railsat's JSON, with the stations, sections and resources of a valid `instance`.
///
/// The train is valid, and can be pushed onto [`Instance::trains`].
///
/// # Errors
/// With the place in `text` and the cause, also if the instance has a train of that id.
pub fn read_train(text: &str, instance: &Instance) -> Result<Train, Error> {
    let mut builder = Builder::on_network_of(instance);
    let layout = TrainReader::new(&mut builder, &mut Clock::default()).add(Node::parse(text)?)?;
    let name = builder.trains().name(0);
    if instance.train_named(name).is_some() {
        return Err(layout.id.error(format!("there is a train {} already", quoted(name))));
    }
    if builder.instance.measures.names(name) {
        return Err(layout.id.error("an added train takes the measures of the whole instance, and has no facts yet"));
    }
    builder.finish().map(|mut alone| alone.trains.remove(0)).map_err(|invalid| match invalid.location {
        Location::Visit { visit, .. } => layout.blame(visit, &invalid),
        _ => layout.id.error(invalid.message),
    })
}

fn version_of(root: &Object) -> Result<i64, Error> {
    let Some(node) = root.get("railsat") else {
        let is_schedule = root.get("events").or(root.get("status")).is_some();
        let missing = format!("an instance states the version of its format: add \"railsat\": {NEWEST}");
        return Err(root.node.error(if is_schedule { "this is a schedule, not an instance".into() } else { missing }));
    };
    match node.integer()? {
        version @ 1..=NEWEST => Ok(version),
        ..1 => Err(node.expected(&format!("the format's version, from 1 to {NEWEST}"))),
        newer => {
            Err(node.error(format!("format version {newer} needs a newer railsat; this one reads up to {NEWEST}")))
        }
    }
}

fn locate(invalid: &Invalid, root: &Object, layouts: &[Layout], rules: &[Node]) -> Error {
    let item = |key: &str, index: usize| root.list(key).ok().and_then(|list| list.get(index).copied());
    let node = match invalid.location {
        Location::Visit { train, visit } => return layouts[train].blame(visit, invalid),
        Location::Train(train) => Some(layouts[train].id),
        Location::Rule(index) => Some(rules[index]),
        Location::Station(index) => item("stations", index),
        Location::Resource(index) => item("resources", index),
        Location::Conflict(index) => item("conflicts", index),
        Location::Section(index) => item("sections", index),
        Location::Instance => None,
    };
    node.unwrap_or(root.node).error(&invalid.message)
}
