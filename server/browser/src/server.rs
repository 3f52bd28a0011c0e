//! The server, which the host drives in turns: a worker gets no message while its code runs.
//!
//! Both ways, each message is one line of JSON, on standard input and output. `browser/src/messages.ts` has their types.

#![allow(unsafe_code, reason = "the names of the exports")]

use std::cell::OnceCell;
use std::io;
use std::process::{self, ExitCode};
use std::sync::Arc;
use std::time::Duration;

use ctlstar_isolation::{JobNews, hear_of_job};
use serde::Deserialize;
use serde_json::json;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, DuplexStream, duplex};
use tokio::runtime::{Builder, Runtime};
use tokio::sync::Notify;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tower_lsp::lsp_types::Url;

const PIPE_BYTES: usize = 1 << 20;
/// A runtime that has no timer would wait on a condition variable, which needs threads.
const LONGEST_PAUSE: Duration = Duration::from_secs(3600);
/// Its files have URIs of the scheme `ctlstar-server`, by which a client knows to ask the host for them.
const TEMPORARY_FOLDER: &str = "/ctlstar-server:";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Input {
    /// A message of the client, as JSON text.
    Client(String),
    Job {
        id: u64,
        news: JobNews,
    },
}

struct Server {
    runtime: Runtime,
    /// Notified when the runtime has asked the system to sleep.
    idle: Arc<Notify>,
    from_client: UnboundedSender<String>,
}

thread_local! {
    static SERVER: OnceCell<Server> = const { OnceCell::new() };
}

pub fn start() {
    std::fs::create_dir(TEMPORARY_FOLDER).expect("the host has files in memory");
    tempfile::env::override_temp_dir(TEMPORARY_FOLDER.as_ref()).expect("it is set once");
    let idle = Arc::new(Notify::new());
    let on_idle = idle.clone();
    let runtime = Builder::new_current_thread().enable_time().on_thread_unpark(move || on_idle.notify_one()).build();
    let runtime = runtime.expect("it needs nothing of the system");

    let ((from_client, messages), (input, requests), (output, answers)) =
        (unbounded_channel(), duplex(PIPE_BYTES), duplex(PIPE_BYTES));
    runtime.spawn(frame(messages, requests));
    runtime.spawn(unframe(BufReader::new(answers)));
    runtime.spawn(async {
        let served = tokio::spawn(ctlstar_lsp::serve_on(input, output)).await;
        process::exit(if served.is_ok_and(|status| status == ExitCode::SUCCESS) { 0 } else { 1 })
    });
    SERVER.with(|server| _ = server.set(Server { runtime, idle, from_client }));
}

/// Takes the messages on standard input, and works until all tasks wait.
///
/// The runtime then sleeps until its next timer. The host returns from that sleep at once, and calls again when the
/// time is up or it has a message. After a turn without a sleep, it calls again at once.
#[unsafe(no_mangle)]
extern "C" fn turn() {
    SERVER.with(|server| {
        let Server { runtime, idle, from_client } = server.get().expect("`_start` comes first");
        for line in io::stdin().lines().map_while(Result::ok) {
            match serde_json::from_str(&line).expect("the host is of the same build") {
                Input::Client(message) => _ = from_client.send(message),
                Input::Job { id, news } => hear_of_job(id, news),
            }
        }
        let until_idle = async { _ = tokio::time::timeout(LONGEST_PAUSE, idle.notified()).await };
        stacker::grow(ctlstar_lsp::STACK, || runtime.block_on(until_idle));
    });
}

/// Answers the URI on standard input with the path at which the server looks for that file, or with `null`.
#[unsafe(no_mangle)]
extern "C" fn locate() {
    let uri = io::read_to_string(io::stdin()).ok().and_then(|uri| Url::parse(&uri).ok());
    println!("{}", json!({"path": uri.as_ref().and_then(ctlstar_lsp::path_of)}));
}

/// Puts LSP's header before each message.
async fn frame(mut messages: UnboundedReceiver<String>, mut server: DuplexStream) -> io::Result<()> {
    while let Some(message) = messages.recv().await {
        server.write_all(format!("Content-Length: {}\r\n\r\n{message}", message.len()).as_bytes()).await?;
    }
    Ok(())
}

/// Takes it off again. tower-lsp writes no other field, and no line break within a message.
async fn unframe(mut server: BufReader<DuplexStream>) -> io::Result<()> {
    loop {
        let mut header = String::new();
        server.read_line(&mut header).await?;
        server.read_line(&mut header).await?;
        let length = header.trim_start_matches("Content-Length:").trim().parse().map_err(io::Error::other)?;
        let mut message = String::new();
        (&mut server).take(length).read_to_string(&mut message).await?;
        println!("{{\"client\":{message}}}");
    }
}
