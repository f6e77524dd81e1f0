//! A day of trains under random delays, dispatched by railsat and by first come, first served.
//!
//!     cargo run --release -p railsat --example day [SEED]

mod line;

use railsat::{Builder, Dispatcher, Objective, Options, Time, Update, first_come_first_served};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut rng = fastrand::Rng::with_seed(std::env::args().nth(1).map_or(Ok(1), |seed| seed.parse())?);
    let options = Options::new().objective(Objective::Linear).threads(1);
    let timetable = line::timetable(6..22);

    // What the dispatcher hears, and when: of a train an hour ahead, of a delay when the train should leave.
    let mut news: Vec<(Time, Update)> = Vec::new();
    let mut trains_as_they_ran = Vec::new();
    for service in &timetable {
        news.push((service.start() - 3600, Update::add_train(service.train(|departure| departure.time))));
        let late = &service.departures[rng.usize(..service.departures.len())];
        let until = late.time + if rng.bool() { rng.i64(60..900) } else { 0 };
        news.push((late.time, Update::hold_at(&service.id, late.station, until)));
        trains_as_they_ran
            .push(service.train(|departure| if departure.time == late.time { until } else { departure.time }));
    }
    news.sort_by_key(|&(time, _)| time);

    let mut dispatcher = Dispatcher::new(&line::network().build()?, &options)?;
    let (mut delays, mut changes) = (std::collections::BTreeMap::new(), 0);
    for (time, update) in &news {
        dispatcher.apply(&Update::advance(*time))?;
        let answer = dispatcher.apply(update)?;
        changes += answer.changes().len();
        // Finished trains leave the plan, so the last word on each is kept here.
        delays.extend(answer.trains().map(|train| (train.id.to_owned(), train.delay)));
    }

    // First come, first served never looks ahead, so it gains nothing from knowing all delays at the start.
    let whole_day = trains_as_they_ran.into_iter().fold(line::network(), Builder::train).build()?;
    let unmanaged = first_come_first_served(&whole_day, &options)?;

    println!("{} trains, {} updates, {changes} decisions changed", timetable.len(), news.len());
    println!("{:26}{:>14}{:>14}{:>18}", "", "total delay", "worst", "over 5 min late");
    print_row("railsat", &Vec::from_iter(delays.into_values()));
    print_row("first come, first served", &Vec::from_iter(unmanaged.trains().map(|train| train.delay)));
    Ok(())
}

fn print_row(name: &str, delays: &[Time]) {
    let (total, worst) = (delays.iter().sum::<Time>() / 60, delays.iter().max().unwrap_or(&0) / 60);
    let late = delays.iter().filter(|&&delay| delay > 300).count();
    println!("{name:26}{total:>10} min{worst:>10} min{late:>11} trains");
}
