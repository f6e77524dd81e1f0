//! What has been decided or has happened elsewhere, and leaves the solver no choice.
//!
//! All but a speed restriction are only recorded in [`Instance::measures`], and take effect through
//! [`Instance::offer_measures`]. Their consequences are then the same in whatever order they were stated.

mod speed;

use crate::{Direction, Instance, Period, Purpose, RuleKind, Stay, Step, measures::Route, quoted};

impl Instance {
    /// Cancels a train at no cost. `past` is what it has done, if its windows do not say.
    ///
    /// Its unit stays where it is. So the unit's next trips are cancelled too, up to one that it can work from there.
    ///
    /// # Errors
    /// If the train has started.
    pub fn cancel(&mut self, train: usize, past: Option<&[Step]>) -> Result<(), String> {
        let name = &self.trains[train].name;
        let has_started = self.trains[train].second_part_of().is_some() || Route::of(self, train, past).has_started;
        if has_started && !self.measures.cancelled.contains(name) {
            return Err(format!("train {} has started; say where it terminates instead", quoted(name)));
        }
        self.measures.cancelled.insert(name.clone());
        Ok(())
    }

    /// Ends a train at a station on its way, at no cost. `past` is what it has done, if its windows do not say.
    ///
    /// The first later trip of its unit that calls there starts there, and those before it are cancelled.
    ///
    /// # Errors
    /// If the train does not come there on its way, or has left already.
    pub fn terminate(&mut self, train: usize, station: usize, past: Option<&[Step]>) -> Result<(), String> {
        let (route, name) = (Route::of(self, train, past), &self.trains[train].name);
        let (train, place) = (quoted(name), quoted(&self.stations[station].name));
        let Some(call) = route.call_on_the_way(station) else {
            return Err(match route.calls.iter().rfind(|call| call.station == station) {
                _ if route.calls.is_empty() => format!("train {train} has no fixed list of stations to end at"),
                None => format!("train {train} does not come to {place}"),
                Some(call) if call.is_destination => format!("train {train} ends at {place} anyway"),
                Some(call) if call.is_origin => format!("train {train} starts at {place}; cancel it instead"),
                Some(_) => format!("train {train} has left {place}"),
            });
        };
        let stated = self.measures.ends.get(name).copied();
        if let Some(sooner) = stated.filter(|&stated| route.call_on_the_way(stated).is_some_and(|at| at < call)) {
            return Err(format!("train {train} already terminates at {}", quoted(&self.stations[sooner].name)));
        }
        self.measures.ends.insert(name.clone(), station);
        Ok(())
    }

    /// Starts a train at a station on its way, at no cost, with a unit that is said to be there.
    ///
    /// # Errors
    /// If the train has started, or does not come there on its way.
    pub fn start_part_way(&mut self, train: usize, station: usize, past: Option<&[Step]>) -> Result<(), String> {
        let (route, name) = (Route::of(self, train, past), self.trains[train].name.clone());
        if route.has_started {
            return Err(format!("train {} has started", quoted(&name)));
        }
        if route.call_on_the_way(station).is_none() {
            let place = quoted(&self.stations[station].name);
            return Err(format!("train {} does not come to {place} on its way", quoted(&name)));
        }
        self.measures.starts.insert(name, station);
        Ok(())
    }

    /// Takes it that the next trip of a train's unit has another unit, and so runs whatever happens to the train.
    pub fn replace_unit_after(&mut self, train: usize) {
        let mut kept: Vec<(Stay, Stay)> = Vec::new();
        self.rules.retain(|rule| match &rule.kind {
            RuleKind::Link(link) => link.purpose != Purpose::Turnaround || link.from.stay.train != train,
            RuleKind::KeptPlatform(rule) if rule.arriving.train == train => {
                kept.push((rule.arriving.clone(), rule.departing.clone()));
                false
            }
            _ => true,
        });
        // The departing train held no track of its own, since the arriving one held it for both.
        for (arriving, departing) in kept {
            let arrivals = arriving.visits.iter().map(|&at| &self.trains[train].visits[at]);
            let holds: Vec<_> =
                arrivals.filter(|it| !it.is_barred()).filter_map(|it| it.uses.last().copied()).collect();
            for (&at, &hold) in departing.visits.iter().zip(holds.iter().cycle()) {
                let visit = &mut self.trains[departing.train].visits[at];
                if !visit.holds(hold.resource) {
                    visit.uses.push(hold);
                }
            }
        }
    }

    /// Leaves one track of a section open for a period, and lets the trains of both directions take it.
    ///
    /// That is the last track with no closure in the period. Gives the tracks that it closes.
    ///
    /// # Errors
    /// If the section has one track only.
    pub fn work_single_line(&mut self, section: usize, period: Period) -> Result<Vec<usize>, String> {
        let line = &self.sections[section];
        if line.tracks_for(Direction::Forward) == line.tracks {
            let [a, b] = line.ends.map(|station| quoted(&self.stations[station].name));
            return Err(format!("there is only one track between {a} and {b}"));
        }
        let overlaps = |closed: &Period| closed.from < period.until && period.from < closed.until;
        let open = line.tracks.iter().rfind(|&&track| !self.resources[track].closures.iter().any(overlaps));
        let open = open.or(line.tracks.last());
        let closed: Vec<usize> = line.tracks.iter().filter(|&track| Some(track) != open).copied().collect();
        closed.iter().for_each(|&track| self.resources[track].closures.push(period));
        self.measures.single_line.push((section, period));
        Ok(closed)
    }
}
