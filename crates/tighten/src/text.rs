//! Findings in words.

use std::{collections::BTreeMap, fmt};

use railsat_model::{Time, format_time};

use crate::{
    deductions::Window,
    findings::{Findings, VisitFinding},
};

/// A clock time always has its seconds here, so that the columns line up.
pub(crate) fn moment(clock: bool, time: Time) -> String {
    format_time(time, clock) + if clock && time % 60 == 0 { ":00" } else { "" }
}

pub(crate) fn list(items: impl IntoIterator<Item = String>, last_joint: &str) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{}{last_joint}{last}", items.join(", ")) }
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
