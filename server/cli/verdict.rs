//! A verdict as the first line of a report and as an exit status.

use std::fmt::Display;

use ctlstar_library::{Report, Synthesis, Verdict};

use crate::status::{Failure, Status};
use crate::terminal;

/// Prints the verdict, and `rest` on the same line.
pub fn print(verdict: Verdict, rest: impl Display) -> Result<(), Failure> {
    terminal::print_verdict(verdict.word(), status(verdict), rest)
}

pub fn status(verdict: Verdict) -> Status {
    match verdict {
        Verdict::Realizable => Status::Fine,
        Verdict::Unrealizable => Status::Negative,
        Verdict::Unknown => Status::Unknown,
    }
}

/// Says what is missing from a report, if anything is, and gives its status.
pub fn conclude(report: &Report<Synthesis>) -> Status {
    report.found.notes.iter().chain(&report.found.warning).for_each(terminal::remark);
    match report.caveat() {
        Some(caveat) => {
            terminal::remark(caveat);
            Status::Unknown
        }
        None => status(report.verdict()),
    }
}

/// Ends a command that needed the controller of a file, which has none. In JSON the verdict has been printed.
pub fn without_controller(synthesis: &Report<Synthesis>, file: &str, is_json: bool) -> Result<Status, Failure> {
    if let Some(reason) = synthesis.found.warning.as_deref().filter(|_| synthesis.found.needs_sabotage) {
        return Err(sabotage(reason));
    }
    if !is_json {
        print(synthesis.verdict(), "")?;
    }
    if synthesis.verdict() == Verdict::Unrealizable {
        terminal::remark(format_args!("{file} has no controller to run; `ctlstar explain` says why"));
    }
    Ok(conclude(synthesis))
}

/// The refusal to build a controller that wins by breaking the assumptions.
pub fn sabotage(reason: &str) -> Failure {
    Failure::Input(format!(
        "{reason}\nSo none is built. Add the assumption that is missing, or weaken a guarantee; \
         `// ctlstar: allow-file(broken-assumptions)` accepts such a controller."
    ))
}
