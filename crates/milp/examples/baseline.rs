//! Runs one MILP baseline on one file and prints its status, bound, cost and seconds; or prints the big-M model.

use std::{error::Error, time::Duration};

use railsat_milp::{Formulation, Syntax, big_m, export, lazy_big_m};
use railsat_model::Measure;

const USAGE: &str = "usage: baseline big-m|lazy|mps|lp FILE OBJECTIVE SECONDS";

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [method, file, objective, seconds] = &arguments[..] else { return Err(USAGE.into()) };
    let instance = railsat_formats::read_file(file.as_ref(), &Default::default())?;
    let priced = instance.priced(objective.parse()?, Measure::Final);
    let limit = Duration::try_from_secs_f64(seconds.parse()?)?;
    let outcome = match method.as_str() {
        "big-m" => big_m(&priced, limit)?,
        "lazy" => lazy_big_m(&priced, limit)?,
        "mps" | "lp" => {
            print!("{}", export(&priced, Formulation::BigM, if method == "lp" { Syntax::Lp } else { Syntax::Mps })?);
            return Ok(());
        }
        _ => return Err(USAGE.into()),
    };
    let cost = outcome.objective.map_or("-".into(), |cost| cost.to_string());
    println!("{:?} {} {cost} {:.4}", outcome.status, outcome.lower_bound, outcome.seconds);
    Ok(())
}
