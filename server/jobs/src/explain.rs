//! The job behind `explain`, and behind `play` when it is given no machine.

use ctlstar_budget::Cancel;
use ctlstar_explain::{Depth, Explanation, ExplanationReport, Findings, Hooks, Label, Subject, WarningKind, Wish};
use ctlstar_logic::Specification;
use ctlstar_solver::Options;
use ctlstar_spec::{Analysis, Conjunct};
use ctlstar_syntax::{Code, ItemKind};
use serde::{Deserialize, Serialize};

use crate::numbers::{Original, numbers};
use crate::solution::{Shortfall, ShortfallReport, Verdict};
use crate::{Ending, Job, JobError, Limits, Reporter};

/// The specification of a file without errors. Its items are [`Analysis::conjuncts`], in their order.
pub fn subject(analysis: &Analysis) -> Subject {
    let conjuncts = analysis.conjuncts();
    let allowances = analysis.allowances();
    let label = |part: &Conjunct, property| Label {
        name: part.label.clone(),
        text: part.text.clone(),
        line: part.line,
        file: part.file.clone(),
        is_written: matches!(analysis.whole().item(part.source).kind(), ItemKind::Property { .. }),
        property,
        allowed: WarningKind::ALL.into_iter().filter(|&kind| allowances.allows(lint_code(kind), part.span)).collect(),
    };
    let properties = conjuncts.chunk_by(|one, other| one.source == other.source).enumerate();
    let labels = properties.flat_map(|(property, parts)| parts.iter().map(move |part| label(part, property))).collect();
    let wish = |(part, property): (Conjunct, usize)| Wish { label: label(&part, property), item: part.item };
    let (whole, items) = (analysis.specification(), conjuncts.iter().map(|part| part.item.clone()).collect());
    Subject {
        specification: Specification { signals: whole.signals.clone(), items, ..*whole },
        labels,
        wishes: analysis.wishes().into_iter().zip(conjuncts.len()..).map(wish).collect(),
        numbers: numbers(analysis, &conjuncts).into_iter().map(|(number, _)| number).collect(),
        tlsf: analysis.is_tlsf(),
        converted: analysis.is_converted(),
        cites_lines: true,
    }
}

/// What comments call a warning of `explain`.
pub fn lint_code(kind: WarningKind) -> Code {
    match kind {
        WarningKind::ContradictoryAssumptions => Code::ContradictoryAssumptions,
        WarningKind::BrokenAssumptions => Code::BrokenAssumptions,
        WarningKind::BreakableRequire => Code::BreakableRequire,
        WarningKind::Vacuous => Code::Vacuous,
        WarningKind::Redundant => Code::Redundant,
    }
}

/// The result of `explain`.
#[derive(Clone, Debug)]
pub struct Explained {
    pub subject: Subject,
    /// With a limit in the way, the best that was found before it.
    pub explanation: Explanation,
    pub shortfall: Option<Shortfall>,
    /// The last line of progress.
    reached: Option<String>,
}

/// The report of `explain`.
#[derive(Clone, Debug, Serialize, ts_rs::TS)]
pub struct ExplainedReport {
    pub verdict: Verdict,
    #[serde(flatten)]
    pub details: ExplanationReport,
    #[serde(flatten)]
    pub shortfall: ShortfallReport,
}

impl Explained {
    pub fn verdict(&self) -> Verdict {
        match self.explanation.findings {
            Findings::Realizable(_) => Verdict::Realizable,
            Findings::Unrealizable(_) => Verdict::Unrealizable,
            Findings::Unknown { .. } => Verdict::Unknown,
        }
    }

    pub fn report(&self) -> ExplainedReport {
        let details = self.explanation.report(&self.subject);
        ExplainedReport { verdict: self.verdict(), details, shortfall: self.shortfall.as_ref().into() }
    }

    /// The limit that was hit, and how far the search for a verdict got.
    pub fn caveat(&self) -> Option<String> {
        let reached = self.reached.as_deref().filter(|_| self.verdict() == Verdict::Unknown);
        Some(self.shortfall.as_ref()?.after(reached))
    }

    /// The report below the verdict line.
    pub fn details(&self) -> String {
        self.explanation.text(&self.subject)
    }
}

/// Explains in a child process, and blocks until that process is gone. The subject is that of the analysis.
pub fn explain(
    (analysis, subject): (&Analysis, Subject),
    options: Options,
    depth: Depth,
    limits: &Limits,
    cancel: &Cancel,
    mut on_progress: impl FnMut(&str),
) -> Result<Explained, JobError> {
    let job = Explain { subject, original: Original::new(analysis), options: limits.applied_to(options), depth };
    let mut reached = None;
    let ending = crate::run(&job, limits, cancel, |line| {
        on_progress(line);
        reached = Some(line.to_owned());
    })?;
    let (explanation, shortfall) = match ending {
        Ending::Done(explanation) => {
            let reason =
                if let Findings::Unknown { reason } = &explanation.findings { Some(reason.clone()) } else { None };
            (explanation, reason.map(Shortfall::GaveUp))
        }
        Ending::Stopped { stop, interim } => {
            let nothing = || Explanation { findings: Findings::Unknown { reason: stop.to_string() }, complete: false };
            (interim.unwrap_or_else(nothing), Some(Shortfall::Stopped(stop)))
        }
    };
    Ok(Explained { subject: job.subject, explanation, shortfall, reached })
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Explain {
    subject: Subject,
    original: Original,
    options: Options,
    depth: Depth,
}

impl Job for Explain {
    const NAME: &'static str = "explain";
    type Output = Explanation;

    fn work(self, reporter: &Reporter<Explanation>) -> Result<Explanation, JobError> {
        let (progress, interim) = (|line| reporter.progress(line), |found: &_| reporter.interim(found));
        let hooks =
            Hooks { vary: &|number, value| self.original.with(number, value), progress: &progress, interim: &interim };
        ctlstar_explain::explain(&self.subject, &self.options, self.depth, hooks).map_err(JobError::internal)
    }
}
