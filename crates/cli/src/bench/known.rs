//! Tables of known values.
//!
//! A row has an `instance`; an `objective`, or `steps` with the three costs, or neither for the instance's own costs;
//! and an optimal `cost`, or any of `lower`, `upper` and `best`. A value may be `infeasible`.

use std::path::PathBuf;

use railsat::{Cost, FileError as Error, Objective, files::read_text};

/// What somebody states about a case.
#[derive(Clone, Copy, Default)]
pub struct Claim {
    /// No schedule costs less.
    pub lower: Option<Cost>,
    /// A schedule costs this.
    pub upper: Option<Cost>,
    pub is_infeasible: bool,
}

pub struct Known {
    pub instance: String,
    pub objective: String,
    pub claim: Claim,
}

pub fn read(files: &[PathBuf]) -> railsat::Result<Vec<Known>> {
    let mut known = Vec::new();
    for file in files {
        let rows = parse(&read_text(file)?);
        known.extend(rows.map_err(|error| error.in_file(&file.display().to_string()))?);
    }
    Ok(known)
}

fn parse(text: &str) -> Result<Vec<Known>, Error> {
    let first = text.lines().next().unwrap_or("");
    let delimiter = [b',', b';', b'\t'].into_iter().find(|&mark| first.as_bytes().contains(&mark)).unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new();
    let mut reader = reader.delimiter(delimiter).trim(csv::Trim::All).from_reader(text.as_bytes());
    let broken = |error: csv::Error| Error::new(error.to_string());
    let header: Vec<String> = reader.headers().map_err(broken)?.iter().map(str::to_lowercase).collect();
    let column = |name: &str| header.iter().position(|found| found == name);
    if column("instance").is_none() || ["cost", "lower", "upper", "best"].map(column) == [None; 4] {
        return Err(Error::on_line(1, "expected the column instance, and one of cost, lower, upper and best"));
    }
    let mut known = Vec::new();
    for record in reader.records() {
        let record = record.map_err(broken)?;
        let line = record.position().map_or(0, |position| position.line() as usize);
        let cell = |name: &str| record.get(column(name)?).filter(|cell| !cell.is_empty());
        known.extend(row(&cell).map_err(|cause| Error::on_line(line, cause))?);
    }
    Ok(known)
}

fn row<'a>(cell: &dyn Fn(&str) -> Option<&'a str>) -> Result<Option<Known>, String> {
    let Some(instance) = cell("instance") else { return Ok(None) };
    let steps = cell("steps").map(|costs| format!("steps:{costs}"));
    let objective = cell("objective").or(steps.as_deref()).unwrap_or("file");
    let objective = objective.parse::<Objective>().map_err(|error| error.to_string())?;
    let mut is_infeasible = false;
    let mut value = |name: &str| match cell(name) {
        None => Ok(None),
        Some(text) if text.eq_ignore_ascii_case("infeasible") => {
            is_infeasible = true;
            Ok(None)
        }
        Some(text) => {
            text.parse().map(Some).map_err(|_| format!("{name}: `{text}` is no whole number or `infeasible`"))
        }
    };
    let [cost, lower, upper, best] = [value("cost")?, value("lower")?, value("upper")?, value("best")?];
    let claim = Claim { lower: cost.or(lower), upper: cost.or(upper).or(best), is_infeasible };
    Ok(Some(Known { instance: instance.into(), objective: objective.to_string(), claim }))
}
