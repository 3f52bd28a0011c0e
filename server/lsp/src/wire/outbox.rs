//! The one ordered queue to standard output. Any thread may send, and none waits for the client to read.

use std::sync::mpsc;
use std::time::Duration;

use serde::Serialize;
use tower_lsp::lsp_types::notification::{Notification, ShowMessage};
use tower_lsp::lsp_types::{MessageType, ShowMessageParams};

use crate::wire::dialects::Spellings;
use crate::wire::framing;

/// How long an exit waits for a client that has stopped reading.
const FLUSH_TIME: Duration = Duration::from_millis(500);

enum Entry {
    Message(String),
    Flush(mpsc::Sender<()>),
}

#[derive(Clone)]
pub struct Outbox {
    queue: mpsc::Sender<Entry>,
    pub spellings: Spellings,
}

#[derive(Serialize)]
struct Notice<Params> {
    jsonrpc: &'static str,
    method: &'static str,
    params: Params,
}

impl Outbox {
    /// Starts the writing thread, which calls `on_closed` if the client closes its end.
    pub fn start(on_closed: impl FnOnce() + Send + 'static) -> Self {
        let (sender, entries) = mpsc::channel();
        std::thread::spawn(move || {
            let mut output = std::io::stdout().lock();
            for entry in entries {
                match entry {
                    Entry::Message(body) if framing::write(&mut output, &body).is_err() => return on_closed(),
                    Entry::Message(_) => {}
                    Entry::Flush(done) => drop(done),
                }
            }
        });
        Self { queue: sender, spellings: Spellings::default() }
    }

    pub fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_string(message) {
            let _ = self.queue.send(Entry::Message(self.spellings.restore(body)));
        }
    }

    pub fn notify<N: Notification>(&self, params: N::Params) {
        self.send(&Notice { jsonrpc: "2.0", method: N::METHOD, params });
    }

    pub fn show(&self, typ: MessageType, message: impl Into<String>) {
        self.notify::<ShowMessage>(ShowMessageParams { typ, message: message.into() });
    }

    pub fn flush(&self) {
        let (done, written) = mpsc::channel();
        let _ = self.queue.send(Entry::Flush(done));
        let _ = written.recv_timeout(FLUSH_TIME);
    }
}
