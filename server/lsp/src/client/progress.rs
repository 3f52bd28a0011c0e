//! Work-done progress for one command.

use tokio::sync::mpsc;
use tower_lsp::Client;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

/// Dropping it ends the progress.
pub struct Progress(mpsc::UnboundedSender<String>);

impl Progress {
    /// A token that `is_ours` must be accepted by the client first. The command does not wait for that.
    pub fn begin(client: Client, token: ProgressToken, is_ours: bool, title: String) -> Self {
        let (sender, mut messages) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            let params = WorkDoneProgressCreateParams { token: token.clone() };
            if is_ours && client.send_request::<WorkDoneProgressCreate>(params).await.is_err() {
                return;
            }
            let send = |value| {
                let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(value) };
                client.send_notification::<notification::Progress>(params)
            };
            let cancellable = Some(true);
            send(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, cancellable, ..Default::default() })).await;
            while let message @ Some(_) = messages.recv().await {
                send(WorkDoneProgress::Report(WorkDoneProgressReport { message, cancellable, percentage: None })).await;
            }
            send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
        });
        Self(sender)
    }

    pub fn report(&self, message: String) {
        let _ = self.0.send(message);
    }
}
