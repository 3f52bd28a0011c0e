//! What follows each edit, the most urgent first: diagnostics, slow lints, sizes and the live check. The next edit ends it.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::{sleep, timeout};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::notification::LogMessage;
use tower_lsp::lsp_types::{LogMessageParams, MessageType};

use crate::state::session::Session;
use crate::state::snapshot::Snapshot;
use crate::{commands, diagnostics, worker};

/// If the analysis takes longer than this, the syntax errors are sent ahead of it.
const SLOW_ANALYSIS: Duration = Duration::from_millis(250);
/// Counting automata's states waits this long, to leave the processor to the requests that follow a keystroke.
const PAUSE_BEFORE_SIZES: Duration = Duration::from_millis(50);
const PAUSE_BEFORE_CHECK: Duration = Duration::from_millis(400);

pub fn start(session: &Arc<Session>, snapshot: Arc<Snapshot>) {
    let steps = Steps { session: session.clone(), snapshot };
    tokio::spawn(async move {
        if let Err(error) = steps.run().await
            && error.code == ErrorCode::InternalError
        {
            let params = LogMessageParams { typ: MessageType::ERROR, message: error.message.into() };
            steps.session.notify::<LogMessage>(params);
        }
    });
}

struct Steps {
    session: Arc<Session>,
    snapshot: Arc<Snapshot>,
}

impl Steps {
    async fn run(&self) -> Result<()> {
        let mut diagnosing = Box::pin(self.step(|session, snapshot| {
            snapshot.try_slow_lints();
            diagnostics::publish(session, snapshot);
        }));
        match timeout(SLOW_ANALYSIS, &mut diagnosing).await {
            Ok(outcome) => outcome?,
            Err(_) => {
                self.step(diagnostics::publish_syntax_errors).await?;
                diagnosing.await?;
            }
        }
        sleep(PAUSE_BEFORE_SIZES).await;
        let counting = self.step(|session, snapshot| {
            snapshot.slow_lints();
            diagnostics::publish(session, snapshot);
            snapshot.file().meaning().inspect(|meaning| meaning.count_sizes());
            session.update_current(snapshot, |_| ());
        });
        let checking = async {
            sleep(PAUSE_BEFORE_CHECK).await;
            commands::live::live_check(&self.session, &self.snapshot).await
        };
        tokio::try_join!(counting, checking).map(drop)
    }

    async fn step(&self, work: fn(&Session, &Snapshot)) -> Result<()> {
        let (session, snapshot) = (self.session.clone(), self.snapshot.clone());
        worker::run_in_turns(move || {
            snapshot.while_current(|| {
                ctlstar_budget::check();
                work(&session, &snapshot)
            })
        })
        .await
    }
}
