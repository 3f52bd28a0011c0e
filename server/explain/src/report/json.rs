//! The JSON of `explain` and `verify`. Scripts depend on these names.

use ctlstar_machine::Lasso;
use serde::Serialize;
use ts_rs::TS;

use crate::explanation::{Explanation, Findings, Refutation};
use crate::offers::Offer;
use crate::subject::{ItemIndex, Subject};
use crate::trace::Trace;
use crate::values::NamedStep;
use crate::verify::{Failure, Verification};
use crate::warnings::Warning;
use crate::ways_out::{Change, WayOut};
use crate::witness::Witness;

/// All that `explain` reports but the verdict and the limit.
#[derive(Clone, Debug, Default, Serialize, TS)]
#[ts(optional_fields)]
pub struct ExplanationReport {
    pub core: Vec<ItemReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimal: Option<bool>,
    /// The assumptions that bear on the conflict.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumptions: Option<Vec<ItemReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub play: Option<Option<TraceReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paths: Option<Vec<OfferReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ways_out: Option<Vec<WayOutReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(type = "number", optional)]
    pub states: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witnesses: Option<Vec<WitnessReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warnings: Option<Vec<WarningReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preferences: Option<Vec<WishReport>>,
    pub complete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ItemReport {
    pub line: usize,
    pub name: Option<String>,
    pub text: String,
    /// The imported file that holds it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub file: Option<String>,
}

/// A run that goes on from its last step to `steps[loopStart]`.
#[derive(Clone, Debug, Serialize, TS)]
pub struct PathReport {
    pub steps: Vec<NamedStep>,
    #[serde(rename = "loopStart")]
    pub loop_start: usize,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct TraceReport {
    pub property: ItemReport,
    pub fails_at: usize,
    pub missing_path: Option<String>,
    /// The keys of a step's `values` that the failure depends on.
    pub relevant: Vec<String>,
    /// One sentence on what the environment does.
    pub cause: String,
    #[serde(flatten)]
    pub path: PathReport,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct WitnessReport {
    /// Its text is the `E`.
    #[serde(flatten)]
    pub item: ItemReport,
    pub from: usize,
    #[serde(flatten)]
    pub path: PathReport,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct WarningReport {
    pub code: String,
    pub message: String,
    pub items: Vec<ItemReport>,
    pub causes: Vec<ItemReport>,
    /// The step that the message speaks of.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub step: Option<crate::values::Values>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct OfferReport {
    pub property: ItemReport,
    pub path: String,
    pub from: String,
    pub ruled_out_by: Vec<ItemReport>,
    pub reason: String,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct WayOutReport {
    #[serde(flatten)]
    pub change: ChangeReport,
    /// In the imperative, for a button.
    pub title: String,
    /// What it takes the meaning from.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub caveat: Option<String>,
    /// The guarantees that it makes vacuous.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub vacuous: Option<Vec<ItemReport>>,
}

#[derive(Clone, Debug, Serialize, TS)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum ChangeReport {
    Mealy,
    Assume {
        text: String,
        section: String,
    },
    Parameter {
        name: String,
        #[ts(type = "number")]
        value: i64,
        /// Each value between the file's and this one is proved unrealisable.
        nearest: bool,
    },
    Bound {
        property: ItemReport,
        /// What holds the number, with the new value.
        text: String,
        #[ts(type = "number")]
        value: i64,
        nearest: bool,
    },
    Drop {
        property: ItemReport,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct WishReport {
    #[serde(flatten)]
    pub item: ItemReport,
    /// `None` if a limit left it open.
    pub kept: Option<bool>,
    /// For a dropped wish: guarantees and earlier wishes with which it is unrealisable.
    pub conflicts_with: Vec<ItemReport>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct VerificationReport {
    pub verdict: String,
    #[ts(type = "number")]
    pub states: u64,
    pub free_outputs: Vec<String>,
    pub free_as_false: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub trace: Option<TraceReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub not_moore: Option<NotMooreReport>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct NotMooreReport {
    pub state: u32,
    pub output: String,
}

impl Explanation {
    pub fn report(&self, subject: &Subject) -> ExplanationReport {
        let bare = ExplanationReport { complete: self.complete, ..ExplanationReport::default() };
        match &self.findings {
            Findings::Realizable(success) => ExplanationReport {
                states: Some(success.machine.states.len() as u64),
                witnesses: Some(witnesses(subject, &success.witnesses)),
                warnings: Some(success.warnings.iter().map(|found| found.report(subject)).collect()),
                ..bare
            },
            Findings::Unrealizable(Refutation { conflict, play, offers, ways_out, .. }) => ExplanationReport {
                core: items(subject, &conflict.items),
                minimal: Some(conflict.minimal),
                play: Some(play.as_ref().map(|play| trace(subject, play))),
                paths: Some(offers.iter().map(|found| offer(subject, found)).collect()),
                ways_out: Some(ways_out.iter().map(|found| way_out(subject, found)).collect()),
                ..bare
            },
            Findings::Unknown { .. } => bare,
        }
    }
}

impl Verification {
    pub fn report(&self, subject: &Subject) -> VerificationReport {
        let name = |&signal| subject.specification.signals.name(signal).to_owned();
        let (trace, not_moore) = match &self.failure {
            Some(Failure::Violation(found)) => (Some(trace(subject, found)), None),
            Some(Failure::ReadsInputs { state, output }) => {
                (None, Some(NotMooreReport { state: state.0, output: name(output) }))
            }
            None => (None, None),
        };
        VerificationReport {
            verdict: self.word().into(),
            states: self.states as u64,
            free_outputs: self.free_outputs.iter().map(name).collect(),
            free_as_false: self.free_as_false,
            trace,
            not_moore,
        }
    }
}

impl Warning {
    pub fn report(&self, subject: &Subject) -> WarningReport {
        WarningReport {
            code: self.kind.code().into(),
            message: self.message.clone(),
            items: items(subject, &self.items),
            causes: items(subject, &self.causes),
            step: None,
        }
    }
}

fn item(subject: &Subject, index: ItemIndex) -> ItemReport {
    let label = &subject.labels[index];
    ItemReport { line: label.line, name: label.name.clone(), text: label.text.clone(), file: None }
}

fn items(subject: &Subject, indices: &[ItemIndex]) -> Vec<ItemReport> {
    indices.iter().map(|&index| item(subject, index)).collect()
}

fn path(subject: &Subject, path: &Lasso) -> PathReport {
    PathReport { steps: NamedStep::all(&path.steps, &subject.specification.signals), loop_start: path.loop_start }
}

fn trace(subject: &Subject, trace: &Trace) -> TraceReport {
    let path = path(subject, &trace.path);
    TraceReport {
        property: item(subject, trace.item),
        fails_at: trace.fails_at,
        missing_path: trace.missing.as_ref().map(|body| subject.print(body)),
        relevant: path.steps[0].values.0.keys().cloned().collect(),
        cause: format!("So {} fails.", subject.mention(trace.item)),
        path,
    }
}

pub(crate) fn witnesses(subject: &Subject, witnesses: &[Witness]) -> Vec<WitnessReport> {
    let shown = |witness: &Witness| {
        let item = ItemReport { text: subject.print(&witness.body.clone().exists()), ..item(subject, witness.item) };
        Some(WitnessReport { item, from: witness.from, path: path(subject, witness.path.as_ref()?) })
    };
    witnesses.iter().filter_map(shown).collect()
}

fn offer(subject: &Subject, offer: &Offer) -> OfferReport {
    OfferReport {
        property: item(subject, offer.item),
        path: offer.path.clone(),
        from: offer.from.clone(),
        ruled_out_by: items(subject, &offer.ruled_out_by),
        reason: offer.reason.clone(),
    }
}

fn way_out(subject: &Subject, way_out: &WayOut) -> WayOutReport {
    let change = match &way_out.change {
        Change::Mealy => ChangeReport::Mealy,
        Change::Assume { section, text, .. } => {
            ChangeReport::Assume { text: text.clone(), section: section.word().into() }
        }
    };
    WayOutReport {
        change,
        title: way_out.title.clone(),
        caveat: way_out.caveat.clone(),
        vacuous: (!way_out.vacuous.is_empty()).then(|| items(subject, &way_out.vacuous)),
    }
}
