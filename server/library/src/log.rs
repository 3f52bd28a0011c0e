//! Checking a recorded run. It solves nothing, and reads the log as it comes.

use std::ops::Range;

use ctlstar_explain::{LogCheck, LogReport, Subject};
use ctlstar_runs::{Findings, LogOptions, Monitor, Property, check_log};
use ctlstar_spec::{Analysis, Vocabulary};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::job::{Attachment, Error, Job, Reporter, Runner};
use crate::load::specification;
use crate::report::{Report, Shortfall, ShortfallReport};
use crate::subject::subject;

#[derive(Serialize, TS)]
pub struct LogJson {
    #[serde(flatten)]
    pub report: LogReport,
    #[serde(flatten)]
    pub shortfall: ShortfallReport,
}

impl Report<LogCheck> {
    pub fn json(&self) -> LogJson {
        LogJson { report: self.found.report(), shortfall: self.into() }
    }
}

/// Checks a log in CSV or VCD against a specification. A failure that was found before a limit stands.
pub fn verify_log(
    analysis: &Analysis,
    log: Attachment,
    options: &LogOptions,
    runner: &impl Runner,
) -> Result<Report<LogCheck>, Error> {
    let job = CheckLog { subject: specification(analysis).map(|_| subject(analysis))?, options: options.clone() };
    let report = runner.run_on(&job, log)?;
    let is_complete = report.shortfall.is_none();
    let mut report =
        report.map(|found| LogCheck { subject: job.subject, findings: found.unwrap_or_default(), is_complete });
    if report.found.holds().is_none() {
        report.shortfall.get_or_insert_with(|| Shortfall::gave_up("a property is too large for a monitor"));
    }
    Ok(report)
}

/// The properties as they are written. One without a name is called after its section and its line.
pub(crate) fn properties(subject: &Subject, file_name: &str) -> Vec<Property> {
    let parts = subject.labels.chunk_by(|one, other| one.property == other.property);
    let ranges = parts.scan(0, |end, labels| Some(std::mem::replace(end, *end + labels.len())..*end));
    let property = |items: Range<usize>| {
        let (item, label) = (&subject.specification.items[items.start], &subject.labels[items.start]);
        let place = format!("{}:{}", label.file.as_deref().unwrap_or(file_name), label.line);
        // `drain[2].opens` is an element of `drain_opens`.
        let path: Vec<_> =
            item.name.iter().flat_map(|name| name.split('.')).flat_map(|part| part.split('[').next()).collect();
        let (name, cited) = match path.last() {
            Some(own) => (path.join("_"), format!("`{own}` ({place})")),
            None => (
                format!("{}_in_line_{}", item.section.word().to_lowercase(), label.line),
                format!("the property at {place}"),
            ),
        };
        Property { name, cited, items }
    };
    ranges.map(property).collect()
}

#[derive(Serialize, Deserialize)]
pub(crate) struct CheckLog {
    subject: Subject,
    options: LogOptions,
}

impl Job for CheckLog {
    const NAME: &'static str = "verify-log";
    type Output = Findings;

    fn work(&self, reporter: &Reporter<Findings>) -> Result<Findings, Error> {
        let (specification, properties) = (&self.subject.specification, properties(&self.subject, ""));
        let monitor = tracing::info_span!("build monitor")
            .in_scope(|| Monitor::of_properties(specification, properties, Vocabulary::default(), &[]));
        let _span = tracing::info_span!("check log").entered();
        let interim = |findings: &Findings| {
            reporter.progress(format_args!("{} steps checked, {} failed", findings.steps, findings.failures.len()));
            reporter.interim(findings.clone());
        };
        Ok(check_log(specification, &monitor, &mut *reporter.attachment.borrow_mut(), &self.options, &interim)?)
    }
}
