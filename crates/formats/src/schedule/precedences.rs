//! What the instance demands of the order of steps that fall in one second.

use railsat_model::{Event, Instance, Occupation, Schedule, Sharing, Side, Spacing, Time};

use crate::Error;

/// Finding an order is NP-complete, so the precedences that may be looked at are counted.
const MAX_WORK: usize = 20_000_000;

/// One step before another. Steps are numbered train by train, in running order.
pub(super) type Arc = (usize, usize);

#[derive(Default)]
pub(super) struct Precedences {
    pub forced: Vec<Arc>,
    /// All the arcs of one of the two must hold.
    pub open: Vec<[Vec<Arc>; 2]>,
}

#[derive(Default)]
pub(super) struct Work(usize);

impl Work {
    pub fn add(&mut self, work: usize) -> Result<(), Error> {
        let cause =
            "too many trains pass the same resources in one second to find their order; give each visit a `rank`";
        self.0 += work;
        if self.0 <= MAX_WORK { Ok(()) } else { Err(Error::new(cause)) }
    }
}

pub(super) fn precedences(instance: &Instance, schedule: &Schedule, work: &mut Work) -> Result<Precedences, Error> {
    let mut finder =
        Finder { sharing: Sharing::new(instance), firsts: Vec::new(), times: Vec::new(), all: Precedences::default() };
    for steps in &schedule.trains {
        let first = finder.times.len();
        finder.firsts.push(first);
        finder.times.extend(steps.iter().map(|step| step.enter));
        let instant = (first..).zip(steps.windows(2)).filter(|(_, two)| two[0].enter == two[1].enter);
        finder.all.forced.extend(instant.map(|(step, _)| (step, step + 1)));
    }
    finder.resources(&schedule.occupations(instance), work)?;
    finder.rules(instance, schedule);
    Ok(finder.all)
}

struct Finder {
    sharing: Sharing,
    /// The number of each train's first step.
    firsts: Vec<usize>,
    /// The time of each step.
    times: Vec<Time>,
    all: Precedences,
}

impl Finder {
    fn step(&self, train: usize, position: usize, side: Side) -> usize {
        self.firsts[train] + position + usize::from(side == Side::Leave)
    }

    /// What it takes within single seconds for one occupation to be ahead of another; `None` if the times forbid it.
    fn ahead(&self, first: &Occupation, second: &Occupation) -> Option<Vec<Arc>> {
        first.leave?;
        let mut arcs = Vec::new();
        for (from, to, least) in self.sharing.spacing(first.hold, second.hold).gaps() {
            let arc = (self.step(first.train, first.position, from), self.step(second.train, second.position, to));
            match self.times[arc.1] - self.times[arc.0] {
                apart if apart < least => return None,
                0 => arcs.push(arc),
                _ => {}
            }
        }
        Some(arcs)
    }

    /// Only two occupations of which the later starts before or as the earlier ends can meet within a second.
    fn resources(&mut self, on: &[Vec<Occupation>], work: &mut Work) -> Result<(), Error> {
        let key = |it: &Occupation| (it.enter, it.train, it.position);
        for first in on.iter().flatten() {
            let Some(leave) = first.leave else { continue };
            let may_overlap = matches!(self.sharing.spacing(first.hold, first.hold), Spacing::Following(0));
            for rival in self.sharing.rivals(first.hold.resource).to_vec() {
                let from = on[rival].partition_point(|it| it.enter < if may_overlap { first.enter } else { leave });
                for second in on[rival][from..].iter().take_while(|it| it.enter <= leave) {
                    work.add(4)?;
                    if first.train == second.train {
                        continue;
                    }
                    match (self.ahead(first, second), self.ahead(second, first)) {
                        (Some(arcs), None) => self.all.forced.extend(arcs),
                        (Some(one), Some(other)) if key(first) < key(second) => self.all.open.push([one, other]),
                        _ => {}
                    }
                }
            }
        }
        Ok(())
    }

    /// The rules that care about the order within a second leave no choice.
    fn rules(&mut self, instance: &Instance, schedule: &Schedule) {
        let binding = instance.rules.iter().filter(|rule| rule.price.is_none());
        let lowered = binding.flat_map(|rule| rule.lower(instance, &self.sharing));
        let step = |event: &Event| Some(self.step(event.stay.train, schedule.position_of(&event.stay)?, event.side));
        let strict = lowered.flat_map(|rule| rule.one_of).flat_map(|it| it.differences).filter(|it| it.strict);
        let arcs = strict.filter_map(|difference| step(&difference.from).zip(step(&difference.to)));
        let within_a_second: Vec<Arc> = arcs.filter(|&(a, b)| self.times[a] == self.times[b]).collect();
        self.all.forced.extend(within_a_second);
    }
}
