//! Findings and rules in words.

use std::{collections::BTreeMap, fmt};

use railsat_model::{Instance, Stay, Time};

use crate::{Findings, Rule, RuleFinding, VisitFinding, Window};

/// A time as an instance file takes it: the hours of a clock go on past midnight.
fn moment(clock: bool, time: Time) -> String {
    let (sign, seconds) = (if time < 0 { "-" } else { "" }, time.unsigned_abs());
    if clock {
        format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    } else {
        time.to_string()
    }
}

fn list(items: impl IntoIterator<Item = String>, last_joint: &str) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{}{last_joint}{last}", items.join(", ")) }
}

pub(crate) fn describe(instance: &Instance, rule: Rule) -> RuleFinding {
    let label = |name: &Option<String>| name.as_ref().map_or(String::new(), |name| format!("{name}: "));
    let train = |train: usize| &instance.trains[train].name;
    let resource = |resource: usize| &instance.resources[resource].name;
    let (kind, text) = match rule {
        Rule::Link(at) => {
            let link = &instance.links[at];
            let time = match (link.min, link.max) {
                (Some(min), Some(max)) if min == max => format!("exactly {min} s"),
                (Some(min), Some(max)) => format!("{min} to {max} s"),
                (Some(min), None) => format!("at least {min} s"),
                (None, max) => format!("at most {} s", max.unwrap_or_default()),
            };
            let [from, to] = [&link.from, &link.to].map(|event| instance.describe(event));
            ("link", format!("{}{time} from {from} to {to}", label(&link.name)))
        }
        Rule::Separation(at) => {
            let gap = &instance.separations[at];
            let [a, b] = [&gap.a, &gap.b].map(|event| instance.describe(event));
            let (name, ahead, behind) = (label(&gap.name), gap.after_a, gap.after_b);
            ("separation", format!("{name}{ahead} s from {a} to {b}, or {behind} s the other way"))
        }
        Rule::Reception(at) => {
            let (place, time) = (&instance.stations[at].name, instance.stations[at].reception);
            ("reception", format!("opposing trains arrive at {place} at least {time} s apart"))
        }
        Rule::Expedition(at) => {
            let (place, time) = (&instance.stations[at].name, instance.stations[at].expedition);
            ("expedition", format!("an arrival at {place} and an opposing departure are at least {time} s apart"))
        }
        Rule::Group(at) => {
            let stay =
                |stay: &Stay| format!("train {} at {}", train(stay.train), instance.place(stay.train, stay.visits[0]));
            let members = instance.groups[at].members.iter().map(|member| list(member.iter().map(stay), " with "));
            ("group", format!("{}{} cover the same time", label(&instance.groups[at].name), list(members, " and ")))
        }
        Rule::Order(at) => {
            let order = instance.orders[at];
            let place = order.resource.map_or("everywhere".to_owned(), |on| format!("on {}", resource(on)));
            ("order", format!("train {} goes before train {} {place}", train(order.first), train(order.second)))
        }
        Rule::Closures(at) => {
            let periods = instance.resources[at].merged_closures().into_iter().map(|period| {
                format!("from {} to {}", moment(instance.clock, period.from), moment(instance.clock, period.until))
            });
            ("closure", format!("{} is closed {}", resource(at), list(periods, " and ")))
        }
        Rule::Conflict(at) => {
            let (a, b) = instance.conflicts[at];
            ("conflict", format!("two trains cannot hold {} and {} together", resource(a), resource(b)))
        }
        Rule::Resource(at) => ("resource", format!("{} holds one train at a time", resource(at))),
    };
    RuleFinding { kind, text }
}

impl Findings {
    fn inconsistency(&self) -> Vec<String> {
        let names = list(self.trains.iter().map(|train| train.id.clone()), " and ");
        let subject = match self.trains.len() {
            1 => format!("train {names} cannot keep to its windows and running times"),
            _ => format!("trains {names} cannot keep to their windows and running times"),
        };
        let mut lines = vec![format!("Inconsistent: {subject}{}", if self.rules.is_empty() { "." } else { " while" })];
        lines.extend(self.rules.iter().map(|rule| format!("  - {}", rule.text)));
        lines.extend((!self.complete).then(|| "The filters were stopped, so some of these may play no part.".into()));
        lines
    }

    fn window(&self, window: Option<Window>) -> String {
        let Some(Window { earliest, latest }) = window else { return "impossible".into() };
        let from = moment(self.clock, earliest);
        match latest {
            None => format!("{from} or later"),
            Some(latest) if latest == earliest => from,
            Some(latest) => format!("{from} to {}", moment(self.clock, latest)),
        }
    }

    fn row(&self, train: &str, visit: &VisitFinding) -> [String; 5] {
        let place = match visit.resources.join("+") {
            held if held.is_empty() => visit.place.clone(),
            held if held.contains(&visit.place) => held,
            held => format!("{} ({held})", visit.place),
        };
        let lost = visit.lost().map_or(String::new(), |seconds| format!("{seconds} s"));
        [train.to_owned(), place, self.window(visit.alone), self.window(visit.tightened), lost]
    }

    fn windows(&self) -> Vec<String> {
        let visits = self.trains.iter().flat_map(|train| train.visits.iter().map(|visit| (&train.id, visit)));
        let tighter = visits.clone().filter(|(_, visit)| visit.alone != visit.tightened);
        let mut rows: Vec<[String; 5]> = tighter.map(|(train, visit)| self.row(train, visit)).collect();
        let mut lines = vec![
            "No inconsistency found. That does not prove that a schedule exists.".to_owned(),
            format!("Windows tightened: {} of {}. Orders fixed: {}.", rows.len(), visits.count(), self.orders.len()),
        ];
        lines.extend((!self.complete).then(|| "The filters ended early; they might remove more.".into()));
        if !rows.is_empty() {
            rows.insert(0, ["train", "enters", "if it were alone", "tightened", "lost"].map(str::to_owned));
            let widths = [0, 1, 2, 3, 4].map(|at| rows.iter().map(|row| row[at].chars().count()).fold(0, usize::max));
            let cell = |(cell, width): (&String, usize)| format!("{cell:0$}  ", width.min(60));
            lines.push(String::new());
            lines.extend(rows.iter().map(|row| row.iter().zip(widths).map(cell).collect()));
        }
        lines
    }

    fn fixed_orders(&self) -> Vec<String> {
        let mut places: BTreeMap<_, Vec<&str>> = BTreeMap::new();
        for order in &self.orders {
            places.entry((&order.first, &order.second)).or_default().extend(order.resources.iter().map(String::as_str));
        }
        let line = |((first, second), mut places): ((&String, &String), Vec<&str>)| {
            places.dedup();
            format!("{first} before {second} on {}", places.join(", "))
        };
        (!places.is_empty()).then(String::new).into_iter().chain(places.into_iter().map(line)).collect()
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines =
            if self.inconsistent { self.inconsistency() } else { [self.windows(), self.fixed_orders()].concat() };
        // Names come from files, and must not steer a terminal or turn a line round.
        let steers = |c: char| {
            c.is_control() || ('\u{2028}'..='\u{202e}').contains(&c) || ('\u{2066}'..='\u{2069}').contains(&c)
        };
        lines.iter().try_for_each(|line| writeln!(f, "{}", line.trim_end().replace(steers, "\u{fffd}")))
    }
}
