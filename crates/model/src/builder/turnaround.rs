//! A unit that arrives as one train and leaves as another.

use crate::{Event, Instance, KeptPlatform, Rule, RuleKind, Side, Stay, Use, Visit, quoted};

impl Instance {
    /// A train sets out: it leaves its `first` stop or, if it starts on the line, enters that.
    pub fn departure(&self, first: Stay) -> Event {
        let visit = &self.trains[first.train].visits[first.visits[0]];
        let stands = (visit.station.is_some() || visit.uses.is_empty()) && !visit.next.is_empty();
        Event { stay: first, side: if stands { Side::Leave } else { Side::Enter } }
    }

    /// A train arrives: it enters its last station or, if it ends on the line, leaves that.
    pub fn arrival(&self, train: usize) -> Event {
        let all = &self.trains[train].visits;
        let is_final_stop = |&visit: &usize| all[visit].station.is_some() && all[visit].next.len() == 1;
        let arrivals = self.trains[train].last_visits().flat_map(|last| {
            let before: Vec<usize> = (0..last).filter(|&visit| all[visit].next.contains(&last)).collect();
            let exits = all[last] == Visit::default() && !before.is_empty() && before.iter().all(is_final_stop);
            if exits { before } else { vec![last] }
        });
        Stay { train, visits: arrivals.collect() }.enter()
    }

    /// The visits from `stay` to its train's end, on the first of each choice: those that a delay there would reach.
    pub fn onward_from(&self, stay: &Stay) -> Stay {
        let next = |&visit: &usize| self.trains[stay.train].visits[visit].next.first().copied();
        Stay { train: stay.train, visits: std::iter::successors(stay.visits.first().copied(), next).collect() }
    }

    /// [`Instance::keep_platform`] for the two stays of `turnaround`.
    ///
    /// # Errors
    /// As that; or if it is no link, or may be broken.
    pub fn keep_platform_of(&mut self, turnaround: &Rule) -> Result<(), String> {
        match turnaround {
            Rule { name, price: None, kind: RuleKind::Link(link) } => {
                self.keep_platform(name.clone(), link.from.stay.clone(), link.to.stay.clone())
            }
            _ => Err("a unit that keeps its platform always turns, so its turnaround has no price".into()),
        }
    }

    /// Lets the unit of `arriving`, a train's last stop, stand on its track until it leaves as `departing`, another's
    /// first stop. The time that the turn takes is a [`Link`](crate::Link) of its own.
    ///
    /// The arriving train takes over the hold on the track, and may take only those that the departing one could.
    ///
    /// # Errors
    /// If the two are no stops at one station, or have no track in common.
    pub fn keep_platform(&mut self, name: Option<String>, arriving: Stay, departing: Stay) -> Result<(), String> {
        let visits =
            |stay: &Stay| stay.visits.iter().map(|&at| &self.trains[stay.train].visits[at]).collect::<Vec<_>>();
        let (arrivals, departures) = (visits(&arriving), visits(&departing));
        let [first, second] = [&arriving, &departing].map(|stay| quoted(&self.trains[stay.train].name));
        let station =
            arrivals[0].station.filter(|&at| arrivals.iter().chain(&departures).all(|it| it.station == Some(at)));
        let Some(station) = station.map(|at| &self.stations[at]) else {
            return Err(format!("train {first} does not end in the station where train {second} starts"));
        };
        if station.tracks.is_empty() {
            // There is room for all, so nobody is kept out.
            return Ok(());
        }
        let tracks = station.tracks.clone();
        let is_track = |hold: &Use| tracks.contains(&hold.resource);
        let possible: Vec<usize> =
            departures.iter().flat_map(|it| &it.uses).filter(|it| is_track(it)).map(|it| it.resource).collect();
        let is_useless = |&&at: &&usize| {
            let mut held = self.trains[arriving.train].visits[at].uses.iter().filter(|hold| is_track(hold));
            !possible.is_empty() && !held.any(|hold| possible.contains(&hold.resource))
        };
        let useless: Vec<usize> = arriving.visits.iter().filter(is_useless).copied().collect();
        if useless.len() == arriving.visits.len() {
            return Err(format!("trains {first} and {second} have no track in common at {}", quoted(&station.name)));
        }
        let starts = self.trains[departing.train].earliest_starts();
        let departure = departures.iter().flat_map(|visit| &visit.next).map(|&next| starts[next]).min();
        let exits: Vec<usize> = arrivals.iter().flat_map(|visit| &visit.next).copied().collect();

        for &at in &departing.visits {
            self.trains[departing.train].visits[at].uses.retain(|hold| !is_track(hold));
        }
        let visits = &mut self.trains[arriving.train].visits;
        for at in useless {
            // An empty window bars a visit, and leaves the others their numbers.
            let earliest = *visits[at].earliest.get_or_insert(0);
            visits[at].latest = Some(earliest - 1);
        }
        // Standing there until the planned departure is no delay.
        exits.into_iter().for_each(|exit| visits[exit].earliest = visits[exit].earliest.max(departure));
        self.rules.push(Rule::new(name, RuleKind::KeptPlatform(KeptPlatform { arriving, departing })));
        Ok(())
    }
}
