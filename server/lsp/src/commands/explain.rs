//! `ctlstar.explain`

use std::sync::Arc;

use ctlstar_explain::{Depth, Findings as Found, Subject};
use ctlstar_jobs::{Explained, Limits, Verdict};
use serde_json::Value;
use tower_lsp::jsonrpc::Result;

use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::commands::solve::{record, verdict_summary};
use crate::diagnostics;
use crate::protocol::{ExplanationAnswer, to_json};
use crate::state::document::Known;
use crate::state::findings::Findings;
use crate::state::snapshot::Snapshot;

pub fn explain(run: &Run, _: &Value) -> Result<Answer> {
    let explained = investigate(run, &run.snapshot.settings.limits())?;
    let (mut report, message) = (to_json(&explained.report()), summary(&explained));
    if let Found::Unrealizable(refutation) = &explained.explanation.findings {
        // The client reads the ranges in its present text, where an edit of the layout may have moved them.
        let is_same = |now: &Arc<Snapshot>| {
            now.file().meaning().is_some()
                && ctlstar_jobs::subject(&now.file().analysis).specification == explained.subject.specification
        };
        let snapshot = run.session.snapshot(&run.snapshot.uri).filter(is_same).unwrap_or(run.snapshot.clone());
        let conjuncts = snapshot.file().analysis.conjuncts();
        for (position, &item) in refutation.conflict.items.iter().enumerate() {
            report["core"][position]["range"] = to_json(&snapshot.range(conjuncts[item].span));
        }
    }
    let (verdict, text) = (explained.verdict(), format!("{}\n{}", explained.verdict().word(), explained.details()));
    let handle = explained.explanation.opponent().map(|opponent| run.keep(explained.subject, opponent)).transpose()?;
    let (summary, meaning) = (message.clone(), run.fingerprint()?);
    let json = to_json(&ExplanationAnswer { report, summary, text: text.clone(), handle, meaning });
    let attachment = (verdict != Verdict::Unknown).then_some(Attachment { extension: "txt", text });
    Ok(Answer { json, message, is_good_news: verdict == Verdict::Realizable, attachment })
}

/// Explains in a child process, records the verdict, and publishes what was found as diagnostics.
pub fn investigate(run: &Run, limits: &Limits) -> Result<Explained> {
    let meaning = run.meaning()?.clone();
    let subject = Subject { cites_lines: false, ..ctlstar_jobs::subject(&run.snapshot.file().analysis) };
    let options = run.snapshot.settings.solver();
    let explained = ctlstar_jobs::explain(subject, options, Depth::Full, limits, &run.cancel, |line| run.report(line));
    let explained = run.accept(explained)?;
    let machine = match &explained.explanation.findings {
        Found::Realizable(success) => Some(Arc::new(success.machine.clone())),
        _ => None,
    };
    let findings = Findings::of(&explained).map(Arc::new);
    record(run, Known { meaning, verdict: explained.verdict(), summary: summary(&explained), findings }, machine);
    if let Some(current) = run.session.snapshot(&run.snapshot.uri) {
        diagnostics::publish(&run.session, &current);
    }
    Ok(explained)
}

fn summary(explained: &Explained) -> String {
    format!("{}: {}", verdict_summary(explained.verdict(), None), explained.explanation.summary(&explained.subject))
}
