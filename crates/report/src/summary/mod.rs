//! A schedule's account, and conflicts, as text for a terminal.

mod decisions;
mod holds;

use railsat_model::Instance;

use self::{decisions::decision_list, holds::hold_table};
use crate::{
    Account, Conflict, Hold, Report,
    analysis::Bill,
    words::{count, span, table, wrapped},
};

/// Rows of the tables. When there is more to say, they are halved, so that all fits on a screen.
const MOST_HOLDS: usize = 20;
const MOST_TRAINS: usize = 10;
const MOST_ADVICE: usize = 3;

impl Account {
    /// For a dispatcher: what could mislead, who is held where, how long and for whom, then delay and cost by train.
    ///
    /// It lists the longest holds and the costliest trains, and counts the rest. Every line ends in a newline.
    pub fn summary(&self, report: &Report) -> String {
        let warnings = warnings(report.instance, self);
        let (inherent, disturbed): (Vec<&Hold>, Vec<&Hold>) = self.holds().partition(|hold| hold.from_timetable);
        let decisions = Vec::from_iter(decision_list(report.instance, &self.decisions));
        let rows = if warnings.is_empty() && decisions.is_empty() { MOST_HOLDS } else { MOST_HOLDS / 2 };
        let holds = match (inherent.is_empty(), disturbed.is_empty()) {
            (true, true) => vec!["No train is held.\n".into()],
            (true, false) => vec![hold_table(report.instance, &disturbed, "", rows)],
            (false, true) => vec![hold_table(report.instance, &inherent, " from the timetable's own conflicts", rows)],
            (false, false) => vec![
                hold_table(report.instance, &disturbed, " from the disturbance", rows * 2 / 3),
                hold_table(report.instance, &inherent, " from the timetable's own conflicts", rows / 3),
            ],
        };
        let certainty = Vec::from_iter(report.certainty().map(|sentence| wrapped(sentence, "")));
        [warnings, decisions, holds, vec![train_table(report, self)], certainty].concat().join("\n")
    }
}

fn warnings(instance: &Instance, account: &Account) -> Vec<String> {
    let can_infer = !instance.sections.is_empty() && instance.feed.is_none();
    let infer = if can_infer { "For a sheet, `-i infer` finds tracks on which the timetable fits.\n" } else { "" };
    let timetable = account.timetable_warning().map(|head| {
        let advice = account.advice.iter().take(MOST_ADVICE).map(|advice| wrapped(advice, "  - "));
        wrapped(&format!("{head}:"), "") + &advice.collect::<String>() + infer
    });
    timetable.into_iter().chain(account.other_warnings().map(|text| wrapped(&format!("Warning: {text}"), ""))).collect()
}

/// The trains that end late or cost something.
fn train_table(report: &Report, account: &Account) -> String {
    let mut bills = account.bills();
    let late = bills.iter().filter(|bill| bill.late.delay > 0).count();
    let (trains, total) = (count(account.trains, "train"), span(account.delays.iter().map(|it| it.delay).sum()));
    let have_a_cost = |trains: usize| if trains == 1 { "has a cost" } else { "have a cost" };
    let mut head = match (late, bills.len() - late) {
        (0, 0) => "No train is late".into(),
        (0, others) => format!("No train ends late, but {others} of {} {}", account.trains, have_a_cost(others)),
        (_, 0) => format!("{late} of {trains} late, {total} in all"),
        (_, others) => format!("{late} of {trains} late, {total} in all, and {others} more {}", have_a_cost(others)),
    };
    let rest = bills.split_off(bills.len().min(MOST_TRAINS));
    let mut rows = vec![["train", "delay", "if it ran alone", "cost", "charged"].map(String::from)];
    rows.extend(bills.iter().map(|bill| {
        let [delay, alone] =
            [bill.late.delay, bill.late.alone].map(|it| if bill.is_cancelled { "-".into() } else { span(it) });
        [bill.late.train.clone(), delay, alone, bill.cost.to_string(), bill.places()]
    }));
    if !rest.is_empty() {
        head += &format!("; the {MOST_TRAINS} {}", if report.objective.is_some() { "costliest" } else { "latest" });
        let sum = |part: fn(&Bill) -> i64| rest.iter().map(part).fold(0, i64::saturating_add);
        let (delay, alone) = (span(sum(|bill| bill.late.delay)), span(sum(|bill| bill.late.alone)));
        rows.push([format!("{} more", rest.len()), delay, alone, sum(|bill| bill.cost).to_string(), String::new()]);
    }
    let body = match report.objective {
        _ if bills.is_empty() => ".\n".into(),
        Some(_) => format!(":\n{}", table(&rows)),
        None => format!(":\n{}", table(&Vec::from_iter(rows.into_iter().map(|[a, b, c, ..]| [a, b, c])))),
    };
    let settled = match report.instance.settled_cost {
        cost if cost == 0 || report.objective.is_none() => String::new(),
        cost => format!("Another {cost} of the cost was settled before.\n"),
    };
    head + &body + &settled
}

/// All of `conflicts` as a table under a line that counts them. Every line ends in a newline.
pub fn conflicts_summary(instance: &Instance, conflicts: &[Conflict]) -> String {
    if conflicts.is_empty() {
        return "No conflicts: every train can run at its earliest times.\n".into();
    }
    let mut rows = vec![["from", "for", "where", "what"].map(String::from)];
    rows.extend(
        conflicts.iter().map(|conflict| {
            [instance.moment(conflict.from), conflict.length(), conflict.place.clone(), conflict.words()]
        }),
    );
    format!("{} if nobody acts:\n{}", count(conflicts.len(), "conflict"), table(&rows))
}
