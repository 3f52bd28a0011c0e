//! tower-lsp's transport, with what real clients need beside it.

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::json;
use tokio::io::{self, AsyncRead, AsyncWrite};
use tokio::sync::Notify;
use tower::ServiceExt;
use tower_lsp::jsonrpc::Request;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

const PIPE_BYTES: usize = 1 << 16;
/// How long the last answers may take to go out, once the client has left.
const LAST_ANSWERS: Duration = Duration::from_millis(500);

/// Serves until the client exits or closes our input, or `gone` is notified. It succeeds after a `shutdown`.
///
/// tower-lsp by itself returns only when its input has ended and all is answered. But Neovim leaves the input open
/// after `exit`, and a solver may never answer. So the input passes through a pipe that we close.
pub async fn run(
    service: LspService<impl LanguageServer>,
    socket: ClientSocket,
    gone: Arc<Notify>,
    mut input: impl AsyncRead + Unpin,
    output: impl AsyncWrite,
) -> ExitCode {
    let has_shut_down = Arc::new(AtomicBool::new(false));
    let (on_shutdown, on_exit) = (has_shut_down.clone(), gone.clone());
    let service = service.map_request(move |request: Request| {
        match request.method() {
            "shutdown" => on_shutdown.store(true, Ordering::Relaxed),
            "exit" => on_exit.notify_one(),
            _ => {}
        }
        adapted(request)
    });
    let (mut pipe, piped) = io::duplex(PIPE_BYTES);
    let feeding = async {
        tokio::select! {
            _ = io::copy(&mut input, &mut pipe) => {}
            () = gone.notified() => {}
        }
        drop(pipe);
        tokio::time::sleep(LAST_ANSWERS).await;
    };
    // Handlers start in the order of their messages. Under a limit, an edit or a stop could wait behind slow commands.
    let server = tower_lsp::Server::new(piped, output, socket).concurrency_level(usize::MAX);
    tokio::select! {
        () = server.serve(service) => {}
        () = feeding => {}
    }
    if has_shut_down.load(Ordering::Relaxed) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn adapted(request: Request) -> Request {
    match (request.method(), request.id().cloned()) {
        // Eglot sends `"params": null`, which tower-lsp refuses.
        ("shutdown", Some(id)) => Request::build("shutdown").id(id).finish(),
        // lsp-types misspells, and so drops, VS Code's `workspace.diagnostics`. Under `experimental` it keeps all.
        ("initialize", Some(id)) => {
            let Some(mut params) = request.params().filter(|params| params.is_object()).cloned() else {
                return request;
            };
            params["capabilities"] = json!({"experimental": params["capabilities"].take()});
            Request::build("initialize").id(id).params(params).finish()
        }
        _ => request,
    }
}
