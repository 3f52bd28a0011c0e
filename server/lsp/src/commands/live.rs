//! Solving that nobody asked for: the check after a pause in typing, the conflict after a lost check, and the machine
//! or the counter-strategy that certifies a verdict.

use std::sync::Arc;
use std::time::Duration;

use ctlstar_library::{Options, Verdict, check, still_serves};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use crate::commands::certify::{find_counter_strategy, set_evidence};
use crate::commands::explain;
use crate::commands::run::Run;
use crate::commands::solve::{conclude, record, summary, verdict_name};
use crate::protocol::{CHECK, EXPLAIN};
use crate::state::document::{Audit, Document, Evidence, Known};
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;
use crate::worker::failure;

const CHECK_TIME: Duration = Duration::from_secs(2);
const FOLLOW_UP_TIME: Duration = Duration::from_secs(20);

pub async fn live_check(session: &Arc<Session>, snapshot: &Arc<Snapshot>) -> Result<()> {
    if !snapshot.settings.live_check {
        return Ok(());
    }
    let is_needed = |document: &Document| document.current().is_none() && snapshot.file().has_guarantees();
    if let Some(run) = Run::live(session, snapshot, CHECK, is_needed) {
        run.spawn(|run| if last_machine_still_works(run)? { Ok(()) } else { find_machine(run, CHECK_TIME) }).await?;
    }
    certify(session, snapshot).await
}

fn find_machine(run: &Run, time: Duration) -> Result<()> {
    let (settings, limits) = (&run.snapshot.settings, run.snapshot.settings.background_limits(time));
    let options = Options { with_controller: true, ..settings.solver() };
    let report = run.call(limits, |analysis, runner| check(analysis, &options, runner))?.map_err(failure)?;
    let summary = match (report.known(), report.verdict()) {
        (Some(verdict), _) => verdict_name(verdict).into(),
        (None, Verdict::Unknown) => "Unknown after a quick check; click to check for longer".into(),
        (None, Verdict::Realizable | Verdict::Unrealizable) => summary(&report, None),
    };
    conclude(run, &report, summary).map(drop)
}

fn last_machine_still_works(run: &Run) -> Result<bool> {
    let Some(machine) = run.update(|document| document.last_machine.clone()).flatten() else { return Ok(false) };
    if !still_serves(&machine, &run.snapshot.file().analysis) {
        return Ok(false);
    }
    let (meaning, audit) = (run.meaning()?.clone(), Audit::Passed);
    let summary = "Realisable, by the same machine as before".into();
    let (verdict, evidence) = (Verdict::Realizable, Evidence::Checked);
    record(run, Known { meaning, verdict, summary, findings: None, audit, evidence }, None)?;
    Ok(true)
}

/// After a command that was stopped or has failed: takes up the live check that it kept from running.
pub fn resume(session: &Arc<Session>, uri: &Url) {
    if let Some(current) = session.snapshot(uri) {
        let session = session.clone();
        tokio::spawn(async move { live_check(&session, &current).await });
    }
}

/// After a solving command on `solved`: checks the edits that were made meanwhile, or completes the verdict.
pub fn follow_up(session: &Arc<Session>, solved: &Arc<Snapshot>) {
    let Some(current) = session.snapshot(&solved.uri) else { return };
    let lacks = |document: &Document, verdict, is_missing: fn(&Known) -> bool| {
        let is_solved = |known: &&Known| Some(&known.meaning) == solved.file().meaning();
        document.current().filter(is_solved).is_some_and(|known| known.verdict == verdict && is_missing(known))
    };
    let lacks_conflict = |document: &Document| lacks(document, Verdict::Unrealizable, |known| known.findings.is_none());
    let lacks_machine = |document: &Document| {
        lacks(document, Verdict::Realizable, |known| known.audit == Audit::Due || known.evidence == Evidence::Due)
    };
    let session = session.clone();
    if let Some(run) = Run::live(&session, &current, EXPLAIN, lacks_conflict) {
        tokio::spawn(async move {
            let limits = current.settings.background_limits(FOLLOW_UP_TIME);
            run.spawn(move |run| explain::investigate(run, limits).map(drop)).await?;
            certify(&session, &current).await
        });
    } else if let Some(run) = Run::live(&session, &current, CHECK, lacks_machine) {
        tokio::spawn(run.spawn(find_evidence));
    } else {
        let was_edited = !Arc::ptr_eq(&current, solved);
        tokio::spawn(async move {
            if was_edited {
                live_check(&session, &current).await?;
            }
            certify(&session, &current).await
        });
    }
}

/// Looks for the evidence behind the verdict on show, if it has none yet.
async fn certify(session: &Arc<Session>, snapshot: &Arc<Snapshot>) -> Result<()> {
    let is_due = |known: &Known| known.verdict != Verdict::Unknown && known.evidence == Evidence::Due;
    let is_needed = |document: &Document| document.current().is_some_and(is_due);
    let Some(run) = Run::live(session, snapshot, CHECK, is_needed) else { return Ok(()) };
    run.spawn(find_evidence).await
}

fn find_evidence(run: &Run) -> Result<()> {
    match run.update(|document| Some(document.current()?.verdict)).flatten() {
        Some(Verdict::Realizable) => {
            find_machine(run, FOLLOW_UP_TIME)?;
            set_evidence(run, Evidence::OutOfReach)
        }
        Some(Verdict::Unrealizable) => {
            find_counter_strategy(run, run.snapshot.settings.background_limits(FOLLOW_UP_TIME))
        }
        Some(Verdict::Unknown) | None => Ok(()),
    }
}
