//! The JSON of `explain` and `verify`. Scripts depend on these names.

use ctlstar_machine::{Controller, Lasso};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::table::RowReport;
use super::text::{last_demands, play_table};
use super::{port_name, variable_name};
use crate::defeat::{Defeat, Demand};
use crate::explanation::Explanation;
use crate::offers::Offer;
use crate::oracle::Oracle;
use crate::relevance::Relevant;
use crate::runs::Runs;
use crate::subject::{ItemIndex, NumberPlace, Subject};
use crate::takeover::Takeover;
use crate::trace::Trace;
use crate::values::NamedStep;
use crate::verify::{Failure, Verification};
use crate::warnings::Warning;
use crate::ways_out::{Change, WayOut};
use crate::wishes::WishStatus;
use crate::witness::Witness;

/// All that `explain` reports but the verdict and the limit.
#[derive(Clone, Debug, Default, Serialize, TS)]
#[ts(optional_fields)]
pub struct ExplanationReport {
    pub core: Vec<ItemReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimal: Option<bool>,
    /// True if no behaviour of the environment would mend the conflict, and false for a lost game.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contradiction: Option<bool>,
    /// The assumptions that bear on the conflict.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumptions: Option<Vec<ItemReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub play: Option<Option<PlayReport>>,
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

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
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
pub struct PlayReport {
    #[serde(flatten)]
    pub trace: TraceReport,
    /// The step in which the play is lost; `null` if it is lost only by going on for ever.
    pub lost_at: Option<usize>,
    /// What each property demands in that step.
    pub demands: Vec<DemandReport>,
    /// The table that the text shows.
    pub rows: Vec<RowReport>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct DemandReport {
    pub property: ItemReport,
    /// A formula over the outputs; `null` if no outputs would do.
    pub outputs: Option<String>,
    /// The same in words, with the property's name.
    pub text: String,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct WitnessReport {
    /// Its text is the `E`, or the coalition.
    #[serde(flatten)]
    pub item: ItemReport,
    pub from: usize,
    /// For a coalition: what it does from that step on. The path is one play of that.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub strategy: Option<String>,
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
    /// The members, if a coalition must force the path formula.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub coalition: Option<String>,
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
    #[serde(rename = "give_way")]
    GiveWay {
        property: ItemReport,
        to: ItemReport,
        /// The property's new formula.
        text: String,
    },
    Drop {
        property: ItemReport,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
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
    /// `null` if they are too hard to count.
    #[ts(type = "number | null")]
    pub states: Option<u64>,
    pub free_outputs: Vec<String>,
    pub free_as_false: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub trace: Option<TraceReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub not_moore: Option<NotMooreReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub out_of_type: Option<OutOfTypeReport>,
    /// A run on which `__SigAlive__` marks no finite trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub no_trace: Option<PathReport>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct NotMooreReport {
    pub state: u32,
    pub output: String,
}

/// A typed output that holds a code of no value, in the last of the steps.
#[derive(Clone, Debug, Serialize, TS)]
pub struct OutOfTypeReport {
    pub output: String,
    pub steps: Vec<NamedStep>,
}

impl Explanation {
    pub fn report(&self, subject: &Subject) -> ExplanationReport {
        let bare = ExplanationReport { complete: self.is_complete(), ..ExplanationReport::default() };
        match self {
            Explanation::Realizable(found) => ExplanationReport {
                states: found.states,
                witnesses: Some(witnesses(subject, &found.witnesses)),
                warnings: Some(found.warnings.iter().map(|found| found.report(subject)).collect()),
                preferences: wish_reports(subject, &found.wishes),
                ..bare
            },
            Explanation::Unrealizable(found) => ExplanationReport {
                core: items(subject, &found.conflict.items),
                minimal: Some(found.conflict.minimal),
                contradiction: found.contradiction,
                assumptions: Some(items(subject, &Relevant::to(subject, &found.conflict.items).assumptions)),
                play: Some(found.play.as_ref().map(|found| play(subject, found))),
                paths: Some(found.offers.iter().map(|found| offer(subject, found)).collect()),
                ways_out: Some(found.ways_out.iter().map(|found| way_out(subject, found)).collect()),
                ..bare
            },
            Explanation::Unknown { .. } => bare,
        }
    }
}

/// `None` for a file without wishes.
pub fn wish_reports(subject: &Subject, wishes: &[WishStatus]) -> Option<Vec<WishReport>> {
    let report = |(status, index): (&WishStatus, ItemIndex)| {
        let (kept, conflicts_with) = match status {
            WishStatus::Kept => (Some(true), Vec::new()),
            WishStatus::Dropped { conflicts_with } => (Some(false), items(subject, conflicts_with)),
            WishStatus::Open => (None, Vec::new()),
        };
        WishReport { item: item(subject, index), kept, conflicts_with }
    };
    (!wishes.is_empty()).then(|| wishes.iter().zip(subject.labels.len()..).map(report).collect())
}

impl Verification {
    pub fn report(&self, subject: &Subject) -> VerificationReport {
        let signals = &subject.specification.signals;
        let name = |&signal| signals.name(signal).to_owned();
        let mut report = VerificationReport {
            verdict: self.word().into(),
            states: self.states,
            free_outputs: self.free_outputs.iter().map(name).collect(),
            free_as_false: self.free_as_false,
            trace: None,
            not_moore: None,
            out_of_type: None,
            no_trace: None,
        };
        match &self.failure {
            Some(Failure::Violation(found)) => report.trace = Some(trace(subject, found)),
            Some(Failure::ReadsInputs { state, output }) => {
                report.not_moore = Some(NotMooreReport { state: *state, output: port_name(signals, *output) });
            }
            Some(Failure::LeavesType { path, step, output }) => {
                let (output, steps) = (variable_name(signals, *output), NamedStep::all(&path.steps[..=*step], signals));
                report.out_of_type = Some(OutOfTypeReport { output, steps });
            }
            Some(Failure::NoTrace(run)) => report.no_trace = Some(path(subject, run)),
            None => {}
        }
        report
    }
}

impl Warning {
    pub fn report(&self, subject: &Subject) -> WarningReport {
        WarningReport {
            code: self.kind.code().into(),
            message: self.message.clone(),
            items: items(subject, &self.items),
            causes: items(subject, &self.causes),
            step: self.step.clone(),
        }
    }
}

pub(super) fn item(subject: &Subject, index: ItemIndex) -> ItemReport {
    let label = subject.label(index);
    ItemReport { line: label.line, name: label.name.clone(), text: label.text.clone(), file: label.file.clone() }
}

pub(super) fn items(subject: &Subject, indices: &[ItemIndex]) -> Vec<ItemReport> {
    indices.iter().map(|&index| item(subject, index)).collect()
}

fn path(subject: &Subject, path: &Lasso) -> PathReport {
    PathReport { steps: NamedStep::all(&path.steps, &subject.specification.signals), loop_start: path.loop_start }
}

fn play(subject: &Subject, play: &Defeat) -> PlayReport {
    let demand = |own: &Demand| DemandReport {
        property: item(subject, own.item),
        outputs: own.outputs.clone(),
        text: own.text(subject),
    };
    PlayReport {
        trace: trace(subject, &play.trace),
        lost_at: play.trace.settled_at,
        demands: last_demands(play).iter().map(demand).collect(),
        rows: play_table(subject, play).report(),
    }
}

fn trace(subject: &Subject, trace: &Trace) -> TraceReport {
    let mut relevant = subject.specification.signals.variables();
    let bears = |bit: &_| trace.relevant.signals.contains(bit) || Some(*bit) == subject.specification.signals.alive();
    relevant.retain(|variable| variable.bits.iter().any(bears));
    TraceReport {
        property: item(subject, trace.item),
        fails_at: trace.fails_at,
        missing_path: trace.missing.as_ref().map(|body| subject.quote(body, trace.item)),
        relevant: relevant.iter().map(ToString::to_string).collect(),
        cause: trace.cause.clone(),
        path: path(subject, &trace.path),
    }
}

/// The witnesses of a given controller, as the report of `explain` lists them.
pub fn witnesses_json(subject: &Subject, controller: &Controller, takeovers: &[Takeover]) -> Vec<WitnessReport> {
    let oracle = Oracle::new(&Default::default());
    let mut found = crate::witness::witnesses(subject, &Runs::of_view(&controller.view(), controller), oracle).0;
    found.extend(takeovers.iter().map(|takeover| takeover.witness.clone()));
    witnesses(subject, &found)
}

fn witnesses(subject: &Subject, witnesses: &[Witness]) -> Vec<WitnessReport> {
    let shown = |witness: &Witness| {
        let item = ItemReport { text: subject.quote(&witness.formula, witness.item), ..item(subject, witness.item) };
        Some(WitnessReport {
            item,
            from: witness.from,
            strategy: witness.strategy.clone(),
            path: path(subject, witness.path.as_ref()?),
        })
    };
    witnesses.iter().filter_map(shown).collect()
}

fn offer(subject: &Subject, offer: &Offer) -> OfferReport {
    OfferReport {
        property: item(subject, offer.item),
        path: offer.path.clone(),
        coalition: offer.coalition.clone(),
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
        &Change::Number { number, value, nearest, .. } => match &subject.numbers[number].place {
            NumberPlace::Parameter { name } => ChangeReport::Parameter { name: name.clone(), value, nearest },
            NumberPlace::Bound { item: index, .. } => ChangeReport::Bound {
                property: item(subject, *index),
                text: subject.numbers[number].text(value, &subject.specification.signals),
                value,
                nearest,
            },
        },
        Change::GiveWay { item: index, to, text, .. } => {
            ChangeReport::GiveWay { property: item(subject, *index), to: item(subject, *to), text: text.clone() }
        }
        Change::Drop { item: index } => ChangeReport::Drop { property: item(subject, *index) },
    };
    WayOutReport {
        change,
        title: way_out.title.clone(),
        caveat: way_out.caveat.clone(),
        vacuous: (!way_out.vacuous.is_empty()).then(|| items(subject, &way_out.vacuous)),
    }
}
