//! `railsat._native`: the library for the Python package around it. Updates and results cross as JSON.

#![cfg(feature = "extension")]

mod dispatcher;
mod errors;
mod instance;
mod options;
mod solution;
mod tools;
mod worker;

use dispatcher::Dispatcher;
use instance::Instance;
use options::Options;
use pyo3::prelude::*;
use railsat::Baseline;
use solution::Solution;
use worker::Watch;

#[pyfunction]
fn solve(py: Python<'_>, instance: &Instance, options: &Options, watch: Watch<'_>) -> PyResult<Solution> {
    watch.run(py, |control, _| railsat::solve_with(&instance.0, &options.0, control).map(Solution))
}

#[pyfunction]
fn first_come_first_served(py: Python<'_>, instance: &Instance, options: &Options) -> PyResult<Solution> {
    let baseline = Baseline::FirstComeFirstServed;
    Watch::default().run(py, |_, cancel| baseline.solve(&instance.0, &options.0, cancel).map(Solution))
}

#[pyfunction]
fn explain_infeasibility(py: Python<'_>, instance: &Instance, options: &Options) -> PyResult<Option<(String, String)>> {
    let why =
        Watch::default().run(py, |_, cancel| railsat::explain_infeasibility_with(&instance.0, &options.0, cancel))?;
    Ok(why.map(|why| (serde_json::json!(why).to_string(), why.to_string())))
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{
        Dispatcher, Instance, Options, Solution, explain_infeasibility, first_come_first_served, solve,
        tools::{Conflicts, Verdict, export, infer, run_filters},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
