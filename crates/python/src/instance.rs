//! An instance, and the ways to read and write one.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::{
    errors::raise,
    options::{self, Keywords, Options, parse},
    worker::abandonable,
};

#[pyclass(frozen, module = "railsat._native")]
pub(crate) struct Instance(pub railsat::Instance);

#[pymethods]
impl Instance {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, keywords: &Keywords<'_>) -> PyResult<Self> {
        let options = options::reading(keywords)?;
        abandonable(py, move || railsat::Instance::read_with(path, &options).map(Self).map_err(raise))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, content: &[u8], keywords: &Keywords<'_>) -> PyResult<Self> {
        let options = options::reading(keywords)?;
        py.detach(|| railsat::Instance::from_bytes(content, &options)).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn generate(py: Python<'_>, keywords: &Keywords<'_>) -> PyResult<Self> {
        let options = options::generating(keywords)?;
        py.detach(|| railsat::Instance::generate(&options)).map(Self).map_err(raise)
    }

    fn disturbed(&self, disturbance: &str) -> PyResult<Self> {
        self.0.disturbed(disturbance).map(Self).map_err(raise)
    }

    fn allowing(&self, measures: &str, train: Option<&str>) -> PyResult<Self> {
        let allow: railsat::Allow = parse(measures)?;
        train.map_or_else(|| self.0.allowing(allow), |train| self.0.allowing_for(train, allow)).map(Self).map_err(raise)
    }

    fn as_of(&self, now: &Bound<'_, PyAny>) -> PyResult<Self> {
        self.0.as_of(options::time(now)?).map(Self).map_err(raise)
    }

    fn priced(&self, options: &Options) -> PyResult<Self> {
        self.0.priced(&options.0).map(Self).map_err(raise)
    }

    /// The text and the notes.
    fn convert(&self, py: Python<'_>, format: &str) -> PyResult<(String, Vec<String>)> {
        let format = parse(format)?;
        py.detach(|| self.0.convert(format)).map(|written| (written.text, written.notes)).map_err(raise)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let instance = self.0.clone();
        abandonable(py, move || instance.write(path).map_err(raise))
    }

    fn name(&self) -> Option<&str> {
        self.0.name()
    }

    fn now(&self) -> Option<i64> {
        self.0.now()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn find_train(&self, typed: &str) -> PyResult<&str> {
        self.0.find_train(typed).map_err(raise)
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
