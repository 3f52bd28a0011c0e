//! `ctlstar.explain`

use std::collections::BTreeSet;
use std::sync::Arc;

use ctlstar_explain::{Depth, Explanation, ItemIndex, ItemReport, Subject, WarningKind};
use ctlstar_library::{self as library, Checked, Controller, Explained, Report, Verdict};
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Location;

use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::commands::solve::{NO_CONTROLLER, sentence};
use crate::diagnostics;
use crate::protocol::{ConflictEntry, ExplanationAnswer, Headline};
use crate::state::findings::Findings;
use crate::state::known::{Evidence, Known, verdict_name};
use crate::state::snapshot::Snapshot;

/// A summary that would name a conflict's properties at greater length counts them.
const LONGEST_NAMING: usize = 42;

pub fn explain(run: &Run, _: &Value) -> Result<Answer> {
    let (explained, headline) = investigate(run)?;
    let (report, verdict, Explained { subject, explanation }) =
        (explained.json(), explained.verdict(), &explained.found);
    let conflict = if let Explanation::Unrealizable(found) = explanation { &found.conflict.items[..] } else { &[] };
    let core = conflict_entries(run, subject, conflict, &report.details.core);
    let text = format!("{}\n{}", verdict.word(), explained.text());
    let keep = |opponent| run.keep(subject.clone(), opponent, controller(explanation), false);
    let handle = explanation.opponent().map(keep).transpose()?;
    let attachment = (verdict != Verdict::Unknown).then(|| Attachment { extension: "txt", text: text.clone() });
    let answer = ExplanationAnswer { report, headline, core, text, handle };
    Ok(Answer::on_verdict(&answer, &answer.headline, verdict, attachment))
}

/// The items of a conflict, each with its place and its source.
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
        now.file().meaning().is_some() && library::subject(&now.file().analysis).specification == subject.specification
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
pub fn investigate(run: &Run) -> Result<(Report<Explained>, Headline)> {
    let explained = run.call(|analysis, options, runner| library::explain(analysis, &options, Depth::Full, runner))?;
    let found = &explained.found.explanation;
    let mut known = Known::new(run.meaning()?, explained.verdict(), summary(&explained));
    known.findings = Findings::of(&explained.found).map(Arc::new);
    if let Explanation::Realizable(success) = found {
        let kinds = [WarningKind::ContradictoryAssumptions, WarningKind::BrokenAssumptions];
        let warning = success.warnings.iter().find(|warning| kinds.contains(&warning.kind));
        known.warning = warning.map(|warning| sentence(&warning.message));
        known.evidence = if success.checked.is_some() { Evidence::Checked } else { Evidence::NotFound };
    }
    let headline = run.record(known, controller(found));
    diagnostics::publish_again(&run.session, &run.snapshot.uri);
    Ok((explained, headline))
}

fn controller(found: &Explanation) -> Option<Checked<Controller>> {
    if let Explanation::Realizable(success) = found { success.checked.clone() } else { None }
}

fn summary(explained: &Report<Explained>) -> String {
    let (Explained { subject, explanation }, verdict) = (&explained.found, verdict_name(explained.verdict()));
    let detail = explanation.summary(subject);
    match explanation {
        _ if explanation.sabotage().is_some() => format!("{verdict}{NO_CONTROLLER}"),
        Explanation::Unrealizable(refutation) if detail.chars().count() > LONGEST_NAMING => {
            let properties = refutation.conflict.items.iter().map(|&item| subject.labels[item].property);
            match properties.collect::<BTreeSet<_>>().len() {
                1 => format!("{verdict}: no machine keeps one of the properties"),
                count => format!("{verdict}: {count} properties conflict"),
            }
        }
        _ => format!("{verdict}: {detail}"),
    }
}
