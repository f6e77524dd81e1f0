//! Writes the line format with the same schedules and the same final delays, or says what the format lacks.

use std::{collections::HashSet, fmt::Write};

use railsat_model::{Instance, Measure, Time, Train, Visit};

use crate::{
    convert::{Lacks, refuse_rules},
    error::quoted,
};

struct Row {
    track: usize,
    aimed: Time,
    wait: Time,
    base: Time,
    run: Time,
}

pub(crate) fn write(instance: &Instance) -> Result<String, Lacks> {
    let mut lacks = refuse_rules(instance);
    if let Some(&(resource, _)) = instance.conflicts.first() {
        lacks.add("conflicts between different resources", || quoted(&instance.resources[resource].name));
    }
    if instance.settled_cost > 0 {
        lacks.add("a settled cost", || instance.settled_cost.to_string());
    }
    if instance.trains.is_empty() {
        lacks.add("an empty list of trains", || "the instance".into());
    }
    let tracks = words(instance.resources.iter().map(|resource| resource.name.as_str()));
    let ids = words(instance.trains.iter().map(|train| train.name.as_str()));
    let mut text = String::new();
    for (train, id) in instance.trains.iter().zip(ids) {
        let rows = rows(train).map_err(|what| lacks.add(what, || format!("train {}", quoted(&train.name))));
        _ = writeln!(text, "{}TrainId={id} Delay=0 FreeRun=0", if text.is_empty() { "" } else { "\n" });
        for Row { track, aimed, wait, base, run } in rows.unwrap_or_default() {
            let track = &tracks[track];
            _ = writeln!(
                text,
                "{track} Train{id} AimedDepartureTime={aimed} WaitTime={wait} BaseTime={base} RunTime={run}"
            );
        }
    }
    lacks.or(text)
}

/// The names as distinct single words that cannot be taken for a comment, a header or another format.
fn words<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let word = |name: &str| {
        let mut word = name.replace(|c: char| c.is_whitespace() || c.is_control() || c == '=', "_");
        while word.is_empty() || word.starts_with('#') || !taken.insert(word.clone()) {
            word.insert(0, '_');
        }
        word
    };
    names.map(word).collect()
}

fn rows(train: &Train) -> Result<Vec<Row>, &'static str> {
    if train.weight != 1 {
        return Err("train weights");
    }
    let starts = train.earliest_starts();
    let (mut rows, mut last_track) = (Vec::new(), 0);
    // What the visits without a track have gathered since the last row.
    let (mut wait, mut has_earliest) = (0, false);
    for (index, visit) in train.visits.iter().enumerate() {
        refuse_features(visit)?;
        let Some(hold) = visit.uses.first() else {
            (wait, has_earliest) = (wait + visit.min_duration, has_earliest || visit.earliest.is_some());
            continue;
        };
        let after = train.visits.get(index + 1).filter(|after| after.uses.is_empty());
        if after.is_none() {
            return Err("stations with limited tracks, or trains that wait on a track");
        }
        if starts[index + 1] > starts[index] + visit.min_duration {
            return Err("earliest arrival times");
        }
        let base = visit.earliest.filter(|_| !has_earliest).unwrap_or(starts[index]);
        let aimed = visit.aimed.unwrap_or(base);
        rows.push(Row { track: hold.resource, aimed, wait, base, run: visit.min_duration });
        (wait, has_earliest, last_track) = (0, false, index);
    }
    // The format measures delay on entering the last track. A later event is a fixed time after that, at best.
    let last = rows.last_mut().ok_or("trains that use no track")?;
    for (target, aimed) in Measure::Final.targets(train) {
        let between = train.visits.get(last_track..target).ok_or("delay measured before the last track")?;
        let running: Time = between.iter().map(|visit| visit.min_duration).sum();
        if starts[target] > starts[last_track] + running {
            return Err("earliest arrival times");
        }
        last.aimed = aimed - running;
    }
    Ok(rows)
}

fn refuse_features(visit: &Visit) -> Result<(), &'static str> {
    let features = [
        (visit.next.len() > 1, "alternative routes or station tracks"),
        (visit.uses.len() > 1, "several resources a visit"),
        (visit.uses.iter().any(|hold| hold.release_time > 0), "release times"),
        (visit.latest.is_some(), "latest times"),
        (!visit.costs.is_empty(), "costs of its own"),
    ];
    features.into_iter().find(|&(used, _)| used).map_or(Ok(()), |(_, what)| Err(what))
}
