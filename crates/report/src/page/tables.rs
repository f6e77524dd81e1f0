//! The decisions, the holds, the delays, the conflicts and the costs. A row names its train and time, so a click can go there.

use std::cmp::Reverse;

use railsat_model::{Instance, Time};

use crate::{
    Account,
    markup::{escaped, put},
    scene::Scene,
    words::span,
};

pub fn all(instance: &Instance, scene: &Scene, account: &Account) -> String {
    let holds = if scene.solved { holds(instance, scene) } else { String::new() };
    decisions(instance, scene) + &holds + &delays(scene) + &conflicts(instance, scene) + &costs(account)
}

fn section(id: &str, heading: &str, columns: &[&str], rows: String, if_empty: &str) -> String {
    let head: String = columns.iter().map(|column| format!("<th>{column}</th>")).collect();
    let body = if rows.is_empty() {
        format!("<p>{if_empty}</p>")
    } else {
        format!("<div class=\"rows\"><table><thead><tr>{head}</tr></thead><tbody>\n{rows}</tbody></table></div>")
    };
    format!("<section id=\"{id}\"><h2>{heading}</h2>{body}</section>\n")
}

fn row(train: usize, time: Time, cells: &[&str]) -> String {
    let cells: String = cells.iter().map(|cell| format!("<td>{}</td>", escaped(cell))).collect();
    format!("<tr tabindex=\"0\" data-train=\"{train}\" data-time=\"{time}\">{cells}</tr>\n")
}

fn decisions(instance: &Instance, scene: &Scene) -> String {
    if scene.decisions.is_empty() {
        return String::new();
    }
    let rows =
        scene.decisions.iter().map(|it| row(it.train, it.period[1], &[&instance.moment(it.period[1]), &it.text]));
    section("decisions", "Beyond waiting", &["At", "Decision"], rows.collect(), "")
}

fn holds(instance: &Instance, scene: &Scene) -> String {
    let rows = scene.holds.iter().map(|mark| {
        let hold = &mark.hold;
        let origin = if hold.from_timetable { " (from the timetable's own conflicts)" } else { "" };
        let (from, cause) = (instance.moment(hold.from), hold.awaited(instance) + origin);
        row(mark.train, hold.from, &[&from, &hold.train, &hold.place, &span(hold.seconds), &cause])
    });
    let columns = ["From", "Train", "Held", "For", "Waiting for"];
    section("holds", "Holds", &columns, rows.collect(), "No train is held.")
}

fn conflicts(instance: &Instance, scene: &Scene) -> String {
    let rows = scene.conflicts.iter().map(|mark| {
        let conflict = &mark.conflict;
        let (from, length) = (instance.moment(conflict.from), conflict.length());
        row(mark.trains[0], conflict.from, &[&from, &length, &conflict.place, &conflict.words()])
    });
    let mut heading = "Conflicts if nobody acts".to_owned();
    if scene.conflict_count > scene.conflicts.len() {
        put!(heading, " (the first {} of {})", scene.conflicts.len(), scene.conflict_count);
    }
    section("conflicts", &heading, &["From", "For", "Where", "What"], rows.collect(), "None.")
}

fn delays(scene: &Scene) -> String {
    let mut late: Vec<_> = scene.trains.iter().enumerate().filter(|(_, train)| train.delay > 0).collect();
    late.sort_by_key(|(_, train)| Reverse(train.delay));
    let percent = |seconds: Time| 100.0 * seconds as f64 / late[0].1.delay as f64;
    let mut rows = String::new();
    for &(index, train) in &late {
        let (name, own, added) = (escaped(&train.name), percent(train.alone), percent(train.delay - train.alone));
        put!(rows, r#"<tr tabindex="0" data-train="{index}"><td>{name}</td><td>{}</td>"#, span(train.delay));
        put!(rows, r#"<td class="bar" title="{} if it ran alone">"#, span(train.alone));
        put!(rows, "<i class=\"own\" style=\"width:{own:.1}%\"></i><i style=\"width:{added:.1}%\"></i></td></tr>\n");
    }
    let columns = ["Train", "Delay", r#"<i class="own"></i> if it ran alone <i></i> added"#];
    section("delays", "Delay by train", &columns, rows, "No train is late.")
}

fn costs(account: &Account) -> String {
    let bills = account.bills();
    let rows = bills.iter().filter(|bill| bill.cost > 0).map(|bill| {
        let name = bill.late.train.as_str();
        row(bill.train, bill.time(), &[name, &bill.cost.to_string(), &bill.places()])
    });
    match String::from_iter(rows) {
        rows if rows.is_empty() => rows,
        rows => section("costs", "Cost by train", &["Train", "Cost", "Charged"], rows, ""),
    }
}
