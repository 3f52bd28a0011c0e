//! `ctlstar.check` and `ctlstar.synthesize`

use ctlstar_explain::Subject;
use ctlstar_library::{self as library, EmbeddedFile, ExportedFile, Format, Options, Report, Synthesis, Verdict};
use serde_json::Value;
use tower_lsp::jsonrpc::Result;

use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::protocol::*;
use crate::state::known::{Evidence, Known, verdict_name};

/// What follows "Realisable" if every controller would keep the environment from meeting its assumptions.
pub const NO_CONTROLLER: &str = ", but no controller is built";

/// The number of a plant's states has dozens of digits, and tells nobody anything.
const MOST_TOLD_STATES: u32 = 1_000_000_000;

pub fn check(run: &Run, _: &Value) -> Result<Answer> {
    let report = run.call(|analysis, options, runner| library::check(analysis, &options, runner))?;
    let headline = conclude(run, &report, summary(&report, ""))?;
    let answer = CheckAnswer { report: report.json(false, false), headline };
    Ok(Answer::on_verdict(&answer, &answer.headline, report.verdict(), None))
}

pub fn synthesize(run: &Run, argument: &Value) -> Result<Answer> {
    let minimal = read::<SynthesisOptions>(argument)?.minimal.unwrap_or(run.snapshot.settings.minimal);
    let report = run.call(|analysis, options, runner| {
        library::synthesise(analysis, &Options { minimal, with_details: true, ..options }, runner)
    })?;
    let (mut json, mut attachment, mut handle) = (report.json(minimal, false), None, None);
    let mut detail = if report.found.needs_sabotage { NO_CONTROLLER.into() } else { String::new() };
    if let Synthesis { controller: Some(controller), opponent: Some(opponent), size, .. } = &report.found {
        let format = if opponent.listed().is_some() { Format::Hoa } else { Format::Aiger };
        let text = ctlstar_program::export(controller, format, &Default::default());
        attachment = Some(Attachment { extension: format.extensions()[0], text: text.clone() });
        (json.format, json.machine) = (Some(format), Some(EmbeddedFile(ExportedFile { format, text: text.into() })));
        let subject = Subject { cites_lines: false, ..library::subject(&run.snapshot.file().analysis) };
        let kept = handle.insert(run.keep(subject, opponent.clone(), Some(controller.clone()), minimal)?);
        if let (None, Some(states)) = (kept.states, size.and_then(|size| size.states))
            && states <= MOST_TOLD_STATES.into()
        {
            (kept.states, kept.size) = (states.try_into().ok(), format!("{states} states, {}", kept.size));
        }
        detail =
            format!(" with {}{}", kept.size, if json.minimal == Some(true) { ", the fewest possible" } else { "" });
    }
    let answer = SynthesisAnswer { report: json, headline: conclude(run, &report, summary(&report, &detail))?, handle };
    Ok(Answer::on_verdict(&answer, &answer.headline, report.verdict(), attachment))
}

/// Records the verdict.
pub fn conclude(run: &Run, report: &Report<Synthesis>, summary: String) -> Result<Headline> {
    let found = &report.found;
    let evidence = match found.controller {
        Some(_) => Evidence::Checked,
        None if found.needs_sabotage => Evidence::NotFound,
        None => Evidence::Due,
    };
    let known = Known::new(run.meaning()?, found.verdict.unwrap_or(Verdict::Unknown), summary);
    let warning = found.warning.as_deref().map(sentence);
    Ok(run.record(Known { warning, evidence, ..known }, found.controller.clone()))
}

/// The verdict, a `detail` such as the machine's size, and the library's remarks.
pub fn summary(report: &Report<Synthesis>, detail: &str) -> String {
    let remarks: Vec<_> = report.caveat().into_iter().chain(report.found.notes.clone()).collect();
    let colon = if remarks.is_empty() { "" } else { ": " };
    format!("{}{detail}{colon}{}", verdict_name(report.verdict()), remarks.join("; "))
}

/// With a capital and a full stop.
pub fn sentence(clause: &str) -> String {
    let mut letters = clause.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}
