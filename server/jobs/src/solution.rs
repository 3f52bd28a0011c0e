//! The result of `check` and `synth`, in words and as JSON.

use std::fmt;

use ctlstar_machine::{Format, Machine};
use serde_json::{Value, json};

use crate::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Realizable,
    Unrealizable,
    Unknown,
}

impl Verdict {
    /// As the tools of the synthesis competition print it.
    pub fn word(self) -> &'static str {
        match self {
            Verdict::Realizable => "REALIZABLE",
            Verdict::Unrealizable => "UNREALIZABLE",
            Verdict::Unknown => "UNKNOWN",
        }
    }
}

/// Why an answer is less than what was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shortfall {
    Stopped(Stop),
    /// The chosen method can get no further, for this reason.
    GaveUp(String),
}

impl Shortfall {
    /// Adds `"limit"` and `"reason"` to a report.
    pub fn add_to(&self, report: &mut Value) {
        report["limit"] = json!(match self {
            Shortfall::Stopped(stop) => stop.code(),
            Shortfall::GaveUp(_) => "method",
        });
        report["reason"] = json!(self.to_string());
    }

    /// In words, with the last line of progress if a limit has cut the work short.
    pub(crate) fn after(&self, reached: Option<&str>) -> String {
        match (self, reached) {
            (Shortfall::Stopped(_), Some(reached)) => format!("{self} (so far: {reached})"),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Shortfall::Stopped(stop) => stop.fmt(f),
            Shortfall::GaveUp(reason) => f.write_str(reason),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub verdict: Verdict,
    /// The model checker has accepted it. A bare check may have none.
    pub machine: Option<Machine>,
    /// The fewest states were asked for, and `machine` is proved to have them.
    pub minimal: bool,
    /// Proved: every machine has more states than this.
    pub no_machine_up_to: usize,
    /// Set if the verdict is unknown, or the search for the fewest states did not end.
    pub shortfall: Option<Shortfall>,
    /// The last line of progress.
    pub reached: Option<String>,
}

impl Solution {
    /// The report of `check`.
    pub fn verdict_json(&self) -> Value {
        let mut report = json!({ "verdict": self.verdict.word() });
        if let Some(shortfall) = &self.shortfall {
            shortfall.add_to(&mut report);
            report["no_machine_up_to"] = json!(self.no_machine_up_to);
        }
        report
    }

    /// The report of `synth`. It holds the machine if there is a `format` for it.
    pub fn machine_json(&self, format: Option<Format>) -> Value {
        let mut report = self.verdict_json();
        let Some(machine) = &self.machine else { return report };
        report["states"] = json!(machine.states.len());
        report["minimal"] = json!(self.minimal);
        if let Some(format) = format {
            report["format"] = json!(format);
            report["machine"] = if format == Format::Json { machine.to_json() } else { json!(machine.export(format)) };
        }
        report
    }

    /// What was not achieved and how far the search got, if anything is missing.
    pub fn caveat(&self) -> Option<String> {
        let shortfall = self.shortfall.as_ref()?;
        Some(match &self.machine {
            Some(machine) => format!(
                "{shortfall}; the best machine so far has {} states, and none has fewer than {}",
                machine.states.len(),
                self.no_machine_up_to + 1
            ),
            None => shortfall.after(self.reached.as_deref()),
        })
    }
}
