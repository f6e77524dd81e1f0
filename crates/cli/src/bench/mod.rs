//! `railsat bench`: instances × objectives × solvers under one time limit.

mod audit;
mod cases;
mod known;
mod results;
mod solvers;
mod tables;

use std::{
    collections::HashSet,
    num::NonZero,
    path::{Path, PathBuf},
};

use clap::Args;
use railsat::{Objective, Options};
use serde_json::json;

use crate::{
    exit::{Exit, Result, bad},
    input::is_dash,
    options::{Effort, Measuring},
    output,
    reading::Reading,
    terminal,
};
use cases::Shard;
use results::Results;
use solvers::Solver;

const EXAMPLES: &str = "\
Examples:
  railsat bench lines/*.txt --objective steps --objective linear -t 10 --known lines/known.csv -o results.csv
  railsat bench lines/*.txt --solvers railsat,fcfs --markdown table.md --plot proved.svg
  railsat bench lines/*.txt --shard 3/8 -o shard-3.csv
  railsat bench --merge shard-*.csv -o results.csv --markdown table.md

The same command resumes after an interruption. A disagreement gives exit code 1.
The big-M solvers need a build with `--features highs`.";

/// Run many instances, beside the baselines, and compare the answers
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("time_limit", |arg| arg.help("The limit of each solver on each case")))]
#[command(mut_arg("threads", |arg| arg.help("The threads of railsat [default: 1, as the baselines have]")))]
pub struct Bench {
    /// The instances, each known by its file name without the ending
    #[arg(required_unless_present = "merge")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// As for solve; may be repeated [default: file for an instance that has costs, else steps]
    #[arg(long = "objective", value_name = "OBJECTIVE", help_heading = "Objective")]
    objectives: Vec<Objective>,
    #[command(flatten)]
    measuring: Measuring,
    /// The solvers, parted by commas [default: railsat and all baselines of this build]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Solver")]
    solvers: Vec<Solver>,
    #[command(flatten)]
    effort: Effort,
    /// A CSV of known values to compare with; may be repeated
    #[arg(long, value_name = "CSV", help_heading = "Study")]
    known: Vec<PathBuf>,
    /// Run only the I-th of N equal parts, counted from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", help_heading = "Study")]
    shard: Shard,
    /// Take over the results in these files, such as those of the shards
    #[arg(long, value_name = "CSV", num_args = 1.., help_heading = "Study")]
    merge: Vec<PathBuf>,
    /// Append each result to this CSV, and skip the runs that it has
    #[arg(short, long, value_name = "CSV", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Write the summary and a table of all runs
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    markdown: Option<PathBuf>,
    /// Write the plot of cases proved over time
    #[arg(long, value_name = "SVG", help_heading = "Output")]
    plot: Option<PathBuf>,
    /// Print all results and findings as JSON, in place of the summary
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl Bench {
    pub fn run(mut self) -> Result<Exit> {
        self.effort.threads.get_or_insert(NonZero::<u16>::MIN);
        self.try_paths()?;
        let solvers = Solver::chosen(&self.solvers)?;
        let known = known::read(&self.known)?;
        let mut results = Results::open(self.output.as_deref(), (!self.files.is_empty()).then(|| self.settings()))?;
        self.merge.iter().try_for_each(|file| results.merge(file))?;
        self.run_missing(&solvers, &mut results)?;

        let rows = results.rows();
        let audit = audit::audit(rows, &known);
        if !self.known.is_empty() && audit.compared == 0 && !rows.is_empty() {
            log::warn!("no known value is for an instance and an objective of this study");
        }
        let summary = tables::summary(rows, &audit);
        if let Some(path) = &self.markdown {
            output::write(path, &format!("{summary}{}", tables::runs(rows)))?;
        }
        if let Some(path) = &self.plot {
            output::write(path, &tables::plot(rows))?;
        }
        let whole = || output::json(&json!({"version": results::VERSION, "results": rows, "audit": audit}));
        output::print(&if self.json { whole() } else { summary })?;
        Ok(if audit.disagreements.is_empty() { Exit::Success } else { Exit::Fault })
    }

    fn try_paths(&self) -> Result<()> {
        let outputs = [self.output.as_deref(), self.markdown.as_deref(), self.plot.as_deref()];
        let inputs = self.files.iter().chain(&self.known).chain(&self.merge).map(PathBuf::as_path);
        let inputs: Vec<&Path> = inputs.chain(self.reading.files()).collect();
        if outputs.iter().flatten().any(|path| path.as_os_str() == "-") || inputs.iter().any(|path| is_dash(path)) {
            return Err(bad("bench reads and writes files only, not standard input or output"));
        }
        self.output.iter().try_for_each(|path| output::by_ending(path, &[("csv", ())]))?;
        self.plot.iter().try_for_each(|path| output::by_ending(path, &[("svg", ())]))?;
        output::try_paths(&outputs, &inputs)
    }

    /// All that must be the same for results to belong to one study.
    fn settings(&self) -> results::Settings {
        let (effort, reading) = (&self.effort, &self.reading);
        let mut options = vec![format!("measure {}", self.measuring.measure.unwrap_or_default())];
        options.extend(effort.threads.map(|threads| format!("threads {threads}")));
        options.push(format!("backend {:?}", effort.backend).to_lowercase());
        options.push(format!("filters {}", effort.filters));
        options.extend(effort.seed.map(|seed| format!("seed {seed}")));
        options.extend(reading.settings());
        (effort.time_limit.as_secs_f64(), terminal::plain(&options.join(", ")))
    }

    fn run_missing(&self, solvers: &[Solver], results: &mut Results) -> Result<()> {
        let cases = self.shard.of(cases::list(&self.files, &self.objectives, &self.reading)?);
        let done: HashSet<_> = results.rows().iter().map(results::Row::key).collect();
        let runs = cases.iter().flat_map(|case| solvers.iter().map(move |&solver| (case, solver)));
        let missing: Vec<_> = runs.filter(|(case, solver)| !done.contains(&case.key(*solver))).collect();
        let total = cases.len() * solvers.len();
        let skipped = total - missing.len();
        if skipped > 0 {
            terminal::note(format_args!("{skipped} of {total} runs are done already"));
        }
        let options = self.measuring.apply(Options::new());
        let (options, settings) = (self.effort.apply(options), self.settings());
        for (number, (case, solver)) in (skipped + 1..).zip(missing) {
            let instance = cases::load(case.file, &self.reading)?;
            let mut row = results::Row::new(case.key(solver), &instance, settings.clone());
            solver.run(&instance, &options.clone().objective(case.objective), &mut row);
            let progress = format!("[{number}/{total}] {row}");
            results.add(row)?;
            terminal::tell(progress);
        }
        Ok(())
    }
}
