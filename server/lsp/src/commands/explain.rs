//! `ctlstar.explain`

use std::collections::BTreeSet;
use std::sync::Arc;

use ctlstar_explain::{Depth, Findings as Found, ItemIndex, ItemReport, Subject, WarningKind};
use ctlstar_isolation::Limits;
use ctlstar_library::{Checked, Controller, Explained, Report, Verdict};
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Location;

use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::commands::solve::{message, record, sentence, verdict_name};
use crate::diagnostics;
use crate::protocol::{ConflictEntry, ExplanationAnswer, Headline, to_json};
use crate::state::document::{Audit, Evidence, Known};
use crate::state::findings::Findings;
use crate::state::snapshot::Snapshot;
use crate::worker::failure;

/// A summary that would name a conflict's properties at greater length counts them.
const LONGEST_NAMING: usize = 42;

pub fn explain(run: &Run, _: &Value) -> Result<Answer> {
    let (explained, headline) = investigate(run, run.snapshot.settings.limits())?;
    let (report, verdict) = (explained.json(), explained.verdict());
    let conflict = if let Found::Unrealizable(found) = &explained.found.explanation.findings {
        &found.conflict.items[..]
    } else {
        &[]
    };
    let core = conflict_entries(run, &explained.found.subject, conflict, &report.details.core);
    let text = format!("{}\n{}", verdict.word(), explained.text());
    let controller = controller(&explained);
    let keep = |opponent| run.keep(explained.found.subject.clone(), opponent, controller, None);
    let handle = explained.found.explanation.opponent().map(keep).transpose()?;
    let (message, is_good_news) = (message(&headline), verdict == Verdict::Realizable && headline.warning.is_none());
    let attachment = (verdict != Verdict::Unknown).then(|| Attachment { extension: "txt", text: text.clone() });
    Ok(Answer {
        json: to_json(&ExplanationAnswer { report, headline, core, text, handle }),
        message,
        is_good_news,
        attachment,
    })
}

pub fn conflict_entries(
    run: &Run,
    subject: &Subject,
    conflict: &[ItemIndex],
    core: &[ItemReport],
) -> Vec<ConflictEntry> {
    if conflict.is_empty() {
        return Vec::new();
    }
    // The client reads the ranges in its present text, where an edit of the layout may have moved them.
    let is_same = |now: &Arc<Snapshot>| {
        now.file().meaning().is_some()
            && ctlstar_library::subject(&now.file().analysis).specification == subject.specification
    };
    let snapshot = run.session.snapshot(&run.snapshot.uri).filter(is_same).unwrap_or(run.snapshot.clone());
    let conjuncts = snapshot.file().analysis.conjuncts();
    let entry = |(&index, item): (&usize, &ItemReport)| {
        let span = conjuncts[index].span;
        let Location { uri, range } = snapshot.location(span);
        ConflictEntry { item: item.clone(), uri, range, source: ctlstar_ide::excerpt(snapshot.file().whole(), span) }
    };
    conflict.iter().zip(core).map(entry).collect()
}

/// Explains in a child process, records the verdict, and publishes what was found as diagnostics.
pub fn investigate(run: &Run, limits: Limits) -> Result<(Report<Explained>, Headline)> {
    let meaning = run.meaning()?.clone();
    let options = run.snapshot.settings.solver();
    let explain =
        run.call(limits, |analysis, runner| ctlstar_library::explain(analysis, &options, Depth::Full, runner));
    let explained = explain?.map_err(failure)?;
    let findings = Findings::of(&explained.found).map(Arc::new);
    let known = Known {
        meaning,
        verdict: explained.verdict(),
        summary: summary(&explained),
        findings,
        audit: audit(&explained),
        evidence: if explained.verdict() == Verdict::Realizable { Evidence::Checked } else { Evidence::Due },
    };
    let headline = record(run, known, controller(&explained).map(Arc::new))?;
    if let Some(current) = run.session.snapshot(&run.snapshot.uri) {
        diagnostics::publish(&run.session, &current);
    }
    Ok((explained, headline))
}

fn controller(explained: &Report<Explained>) -> Option<Checked<Controller>> {
    let Found::Realizable(success) = &explained.found.explanation.findings else { return None };
    success.checked.clone()
}

fn audit(explained: &Report<Explained>) -> Audit {
    let Found::Realizable(success) = &explained.found.explanation.findings else { return Audit::Due };
    let kinds = [WarningKind::ContradictoryAssumptions, WarningKind::BrokenAssumptions];
    let warning = success.warnings.iter().find(|warning| kinds.contains(&warning.kind));
    warning.map_or(Audit::Passed, |warning| Audit::Warning(sentence(&warning.message)))
}

fn summary(explained: &Report<Explained>) -> String {
    let mut detail = explained.found.explanation.summary(&explained.found.subject);
    if let Found::Unrealizable(refutation) = &explained.found.explanation.findings
        && detail.chars().count() > LONGEST_NAMING
    {
        let labels = refutation.conflict.items.iter().map(|&item| &explained.found.subject.labels[item]);
        detail = match labels.map(|label| label.property).collect::<BTreeSet<_>>().len() {
            1 => "no machine keeps one of the properties".into(),
            properties => format!("{properties} properties conflict"),
        };
    }
    format!("{}: {detail}", verdict_name(explained.verdict()))
}
