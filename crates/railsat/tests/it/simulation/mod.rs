//! A dispatcher that knows the world only through reports that are late, doubled, lost and out of order.

mod world;

use std::{collections::HashMap, fs, io::Write};

use fastrand::Rng;
use railsat::{Change, Dispatcher, Options, Solution, Time, Update, solve};

use self::world::{Advice, Report, TICK, Wire, World};
use crate::{linear, scratch, seeds};

/// A changed order counts as reversed if it is changed back within this time.
const REVERSAL_TIME: Time = 600;

#[derive(Clone, Copy)]
struct Setup {
    strict: bool,
    /// Whether reports say when they were made.
    timed: bool,
    faults: u8,
    disobedience: u8,
    kills: bool,
    change_price: i64,
}

struct Day {
    setup: Setup,
    options: Options,
    journal: std::path::PathBuf,
    world: World,
    wire: Wire,
    advice: Advice,
    dispatcher: Dispatcher,
    rng: Rng,
    received: Vec<Report>,
    /// When one train was last put before another.
    changed: HashMap<(String, String), Time>,
    reversals: usize,
}

impl Day {
    fn new(name: &str, seed: u64, setup: Setup) -> Self {
        let (world, journal) = (World::new(seed, setup.disobedience), scratch(&format!("{name} {seed}.jsonl")));
        let options = linear().strict(setup.strict).change_price(setup.change_price);
        let options = if setup.kills { options.journal(&journal) } else { options };
        let dispatcher = Dispatcher::new(&world.timetable(), &options).unwrap();
        let (mut advice, wire, rng) = (Advice::default(), Wire::new(seed, setup.faults), Rng::with_seed(seed));
        advice.take(dispatcher.solution());
        let (received, changed, reversals) = Default::default();
        Self { setup, options, journal, world, wire, advice, dispatcher, rng, received, changed, reversals }
    }

    fn tick(&mut self) {
        self.world.tick(&mut self.advice).into_iter().for_each(|report| self.wire.send(report));
        self.apply(&Update::advance(self.world.now));
        self.wire.receive(self.world.now).into_iter().for_each(|report| self.receive(report));
    }

    fn receive(&mut self, report: Report) {
        self.received.push(report.clone());
        self.apply(&report.update(self.setup.timed));
    }

    fn apply(&mut self, update: &Update) {
        if self.setup.kills && self.rng.u8(..40) == 0 {
            self.kill(update);
        }
        let answer = self.dispatcher.apply(update).unwrap();
        assert!(answer.objective().is_some(), "no plan after {update:?} at {}", self.world.now);
        self.assert_is_safe(&answer, update);
        self.advice.take(&answer);
        for change in answer.changes() {
            if let Change::Order { first, second, .. } = change {
                let before = self.changed.remove(&(second.clone(), first.clone()));
                self.reversals += usize::from(before.is_some_and(|time| self.world.now <= time + REVERSAL_TIME));
                self.changed.insert((first, second), self.world.now);
            }
        }
    }

    /// Ends the dispatcher while it writes the line for `update`, and starts another.
    fn kill(&mut self, update: &Update) {
        let (state, announced) = (self.dispatcher.instance(), self.dispatcher.solution().clone());
        let before = fs::read(&self.journal).unwrap();
        self.dispatcher.apply(update).unwrap();
        let after = fs::read(&self.journal).unwrap();
        let line = after[..after.len() - 1].rsplit(|&byte| byte == b'\n').next().unwrap();
        let mut file = fs::File::create(&self.journal).unwrap();
        file.write_all(&[&before, &line[..self.rng.usize(..=line.len())]].concat()).unwrap();
        self.dispatcher = Dispatcher::new(&self.world.timetable(), &self.options).unwrap();
        assert_eq!(self.dispatcher.instance(), state);
        assert!(self.dispatcher.solution().trains().eq(announced.trains()));
    }

    /// Every report stands in the plan, and no train is sent onto a track that the reports show as occupied.
    fn assert_is_safe(&self, plan: &Solution, update: &Update) {
        let now = self.world.now;
        for report in &self.received {
            let is_passed = |other: &Report| other.train == report.train && other.leg > report.leg;
            let is_taken_over = |other: &Report| other.place == report.place && other.since > report.since;
            let is_last_word =
                report.place.len() > 1 && !self.received.iter().any(|it| is_passed(it) || is_taken_over(it));
            let occupied_until = (report.since + report.least_time()).max(if self.setup.strict { now } else { 0 });
            let Some(train) = plan.train(&report.train) else {
                assert!(!is_last_word || occupied_until < now, "{report:?} is dropped after {update:?} at {now}");
                continue;
            };
            let visit = &train.visits[report.leg];
            assert_eq!(visit.enter, report.since, "{report:?} is overruled after {update:?} at {now}");
            if !is_last_word {
                continue;
            }
            assert!(visit.leave >= Some(occupied_until), "{report:?} ends too soon after {update:?} at {now}");
            for other in plan.trains().filter(|other| other.id != train.id) {
                let mut entries = other.visits.iter().filter(|it| it.resources.contains(&report.place.as_str()));
                let is_sent_in = entries.any(|it| it.enter > report.since && Some(it.enter) < visit.leave);
                assert!(!is_sent_in, "{} is sent onto {report:?} after {update:?} at {now}", other.id);
            }
        }
    }

    /// Hands over all that is lost or under way, and each train's word on where it is now.
    fn assert_finds_the_true_optimum(&mut self) {
        let missing = [self.wire.receive(Time::MAX), std::mem::take(&mut self.wire.lost)].concat();
        missing.into_iter().for_each(|report| self.receive(report));
        let now = self.world.now;
        let word = |(train, position): (&str, Option<&Report>)| match position {
            Some(report) if report.place.len() == 1 => report.update(true),
            Some(report) => Update::position_at(train, &report.place, report.since, now),
            None => Update::not_started_at(train, now),
        };
        // In strict mode nothing is assumed, so there is nothing to take back.
        if !self.setup.strict {
            self.apply(&Update::batch(self.world.positions().map(word).collect::<Vec<_>>()));
        }
        let truth = solve(&self.world.true_state(), &linear()).unwrap();
        assert_eq!(self.dispatcher.solution().objective(), truth.objective(), "at {now}");
    }
}

fn run_days(name: &str, count: u64, setup: Setup) {
    for seed in seeds(count) {
        println!("seed {seed}");
        let mut day = Day::new(name, seed, Setup { timed: seed % 2 == 0, ..setup });
        for _ in 0..3 {
            (0..day.rng.i64(300..800) / TICK).for_each(|_| day.tick());
            day.assert_finds_the_true_optimum();
        }
    }
}

const FAULTY: Setup = Setup { strict: false, timed: false, faults: 15, disobedience: 4, kills: false, change_price: 0 };

#[test]
fn plans_are_safe_and_end_at_the_true_optimum() {
    run_days("faulty", 6, FAULTY);
}

#[test]
fn in_strict_mode_too() {
    run_days("strict", 2, Setup { strict: true, ..FAULTY });
}

#[test]
fn with_kills_too() {
    run_days("killed", 2, Setup { kills: true, ..FAULTY });
}

#[test]
fn a_price_on_changes_spares_most_reversals_for_little_delay() {
    let totals = |change_price: i64| {
        let whole_day = |seed| {
            let mut day = Day::new("steady", seed, Setup { change_price, disobedience: 0, faults: 0, ..FAULTY });
            while day.world.delay().is_none() {
                day.tick();
            }
            (day.reversals, day.world.delay().unwrap())
        };
        seeds(30).map(whole_day).fold((0, 0), |sum, day| (sum.0 + day.0, sum.1 + day.1))
    };
    let ((reversals, delay), (steady_reversals, steady_delay)) = (totals(0), totals(60));
    println!("reversals: {reversals} and {steady_reversals}; seconds of delay: {delay} and {steady_delay}");
    assert!(reversals >= 30 && steady_reversals * 5 <= reversals && steady_delay * 100 <= delay * 105);
}
