//! Writes the rules, kind by kind.

use railsat_model::{Event, Price, Rule, RuleKind, Side, Stay};

use super::{Writer, one_or_list, word};
use crate::{
    json::{PURPOSES, fits, version::usual_purpose},
    json_writing::{Fields, list, string},
};

/// The lists, in the order in which they are read.
const LISTS: [&str; 6] = ["links", "separations", "groups", "orders", "platforms", "requirements"];

impl Writer<'_> {
    /// Each list with its items. Rules are numbered if reading them kind by kind would change their order.
    pub(super) fn rules(&self) -> Vec<(&'static str, Vec<String>)> {
        let written: Vec<_> = self.instance.rules.iter().map(|rule| self.rule(rule)).collect();
        let place = |list: &str| LISTS.iter().position(|&known| known == list).expect("each kind has its list");
        let is_in_order = written.is_sorted_by_key(|(list, ..)| place(list));
        let mut lists = LISTS.map(|list| (list, Vec::new()));
        for (number, (list, fields, newer)) in (1_usize..).zip(written) {
            let newer = newer.maybe("number", (!is_in_order).then_some(number));
            lists[place(list)].1.push(self.with_newer(fields, newer).end());
        }
        lists.into()
    }

    /// Its list, its keys of version 1, and those of version 2.
    fn rule(&self, Rule { name, price, kind }: &Rule) -> (&'static str, Fields, Fields) {
        let named = Fields::default().maybe("name", name.as_deref().map(string));
        let newer = Fields::default().maybe("price", price.as_ref().map(|price| self.price(price)));
        let stay = |stay: &Stay| self.stay(stay).end();
        match kind {
            RuleKind::Link(link) => {
                let ends = named.with("from", self.event(&link.from)).with("to", self.event(&link.to));
                let is_usual = link.purpose == usual_purpose(self.version, name.as_deref());
                let newer = newer.maybe("purpose", (!is_usual).then(|| word(&PURPOSES, &link.purpose)));
                let newer = newer.maybe("passengers", link.passengers);
                ("links", ends.maybe("min", link.min).maybe("max", link.max), newer)
            }
            RuleKind::Separation(rule) => {
                let ends = named.with("a", self.event(&rule.a)).with("b", self.event(&rule.b));
                ("separations", ends.with("after_a", rule.after_a).with("after_b", rule.after_b), newer)
            }
            RuleKind::Group(group) => {
                let members = group.members.iter().map(|stays| one_or_list(stays.iter().map(stay).collect()));
                ("groups", named.with("members", list(members)), newer)
            }
            RuleKind::Order(order) => {
                let trains =
                    Fields::default().with("first", self.id(order.first)).with("second", self.id(order.second));
                ("orders", trains.maybe("resource", order.resource.map(|it| self.resource(it))), named.and(newer))
            }
            RuleKind::KeptPlatform(rule) => (
                "platforms",
                named.with("arriving", stay(&rule.arriving)).with("departing", stay(&rule.departing)),
                newer,
            ),
            RuleKind::Requirement(rule) => {
                let one_of = list(rule.one_of.iter().map(stay));
                ("requirements", named.with("when", stay(&rule.when)).with("one_of", one_of), newer)
            }
        }
    }

    fn price(&self, price: &Price) -> String {
        match price {
            Price::Fixed(cost) => cost.to_string(),
            Price::Delay { at, seconds, passengers } => Fields::default()
                .with("delay", seconds)
                .with("at", self.stay(at).end())
                .maybe("passengers", *passengers)
                .end(),
        }
    }

    fn id(&self, train: usize) -> String {
        string(&self.instance.trains[train].name)
    }

    /// By its station or its resource if that singles it out, else by its visits.
    fn stay(&self, stay: &Stay) -> Fields {
        let visits = &self.instance.trains[stay.train].visits;
        let selects = |station, resource| {
            (0..visits.len()).filter(|&at| fits(&visits[at], station, resource)).eq(stay.visits.iter().copied())
        };
        let (first, folded) = (stay.visits.first().map(|&first| &visits[first]), &self.folded[stay.train]);
        let mut held = first.into_iter().flat_map(|first| &first.uses).map(|hold| hold.resource);
        let fields = Fields::default().with("train", self.id(stay.train));
        if let Some(station) = first.and_then(|first| first.station).filter(|&station| selects(Some(station), None)) {
            fields.with("station", self.station(station))
        } else if let Some(resource) = held.find(|&resource| selects(None, Some(resource))) {
            fields.with("resource", self.resource(resource))
        } else {
            fields.with("visit", folded.references(&folded.entries_of(&stay.visits)))
        }
    }

    fn event(&self, event: &Event) -> String {
        self.stay(&event.stay).maybe("event", (event.side == Side::Leave).then_some("\"leave\"")).end()
    }
}
