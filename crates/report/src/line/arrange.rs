//! Puts places in a row, given the orders in which trains pass them in either direction.

/// Cuts a train's places into runs wherever it comes back to one.
pub fn runs<T>(items: impl Iterator<Item = T>, place: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    let mut runs: Vec<Vec<T>> = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for item in items {
        if runs.is_empty() || seen.contains(&place(&item)) {
            runs.push(Vec::new());
            seen.clear();
        }
        seen.insert(place(&item));
        let last = runs.len() - 1;
        runs[last].push(item);
    }
    runs
}

/// An extent for each place that a run passes; with `points`, one without length.
///
/// The longest run is laid out first, then always the run that has most places laid out. Its new places share the
/// room between the known ones, so the second track of a double line comes to lie beside the first. The caller
/// checks that the result is a line.
pub fn arrange(mut runs: Vec<Vec<usize>>, places: usize, points: bool) -> Vec<Option<[f64; 2]>> {
    let mut extents: Vec<Option<[f64; 2]>> = vec![None; places];
    runs.sort_unstable();
    runs.dedup();
    let mut end = -1.0_f64;
    loop {
        runs.retain(|run| run.iter().any(|&place| extents[place].is_none()));
        let known = |run: &[usize]| run.iter().filter(|&&place| extents[place].is_some()).count();
        let Some(best) = (0..runs.len()).max_by_key(|&at| (known(&runs[at]), runs[at].len())) else { return extents };
        let mut run = runs.swap_remove(best);
        let mut anchors = run.iter().filter_map(|&place| extents[place]);
        let (first, last) = (anchors.next(), anchors.next_back());
        // The very first run follows the order in which the instance lists its places.
        if first.zip(last).map_or(first.is_none() && run[0] > run[run.len() - 1], |(a, b)| a[0] > b[0]) {
            run.reverse();
        }
        let mut at = 0;
        while at < run.len() {
            let new = run[at..].iter().take_while(|&&place| extents[place].is_none()).count();
            let behind = run[..at].last().and_then(|&place| extents[place]).map(|extent| extent[1]);
            let ahead = run.get(at + new).and_then(|&place| extents[place]).map(|extent| extent[0]);
            let from = behind.or(ahead.map(|ahead| ahead - new as f64)).unwrap_or(end + 1.0);
            let length = ahead.map_or(1.0, |ahead| (ahead - from) / new as f64);
            for (k, &place) in run[at..at + new].iter().enumerate() {
                let start = from + k as f64 * length;
                extents[place] = Some(if points { [start + length / 2.0; 2] } else { [start, start + length] });
                end = end.max(start + length);
            }
            at += new + 1;
        }
    }
}
