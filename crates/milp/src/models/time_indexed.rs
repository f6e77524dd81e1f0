//! The time-indexed model: a binary for "this node is at this step or later", and a capacity row for each resource
//! and step. It needs no M, but solves the instance only as rounded to the step.
//!
//! A track on which trains follow each other has no capacity. There each two visits pick an order.

use std::collections::BTreeMap;

use railsat_disjunctive::{Network, ORIGIN, Place};
use railsat_first_come::briefly;
use railsat_model::{Instance, MAX_TIME, Period, Schedule, Time};

use super::{conflicts, cost, decide_all, lit, routed};
use crate::{
    error::Error,
    program::{Lit, Program, Sum},
    windows::{Clock, Windows},
};

/// Trains may be held this long, or as long as first come, first served holds one if that is longer.
const HOLD_UP: Time = 3600;
/// The most binaries for times.
const MAX_STEPS: Time = 5_000_000;

pub(crate) fn build(instance: &Instance, step: Time) -> Result<Program, Error> {
    if !(1..=MAX_TIME).contains(&step) {
        return Err(Error::Refused(format!("the step must be between 1 and {MAX_TIME} seconds")));
    }
    let instance = rounded(instance, step);
    let network = Network::new(&instance);
    let on_grid = |schedule: &Schedule| schedule.trains.iter().flatten().all(|at| at.enter % step == 0);
    let known = briefly(&network, &|| false).filter(on_grid);
    let mut windows = Windows::new(&network, known.as_ref().map(|schedule| cost(&instance, schedule)));
    let delays = known.iter().flat_map(|known| &known.trains).enumerate().flat_map(|(train, steps)| {
        let nodes = steps.iter().map(move |step| (step.enter, train, step.visit));
        nodes.map(|(time, train, visit)| time - network.nodes[network.place(train, visit).enter].earliest)
    });
    let hold_up = up(delays.fold(HOLD_UP, Time::max), step);
    windows.limit_delay(hold_up);

    let mut program = routed(&network);
    let grid = Grid::new(&mut program, &network, &windows, step)?;
    let is_shared =
        |resource: usize| network.holds[resource].iter().any(|it| network.sharing.following(it.1).is_some());
    let (ordered, exclusive): (Vec<_>, Vec<_>) = network.rivals().partition(|&(r, s)| is_shared(r) || is_shared(s));
    for (arc, when) in decide_all(&mut program, &network, &windows, &conflicts(&network, ordered.into_iter())?) {
        for time in grid.times(windows.of(arc.from)) {
            let premises = [&when[..], &[grid.at_least(arc.from, time)]].concat();
            program.implies(&premises, &[grid.at_least(arc.to, time + arc.gap)]);
        }
        program.check_size()?;
    }
    grid.capacities(&mut program, &network, &exclusive)?;
    network.places.iter().for_each(|place| grid.charge(&mut program, &instance, place));
    program.notes = vec![
        format!("APPROXIMATION: the time-indexed model with a step of {step} s."),
        "Its optimal value may lie above or below the instance's least cost.".into(),
        format!("Times and durations are rounded up to the step, and no train is held more than {hold_up} s."),
    ];
    program.finish()
}

fn up(time: Time, step: Time) -> Time {
    -(-time).div_euclid(step) * step
}

/// The instance on the grid. A capacity row sees only whole steps, so a visit holds its resources for at least one.
/// Against swaps, a train that may move straight on to another resource releases the last one a step later,
/// and followers are at least a step apart.
fn rounded(instance: &Instance, step: Time) -> Instance {
    let mut instance = instance.clone();
    let round = |time: &mut Time| *time = up(*time, step);
    for train in &mut instance.trains {
        let takes: Vec<bool> = train.visits.iter().map(|visit| !visit.uses.is_empty()).collect();
        for visit in &mut train.visits {
            visit.min_duration = up(visit.min_duration.max(Time::from(!visit.uses.is_empty())), step);
            visit.max_duration = visit.max_duration.map(|max| up(max, step).max(visit.min_duration));
            [&mut visit.earliest, &mut visit.latest].into_iter().flatten().for_each(round);
            let least = Time::from(visit.next.iter().any(|&next| takes[next]));
            visit.uses.iter_mut().for_each(|hold| hold.release_time = up(hold.release_time.max(least), step));
        }
    }
    for closed in instance.resources.iter_mut().flat_map(|resource| &mut resource.closures) {
        *closed = Period { from: -up(-closed.from, step), until: up(closed.until, step) };
    }
    for following in instance.sections.iter_mut().filter_map(|section| section.following.as_mut()) {
        *following = up((*following).max(1), step);
    }
    instance.rules.iter_mut().flat_map(|rule| rule.kind.times_mut()).for_each(round);
    instance.stations.iter_mut().flat_map(|at| [&mut at.reception, &mut at.expedition]).for_each(round);
    instance
}

struct Grid<'a> {
    windows: &'a Windows,
    step: Time,
    /// For each node that is its own base, the column of its first step after its earliest time.
    firsts: Vec<usize>,
}

impl<'a> Grid<'a> {
    fn new(program: &mut Program, network: &Network, windows: &'a Windows, step: Time) -> Result<Self, Error> {
        let own = |node: usize| node != ORIGIN && windows.clocks[node].base == node;
        let steps = |node: usize| if own(node) { (windows.of(node).1 - windows.of(node).0) / step } else { 0 };
        let total: Time = (0..network.nodes.len()).map(steps).sum();
        if total > MAX_STEPS {
            return Err(Error::Refused(format!(
                "a step of {step} s needs {total} binaries, and the most is {MAX_STEPS}: choose a longer step"
            )));
        }
        let mut firsts = Vec::new();
        for node in 0..network.nodes.len() {
            firsts.push(program.columns.len());
            let mut sooner = Lit::Always(true);
            for _ in 0..steps(node) {
                let later = program.binary("w");
                program.implies(&[later], &[sooner]);
                sooner = later;
            }
        }
        Ok(Self { windows, step, firsts })
    }

    fn times(&self, (first, last): (Time, Time)) -> impl Iterator<Item = Time> + use<> {
        (first..=last).step_by(self.step as usize)
    }

    fn at_least(&self, node: usize, time: Time) -> Lit {
        let (Clock { base, .. }, (first, last)) = (self.windows.clocks[node], self.windows.of(node));
        match up(time, self.step) {
            time if time <= first || time > last => Lit::Always(time <= first),
            time => Lit::Is(self.firsts[base] + ((time - first) / self.step - 1) as usize),
        }
    }

    /// For each step and train, an expression that is at least 1 if the train holds the resource, and never negative.
    fn occupancy(&self, program: &mut Program, network: &Network, resource: usize) -> Result<Occupancy, Error> {
        let mut visits: BTreeMap<(Time, usize), Vec<(Sum, Lit)>> = BTreeMap::new();
        // Occupations that overlap at all do so when one of them starts.
        let holds = network.sharing.rivals(resource).iter().flat_map(|&rival| &network.holds[rival]);
        let mut starts: Vec<Time> = Vec::new();
        holds.for_each(|hold| starts.extend(self.times(self.windows.of(network.places[hold.0].enter))));
        starts.sort_unstable();
        starts.dedup();
        for &(place, hold) in &network.holds[resource] {
            let release = hold.release_time;
            let Place { train, enter, leave, made, .. } = network.places[place];
            let end = leave.map_or(Time::MAX, |leave| self.windows.of(leave).1 + release);
            let from = starts.partition_point(|&time| time < self.windows.of(enter).0);
            for &time in starts[from..].iter().take_while(|&&time| time < end) {
                let kept = leave.map_or(Lit::Always(true), |leave| self.at_least(leave, time + 1 - release));
                let held = Sum::default().plus_if(1, kept).plus_if(-1, self.at_least(enter, time + 1));
                visits.entry((time, train)).or_default().push((held, lit(made)));
            }
        }
        let mut occupancy = Occupancy::new();
        for ((time, train), mut visits) in visits {
            let held = if let [(_, Lit::Always(true))] = visits[..] {
                visits.remove(0).0
            } else {
                let any = Sum::default().plus(1, program.column("h", 1, false));
                for (held, made) in visits {
                    program.at_least_zero(any.clone().plus_all(-1, &held).unless(1, &[made]));
                }
                any
            };
            occupancy.entry(time).or_default().push((train, held));
        }
        program.check_size().map(|()| occupancy)
    }

    /// `rivals` has each resource that holds one train with itself, and each two of those in conflict.
    fn capacities(&self, program: &mut Program, network: &Network, rivals: &[(usize, usize)]) -> Result<(), Error> {
        let room = |holders: &[(usize, Sum)], but: Option<usize>| {
            let others = holders.iter().filter(|holder| Some(holder.0) != but);
            others.fold(Sum::of(1), |room, (_, held)| room.plus_all(-1, held))
        };
        let mut all = vec![Occupancy::new(); network.holds.len()];
        for &(resource, _) in rivals.iter().filter(|(r, s)| r == s) {
            let occupancy = self.occupancy(program, network, resource)?;
            for holders in occupancy.values().filter(|holders| holders.len() > 1) {
                program.at_least_zero(room(holders, None));
            }
            all[resource] = occupancy;
        }
        for &(r, s) in rivals.iter().filter(|(r, s)| r != s) {
            for (holders, rivals) in all[r].iter().filter_map(|(time, holders)| Some((holders, all[s].get(time)?))) {
                for (train, held) in holders {
                    program.at_least_zero(room(rivals, Some(*train)).plus_all(-1, held));
                }
            }
            program.check_size()?;
        }
        Ok(())
    }

    fn charge(&self, program: &mut Program, instance: &Instance, place: &Place) {
        let mut paid = 0;
        for time in self.times(self.windows.of(place.enter)) {
            let cost = instance.trains[place.train].cost_at(place.visit, time);
            if cost > paid {
                let due = match (self.at_least(place.enter, time), lit(place.made)) {
                    (due, Lit::Always(true)) | (Lit::Always(true), due) => due,
                    (late, made) => {
                        let due = program.binary("z");
                        program.implies(&[late, made], &[due]);
                        due
                    }
                };
                program.charge(cost - paid, due);
                paid = cost;
            }
        }
    }
}

/// For each step, the trains that may hold one resource.
type Occupancy = BTreeMap<Time, Vec<(usize, Sum)>>;
