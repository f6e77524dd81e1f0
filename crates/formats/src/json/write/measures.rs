//! Writes what may be done beyond waiting, the facts of that kind, and branches.

use railsat_model::{Allowed, Branch, BranchKind, Period, Setting, Train};

use super::{Writer, time};
use crate::{
    allowed_in_words,
    json_writing::{Fields, list, string},
};

pub(super) fn allowed(allowed: Allowed) -> String {
    list(allowed_in_words(allowed).iter().map(|words| string(words)))
}

pub(super) fn setting(setting: Setting) -> Option<String> {
    match setting {
        Setting::Unstated => None,
        Setting::No => Some(false.to_string()),
        Setting::Yes(seconds) => Some(seconds.to_string()),
    }
}

impl Writer<'_> {
    pub(super) fn single_line(&self) -> Vec<String> {
        let line = |&(section, period): &(usize, Period)| {
            let ends = list(self.instance.sections[section].ends.map(|station| self.station(station)));
            Fields::default().with("section", ends).and(self.period(period)).end()
        };
        self.instance.measures.single_line.iter().map(line).collect()
    }

    pub(super) fn measures_of(&self, Train { name, .. }: &Train) -> Fields {
        let measures = &self.instance.measures;
        Fields::default()
            .maybe("allow", measures.by_train.get(name).copied().map(allowed))
            .maybe("cancelled", measures.cancelled.contains(name).then_some(true))
            .maybe("starts_at", measures.starts.get(name).map(|&station| self.station(station)))
            .maybe("terminates_at", measures.ends.get(name).map(|&station| self.station(station)))
    }

    pub(super) fn branch(&self, Branch { kind, skips, price, is_fact }: &Branch) -> String {
        let train = |name: Option<&String>| Fields::default().maybe("train", name.map(|name| string(name)));
        let (word, details) = match kind {
            BranchKind::Entrance => ("entrance", train(None)),
            BranchKind::Cancel => ("cancel", train(None)),
            BranchKind::NotNeeded { of } => ("not-needed", train(Some(of))),
            BranchKind::Start { unit_of } => ("start", train(unit_of.as_ref())),
            BranchKind::End { is_resumed } => (if *is_resumed { "interrupt" } else { "end" }, train(None)),
            BranchKind::GiveUnit { to } => ("give-unit", train(Some(to))),
            BranchKind::Exit => ("exit", train(None)),
            BranchKind::WrongTrack { during } => ("wrong-track", during.map(|it| self.period(it)).unwrap_or_default()),
        };
        let skips = list([skips.start, skips.end].map(|position| position.to_string()));
        let fields = Fields::default().with("kind", string(word)).and(details).with("skips", skips);
        fields.maybe("price", *price).maybe("fact", is_fact.then_some(true)).end()
    }

    fn period(&self, Period { from, until }: Period) -> Fields {
        Fields::default().with("from", time(from, self.instance.clock)).with("until", time(until, self.instance.clock))
    }
}
