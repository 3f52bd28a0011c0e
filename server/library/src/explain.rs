//! `explain`, and the opponent for `play`.

use ctlstar_explain::{Depth, Explanation, ExplanationReport, Hooks, Subject};
use ctlstar_logic::Specification;
use ctlstar_spec::Analysis;
use serde::{Deserialize, Serialize};

use crate::job::{Error, Job, Reporter, Runner};
use crate::load::specification;
use crate::numbers::Original;
use crate::options::Options;
use crate::report::{Report, Shortfall, ShortfallReport, Verdict};
use crate::subject::subject;

/// What [`explain`] has found.
#[derive(Clone, Debug)]
pub struct Explained {
    pub subject: Subject,
    pub explanation: Explanation,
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

impl Report<Explained> {
    pub fn verdict(&self) -> Verdict {
        match self.found.explanation {
            Explanation::Realizable(_) => Verdict::Realizable,
            Explanation::Unrealizable(_) => Verdict::Unrealizable,
            Explanation::Unknown { .. } => Verdict::Unknown,
        }
    }

    /// As `--format json` prints it.
    pub fn json(&self) -> ExplainedReport {
        let details = self.found.explanation.report(&self.found.subject);
        ExplainedReport { verdict: self.verdict(), details, shortfall: self.into() }
    }

    /// The limit that was hit, and what was going on then.
    pub fn caveat(&self) -> Option<String> {
        self.shortfall_with_progress()
    }

    /// What `explain` prints below the verdict.
    pub fn text(&self) -> String {
        self.found.explanation.text(&self.found.subject)
    }
}

/// Says why a specification is unrealisable, or how the controller that [`crate::synthesise`] builds realises it.
pub fn explain(
    analysis: &Analysis,
    options: &Options,
    depth: Depth,
    runner: &impl Runner,
) -> Result<Report<Explained>, Error> {
    let written = specification(analysis)?.clone();
    let subject = Subject { cites_lines: !options.for_editor, ..subject(analysis) };
    let job = Explain {
        subject,
        written,
        original: Original::new(analysis),
        solver: options.for_solver(analysis, runner),
        depth,
    };
    let mut report = runner.run(&job)?;
    if let Some(Explanation::Unknown { reason }) = &report.found {
        report.shortfall.get_or_insert_with(|| Shortfall::gave_up(reason));
    }
    let reason = report.shortfall.iter().map(Shortfall::to_string).collect();
    let unknown = Explanation::Unknown { reason };
    Ok(report.map(|found| Explained { subject: job.subject, explanation: found.unwrap_or(unknown) }))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Explain {
    subject: Subject,
    written: Specification,
    original: Original,
    solver: ctlstar_solver::Options,
    depth: Depth,
}

impl Job for Explain {
    const NAME: &'static str = "explain";
    type Output = Explanation;

    fn work(&self, reporter: &Reporter<Explanation>) -> Result<Explanation, Error> {
        let (progress, interim) =
            (|line| reporter.progress(line), |found: &Explanation| reporter.interim(found.clone()));
        let hooks = Hooks { source: &self.original, progress: &progress, interim: &interim };
        Ok(ctlstar_explain::explain(&self.subject, &self.written, &self.solver, self.depth, hooks)?)
    }
}
