//! The job behind `explain`, and behind `play` when it is given no machine.

use ctlstar_budget::Cancel;
use ctlstar_explain::{Depth, Explanation, ExplanationReport, Findings, Label, Subject, WarningKind};
use ctlstar_logic::Specification;
use ctlstar_solver::Options;
use ctlstar_spec::Analysis;
use ctlstar_syntax::Code;
use serde::{Deserialize, Serialize};

use crate::solution::{Shortfall, ShortfallReport, Verdict};
use crate::{Ending, Job, JobError, Limits, Reporter};

/// The specification of a file without errors. Its items are [`Analysis::conjuncts`], in their order.
pub fn subject(analysis: &Analysis) -> Subject {
    let conjuncts = analysis.conjuncts();
    let (mut items, mut labels, allowances) = (Vec::new(), Vec::new(), analysis.allowances());
    for (property, parts) in conjuncts.chunk_by(|one, other| one.source == other.source).enumerate() {
        for part in parts {
            items.push(part.item.clone());
            let allowed = WarningKind::ALL.into_iter().filter(|&kind| allowances.allows(lint_code(kind), part.span));
            let (name, text) = (part.label.clone(), part.text.clone());
            labels.push(Label { name, text, line: part.line, property, allowed: allowed.collect() });
        }
    }
    let whole = analysis.specification();
    let specification = Specification { signals: whole.signals.clone(), items, ..*whole };
    Subject { specification, labels, tlsf: analysis.is_tlsf(), converted: analysis.is_converted(), cites_lines: true }
}

/// What comments call a warning of `explain`.
pub fn lint_code(kind: WarningKind) -> Code {
    match kind {
        WarningKind::ContradictoryAssumptions => Code::ContradictoryAssumptions,
        WarningKind::BrokenAssumptions => Code::BrokenAssumptions,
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

/// Explains in a child process, and blocks until that process is gone.
pub fn explain(
    subject: Subject,
    options: Options,
    depth: Depth,
    limits: &Limits,
    cancel: &Cancel,
    mut on_progress: impl FnMut(&str),
) -> Result<Explained, JobError> {
    let job = Explain { subject, options: limits.applied_to(options), depth };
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
    options: Options,
    depth: Depth,
}

impl Job for Explain {
    const NAME: &'static str = "explain";
    type Output = Explanation;

    fn work(self, reporter: &Reporter<Explanation>) -> Result<Explanation, JobError> {
        let (progress, interim) = (|line| reporter.progress(line), |found: &_| reporter.interim(found));
        ctlstar_explain::explain(&self.subject, &self.options, self.depth, &progress, &interim)
            .map_err(JobError::internal)
    }
}
