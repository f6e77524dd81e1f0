//! How rules name trains, their stays and their events.

use railsat_model::{Builder, Event, Side, Stay};

use super::{
    network,
    train::Layout,
    values::{look_up, object, one_of},
};
use crate::{
    Error,
    error::quoted,
    json::fits,
    json_reading::{Node, Object},
};

pub(super) const SIDES: [(&str, Side); 2] = [("enter", Side::Enter), ("leave", Side::Leave)];
pub(super) const STAY_KEYS: &[&str] = &["train", "station", "resource", "visit"];

/// The trains as they were written.
#[derive(Clone, Copy)]
pub(super) struct Trains<'a> {
    pub builder: &'a Builder,
    pub layouts: &'a [Layout<'a>],
}

impl Trains<'_> {
    pub fn train(self, node: Node) -> Result<usize, Error> {
        look_up(self.builder.trains(), node, "train")
    }

    pub fn event(self, node: Node) -> Result<Event, Error> {
        let event = object(node, &["train", "station", "resource", "visit", "event"])?;
        let stay = self.stay_of(self.train(event.need("train")?)?, &event)?;
        Ok(Event { stay, side: event.read("event", |node| one_of(node, &SIDES))?.unwrap_or(Side::Enter) })
    }

    pub fn stay(self, node: Node) -> Result<Stay, Error> {
        let place = object(node, STAY_KEYS)?;
        self.stay_of(self.train(place.need("train")?)?, &place)
    }

    /// The visits of `train` that fit all that `place` gives of `visit`, `station` and `resource`. Each may be a list,
    /// of which any will do.
    pub fn stay_of(self, train: usize, place: &Object) -> Result<Stay, Error> {
        let all = &self.builder.instance.trains[train].visits;
        let any_of = |key: &str, find: fn(&Builder, Node) -> Result<usize, Error>| match place.get(key) {
            Some(named) => named.one_or_more()?.into_iter().map(|node| find(self.builder, node).map(Some)).collect(),
            None => Ok(vec![None]),
        };
        let (stations, resources) = (any_of("station", network::station)?, any_of("resource", network::resource)?);
        let mut visits = Vec::new();
        match place.get("visit") {
            Some(named) => {
                for node in named.one_or_more()?.into_iter().take(all.len() + 1) {
                    visits.extend(self.layouts[train].visits(node)?);
                }
            }
            None if stations != [None] || resources != [None] => visits.extend(0..all.len()),
            None => return Err(place.node.error("say where: give a `station`, a `resource` or a `visit`")),
        }
        visits.retain(|&visit| stations.iter().any(|&station| fits(&all[visit], station, None)));
        visits.retain(|&visit| resources.iter().any(|&resource| fits(&all[visit], None, resource)));
        if visits.is_empty() {
            let wanted = place.get("resource").or(place.get("station")).unwrap_or(place.node);
            return Err(wanted.error(format!("train {} makes no such visit", quoted(self.name(train)))));
        }
        Ok(Stay { train, visits })
    }

    /// A train's first departure, or that from the stay which `node` gives.
    pub fn departure(self, node: Node) -> Result<Event, Error> {
        let first = |train: usize| Stay { train, visits: self.layouts[train].spans[0].clone().collect() };
        let stay = if node.is_object() { self.stay(node)? } else { first(self.train(node)?) };
        Ok(self.builder.instance.departure(stay))
    }

    /// A train's final arrival, or that at the stay which `node` gives.
    pub fn arrival(self, node: Node) -> Result<Event, Error> {
        Ok(if node.is_object() { self.stay(node)?.enter() } else { self.builder.instance.arrival(self.train(node)?) })
    }

    pub fn name(&self, train: usize) -> &str {
        self.builder.trains().name(train)
    }
}
