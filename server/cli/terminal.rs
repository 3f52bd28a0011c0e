//! The standard streams. Results go to standard output and all else to standard error, and neither ever panics.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};
use ctlstar_library::News;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::status::{Failure, Status};

const GREEN: Style = AnsiColor::Green.on_default().bold();
const RED: Style = AnsiColor::Red.on_default().bold();
const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
const BOLD: Style = Style::new().bold();

/// Writes to standard output, adding no line end.
pub fn print(text: impl Display) -> Result<(), Failure> {
    print_bytes(text.to_string().as_bytes())
}

pub fn print_bytes(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).map_err(output_failure)
}

/// Writes a report as one line.
pub fn print_json(report: &impl Serialize) -> Result<(), Failure> {
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    let written = serde_json::to_writer(&mut stdout, report).map_err(io::Error::from);
    written.and_then(|()| stdout.write_all(b"\n")).and_then(|()| stdout.flush()).map_err(output_failure)
}

pub fn json_line(report: &impl Serialize) -> String {
    serde_json::to_string(report).expect("a report is plain data") + "\n"
}

pub fn print_line(text: impl Display) -> Result<(), Failure> {
    print(format_args!("{text}\n"))
}

/// Writes a report's first word, on a terminal in the colour of its status, and `rest` on the same line.
pub fn print_verdict(word: &str, status: Status, rest: impl Display) -> Result<(), Failure> {
    let style = match status {
        Status::Fine => GREEN,
        Status::Negative => RED,
        _ => YELLOW,
    };
    let mut stdout = anstream::stdout().lock();
    writeln!(stdout, "{style}{word}{style:#}{rest}").and_then(|()| stdout.flush()).map_err(output_failure)
}

pub fn output_failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Input(format!("cannot write to standard output: {error}")),
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn aside(text: impl Display) {
    let _ = anstream::stderr().write_all(text.to_string().as_bytes());
}

pub fn error(message: impl Display) {
    aside(format_args!("{RED}error:{RED:#} {message}\n"));
}

pub fn remark(message: impl Display) {
    aside(format_args!("{BOLD}note:{BOLD:#} {message}\n"));
}

pub fn stderr_has_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Shows what the solver knows so far, until it is dropped.
pub enum Progress {
    /// One line on a terminal, redrawn in place.
    Live(ProgressBar),
    /// A line for each step.
    Log,
    Silent,
}

impl Progress {
    pub fn new(verbose: bool) -> Self {
        if verbose {
            return Progress::Log;
        }
        if !io::stderr().is_terminal() {
            return Progress::Silent;
        }
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is valid");
        let line = ProgressBar::new_spinner().with_style(style).with_message("working");
        line.enable_steady_tick(Duration::from_millis(100));
        Progress::Live(line)
    }

    pub fn tell(&self, news: News<'_>) {
        match (news, self) {
            (News::Progress(message), _) => self.show(message),
            (News::Notice(message), Progress::Live(line)) => line.suspend(|| remark(message)),
            (News::Notice(message), Progress::Log | Progress::Silent) => remark(message),
        }
    }

    fn show(&self, message: &str) {
        match self {
            Progress::Live(line) => line.set_message(message.to_owned()),
            Progress::Log => aside(format_args!("{message}\n")),
            Progress::Silent => {}
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Progress::Live(line) = self {
            line.finish_and_clear();
        }
    }
}
