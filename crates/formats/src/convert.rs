//! Writes an instance in another format, without losing meaning and without losing labels silently.

use std::collections::HashSet;

use railsat_model::{Instance, Measure, RuleKind, Train};

use crate::{Error, Format, ReadOptions, displib, error::quoted, lines, read, to_json};

/// An instance as the text of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The file's content.
    pub text: String,
    /// What the user should know: labels that the format has no place for, and choices made for them.
    pub notes: Vec<String>,
}

/// Writes a valid instance as railsat JSON, in the line format or as a DISPLIB problem.
///
/// The file has the same optimum as the instance under the default measure. DISPLIB needs costs, so an instance
/// without any gets those of the default objective; use [`Instance::priced`] first for another.
///
/// # Errors
/// Names all that the format cannot express.
pub fn write(instance: &Instance, format: Format) -> Result<Written, Error> {
    let mut notes = Vec::new();
    let text = match format {
        Format::Json => return Ok(Written { text: to_json(instance), notes }),
        Format::Lines => lines::write(instance),
        Format::Displib => displib::write(instance, &mut notes),
        _ => return Err(Error::new(format!("{format} can be read, but not written"))),
    };
    let text = text.map_err(|Lacks(all)| {
        let all: Vec<String> = all.iter().map(|(what, example)| format!("{what} ({example})")).collect();
        Error::new(format!("{format} cannot express {}", all.join("; ")))
    })?;
    let copy = read(text.as_bytes(), "", &ReadOptions::default())
        .map_err(|error| Error::new(format!("{format} cannot express this instance: {}", error.cause)))?;
    notes.extend(losses(instance, &copy));
    Ok(Written { text, notes })
}

/// What a format cannot express, each with the first place where it is needed.
#[derive(Default)]
pub(crate) struct Lacks(Vec<(&'static str, String)>);

impl Lacks {
    pub fn add(&mut self, what: &'static str, example: impl FnOnce() -> String) {
        if self.0.iter().all(|&(known, _)| known != what) {
            self.0.push((what, example()));
        }
    }

    pub fn or(self, text: String) -> Result<String, Self> {
        if self.0.is_empty() { Ok(text) } else { Err(self) }
    }
}

/// The rules that neither public format has.
pub(crate) fn refuse_rules(instance: &Instance) -> Lacks {
    let train = |index: usize| format!("train {}", quoted(&instance.trains[index].name));
    let timed = instance.stations.iter().find(|station| station.reception > 0 || station.expedition > 0);
    let bounded = |train: &Train| train.visits.iter().any(|visit| visit.max_duration.is_some());
    let is_counted = |train: &Train| train.visits.iter().any(|visit| visit.passengers.is_some());
    let rules = [
        ("closures", instance.resources.iter().find(|r| !r.closures.is_empty()).map(|r| quoted(&r.name))),
        ("maximum or fixed durations", instance.trains.iter().position(bounded).map(train)),
        (
            "following times",
            instance
                .sections
                .iter()
                .find(|it| it.following.is_some())
                .map(|it| quoted(&instance.resources[it.tracks[0]].name)),
        ),
        ("several last visits", instance.trains.iter().position(|it| it.last_visits().nth(1).is_some()).map(train)),
        ("passenger counts", instance.trains.iter().position(is_counted).filter(|_| !instance.has_costs()).map(train)),
        ("reception and expedition times", timed.map(|station| quoted(&station.name))),
    ];
    let mut lacks = Lacks(rules.into_iter().filter_map(|(what, example)| Some((what, example?))).collect());
    for rule in &instance.rules {
        let what = match rule.kind {
            RuleKind::Link(_) => "links such as connections",
            RuleKind::Separation(_) => "separations",
            RuleKind::Group(_) => "groups",
            RuleKind::Order(_) => "imposed orders",
            RuleKind::KeptPlatform(_) => "units that keep their platform",
            RuleKind::Requirement(_) => "requirements",
        };
        lacks.add(what, || train(rule.kind.trains()[0]));
        if rule.price.is_some() {
            lacks.add("prices for breaking a rule", || train(rule.kind.trains()[0]));
        }
    }
    lacks
}

/// How `copy`, read back from the written text, differs from the instance.
fn losses(instance: &Instance, copy: &Instance) -> Vec<String> {
    let pairs = || instance.trains.iter().zip(&copy.trains);
    let resources: HashSet<&str> = copy.resources.iter().map(|resource| resource.name.as_str()).collect();
    let stations: HashSet<&str> = copy.stations.iter().map(|station| station.name.as_str()).collect();
    let labels = [
        ("the title", instance.name.is_some()),
        ("clock times (seconds are written)", instance.clock),
        ("the dispatcher's clock", instance.now.is_some()),
        ("stations", instance.stations.iter().any(|s| s.km.is_some() || !stations.contains(s.name.as_str()))),
        ("sections", !instance.sections.is_empty()),
        ("the feed's trips", instance.feed.is_some()),
        ("the dispatcher's state", instance.dispatcher.is_some()),
        ("train ids", pairs().any(|(train, copy)| train.name != copy.name)),
        ("visit ids", instance.trains.iter().flat_map(|train| &train.visits).any(|visit| visit.name.is_some())),
        ("some resource names", instance.resources.iter().any(|resource| !resources.contains(resource.name.as_str()))),
    ];
    let lost: Vec<&str> = labels.into_iter().filter(|&(_, lost)| lost).map(|(what, _)| what).collect();
    let mut notes =
        Vec::from_iter((!lost.is_empty()).then(|| format!("labels that are not kept: {}", lost.join(", "))));
    let differs = |measure: Measure| pairs().any(|(train, copy)| measure.targets(train) != measure.targets(copy));
    if differs(Measure::Stops) || differs(Measure::Everywhere) {
        notes.push("not all timetabled events are kept, so another objective or measure may give another cost".into());
    }
    notes
}
