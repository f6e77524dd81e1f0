//! What each update does to the state. An edit that fails may leave it half done: the caller restores it.

use railsat_engine::Options;
use railsat_model::{MAX_COST, MAX_TIME, Measure, Objective, Order, Period, RuleKind, Time};

use super::{
    Update,
    freeze::not_before,
    reference,
    state::{Run, State},
    update::Source,
};
use crate::{Error, Result, lookup};

/// One update at work on a state.
pub(super) struct Edit<'a> {
    pub state: &'a mut State,
    pub options: &'a Options,
    /// The measure that the caller chose.
    pub measure: Measure,
    /// Whether the announced plan is one for this state.
    pub has_plan: bool,
    pub notes: Vec<String>,
}

fn in_range(time: Time) -> Result<Time> {
    if (-MAX_TIME..=MAX_TIME).contains(&time) {
        Ok(time)
    } else {
        Err(Error::Invalid(format!("{time} is beyond ±{MAX_TIME} seconds")))
    }
}

fn period(from: Time, until: Time) -> Result<Period> {
    if in_range(from)? < in_range(until)? {
        Ok(Period { from, until })
    } else {
        Err(Error::Invalid(format!("the period from {from} until {until} is empty")))
    }
}

impl Edit<'_> {
    pub fn apply(&mut self, update: &Update) -> Result<()> {
        match update {
            Update::Hold { train, resource, station, until } => {
                self.hold(train, resource.as_deref(), station.as_deref(), in_range(*until)?)
            }
            Update::RunningTime { train, place, seconds } => self.running_time(train, place, in_range(*seconds)?),
            Update::Position { train, place, since } => {
                self.position(train, Some(place), since.map(in_range).transpose()?)
            }
            Update::NotStarted { train } => self.position(train, None, None),
            Update::Close { resource, from, until } => self.close(resource, *from, *until),
            Update::Reopen { resource, from, until } => {
                self.reopen(resource, period(from.unwrap_or(-MAX_TIME), until.unwrap_or(MAX_TIME))?)
            }
            Update::AddTrain { train } => self.add_train(&train.0),
            Update::CancelTrain { train } => self.cancel_train(train),
            Update::Priority { train, weight } => self.priority(train, *weight),
            Update::Order { first, second, resource } => self.impose(self.order(first, second, resource.as_deref())?),
            Update::LiftOrder { first, second, resource } => {
                self.lift(self.order(first, second, resource.as_deref())?)
            }
            Update::Advance { to } => {
                self.advance(in_range(*to)?)?;
                self.state.forget_old_trains(*to, self.options);
                Ok(())
            }
            Update::WhatIf { .. } | Update::Undo {} | Update::Save { .. } => {
                Err(Error::Invalid("what_if takes an update that changes the problem".into()))
            }
        }
    }

    /// A train that has not finished.
    fn running(&self, name: &str) -> Result<usize> {
        let train = lookup::train(&self.state.base, name)?;
        match self.state.finish(train) {
            Some(time) => {
                Err(Error::Refused(format!("train `{name}` finished at {time}; if not, report its position")))
            }
            None => Ok(train),
        }
    }

    fn hold(&mut self, name: &str, resource: Option<&str>, station: Option<&str>, until: Time) -> Result<()> {
        let (train, base) = (self.running(name)?, &*self.state.base);
        let (visits, ahead) = (&base.trains[train].visits, self.state.ahead(train));
        let current = self.state.runs[train].past.last().map(|step| step.visit);
        // The moves that the train can still make: from a visit, or from outside, to a visit.
        let sources = (0..visits.len()).filter(|&at| ahead[at] || Some(at) == current);
        let moves = sources.flat_map(|at| visits[at].next.iter().map(move |&next| (Some(at), next)));
        let moves = moves.chain(current.is_none().then_some((None, 0)));
        let crossings = |enters: bool, inside: &dyn Fn(usize) -> bool| -> Vec<usize> {
            let crosses =
                |&(from, to): &(Option<usize>, usize)| from.is_some_and(inside) != enters && inside(to) == enters;
            moves.clone().filter(crosses).map(|(_, to)| to).collect()
        };
        let (held, deed) = match (resource, station) {
            (Some(_), Some(_)) => return Err(Error::Invalid("a hold names a resource or a station, not both".into())),
            (Some(place), None) => {
                let resource = lookup::resource(base, place)?;
                (crossings(true, &|at| lookup::holds(&visits[at], resource)), ("enter", place))
            }
            (None, Some(place)) => {
                let station = lookup::station(base, place)?;
                (crossings(false, &|at| visits[at].station == Some(station)), ("leave", place))
            }
            (None, None) => (current.map_or(vec![0], |at| visits[at].next.clone()), ("", "")),
        };
        if held.is_empty() {
            let (verb, place) = deed;
            let hint =
                if current.is_some() { " from where it is; if it is elsewhere, report its position" } else { "" };
            return Err(Error::Refused(format!("train `{name}` does not {verb} `{place}`{hint}")));
        }
        let visits = &mut self.state.base_mut().trains[train].visits;
        held.into_iter().for_each(|at| not_before(&mut visits[at], until));
        Ok(())
    }

    fn running_time(&mut self, name: &str, place: &str, seconds: Time) -> Result<()> {
        let train = self.running(name)?;
        let (ahead, current) = (self.state.ahead(train), self.state.runs[train].past.last().map(|step| step.visit));
        let mut changed = lookup::visits(&self.state.base, train, place)?;
        changed.retain(|&at| ahead[at] || Some(at) == current);
        if changed.is_empty() {
            return Err(Error::Refused(format!("train `{name}` has passed `{place}`")));
        }
        let base = self.state.base_mut();
        for at in changed {
            let visit = &mut base.trains[train].visits[at];
            let is_fixed = visit.max_duration == Some(visit.min_duration);
            visit.max_duration = visit.max_duration.map(|max| if is_fixed { seconds } else { max.max(seconds) });
            visit.min_duration = seconds;
        }
        Ok(base.validate()?)
    }

    fn position(&mut self, name: &str, place: Option<&str>, since: Option<Time>) -> Result<()> {
        let train = lookup::train(&self.state.base, name)?;
        let visits = place.map_or(Ok(Vec::new()), |place| lookup::visits(&self.state.base, train, place))?;
        let Some(now) = since.max(self.state.base.now) else {
            return Err(Error::Refused("the clock is not set: advance it, or say since when".into()));
        };
        self.advance(now)?;
        let moved = self.state.place(train, &visits, since, now);
        if moved.contains(&true) {
            self.state.waive_lost_rules(&moved, now, &mut self.notes);
        }
        self.state.forget_old_trains(now, self.options);
        Ok(())
    }

    fn advance(&mut self, to: Time) -> Result<()> {
        match self.state.base.now {
            Some(now) if to == now => return Ok(()),
            Some(now) if to < now => return Err(Error::Refused(format!("the clock is at {now} and cannot go back"))),
            _ if self.has_plan => self.state.follow_plan(to),
            _ => {
                let cause = "the clock cannot advance while there is no plan for the trains to follow";
                return Err(Error::Refused(format!("{cause}; undo or loosen an update first")));
            }
        }
        Ok(())
    }

    fn close(&mut self, name: &str, from: Option<Time>, until: Time) -> Result<()> {
        let (resource, now) = (lookup::resource(&self.state.base, name)?, self.state.base.now);
        let first_start = || self.state.base.trains.iter().filter_map(|train| train.visits[0].earliest).min();
        let asked = period(from.or(now).or_else(first_start).unwrap_or(-MAX_TIME), until)?;
        let closure = match now {
            Some(now) if until <= now => return Err(Error::Refused(format!("that closure is over: it is now {now}"))),
            // One that has begun is a fact, which a train on the resource cannot undo.
            Some(now) if asked.from <= now => self.state.once_clear(resource, asked, now, &mut self.notes),
            _ => Some(asked),
        };
        self.state.base_mut().resources[resource].closures.extend(closure);
        Ok(())
    }

    fn reopen(&mut self, name: &str, open: Period) -> Result<()> {
        let resource = lookup::resource(&self.state.base, name)?;
        let closures = &mut self.state.base_mut().resources[resource].closures;
        let around = |&Period { from, until }: &Period| {
            [Period { from, until: until.min(open.from) }, Period { from: from.max(open.until), until }]
        };
        *closures = closures.iter().flat_map(around).filter(|period| period.from < period.until).collect();
        Ok(())
    }

    fn add_train(&mut self, source: &Source) -> Result<()> {
        let base = self.state.base_mut();
        let train = match source {
            Source::Built(train) => train.resolve(base)?,
            // The place in that text means nothing to the sender, whose line had more around it.
            Source::Json(text) => {
                railsat_formats::read_train(text, base).map_err(|error| Error::Invalid(error.cause))?
            }
        };
        if self.options.objective == Objective::File
            && train.weight > 0
            && train.visits.iter().all(|v| v.costs.is_empty())
        {
            let cause = format!("the objective is the instance's own costs, and train `{}` has none", train.name);
            return Err(Error::Refused(format!("{cause}; give it costs or weight 0, or choose an objective")));
        }
        base.trains.push(train);
        base.validate()?;
        base.trains.iter_mut().rev().take(1).for_each(|train| reference::fix(train, self.measure));
        self.state.runs.push(Run::default());
        Ok(())
    }

    fn cancel_train(&mut self, name: &str) -> Result<()> {
        let cancelled = lookup::train(&self.state.base, name)?;
        let keep: Vec<bool> = (0..self.state.runs.len()).map(|train| train != cancelled).collect();
        self.state.retain(&keep, self.options);
        Ok(())
    }

    fn priority(&mut self, name: &str, weight: i64) -> Result<()> {
        let train = self.running(name)?;
        if !(0..=MAX_COST).contains(&weight) {
            return Err(Error::Invalid(format!("a weight lies between 0 and {MAX_COST}")));
        }
        self.state.base_mut().trains[train].weight = weight;
        Ok(())
    }

    fn order(&self, first: &str, second: &str, resource: Option<&str>) -> Result<Order> {
        let base = &self.state.base;
        let order = Order {
            first: lookup::train(base, first)?,
            second: lookup::train(base, second)?,
            resource: resource.map(|name| lookup::resource(base, name)).transpose()?,
        };
        if order.first == order.second {
            return Err(Error::Invalid("an order names two different trains".into()));
        }
        if self.state.parts_of(order).is_empty() {
            let shared = resource.map_or("a resource".into(), |name| format!("`{name}`"));
            return Err(Error::Invalid(format!("trains `{first}` and `{second}` do not share {shared}")));
        }
        Ok(order)
    }

    fn impose(&mut self, order: Order) -> Result<()> {
        let mut parts = self.state.still_possible(order);
        if parts.is_empty() {
            let second = &self.state.base.trains[order.second].name;
            return Err(Error::Refused(format!("train `{second}` has already gone first")));
        }
        parts.retain(|&part| self.state.base.orders().all(|known| known != part));
        self.state.base_mut().rules.extend(parts.into_iter().map(|part| RuleKind::Order(part).into()));
        Ok(())
    }

    fn lift(&mut self, lifted: Order) -> Result<()> {
        let is_lifted = |order: &Order| {
            (order.first, order.second) == (lifted.first, lifted.second)
                && order.resource.zip(lifted.resource).is_none_or(|(imposed, lifted)| imposed == lifted)
        };
        let (gone, mut kept): (Vec<Order>, Vec<Order>) = self.state.base.orders().partition(is_lifted);
        if gone.is_empty() {
            let [first, second] = [lifted.first, lifted.second].map(|train| &self.state.base.trains[train].name);
            return Err(Error::Refused(format!("no order puts train `{first}` before train `{second}` there")));
        }
        kept.extend(gone.into_iter().flat_map(|order| self.state.parts_of(order)).filter(|part| !is_lifted(part)));
        let rules = &mut self.state.base_mut().rules;
        rules.retain(|rule| !matches!(rule.kind, RuleKind::Order(_)));
        rules.extend(kept.into_iter().map(|order| RuleKind::Order(order).into()));
        Ok(())
    }
}
