//! `ctlstar.sat`

use ctlstar_explain::{Evidence, Query};
use ctlstar_library::satisfy;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;

use crate::commands::explain::conflict_entries;
use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::protocol::{SatAnswer, SatOptions, read, to_json};
use crate::worker::refusal;

pub fn sat(run: &Run, argument: &Value) -> Result<Answer> {
    let (valid, meaning) = (read::<SatOptions>(argument)?.valid.unwrap_or(false), run.fingerprint()?);
    let analysis = &run.snapshot.file().analysis;
    if let Some(error) = analysis.coalitions_refused().first() {
        let line = run.snapshot.text.position(analysis.sources().in_first(error.span).start).line + 1;
        return Err(refusal(format!("Line {line}: {}. Write `E` or `A`, or check realisability.", error.message)));
    }
    let query = if valid { Query::Valid } else { Query::Satisfiable };
    let decided = run.call(|analysis, options, runner| satisfy(analysis, query, &options, runner))?;
    let (decision, subject, report) = (&decided.found.decision, &decided.found.subject, decided.json());

    let conflict = if let Evidence::Contradiction(conflict) = &decision.evidence { &conflict.items[..] } else { &[] };
    let places = conflict_entries(run, subject, conflict, report.details.core.as_deref().unwrap_or_default());
    let (summary, details) = (decision.summary(subject), decision.text(subject));
    let text = format!("{}\n{details}", decision.word());
    let attachment = (!details.is_empty()).then(|| Attachment { extension: "txt", text: text.clone() });
    let answer =
        SatAnswer { report, valid, summary: summary.clone(), meaning, places, text, dot: decision.dot(subject) };
    Ok(Answer { json: to_json(&answer), message: summary, is_good_news: decision.holds() == Some(true), attachment })
}
