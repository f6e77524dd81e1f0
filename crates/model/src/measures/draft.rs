//! An instance while measures are built into it.

use super::{Allowed, BranchKind, Editor, Route, Setting};
use crate::{Instance, Purpose, Requirement, Rule, RuleKind, Station, Stay, Step, Time, Train};

pub(super) struct Draft<'a> {
    pub editor: Editor<'a>,
    pub routes: Vec<Route>,
    pub turnarounds: Vec<Turnaround>,
    /// For each train, the visit from which it chooses whether and where to start, once that is needed.
    pub forks: Vec<Option<usize>>,
}

/// A unit that is planned to go from one train to another.
#[derive(Clone)]
pub(super) struct Turnaround {
    pub arriving: Stay,
    pub departing: Stay,
    pub least: Time,
}

impl<'a> Draft<'a> {
    pub fn new(instance: &'a mut Instance, pasts: Option<&[Vec<Step>]>) -> Self {
        let route = |train: usize| Route::of(instance, train, pasts.map(|pasts| &pasts[train][..]));
        let routes: Vec<Route> = (0..instance.trains.len()).map(route).collect();
        Self {
            turnarounds: turnarounds(instance),
            forks: vec![None; routes.len()],
            routes,
            editor: Editor::new(instance),
        }
    }

    pub fn instance(&self) -> &Instance {
        self.editor.instance
    }

    pub fn train(&self, train: usize) -> &Train {
        &self.editor.instance.trains[train]
    }

    /// The name under which the timetable knows a train or its second part.
    pub fn planned_name(&self, train: usize) -> &str {
        let train = self.train(train);
        train.second_part_of().unwrap_or(&train.name)
    }

    pub fn allowed(&self, train: usize) -> Allowed {
        self.instance().measures.allowed_for(self.planned_name(train))
    }

    /// The visits of a train whose branch is of a kind, and which a schedule may make.
    pub fn markers(&self, train: usize, is_wanted: impl Fn(&BranchKind) -> bool) -> Vec<usize> {
        let visits = &self.train(train).visits;
        (0..visits.len())
            .filter(|&at| visits[at].branch_kind().is_some_and(&is_wanted) && !visits[at].is_barred())
            .collect()
    }

    /// The stops and runs, on any track, that follow these visits.
    pub fn successors(&self, train: usize, of: &[usize]) -> Vec<usize> {
        let visits = &self.train(train).visits;
        let mut next: Vec<usize> = of.iter().flat_map(|&at| &visits[at].next).copied().collect();
        next.retain(|&at| !visits[at].is_marker());
        next.sort_unstable();
        next.dedup();
        next
    }

    /// The trains that are planned to get a train's unit.
    pub fn next_trips(&self, train: usize) -> impl Iterator<Item = usize> {
        self.turnarounds.iter().filter(move |it| it.arriving.train == train).map(|it| it.departing.train)
    }

    /// The trains that are planned to bring a train's unit.
    pub fn previous_trips(&self, train: usize) -> impl Iterator<Item = usize> {
        self.turnarounds.iter().filter(move |it| it.departing.train == train).map(|it| it.arriving.train)
    }

    /// Whether trains can turn at a station. If no station is said to allow it, all do that are not said not to.
    pub fn can_turn_at(&self, station: usize) -> bool {
        let stations = &self.instance().stations;
        match stations[station].turn {
            Setting::Unstated => stations.iter().all(|other| other.turn.seconds().is_none()),
            stated => stated != Setting::No,
        }
    }

    pub fn turn_time(&self, station: usize) -> Time {
        self.instance().stations[station].turn.seconds().unwrap_or(Station::USUAL_TURN)
    }

    pub fn add_rule(&mut self, name: &str, kind: RuleKind) {
        self.editor.instance.rules.push(Rule::new(Some(name.to_owned()), kind));
    }

    /// Adds a requirement, in place of the one that an earlier offer made under that name for those visits.
    pub fn require(&mut self, name: &str, when: Stay, mut one_of: Vec<Stay>) {
        if when.visits.is_empty() {
            return;
        }
        one_of.retain(|stay| !stay.visits.is_empty());
        let is_older = |rule: &Rule| {
            let RuleKind::Requirement(Requirement { when: older, .. }) = &rule.kind else { return false };
            older.train == when.train
                && older.visits.iter().any(|visit| when.visits.contains(visit))
                && rule.name.as_deref() == Some(name)
        };
        let older = self.instance().rules.iter().position(is_older);
        let kind = RuleKind::Requirement(Requirement { when, one_of });
        match older {
            Some(at) => self.editor.instance.rules[at].kind = kind,
            None => self.add_rule(name, kind),
        }
    }
}

/// The planned turnarounds. A kept platform is one too, if no link says how long it takes.
pub(super) fn turnarounds(instance: &Instance) -> Vec<Turnaround> {
    let is_planned = |stay: &Stay| !instance.trains[stay.train].visits[stay.visits[0]].is_marker();
    let (mut linked, mut kept) = (Vec::new(), Vec::new());
    for rule in instance.rules.iter().filter(|rule| rule.price.is_none()) {
        let (list, arriving, departing, least) = match &rule.kind {
            RuleKind::Link(link) if link.purpose == Purpose::Turnaround => {
                (&mut linked, &link.from.stay, &link.to.stay, link.min.unwrap_or(0))
            }
            RuleKind::KeptPlatform(rule) => (&mut kept, &rule.arriving, &rule.departing, 0),
            _ => continue,
        };
        if arriving.train != departing.train && is_planned(arriving) && is_planned(departing) {
            list.push(Turnaround { arriving: arriving.clone(), departing: departing.clone(), least });
        }
    }
    let trains = |it: &Turnaround| (it.arriving.train, it.departing.train);
    let pairs: std::collections::HashSet<_> = linked.iter().map(trains).collect();
    linked.extend(kept.into_iter().filter(|it| !pairs.contains(&trains(it))));
    linked
}
