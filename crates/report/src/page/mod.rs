//! The report as one HTML file: the interactive diagram, and tables that need no script.

mod tables;

use crate::{
    Account, Report,
    markup::{PICTURE_STYLE, escaped, put},
    picture::{HATCH, bounds_chart, keys},
    scene::{Absence, Scene},
    words::span,
};

const TEMPLATE: &str = include_str!("../assets/page.html");
const STYLE: &str = include_str!("../assets/page.css");
const SCRIPT: &str = concat!(
    include_str!("../assets/canvas.js"),
    include_str!("../assets/corridor.js"),
    include_str!("../assets/views.js"),
    include_str!("../assets/map.js"),
    include_str!("../assets/state.js"),
    include_str!("../assets/controls.js"),
);

/// The whole report as one HTML file that loads nothing else.
pub fn html(report: &Report) -> String {
    report.with_account(|account| page(report, account))
}

fn page(report: &Report, account: &Account) -> String {
    let scene = Scene::new(report, account);
    let fill = |slot: &str| match slot {
        "title" => escaped(report.heading()),
        "style" => format!("{PICTURE_STYLE}{STYLE}"),
        "facts" => facts(report, &scene),
        "warnings" => account.warnings().iter().map(|warning| paragraph("warning", warning)).collect(),
        "certainty" => {
            let sentences = report.certainty().into_iter().chain(report.assumptions.iter().map(String::as_str));
            sentences.map(|sentence| paragraph("certainty", sentence)).collect()
        }
        "hatch" => HATCH.into(),
        "line-keys" => legend(&scene, false),
        "route-keys" => legend(&scene, true),
        "tables" => tables::all(report.instance, &scene, account) + &bounds(report),
        // No `<` is left, so no name can end the script element or open a comment in it.
        "scene" => serde_json::to_string(&scene).expect("a scene is plain data").replace('<', "\\u003c"),
        "script" => SCRIPT.into(),
        _ => unreachable!("the template has no slot `{slot}`"),
    };
    // One pass over the template, so that a name that looks like a slot stays a name.
    TEMPLATE.split("@@").enumerate().map(|(at, part)| if at % 2 == 0 { part.into() } else { fill(part) }).collect()
}

fn paragraph(class: &str, text: &str) -> String {
    format!("<p class=\"{class}\">{}</p>\n", escaped(text))
}

fn facts(report: &Report, scene: &Scene) -> String {
    let late = scene.trains.iter().filter(|train| train.delay > 0);
    let total = span(late.clone().map(|train| train.delay).sum());
    let cancelled = scene.trains.iter().filter(|train| train.absence == Some(Absence::Cancelled)).count();
    let facts = [
        ("Date", report.instance.feed.as_ref().map(|feed| feed.date.clone()).filter(|date| !date.is_empty())),
        ("Status", report.status.map(String::from)),
        ("Cost", report.cost.map(|cost| cost.to_string())),
        ("With waiting alone", report.waiting_cost.map(|cost| cost.to_string())),
        ("Lower bound", report.lower_bound.map(|bound| bound.to_string())),
        ("Trains", Some(scene.train_count().to_string())),
        ("Cancelled", (cancelled > 0).then(|| cancelled.to_string())),
        ("Late", Some(late.count().to_string())),
        ("Total delay", Some(total)),
        ("Holds", scene.solved.then(|| scene.holds.len().to_string())),
        ("Conflicts if nobody acts", Some(scene.conflict_count.to_string())),
    ];
    let mut out = String::new();
    for (name, value) in facts.into_iter().filter_map(|(name, value)| Some((name, value?))) {
        put!(out, "<div><dt>{name}</dt><dd>{}</dd></div>", escaped(&value));
    }
    out
}

fn legend(scene: &Scene, along_route: bool) -> String {
    let key = |(sample, meaning)| {
        format!(r#"<span><svg class="picture" width="22" height="12">{sample}</svg>{meaning}</span>"#)
    };
    keys(scene, along_route).into_iter().map(key).collect()
}

fn bounds(report: &Report) -> String {
    if report.history.is_empty() {
        return String::new();
    }
    format!("<section id=\"bounds\"><h2>Bounds over time</h2>{}</section>\n", bounds_chart(report.history))
}
