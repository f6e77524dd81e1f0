//! Turns a train's stops and runs into its graph of visits, with a visit for each track that it may take.

use std::ops::Range;

use crate::{Use, Visit};

/// One stop or run as people write it. It may stand for several alternative visits.
#[derive(Clone, Debug, Default)]
pub struct Stage {
    /// The visit, with what it holds for sure. Its `next` refers to stages.
    pub visit: Visit,
    /// It holds one of these too, if there are any.
    pub choice: Vec<Use>,
    /// Whether a train that ends here keeps the stage for good, and does not leave the network.
    pub stays: bool,
}

/// The stages of one train, in topological order.
#[derive(Clone, Debug, Default)]
pub struct Itinerary {
    /// At least one.
    pub stages: Vec<Stage>,
    /// Whether the empty visits before the first stage and after the last lie in those stages' stations.
    pub ends_in_stations: bool,
}

/// The name of one alternative of a named stage.
pub fn alternative_name(stage: &str, resource: &str) -> String {
    format!("{stage}@{resource}")
}

impl Stage {
    /// The number of visits that it stands for.
    pub fn width(&self) -> usize {
        self.choice.len().max(1)
    }

    /// Whether it holds something or takes time, so that it matters whether a train that ends here ever leaves it.
    pub fn needs_exit(&self) -> bool {
        let visit = &self.visit;
        !visit.uses.is_empty() || !self.choice.is_empty() || visit.min_duration > 0 || visit.max_duration.is_some()
    }
}

impl Itinerary {
    /// Stages that are made one after another, from a station to a station.
    pub fn chain(mut stages: Vec<Stage>) -> Self {
        let count = stages.len();
        for (index, stage) in stages.iter_mut().enumerate() {
            stage.visit.next = (index + 1..count).take(1).collect();
        }
        Self { stages, ends_in_stations: true }
    }

    /// The visits, and which of them each stage became.
    ///
    /// A train has one first visit, so an empty one is put before a first stage with a choice. A last visit never
    /// ends, so an empty one is put at the end for the stages that lead nowhere and do not stay.
    pub fn expand<'a>(&self, resource_name: impl Fn(usize) -> &'a str) -> (Vec<Visit>, Vec<Range<usize>>) {
        let entrance = self.stages.first().filter(|first| first.width() > 1);
        let mut count = usize::from(entrance.is_some());
        let span = |stage: &Stage| {
            count += stage.width();
            count - stage.width()..count
        };
        let spans: Vec<Range<usize>> = self.stages.iter().map(span).collect();
        let exit = self.exit();
        let mut visits = Vec::with_capacity(count + 1);
        if let Some(first) = entrance {
            visits.push(Visit {
                earliest: first.visit.earliest,
                next: spans[0].clone().collect(),
                ..self.beside(first)
            });
        }
        for stage in &self.stages {
            let mut visit = stage.visit.clone();
            visit.next = stage.visit.next.iter().flat_map(|&next| spans[next].clone()).collect();
            if exit.is_some() && visit.next.is_empty() && !stage.stays {
                visit.next.push(count);
            }
            if stage.width() == 1 {
                visit.uses.extend(&stage.choice);
                visits.push(visit);
                continue;
            }
            for &chosen in &stage.choice {
                let name = visit.name.as_ref().map(|name| alternative_name(name, resource_name(chosen.resource)));
                visits.push(Visit { name, uses: [&visit.uses[..], &[chosen]].concat(), ..visit.clone() });
            }
        }
        visits.extend(exit);
        (visits, spans)
    }

    /// The visit by which the train leaves the network, unless its one last stage can serve as that.
    fn exit(&self) -> Option<Visit> {
        let leaving: Vec<&Stage> = self.stages.iter().filter(|it| it.visit.next.is_empty() && !it.stays).collect();
        match leaving[..] {
            [] => None,
            [only] => only.needs_exit().then(|| self.beside(only)),
            _ => Some(Visit::default()),
        }
    }

    /// The empty visit before or after `stage`.
    fn beside(&self, Stage { visit, .. }: &Stage) -> Visit {
        if self.ends_in_stations {
            Visit { station: visit.station, earliest: visit.earliest, ..Visit::default() }
        } else {
            Visit::default()
        }
    }
}
