//! `sat`

use ctlstar_explain::{Decision, Evidence, Query, SatisfiabilityReport, Subject};
use ctlstar_spec::Analysis;
use serde::{Deserialize, Serialize};

use crate::job::{Error, Job, Reporter, Runner};
use crate::load::specification;
use crate::options::Options;
use crate::report::{Report, Shortfall, ShortfallReport};
use crate::subject::subject;

/// What [`satisfy`] has found.
pub struct Decided {
    pub subject: Subject,
    pub decision: Decision,
}

/// The report of `sat`.
#[derive(Clone, Debug, Serialize, ts_rs::TS)]
pub struct DecidedReport {
    #[serde(flatten)]
    pub details: SatisfiabilityReport,
    #[serde(flatten)]
    pub shortfall: ShortfallReport,
}

impl Report<Decided> {
    pub fn json(&self) -> DecidedReport {
        DecidedReport { details: self.found.decision.report(&self.found.subject), shortfall: self.into() }
    }
}

/// Decides whether some Kripke structure satisfies a specification without coalitions, or whether every one does.
pub fn satisfy(
    analysis: &Analysis,
    query: Query,
    options: &Options,
    runner: &impl Runner,
) -> Result<Report<Decided>, Error> {
    specification(analysis)?;
    let subject = Subject { cites_lines: !options.for_editor, ..subject(analysis) };
    let job = Satisfy { subject, query, solver: Options::default().for_solver(analysis, runner) };
    let mut report = runner.run(&job)?;
    if let Some(Decision { evidence: Evidence::Unknown { reason }, .. }) = &report.found {
        report.shortfall.get_or_insert_with(|| Shortfall::gave_up(reason));
    }
    let reason = report.shortfall.iter().map(Shortfall::to_string).collect();
    let unknown = Decision { query, evidence: Evidence::Unknown { reason } };
    Ok(report.map(|found| Decided { subject: job.subject, decision: found.unwrap_or(unknown) }))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Satisfy {
    subject: Subject,
    query: Query,
    solver: ctlstar_solver::Options,
}

impl Job for Satisfy {
    const NAME: &'static str = "sat";
    type Output = Decision;

    fn work(&self, reporter: &Reporter<Decision>) -> Result<Decision, Error> {
        let (progress, interim) = (|line| reporter.progress(line), |found: &Decision| reporter.interim(found.clone()));
        Ok(ctlstar_explain::decide(&self.subject, self.query, &self.solver, &progress, &interim)?)
    }
}
