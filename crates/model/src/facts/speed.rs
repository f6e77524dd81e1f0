//! A speed restriction: a run takes longer if it starts within a period.

use crate::{
    Direction, Instance, Period, Renumbering, Step, Time, Train, Use, Visit,
    measures::{Editor, Route},
};

impl Instance {
    /// Makes the trains that enter these tracks within `period` take `extra` seconds longer over them.
    ///
    /// With a `direction`, only trains that run that way over a section are slowed. A train that runs over several of
    /// the tracks in a row loses the time once, on the first. `pasts` has what each train has done, if the windows do
    /// not say; a run that is over stays as it was.
    pub fn restrict_speed(
        &mut self,
        tracks: &[usize],
        direction: Option<Direction>,
        extra: Time,
        period: Period,
        pasts: Option<&[Vec<Step>]>,
    ) -> Renumbering {
        let is_slow = |hold: &Use| {
            tracks.contains(&hold.resource) && direction.zip(hold.direction).is_none_or(|(only, way)| only == way)
        };
        let mut editor = Editor::new(self);
        for index in 0..editor.instance.trains.len() {
            let entries = entries(&editor.instance.trains[index], is_slow);
            if entries.is_empty() {
                continue;
            }
            let past = pasts.map(|pasts| &pasts[index][..]);
            let (route, starts) =
                (Route::of(editor.instance, index, past), editor.instance.trains[index].earliest_starts());
            let is_past = |at: &usize| route.is_past.get(*at) == Some(&true);
            for run in entries {
                let mut visit = editor.visits(index)[run].clone();
                if !is_past(&run) {
                    split(&mut editor, index, run, starts[run], extra, period);
                    continue;
                }
                let entered = past.into_iter().flatten().find(|step| step.visit == run).map(|step| step.enter);
                let is_within = entered.or(visit.earliest).is_some_and(|at| (period.from..period.until).contains(&at));
                if is_within && !visit.next.iter().any(is_past) {
                    lengthen(&mut visit, extra);
                    editor.visits(index)[run] = visit;
                }
            }
        }
        editor.finish()
    }
}

/// The runs by which a train comes onto the slow tracks from others.
fn entries(train: &Train, is_slow: impl Fn(&Use) -> bool) -> Vec<usize> {
    let (mut comes_from_slow, mut entries) = (vec![false; train.visits.len()], Vec::new());
    for (at, visit) in train.visits.iter().enumerate() {
        let slow = visit.uses.iter().any(&is_slow);
        entries.extend((slow && !comes_from_slow[at] && !visit.next.is_empty()).then_some(at));
        let stays_slow = slow || (visit.station.is_some() && comes_from_slow[at]);
        visit.next.iter().for_each(|&next| comes_from_slow[next] |= stays_slow);
    }
    entries
}

fn lengthen(visit: &mut Visit, extra: Time) {
    visit.min_duration += extra;
    visit.max_duration = visit.max_duration.map(|max| max + extra);
}

/// Parts a run into alternatives before, within and after the period. The visit itself becomes the first of them.
fn split(editor: &mut Editor, train: usize, run: usize, soonest: Time, extra: Time, period: Period) {
    let whole = editor.visits(train)[run].clone();
    let before =
        Visit { latest: Some(whole.latest.map_or(period.from - 1, |at| at.min(period.from - 1))), ..whole.clone() };
    let mut within = Visit {
        earliest: whole.earliest.max(Some(period.from)),
        latest: Some(whole.latest.map_or(period.until - 1, |at| at.min(period.until - 1))),
        ..whole.clone()
    };
    lengthen(&mut within, extra);
    let after = Visit { earliest: whole.earliest.max(Some(period.until)), ..whole };
    let is_possible = |part: &Visit| !part.is_barred() && part.latest.is_none_or(|latest| latest >= soonest);
    let mut parts = [before, within, after].into_iter().filter(is_possible);
    let Some(first) = parts.next() else { return };
    editor.visits(train)[run] = first;
    for part in parts {
        let twin = editor.add_twin(train, run, part);
        editor.connect_like(train, run, twin);
    }
}
