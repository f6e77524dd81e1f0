//! Holds the solvers' answers against each other and against the known values.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;

use super::{
    known::{Claim, Known},
    results::{Row, Status},
};

const TABLE: &str = "the table of known values";

#[derive(Default, Serialize)]
pub struct Audit {
    /// Claims that cannot all be true.
    pub disagreements: Vec<String>,
    /// Costs and bounds that beat the known ones, and contradict nothing.
    pub records: Vec<String>,
    /// The cases that have a known value.
    pub compared: usize,
}

pub fn audit(rows: &[Row], known: &[Known]) -> Audit {
    let mut cases: BTreeMap<(&str, &str), Vec<&Row>> = BTreeMap::new();
    rows.iter().for_each(|row| cases.entry((&row.instance, &row.objective)).or_default().push(row));
    let mut by_instance: HashMap<&str, Vec<&Known>> = HashMap::new();
    known.iter().for_each(|known| by_instance.entry(&known.instance).or_default().push(known));

    let mut audit = Audit::default();
    for ((instance, objective), runs) in cases {
        // Whether there is a schedule does not depend on the objective.
        let applies = |known: &&&Known| known.objective == objective || known.claim.is_infeasible;
        let table: Vec<Claim> =
            by_instance.get(instance).into_iter().flatten().filter(applies).map(|known| known.claim).collect();
        let claims = runs.iter().map(|row| (row.solver.as_str(), claim_of(row)));
        let claims: Vec<(&str, Claim)> = claims.chain(table.iter().map(|&claim| (TABLE, claim))).collect();

        let faults = runs.iter().filter(|row| row.status == Status::Fault);
        let mut wrong: Vec<String> = faults.map(|row| format!("{} failed: {}", row.solver, row.message)).collect();
        wrong.extend(contradiction(&claims));
        let records = if wrong.is_empty() { records(&runs, &table) } else { Vec::new() };
        let of_case = |text: String| format!("{instance} {objective}: {text}");
        audit.disagreements.extend(wrong.into_iter().map(of_case));
        audit.records.extend(records.into_iter().map(of_case));
        audit.compared += usize::from(!table.is_empty());
    }
    audit
}

fn claim_of(row: &Row) -> Claim {
    Claim { lower: row.lower_bound, upper: row.cost, is_infeasible: row.status == Status::Infeasible }
}

/// The cheapest schedule against the strongest claim that none is so cheap.
fn contradiction(claims: &[(&str, Claim)]) -> Option<String> {
    let (cost, finder) = claims.iter().filter_map(|&(who, claim)| Some((claim.upper?, who))).min()?;
    let &(denier, claim) = claims.iter().max_by_key(|(_, claim)| (claim.is_infeasible, claim.lower))?;
    let denial = match claim.lower {
        _ if claim.is_infeasible => "that there is none".into(),
        Some(bound) if bound > cost => format!("that none costs less than {bound}"),
        _ => return None,
    };
    Some(format!("{finder} has a schedule of cost {cost}, but {denier} says {denial}"))
}

fn records(runs: &[&Row], table: &[Claim]) -> Vec<String> {
    let cost = runs.iter().filter_map(|row| Some((row.cost?, &row.solver))).min();
    let bound = runs.iter().filter_map(|row| Some((row.lower_bound?, &row.solver))).max();
    let cost = cost.zip(table.iter().filter_map(|claim| claim.upper).min()).filter(|((new, _), old)| new < old);
    let bound = bound.zip(table.iter().filter_map(|claim| claim.lower).max()).filter(|((new, _), old)| new > old);
    let found = [("cost", cost), ("lower bound", bound)].into_iter();
    found
        .filter_map(|(what, news)| news.map(|((new, who), old)| format!("{who} has {what} {new}, against {old}")))
        .collect()
}
