//! On-line dispatching.

use std::{path::PathBuf, sync::Mutex};

use pyo3::{exceptions::PyRuntimeError, prelude::*};
use railsat::Update;

use crate::{errors::raise, instance::Instance, options::Options, solution::Solution, worker::Watch};

/// The keywords that only a dispatcher takes.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    journal: Option<PathBuf>,
    strict: bool,
    change_price: railsat::Cost,
    lock: Duration,
}

#[derive(FromPyObject)]
enum Duration {
    Seconds(railsat::Time),
    Text(String),
}

/// The mutex only makes it `Sync`: Python's own borrow check keeps a second caller out.
#[pyclass(module = "railsat._native")]
pub(crate) struct Dispatcher(Mutex<railsat::Dispatcher>);

impl Dispatcher {
    fn inner(&mut self) -> PyResult<&mut railsat::Dispatcher> {
        self.0.get_mut().map_err(|_| PyRuntimeError::new_err("the dispatcher is broken by an earlier fault"))
    }
}

#[pymethods]
impl Dispatcher {
    #[new]
    fn new(py: Python<'_>, instance: &Instance, options: &Options, own: Settings, watch: Watch<'_>) -> PyResult<Self> {
        let lock = match own.lock {
            Duration::Seconds(seconds) => seconds,
            Duration::Text(text) => railsat::parse_duration(&text).map_err(raise)?,
        };
        let options = options.0.clone().strict(own.strict).change_price(own.change_price).lock(lock);
        let options = own.journal.into_iter().fold(options, railsat::Options::journal);
        let dispatcher = watch.run(py, |control, _| railsat::Dispatcher::new_with(&instance.0, &options, control))?;
        Ok(Self(Mutex::new(dispatcher)))
    }

    fn apply(&mut self, py: Python<'_>, update: &str, watch: Watch<'_>) -> PyResult<Solution> {
        let (update, dispatcher): (Update, _) = (update.parse().map_err(raise)?, self.inner()?);
        let mut is_kept = false;
        let result = watch.run(py, |control, _| {
            let solution = dispatcher.apply_with(&update, control)?;
            is_kept = !matches!(update, Update::WhatIf { .. } | Update::Undo { .. } | Update::Save { .. });
            Ok(Solution(solution))
        });
        // A call that raises changes nothing, Ctrl-C included.
        if result.is_err() && is_kept {
            dispatcher.undo().map_err(raise)?;
        }
        result
    }

    fn solution(&mut self) -> PyResult<Solution> {
        Ok(Solution(self.inner()?.solution().clone()))
    }

    /// The last answer with only what has changed, as JSON.
    fn changes(&mut self) -> PyResult<String> {
        Ok(self.inner()?.solution().changes_to_json())
    }

    fn save(&mut self, path: PathBuf) -> PyResult<()> {
        self.inner()?.save(path).map_err(raise)
    }

    fn now(&mut self) -> PyResult<Option<i64>> {
        Ok(self.inner()?.now())
    }

    fn instance(&mut self) -> PyResult<Instance> {
        Ok(Instance(self.inner()?.instance()))
    }
}
