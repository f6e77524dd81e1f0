//! A result. Python reads its fields from the result object, and pickles that.

use std::{collections::BTreeMap, path::PathBuf};

use pyo3::prelude::*;
use railsat::{Format, ResultFormat, files};

use crate::{
    errors::raise,
    instance::Instance,
    options::{self, Keywords, Options, parse},
    worker::abandonable,
};

#[pyclass(frozen, module = "railsat._native")]
pub(crate) struct Solution(pub railsat::Solution);

#[pymethods]
impl Solution {
    #[new]
    fn new(py: Python<'_>, instance: &Instance, options: &Options, result: &str) -> PyResult<Self> {
        py.detach(|| railsat::Solution::from_json(&instance.0, &options.0, result)).map(Self).map_err(raise)
    }

    fn instance(&self) -> Instance {
        Instance(self.0.instance().clone())
    }

    /// The keywords under which the result object is read back.
    fn goal(&self) -> BTreeMap<&'static str, Option<String>> {
        let goal = self.0.goal();
        let (objective, measure) = (goal.objective.to_string(), goal.measure.to_string());
        let then = goal.then.map(|then| then.to_string());
        BTreeMap::from([("objective", Some(objective)), ("measure", Some(measure)), ("then", then)])
    }

    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_json())
    }

    fn summary(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_string())
    }

    /// As JSON, and in words.
    fn delay_reason(&self, train: &str) -> PyResult<(String, String)> {
        let reason = self.0.delay_reason(train).map_err(raise)?;
        Ok((serde_json::json!(reason).to_string(), reason.to_string()))
    }

    fn render(&self, py: Python<'_>, format: &str, keywords: &Keywords<'_>) -> PyResult<Vec<u8>> {
        let (format, options) = (parse(format)?, options::writing(keywords)?);
        py.detach(|| self.0.render(format, &options)).map_err(raise)
    }

    fn write(&self, py: Python<'_>, path: PathBuf, format: Option<&str>, keywords: &Keywords<'_>) -> PyResult<()> {
        let format = format.map_or_else(|| ResultFormat::of_path(&path).map_err(raise), parse)?;
        let content = self.render(py, format.name(), keywords)?;
        abandonable(py, move || files::write(path, &content).map_err(raise))
    }
}
