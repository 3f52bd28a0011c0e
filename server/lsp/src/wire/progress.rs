//! Work-done progress for one command.

use tokio::sync::mpsc;
use tower_lsp::Client;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use crate::wire::outbox::Outbox;

/// Ends the progress when its last clone is dropped.
#[derive(Clone)]
pub struct Progress(mpsc::UnboundedSender<String>);

impl Progress {
    /// Begins under `token`. With `announce_to`, the token is ours, and that client must accept it first; the command does
    /// not wait for that.
    pub fn begin(outbox: Outbox, token: ProgressToken, announce_to: Option<Client>, title: String) -> Self {
        let (sender, mut messages) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            if let Some(client) = announce_to {
                let params = WorkDoneProgressCreateParams { token: token.clone() };
                if client.send_request::<WorkDoneProgressCreate>(params).await.is_err() {
                    return;
                }
            }
            let send = |value| {
                let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(value) };
                outbox.notify::<notification::Progress>(params);
            };
            let cancellable = Some(true);
            send(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, cancellable, ..Default::default() }));
            while let message @ Some(_) = messages.recv().await {
                send(WorkDoneProgress::Report(WorkDoneProgressReport { message, cancellable, percentage: None }));
            }
            send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
        });
        Self(sender)
    }

    pub fn report(&self, message: String) {
        let _ = self.0.send(message);
    }
}
