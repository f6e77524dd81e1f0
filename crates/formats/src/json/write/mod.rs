//! Writes an instance, a visit a line, so that reading it gives an equal one.

mod feed;
mod fold;
mod measures;
mod network;
mod rules;
mod train;

use std::fmt::Display;

use railsat_model::{Allowed, Builder, Instance, Price, Time};

use self::fold::Folded;
use super::version::{self, ANNEX};
use crate::{
    format_time,
    json_writing::{Fields, block, list, string},
};

/// A valid instance in railsat's JSON, in the oldest version that holds it. Reading the text gives an equal instance.
pub fn to_json(instance: &Instance) -> String {
    let writer = Writer::new(instance);
    let member = |key: &str, value: &dyn Display| format!("\"{key}\": {value}");
    let listing = |(key, items): (&str, Vec<String>)| (!items.is_empty()).then(|| member(key, &block(&items, 2)));
    let mut members = vec![member("railsat", &writer.version)];
    members.extend(instance.name.as_ref().map(|name| member("name", &string(name))));
    members.extend(instance.clock.then(|| member("clock", &true)));
    members.extend(instance.now.map(|now| member("now", &time(now, instance.clock))));
    members.extend(nonzero(instance.settled_cost).map(|cost| member("settled_cost", &cost)));
    members.extend(listing(("stations", writer.stations())));
    let mut newer = Vec::from_iter(listing(("sections", writer.sections())));
    if writer.version > 1 {
        members.append(&mut newer);
    }
    let pair = |&(a, b): &(usize, usize)| list([a, b].map(|resource| writer.resource(resource)));
    let conflicts = instance.conflicts.iter().map(pair).collect();
    let network = [("resources", writer.resources()), ("closures", writer.closures()), ("conflicts", conflicts)];
    members.extend(network.into_iter().filter_map(listing));
    let allowed = Some(instance.measures.allowed).filter(|&allowed| allowed != Allowed::default());
    members.extend(allowed.map(|allowed| member("allow", &measures::allowed(allowed))));
    members.extend(listing(("single_line", writer.single_line())));
    members.push(member("trains", &block(&writer.trains(), 2)));
    members.extend(writer.rules().into_iter().filter_map(listing));
    newer.extend(instance.feed.as_deref().map(|feed| member("feed", &feed::write(feed))));
    newer.extend(instance.dispatcher.as_ref().map(|state| member("dispatcher", state)));
    if writer.version == 1 && !newer.is_empty() {
        newer = vec![member("comment", &format_args!("{{\"{ANNEX}\": {{\n  {}\n  }}}}", newer.join(",\n  ")))];
    }
    members.append(&mut newer);
    format!("{{\n  {}\n}}\n", members.join(",\n  "))
}

struct Writer<'a> {
    instance: &'a Instance,
    version: i64,
    /// What the reader will know when it comes to the trains, and so need not be told.
    network: Builder,
    /// For each station, the labels of its tracks, if `tracks` can declare them.
    labels: Vec<Option<Vec<&'a str>>>,
    folded: Vec<Folded>,
}

impl<'a> Writer<'a> {
    fn new(instance: &'a Instance) -> Self {
        let mut stays = vec![Vec::new(); instance.trains.len()];
        for rule in &instance.rules {
            let priced = rule.price.iter().filter_map(|price| match price {
                Price::Fixed(_) => None,
                Price::Delay { at, .. } => Some(at),
            });
            rule.kind.stays().into_iter().chain(priced).for_each(|stay| stays[stay.train].push(stay));
        }
        let folded = instance.trains.iter().zip(&stays).map(|(train, stays)| Folded::new(instance, train, stays));
        Self {
            instance,
            version: version::needed_by(instance),
            network: Builder::on_network_of(instance),
            labels: instance.stations.iter().map(|station| network::labels(instance, station)).collect(),
            folded: folded.collect(),
        }
    }

    /// `fields` and keys of version 2, which in version 1 go where its readers pass over them.
    fn with_newer(&self, fields: Fields, newer: Fields) -> Fields {
        if self.version > 1 || newer.is_empty() {
            return fields.and(newer);
        }
        fields.with("comment", Fields::default().with(ANNEX, newer.end()).end())
    }

    fn resource(&self, resource: usize) -> String {
        string(&self.instance.resources[resource].name)
    }

    fn station(&self, station: usize) -> String {
        string(&self.instance.stations[station].name)
    }
}

/// The word for `value` in one of the format's tables.
fn word<T: PartialEq>(words: &[(&str, T)], value: &T) -> String {
    string(words.iter().find(|(_, meaning)| meaning == value).expect("each value has a word").0)
}

fn one_or_list(mut items: Vec<String>) -> String {
    if items.len() == 1 { items.remove(0) } else { list(items) }
}

fn time(time: Time, clock: bool) -> impl Display {
    if clock { string(&format_time(time, true)) } else { time.to_string() }
}

fn nonzero(number: i64) -> Option<i64> {
    (number != 0).then_some(number)
}
