//! Updates to one train.

use std::sync::Arc;

use railsat_model::{Instance, MAX_COST, Objective, Time};
use serde_json::Value;

use super::Edit;
use crate::{
    Error, Result,
    online::{
        freeze::not_before,
        memory::one_line,
        reference,
        update::{NewTrain, Source},
    },
};

impl Edit<'_> {
    pub(super) fn hold(
        &mut self,
        name: &str,
        resource: Option<&str>,
        station: Option<&str>,
        until: Time,
    ) -> Result<()> {
        let (train, base) = (self.running(name)?, &*self.state.base);
        let (visits, ahead) = (&base.trains[train].visits, self.state.ahead(train));
        let current = self.state.runs[train].current();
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
                let resource = base.find_resource(place)?;
                (crossings(true, &|at| visits[at].holds(resource)), ("enter", place))
            }
            (None, Some(place)) => {
                let station = base.find_station(place)?;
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

    pub(super) fn running_time(&mut self, name: &str, place: &str, seconds: Time) -> Result<()> {
        let train = self.running(name)?;
        let (ahead, current) = (self.state.ahead(train), self.state.runs[train].current());
        let mut changed = self.visits_at(train, place)?;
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

    /// Gives the train as JSON, if a journal needs that.
    pub(super) fn add_train(&mut self, source: &Source) -> Result<NewTrain> {
        let base = self.state.base_mut();
        let train = match source {
            Source::Built(train) => train.resolve(base)?,
            // The place in that text means nothing to the sender, whose line had more around it.
            Source::Json(text) => {
                railsat_formats::read_train(text, base).map_err(|error| Error::Invalid(error.cause))?
            }
        };
        if self.terms.engine.objective == Objective::File
            && train.weight > 0
            && train.visits.iter().all(|v| v.costs.is_empty())
        {
            let cause = format!("the objective is the instance's own costs, and train `{}` has none", train.name);
            return Err(Error::Refused(format!("{cause}; give it costs or weight 0, or choose an objective")));
        }
        base.trains.push(train);
        base.validate()?;
        base.trains.iter_mut().rev().take(1).for_each(|train| reference::fix(train, self.terms.measure));
        self.state.runs.push(Arc::default());
        Ok(match (source, &self.terms.settings.journal) {
            (Source::Built(_), Some(_)) => as_json(&self.state.base, self.state.runs.len() - 1).into(),
            _ => NewTrain(source.clone()),
        })
    }

    pub(super) fn cancel_train(&mut self, name: &str) -> Result<()> {
        let cancelled = self.state.base.find_train(name)?;
        let keep: Vec<bool> = (0..self.state.runs.len()).map(|train| train != cancelled).collect();
        // The unit's next trip may have left it to this train to hold their platform.
        self.state.base_mut().replace_unit_after(cancelled);
        self.state.retain(&keep, &self.terms.engine);
        self.moved.retain(|&train| train != cancelled);
        self.moved.iter_mut().filter(|train| **train > cancelled).for_each(|train| *train -= 1);
        Ok(())
    }

    pub(super) fn priority(&mut self, name: &str, weight: i64) -> Result<()> {
        let train = self.running(name)?;
        if !(0..=MAX_COST).contains(&weight) {
            return Err(Error::Invalid(format!("a weight lies between 0 and {MAX_COST}")));
        }
        self.state.base_mut().trains[train].weight = weight;
        Ok(())
    }
}

fn as_json(instance: &Instance, train: usize) -> Value {
    let alone = instance.with_trains(&Vec::from_iter((0..instance.trains.len()).map(|other| other == train)));
    let document: Result<Value, _> = serde_json::from_str(one_line(&Instance { feed: None, ..alone }).get());
    document.map(|mut document| document["trains"][0].take()).unwrap_or_default()
}
