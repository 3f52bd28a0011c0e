//! `ctlstar completions`

use clap::CommandFactory;

use super::Ctlstar;
use crate::status::{Failure, Status};
use crate::terminal;

/// Print a completion script for your shell
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar completions bash > ~/.local/share/bash-completion/completions/ctlstar
  ctlstar completions fish > ~/.config/fish/completions/ctlstar.fish")]
pub struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Ctlstar::command(), "ctlstar", &mut script);
        terminal::print(String::from_utf8_lossy(&script))?;
        Ok(Status::Fine)
    }
}
