//! The `railsat` command. Results go to standard output; notes, progress and errors to standard error.

mod bench;
mod commands;
mod exit;
mod feed;
mod input;
mod interrupt;
mod options;
mod output;
mod picture;
mod progress;
mod reading;
mod reserve;
mod terminal;

use std::{panic, process::ExitCode};

use clap::{ArgAction, Parser, Subcommand};

use commands::{check, completions, conflicts, convert, export, filter, generate, infer, online, solve};
use exit::{Exit, Result};

const AFTER_HELP: &str = "\
Examples:
  railsat solve timetable.csv -d 'R1 is 10 minutes late at Birkmoor' --report plan.html
  railsat generate --trains 40 | railsat solve - --objective linear
  railsat solve --help

Exit codes:
  0 success · 1 a rejected schedule, a disagreement or an internal fault · 2 bad input or usage
  3 proved infeasible · 4 out of time with no schedule";

/// Exact train rescheduling: who waits where, at the least cost, with a proof.
#[derive(Parser)]
#[command(name = "railsat", version, after_help = AFTER_HELP)]
#[command(mut_subcommands = |command: clap::Command| command.next_line_help(true))]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log to standard error: once for the bounds and statistics, twice for the solver's own steps
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "Messages")]
    verbose: u8,
    /// Print no notes, warnings or progress
    #[arg(short, long, global = true, conflicts_with = "verbose", help_heading = "Messages")]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Solve),
    Check(check::Check),
    Online(online::Online),
    Conflicts(conflicts::Conflicts),
    Infer(infer::Infer),
    Filter(filter::Filter),
    Convert(convert::Convert),
    Export(export::Export),
    Generate(generate::Generate),
    Bench(bench::Bench),
    Completions(completions::Completions),
}

impl Command {
    fn run(self) -> Result<Exit> {
        match self {
            Self::Solve(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Online(command) => command.run(),
            Self::Conflicts(command) => command.run(),
            Self::Infer(command) => command.run(),
            Self::Filter(command) => command.run(),
            Self::Convert(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Bench(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}

fn main() -> ExitCode {
    let Cli { command, verbose, quiet } = Cli::parse();
    terminal::start_log(verbose, quiet);
    // A panic has printed its message already; it remains to give it the exit code of a fault.
    let exit = match panic::catch_unwind(panic::AssertUnwindSafe(|| command.run())) {
        Ok(Ok(exit)) => exit,
        Ok(Err(failure)) => {
            [&failure.message].into_iter().chain(&failure.others).for_each(|message| log::error!("{message}"));
            failure.exit
        }
        Err(_) => Exit::Fault,
    };
    ExitCode::from(exit as u8)
}
