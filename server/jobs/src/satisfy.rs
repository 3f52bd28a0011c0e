//! The job behind `sat`.

use ctlstar_budget::Cancel;
use ctlstar_explain::{Decision, Evidence, Query, SatisfiabilityReport, Subject};
use ctlstar_solver::Options;
use serde::{Deserialize, Serialize};

use crate::solution::{Shortfall, ShortfallReport};
use crate::{Ending, Job, JobError, Limits, Reporter};

/// The result of `sat`.
pub struct Decided {
    pub subject: Subject,
    /// With a limit in the way, the best that was found before it.
    pub decision: Decision,
    pub shortfall: Option<Shortfall>,
}

/// The report of `sat`.
#[derive(Clone, Debug, Serialize, ts_rs::TS)]
pub struct DecidedReport {
    #[serde(flatten)]
    pub details: SatisfiabilityReport,
    #[serde(flatten)]
    pub shortfall: ShortfallReport,
}

impl Decided {
    pub fn report(&self) -> DecidedReport {
        DecidedReport { details: self.decision.report(&self.subject), shortfall: self.shortfall.as_ref().into() }
    }
}

/// Decides in a child process, and blocks until that process is gone. The subject has no coalition.
pub fn decide(
    subject: Subject,
    query: Query,
    limits: &Limits,
    cancel: &Cancel,
    on_progress: impl FnMut(&str),
) -> Result<Decided, JobError> {
    let job = Satisfy { subject, query, options: limits.applied_to(Options::default()) };
    let (decision, shortfall) = match crate::run(&job, limits, cancel, on_progress)? {
        Ending::Done(decision) => {
            let reason =
                if let Evidence::Unknown { reason } = &decision.evidence { Some(reason.clone()) } else { None };
            (decision, reason.map(Shortfall::GaveUp))
        }
        Ending::Stopped { stop, interim } => {
            let nothing = || Decision { query, evidence: Evidence::Unknown { reason: stop.to_string() } };
            (interim.unwrap_or_else(nothing), Some(Shortfall::Stopped(stop)))
        }
    };
    Ok(Decided { subject: job.subject, decision, shortfall })
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Satisfy {
    subject: Subject,
    query: Query,
    options: Options,
}

impl Job for Satisfy {
    const NAME: &'static str = "sat";
    type Output = Decision;

    fn work(self, reporter: &Reporter<Decision>) -> Result<Decision, JobError> {
        let (progress, interim) = (|line| reporter.progress(line), |found: &_| reporter.interim(found));
        ctlstar_explain::decide(&self.subject, self.query, &self.options, &progress, &interim)
            .map_err(JobError::internal)
    }
}
