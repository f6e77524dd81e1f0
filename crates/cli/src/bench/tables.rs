//! A study as Markdown tables, and as a plot.

use std::collections::BTreeMap;

use super::{
    audit::Audit,
    results::{Row, describe},
};
use crate::terminal;

/// Shorter times are clock noise, and would sway a geometric mean.
const LEAST_SECONDS: f64 = 1e-5;

/// The proofs and times of each solver under each objective, and the findings of the audit.
pub fn summary(rows: &[Row], audit: &Audit) -> String {
    let Some(first) = rows.first() else { return "No runs.\n".into() };
    let mut least: BTreeMap<_, railsat::Cost> = BTreeMap::new();
    for (row, cost) in rows.iter().filter_map(|row| Some((row, row.cost?))) {
        least.entry((&row.instance, &row.objective)).and_modify(|least| *least = cost.min(*least)).or_insert(cost);
    }
    let line = |((objective, solver), runs): ((&String, &String), Vec<&Row>)| {
        let count = |counts: &dyn Fn(&Row) -> bool| runs.iter().filter(|row| counts(row)).count().to_string();
        let seconds = runs.iter().map(|row| if row.is_proof() { row.seconds } else { row.time_limit });
        let mean = (seconds.map(|seconds| seconds.max(LEAST_SECONDS).ln()).sum::<f64>() / runs.len() as f64).exp();
        vec![
            escaped(objective),
            escaped(solver),
            runs.len().to_string(),
            count(&|row| row.cost.is_some()),
            count(&|row| row.cost.is_some() && row.cost == least.get(&(&row.instance, &row.objective)).copied()),
            count(&Row::is_proof),
            terminal::seconds(mean),
        ]
    };
    let lines = grouped(rows, |row| (&row.objective, &row.solver)).into_iter().map(line).collect();
    let mut text = format!("Runs with {}.\n\n", escaped(&describe(first.time_limit, &first.options)));
    text += &table("Objective|Solver|Cases|Schedules|Cheapest|Proved|Time to prove", 2, lines);
    text += "\nThe time is a geometric mean, in which a case without a proof counts as the time limit.\n";
    text += &list("Disagreements", &audit.disagreements);
    if audit.disagreements.is_empty() {
        text += &match audit.compared {
            0 => "No disagreement.\n".into(),
            cases => format!("No disagreement. Cases compared with known values: {cases}.\n"),
        };
    }
    text + &list("Better than the known values", &audit.records)
}

/// For each objective, a row a run.
pub fn runs(rows: &[Row]) -> String {
    const HEADER: &str = "Instance|Solver|Status|Trains|Resources|Avg. res.|Confl. pairs|Cost|Lower bound|SAT|UNSAT|\
                          Travel confl.|Res. confl.|Vars|Clauses|Solve time (ms)";
    fn shown(value: Option<impl ToString>) -> String {
        value.map_or_else(String::new, |value| value.to_string())
    }
    let line = |row: &Row| {
        let mut cells = vec![escaped(&row.instance), escaped(&row.solver), row.status.to_string()];
        cells.extend([row.trains.to_string(), row.resources.to_string(), format!("{:.1}", row.resources_per_train)]);
        cells.extend([shown(row.conflicting_pairs), shown(row.cost), shown(row.lower_bound)]);
        cells.extend([row.sat_calls, row.unsat_calls, row.travel_refinements, row.resource_refinements].map(shown));
        cells.extend([shown(row.variables), shown(row.clauses), format!("{:.2}", row.seconds * 1e3)]);
        cells
    };
    let section = |(objective, mut runs): (&String, Vec<&Row>)| {
        runs.sort_by_cached_key(|row| (natural(&row.instance), row.key()));
        format!("\n## Objective {}\n\n{}", escaped(objective), table(HEADER, 3, runs.into_iter().map(line).collect()))
    };
    grouped(rows, |row| &row.objective).into_iter().map(section).collect()
}

pub fn plot(rows: &[Row]) -> String {
    let proofs = |runs: Vec<&Row>| runs.iter().filter(|row| row.is_proof()).map(|row| row.seconds).collect();
    let series = grouped(rows, |row| &row.solver).into_iter().map(|(solver, runs)| (solver, proofs(runs)));
    railsat::cactus_svg(&series.collect::<Vec<_>>())
}

fn grouped<'a, K: Ord>(rows: &'a [Row], key: impl Fn(&'a Row) -> K) -> BTreeMap<K, Vec<&'a Row>> {
    let mut groups: BTreeMap<K, Vec<&Row>> = BTreeMap::new();
    rows.iter().for_each(|row| groups.entry(key(row)).or_default().push(row));
    groups
}

/// Puts `line2` before `line10`.
fn natural(name: &str) -> (String, usize) {
    (name.trim_end_matches(|c: char| c.is_ascii_digit()).into(), name.len())
}

fn list(title: &str, items: &[String]) -> String {
    let items: String = items.iter().map(|item| format!("- {}\n", escaped(item))).collect();
    if items.is_empty() { items } else { format!("\n{title}:\n\n{items}") }
}

/// Padded, so that it reads well on a terminal too. The first `words` columns are set left, the others right.
fn table(header: &str, words: usize, mut lines: Vec<Vec<String>>) -> String {
    lines.insert(0, header.split('|').map(String::from).collect());
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max).min(60);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    let rule = |(at, width): (usize, &usize)| "-".repeat(width - 1) + if at < words { "-" } else { ":" };
    lines.insert(1, widths.iter().enumerate().map(rule).collect());
    let cell = |(at, text): (usize, &String)| match widths[at] {
        width if at < words => format!(" {text:<width$} |"),
        width => format!(" {text:>width$} |"),
    };
    lines.iter().map(|line| format!("|{}\n", line.iter().enumerate().map(cell).collect::<String>())).collect()
}

/// A user's text as Markdown that shows just that text.
fn escaped(text: &str) -> String {
    let letters: Vec<char> = text.chars().collect();
    let is_word = |at: usize| letters.get(at).is_some_and(|c| c.is_alphanumeric());
    let one = |(at, &c): (usize, &char)| match c {
        '_' if is_word(at.wrapping_sub(1)) && is_word(at + 1) => c.into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '\\' | '|' | '*' | '_' | '`' | '[' | ']' | '~' | '#' | '$' => format!("\\{c}"),
        _ => String::from(c),
    };
    letters.iter().enumerate().map(one).collect()
}
