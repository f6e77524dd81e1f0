//! On-line dispatching.

use std::sync::Mutex;

use pyo3::{exceptions::PyRuntimeError, prelude::*};
use railsat::Update;

use crate::{errors::raise, instance::Instance, options::Options, solution::Solution, worker::Watch};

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
    fn new(py: Python<'_>, instance: &Instance, options: &Options, watch: Watch<'_>) -> PyResult<Self> {
        let dispatcher = watch.run(py, |control, _| railsat::Dispatcher::new_with(&instance.0, &options.0, control))?;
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

    fn now(&mut self) -> PyResult<Option<i64>> {
        Ok(self.inner()?.now())
    }

    fn instance(&mut self) -> PyResult<Instance> {
        Ok(Instance(self.inner()?.instance()))
    }
}
