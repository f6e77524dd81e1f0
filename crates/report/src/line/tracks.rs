//! A line whose stations have no names: the order of its tracks follows from the runs.

use std::ops::Range;

use railsat_model::Instance;

use super::{
    EPSILON, Path, Sketch,
    arrange::{arrange, runs},
};

/// Successive steps on one track.
struct Leg {
    track: usize,
    steps: Range<usize>,
}

fn legs(path: &Path) -> Vec<Leg> {
    let mut legs: Vec<Leg> = Vec::new();
    for (position, track) in (0..path.steps.len()).filter_map(|at| Some((at, path.track(at)?))) {
        match legs.last_mut() {
            Some(leg) if leg.track == track && leg.steps.end == position => leg.steps.end += 1,
            _ => legs.push(Leg { track, steps: position..position + 1 }),
        }
    }
    legs
}

pub(super) fn sketch(instance: &Instance, paths: &[Path]) -> Option<Sketch> {
    // Routes that lock several resources at once belong to a network, however much they look like a line.
    if instance.trains.iter().flat_map(|train| &train.visits).any(|visit| visit.uses.len() > 1) {
        return None;
    }
    let by_path: Vec<Vec<Vec<Leg>>> = paths.iter().map(|path| runs(legs(path).into_iter(), |leg| leg.track)).collect();
    let orders = by_path.iter().flatten().map(|run| run.iter().map(|leg| leg.track).collect());
    let mut extents = arrange(orders.collect(), instance.resources.len(), false);
    first_name_on_top(instance, &mut extents);
    let mut ends: Vec<f64> = extents.iter().flatten().flatten().copied().collect();
    ends.sort_by(f64::total_cmp);
    ends.dedup_by(|later, kept| *later - *kept < EPSILON);
    let stop = |end: f64| ends.partition_point(|&other| other < end - EPSILON) as f64;
    let spans: Vec<[f64; 2]> = extents.iter().map(|extent| extent.unwrap_or_default().map(stop)).collect();
    let heights = paths.iter().zip(&by_path).map(|(path, runs)| heights(path, runs, &spans)).collect::<Option<_>>()?;
    Some(Sketch { stops: vec![None; ends.len()], heights })
}

/// Turns the line over if that puts T1 above T30.
fn first_name_on_top(instance: &Instance, extents: &mut [Option<[f64; 2]>]) {
    let tracks = extents.iter().zip(&instance.resources);
    let placed = tracks.filter_map(|(extent, track)| Some((extent.as_ref()?[0], (track.name.len(), &track.name))));
    let [top, bottom] = [1.0, -1.0].map(|way| placed.clone().min_by(|a, b| (way * a.0).total_cmp(&(way * b.0))));
    if top.zip(bottom).is_some_and(|(top, bottom)| top.1 > bottom.1) {
        extents.iter_mut().flatten().for_each(|extent| *extent = [-extent[1], -extent[0]]);
    }
}

/// `None` if the train would have to jump.
fn heights(path: &Path, runs: &[Vec<Leg>], spans: &[[f64; 2]]) -> Option<Vec<f64>> {
    let mut heights: Vec<f64> = Vec::new();
    let mut here: Option<f64> = None;
    for run in runs {
        let (first, last) = (spans[run[0].track], spans[run[run.len() - 1].track]);
        let down = if run.len() > 1 { first[0] < last[0] } else { here != Some(first[1]) };
        for leg in run {
            let [top, bottom] = spans[leg.track];
            let (from, to) = if down { (top, bottom) } else { (bottom, top) };
            if top >= bottom || here.is_some_and(|here| here != from) {
                return None;
            }
            heights.resize(leg.steps.start, from);
            heights.extend((0..leg.steps.len()).map(|k| from + (to - from) * k as f64 / leg.steps.len() as f64));
            here = Some(to);
        }
    }
    here.into_iter().for_each(|end| heights.resize(path.steps.len(), end));
    Some(heights)
}
