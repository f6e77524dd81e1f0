//! Reads a whole instance, or one more train for an instance.

use railsat_model::{Instance, Invalid, Location, Names, Train};

use super::{
    VERSION,
    network::{Network, declare},
    rules::RuleReader,
    train::{Layout, TrainReader},
    values::{Clock, cost, label},
};
use crate::{
    Error,
    error::quoted,
    node::{Node, Object},
};

#[rustfmt::skip]
const KEYS: [&str; 18] = [
    "$schema", "railsat", "name", "clock", "now", "settled_cost", "stations", "resources", "closures", "conflicts",
    "trains", "links", "connections", "turnarounds", "frequencies", "separations", "groups", "orders",
];

pub(crate) fn read(root: &Object) -> Result<Instance, Error> {
    // First, since a later version may have keys that this one does not know.
    check_version(root)?;
    root.allow_only(&KEYS)?;
    let mut clock = Clock::default();
    let mut instance = Instance {
        name: root.read("name", label)?,
        now: root.read("now", |node| clock.time(node))?,
        settled_cost: root.read("settled_cost", cost)?.unwrap_or(0),
        ..Instance::default()
    };
    let network = Network::read(root, &mut clock, &mut instance)?;

    let (mut names, mut layouts) = (Names::default(), Vec::new());
    let mut reader = TrainReader::new(&network, &mut clock);
    for node in root.need("trains")?.list()? {
        let (train, layout) = reader.read(node)?;
        declare(&mut names, layout.id, "train")?;
        instance.trains.push(train);
        layouts.push(layout);
    }
    instance.clock = root.read("clock", Node::boolean)?.unwrap_or(clock.used);

    let rules = RuleReader { network: &network, names: &names, trains: &instance.trains, layouts: &layouts };
    let rule_nodes: Vec<Node>;
    (instance.rules, rule_nodes) = rules.all(root)?.into_iter().unzip();

    match instance.validate() {
        Ok(()) => Ok(instance),
        Err(invalid) => Err(locate(&invalid, root, &layouts, &rule_nodes)),
    }
}

/// Reads one train in the syntax of railsat's JSON, with the stations and resources of a valid `instance`.
///
/// The train is valid, and can be pushed onto [`Instance::trains`].
///
/// # Errors
/// With the place in `text` and the cause, also if the instance has a train of that id.
pub fn read_train(text: &str, instance: &Instance) -> Result<Train, Error> {
    let (train, layout) = TrainReader::new(&Network::of(instance), &mut Clock::default()).read(Node::parse(text)?)?;
    if instance.train_named(&train.name).is_some() {
        return Err(layout.id.error(format!("there is a train {} already", quoted(&train.name))));
    }
    let (stations, resources) = (instance.stations.clone(), instance.resources.clone());
    let mut alone = Instance { stations, resources, trains: vec![train], ..Instance::default() };
    match alone.validate() {
        Ok(()) => Ok(alone.trains.remove(0)),
        Err(invalid) => Err(match invalid.location {
            Location::Visit { visit, .. } => layout.blame(visit, &invalid),
            _ => layout.id.error(invalid.message),
        }),
    }
}

fn check_version(root: &Object) -> Result<(), Error> {
    let Some(node) = root.get("railsat") else {
        let is_schedule = root.get("events").or(root.get("status")).is_some();
        let missing = format!("an instance states the version of its format: add \"railsat\": {VERSION}");
        return Err(root.node.error(if is_schedule { "this is a schedule, not an instance".into() } else { missing }));
    };
    match node.integer()? {
        1..=VERSION => Ok(()),
        ..1 => Err(node.expected(&format!("the format's version, {VERSION}"))),
        newer => {
            Err(node.error(format!("format version {newer} needs a newer railsat; this one reads up to {VERSION}")))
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
