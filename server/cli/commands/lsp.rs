//! `ctlstar lsp`

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use crate::status::{Failure, Status};
use crate::terminal;

/// Run the language server, on standard input and output
///
/// An editor starts this for you. It serves .ctls and .tlsf files, under the language IDs `ctlstar` and `tlsf`.
#[derive(clap::Args)]
pub struct Arguments {
    /// Has no effect; some editors pass it
    #[arg(long)]
    stdio: bool,

    /// Has no effect; some editors pass it, and the server watches the process that `initialize` names
    #[arg(long = "clientProcessId", value_name = "ID", hide = true)]
    client_process_id: Option<u32>,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        if io::stdin().is_terminal() {
            terminal::remark("the language server waits for an editor on standard input; Ctrl-C ends it");
        }
        Ok(if ctlstar_lsp::serve() == ExitCode::SUCCESS { Status::Fine } else { Status::Negative })
    }
}
