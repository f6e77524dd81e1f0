//! A line of the journal: one update, with the plan that it got.

use std::collections::BTreeMap;

use railsat_model::Step;
use serde::{Deserialize, Serialize};

use crate::{
    json::line,
    online::{
        Update,
        answer::Verdict,
        edit::Edit,
        history::History,
        remedy,
        run::{is_whole_path, triples},
        settings::Terms,
        state::State,
    },
};

#[derive(Serialize, Deserialize)]
pub(in crate::online) struct Entry {
    update: Update,
    #[serde(default, skip_serializing_if = "is_zero")]
    remedies: usize,
    /// The new paths, by train.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    plan: BTreeMap<String, NewPath>,
    /// `None` for an undo.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    result: Option<Verdict>,
}

#[derive(Serialize, Deserialize)]
struct NewPath(#[serde(with = "triples")] Vec<Step>);

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Entry {
    pub fn line(update: Update, remedies: usize, state: &State, replanned: &[usize], verdict: Verdict) -> String {
        let path =
            |&train: &usize| (state.base.trains[train].name.clone(), NewPath(state.runs[train].announced.clone()));
        line(&Self { update, remedies, plan: replanned.iter().map(path).collect(), result: Some(verdict) })
    }

    pub fn undo_line() -> String {
        line(&Self { update: Update::undo(), remedies: 0, plan: BTreeMap::new(), result: None })
    }

    /// The state and the verdict after this update.
    pub(super) fn replay(
        self,
        text: &str,
        last: (State, Verdict),
        history: &mut History,
        terms: &Terms,
    ) -> Result<(State, Verdict), String> {
        let Some(verdict) = self.result else {
            return history.last(&last.0).inspect(|_| history.pop()).ok_or_else(|| "there is nothing to undo".into());
        };
        let mut state = last.0.clone();
        let edited =
            Edit::run(&mut state, terms, last.1.objective.is_some(), &self.update).map_err(|it| it.to_string())?;
        for number in 0..self.remedies.min(remedy::COUNT) {
            state.apply_remedy(number, &edited.moved, terms.settings.strict, &mut Vec::new());
        }
        for (name, NewPath(steps)) in self.plan {
            let fits = |&train: &usize| {
                is_whole_path(&steps, &state.base.trains[train])
                    && steps
                        .iter()
                        .map(|it| it.visit)
                        .take(state.runs[train].past.len())
                        .eq(state.runs[train].past.iter().map(|it| it.visit))
            };
            let train = state.base.train_named(&name).filter(fits);
            state.announce_path(train.ok_or_else(|| format!("the plan does not fit train `{name}`"))?, &steps);
        }
        history.push(last.0, last.1, text.to_owned(), &state);
        Ok((state, verdict))
    }
}
