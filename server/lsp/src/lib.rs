//! The language server. `docs/protocol.md` states what it promises its clients.
//!
//! One thread takes the messages in order and does nothing slow. An edit replaces the document's snapshot; a request
//! takes the current snapshot and works on it in the pool. Solvers run in child processes.
//!
//! A module uses only those that are listed before it.

mod worker;

mod wire;

mod client;

mod protocol;

mod state;

mod diagnostics;

mod commands;

mod requests;

mod background;

mod sync;

mod capabilities;

mod server;

use std::process::ExitCode;
use std::sync::Arc;

use tower_lsp::LspService;
use tower_lsp::lsp_types::notification::{Notification, WorkDoneProgressCancel};

use server::Server;
use state::session::Session;
use wire::outbox::Outbox;
use wire::transport::{self, Incoming};

/// Serves one client on standard input and output. It succeeds if the client asked for a shutdown before it left.
pub fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().thread_stack_size(worker::STACK).build();
    let Ok(runtime) = runtime else { return ExitCode::FAILURE };
    let (inbox, incoming) = tokio::sync::mpsc::unbounded_channel();
    let on_closed = inbox.clone();
    let outbox = Outbox::start(move || drop(on_closed.send(Incoming::ClientGone)));
    transport::start_reading(inbox.clone(), outbox.spellings.clone());

    let server = |client| Server { session: Arc::new(Session::new(client, outbox.clone())), inbox };
    let (service, socket) =
        LspService::build(server).custom_method(WorkDoneProgressCancel::METHOD, Server::cancel_progress).finish();
    let session = service.inner().session.clone();
    let status = runtime.block_on(transport::run(service, socket, incoming, outbox.clone()));
    session.end();
    outbox.flush();
    runtime.shutdown_timeout(worker::TIME_TO_STOP);
    status
}
