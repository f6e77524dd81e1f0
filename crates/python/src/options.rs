//! Python's keyword arguments as the library's options: one match arm for each keyword.

use std::{fmt::Display, path::PathBuf, str::FromStr, time::Duration};

use pyo3::{
    exceptions::PyTypeError,
    prelude::*,
    types::{PyBytes, PyDict, PyMapping},
};
use railsat::{Backend, Error, GenerateOptions, ReadOptions, WriteOptions};

use crate::{errors::raise, worker::abandonable};

pub(crate) type Keywords<'py> = Bound<'py, PyDict>;
type Value<'py> = Bound<'py, PyAny>;

/// Lets `set` take each keyword whose value is not `None`.
fn fold<T>(keywords: &Keywords<'_>, defaults: T, set: impl Fn(T, &str, &Value<'_>) -> PyResult<T>) -> PyResult<T> {
    let mut given = keywords.iter().filter(|(_, value)| !value.is_none());
    given.try_fold(defaults, |options, (key, value)| {
        let key: String = key.extract()?;
        set(options, &key, &value).map_err(|error| match error.is_instance_of::<PyTypeError>(value.py()) {
            true => PyTypeError::new_err(format!("argument '{key}': {}", error.value(value.py()))),
            false => error,
        })
    })
}

fn unknown<T>() -> PyResult<T> {
    Err(PyTypeError::new_err("there is no such keyword"))
}

fn invalid(cause: impl Display) -> PyErr {
    raise(Error::Invalid(cause.to_string()))
}

pub(crate) fn parse<T: FromStr<Err: Display>>(text: &str) -> PyResult<T> {
    text.parse().map_err(invalid)
}

/// One string, or a sequence of them.
fn strings(value: &Value<'_>) -> PyResult<Vec<String>> {
    value.extract().map(|one| vec![one]).or_else(|_: PyErr| value.extract())
}

/// Seconds, or a clock time as text.
pub(crate) fn time(value: &Value<'_>) -> PyResult<railsat::Time> {
    value.extract::<String>().map_or_else(|_| value.extract(), |text| railsat::parse_time(&text).map_err(raise))
}

pub(crate) fn time_limit(seconds: f64) -> PyResult<Duration> {
    if seconds.is_nan() || seconds < 0.0 {
        return Err(invalid(format!("a time limit of {seconds} seconds makes no sense")));
    }
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

#[pyclass(frozen, module = "railsat._native")]
pub(crate) struct Options(pub railsat::Options);

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (**keywords))]
    fn new(keywords: Option<&Keywords<'_>>) -> PyResult<Self> {
        keywords.map_or_else(|| Ok(railsat::Options::new()), solving).map(Self)
    }
}

fn solving(keywords: &Keywords<'_>) -> PyResult<railsat::Options> {
    fold(keywords, railsat::Options::new(), |options, key, value| {
        Ok(match key {
            "objective" => options.objective(parse(value.extract()?)?),
            "measure" => options.measure(parse(value.extract()?)?),
            "then" => options.then(parse(value.extract()?)?),
            "time_limit" => options.time_limit(time_limit(value.extract()?)?),
            "memory_limit" => options.memory_limit(value.extract()?),
            "threads" => options.threads(value.extract()?),
            "backend" => options.backend(match value.extract()? {
                "cadical" => Backend::Cadical,
                "minisat" => Backend::Minisat,
                other => return Err(invalid(format!("`{other}` is neither cadical nor minisat"))),
            }),
            "filters" => options.filters(parse(value.extract()?)?),
            "seed" => options.seed(value.extract()?),
            _ => return unknown(),
        })
    })
}

pub(crate) fn reading(keywords: &Keywords<'_>) -> PyResult<ReadOptions> {
    fold(keywords, ReadOptions::new(), |options, key, value| match key {
        "infrastructure" => {
            let which: PathBuf = value.extract()?;
            abandonable(value.py(), move || options.infrastructure(which).map_err(raise))
        }
        "disturbances" => strings(value)?.iter().try_fold(options, |it, words| it.disturbance(words)).map_err(raise),
        "disturbance_file" => {
            let path: PathBuf = value.extract()?;
            abandonable(value.py(), move || options.disturbance_file(path).map_err(raise))
        }
        "allow" => strings(value)?.iter().try_fold(options, |options, words| Ok(options.allow(parse(words)?))),
        "skip_bad_trains" => Ok(options.skip_bad_trains(value.extract()?)),
        "columns" => match value.cast::<PyMapping>() {
            Ok(columns) => {
                let columns: Vec<(String, String)> = columns.items()?.extract()?;
                Ok(columns.iter().fold(options, |options, (column, heading)| options.column(column, heading)))
            }
            Err(_) => options.columns(value.extract()?).map_err(raise),
        },
        "sheets" => Ok(strings(value)?.iter().fold(options, |options, name| options.sheet(name))),
        "now" => Ok(options.now(time(value)?)),
        "date" => Ok(options.date(value.str()?.to_str()?)),
        "routes" => Ok(strings(value)?.iter().fold(options, |options, name| options.route(name))),
        "trips" => Ok(strings(value)?.iter().fold(options, |options, name| options.trip(name))),
        "without_routes" => Ok(strings(value)?.iter().fold(options, |options, name| options.without_route(name))),
        "without_trips" => Ok(strings(value)?.iter().fold(options, |options, name| options.without_trip(name))),
        "hours" => {
            let (from, until): (Value<'_>, Value<'_>) = value.extract()?;
            options.hours(time(&from)?..time(&until)?).map_err(raise)
        }
        "connections" => Ok(options.connections(value.extract()?)),
        "recovery" => Ok(options.recovery(value.extract()?)),
        "realtime" => match value.cast::<PyBytes>() {
            Ok(content) => options.realtime_bytes(content.as_bytes()).map_err(raise),
            Err(_) => {
                let path: PathBuf = value.extract()?;
                abandonable(value.py(), move || options.realtime(path).map_err(raise))
            }
        },
        "encoding" => options.encoding(value.extract()?).map_err(raise),
        _ => unknown(),
    })
}

pub(crate) fn writing(keywords: &Keywords<'_>) -> PyResult<WriteOptions> {
    fold(keywords, WriteOptions::new(), |options, key, value| {
        Ok(match key {
            "match_input" => options.match_input(value.extract()?),
            "trains_across" => options.trains_across(value.extract()?),
            "between" => {
                let (from, to): (String, String) = value.extract()?;
                options.between(&from, &to)
            }
            "diagram_of" => options.diagram_of(value.extract()?),
            "along" => options.along(value.extract()?),
            _ => return unknown(),
        })
    })
}

pub(crate) fn generating(keywords: &Keywords<'_>) -> PyResult<GenerateOptions> {
    fold(keywords, GenerateOptions::default(), |mut options, key, value| {
        match key {
            "seed" => options.seed = value.extract()?,
            "trains" => options.trains = value.extract()?,
            "stations" => options.stations = value.extract()?,
            "double_track" => options.double_track = value.extract()?,
            "limited_stations" => options.limited_stations = value.extract()?,
            "delayed" => options.delayed = value.extract()?,
            "delay" => options.delay = value.extract()?,
            _ => return unknown(),
        }
        Ok(options)
    })
}
