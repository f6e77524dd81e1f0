//! Tells whether an instance is the one that a journal or a saved state was made for.
//!
//! Files store the result, so what goes into it must never change. It depends on no order that a file may lose.

use railsat_model::{Allowed, Instance, Measures, Rule, RuleKind, Setting, Time, Train};

/// The 64-bit FNV-1a hash.
#[derive(Clone, Copy)]
struct Hash(u64);

impl Hash {
    const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    fn bytes(self, bytes: &[u8]) -> Self {
        Self(bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
    }

    fn numbers(self, numbers: impl IntoIterator<Item = impl Into<Option<Time>>>) -> Self {
        numbers.into_iter().fold(self, |hash, it| hash.bytes(&it.into().unwrap_or(Time::MIN).to_le_bytes()))
    }

    fn text(self, text: &str) -> Self {
        self.bytes(text.as_bytes()).bytes(&[0])
    }

    fn in_any_order(self, parts: impl IntoIterator<Item = Self>) -> Self {
        self.bytes(&parts.into_iter().fold(0, |sum: u64, part| sum.wrapping_add(part.0)).to_le_bytes())
    }
}

pub(super) fn fingerprint(instance: &Instance) -> String {
    let closures = instance.resources.iter().flat_map(|resource| {
        resource.closures.iter().map(|period| Hash::EMPTY.text(&resource.name).numbers([period.from, period.until]))
    });
    let stations = instance.stations.iter().map(|it| Hash::EMPTY.text(&it.name).numbers([it.reception, it.expedition]));
    let sections = instance.sections.iter().map(|section| Hash::EMPTY.numbers([section.following]));
    let hash = Hash::EMPTY
        .numbers([instance.now, Some(instance.settled_cost), Some(instance.conflicts.len() as Time)])
        .text(instance.feed.as_ref().map_or("", |feed| &feed.date))
        .in_any_order(of_measures(&instance.measures))
        .in_any_order(closures.chain(stations).chain(sections))
        .in_any_order(instance.trains.iter().map(|train| of_train(instance, train)))
        .in_any_order(instance.rules.iter().map(|rule| of_rule(instance, rule)));
    format!("{:016x}", hash.0)
}

fn of_measures(measures: &Measures) -> impl Iterator<Item = Hash> {
    let allowed = |train: &str, it: &Allowed| {
        Hash::EMPTY
            .text(train)
            .numbers([it.cancel, it.short_turn, it.wrong_track, it.drop_connection].map(Setting::seconds))
    };
    let places = measures.ends.iter().chain(&measures.starts);
    (measures.by_train.iter().map(move |(train, it)| allowed(train, it)))
        .chain([allowed("", &measures.allowed)])
        .chain(measures.cancelled.iter().map(|train| Hash::EMPTY.text(train)))
        .chain(places.map(|(train, &station)| Hash::EMPTY.text(train).numbers([station as Time])))
}

fn of_train(instance: &Instance, train: &Train) -> Hash {
    train.visits.iter().fold(Hash::EMPTY.text(&train.name).numbers([train.weight]), |hash, visit| {
        let pieces = visit.costs.iter().flat_map(|curve| &curve.pieces);
        let holds = visit
            .uses
            .iter()
            .map(|it| Hash::EMPTY.text(&instance.resources[it.resource].name).numbers([it.release_time]));
        hash.numbers([visit.earliest, visit.latest, Some(visit.min_duration), visit.max_duration, visit.aimed])
            .numbers([visit.passengers])
            .numbers(pieces.flat_map(|piece| [piece.from, piece.value, piece.slope, piece.per]))
            .in_any_order(visit.next.iter().map(|&next| Hash::EMPTY.numbers([next as Time])))
            .in_any_order(holds)
    })
}

fn of_rule(instance: &Instance, rule: &Rule) -> Hash {
    let names = rule.kind.trains().into_iter().map(|train| &instance.trains[train].name);
    let hash = names.fold(Hash::EMPTY.text(rule.kind.word()), |hash, name| hash.text(name));
    let hash = hash.numbers([Time::from(rule.price.is_some())]);
    match &rule.kind {
        RuleKind::Link(link) => hash.numbers([link.min, link.max]),
        RuleKind::Separation(rule) => hash.numbers([rule.after_a, rule.after_b]),
        RuleKind::Order(order) => hash.text(order.resource.map_or("", |at| &instance.resources[at].name)),
        RuleKind::Group(_) | RuleKind::KeptPlatform(_) | RuleKind::Requirement(_) => hash,
    }
}
