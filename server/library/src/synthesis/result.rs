//! What `check` and `synthesise` find, in words and in JSON.

use ctlstar_automata::LtlProblem;
use ctlstar_explain::{Opponent, WishReport, WishStatus};
use ctlstar_machine::{Checked, Controller, Format};
use serde::{Deserialize, Serialize};
use serde_json::Number;
use ts_rs::TS;

use crate::certificate::Certificate;
use crate::export::{ExportedFile, Size};
use crate::report::{LimitKind, Report, ShortfallReport, Verdict};

/// What [`crate::check`] or [`crate::synthesise`] has found.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Synthesis {
    /// What is proved, even if the controller or the counter-strategy that was asked for is missing.
    pub verdict: Option<Verdict>,
    /// The controller, unless it was asked for as a file.
    pub controller: Option<Checked<Controller>>,
    /// The controller as [`crate::Options::export`] asks.
    pub file: Option<ExportedFile>,
    pub size: Option<Size>,
    /// Backs an unrealisable verdict, if that was asked for.
    pub certificate: Option<Certificate>,
    /// The specification is realisable, but only by keeping the environment from meeting its assumptions. There is no
    /// controller then, and `warning` says why.
    pub needs_sabotage: bool,
    /// On the assumptions.
    pub warning: Option<String>,
    /// What else a person should know. None of it makes the result incomplete.
    pub notes: Vec<String>,
    /// What has become of each item of `PREFER`. The notes say the same in words.
    pub preferences: Option<Vec<WishReport>>,
    /// Proved: every machine has more states than this.
    pub no_machine_up_to: usize,
    /// For an editor: the controller to step, and whether `warning` has been looked for.
    pub opponent: Option<Opponent>,
    pub is_audited: bool,
    /// The controller has become all that was asked for.
    pub(super) is_delivered: bool,
    /// The verdict lacks the controller or the counter-strategy that was asked for.
    pub(super) is_wanting: bool,
    pub(super) has_fewest_states: bool,
    /// Of the last controller, if it was made as a list.
    pub(super) states: Option<usize>,
    pub(super) wishes: Vec<WishStatus>,
    /// Why the solver could get no further.
    pub(super) gave_up: Option<String>,
}

impl Synthesis {
    pub(super) fn set_controller(&mut self, controller: Checked<Controller>) {
        self.states = controller.listed().map(|machine| machine.states.len());
        (self.verdict, self.controller) = (Some(Verdict::Realizable), Some(controller));
    }

    pub(super) fn is_undelivered(&self) -> bool {
        self.controller.is_some() && !self.is_delivered
    }

    /// Whether nothing is left to prove of a search for the fewest states.
    pub(super) fn is_minimal(&self) -> bool {
        !self.is_delivered || self.has_fewest_states || self.states == Some(self.no_machine_up_to + 1)
    }

    /// The controller or the counter-strategy as a file.
    pub fn any_file(&self) -> Option<&ExportedFile> {
        self.file.as_ref().or(self.counter_strategy())
    }

    fn counter_strategy(&self) -> Option<&ExportedFile> {
        self.certificate.as_ref()?.file.as_ref()
    }
}

impl Report<Synthesis> {
    /// Unknown unless the controller or the counter-strategy that was asked for is there too.
    pub fn verdict(&self) -> Verdict {
        self.found.verdict.filter(|_| !self.found.is_wanting).unwrap_or(Verdict::Unknown)
    }

    /// With an unknown verdict: what was proved all the same.
    pub fn known(&self) -> Option<Verdict> {
        self.found.verdict.filter(|_| self.found.is_wanting)
    }

    /// What was not achieved and how far the search got, if anything is missing.
    pub fn caveat(&self) -> Option<String> {
        let (shortfall, found) = (self.shortfall.as_ref()?, &self.found);
        let fewest = found.no_machine_up_to + 1;
        let when = self.reached.as_ref().filter(|_| shortfall.limit != LimitKind::Method);
        let when = when.map(|reached| format!(" (so far: {reached})")).unwrap_or_default();
        Some(match (self.known(), found.is_delivered, found.states) {
            (Some(Verdict::Unrealizable), ..) if shortfall.limit == LimitKind::Method => {
                format!("the solver found the specification unrealisable, but has no counter-strategy: {shortfall}")
            }
            (Some(Verdict::Unrealizable), ..) => format!(
                "the solver found the specification unrealisable, but {shortfall} before a counter-strategy was ready{when}"
            ),
            (Some(_), ..) => {
                format!("the specification is realisable, but {shortfall} before the machine was ready{when}")
            }
            (None, true, Some(states)) => {
                format!("{shortfall}; the best machine so far has {states} states, and none has fewer than {fewest}")
            }
            (None, true, None) => {
                format!("{shortfall}; this is the best machine so far, and none has fewer than {fewest} states")
            }
            (None, false, _) => format!("{shortfall}{when}"),
        })
    }

    /// As `--format json` prints it. `is_minimal` says that the fewest states were asked for.
    pub fn json(&self, is_minimal: bool, with_file: bool) -> SynthesisJson {
        let Self { found, shortfall, .. } = self;
        let embedded = |file: Option<&ExportedFile>| file.filter(|_| with_file).cloned().map(EmbeddedFile);
        // JSON's readers take integers of 64 bits at most.
        let number = |count: u128| Number::from_u128(count).or_else(|| Number::from_f64(count as f64));
        SynthesisJson {
            verdict: self.verdict(),
            known: self.known(),
            shortfall: self.into(),
            no_machine_up_to: shortfall.as_ref().map(|_| found.no_machine_up_to),
            broken_assumptions: found.warning.clone().filter(|_| found.needs_sabotage),
            states: found.size.map(|size| size.states.and_then(number)),
            latches: found.size.map(|size| size.latches),
            gates: found.size.map(|size| size.gates),
            minimal: found.size.map(|_| is_minimal && shortfall.is_none()),
            preferences: found.preferences.clone(),
            format: found.any_file().filter(|_| with_file).map(|file| file.format),
            machine: embedded(found.file.as_ref()),
            counter_strategy: embedded(found.counter_strategy()),
            dual: found.certificate.as_ref().and_then(|own| own.dual.clone()),
        }
    }
}

/// The report of `check` and `synth`. A field is left out where there is nothing to say.
#[derive(Clone, Debug, Serialize, TS)]
#[ts(optional_fields)]
pub struct SynthesisJson {
    pub verdict: Verdict,
    /// The verdict that was proved before a limit kept the machine back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub known: Option<Verdict>,
    #[serde(flatten)]
    pub shortfall: ShortfallReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_machine_up_to: Option<usize>,
    /// Why a realisable specification gets no controller.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub broken_assumptions: Option<String>,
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
