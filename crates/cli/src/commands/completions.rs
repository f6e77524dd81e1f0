//! `railsat completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::{
    Cli,
    exit::{Exit, Result},
    output,
};

const EXAMPLES: &str = "\
Examples:
  railsat completions bash > ~/.local/share/bash-completion/completions/railsat
  railsat completions zsh > ~/.zfunc/_railsat
  railsat completions fish > ~/.config/fish/completions/railsat.fish";

/// Print a script that completes railsat's commands and options in a shell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<Exit> {
        // The generator panics if a write fails, so it does not get standard output itself.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "railsat", &mut script);
        output::print(&script).map(|()| Exit::Success)
    }
}
