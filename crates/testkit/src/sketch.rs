//! An instance in a few lines, for a failing test to print.

use railsat_model::{Instance, Time, Visit};

/// All that bears on the schedules and their costs: a line for each visit, rule, closure and the like.
pub fn sketch(instance: &Instance) -> String {
    let resource = |at: usize| &instance.resources[at].name;
    let mut lines = Vec::new();
    for station in instance.stations.iter().filter(|it| it.reception > 0 || it.expedition > 0) {
        lines.push(format!("{}: reception {}, expedition {}", station.name, station.reception, station.expedition));
    }
    for section in &instance.sections {
        let tracks: Vec<_> = section.tracks.iter().map(|&track| resource(track)).collect();
        lines.extend(section.following.map(|time| format!("{tracks:?}: following {time}")));
    }
    for closed in &instance.resources {
        lines.extend(closed.closures.iter().map(|it| format!("{}: closed {}..{}", closed.name, it.from, it.until)));
    }
    lines.extend(instance.conflicts.iter().map(|&(a, b)| format!("{} conflicts with {}", resource(a), resource(b))));
    for (index, train) in instance.trains.iter().enumerate() {
        lines.push(format!("train {index} ({}), weight {}", train.name, train.weight));
        lines.extend(train.visits.iter().enumerate().map(|(at, it)| format!("  {at}: {}", visit(instance, it))));
    }
    for rule in &instance.rules {
        let price = rule.price.as_ref().map_or_else(String::new, |price| format!(", or pay {price:?}"));
        lines.push(format!("{:?}{price}", rule.kind));
    }
    lines.extend((instance.settled_cost > 0).then(|| format!("settled cost {}", instance.settled_cost)));
    lines.join("\n")
}

fn visit(instance: &Instance, visit: &Visit) -> String {
    let mut parts = Vec::from_iter(visit.station.map(|at| format!("at {}", instance.stations[at].name)));
    for hold in &visit.uses {
        let way = hold.direction.map_or_else(String::new, |way| format!(" {way:?}"));
        parts.push(format!("holds {}{way} (release {})", instance.resources[hold.resource].name, hold.release_time));
    }
    let times: [(&str, Option<Time>); 5] = [
        ("earliest", visit.earliest),
        ("latest", visit.latest),
        ("aimed", visit.aimed),
        ("takes", Some(visit.min_duration).filter(|&time| time > 0)),
        ("at most", visit.max_duration),
    ];
    parts.extend(times.iter().filter_map(|&(word, time)| Some(format!("{word} {}", time?))));
    parts.extend(visit.costs.iter().map(|curve| format!("costs {:?}", curve.pieces)));
    parts.push(if visit.next.is_empty() { "last".to_owned() } else { format!("then {:?}", visit.next) });
    parts.join(", ")
}
