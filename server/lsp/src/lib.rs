//! The language server. `docs/protocol.md` states what it promises its clients.
//!
//! One thread takes the messages in order and does nothing slow. An edit replaces the document's snapshot; a request
//! takes the current snapshot and works on it in the pool. Solvers run in child processes.
//!
//! A module uses only those that are listed before it.

mod worker;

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

mod transport;

use std::process::ExitCode;
use std::sync::Arc;

use tokio::io::{AsyncRead, AsyncWrite};
use tokio::sync::Notify;
use tower_lsp::LspService;
use tower_lsp::lsp_types::notification::{Notification, WorkDoneProgressCancel};

pub use client::paths::path_of;
use server::Server;
use state::session::Session;
pub use worker::STACK;

/// Serves one client on standard input and output. It succeeds if the client asked for a shutdown before it left.
#[cfg(not(target_os = "wasi"))]
pub fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().thread_stack_size(STACK).build();
    let Ok(runtime) = runtime else { return ExitCode::FAILURE };
    let status = runtime.block_on(serve_on(tokio::io::stdin(), tokio::io::stdout()));
    // A thread may still be waiting for input.
    runtime.shutdown_background();
    status
}

/// The same on any two streams, in a runtime of one thread that has timers.
pub async fn serve_on(input: impl AsyncRead + Unpin, output: impl AsyncWrite) -> ExitCode {
    let client_gone = Arc::new(Notify::new());
    let server = |client| Server { session: Arc::new(Session::new(client)), client_gone: client_gone.clone() };
    let (service, socket) =
        LspService::build(server).custom_method(WorkDoneProgressCancel::METHOD, Server::cancel_progress).finish();
    let session = service.inner().session.clone();
    let status = transport::run(service, socket, client_gone, input, output).await;
    session.end();
    status
}
