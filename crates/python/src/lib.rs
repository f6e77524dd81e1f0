//! `railsat._native`: the library for the Python package around it. Updates and results cross as JSON.

#![cfg(feature = "extension")]

mod errors;
mod results;
mod worker;

use std::{path::PathBuf, sync::Mutex, time::Duration};

use errors::raise;
use pyo3::{exceptions::PyRuntimeError, prelude::*};
use railsat::{Backend, Error, Filters, ReadOptions, Update};
use worker::Watch;

#[pyclass(frozen, module = "railsat._native")]
struct Instance(railsat::Instance);

fn read_options(infrastructure: Option<PathBuf>) -> railsat::Result<ReadOptions> {
    infrastructure.map_or(Ok(ReadOptions::new()), |which| ReadOptions::new().infrastructure(which))
}

#[pymethods]
impl Instance {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, infrastructure: Option<PathBuf>) -> PyResult<Self> {
        py.detach(|| railsat::Instance::read_with(path, &read_options(infrastructure)?)).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn parse(py: Python<'_>, content: &[u8], infrastructure: Option<PathBuf>) -> PyResult<Self> {
        py.detach(|| railsat::Instance::from_bytes(content, &read_options(infrastructure)?)).map(Self).map_err(raise)
    }

    fn disturbed(&self, disturbance: &str) -> PyResult<Self> {
        self.0.disturbed(disturbance).map(Self).map_err(raise)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write(path)).map_err(raise)
    }

    fn name(&self) -> Option<&str> {
        self.0.name()
    }

    fn now(&self) -> Option<i64> {
        self.0.now()
    }

    fn trains(&self) -> Vec<&str> {
        self.0.trains().collect()
    }

    fn resources(&self) -> Vec<&str> {
        self.0.resources().collect()
    }

    fn stations(&self) -> Vec<&str> {
        self.0.stations().collect()
    }
}

#[pyclass(frozen, module = "railsat._native")]
struct Options(railsat::Options);

#[pymethods]
impl Options {
    #[new]
    #[allow(clippy::too_many_arguments, reason = "they are keywords in Python")]
    #[pyo3(signature = (
        *, objective=None, measure=None, then=None, time_limit=None, threads=None, backend=None, filters=None, seed=None
    ))]
    fn new(
        objective: Option<&str>,
        measure: Option<&str>,
        then: Option<&str>,
        time_limit: Option<f64>,
        threads: Option<usize>,
        backend: Option<&str>,
        filters: Option<&str>,
        seed: Option<u64>,
    ) -> PyResult<Self> {
        let parse = || -> railsat::Result<railsat::Options> {
            let mut options = railsat::Options::new();
            if let Some(objective) = objective {
                options = options.objective(objective.parse()?);
            }
            if let Some(measure) = measure {
                options = options.measure(measure.parse()?);
            }
            if let Some(then) = then {
                options = options.then(then.parse()?);
            }
            if let Some(filters) = filters {
                options =
                    options.filters(filters.parse::<Filters>().map_err(|error| Error::Invalid(error.to_string()))?);
            }
            if let Some(seconds) = time_limit {
                if seconds.is_nan() || seconds < 0.0 {
                    return Err(Error::Invalid(format!("a time limit of {seconds} seconds makes no sense")));
                }
                options = options.time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
            }
            options = match backend {
                None => options,
                Some("cadical") => options.backend(Backend::Cadical),
                Some("minisat") => options.backend(Backend::Minisat),
                Some(other) => return Err(Error::Invalid(format!("`{other}` is neither cadical nor minisat"))),
            };
            options = threads.into_iter().fold(options, railsat::Options::threads);
            Ok(seed.into_iter().fold(options, railsat::Options::seed))
        };
        parse().map(Self).map_err(raise)
    }
}

/// A solution's instance and result object.
type Answer = (Instance, String);

fn answer(solution: &railsat::Solution) -> Answer {
    (Instance(solution.instance().clone()), solution.to_json())
}

#[pyfunction]
fn solve(py: Python<'_>, instance: &Instance, options: &Options, watch: Watch<'_>) -> PyResult<Answer> {
    watch.run(py, |control, _| railsat::solve_with(&instance.0, &options.0, control).map(|found| answer(&found)))
}

#[pyfunction]
fn first_come_first_served(py: Python<'_>, instance: &Instance, options: &Options) -> PyResult<Answer> {
    py.detach(|| railsat::first_come_first_served(&instance.0, &options.0).map(|found| answer(&found))).map_err(raise)
}

#[pyfunction]
fn explain_infeasibility(py: Python<'_>, instance: &Instance, options: &Options) -> PyResult<Option<(String, String)>> {
    let why =
        Watch::default().run(py, |_, cancel| railsat::explain_infeasibility_with(&instance.0, &options.0, cancel))?;
    Ok(why.map(|why| (serde_json::json!(why).to_string(), why.to_string())))
}

/// The mutex only makes it `Sync`: Python's own borrow check keeps a second caller out.
#[pyclass(module = "railsat._native")]
struct Dispatcher(Mutex<railsat::Dispatcher>);

impl Dispatcher {
    fn inner(&mut self) -> PyResult<&mut railsat::Dispatcher> {
        self.0.get_mut().map_err(|_| PyRuntimeError::new_err("the dispatcher is broken by an earlier fault"))
    }
}

#[pymethods]
impl Dispatcher {
    #[new]
    fn new(py: Python<'_>, instance: &Instance, options: &Options, watch: Watch<'_>) -> PyResult<Self> {
        let dispatcher = watch.run(py, |control, _| railsat::Dispatcher::new_with(&instance.0, &options.0, control))?;
        Ok(Self(Mutex::new(dispatcher)))
    }

    fn apply(&mut self, py: Python<'_>, update: &str, watch: Watch<'_>) -> PyResult<Answer> {
        let (update, dispatcher): (Update, _) = (update.parse().map_err(raise)?, self.inner()?);
        let mut is_kept = false;
        let result = watch.run(py, |control, _| {
            let solution = dispatcher.apply_with(&update, control)?;
            is_kept = !matches!(update, Update::WhatIf { .. } | Update::Undo { .. } | Update::Save { .. });
            Ok(answer(&solution))
        });
        // A call that raises changes nothing, Ctrl-C included.
        if result.is_err() && is_kept {
            dispatcher.undo().map_err(raise)?;
        }
        result
    }

    fn solution(&mut self) -> PyResult<Answer> {
        Ok(answer(self.inner()?.solution()))
    }

    fn now(&mut self) -> PyResult<Option<i64>> {
        Ok(self.inner()?.now())
    }

    fn instance(&mut self) -> PyResult<Instance> {
        Ok(Instance(self.inner()?.instance()))
    }
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{
        Dispatcher, Instance, Options, explain_infeasibility, first_come_first_served,
        results::{delay_reason, render},
        solve,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
