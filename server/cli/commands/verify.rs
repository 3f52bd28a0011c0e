//! `ctlstar verify`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use ctlstar_library::{
    Analysis, Attachment, Error, LogFormat, LogOptions, Shortfall, Verified, verify, verify_counter_strategy,
    verify_log,
};

use crate::files::{self, Destination};
use crate::options::{LimitOptions, ReportOptions, StatsOptions, witness_ids};
use crate::problem::{self, ProblemOptions};
use crate::profiler::Profiler;
use crate::status::{Failure, Status};
use crate::terminal;

const LOGS: &str = "Logs";

/// Check a recorded run, or model check a machine from any tool
///
/// Prints SATISFIED, or VIOLATED with what fails and how. The exit status is 0 or 1 to match.
///
/// A log is a .csv, .tsv or .vcd file with each input and output. Each property that it breaks is named with its first
/// step. Nothing is solved, so the specification need not be realisable.
///
/// A machine is in HOA or in AIGER, ASCII or binary. It may start with a verdict line, leave out signals, and leave
/// outputs free. The specification must then hold for every choice of those; if it has an E, they are read as false.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar verify tank.ctls monday.csv
  ctlstar verify uart.ctls bench.vcd --clock clk
  ctlstar verify arbiter.ctls controller.aag --vcd failure.vcd
  ctlstar verify conflict.ctls environment.aag --counter-strategy
  ltlsynt --tlsf arbiter.tlsf | ctlstar verify arbiter.tlsf -

With --tlsf, ltlsynt puts every name in lower case.")]
#[command(override_usage = "ctlstar verify [OPTIONS] <FILE> <MACHINE_OR_LOG>
       ctlstar verify [OPTIONS] -f <FORMULA> <MACHINE_OR_LOG>")]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = problem::SOURCE)]
    file: Option<PathBuf>,
    /// The machine or the log; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    machine_or_log: Option<PathBuf>,
    /// Save the run that fails for a waveform viewer; of a log, the steps around its first failure
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    vcd: Option<PathBuf>,
    /// The machine plays the environment: check it against the problem that `translate --dual` prints
    ///
    /// SATISFIED then proves the specification unrealisable, and VIOLATED comes with a run that beats the machine.
    #[arg(long)]
    counter_strategy: bool,
    /// The counter-strategy is for the dual of the reduction with N witness IDs
    #[arg(long, value_name = "N", requires = "counter_strategy", value_parser = witness_ids)]
    k: Option<u32>,

    /// Read it as a log of this format, whatever its name
    #[arg(long, value_name = "FORMAT", value_enum, help_heading = LOGS)]
    log: Option<Log>,
    /// Sample a VCD file just before each rising edge of this variable [default: at the TICK]
    #[arg(long, value_name = "NAME", help_heading = LOGS)]
    clock: Option<String>,
    /// The run starts afresh after this variable, or `!NAME`, was on [default: rst, reset, !rst_n or !reset_n]
    #[arg(long, value_name = "NAME", requires = "clock", help_heading = LOGS)]
    reset: Option<String>,
    /// Look for the signals only in this scope of a VCD file, such as `bench.dut`
    #[arg(long, value_name = "NAME", help_heading = LOGS)]
    scope: Option<String>,

    #[command(flatten)]
    input: ProblemOptions,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    stats: StatsOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Log {
    Csv,
    Vcd,
}

/// What the command has to say, of a machine or of a log.
struct Outcome {
    status: Status,
    word: &'static str,
    text: String,
    json: serde_json::Value,
    remarks: Vec<String>,
    vcd: Option<String>,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let (file, path) = self.input.file_and_machine(&self.file, &self.machine_or_log)?;
        let path =
            path.ok_or_else(|| Failure::input("name the MACHINE or the log to check, after the specification"))?;
        if files::is_standard_stream(path) && self.input.uses_of_standard_input(file) > 0 {
            return Err(Failure::input("only one of the specification and the machine can be standard input"));
        }
        let log = self.log_options(path)?;
        if self.vcd.as_deref().is_some_and(files::is_standard_stream) {
            return Err(Failure::input("the report goes to standard output, so --vcd needs a real file"));
        }
        let waveform = Destination::new(self.vcd.as_deref())?.sparing_specifications()?;
        waveform.spare(path)?;

        let stats = self.stats.start();
        let analysis = self.input.only_problem(file)?.load_sparing(&waveform)?;
        let outcome = match log {
            Some(options) => self.of_log(&analysis, files::open_log(path)?, &options),
            None => self.of_machine(&analysis, files::open_machine(path)?),
        };
        match outcome {
            Ok(outcome) => self.tell(outcome, &waveform, &stats),
            Err(Error::Limit(Shortfall { limit, reason })) if self.report.is_json() => {
                let report = serde_json::json!({ "verdict": "UNKNOWN", "limit": limit, "reason": reason });
                terminal::print_json(&stats.added_to(report))?;
                Err(Failure::Limit(reason))
            }
            Err(error) => Err(files::bad_file(path, error)),
        }
    }

    /// Nothing if the file is a machine.
    fn log_options(&self, path: &Path) -> Result<Option<LogOptions>, Failure> {
        let named = self.log.map(|log| match log {
            Log::Csv => LogFormat::Csv,
            Log::Vcd => LogFormat::Vcd,
        });
        let format = named.or_else(|| LogFormat::of_path(path));
        if format != Some(LogFormat::Vcd) && (self.clock.is_some() || self.scope.is_some()) {
            return Err(Failure::input("`--clock` and `--scope` are for a .vcd file, or for `--log vcd`"));
        }
        if format.is_some() && self.counter_strategy {
            return Err(Failure::input("`--counter-strategy` is for a machine, and this is a log"));
        }
        let (clock, reset, scope) = (self.clock.clone(), self.reset.clone(), self.scope.clone());
        Ok(format.map(|format| LogOptions { format, clock, reset, scope }))
    }

    fn of_log(&self, analysis: &Analysis, log: Attachment, options: &LogOptions) -> Result<Outcome, Error> {
        let report = self.limits.run(|runner| verify_log(analysis, log, options, runner))?;
        let shortfall = report.shortfall.iter().map(ToString::to_string);
        Ok(Outcome {
            status: report.found.holds().map_or(Status::Unknown, Status::from),
            word: report.found.word(),
            text: report.found.text(),
            json: to_json(report.json()),
            remarks: report.found.findings.notes.iter().cloned().chain(shortfall).collect(),
            vcd: report.found.vcd(),
        })
    }

    fn of_machine(&self, analysis: &Analysis, machine: Attachment) -> Result<Outcome, Error> {
        if self.counter_strategy {
            let verified = self.limits.run(|runner| verify_counter_strategy(analysis, self.k, machine, runner))?;
            let Verified { subject, verification: found } = verified;
            return Ok(Outcome {
                status: found.holds().into(),
                word: found.word(),
                text: found.text(&subject),
                json: to_json(found.report(&subject)),
                remarks: found.remarks(),
                vcd: found.vcd(),
            });
        }
        let Verified { subject, verification: found } = self.limits.run(|runner| verify(analysis, machine, runner))?;
        Ok(Outcome {
            status: found.holds().into(),
            word: found.word(),
            text: found.text(&subject),
            json: to_json(found.report(&subject)),
            remarks: found.remarks(&subject),
            vcd: found.vcd(&subject),
        })
    }

    fn tell(&self, outcome: Outcome, waveform: &Destination, stats: &Profiler) -> Result<Status, Failure> {
        let Outcome { status, word, text, json, mut remarks, vcd } = outcome;
        // The file comes first, so that a reader who leaves early does not cost it.
        match vcd {
            _ if self.vcd.is_none() => {}
            Some(vcd) => waveform.write(vcd)?,
            None => remarks.push("there is no run that fails, so no waveform is written".into()),
        }
        match self.report.is_json() {
            true => terminal::print_json(&stats.added_to(json))?,
            false => terminal::print_verdict(word, status, "").and_then(|()| terminal::print(text))?,
        }
        remarks.into_iter().for_each(terminal::remark);
        Ok(status)
    }
}

fn to_json(report: impl serde::Serialize) -> serde_json::Value {
    serde_json::to_value(report).expect("a report is plain data")
}
