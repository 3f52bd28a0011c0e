//! Feeds the client's messages to tower-lsp's service, in order, until the client exits or goes away.

use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::task::Poll;

use futures::{FutureExt, SinkExt, StreamExt};
use serde_json::Value;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use crate::wire::dialects::{self, Spellings};
use crate::wire::framing::{self, Frame};
use crate::wire::outbox::Outbox;
use crate::worker::panic_error;

pub enum Incoming {
    Request(Request),
    Response(Response),
    /// The answer that a malformed message gets.
    Malformed(Response),
    ClientGone,
}

/// Reads standard input on a thread of its own, which an exit need not wait for.
pub fn start_reading(inbox: UnboundedSender<Incoming>, spellings: Spellings) {
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Ok(Some(frame)) = framing::read(&mut input) {
            let _ = inbox.send(decode(frame, &spellings));
        }
        let _ = inbox.send(Incoming::ClientGone);
    });
}

pub async fn run(
    mut service: LspService<impl LanguageServer>,
    socket: ClientSocket,
    mut inbox: UnboundedReceiver<Incoming>,
    outbox: Outbox,
) -> ExitCode {
    let (mut our_requests, mut their_responses) = socket.split();
    let forward = outbox.clone();
    tokio::spawn(async move {
        while let Some(request) = our_requests.next().await {
            forward.send(&request);
        }
    });

    let mut status = ExitCode::FAILURE;
    while let Some(incoming) = inbox.recv().await {
        match incoming {
            Incoming::Request(request) if request.method() == "exit" => break,
            Incoming::Request(request) => {
                if request.method() == "shutdown" {
                    status = ExitCode::SUCCESS;
                }
                dispatch(&mut service, request, &outbox).await;
            }
            Incoming::Response(response) => drop(their_responses.send(response).await),
            Incoming::Malformed(response) => outbox.send(&response),
            Incoming::ClientGone => break,
        }
    }
    status
}

/// Runs the handler up to its first wait before the next message is looked at. So edits apply in order, and each request
/// takes its snapshot of the text that the client meant.
async fn dispatch(service: &mut LspService<impl LanguageServer>, request: Request, outbox: &Outbox) {
    let id = request.id().cloned();
    let handler = AssertUnwindSafe(service.call(request)).catch_unwind();
    let outbox = outbox.clone();
    let mut answer = Box::pin(async move {
        let outcome = handler.await;
        let Some(id) = id else { return };
        outbox.send(&match outcome {
            Ok(Ok(Some(response))) => response,
            // tower-lsp leaves an unknown `$/` request unanswered.
            Ok(_) => Response::from_error(id, Error::method_not_found()),
            Err(panic) => Response::from_error(id, panic_error(panic.as_ref())),
        });
    });
    if futures::poll!(&mut answer) == Poll::Pending {
        tokio::spawn(answer);
    }
}

fn decode(frame: Frame, spellings: &Spellings) -> Incoming {
    let parsed = match frame {
        Frame::Body(body) => {
            serde_json::from_slice::<Value>(&body).or_else(|_| serde_json::from_str(&mended(&body))).ok()
        }
        Frame::Unreadable => None,
    };
    let Some(mut message) = parsed else {
        return Incoming::Malformed(Response::from_error(Id::Null, Error::parse_error()));
    };
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    let decoded = if message.get("method").is_some() {
        dialects::accept(&mut message, spellings);
        serde_json::from_value(message).map(Incoming::Request)
    } else {
        serde_json::from_value(message).map(Incoming::Response)
    };
    decoded.unwrap_or_else(|_| Incoming::Malformed(Response::from_error(id, Error::invalid_request())))
}

/// Puts U+FFFD for each half of a surrogate pair that stands alone. JavaScript can send those, and an edit that was
/// dropped for it would leave us solving another text than the user's.
fn mended(body: &[u8]) -> String {
    let text = String::from_utf8_lossy(body);
    let unit = |escape: &str| u16::from_str_radix(escape.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut result, mut rest) = (String::new(), &text[..]);
    while let Some(start) = rest.find('\\') {
        result += &rest[..start];
        rest = &rest[start..];
        let units: Vec<u16> = (0..).map_while(|index| unit(rest.get(6 * index..)?)).collect();
        if units.is_empty() {
            let length = if rest.starts_with("\\\\") { 2 } else { 1 };
            result += &rest[..length];
            rest = &rest[length..];
        }
        result.extend(String::from_utf16_lossy(&units).encode_utf16().map(|unit| format!("\\u{unit:04x}")));
        rest = &rest[6 * units.len()..];
    }
    result + rest
}
