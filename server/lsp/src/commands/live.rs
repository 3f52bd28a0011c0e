//! Solving that nobody asked for: the check after a pause in typing, and the conflict after a lost check.

use std::sync::Arc;
use std::time::Duration;

use ctlstar_budget::Budget;
use ctlstar_jobs::Verdict;
use ctlstar_solver::Options;
use tower_lsp::jsonrpc::Result;

use crate::commands::explain;
use crate::commands::run::Run;
use crate::commands::solve::{record, solve, verdict_summary};
use crate::protocol::{CHECK, EXPLAIN};
use crate::state::document::{Document, Known};
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;

const CHECK_TIME: Duration = Duration::from_secs(2);
const CONFLICT_TIME: Duration = Duration::from_secs(20);
/// The last machine is model checked in this process, so that must stay small.
const STEPS_FOR_LAST_MACHINE: u64 = 2_000_000;

pub async fn live_check(session: &Arc<Session>, snapshot: &Arc<Snapshot>) -> Result<()> {
    let is_needed = |document: &Document| snapshot.settings.live_check && document.current().is_none();
    let Some(run) = Run::live(session, snapshot, CHECK, is_needed) else { return Ok(()) };
    run.spawn(|run| {
        let settings = &run.snapshot.settings;
        if !last_machine_still_works(run)? {
            solve(run, Options { machine: true, ..settings.solver() }, &settings.background_limits(CHECK_TIME))?;
        }
        Ok(())
    })
    .await
}

fn last_machine_still_works(run: &Run) -> Result<bool> {
    let Some(machine) = run.update(|document| document.last_machine.clone()).flatten() else { return Ok(false) };
    let meaning = run.meaning()?.clone();
    let check = || machine.check(&meaning.specification.problem()).is_ok();
    let works = Budget::unlimited().with_steps(STEPS_FOR_LAST_MACHINE).run(check) == Ok(true);
    if works {
        let summary = verdict_summary(Verdict::Realizable, Some(&machine)) + ", by the same machine as before";
        record(run, Known { meaning, verdict: Verdict::Realizable, summary, findings: None }, None);
    }
    Ok(works)
}

/// After a solving command on `solved`: checks the edits that were made meanwhile, or looks for the conflict.
pub fn follow_up(session: &Arc<Session>, solved: &Arc<Snapshot>, has_answered: bool) {
    let Some(current) = session.snapshot(&solved.uri).filter(|_| has_answered) else { return };
    let lacks_conflict = |document: &Document| {
        let is_solved = |known: &&Known| Some(&known.meaning) == solved.file().meaning();
        document
            .current()
            .filter(is_solved)
            .is_some_and(|known| known.verdict == Verdict::Unrealizable && known.findings.is_none())
    };
    if let Some(run) = Run::live(session, &current, EXPLAIN, lacks_conflict) {
        tokio::spawn(
            run.spawn(|run| {
                explain::investigate(run, &run.snapshot.settings.background_limits(CONFLICT_TIME)).map(drop)
            }),
        );
    } else if !Arc::ptr_eq(&current, solved) {
        let session = session.clone();
        tokio::spawn(async move { live_check(&session, &current).await });
    }
}
