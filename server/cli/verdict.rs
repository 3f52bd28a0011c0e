//! A verdict as the first line of a report and as an exit status.

use std::fmt::Display;

use ctlstar_jobs::{Solution, Verdict};

use crate::status::{Failure, Status};
use crate::terminal::{self, GREEN, RED, YELLOW};

/// Prints the verdict, and `rest` on the same line.
pub fn print(verdict: Verdict, rest: impl Display) -> Result<(), Failure> {
    let style = match verdict {
        Verdict::Realizable => GREEN,
        Verdict::Unrealizable => RED,
        Verdict::Unknown => YELLOW,
    };
    terminal::print_styled(format_args!("{style}{}{style:#}{rest}\n", verdict.word()))
}

pub fn status(verdict: Verdict) -> Status {
    match verdict {
        Verdict::Realizable => Status::Fine,
        Verdict::Unrealizable => Status::Negative,
        Verdict::Unknown => Status::Unknown,
    }
}

/// Says what is missing from a solution, if anything is, and gives its status.
pub fn conclude(solution: &Solution) -> Status {
    solution.notes.iter().for_each(terminal::remark);
    match solution.caveat() {
        Some(caveat) => {
            terminal::remark(caveat);
            Status::Unknown
        }
        None => status(solution.verdict),
    }
}
