//! A line with named stations: in the order of their kilometres, of the instance's list, or of the runs.

use std::collections::HashSet;

use railsat_model::Instance;

use super::{
    Path, Sketch,
    arrange::{arrange, runs},
};

pub(super) fn sketch(instance: &Instance, paths: &[Path]) -> Option<Sketch> {
    let order = order(instance, paths)?;
    // A stop without a name at each end leaves room for tracks beyond the outermost stations.
    let stops: Vec<Option<usize>> = [None].into_iter().chain(order.iter().copied().map(Some)).chain([None]).collect();
    let mut level = vec![0.0; instance.stations.len()];
    order.iter().enumerate().for_each(|(rank, &station)| level[station] = rank as f64 + 1.0);
    let mut placer = Placer { spans: vec![None; instance.resources.len()], last_stop: stops.len() as f64 - 1.0 };
    let mut heights: Vec<_> = paths.iter().map(|path| placer.between_calls(path, &level)).collect();
    paths.iter().zip(&mut heights).for_each(|(path, heights)| placer.beyond_calls(path, heights));
    Some(Sketch { stops, heights: heights.into_iter().map(|path| path.into_iter().flatten().collect()).collect() })
}

fn order(instance: &Instance, paths: &[Path]) -> Option<Vec<usize>> {
    let mut order: Vec<usize> = (0..instance.stations.len()).collect();
    if let Some(km) = instance.stations.iter().map(|station| station.km).collect::<Option<Vec<f64>>>() {
        order.sort_by(|&a, &b| km[a].total_cmp(&km[b]));
        return Some(order);
    }
    let of_path = |path: &Path| {
        let mut stations: Vec<usize> = path.calls().map(|(_, station)| station).collect();
        stations.dedup();
        runs(stations.into_iter(), |&station| station)
    };
    let runs: Vec<Vec<usize>> = paths.iter().flat_map(of_path).collect();
    if is_straight(&runs, |station| station as f64) {
        return Some(order);
    }
    let extents = arrange(runs.clone(), order.len(), true);
    let level = |station: usize| extents[station].unwrap_or_default()[0];
    order.retain(|&station| extents[station].is_some());
    order.sort_by(|&a, &b| level(a).total_cmp(&level(b)));
    let hops: HashSet<&[usize]> = runs.iter().flat_map(|run| run.windows(2)).collect();
    let joined = |pair: &[usize]| hops.contains(pair) || hops.contains([pair[1], pair[0]].as_slice());
    (is_straight(&runs, level) && order.windows(2).all(joined)).then_some(order)
}

/// Whether the runs keep their direction, but for the odd train that turns.
fn is_straight(runs: &[Vec<usize>], level: impl Fn(usize) -> f64) -> bool {
    let triples = || runs.iter().flat_map(|run| run.windows(3));
    let turns = triples().filter(|t| (level(t[1]) - level(t[0])) * (level(t[2]) - level(t[1])) <= 0.0).count();
    turns * 10 <= triples().count()
}

struct Placer {
    /// By resource: its ends, as far as they are known.
    spans: Vec<Option<[f64; 2]>>,
    last_stop: f64,
}

impl Placer {
    /// The heights from the first call to the last. The tracks between two calls share the way by running time.
    fn between_calls(&mut self, path: &Path, level: &[f64]) -> Vec<Option<f64>> {
        let mut heights = vec![None; path.steps.len()];
        let calls: Vec<(usize, f64)> = path.calls().map(|(position, station)| (position, level[station])).collect();
        for &(position, y) in &calls {
            heights[position] = Some(y);
            path.track(position).into_iter().for_each(|track| self.spans[track] = Some([y, y]));
        }
        for pair in calls.windows(2) {
            let (way, from, to) = (pair[0].0 + 1..pair[1].0, pair[0].1, pair[1].1);
            let has_tracks = way.clone().any(|at| path.track(at).is_some());
            let moves = |at: usize| !has_tracks || path.track(at).is_some();
            let share = |at: usize| if moves(at) { path.visit(at).min_duration + 1 } else { 0 };
            let (total, mut done) = (way.clone().map(share).sum::<i64>(), 0);
            for at in way {
                let ends = [done, done + share(at)].map(|done| from + (to - from) * (done as f64 / total as f64));
                heights[at] = Some(ends[0]);
                if let Some(track) = path.track(at) {
                    self.spans[track].get_or_insert(ends);
                }
                done += share(at);
            }
        }
        heights
    }

    /// Fills in the heights before the first call and after the last, or leaves all empty if nothing places the path.
    fn beyond_calls(&mut self, path: &Path, heights: &mut [Option<f64>]) {
        if heights.iter().all(Option::is_none) {
            let mut known = (0..heights.len()).filter_map(|at| Some((at, self.spans[path.track(at)?]?)));
            let Some((at, [a, b])) = known.next() else { return };
            heights[at] = Some(if known.next().is_some_and(|(_, next)| next.contains(&a)) { b } else { a });
        }
        let known: Vec<(usize, f64)> = heights.iter().enumerate().filter_map(|(at, y)| Some((at, (*y)?))).collect();
        let ((first, start), (last, end)) = (known[0], known[known.len() - 1]);
        let heading = |from: f64, other: Option<&(usize, f64)>| other.map(|&(_, y)| (from - y).signum());
        let onward = heading(end, known.iter().rfind(|known| known.1 != end)).unwrap_or(1.0);
        let backward = heading(start, known.iter().find(|known| known.1 != start)).unwrap_or(-1.0);
        let mut here = end;
        for (at, height) in heights.iter_mut().enumerate().skip(last) {
            *height = Some(here);
            here = self.cross(path, at, here, onward);
        }
        here = start;
        for at in (0..first).rev() {
            here = self.cross(path, at, here, backward);
            heights[at] = Some(here);
        }
    }

    /// The far end of a step's track. One that no other train has placed reaches to the next stop.
    fn cross(&mut self, path: &Path, position: usize, here: f64, heading: f64) -> f64 {
        let Some(track) = path.track(position) else { return here };
        let [a, b] = *self.spans[track].get_or_insert([here, (here + heading).clamp(0.0, self.last_stop)]);
        if (a - here).abs() > (b - here).abs() { a } else { b }
    }
}
