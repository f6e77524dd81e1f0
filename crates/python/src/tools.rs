//! Conflicts, checking, exporting, inferring and filtering. Findings cross as JSON and in words.

use std::path::PathBuf;

use pyo3::prelude::*;
use railsat::ExportOptions;

use crate::{
    errors::raise,
    instance::Instance,
    options::{self, Keywords, Options, parse},
    solution::Solution,
    worker::{Watch, abandonable},
};

#[pyclass(frozen, module = "railsat._native")]
pub(crate) struct Conflicts(railsat::Conflicts);

#[pymethods]
impl Conflicts {
    #[new]
    fn new(py: Python<'_>, instance: &Instance) -> Self {
        Self(py.detach(|| instance.0.conflicts()))
    }

    fn worded(&self) -> (String, String) {
        (serde_json::json!(self.0).to_string(), self.0.to_string())
    }

    fn report(&self, py: Python<'_>, format: &str, keywords: &Keywords<'_>) -> PyResult<String> {
        let (format, options) = (parse(format)?, options::writing(keywords)?);
        py.detach(|| self.0.report(format, &options)).map_err(raise)
    }
}

#[pyclass(frozen, module = "railsat._native")]
pub(crate) struct Verdict(railsat::Verdict);

#[pymethods]
impl Verdict {
    #[new]
    fn new(py: Python<'_>, instance: &Instance, schedule: &[u8], options: &Options) -> PyResult<Self> {
        py.detach(|| railsat::check(&instance.0, schedule, "", &options.0)).map(Self).map_err(raise)
    }

    fn worded(&self) -> (String, String) {
        (serde_json::json!(self.0).to_string(), self.0.to_string())
    }

    fn solution(&self) -> Option<Solution> {
        self.0.solution.clone().map(Solution)
    }
}

/// The text and the notes.
#[pyfunction]
pub(crate) fn export(
    py: Python<'_>,
    instance: &Instance,
    options: &Options,
    format: &str,
    step: Option<i64>,
) -> PyResult<(String, Vec<String>)> {
    let what = step.into_iter().fold(ExportOptions::new(parse(format)?), ExportOptions::step);
    let written =
        Watch::default().run(py, |_, cancel| railsat::export(&instance.0, &options.0, &what.cancel_by(cancel)))?;
    Ok((written.text, written.notes))
}

/// The text and the notes.
#[pyfunction]
pub(crate) fn infer(py: Python<'_>, path: PathBuf, keywords: &Keywords<'_>) -> PyResult<(String, Vec<String>)> {
    let options = options::reading(keywords)?;
    abandonable(py, move || railsat::infer(path, &options).map(|it| (it.text, it.notes)).map_err(raise))
}

#[pyfunction]
pub(crate) fn run_filters(
    py: Python<'_>,
    instance: &Instance,
    filters: &str,
    time_limit: f64,
) -> PyResult<(String, String)> {
    let (filters, limit) = (parse(filters)?, options::time_limit(time_limit)?);
    let found = Watch::default().run(py, |_, cancel| railsat::run_filters_with(&instance.0, filters, limit, cancel))?;
    Ok((serde_json::json!(found).to_string(), found.to_string()))
}
