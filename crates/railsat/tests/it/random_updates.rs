//! Random sequences of all updates, held against fresh solves and brute force.

use fastrand::Rng;
use railsat::{
    Backend, Dispatcher, Error, Filters, Instance, Measure, Objective, Options, Solution, Status, Time, Train, Update,
};
use railsat::{Visit, solve};
use railsat_model::{Order, Rule, RuleKind};
use railsat_testkit::{Features, optimum, random_instance};

use crate::seeds;

fn random_options(rng: &mut Rng, instance: &Instance) -> Options {
    let own = Objective::default_for(instance.model());
    let options = Options::new()
        .objective(rng.choice([own, Objective::STEPS, Objective::Stairs(50), Objective::Linear]).unwrap())
        .measure(rng.choice([Measure::Final, Measure::Stops, Measure::Everywhere]).unwrap())
        .backend(rng.choice([Backend::Cadical, Backend::Minisat]).unwrap())
        .filters(if rng.bool() { Filters::ALL } else { Filters::NONE })
        .threads(1);
    if rng.u8(..4) == 0 { options.then(Objective::Linear) } else { options }
}

fn order_in(rule: &Rule) -> Option<Order> {
    if let RuleKind::Order(order) = rule.kind { Some(order) } else { None }
}

fn random_update(rng: &mut Rng, first: &Instance, dispatcher: &Dispatcher) -> Update {
    let state = dispatcher.instance();
    // Finished trains are among the first instance's only.
    let trains: Vec<_> = state.model().trains.iter().chain(&first.model().trains).collect();
    let (train, other) = (*rng.choice(&trains).unwrap(), &rng.choice(&trains).unwrap().name);
    let (id, visit) = (&train.name, rng.usize(..train.visits.len()));
    let model = first.model();
    let held = rng.choice(&train.visits[visit].uses).map(|hold| model.resources[hold.resource].name.as_str());
    let resource = held.unwrap_or(&rng.choice(&model.resources).unwrap().name);
    let place = train.visits[visit].station.filter(|_| held.is_none()).map_or(resource, |at| &model.stations[at].name);
    let now = dispatcher.now().unwrap_or(train.visits[0].earliest.unwrap());
    let time = now + rng.i64(-4..12) * rng.choice([1, 30]).unwrap();
    let order = rng.bool().then_some(resource);
    let imposed = rng
        .choice(Vec::from_iter(state.model().rules.iter().filter_map(order_in)))
        .map(|o| [o.first, o.second].map(|t| &state.model().trains[t].name));
    match (rng.u8(..20), imposed) {
        (0 | 1, _) => Update::hold(id, resource, time),
        (2, _) => Update::hold_at(id, place, time),
        (3, _) => Update::running_time(id, place, rng.i64(0..5) * 45),
        (4..=7, _) => Update::position(id, place, (rng.u8(..4) > 0).then_some(time)),
        (8, _) => Update::not_started(id),
        (9, _) => Update::close(resource, time..time + rng.i64(1..200)),
        (10, _) => Update::reopen(resource),
        (11, _) if state.trains().len() < 4 => {
            let run = Visit::on(resource).lasting(rng.i64(0..120)).penalty(railsat::Penalty::new().piece(time, 0, 1));
            Update::add_train(Train::new(format!("new {}", rng.u32(..)), time).visit(run))
        }
        (12, _) => Update::cancel_train(id),
        (13, _) => Update::priority(id, rng.i64(0..4)),
        (14 | 15, Some([first, second])) => Update::lift_order(first, second, order),
        (14 | 15, None) => Update::order(id, other, order),
        _ => Update::advance(time),
    }
}

/// All that happens before `time`.
fn before(solution: &Solution, time: Time, train: &str) -> Option<Vec<(usize, Time)>> {
    let visits = solution.train(train)?.visits.into_iter();
    Some(visits.map(|visit| (visit.visit, visit.enter)).filter(|&(_, enter)| enter < time).collect())
}

fn assert_is_the_optimum_of_its_state(dispatcher: &Dispatcher, options: &Options) {
    let answer = dispatcher.solution();
    assert!(matches!(answer.status(), Status::Optimal | Status::Infeasible));
    let saved: Instance = dispatcher.instance().to_json().parse().unwrap();
    let fresh = solve(&saved, options).unwrap();
    assert_eq!(answer.objective(), fresh.objective(), "a fresh solve");
    assert_eq!(answer.objective(), solve(&saved, &Options::new().threads(1)).unwrap().objective(), "default options");
    let used = answer.engine_options();
    let oracle = optimum(answer.instance().model(), used.objective, used.measure, used.then);
    let then =
        used.then.zip(answer.schedule()).map(|(then, plan)| plan.cost(answer.instance().model(), then, used.measure));
    assert_eq!(answer.objective().map(|cost| (cost, then)), oracle.map(|(cost, then, _)| (cost, then)), "brute force");
}

fn assert_respects_the_past(update: &Update, old: &Solution, new: &Solution) {
    let Some(now) = new.instance().now().filter(|_| old.schedule().is_some()) else { return };
    if let Update::Advance { .. } = update {
        assert_eq!((new.objective(), new.then_objective()), (old.objective(), old.then_objective()));
        assert_eq!(new.changes(), [], "the plan is steady");
        assert!(new.instance().trains().all(|id| before(new, Time::MAX, id) == before(old, Time::MAX, id)));
    }
    match update {
        _ if new.schedule().is_none() => {}
        // A report that does not count says so.
        Update::Position { .. } | Update::NotStarted { .. } if new.notes().iter().any(|it| it.contains("report")) => {}
        Update::Position { train, place, since, .. } => {
            let is_there = |visit: &railsat::PlannedVisit| {
                (visit.resources.contains(&place.as_str()) || visit.station == Some(place))
                    && since.map_or(visit.enter <= now, |since| visit.enter == since)
                    && visit.leave.is_none_or(|leave| leave >= now)
            };
            assert!(new.train(train).is_none_or(|plan| plan.visits.iter().any(is_there)));
        }
        Update::NotStarted { train, .. } => assert_eq!(before(new, now, train), Some(Vec::new())),
        _ => new.instance().trains().for_each(|id| {
            assert_eq!(before(new, now, id), before(old, now, id).or(Some(Vec::new())), "train {id}");
        }),
    }
}

/// Prints the way to a failure.
struct Trail(u64, Vec<Update>);

impl Drop for Trail {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("seed {}, after {:#?}", self.0, self.1.iter().map(|u| format!("{u:?}")).collect::<Vec<_>>());
        }
    }
}

/// Returns how many reports there were on a feasible state, and how many of them left it infeasible.
fn run(features: Features) -> (usize, usize) {
    let (mut reports, mut fatal) = (0, 0);
    for seed in seeds(16) {
        let (rng, mut trail) = (&mut Rng::with_seed(seed), Trail(seed, Vec::new()));
        let instance = Instance::from_model(random_instance(seed, features)).unwrap();
        let options = random_options(rng, &instance);
        let mut dispatcher = Dispatcher::new(&instance, &options).unwrap();
        for _ in 0..20 {
            let update = random_update(rng, &instance, &dispatcher);
            trail.1.push(update.clone());
            let (state, old) = (dispatcher.instance(), dispatcher.solution().clone());
            let trial = rng.bool().then(|| dispatcher.what_if(&update).ok().map(|answer| answer.objective()));
            assert_eq!((dispatcher.instance(), dispatcher.solution().to_json()), (state.clone(), old.to_json()));
            let answer = dispatcher.apply(&update);
            assert!(trial.is_none_or(|cost| cost == answer.as_ref().ok().map(Solution::objective)), "what-if");
            let new = match answer {
                Ok(new) => new,
                Err(error) => {
                    assert!(!matches!(error, Error::Internal(_)), "{error}");
                    assert_eq!(dispatcher.instance(), state);
                    continue;
                }
            };
            assert_is_the_optimum_of_its_state(&dispatcher, &options);
            assert_respects_the_past(&update, &old, &new);
            if matches!(update, Update::Position { .. } | Update::NotStarted { .. }) && old.schedule().is_some() {
                reports += 1;
                fatal += usize::from(new.schedule().is_none());
            }
            if rng.u8(..10) < if new.schedule().is_some() { 1 } else { 7 } {
                trail.1.push(Update::undo());
                assert!(dispatcher.undo().unwrap().trains().eq(old.trains()));
                assert_eq!(dispatcher.instance(), state);
            } else if rng.u8(..10) == 0 {
                dispatcher = Dispatcher::new(&dispatcher.instance(), &options).unwrap();
                assert_eq!(dispatcher.solution().objective(), new.objective(), "resumed");
            }
        }
    }
    assert!(reports > 25, "only {reports} reports");
    (reports, fatal)
}

/// Random reports can put trains in a true deadlock, or an order out of reach, but that must stay rare.
fn assert_reports_are_mostly_accepted(features: Features, percent: usize) {
    let (reports, fatal) = run(features);
    println!("{fatal} of {reports} reports left no schedule");
    assert!(fatal * 100 <= reports * percent);
}

#[test]
fn on_lines() {
    assert_reports_are_mostly_accepted(Features::LINE, 1);
}

#[test]
fn with_blocking() {
    assert_reports_are_mostly_accepted(Features::BLOCKING, 10);
}

#[test]
fn with_routes() {
    assert_reports_are_mostly_accepted(Features::ROUTES, 10);
}

#[test]
fn with_rules() {
    assert_reports_are_mostly_accepted(Features::RULES, 10);
}

#[test]
fn with_everything() {
    assert_reports_are_mostly_accepted(Features::ALL, 10);
}

#[test]
fn on_a_whole_railway() {
    assert_reports_are_mostly_accepted(Features::RAILWAY, 10);
}
