//! `ctlstar.check` and `ctlstar.synthesize`

use std::sync::Arc;

use ctlstar_explain::Subject;
use ctlstar_library::{EmbeddedFile, ExportedFile, Format, Options, Report, Synthesis, Verdict, subject, synthesise};
use ctlstar_machine::{Checked, Controller};
use serde_json::Value;
use tower_lsp::jsonrpc::Result;

use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::protocol::*;
use crate::state::document::{Audit, Evidence, Known};
use crate::worker::failure;

pub fn check(run: &Run, _: &Value) -> Result<Answer> {
    let settings = &run.snapshot.settings;
    let check =
        run.call(settings.limits(), |analysis, runner| ctlstar_library::check(analysis, &settings.solver(), runner));
    let report = check?.map_err(failure)?;
    let headline = conclude(run, &report, summary(&report, None))?;
    let (message, is_good_news) =
        (message(&headline), report.verdict() == Verdict::Realizable && headline.warning.is_none());
    let json = to_json(&CheckAnswer { report: report.json(false, false), headline });
    Ok(Answer { json, message, is_good_news, attachment: None })
}

pub fn synthesize(run: &Run, argument: &Value) -> Result<Answer> {
    let settings = &run.snapshot.settings;
    let minimal = read::<SynthesisOptions>(argument)?.minimal.unwrap_or(settings.minimal);
    let options = Options { minimal, with_details: true, ..settings.solver() };
    let report =
        run.call(settings.limits(), |analysis, runner| synthesise(analysis, &options, runner))?.map_err(failure)?;
    let (mut json, mut attachment, mut handle) = (report.json(minimal, false), None, None);
    if let Synthesis { controller: Some(controller), opponent: Some(opponent), size, .. } = &report.found {
        let format = if opponent.listed().is_some() { Format::Hoa } else { Format::Aiger };
        let text = controller.export(format, &Default::default());
        attachment = Some(Attachment { extension: format.extensions()[0], text: text.clone() });
        (json.format, json.machine) = (Some(format), Some(EmbeddedFile(ExportedFile { format, text: text.into() })));
        let subject = Subject { cites_lines: false, ..subject(&run.snapshot.file().analysis) };
        handle = Some(run.keep(subject, opponent.clone(), Some(controller.clone()), *size)?);
    }
    let fewest = if json.minimal == Some(true) { ", the fewest possible" } else { "" };
    let size = handle.as_ref().map(|handle| format!(" with {}{fewest}", handle.size));
    let headline = conclude(run, &report, summary(&report, size))?;
    let (message, is_good_news) =
        (message(&headline), report.verdict() == Verdict::Realizable && headline.warning.is_none());
    Ok(Answer { json: to_json(&SynthesisAnswer { report: json, headline, handle }), message, is_good_news, attachment })
}

/// Records the verdict.
pub fn conclude(run: &Run, report: &Report<Synthesis>, summary: String) -> Result<Headline> {
    let (found, meaning) = (&report.found, run.meaning()?.clone());
    let audit = match &found.warning {
        Some(warning) => Audit::Warning(sentence(warning)),
        None if found.is_audited || meaning.specification.assumptions().next().is_none() => Audit::Passed,
        None => Audit::Due,
    };
    let evidence = if found.controller.is_some() { Evidence::Checked } else { Evidence::Due };
    let verdict = found.verdict.unwrap_or(Verdict::Unknown);
    record(
        run,
        Known { meaning, verdict, summary, findings: None, audit, evidence },
        found.controller.clone().map(Arc::new),
    )
}

/// The headline has a warning that was known already, if this run brought no machine.
pub fn record(run: &Run, known: Known, machine: Option<Arc<Checked<Controller>>>) -> Result<Headline> {
    let mut headline =
        Headline { summary: known.summary.clone(), warning: known.audit.warning(), meaning: run.fingerprint()? };
    run.update(|document| {
        let meaning = known.meaning.clone();
        document.learn(known);
        document.last_machine = machine.or(document.last_machine.take());
        if let Some(known) = document.known.as_ref().filter(|known| known.meaning == meaning) {
            headline.warning = known.audit.warning();
        }
    });
    Ok(headline)
}

pub fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Realizable => "Realisable",
        Verdict::Unrealizable => "Unrealisable",
        Verdict::Unknown => "Unknown",
    }
}

/// Only the machine that the user gets has its size told. That behind a check is another, and often larger.
pub fn summary(report: &Report<Synthesis>, size: Option<String>) -> String {
    let remarks: Vec<_> = report.caveat().into_iter().chain(report.found.notes.clone()).collect();
    let remarks = if remarks.is_empty() { String::new() } else { format!(": {}", remarks.join("; ")) };
    format!("{}{}{remarks}", verdict_name(report.verdict()), size.unwrap_or_default())
}

pub fn message(Headline { summary, warning, .. }: &Headline) -> String {
    warning.as_ref().map_or(summary.clone(), |warning| format!("{summary}. {}", warning.trim_end_matches('.')))
}

pub fn sentence(clause: &str) -> String {
    let mut letters = clause.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}
