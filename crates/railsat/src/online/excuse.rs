//! Lets a past stand that breaks the rules between trains, without freeing a track that a train is still on.

use railsat_model::{Instance, Link, Occupation, Rule, RuleId, RuleKind, Schedule, Sharing, Spacing, Stay, Time};

/// `past` has the steps that the trains of `instance` have made, and `on` its occupations.
pub(super) fn excuse(instance: &mut Instance, past: &Schedule, on: &[Vec<Occupation>]) {
    excuse_overlaps(instance, past, on);
    excuse_separations(instance, past);
}

/// Whether `second`, which started later, has kept behind `first` so far.
fn keeps_behind(first: &Occupation, second: &Occupation, past: &Schedule, sharing: &Sharing) -> bool {
    let moment = |held: &Occupation, later: usize| {
        past.trains[held.train].get(held.position + later).map(|step| (step.enter, step.rank, held.train))
    };
    let is_after = |from: Option<(Time, u32, usize)>, to: Option<(Time, u32, usize)>, gap: Time| {
        to.is_none_or(|to| from.is_some_and(|from| from < to && from.0 + gap <= to.0))
    };
    match sharing.spacing(first.hold, second.hold) {
        Spacing::Clear(release) => is_after(moment(first, 1), moment(second, 0), release),
        Spacing::Following(gap) => [0, 1].into_iter().all(|end| is_after(moment(first, end), moment(second, end), gap)),
    }
}

/// Of two occupations that clash, drops the one that is over first. The other keeps trains out for both.
fn excuse_overlaps(instance: &mut Instance, past: &Schedule, on: &[Vec<Occupation>]) {
    let sharing = Sharing::new(instance);
    let start = |held: &Occupation| (held.enter, held.rank, held.train);
    let stays_for_good = |held: &Occupation| instance.trains[held.train].visits[visit_of(held, past)].next.is_empty();
    let end = |held: &Occupation| (held.free_at().unwrap_or(Time::MAX), stays_for_good(held), start(held));
    let (mut dropped, mut links) = (Vec::new(), Vec::new());
    for own in on.iter().flatten() {
        let others = || {
            let rivals = sharing.rivals(own.hold.resource).iter();
            rivals.flat_map(|&rival| &on[rival]).filter(|other| other.train != own.train)
        };
        let in_order = |other: &Occupation| if start(own) < start(other) { (*own, *other) } else { (*other, *own) };
        let outlasts = |other: &Occupation| {
            let (first, second) = in_order(other);
            !keeps_behind(&first, &second, past, &sharing) && end(own) < end(other)
        };
        if !others().any(outlasts) {
            continue;
        }
        dropped.push(*own);
        // Trains that are on a track together leave it in the order in which they came.
        for (first, second) in others().map(in_order).filter(|(_, second)| second.leave.is_none()) {
            let gap = match sharing.spacing(first.hold, second.hold) {
                Spacing::Following(gap) => gap,
                Spacing::Clear(_) if first.leave.is_some() => continue,
                Spacing::Clear(release) => (release - second.hold.release_time).max(0),
            };
            if !stays_for_good(&first) && !stays_for_good(&second) {
                let [from, to] = [first, second].map(|held| Stay::of(held.train, visit_of(&held, past)).leave());
                let name = format!("the order on {}", instance.resources[own.hold.resource].name);
                links.push(Rule::new(Some(name), RuleKind::Link(Link::new(from, to, Some(gap), None))));
            }
        }
    }
    for held in dropped {
        let uses = &mut instance.trains[held.train].visits[visit_of(&held, past)].uses;
        uses.retain(|hold| hold.resource != held.hold.resource);
    }
    instance.rules.extend(links);
}

fn visit_of(held: &Occupation, past: &Schedule) -> usize {
    past.trains[held.train][held.position].visit
}

/// Drops the separations that two past events break. Those of stations must be spelled out for that.
fn excuse_separations(instance: &mut Instance, past: &Schedule) {
    let is_broken = |rule: &Rule| {
        let RuleKind::Separation(rule) = &rule.kind else { return false };
        let times = past.time_of(&rule.a).zip(past.time_of(&rule.b));
        times.is_some_and(|(a, b)| b < a + rule.after_a && a < b + rule.after_b)
    };
    let is_implied = |id: &RuleId| !matches!(id, RuleId::Stated(_));
    let implied: Vec<Rule> =
        instance.all_rules().filter(|(id, _)| is_implied(id)).map(|(_, rule)| rule.into_owned()).collect();
    if implied.iter().any(is_broken) {
        instance.rules.extend(implied);
        instance.stations.iter_mut().for_each(|station| (station.reception, station.expedition) = (0, 0));
    }
    instance.rules.retain(|rule| !is_broken(rule));
}
