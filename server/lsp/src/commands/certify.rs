//! The counter-strategy behind an unrealisable verdict that is on show already.

use ctlstar_isolation::Limits;
use ctlstar_library::{Error, Verdict, certify};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::MessageType;

use crate::commands::run::Run;
use crate::diagnostics;
use crate::state::document::{Audit, Evidence, Known};
use crate::worker::failure;

pub fn find_counter_strategy(run: &Run, limits: Limits) -> Result<()> {
    match run.call(limits, |analysis, runner| certify(analysis, &run.snapshot.settings.solver(), runner))? {
        Err(Error::Internal(cause)) => withdraw(run, &cause),
        found => set_evidence(run, if found.map_err(failure)? { Evidence::Checked } else { Evidence::OutOfReach }),
    }
}

/// Says what has become of the evidence for the run's verdict, unless it is checked already.
pub fn set_evidence(run: &Run, evidence: Evidence) -> Result<()> {
    let meaning = run.meaning()?;
    run.update(|document| {
        let open = |known: &&mut Known| known.meaning == *meaning && known.evidence != Evidence::Checked;
        document.known.as_mut().filter(open).into_iter().for_each(|known| known.evidence = evidence);
    });
    Ok(())
}

/// A verdict that fails its certification may be wrong, so it does not stay.
fn withdraw(run: &Run, cause: &str) -> Result<()> {
    let meaning = run.meaning()?.clone();
    let summary = format!("Unknown, after an internal error: {cause}");
    run.session.show(MessageType::ERROR, format!("{}: {summary}.", run.snapshot.name()));
    run.update(|document| {
        if document.known.take_if(|known| known.meaning == meaning).is_some() {
            let (verdict, audit, evidence) = (Verdict::Unknown, Audit::Due, Evidence::OutOfReach);
            document.known = Some(Known { meaning, verdict, summary, findings: None, audit, evidence });
        }
    });
    if let Some(current) = run.session.snapshot(&run.snapshot.uri) {
        diagnostics::publish(&run.session, &current);
    }
    Ok(())
}
