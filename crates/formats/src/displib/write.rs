//! Writes a DISPLIB problem with the same schedules at the same costs, or says what DISPLIB lacks.

use railsat_model::{Cost, Curve, Instance, MAX_COST, Measure, Names, Objective, Piece, Visit};

use crate::{
    convert::{Lacks, refuse_rules},
    error::quoted,
    json_writing::{Fields, block, list, string},
};

pub(crate) fn write(instance: &Instance, notes: &mut Vec<String>) -> Result<String, Lacks> {
    let mut lacks = refuse_rules(instance);
    let objective = Objective::default_for(instance);
    if objective != Objective::File {
        notes
            .push(format!("the instance has no costs of its own, so those of the objective `{objective}` are written"));
    }
    let held_with = held_with(instance);
    let (mut trains, mut terms, mut is_split) = (Vec::new(), Vec::new(), false);
    for (index, train) in instance.trains.iter().enumerate() {
        let mut lack = |what| lacks.add(what, || format!("train {}", quoted(&train.name)));
        if train.visits[0].earliest < Some(0) || train.visits.iter().any(|v| v.latest.is_some_and(|time| time < 0)) {
            lack("negative times");
        }
        let mut costs = vec![Vec::new(); train.visits.len()];
        for (visit, curve) in objective.curves(train, Measure::Final) {
            costs[visit].extend(as_terms(&curve, train.weight).map_err(&mut lack).unwrap_or_default());
        }
        // Every path starts with operation 0, at time 0 or later, so a term there is a constant.
        costs[0].extend((index == 0 && instance.settled_cost != 0).then(|| Piece::line(0, instance.settled_cost, 0)));
        let mut operations = one_term_each(&train.visits, costs);
        is_split |= operations.len() > train.visits.len();
        join_ends(&mut operations).unwrap_or_else(lack);
        terms.extend(operations.iter().zip(0..).filter_map(|((_, cost), at)| Some(term(index, at, (*cost)?))));
        trains.push(block(&operations.iter().map(|(it, _)| operation(it, &held_with)).collect::<Vec<_>>(), 2));
    }
    if trains.is_empty() && instance.settled_cost != 0 {
        lacks.add("a settled cost without trains", || instance.settled_cost.to_string());
    }
    if is_split {
        notes.push("a visit with several cost terms is written as an operation for each, so numbers shift".into());
    }
    lacks.or(format!("{{\"trains\": {}, \"objective\": {}}}\n", block(&trains, 0), block(&terms, 0)))
}

type Operation = (Visit, Option<Piece>);

/// DISPLIB's verifier counts only the last term of an operation. So a visit with several becomes a run of operations
/// that hold the same, of which all but the last take no time. Costs never fall, so it is cheapest to start all at once.
fn one_term_each(visits: &[Visit], mut costs: Vec<Vec<Piece>>) -> Vec<Operation> {
    let mut firsts = vec![0];
    for terms in &mut costs {
        terms.sort_by_key(|term| term.from);
        terms.dedup_by(|term, kept| {
            let sum = Piece::line(kept.from, kept.value + term.value, kept.slope + term.slope);
            let joins = term.from == kept.from && sum.value.max(sum.slope) <= MAX_COST;
            *kept = if joins { sum } else { *kept };
            joins
        });
        let is_free = |term: &Piece| term.value == 0 && term.slope == 0;
        if !terms.iter().all(is_free) {
            terms.retain(|term| !is_free(term));
        }
        firsts.push(firsts[firsts.len() - 1] + terms.len().max(1));
    }
    let mut operations = Vec::new();
    for (visit, terms) in visits.iter().zip(&costs) {
        let next = visit.next.iter().map(|&next| firsts[next]).collect();
        let mut rest = Visit { next, ..visit.clone() };
        for &term in terms.iter().skip(1).rev() {
            operations.push((Visit { min_duration: 0, next: vec![operations.len() + 1], ..rest.clone() }, Some(term)));
            (rest.earliest, rest.latest) = (None, None);
        }
        operations.push((rest, terms.first().copied()));
    }
    operations
}

/// A DISPLIB train has one last operation.
fn join_ends(operations: &mut Vec<Operation>) -> Result<(), &'static str> {
    let exit = operations.len();
    let ends: Vec<&mut Visit> = operations.iter_mut().map(|it| &mut it.0).filter(|it| it.next.is_empty()).collect();
    if ends.len() > 1 {
        if ends.iter().any(|end| !end.uses.is_empty()) {
            return Err("a choice of where to stay for good");
        }
        ends.into_iter().for_each(|end| end.next.push(exit));
        operations.push((Visit::default(), None));
    }
    Ok(())
}

/// For each resource, the names that stand for it: its own, and one shared with each resource that it conflicts with.
fn held_with(instance: &Instance) -> Vec<Vec<String>> {
    let mut names = Names::default();
    instance.resources.iter().for_each(|resource| _ = names.number(&resource.name));
    let mut held: Vec<Vec<String>> = names.iter().map(|name| vec![string(name)]).collect();
    for &(a, b) in &instance.conflicts {
        let mut shared = format!("{} x {}", names.name(a), names.name(b));
        while names.find(&shared).is_some() {
            shared.push('\'');
        }
        names.number(&shared);
        held[a].push(string(&shared));
        held[b].push(string(&shared));
    }
    held
}

fn operation(visit: &Visit, held_with: &[Vec<String>]) -> String {
    let mut held: Vec<(&String, i64)> = Vec::new();
    for hold in &visit.uses {
        for name in &held_with[hold.resource] {
            match held.iter_mut().find(|(other, _)| *other == name) {
                Some((_, release_time)) => *release_time = hold.release_time.max(*release_time),
                None => held.push((name, hold.release_time)),
            }
        }
    }
    let usage = |&(name, release_time): &(&String, i64)| {
        Fields::default().with("resource", name).maybe("release_time", (release_time > 0).then_some(release_time)).end()
    };
    Fields::default()
        .maybe("start_lb", visit.earliest.filter(|&earliest| earliest >= 0))
        .maybe("start_ub", visit.latest)
        .with("min_duration", visit.min_duration)
        .maybe("resources", (!held.is_empty()).then(|| list(held.iter().map(usage))))
        .with("successors", list(visit.next.iter().map(usize::to_string)))
        .end()
}

/// Endless straight pieces from time 0 or later that add up to the weighted curve.
fn as_terms(curve: &Curve, weight: Cost) -> Result<Vec<Piece>, &'static str> {
    let mut before = Piece::line(0, 0, 0);
    let mut terms = Vec::new();
    for &piece in &curve.pieces {
        if piece.per > 1 && piece.slope > 0 {
            return Err("costs that rise in stairs");
        }
        let rise =
            Piece::line(piece.from, piece.value.saturating_sub(before.at(piece.from)), piece.slope - before.slope);
        if rise.value < 0 || rise.slope < 0 {
            return Err("costs whose slope falls");
        }
        let from = rise.from.max(0);
        let weighted = |cost: Cost| cost.checked_mul(weight).filter(|&cost| cost <= MAX_COST).ok_or("costs so large");
        terms.push(Piece::line(from, weighted(rise.at(from))?, weighted(rise.slope)?));
        before = piece;
    }
    Ok(terms)
}

fn term(train: usize, operation: usize, piece: Piece) -> String {
    let place = Fields::default().with("type", "\"op_delay\"").with("train", train).with("operation", operation);
    place.with("threshold", piece.from).with("coeff", piece.slope).with("increment", piece.value).end()
}
