//! Words and pictures for a result. Python keeps only the result object, which pickles, so it is read back here.

use pyo3::prelude::*;
use railsat::{Error, Options, Solution, Status};

use crate::{Instance, errors::raise};

fn restore(instance: &railsat::Instance, result: &str) -> railsat::Result<Solution> {
    let invalid =
        |cause: &dyn std::fmt::Debug| Error::Invalid(format!("this is no result for the instance: {cause:?}"));
    let fields: serde_json::Value = serde_json::from_str(result).map_err(|cause| invalid(&cause))?;
    let status = match fields["status"].as_str() {
        Some("optimal") => Status::Optimal,
        Some("feasible") => Status::Feasible,
        Some("infeasible") => Status::Infeasible,
        _ => Status::Unknown,
    };
    let mut outcome = Solution::bare_outcome(status, fields["lower_bound"].as_i64().unwrap_or(0));
    outcome.objective = fields["objective"].as_i64();
    if outcome.objective.is_some() {
        let stated = railsat_formats::read_schedule(result.as_bytes(), "", instance.model());
        outcome.schedule = Some(stated.map_err(|cause| invalid(&cause))?.schedule);
    }
    Ok(Solution::from_outcome(instance.clone(), Options::new().resolve(instance.model()), outcome))
}

#[pyfunction]
pub(crate) fn render(py: Python<'_>, instance: &Instance, result: &str, kind: &str) -> PyResult<String> {
    let text = || {
        let solution = restore(&instance.0, result)?;
        match kind {
            "csv" => solution.to_csv(),
            "svg" => Ok(solution.to_svg()),
            "html" => Ok(solution.to_html()),
            _ => Ok(solution.to_string()),
        }
    };
    py.detach(text).map_err(raise)
}

/// The reason as JSON, and in words.
#[pyfunction]
pub(crate) fn delay_reason(instance: &Instance, result: &str, train: &str) -> PyResult<(String, String)> {
    let reason = restore(&instance.0, result).and_then(|solution| solution.delay_reason(train)).map_err(raise)?;
    Ok((serde_json::json!(reason).to_string(), reason.to_string()))
}
