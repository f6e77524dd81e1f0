//! Writes an instance, a visit a line, so that reading it gives an equal one.

use std::fmt::Display;

use railsat_model::{Curve, Event, Instance, Piece, RuleKind, Side, Stage, Station, Stay, Time, Train, Use};

use super::{HALF_DAY, VERSION, fold::Folded, network::named_tracks, rules::fits};
use crate::{
    compose::{Fields, block, list, string},
    format_time,
};

/// A valid instance in railsat's JSON. Reading the text gives an equal instance.
pub fn to_json(instance: &Instance) -> String {
    let writer = Writer::new(instance);
    let mut members = vec![format!("\"railsat\": {VERSION}")];
    members.extend(instance.name.as_ref().map(|name| format!("\"name\": {}", string(name))));
    members.extend(instance.clock.then(|| "\"clock\": true".into()));
    members.extend(instance.now.map(|now| format!("\"now\": {}", time(now, instance.clock))));
    members.extend(nonzero(instance.settled_cost).map(|cost| format!("\"settled_cost\": {cost}")));
    let pair = |&(a, b): &(usize, usize)| list([a, b].map(|resource| writer.resource(resource)));
    let sections = [
        (
            "stations",
            instance.stations.iter().zip(&writer.tracks).map(|(s, tracks)| writer.station(s, tracks)).collect(),
        ),
        ("resources", writer.resources()),
        ("closures", writer.closures()),
        ("conflicts", instance.conflicts.iter().map(pair).collect()),
        ("trains", instance.trains.iter().zip(&writer.folded).map(|(train, at)| writer.train(train, at)).collect()),
        ("links", writer.links()),
        ("separations", writer.separations()),
        ("groups", writer.groups()),
        ("orders", writer.orders()),
    ];
    for (key, items) in sections.into_iter().filter(|(key, items)| *key == "trains" || !items.is_empty()) {
        members.push(format!("\"{key}\": {}", block(&items, 2)));
    }
    format!("{{\n  {}\n}}\n", members.join(",\n  "))
}

struct Writer<'a> {
    instance: &'a Instance,
    /// For each station, the resources that it declares as its tracks.
    tracks: Vec<Vec<usize>>,
    folded: Vec<Folded>,
}

impl<'a> Writer<'a> {
    fn new(instance: &'a Instance) -> Self {
        let mut stays = vec![Vec::new(); instance.trains.len()];
        instance.rules.iter().flat_map(|rule| rule.kind.stays()).for_each(|stay| stays[stay.train].push(stay));
        let folded = instance.trains.iter().zip(&stays).map(|(train, stays)| Folded::new(instance, train, stays));
        Self { instance, tracks: named_tracks(instance), folded: folded.collect() }
    }

    fn resource(&self, resource: usize) -> String {
        string(&self.instance.resources[resource].name)
    }

    fn train_id(&self, train: usize) -> String {
        string(&self.instance.trains[train].name)
    }

    fn station(&self, station: &Station, tracks: &[usize]) -> String {
        let labels = tracks.iter().map(|&track| &self.instance.resources[track].name[station.name.len() + 1..]);
        let are_numbered = labels.clone().zip(1..).all(|(label, number): (&str, usize)| label == number.to_string());
        let declared = if are_numbered { tracks.len().to_string() } else { list(labels.map(string)) };
        Fields::default()
            .with("id", string(&station.name))
            .maybe("km", station.km)
            .maybe("tracks", (!tracks.is_empty()).then_some(declared))
            .maybe("reception", nonzero(station.reception))
            .maybe("expedition", nonzero(station.expedition))
            .end()
    }

    /// Several to a line, and without the station tracks if the reader would append just those.
    fn resources(&self) -> Vec<String> {
        let (count, implied) = (self.instance.resources.len(), self.tracks.concat());
        let listed = count - implied.len();
        let mut lines: Vec<String> = Vec::new();
        for resource in 0..if implied.into_iter().eq(listed..count) { listed } else { count } {
            let name = self.resource(resource);
            match lines.last_mut().filter(|line| line.len() + name.len() < 110) {
                Some(line) => line.extend([", ", &name]),
                None => lines.push(name),
            }
        }
        lines
    }

    fn closures(&self) -> Vec<String> {
        let clock = self.instance.clock;
        let mut lines = Vec::new();
        for resource in &self.instance.resources {
            for period in &resource.closures {
                let fields = Fields::default().with("resource", string(&resource.name));
                lines
                    .push(fields.with("from", time(period.from, clock)).with("until", time(period.until, clock)).end());
            }
        }
        lines
    }

    fn train(&self, train: &Train, folded: &Folded) -> String {
        let entries = &folded.entries;
        // The reader would take such a step back for a forgotten midnight, so this train is written in seconds.
        let mut reached = None;
        let steps_back = |entry: &Stage| {
            reached = reached.max(entry.visit.earliest).max(entry.visit.aimed);
            entry.visit.aimed.zip(reached).is_some_and(|(aimed, reached)| aimed < reached - HALF_DAY)
        };
        let clock = self.instance.clock && !entries.iter().any(steps_back);
        let line = |(index, entry): (usize, &Stage)| {
            let is_last = index + 1 == entries.len();
            let chained = is_last || entry.visit.next == [index + 1];
            self.entry(entry, clock)
                .maybe("next", (!chained).then(|| references(folded, &entry.visit.next)))
                .maybe("stays", (is_last && folded.ends && entry.needs_exit()).then_some(true))
                .end()
        };
        let visits: Vec<String> = entries.iter().enumerate().map(line).collect();
        let weight = (train.weight != 1).then_some(train.weight);
        Fields::default()
            .with("id", string(&train.name))
            .maybe("weight", weight)
            .with("visits", block(&visits, 4))
            .end()
    }

    fn entry(&self, entry: &Stage, clock: bool) -> Fields {
        let visit = &entry.visit;
        let fields = Fields::default()
            .maybe("id", visit.name.as_deref().map(string))
            .maybe("station", visit.station.map(|station| string(&self.instance.stations[station].name)));
        let point = |point: Option<Time>| point.map(|point| time(point, clock));
        let fields = match self.holds(fields, entry) {
            fields if visit.earliest == visit.latest => fields.maybe("at", point(visit.earliest)),
            fields => fields.maybe("earliest", point(visit.earliest)).maybe("latest", point(visit.latest)),
        };
        let fixed = visit.max_duration == Some(visit.min_duration);
        fields
            .maybe("duration", nonzero(visit.min_duration))
            .maybe("fixed", fixed.then_some(true))
            .maybe("max_duration", visit.max_duration.filter(|_| !fixed))
            .maybe("aimed", point(visit.aimed))
            .maybe("costs", (!visit.costs.is_empty()).then(|| list(visit.costs.iter().map(|c| curve(c, clock)))))
    }

    fn holds(&self, fields: Fields, entry: &Stage) -> Fields {
        let held = if entry.choice.is_empty() { &entry.visit.uses } else { &entry.choice };
        let common = held.first().map(|first| first.release_time);
        let common = common.filter(|&common| held.iter().all(|hold| hold.release_time == common));
        let name = |hold: &Use| match nonzero(hold.release_time).filter(|_| common.is_none()) {
            Some(release) => Fields::default().with("id", self.resource(hold.resource)).with("release", release).end(),
            None => self.resource(hold.resource),
        };
        let tracks = entry.visit.station.map_or(&[][..], |station| &self.tracks[station]);
        let takes_any_track = held.iter().map(|hold| &hold.resource).eq(tracks)
            && (held.len() <= 1 || common.is_some() && !entry.choice.is_empty());
        let fields = match &held[..] {
            _ if takes_any_track => fields,
            [hold] => fields.with("resource", name(hold)),
            _ => fields.with(if entry.choice.is_empty() { "resources" } else { "choice" }, list(held.iter().map(name))),
        };
        fields.maybe("release", common.and_then(nonzero))
    }

    /// By its station or its resource if that singles it out, else by its visits.
    fn stay(&self, stay: &Stay) -> Fields {
        let visits = &self.instance.trains[stay.train].visits;
        let selects = |station, resource| {
            (0..visits.len()).filter(|&at| fits(&visits[at], station, resource)).eq(stay.visits.iter().copied())
        };
        let (first, folded) = (&visits[stay.visits[0]], &self.folded[stay.train]);
        let fields = Fields::default().with("train", self.train_id(stay.train));
        if let Some(station) = first.station.filter(|&station| selects(Some(station), None)) {
            fields.with("station", string(&self.instance.stations[station].name))
        } else if let Some(hold) = first.uses.iter().find(|hold| selects(None, Some(hold.resource))) {
            fields.with("resource", self.resource(hold.resource))
        } else {
            fields.with("visit", references(folded, &folded.entries_of(&stay.visits)))
        }
    }

    fn event(&self, event: &Event) -> String {
        self.stay(&event.stay).maybe("event", (event.side == Side::Leave).then_some("\"leave\"")).end()
    }

    fn links(&self) -> Vec<String> {
        let lines = self.instance.links().map(|(rule, link)| {
            let ends = named(&rule.name).with("from", self.event(&link.from)).with("to", self.event(&link.to));
            ends.maybe("min", link.min).maybe("max", link.max).end()
        });
        lines.collect()
    }

    fn separations(&self) -> Vec<String> {
        let lines = self.instance.rules.iter().filter_map(|stated| {
            let RuleKind::Separation(rule) = &stated.kind else { return None };
            let ends = named(&stated.name).with("a", self.event(&rule.a)).with("b", self.event(&rule.b));
            Some(ends.with("after_a", rule.after_a).with("after_b", rule.after_b).end())
        });
        lines.collect()
    }

    fn groups(&self) -> Vec<String> {
        let member = |stays: &Vec<Stay>| one_or_list(stays.iter().map(|stay| self.stay(stay).end()).collect());
        let groups = self.instance.groups();
        groups
            .map(|(rule, group)| named(&rule.name).with("members", list(group.members.iter().map(member))).end())
            .collect()
    }

    fn orders(&self) -> Vec<String> {
        let lines = self.instance.orders().map(|order| {
            let fields = Fields::default().with("first", self.train_id(order.first));
            let resource = order.resource.map(|resource| self.resource(resource));
            fields.with("second", self.train_id(order.second)).maybe("resource", resource).end()
        });
        lines.collect()
    }
}

fn curve(curve: &Curve, clock: bool) -> String {
    let piece = |piece: &Piece| {
        let start = Fields::default().with("from", time(piece.from, clock)).maybe("value", nonzero(piece.value));
        start.maybe("slope", nonzero(piece.slope)).maybe("per", (piece.per != 1).then_some(piece.per)).end()
    };
    list(curve.pieces.iter().map(piece))
}

/// Entries by their ids, or else their positions.
fn references(folded: &Folded, entries: &[usize]) -> String {
    let reference = |&at: &usize| folded.entries[at].visit.name.as_deref().map_or_else(|| (at + 1).to_string(), string);
    one_or_list(entries.iter().map(reference).collect())
}

fn one_or_list(mut items: Vec<String>) -> String {
    if items.len() == 1 { items.remove(0) } else { list(items) }
}

fn named(name: &Option<String>) -> Fields {
    Fields::default().maybe("name", name.as_deref().map(string))
}

fn time(time: Time, clock: bool) -> impl Display {
    if clock { string(&format_time(time, true)) } else { time.to_string() }
}

fn nonzero(number: i64) -> Option<i64> {
    (number != 0).then_some(number)
}
