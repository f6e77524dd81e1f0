//! `railsat solve`.

use std::{
    fmt::Write,
    path::{Path, PathBuf},
    time::Instant,
};

use clap::{Args, ValueEnum};
use railsat::{DelayReason, Infeasibility, Instance, Measure, Objective, Options, Solution, Status};
use railsat_formats as formats;
use railsat_report::Report;
use serde::Serialize;

use crate::{
    exit::{Exit, Result, bad},
    input::{Input, Loaded, is_dash},
    interrupt::Interrupt,
    options::Solving,
    output,
    picture::{Picture, train_named},
    progress, terminal,
};

const EXAMPLES: &str = "\
Examples:
  railsat solve timetable.csv -i infrastructure.csv -d 'R1 is 10 minutes late at Birkmoor' -o new.csv
  railsat solve disturbed-line.json --then linear --why all --report plan.html
  railsat solve two-trains.json --objective linear --time-limit 0.5 --json
  railsat solve rerouting.json -o solution.json --output-format displib

Ctrl-C gives the best schedule so far, and a lower bound.";

/// Reschedule the trains at the least cost
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    solving: Solving,
    /// Print the result object in place of the summary
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write the schedule to a file; - is standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// The format of --output; alone, it prints that in place of the summary [default: by the file's ending]
    #[arg(long, value_name = "FORMAT", help_heading = "Output")]
    output_format: Option<Format>,
    #[command(flatten)]
    picture: Picture,
    /// Trace a train's delay back to its cause; `all` for every late train; may be repeated
    #[arg(long, value_name = "TRAIN", help_heading = "Output")]
    why: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// The result object
    Json,
    /// A row for each call at a station, with planned times, new times and delays
    Csv,
    /// A CSV with a row for each visit, which `check` reads
    Visits,
    /// A DISPLIB solution
    Displib,
}

/// The result object, with the reasons.
#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    solution: Solution,
    #[serde(skip_serializing_if = "Option::is_none")]
    reasons: Option<Vec<DelayReason>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    infeasibility: Option<Infeasibility>,
}

impl Solve {
    pub fn run(self) -> Result<Exit> {
        let target = self.target()?;
        output::try_paths(&[self.output.as_deref(), self.picture.path()], &self.input.files())?;
        let Loaded { instance, arrived, .. } = self.input.load()?;
        let easel = self.picture.prepare(&instance)?;
        self.why.iter().filter(|&name| name != "all").try_for_each(|name| train_named(&instance, name).map(drop))?;

        // Writing the results takes about as long as reading the instance did.
        let limit = self.solving.effort.time_limit;
        let deadline = arrived + (limit - arrived.elapsed().min(limit / 4));
        let options = self.solving.options(&instance);
        let in_time = || options.clone().time_limit(deadline.saturating_duration_since(Instant::now()));
        let interrupt = Interrupt::listen();
        let solution = progress::watched(&interrupt, |control| railsat::solve_with(&instance, &in_time(), control))?;
        log::info!("{}", output::json(&solution.stats()).trim_end());
        progress::log_filters(&solution.outcome().stats.filters);
        if interrupt.has_come() {
            terminal::note("interrupted; this is the best that was known");
        }
        let infeasibility = explain(&instance, solution.status(), &in_time(), &interrupt)?;
        let answer = Answer { reasons: self.reasons(&solution)?, infeasibility, solution };

        // Files come first, since standard output may block or close.
        let history: Vec<_> =
            answer.solution.outcome().history.iter().map(|at| (at.seconds, at.lower_bound, at.objective)).collect();
        let mut report = report_of(&answer.solution);
        report.history = &history;
        easel.draw(report)?;
        if let Some((path, format)) = target {
            match answer.written(format) {
                Some(text) => output::write(path, &text)?,
                None => terminal::note(format_args!("there is no schedule to write to {}", path.display())),
            }
        }
        if target.is_none_or(|(path, _)| !is_dash(path)) {
            output::print(&if self.json { output::json(&answer) } else { answer.summary() })?;
        }
        Ok(answer.solution.status().into())
    }

    fn target(&self) -> Result<Option<(&Path, Format)>> {
        let endings = [("json", Format::Json), ("csv", Format::Csv)];
        let (path, format) = match (self.output.as_deref(), self.output_format) {
            (None, None) => return Ok(None),
            (path, Some(format)) => (path.unwrap_or(Path::new("-")), format),
            (Some(path), None) if is_dash(path) => (path, Format::Json),
            (Some(path), None) => (path, output::by_ending(path, &endings, ", or give --output-format")?),
        };
        if is_dash(path) && format != Format::Json && (self.json || !self.why.is_empty()) {
            return Err(bad("--json and --why need standard output; name a file for the schedule with --output"));
        }
        Ok(Some((path, format)))
    }

    fn reasons(&self, solution: &Solution) -> Result<Option<Vec<DelayReason>>> {
        if self.why.is_empty() || solution.schedule().is_none() {
            return Ok(None);
        }
        let mut reasons = Vec::new();
        for name in &self.why {
            let trains = match solution.train(name) {
                Some(train) => vec![train],
                None => solution.trains().filter(|train| train.delay > 0).collect(),
            };
            for train in trains {
                reasons.push(solution.delay_reason(train.id)?);
            }
        }
        Ok(Some(reasons))
    }
}

/// The trains and rules behind a proof of infeasibility, if the time left suffices to find them.
fn explain(instance: &Instance, status: Status, options: &Options, stop: &Interrupt) -> Result<Option<Infeasibility>> {
    if status != Status::Infeasible {
        return Ok(None);
    }
    match railsat::explain_infeasibility_with(instance, options, &stop.cancel()) {
        Err(railsat::Error::Refused(_)) => {
            terminal::note("time ran out before the cause of the infeasibility was found");
            Ok(None)
        }
        found => Ok(found?),
    }
}

fn report_of(solution: &Solution) -> Report<'_> {
    let mut report = Report::new(solution.instance().model(), solution.schedule());
    report.status = Some(status_name(solution.status()));
    report.cost = solution.objective();
    report.lower_bound = report.cost.map(|_| solution.lower_bound());
    report
}

/// As in the result object.
pub fn status_name(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        Status::Infeasible => "infeasible",
        _ => "unknown",
    }
}

/// An objective in words, since a cost means nothing without one.
pub fn unit(objective: Objective, measure: Measure) -> String {
    match objective {
        Objective::File => "the instance's own costs".into(),
        _ => format!("objective {objective}, measure {measure}"),
    }
}

impl Answer {
    /// `None` if the format needs a schedule and there is none.
    fn written(&self, format: Format) -> Option<String> {
        let (instance, schedule) = (self.solution.instance().model(), self.solution.schedule());
        Some(match format {
            Format::Json => output::json(self),
            Format::Csv => formats::write_csv(instance, schedule?),
            Format::Visits => formats::schedule_to_csv(instance, schedule?),
            Format::Displib => formats::schedule_to_displib(schedule?, self.solution.objective()?),
        })
    }

    fn summary(&self) -> String {
        let (solution, options) = (&self.solution, self.solution.engine_options());
        let mut text = format!("{solution}\n");
        let reasons = self.reasons.iter().flatten().map(DelayReason::to_string);
        for paragraph in reasons.chain(self.infeasibility.as_ref().map(Infeasibility::to_string)) {
            let _ = writeln!(text, "\n{paragraph}");
        }
        let time = terminal::seconds(solution.stats().solve_seconds);
        let _ = writeln!(text, "\nTook {time}; {}.", unit(options.objective, options.measure));
        if let (Some(then), Some(cost)) = (options.then, solution.then_objective()) {
            let proof = match solution.then_lower_bound().filter(|&bound| bound < cost) {
                _ if solution.status() != Status::Optimal => "not minimised, since time ran out first".into(),
                Some(bound) => format!("no optimum has less than {bound}"),
                None => "the least among the optima".into(),
            };
            let _ = writeln!(text, "Then {then}: cost {cost}, {proof}.");
        }
        text
    }
}
