//! `railsat filter`.

use std::time::Duration;

use clap::Args;
use railsat::Filters;

use crate::{
    exit::{Exit, Result},
    input::{Input, Loaded},
    interrupt::Interrupt,
    options, output, progress,
};

const EXAMPLES: &str = "\
Examples:
  railsat filter periodic.json
  railsat filter periodic-inconsistent.json --json
  railsat filter periodic.json --filters 2c4,edge-finding -v

An inconsistency proves that no schedule exists, and gives exit code 3.";

/// Tighten a draft timetable's windows, or find the rules that cannot go together
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Filter {
    #[command(flatten)]
    input: Input,
    #[arg(long, value_name = "NAMES", default_value = "all", help = options::filters_help(), help_heading = "Solver")]
    filters: Filters,
    /// Give what is known after this long
    #[arg(short, long, value_name = "SECONDS", default_value = "30", value_parser = options::time_limit)]
    #[arg(allow_negative_numbers = true, help_heading = "Solver")]
    time_limit: Duration,
    /// Print all windows, orders and counters as JSON
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl Filter {
    pub fn run(self) -> Result<Exit> {
        let Loaded { instance, arrived } = self.input.load()?;
        let time_left = self.time_limit.saturating_sub(arrived.elapsed());
        let findings = railsat::run_filters_with(&instance, self.filters, time_left, &Interrupt::listen().cancel())?;
        progress::log_filters(&findings.filters);
        output::print(&if self.json { output::json(&findings) } else { findings.to_string() })?;
        Ok(if findings.inconsistent { Exit::Infeasible } else { Exit::Success })
    }
}
