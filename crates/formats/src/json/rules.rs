//! Reads the rules between trains. Connections, turnarounds and frequencies all become links.

use railsat_model::{
    Event, Group, Link, Names, Order, Purpose, Rule, RuleKind, Separation, Side, Stay, Time, Train, Visit,
};

use super::{
    network::{Network, look_up},
    train::Layout,
    values::{duration, either, label, offset},
};
use crate::{
    Error,
    error::quoted,
    node::{Node, Object},
};

pub(super) struct RuleReader<'a> {
    pub network: &'a Network,
    pub names: &'a Names,
    pub trains: &'a [Train],
    pub layouts: &'a [Layout<'a>],
}

impl RuleReader<'_> {
    /// Every rule, with the value that it comes from.
    pub fn all<'t>(&self, root: &Object<'t>) -> Result<Vec<(Rule, Node<'t>)>, Error> {
        let mut rules = Vec::new();
        for node in root.list("links")? {
            rules.push((self.link(node)?, node));
        }
        for node in root.list("connections")? {
            rules.push((self.connection(node)?, node));
        }
        for node in root.list("turnarounds")? {
            rules.push((self.turnaround(node)?, node));
        }
        for node in root.list("frequencies")? {
            rules.extend(self.frequency(node)?.into_iter().map(|link| (link, node)));
        }
        for node in root.list("separations")? {
            rules.push((self.separation(node)?, node));
        }
        for node in root.list("groups")? {
            rules.push((self.group(node)?, node));
        }
        for node in root.list("orders")? {
            rules.push((self.order(node)?, node));
        }
        Ok(rules)
    }

    fn link(&self, node: Node) -> Result<Rule, Error> {
        let rule = node.object(&["name", "from", "to", "min", "max"])?;
        let (from, to) = (self.event(rule.need("from")?)?, self.event(rule.need("to")?)?);
        let (min, max) = (rule.read("min", offset)?, rule.read("max", offset)?);
        Ok(Rule::new(rule.read("name", label)?, RuleKind::Link(Link::new(from, to, min, max))))
    }

    fn connection(&self, node: Node) -> Result<Rule, Error> {
        let rule = node.object(&["name", "from", "to", "station", "min", "max"])?;
        let station = self.network.stations.name(self.network.station(rule.need("station")?)?);
        let from = Event { stay: self.stay(self.train(rule.need("from")?)?, &rule)?, side: Side::Enter };
        let to = Event { stay: self.stay(self.train(rule.need("to")?)?, &rule)?, side: Side::Leave };
        self.named_link(&rule, &format!("connection at {station}"), [from, to], window(&rule)?)
    }

    fn turnaround(&self, node: Node) -> Result<Rule, Error> {
        let rule = node.object(&["name", "from", "to", "min", "max"])?;
        let ends = [self.arrival(self.train(rule.need("from")?)?), self.departure(self.train(rule.need("to")?)?)];
        self.named_link(&rule, "turnaround", ends, window(&rule)?)
    }

    fn frequency(&self, node: Node) -> Result<Vec<Rule>, Error> {
        let rule =
            node.object(&["name", "trains", "station", "resource", "event", "every", "tolerance", "min", "max"])?;
        either(&rule, "every", "min")?;
        either(&rule, "every", "max")?;
        let window = match (rule.read("every", duration)?, rule.read("tolerance", duration)?) {
            (Some(every), tolerance) => (every - tolerance.unwrap_or(0), Some(every + tolerance.unwrap_or(0))),
            (None, None) if rule.get("min").or(rule.get("max")).is_some() => window(&rule)?,
            _ => return Err(node.error("a frequency needs `every` and perhaps `tolerance`, or else `min` or `max`")),
        };
        let event = |train: Node| match (self.train(train)?, rule.get("station"), rule.get("resource")) {
            (train, None, None) if rule.get("event").is_none() => Ok(self.departure(train)),
            (train, station, _) => {
                let usual = if station.is_some() { Side::Leave } else { Side::Enter };
                Ok(Event { stay: self.stay(train, &rule)?, side: rule.read("event", side)?.unwrap_or(usual) })
            }
        };
        let events: Vec<Event> = rule.need("trains")?.list()?.into_iter().map(event).collect::<Result<_, Error>>()?;
        if events.len() < 2 {
            return Err(node.error("a frequency needs two trains or more"));
        }
        let link = |pair: &[Event]| self.named_link(&rule, "frequency", [pair[0].clone(), pair[1].clone()], window);
        events.windows(2).map(link).collect()
    }

    fn named_link(
        &self,
        rule: &Object,
        kind: &str,
        ends: [Event; 2],
        window: (Time, Option<Time>),
    ) -> Result<Rule, Error> {
        let [first, second] = ends.each_ref().map(|event| self.names.name(event.stay.train));
        let name = rule.read("name", label)?.unwrap_or_else(|| format!("{kind} from {first} to {second}"));
        let [from, to] = ends;
        Ok(Rule::new(
            Some(name),
            RuleKind::Link(Link {
                from,
                to,
                min: Some(window.0),
                max: window.1,
                purpose: Purpose::Other,
                passengers: None,
            }),
        ))
    }

    pub fn separation(&self, node: Node) -> Result<Rule, Error> {
        let rule = node.object(&["name", "a", "b", "gap", "after_a", "after_b"])?;
        let gap = |key: &str| duration(either(&rule, "gap", key)?.map_or_else(|| rule.need(key), Ok)?);
        let (a, b) = (self.event(rule.need("a")?)?, self.event(rule.need("b")?)?);
        Ok(Rule::new(
            rule.read("name", label)?,
            RuleKind::Separation(Separation { a, b, after_a: gap("after_a")?, after_b: gap("after_b")? }),
        ))
    }

    pub fn group(&self, node: Node) -> Result<Rule, Error> {
        let rule = node.object(&["name", "members"])?;
        let stay = |node: Node| {
            let place = node.object(&["train", "station", "resource", "visit"])?;
            self.stay(self.train(place.need("train")?)?, &place)
        };
        let member = |node: Node| node.one_or_more()?.into_iter().map(stay).collect();
        let members = rule.need("members")?.list()?.into_iter().map(member).collect::<Result<_, _>>()?;
        Ok(Rule::new(rule.read("name", label)?, RuleKind::Group(Group { members })))
    }

    pub fn order(&self, node: Node) -> Result<Rule, Error> {
        let rule = node.object(&["first", "second", "resource"])?;
        let resource = rule.read("resource", |node| self.network.resource(node))?;
        let (first, second) = (self.train(rule.need("first")?)?, self.train(rule.need("second")?)?);
        Ok(RuleKind::Order(Order { first, second, resource }).into())
    }

    fn train(&self, node: Node) -> Result<usize, Error> {
        look_up(self.names, node, "train")
    }

    fn event(&self, node: Node) -> Result<Event, Error> {
        let event = node.object(&["train", "station", "resource", "visit", "event"])?;
        let stay = self.stay(self.train(event.need("train")?)?, &event)?;
        Ok(Event { stay, side: event.read("event", side)?.unwrap_or(Side::Enter) })
    }

    /// The visits of `train` that fit all that `place` gives of `visit`, `station` and `resource`.
    fn stay(&self, train: usize, place: &Object) -> Result<Stay, Error> {
        let all = &self.trains[train].visits;
        let station = place.read("station", |node| self.network.station(node))?;
        let resource = place.read("resource", |node| self.network.resource(node))?;
        let mut visits = Vec::new();
        match place.get("visit") {
            Some(named) => {
                for node in named.one_or_more()?.into_iter().take(all.len() + 1) {
                    visits.extend(self.layouts[train].visits(node)?);
                }
            }
            None if station.or(resource).is_some() => visits.extend(0..all.len()),
            None => return Err(place.node.error("say where: give a `station`, a `resource` or a `visit`")),
        }
        visits.retain(|&visit| fits(&all[visit], station, resource));
        if visits.is_empty() {
            let wanted = place.get("resource").or(place.get("station")).unwrap_or(place.node);
            return Err(wanted.error(format!("train {} makes no such visit", quoted(self.names.name(train)))));
        }
        Ok(Stay { train, visits })
    }

    /// Leaving its first station or, if it starts on the line, entering that.
    fn departure(&self, train: usize) -> Event {
        let visits: Vec<usize> = self.layouts[train].spans[0].clone().collect();
        let first = &self.trains[train].visits[visits[0]];
        let stands = (first.station.is_some() || first.uses.is_empty()) && !first.next.is_empty();
        Event { stay: Stay { train, visits }, side: if stands { Side::Leave } else { Side::Enter } }
    }

    /// Entering its last station or, if it ends on the line, leaving that.
    fn arrival(&self, train: usize) -> Event {
        let all = &self.trains[train].visits;
        let last = all.len() - 1;
        let before: Vec<usize> = (0..last).filter(|&visit| all[visit].next.contains(&last)).collect();
        let is_final_stop = |&visit: &usize| all[visit].station.is_some() && all[visit].next.len() == 1;
        let exits = all[last] == Visit::default() && !before.is_empty() && before.iter().all(is_final_stop);
        Event { stay: Stay { train, visits: if exits { before } else { vec![last] } }, side: Side::Enter }
    }
}

pub(super) fn fits(visit: &Visit, station: Option<usize>, resource: Option<usize>) -> bool {
    station.is_none_or(|station| visit.station == Some(station))
        && resource.is_none_or(|resource| visit.uses.iter().any(|hold| hold.resource == resource))
}

fn window(rule: &Object) -> Result<(Time, Option<Time>), Error> {
    match (rule.read("min", duration)?.unwrap_or(0), rule.read("max", duration)?) {
        (min, Some(max)) if max < min => Err(rule.node.error("`max` is less than `min`")),
        window => Ok(window),
    }
}

fn side(node: Node) -> Result<Side, Error> {
    match node.text()?.as_ref() {
        "enter" => Ok(Side::Enter),
        "leave" => Ok(Side::Leave),
        _ => Err(node.expected("\"enter\" or \"leave\"")),
    }
}
