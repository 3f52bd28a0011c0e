//! Solving that the server begins by itself: the check after a pause in typing, the conflict behind an unrealisable
//! verdict, and the machine or the counter-strategy that certifies a verdict.

use std::sync::Arc;
use std::time::Duration;

use ctlstar_library::{Error, Options, Verdict, certify, check, still_serves};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{MessageType, Url};

use crate::commands::explain;
use crate::commands::run::Run;
use crate::commands::solve::{conclude, summary};
use crate::diagnostics;
use crate::protocol::{CHECK, EXPLAIN};
use crate::state::known::{Evidence, Known, verdict_name};
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;

/// A piece of work that is done only if the verdict on the present text, or the lack of one, calls for it.
struct Step {
    command: &'static str,
    time: Duration,
    is_needed: fn(Option<&Known>) -> bool,
    work: fn(&Run) -> Result<()>,
}

const VERDICT: Step =
    Step { command: CHECK, time: Duration::from_secs(2), is_needed: |known| known.is_none(), work: find_verdict };
const CONFLICT: Step = Step {
    command: EXPLAIN,
    time: Duration::from_secs(20),
    is_needed: |known| known.is_some_and(|known| known.verdict == Verdict::Unrealizable && known.findings.is_none()),
    work: |run| explain::investigate(run).map(drop),
};
const EVIDENCE: Step = Step {
    command: CHECK,
    time: Duration::from_secs(20),
    is_needed: |known| known.is_some_and(|known| known.verdict != Verdict::Unknown && known.evidence == Evidence::Due),
    work: find_evidence,
};

pub async fn live_check(session: &Arc<Session>, snapshot: &Arc<Snapshot>) -> Result<()> {
    take(if snapshot.settings.live_check { &[VERDICT, EVIDENCE] } else { &[] }, session, snapshot).await
}

/// After a command: completes the verdict that it gave, if any, and takes up the live check that it held back.
pub fn follow_up(session: &Arc<Session>, uri: &Url, gave_verdict: bool) {
    let (session, Some(snapshot)) = (session.clone(), session.snapshot(uri)) else { return };
    tokio::spawn(async move {
        take(if gave_verdict { &[CONFLICT, EVIDENCE] } else { &[] }, &session, &snapshot).await?;
        live_check(&session, &snapshot).await
    });
}

async fn take(steps: &[Step], session: &Arc<Session>, snapshot: &Arc<Snapshot>) -> Result<()> {
    for step in steps {
        if let Some(run) = Run::live(session, snapshot, step.command, step.time, step.is_needed) {
            run.spawn(step.work).await?;
        }
    }
    Ok(())
}

/// Model checking the last machine is far quicker than solving, and most edits leave it correct.
fn find_verdict(run: &Run) -> Result<()> {
    let last = run.update(|document| document.last_machine.clone()).flatten();
    if !last.is_some_and(|machine| still_serves(&machine, &run.snapshot.file().analysis)) {
        return find_machine(run);
    }
    let known = Known::new(run.meaning()?, Verdict::Realizable, "Realisable, by the same machine as before".into());
    run.record(Known { evidence: Evidence::Checked, ..known }, None);
    Ok(())
}

fn find_machine(run: &Run) -> Result<()> {
    let report =
        run.call(|analysis, options, runner| check(analysis, &Options { with_controller: true, ..options }, runner))?;
    let summary = match (report.known(), report.verdict()) {
        (Some(verdict), _) => verdict_name(verdict).into(),
        (None, Verdict::Unknown) => "Unknown after a quick check; click to check for longer".into(),
        (None, Verdict::Realizable | Verdict::Unrealizable) => summary(&report, ""),
    };
    conclude(run, &report, summary).map(drop)
}

fn find_evidence(run: &Run) -> Result<()> {
    let meaning = run.meaning()?;
    let mut is_checked = false;
    if run.update(|document| Some(document.current()?.verdict)).flatten() == Some(Verdict::Realizable) {
        find_machine(run)?;
    } else {
        match run.call(|analysis, options, runner| Ok(certify(analysis, &options, runner)))? {
            Err(Error::Internal(cause)) => return withdraw(run, &cause),
            found => is_checked = found.map_err(crate::worker::failure)?,
        }
    }
    run.update(|document| {
        let known =
            document.known.as_mut().filter(|known| known.meaning == *meaning && known.evidence == Evidence::Due);
        known.map(|known| known.evidence = if is_checked { Evidence::Checked } else { Evidence::NotFound })
    });
    Ok(())
}

/// A verdict whose certificate fails the model checker may be wrong, so it does not stay.
fn withdraw(run: &Run, cause: &str) -> Result<()> {
    let unknown = Known::new(run.meaning()?, Verdict::Unknown, format!("Unknown, after an internal error: {cause}"));
    run.session.show(MessageType::ERROR, format!("{}: {}.", run.snapshot.name(), unknown.summary));
    run.update(|document| document.known.take_if(|known| known.meaning == unknown.meaning));
    run.record(unknown, None);
    diagnostics::publish_again(&run.session, &run.snapshot.uri);
    Ok(())
}
