//! The result of `check` and `synth`, in words and as a report.

use std::fmt;

use ctlstar_automata::LtlProblem;
use ctlstar_explain::WishReport;
use ctlstar_machine::{Controller, Format};
use serde::{Deserialize, Serialize};
use serde_json::Number;
use ts_rs::TS;

use crate::certificate::Certificate;
use crate::export::{Delivered, ExportedFile, Size};
use crate::limits::{LimitKind, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "UPPERCASE")]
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

/// Empty unless the answer falls short.
#[derive(Clone, Debug, Default, Serialize, TS)]
#[ts(optional_fields)]
pub struct ShortfallReport {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<LimitKind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl From<Option<&Shortfall>> for ShortfallReport {
    fn from(shortfall: Option<&Shortfall>) -> Self {
        let limit = shortfall.map(|shortfall| match shortfall {
            Shortfall::Stopped(stop) => stop.kind(),
            Shortfall::GaveUp(_) => LimitKind::Method,
        });
        Self { limit, reason: shortfall.map(Shortfall::to_string) }
    }
}

/// The report of `check`.
#[derive(Clone, Debug, Serialize, TS)]
#[ts(optional_fields)]
pub struct VerdictReport {
    pub verdict: Verdict,
    /// The verdict that was proved before a limit kept the machine back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub known: Option<Verdict>,
    #[serde(flatten)]
    pub shortfall: ShortfallReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_machine_up_to: Option<usize>,
}

/// The report of `synth`. It has only the verdict's part unless there is a machine.
#[derive(Clone, Debug, Serialize, TS)]
#[ts(optional_fields)]
pub struct SynthesisReport {
    #[serde(flatten)]
    pub outcome: VerdictReport,
    /// `null` if they are too hard to count.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional, type = "number | null")]
    pub states: Option<Option<Number>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latches: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gates: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preferences: Option<Vec<WishReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional, type = "string")]
    pub format: Option<Format>,
    /// The file's text, or in the format `json` its value.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional, type = "unknown")]
    pub machine: Option<EmbeddedFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(skip)]
    pub counter_strategy: Option<EmbeddedFile>,
    /// The problem that the counter-strategy solves.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(skip)]
    pub dual: Option<LtlProblem>,
}

/// A file inside a report. It is written straight from its text.
#[derive(Clone, Debug)]
pub struct EmbeddedFile(pub ExportedFile);

impl Serialize for EmbeddedFile {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ExportedFile { format, text } = &self.0;
        if *format == Format::Json {
            serde_transcode::transcode(&mut serde_json::Deserializer::from_str(text), serializer)
        } else {
            serializer.serialize_str(text)
        }
    }
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub verdict: Verdict,
    /// With an unknown verdict: what was proved, although the machine that was asked for is missing.
    pub known: Option<Verdict>,
    /// Made from a controller that the model checker has accepted. A bare check may have none.
    pub delivered: Option<Delivered>,
    /// Backs an unrealisable verdict, if that was asked for.
    pub certificate: Option<Certificate>,
    /// The controller's states, if the solver listed them.
    pub states: Option<usize>,
    /// The fewest states were asked for, and the controller is proved to have them.
    pub minimal: bool,
    /// Proved: every machine has more states than this.
    pub no_machine_up_to: usize,
    /// Set if the verdict is unknown, or the search for the fewest states did not end.
    pub shortfall: Option<Shortfall>,
    /// What a person should know about the controller. None makes the answer incomplete.
    pub notes: Vec<String>,
    /// Set if there are wishes, and a controller. The notes say the same in words.
    pub preferences: Option<Vec<WishReport>>,
    /// The last line of progress.
    pub reached: Option<String>,
}

impl Solution {
    pub fn controller(&self) -> Option<&Controller> {
        self.delivered.as_ref()?.controller.as_ref()
    }

    pub fn size(&self) -> Option<Size> {
        self.delivered.as_ref()?.size
    }

    /// The controller or the counter-strategy as a file.
    pub fn text(&self) -> Option<&str> {
        let controller = self.delivered.as_ref().and_then(|own| own.file.as_ref());
        Some(&controller.or(self.counter_strategy())?.text)
    }

    fn counter_strategy(&self) -> Option<&ExportedFile> {
        self.certificate.as_ref()?.file.as_ref()
    }

    pub fn verdict_report(&self) -> VerdictReport {
        VerdictReport {
            verdict: self.verdict,
            known: self.known,
            shortfall: self.shortfall.as_ref().into(),
            no_machine_up_to: self.shortfall.as_ref().map(|_| self.no_machine_up_to),
        }
    }

    pub fn synthesis_report(&self, with_machine: bool) -> SynthesisReport {
        let (size, file) =
            (self.size(), self.delivered.as_ref().and_then(|own| own.file.as_ref()).filter(|_| with_machine));
        let counter_strategy = self.counter_strategy().filter(|_| with_machine);
        // JSON's readers take integers of 64 bits at most.
        let number = |count: u128| Number::from_u128(count).or_else(|| Number::from_f64(count as f64));
        SynthesisReport {
            outcome: self.verdict_report(),
            states: size.map(|size| size.states.and_then(number)),
            latches: size.map(|size| size.latches),
            gates: size.map(|size| size.gates),
            minimal: self.delivered.as_ref().map(|_| self.minimal),
            preferences: self.preferences.clone(),
            format: file.or(counter_strategy).map(|file| file.format),
            machine: file.cloned().map(EmbeddedFile),
            counter_strategy: counter_strategy.cloned().map(EmbeddedFile),
            dual: self.certificate.as_ref().and_then(|own| own.dual.clone()),
        }
    }

    /// What was not achieved and how far the search got, if anything is missing.
    pub fn caveat(&self) -> Option<String> {
        let shortfall = self.shortfall.as_ref()?;
        let fewest = self.no_machine_up_to + 1;
        Some(match (self.known, &self.delivered, self.states) {
            (Some(Verdict::Unrealizable), ..) if matches!(shortfall, Shortfall::Stopped(_)) => {
                format!(
                    "the solver found the specification unrealisable, but {shortfall} before a counter-strategy was ready"
                )
            }
            (Some(Verdict::Unrealizable), ..) => {
                format!("the solver found the specification unrealisable, but has no counter-strategy: {shortfall}")
            }
            (Some(_), ..) => format!("the specification is realisable, but {shortfall} before the machine was ready"),
            (None, Some(_), Some(states)) => {
                format!("{shortfall}; the best machine so far has {states} states, and none has fewer than {fewest}")
            }
            (None, Some(_), None) => {
                format!("{shortfall}; this is the best machine so far, and none has fewer than {fewest} states")
            }
            (None, None, _) => shortfall.after(self.reached.as_deref()),
        })
    }
}
