//! Measures the consistency algorithms on a periodic single-track timetable like the railway paper's.

use cpu_time::ProcessTime;
use railsat_filters::{Budget, Domain, Network, Refusal, Relation, Status, Var, ac3, ac4, two_c3, two_c3opl, two_c4};

const TRAINS_EACH_WAY: i64 = 6;
/// The running times between the 7 locations.
const RUNS: [i64; 6] = [300, 240, 360, 270, 330, 210];
const WINDOW: i64 = 3600;
const STOP: i64 = 60;
const RECEPTION: i64 = 60;
const EXPEDITION: i64 = 30;
const FREQUENCY: i64 = 1800;
const FREQUENCY_SLACK: i64 = 120;
const REPEATS: u32 = 100;

/// A train's departure into a section and its arrival from it.
#[derive(Clone, Copy)]
struct Run {
    departure: Var,
    arrival: Var,
}

/// Adds a train, and returns its runs by section.
fn train(network: &mut Network, first_departure: i64, down: bool) -> Result<Vec<Run>, Refusal> {
    let mut runs: Vec<Run> = Vec::new();
    for at in 0..RUNS.len() {
        let time = RUNS[if down { at } else { RUNS.len() - 1 - at }];
        let [departure, arrival] =
            [(); 2].map(|()| network.variable(Domain::range(first_departure, first_departure + WINDOW - 1)));
        network.constrain(arrival, departure, Relation::equal(time))?;
        if let Some(before) = runs.last() {
            network.constrain(departure, before.arrival, Relation::at_least(STOP))?;
        }
        runs.push(Run { departure, arrival });
    }
    if !down {
        runs.reverse();
    }
    Ok(runs)
}

fn timetable() -> Result<Network, Refusal> {
    let mut network = Network::new();
    let mut direction = |down: bool, offset: i64| -> Result<Vec<Vec<Run>>, Refusal> {
        (0..TRAINS_EACH_WAY).map(|at| train(&mut network, offset + at * FREQUENCY, down)).collect()
    };
    let (downs, ups) = (direction(true, 0)?, direction(false, 600)?);
    for pair in downs.windows(2).chain(ups.windows(2)) {
        for (earlier, later) in pair[0].iter().zip(&pair[1]) {
            network.constrain(later.departure, earlier.departure, Relation::at_least(FREQUENCY))?;
            network.constrain(later.departure, earlier.departure, Relation::at_most(FREQUENCY + FREQUENCY_SLACK))?;
        }
    }
    // The first train keeps nearly to its plan, so that the disjunctions have something to remove.
    network.restrict(downs[0][0].departure, &Domain::range(0, 60));
    network.restrict(downs[0][RUNS.len() - 1].arrival, &Domain::range(0, 2200));
    let apart = |gap: i64| Relation::outside(1 - gap, gap - 1);
    for (down, up) in downs.iter().flat_map(|down| ups.iter().map(move |up| (down, up))) {
        for (section, &time) in RUNS.iter().enumerate() {
            network.constrain(down[section].departure, up[section].departure, apart(time))?;
            network.constrain(down[section].arrival, up[section].departure, apart(EXPEDITION))?;
            network.constrain(up[section].arrival, down[section].departure, apart(EXPEDITION))?;
            if let Some(beyond) = up.get(section + 1) {
                network.constrain(down[section].arrival, beyond.arrival, apart(RECEPTION))?;
            }
        }
    }
    Ok(network)
}

fn main() -> Result<(), Refusal> {
    type Filter = fn(&mut Network, &mut Budget<'_>) -> Result<Status, Refusal>;
    let filters: [(&str, Filter); 5] =
        [("AC3", ac3), ("AC4", ac4), ("2-C3", two_c3), ("2-C3OPL", two_c3opl), ("2-C4", two_c4)];
    println!("| filter | CPU ms | checks | prunes | result |\n| --- | ---: | ---: | ---: | --- |");
    for (name, filter) in filters {
        let start = ProcessTime::now();
        let (mut network, mut status) = (Network::new(), Status::Stopped);
        for _ in 0..REPEATS {
            network = timetable()?;
            status = filter(&mut network, &mut Budget::unlimited())?;
        }
        let (millis, counters) = ((start.elapsed() / REPEATS).as_secs_f64() * 1e3, network.counters());
        println!("| {name} | {millis:.2} | {} | {} | {status:?} |", counters.checks, counters.prunes);
    }
    Ok(())
}
