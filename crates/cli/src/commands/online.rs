//! `railsat online`.

use std::{
    io::{self, BufRead, Read},
    path::PathBuf,
};

use clap::Args;
use railsat::{Cost, Dispatcher, Instance, Options, Time};
use serde_json::{Deserializer, json};

use crate::{
    exit::{Exit, Result, bad},
    input::{Input, is_dash},
    interrupt::Interrupt,
    options::Solving,
    output, progress,
};

/// Room for a new train with tens of thousands of visits.
const MAX_LINE_BYTES: usize = 16 << 20;

const EXAMPLES: &str = r#"Examples:
  railsat online two-trains.json --objective linear --time-limit 1
  railsat online two-trains.json --objective linear --journal day.jsonl --change-price 60 --only-changes
  echo '{"op": "hold", "train": "R1", "station": "Birchby", "until": "08:30"}' | railsat online two-trains.json

Updates, one a line:
  {"op": "hold", "train": "R1", "resource": "A-B", "until": "08:20"}
  {"op": "running_time", "train": "R1", "resource": "A-B", "seconds": 600}
  {"op": "position", "train": "R1", "resource": "A-B", "since": "08:12"}
  {"op": "position", "train": "R1", "station": "B", "since": "08:19", "at": "08:20"}
  {"op": "realtime", "snapshot": "updates.pb"}
  {"op": "not_started", "train": "R1"}
  {"op": "close", "resource": "A-B", "from": "08:00", "until": "08:30"}
  {"op": "reopen", "resource": "A-B"}
  {"op": "add_train", "train": {"id": "X9", "visits": […]}}
  {"op": "cancel_train", "train": "R1"}
  {"op": "cancel_trip", "train": "R1"}
  {"op": "terminate", "train": "R1", "station": "B"}
  {"op": "single_line", "between": ["A", "B"], "until": "09:00"}
  {"op": "speed_restriction", "between": ["A", "B"], "seconds": 180, "until": "09:00"}
  {"op": "priority", "train": "R1", "weight": 3}
  {"op": "order", "first": "R1", "second": "IC2"}
  {"op": "lift_order", "first": "R1", "second": "IC2"}
  {"op": "advance", "to": "08:15"}
  {"op": "batch", "updates": […]}
  {"op": "what_if", "update": {…}}
  {"op": "undo"}
  {"op": "save", "path": "state.json"}

The time limit holds for each update. With - for FILE, standard input begins with the instance, as JSON."#;

/// Solve, then answer each update on standard input with one line of JSON
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Online {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    solving: Solving,
    /// Record each update before it is answered; if FILE exists, come back to its last state and plan
    #[arg(long, value_name = "FILE", help_heading = "Dispatching")]
    journal: Option<PathBuf>,
    /// A train stays where it was last reported until it is reported further on
    #[arg(long, help_heading = "Dispatching")]
    strict: bool,
    /// What it costs to change an announced order on one track, or a train's track, in the objective's unit
    #[arg(long, value_name = "COST", default_value_t = 0, help_heading = "Dispatching")]
    change_price: Cost,
    /// Keep the decisions that take effect within this time, such as 300 or 5m
    #[arg(long, value_name = "DURATION", value_parser = railsat::parse_duration, help_heading = "Dispatching")]
    lock: Option<Time>,
    /// After the first answer, give only the trains whose plan has changed
    #[arg(long, help_heading = "Dispatching")]
    only_changes: bool,
    /// The answers are JSON in any case
    #[arg(long, hide = true)]
    json: bool,
}

impl Online {
    fn options(&self, instance: &Instance) -> Options {
        let options = self.solving.options(instance).strict(self.strict).only_changes(self.only_changes);
        let options = options.change_price(self.change_price).lock(self.lock.unwrap_or(0));
        self.journal.iter().fold(options, Options::journal)
    }

    pub fn run(self) -> Result<Exit> {
        let instance =
            if is_dash(&self.input.file) { self.input.load_from(&first_value()?) } else { self.input.load() };
        let instance = instance?.instance;
        let (options, interrupt) = (self.options(&instance), Interrupt::listen());
        let mut dispatcher =
            progress::watched(&interrupt, |control| Dispatcher::new_with(&instance, &options, control))?;
        let mut answer = dispatcher.solution().to_json();
        let mut stdin = io::stdin().lock();
        let mut is_first = is_dash(&self.input.file);
        while output::try_print(&(answer + "\n"))? {
            interrupt.set_idle(true);
            if interrupt.has_come() {
                return Ok(Exit::Interrupted);
            }
            if std::mem::take(&mut is_first) {
                stdin.skip_until(b'\n').map_err(unreadable)?;
            }
            let Some(line) = next_line(&mut stdin).map_err(unreadable)? else { break };
            interrupt.set_idle(false);
            answer = match line {
                Ok(line) => progress::watched(&interrupt, |control| dispatcher.answer_with(&line, control)),
                Err(cause) => json!({ "error": cause }).to_string(),
            };
        }
        Ok(Exit::Success)
    }
}

fn unreadable(cause: io::Error) -> crate::exit::Failure {
    bad(format!("cannot read standard input: {cause}"))
}

/// The JSON object with which standard input begins, and not a byte more.
fn first_value() -> Result<Vec<u8>> {
    let stdin = io::stdin().lock().take(railsat::files::MAX_BYTES as u64);
    match Deserializer::from_reader(stdin).into_iter::<Box<serde_json::value::RawValue>>().next() {
        Some(Ok(value)) => Ok(value.get().into()),
        Some(Err(cause)) => Err(bad(format!("standard input must begin with an instance in JSON: {cause}"))),
        None => Err(bad("standard input is empty")),
    }
}

/// `None` at the end of the input. A line that is no text is passed over whole, so that answers stay in step.
fn next_line(input: &mut impl BufRead) -> io::Result<Option<std::result::Result<String, String>>> {
    let mut bytes = Vec::new();
    let length = input.take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut bytes)?;
    if length == MAX_LINE_BYTES && !bytes.ends_with(b"\n") {
        input.skip_until(b'\n')?;
        return Ok(Some(Err(format!("the line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20))));
    }
    let text = str::from_utf8(&bytes).map(|line| line.trim_start_matches('\u{feff}').trim().to_owned());
    Ok((length > 0).then(|| text.map_err(|_| "the line is not UTF-8".into())))
}
