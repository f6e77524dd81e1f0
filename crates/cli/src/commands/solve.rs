//! `railsat solve`.

use std::{
    cell::OnceCell,
    fmt::Write,
    path::{Path, PathBuf},
    time::Instant,
};

use clap::Args;
use railsat::{DelayReason, Infeasibility, Instance, Options, ResultFormat, Solution, Status, WriteOptions};
use serde::Serialize;

use crate::{
    exit::{Exit, Result, bad},
    input::Input,
    interrupt::Interrupt,
    options::{Solving, format_parser},
    output::{self, is_stdout},
    picture::Picture,
    progress,
    reserve::{Output, Reserve},
    terminal,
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
    #[arg(value_parser = format_parser::<ResultFormat>())]
    output_format: Option<ResultFormat>,
    /// Write CSV with the delimiter, the decimal mark and the byte-order mark of the timetable
    #[arg(long, help_heading = "Output")]
    match_input: bool,
    /// Lay out CSV or a workbook with stations down and trains across
    #[arg(long, help_heading = "Output")]
    trains_across: bool,
    #[command(flatten)]
    picture: Picture,
    /// Trace a train's delay back to its cause; `all` for every late train; may be repeated
    #[arg(long, value_name = "TRAIN", help_heading = "Output")]
    why: Vec<String>,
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
    #[serde(skip)]
    json: OnceCell<String>,
}

impl Solve {
    pub fn run(self) -> Result<Exit> {
        let target = self.target()?;
        output::try_paths(&[self.output.as_deref(), self.picture.path()], &self.input.files())?;
        let loaded = self.input.load()?;
        let instance = loaded.instance.clone();
        let easel = self.picture.prepare(&instance)?;
        self.why.iter().filter(|&name| name != "all").try_for_each(|name| instance.find_train(name).map(drop))?;
        let layout = WriteOptions::new().match_input(self.match_input).trains_across(self.trains_across);
        target.iter().try_for_each(|&(_, format)| layout.validate(format, &instance))?;

        let prints = target.is_none_or(|(path, _)| !is_stdout(path));
        let formats = easel.format().into_iter().chain(target.map(|(_, format)| format));
        let mut outputs: Vec<Output> = formats.map(Output::Result).collect();
        // The result object is made once, wherever it goes.
        let is_made_anyway = self.json && outputs.contains(&Output::Result(ResultFormat::Json));
        outputs.extend((prints && !is_made_anyway).then_some(Output::Words));
        outputs.extend((!self.why.is_empty()).then_some(Output::Words));
        let reserve = Reserve::new(&loaded, self.solving.effort.time_limit, &outputs);
        let options = self.solving.options(&instance);
        let in_time = || options.clone().time_limit(reserve.end_of_solving.saturating_duration_since(Instant::now()));
        let interrupt = Interrupt::listen();
        let solution = progress::watched(&interrupt, |control| railsat::solve_with(&instance, &in_time(), control))?;
        log::info!("{}", output::json(&solution.stats()).trim_end());
        progress::log_filters(solution.filter_work());
        solution.notes().iter().for_each(terminal::note);
        if interrupt.has_come() {
            terminal::note("interrupted; this is the best that was known");
        }
        let infeasibility = explain(&instance, solution.status(), &in_time(), &interrupt)?;
        reserve.explain(&solution);
        let answer = Answer { reasons: self.reasons(&solution)?, infeasibility, solution, json: OnceCell::new() };

        // Files come first, since standard output may block or close.
        easel.draw(|format, options| answer.solution.render(format, options))?;
        if let Some((path, format)) = target {
            answer.write(path, format, &layout)?;
        }
        if prints {
            if self.json { output::print(answer.json()) } else { output::print(&answer.summary()) }?;
        }
        let exit = answer.solution.status().into();
        // The process is about to end, which frees a large instance sooner than dropping it does.
        std::mem::forget((answer, instance, loaded));
        Ok(exit)
    }

    fn target(&self) -> Result<Option<(&Path, ResultFormat)>> {
        let path = self.output.as_deref().or(self.output_format.map(|_| Path::new("-")));
        let format = path.map(|path| output::format_of(path, self.output_format, Some(ResultFormat::Json)));
        let format = format.transpose()?;
        if self.trains_across && !matches!(format, Some(ResultFormat::Csv | ResultFormat::Xlsx)) {
            return Err(bad("--trains-across lays out a sheet; give --output with a .csv or .xlsx file"));
        }
        if self.match_input && format != Some(ResultFormat::Csv) {
            log::warn!("--match-input has no effect unless the output is csv");
        }
        if path.is_some_and(is_stdout) && format != Some(ResultFormat::Json) && (self.json || !self.why.is_empty()) {
            return Err(bad("--json and --why need standard output; name a file for the schedule with --output"));
        }
        Ok(path.zip(format))
    }

    fn reasons(&self, solution: &Solution) -> Result<Option<Vec<DelayReason>>> {
        if self.why.is_empty() || solution.objective().is_none() {
            return Ok(None);
        }
        let mut reasons = Vec::new();
        for name in &self.why {
            let trains = match solution.train(name).filter(|train| name != "all" || train.id == "all") {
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

impl Answer {
    fn json(&self) -> &str {
        self.json.get_or_init(|| output::json(self))
    }

    fn write(&self, path: &Path, format: ResultFormat, layout: &WriteOptions) -> Result<()> {
        if format == ResultFormat::Json {
            return output::write(path, self.json());
        }
        match self.solution.render(format, layout) {
            Err(railsat::Error::Refused(_)) if self.solution.objective().is_none() => {
                terminal::note(format_args!("there is no schedule to write to {}", path.display()));
                Ok(())
            }
            content => output::write(path, &content?),
        }
    }

    fn summary(&self) -> String {
        let (solution, goal) = (&self.solution, self.solution.goal());
        let mut text = format!("{solution}\n");
        let reasons = self.reasons.iter().flatten().map(DelayReason::to_string);
        for paragraph in reasons.chain(self.infeasibility.as_ref().map(Infeasibility::to_string)) {
            let _ = writeln!(text, "\n{paragraph}");
        }
        let time = terminal::seconds(solution.stats().solve_seconds);
        let _ = writeln!(text, "\nTook {time}; {goal}.");
        if let (Some(then), Some(cost)) = (goal.then, solution.then_objective()) {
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
