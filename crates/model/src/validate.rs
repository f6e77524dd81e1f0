//! What makes an instance well formed. Everything downstream may rely on it.

use std::collections::{HashMap, HashSet};

use crate::{Cost, Curve, Event, Instance, Price, Rule, RuleKind, Side, Stay, Time, Visit};

/// The largest magnitude of a time or duration: enough for Unix times until the year 2242.
pub const MAX_TIME: Time = 1 << 33;
/// The largest cost value, slope or weight, and the largest cost of a schedule (exact in a JSON number).
pub const MAX_COST: Cost = 1 << 53;

/// The part of an instance that a complaint is about, so that a reader can point into its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Location {
    Instance,
    Station(usize),
    Section(usize),
    Resource(usize),
    Conflict(usize),
    Train(usize),
    Visit { train: usize, visit: usize },
    Rule(usize),
}

/// Why an instance is not well formed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Invalid {
    /// Where.
    pub location: Location,
    /// The cause, with the names involved.
    pub message: String,
}

type Verdict = Result<(), String>;

fn require(holds: bool, complaint: &str) -> Verdict {
    if holds { Ok(()) } else { Err(complaint.to_owned()) }
}

fn time(what: &str, value: Option<Time>) -> Verdict {
    match value {
        Some(t) if !(-MAX_TIME..=MAX_TIME).contains(&t) => Err(format!("{what} {t} is beyond ±{MAX_TIME} seconds")),
        _ => Ok(()),
    }
}

fn duration(what: &str, value: Option<Time>) -> Verdict {
    match value {
        Some(d) if d < 0 => Err(format!("{what} {d} is negative")),
        _ => time(what, value),
    }
}

fn count(passengers: Option<Cost>) -> Verdict {
    require(passengers.is_none_or(|count| (0..=1_000_000).contains(&count)), "passengers must number 0 to 1,000,000")
}

fn each<'a, T>(
    items: &'a [T],
    location: impl Fn(usize) -> Location,
    label: impl Fn(usize, &T) -> String,
    mut verdict: impl FnMut(usize, &'a T) -> Verdict,
) -> Result<(), Invalid> {
    items.iter().enumerate().try_for_each(|(at, item)| {
        verdict(at, item)
            .map_err(|cause| Invalid { location: location(at), message: format!("{}: {cause}", label(at, item)) })
    })
}

fn rule_label(kind: &str, index: usize, name: &Option<String>) -> String {
    name.as_ref().map_or_else(|| format!("{kind} {}", index + 1), |name| format!("{kind} `{name}`"))
}

impl Instance {
    /// Checks names, indices, graphs, curves and the range of every number.
    ///
    /// An empty window is well formed: it makes a visit impossible, and perhaps the instance infeasible.
    ///
    /// # Errors
    /// With the first fault found.
    pub fn validate(&self) -> Result<(), Invalid> {
        let whole = time("the clock", self.now)
            .and(require((0..=MAX_COST).contains(&self.settled_cost), "the settled cost is out of range"));
        whole.map_err(|message| Invalid { location: Location::Instance, message })?;
        self.validate_network()?;
        self.validate_sections()?;
        let mut names = HashSet::new();
        each(
            &self.trains,
            Location::Train,
            |_, train| format!("train `{}`", train.name),
            |_, train| {
                require(names.insert(&train.name), "its id is used twice")?;
                require(!train.visits.is_empty(), "it has no visits")?;
                require((0..=MAX_COST).contains(&train.weight), "its weight is negative or too large")
            },
        )?;
        let sections = self.sections_by_resource();
        (0..self.trains.len()).try_for_each(|train| self.validate_visits(train, &sections))?;
        self.validate_measures()?;
        self.validate_rules()
    }

    fn validate_network(&self) -> Result<(), Invalid> {
        let mut names = HashSet::new();
        each(
            &self.stations,
            Location::Station,
            |_, station| format!("station `{}`", station.name),
            |_, station| {
                require(names.insert(&station.name), "its id is used twice")?;
                require(station.km.is_none_or(f64::is_finite), "its position is not a finite number")?;
                let is_on_earth = |at: crate::Position| at.latitude.abs() <= 90.0 && at.longitude.abs() <= 180.0;
                require(station.position.is_none_or(is_on_earth), "its latitude or longitude is out of range")?;
                require(station.tracks.iter().all(|&track| track < self.resources.len()), "no such resource")?;
                duration("headway", Some(station.headway))?;
                duration("turning time", station.turn.seconds())?;
                duration("crossover time", station.crossover.seconds())?;
                duration("reception time", Some(station.reception))?;
                duration("expedition time", Some(station.expedition))
            },
        )?;
        let mut names = HashSet::with_capacity(self.resources.len());
        each(
            &self.resources,
            Location::Resource,
            |_, resource| format!("resource `{}`", resource.name),
            |_, resource| {
                require(names.insert(&resource.name), "its id is used twice")?;
                resource.closures.iter().try_for_each(|period| {
                    time("closure start", Some(period.from))?;
                    time("closure end", Some(period.until))?;
                    require(period.from < period.until, "a closure must end after it starts")
                })
            },
        )?;
        each(
            &self.conflicts,
            Location::Conflict,
            |at, _| format!("conflict {}", at + 1),
            |_, &(a, b)| {
                require(a.max(b) < self.resources.len(), "no such resource")?;
                require(a != b, "it must name two different resources")
            },
        )
    }

    fn validate_sections(&self) -> Result<(), Invalid> {
        let (mut pairs, mut tracks) = (HashSet::new(), HashSet::new());
        each(
            &self.sections,
            Location::Section,
            |at, _| format!("section {}", at + 1),
            |_, section| {
                let [a, b] = section.ends;
                require(a.max(b) < self.stations.len(), "no such station")?;
                require(a != b, "it must join two different stations")?;
                require(pairs.insert((a.min(b), a.max(b))), "another section joins the same stations")?;
                require(!section.tracks.is_empty(), "it has no tracks")?;
                require(section.tracks.iter().all(|&track| track < self.resources.len()), "no such resource")?;
                require(section.tracks.iter().all(|&track| tracks.insert(track)), "a track of it is listed twice")?;
                duration("following time", section.following)?;
                duration("headway", Some(section.headway))
            },
        )
    }

    /// `sections` has the section of each resource.
    fn validate_visits(&self, index: usize, sections: &[Option<usize>]) -> Result<(), Invalid> {
        let train = &self.trains[index];
        let mut reached = vec![false; train.visits.len()];
        let mut names = HashSet::new();
        let mut length: Time = 0;
        let location = |visit| Location::Visit { train: index, visit };
        let label = |at, visit: &Visit| format!("train `{}`, {}", train.name, rule_label("visit", at, &visit.name));
        each(&train.visits, location, label, |at, visit| {
            require(visit.name.as_ref().is_none_or(|name| names.insert(name)), "its id is used twice")?;
            require(at == 0 || reached[at], "no visit leads to it")?;
            require(at > 0 || visit.earliest.is_some(), "a first visit needs an earliest time")?;
            for (k, &next) in visit.next.iter().enumerate() {
                require(at < next && next < reached.len(), "a next visit must come later in the train's list")?;
                require(!visit.next[..k].contains(&next), "it names a next visit twice")?;
                reached[next] = true;
            }
            self.validate_visit(visit, sections)?;
            length += visit.min_duration;
            require(length <= MAX_TIME, "the train's durations add up to more than the largest time")
        })
    }

    fn validate_visit(&self, visit: &Visit, sections: &[Option<usize>]) -> Verdict {
        time("earliest time", visit.earliest)?;
        time("latest time", visit.latest)?;
        time("aimed time", visit.aimed)?;
        count(visit.passengers)?;
        duration("duration", Some(visit.min_duration))?;
        duration("maximum duration", visit.max_duration)?;
        require(visit.max_duration.is_none_or(|max| max >= visit.min_duration), "its maximum duration is too short")?;
        require(visit.max_duration.is_none() || !visit.next.is_empty(), "a last visit never ends: it has no maximum")?;
        require(visit.station.is_none_or(|station| station < self.stations.len()), "no such station")?;
        for (k, hold) in visit.uses.iter().enumerate() {
            require(hold.resource < self.resources.len(), "no such resource")?;
            require(visit.uses[..k].iter().all(|other| other.resource != hold.resource), "it names a resource twice")?;
            duration("release time", Some(hold.release_time))?;
            if hold.direction.is_some() {
                require(sections[hold.resource].is_some(), "only a section's track has a direction")?;
                require(!visit.next.is_empty(), "a last visit never ends: it runs in no direction")?;
            }
        }
        visit.costs.iter().try_for_each(curve)
    }

    fn validate_rules(&self) -> Result<(), Invalid> {
        // Files list each kind by itself, so a rule without a name is numbered within its kind.
        let mut counts: HashMap<&str, usize> = HashMap::new();
        let mut numbers = Vec::with_capacity(self.rules.len());
        for rule in &self.rules {
            numbers.push(*counts.entry(rule.kind.word()).and_modify(|count| *count += 1).or_default());
        }
        let label = |at: usize, rule: &Rule| rule_label(rule.kind.word(), numbers[at], &rule.name);
        each(&self.rules, Location::Rule, label, |_, rule| {
            self.validate_rule(&rule.kind)?;
            let can_be_broken = matches!(rule.kind, RuleKind::Link(_));
            require(rule.price.is_none() || can_be_broken, "only a link can have a price")?;
            rule.price.iter().try_for_each(|price| self.validate_price(price))
        })
    }

    fn validate_rule(&self, kind: &RuleKind) -> Verdict {
        match kind {
            RuleKind::Link(link) => {
                self.validate_event(&link.from)?;
                self.validate_event(&link.to)?;
                count(link.passengers)?;
                time("minimum", link.min)?;
                time("maximum", link.max)?;
                require(link.min.is_some() || link.max.is_some(), "it needs a minimum or a maximum")
            }
            RuleKind::Separation(rule) => {
                self.validate_event(&rule.a)?;
                self.validate_event(&rule.b)?;
                duration("gap", Some(rule.after_a))?;
                duration("gap", Some(rule.after_b))
            }
            RuleKind::Group(group) => {
                require(group.members.len() >= 2, "it needs two members or more")?;
                require(group.members.iter().all(|member| !member.is_empty()), "a member is empty")?;
                group.members.iter().flatten().try_for_each(|stay| self.validate_stay(stay, Side::Leave))
            }
            RuleKind::Order(order) => {
                require(order.first.max(order.second) < self.trains.len(), "no such train")?;
                require(order.first != order.second, "it must name two different trains")?;
                require(order.resource.is_none_or(|resource| resource < self.resources.len()), "no such resource")
            }
            RuleKind::KeptPlatform(rule) => {
                self.validate_stay(&rule.arriving, Side::Leave)?;
                self.validate_stay(&rule.departing, Side::Leave)?;
                require(rule.arriving.train != rule.departing.train, "it must name two different trains")
            }
            RuleKind::Requirement(_) => {
                kind.stays().into_iter().try_for_each(|stay| self.validate_stay(stay, Side::Enter))
            }
        }
    }

    fn validate_price(&self, price: &Price) -> Verdict {
        match price {
            Price::Fixed(cost) => require((0..=MAX_COST).contains(cost), "its price is negative or too large"),
            Price::Delay { at, seconds, passengers } => {
                count(*passengers)?;
                let train = self.trains.get(at.train).ok_or("no such train")?;
                require(at.visits.iter().all(|&visit| visit < train.visits.len()), "no such visit")?;
                duration("price", Some(*seconds))
            }
        }
    }

    fn validate_event(&self, event: &Event) -> Verdict {
        self.validate_stay(&event.stay, event.side)
    }

    fn validate_stay(&self, stay: &Stay, side: Side) -> Verdict {
        let train = self.trains.get(stay.train).ok_or("no such train")?;
        require(!stay.visits.is_empty(), "it names no visit")?;
        require(stay.visits.iter().all(|&visit| visit < train.visits.len()), "no such visit")?;
        let ends = stay.visits.iter().all(|&visit| !train.visits[visit].next.is_empty());
        if side == Side::Leave && !ends {
            return Err(format!("train `{}` never leaves its last visit", train.name));
        }
        if !train.are_alternatives(&stay.visits) {
            return Err(format!("train `{}` can make two of the visits named; name just one", train.name));
        }
        Ok(())
    }
}

fn curve(curve: &Curve) -> Verdict {
    for piece in &curve.pieces {
        time("the start of a cost piece", Some(piece.from))?;
        require((1..=MAX_TIME).contains(&piece.per), "a cost's period must be at least one second")?;
        require(
            [piece.value, piece.slope].iter().all(|n| (0..=MAX_COST).contains(n)),
            "a cost is negative or too large",
        )?;
    }
    curve.pieces.windows(2).try_for_each(|pair| {
        require(pair[0].from < pair[1].from, "the pieces of a cost must start in increasing order")?;
        require(pair[0].at(pair[1].from - 1) <= pair[1].value, "a cost must not fall as time goes on")
    })
}
