//! What makes an instance well formed. Everything downstream may rely on it.

use std::collections::HashSet;

use crate::{Cost, Curve, Event, Instance, Side, Stay, Time, Train, Visit};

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
    Resource(usize),
    Conflict(usize),
    Train(usize),
    Visit { train: usize, visit: usize },
    Link(usize),
    Separation(usize),
    Group(usize),
    Order(usize),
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
        (0..self.trains.len()).try_for_each(|train| self.validate_visits(train))?;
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

    fn validate_visits(&self, index: usize) -> Result<(), Invalid> {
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
            require(!visit.next.is_empty() || at + 1 == reached.len(), "only the last visit may lead nowhere")?;
            for (k, &next) in visit.next.iter().enumerate() {
                require(at < next && next < reached.len(), "a next visit must come later in the train's list")?;
                require(!visit.next[..k].contains(&next), "it names a next visit twice")?;
                reached[next] = true;
            }
            self.validate_visit(visit)?;
            length += visit.min_duration;
            require(length <= MAX_TIME, "the train's durations add up to more than the largest time")
        })
    }

    fn validate_visit(&self, visit: &Visit) -> Verdict {
        time("earliest time", visit.earliest)?;
        time("latest time", visit.latest)?;
        time("aimed time", visit.aimed)?;
        duration("duration", Some(visit.min_duration))?;
        duration("maximum duration", visit.max_duration)?;
        require(visit.max_duration.is_none_or(|max| max >= visit.min_duration), "its maximum duration is too short")?;
        require(visit.max_duration.is_none() || !visit.next.is_empty(), "a last visit never ends: it has no maximum")?;
        require(visit.station.is_none_or(|station| station < self.stations.len()), "no such station")?;
        for (k, hold) in visit.uses.iter().enumerate() {
            require(hold.resource < self.resources.len(), "no such resource")?;
            require(visit.uses[..k].iter().all(|other| other.resource != hold.resource), "it names a resource twice")?;
            duration("release time", Some(hold.release_time))?;
        }
        visit.costs.iter().try_for_each(curve)
    }

    fn validate_rules(&self) -> Result<(), Invalid> {
        each(
            &self.links,
            Location::Link,
            |at, link| rule_label("link", at, &link.name),
            |_, link| {
                self.validate_event(&link.from)?;
                self.validate_event(&link.to)?;
                time("minimum", link.min)?;
                time("maximum", link.max)?;
                require(link.min.is_some() || link.max.is_some(), "it needs a minimum or a maximum")
            },
        )?;
        let label = |at, rule: &crate::Separation| rule_label("separation", at, &rule.name);
        each(&self.separations, Location::Separation, label, |_, rule| {
            self.validate_event(&rule.a)?;
            self.validate_event(&rule.b)?;
            duration("gap", Some(rule.after_a))?;
            duration("gap", Some(rule.after_b))
        })?;
        each(
            &self.groups,
            Location::Group,
            |at, group| rule_label("group", at, &group.name),
            |_, group| {
                require(group.members.len() >= 2, "it needs two members or more")?;
                require(group.members.iter().all(|member| !member.is_empty()), "a member is empty")?;
                group.members.iter().flatten().try_for_each(|stay| self.validate_stay(stay, Side::Leave))
            },
        )?;
        each(
            &self.orders,
            Location::Order,
            |at, _| format!("order {}", at + 1),
            |_, order| {
                require(order.first.max(order.second) < self.trains.len(), "no such train")?;
                require(order.first != order.second, "it must name two different trains")?;
                require(order.resource.is_none_or(|resource| resource < self.resources.len()), "no such resource")
            },
        )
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
        if !are_alternatives(train, &stay.visits) {
            return Err(format!("train `{}` can make two of the visits named; name just one", train.name));
        }
        Ok(())
    }
}

/// Whether no path makes two of `visits`.
fn are_alternatives(train: &Train, visits: &[usize]) -> bool {
    if visits.len() == 1 {
        return true;
    }
    let mut made = vec![0_usize; train.visits.len()];
    for (at, visit) in train.visits.iter().enumerate() {
        made[at] += visits.iter().filter(|&&named| named == at).count();
        for &next in &visit.next {
            made[next] = made[next].max(made[at]);
        }
    }
    made.iter().all(|&count| count <= 1)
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
