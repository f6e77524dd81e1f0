//! The diagram and the interactive report, of a solution, a checked schedule or the plan as it stands.

use railsat_model::Schedule;
use railsat_report::{self as report, Corridor, CorridorError, Report};

use crate::{Error, Instance, Result, ResultFormat, Solution, WriteOptions, output::status_name};

/// What is to be drawn, with the names in `options` looked up.
pub(crate) fn frame<'a>(
    instance: &'a Instance,
    schedule: Option<&'a Schedule>,
    options: &WriteOptions,
) -> Result<Report<'a>> {
    let mut report = instance.report(schedule);
    let corridor = match (&options.between, &options.route) {
        (Some(_), Some(_)) => return Err(Error::Invalid("a diagram shows a route or two stations, not both".into())),
        (Some([from, to]), None) => Some(Corridor::between(&instance.0, [from, to])),
        (None, route) => route.as_ref().map(|route| Corridor::of_route(&instance.0, route)),
    };
    report.corridor = corridor.transpose().map_err(|error| match error {
        CorridorError::Unknown(name) => name.into(),
        CorridorError::NoLine(cause) => Error::Invalid(cause),
    })?;
    report.route_of = options.along.as_deref().map(|train| instance.0.find_train(train)).transpose()?;
    Ok(report)
}

pub(crate) fn draw(report: &Report, format: ResultFormat) -> Result<String> {
    match format {
        ResultFormat::Html => Ok(report::html(report)),
        ResultFormat::Svg => Ok(report::svg(report)),
        _ => Err(Error::Invalid(format!("a report is html or svg, not {format}"))),
    }
}

impl Instance {
    pub(crate) fn report<'a>(&'a self, schedule: Option<&'a Schedule>) -> Report<'a> {
        let mut report = Report::new(&self.0, schedule);
        report.undisturbed = self.1.undisturbed.as_ref().unwrap_or(&self.0);
        report
    }
}

impl Solution {
    /// The time–distance diagram as SVG. Without a schedule it shows the conflicts if nobody acts.
    pub fn to_svg(&self) -> String {
        self.draw(ResultFormat::Svg, &WriteOptions::new()).expect("the default options name nothing")
    }

    /// The interactive report as one HTML file that works offline.
    pub fn to_html(&self) -> String {
        self.draw(ResultFormat::Html, &WriteOptions::new()).expect("the default options name nothing")
    }

    pub(crate) fn draw(&self, format: ResultFormat, options: &WriteOptions) -> Result<String> {
        let history: Vec<_> =
            self.outcome().history.iter().map(|at| (at.seconds, at.lower_bound, at.objective)).collect();
        let mut report = frame(self.instance(), self.schedule(), options)?;
        report.status = Some(status_name(self.status()));
        report.cost = self.objective();
        report.lower_bound = self.objective().map(|_| self.lower_bound());
        report.objective = self.report().objective;
        report.account = Some(self.account());
        report.waiting_cost = self.waiting().and_then(|waiting| waiting.objective);
        report.assumptions = self.assumptions();
        report.history = &history;
        draw(&report, format)
    }
}
