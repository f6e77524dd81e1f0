//! The three ways in which a dispatcher begins: from a journal, from a saved state, or from an instance.

use std::time::Instant;

use railsat_engine as engine;
use railsat_model::Schedule;

use super::{
    answer::{Online, Verdict},
    history::History,
    journal::Journal,
    memory::{self, Recalled},
    planner::Planner,
    reference,
    settings::Terms,
    state::State,
};
use crate::{Control, Instance, Options, Result, Solution};

pub(super) struct Start {
    pub terms: Terms,
    pub state: State,
    pub solution: Solution,
    pub history: History,
    pub journal: Option<Journal>,
}

pub(super) fn start(
    instance: &Instance,
    options: &Options,
    planner: &mut Planner,
    control: &mut Control<'_>,
) -> Result<Start> {
    let started = Instant::now();
    options.online.validate()?;
    let recalled = memory::recall(&instance.0)?;
    let chosen = options.resolve(recalled.as_ref().and_then(Recalled::exact_base).unwrap_or(&instance.0));
    let terms = Terms {
        engine: engine::Options { measure: reference::after_fixing(chosen.measure), ..chosen.clone() },
        measure: options.chosen_measure(),
        settings: options.online.clone(),
    };
    let mut journal = terms.settings.journal.as_deref().map(|path| Journal::new(path, &instance.0, &terms));
    if let Some(recovered) = journal.as_mut().map(|journal| journal.recover(&terms, started)).transpose()?.flatten() {
        let (state, solution, history) = recovered;
        return Ok(Start { terms, state, solution, history, journal });
    }

    let mut notes = Vec::new();
    let is_saved = recalled.is_some();
    let mut state = match recalled {
        Some(recalled) => recalled.into_state(&instance.0, chosen.measure, &mut notes),
        None => State::thawed(&instance.0, chosen.measure),
    };
    let has_new_measures = state.offer_measures(terms.measure, &mut notes);
    let waits_for_reports = terms.settings.strict && state.now.is_some();
    if waits_for_reports {
        state.take_past_as_reported();
    }
    let mut solution = if is_saved || has_new_measures || waits_for_reports {
        planner.resume(&mut state, &terms, control, started)?
    } else {
        let outcome = planner.first(&instance.0, &chosen, control, started)?;
        if let Some(plan) = &outcome.schedule {
            state.announce(&Vec::from_iter(0..plan.trains.len()), plan);
            instance.now().into_iter().for_each(|now| state.follow_plan(now));
        }
        let online = Online::new(Schedule::default(), &outcome);
        online.attach_to(Solution::from_outcome(instance.clone(), chosen, outcome))
    };
    solution.notes.extend(notes);
    let history = History::default();
    journal.iter_mut().try_for_each(|journal| journal.write_anew(&history, &state, Verdict::of(&solution)))?;
    Ok(Start { terms, state, solution, history, journal })
}
