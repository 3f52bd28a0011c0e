//! An LSP client for the real binary. It fails a test that leaves a message from the server unread.

use std::collections::{HashMap, VecDeque};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(90);
pub const URI: &str = "file:///specs/arbiter.ctls";

pub struct Client {
    pub server: Child,
    /// The capabilities in the server's answer to `initialize`.
    pub offer: Value,
    /// What `workspace/configuration` is answered with.
    pub configuration: Value,
    input: Option<ChildStdin>,
    arriving: Receiver<Value>,
    unread: VecDeque<Value>,
    ignored: Vec<&'static str>,
    versions: HashMap<String, i64>,
    last_id: i64,
}

impl Client {
    pub fn spawn(mut command: Command) -> Self {
        let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, arriving) = mpsc::channel();
        std::thread::spawn(move || std::iter::from_fn(|| read_message(&mut output)).try_for_each(|m| sender.send(m)));
        Self {
            input: server.stdin.take(),
            server,
            offer: Value::Null,
            configuration: Value::Null,
            arriving,
            unread: VecDeque::new(),
            ignored: Vec::new(),
            versions: HashMap::new(),
            last_id: 0,
        }
    }

    pub fn uninitialized() -> Self {
        Self::spawn(Command::new(env!("CARGO_BIN_EXE_ctlstar")))
    }

    /// A client that claims no abilities but to take code actions.
    pub fn plain() -> Self {
        Self::start(json!({}), json!({}))
    }

    /// Live checks are off unless `settings` asks for them.
    pub fn start(mut capabilities: Value, mut settings: Value) -> Self {
        if capabilities["textDocument"]["codeAction"].is_null() {
            let kinds = json!({"codeActionKind": {"valueSet": ["quickfix", "refactor", "refactor.inline", "source"]}});
            capabilities["textDocument"]["codeAction"] =
                json!({"codeActionLiteralSupport": kinds, "isPreferredSupport": true});
        }
        settings.as_object_mut().unwrap().entry("liveCheck").or_insert(json!(false));
        Self::uninitialized().initialize(json!({"capabilities": capabilities, "initializationOptions": settings}))
    }

    pub fn initialize(mut self, params: Value) -> Self {
        self.configuration = params["initializationOptions"].clone();
        self.offer = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
        self
    }

    /// Lets messages with this method stay unread, where their number depends on timing.
    pub fn ignoring(mut self, method: &'static str) -> Self {
        self.ignored.push(method);
        self
    }

    pub fn send_bytes(&mut self, body: &[u8]) {
        self.input.as_mut().unwrap().write_all(&frame(body)).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_bytes(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes());
    }

    /// Sends a request and returns its ID.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let request = json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params});
        self.send_bytes(request.to_string().as_bytes());
        json!(self.last_id)
    }

    pub fn answer(&mut self, id: &Value) -> Result<Value, Value> {
        let mut response = self.take(|message| is_answer(message, id));
        if response["error"].is_null() { Ok(response["result"].take()) } else { Err(response["error"].take()) }
    }

    /// Whether the answer is among the messages that have been received.
    pub fn has_answered(&self, id: &Value) -> bool {
        self.unread.iter().any(|message| is_answer(message, id))
    }

    pub fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.ask(method, params);
        self.answer(&id)
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).expect(method)
    }

    /// The parameters of the next notification or request with this method.
    pub fn receive(&mut self, method: &str) -> Value {
        self.take(|message| message["method"] == method)["params"].take()
    }

    /// Reads this method's messages until one is `wanted`.
    pub fn receive_until(&mut self, method: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| self.receive(method)).find(wanted).unwrap()
    }

    pub fn open_only(&mut self, uri: &str, text: &str) {
        let language = if uri.ends_with(".tlsf") { "tlsf" } else { "ctlstar" };
        self.versions.insert(uri.into(), 1);
        let document = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn change_only(&mut self, uri: &str, changes: Value) {
        let version = *self.versions.entry(uri.into()).and_modify(|version| *version += 1).or_insert(1);
        let document = json!({"uri": uri, "version": version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    /// The next diagnostics for the latest version.
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let version = self.versions[uri];
        let is_latest = |params: &Value| params["uri"] == uri && params["version"] == version;
        let mut params = self.receive_until("textDocument/publishDiagnostics", is_latest);
        serde_json::from_value(params["diagnostics"].take()).unwrap()
    }

    /// Opens `URI` and returns its diagnostics.
    pub fn open(&mut self, text: &str) -> Vec<Value> {
        self.open_only(URI, text);
        self.diagnostics(URI)
    }

    /// Edits `URI` and returns its diagnostics.
    pub fn edit(&mut self, range: Value, text: &str) -> Vec<Value> {
        self.change_only(URI, json!([{"range": range, "text": text}]));
        self.diagnostics(URI)
    }

    /// A `textDocument/…` request on `URI`.
    #[track_caller]
    pub fn on_document(&mut self, feature: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": URI});
        self.request(&format!("textDocument/{feature}"), params)
    }

    pub fn begin_command(&mut self, name: &str, argument: Value) -> Value {
        self.ask("workspace/executeCommand", json!({"command": format!("ctlstar.{name}"), "arguments": [argument]}))
    }

    pub fn command(&mut self, name: &str, argument: Value) -> Result<Value, Value> {
        let id = self.begin_command(name, argument);
        self.answer(&id)
    }

    /// Closes the server's input, as a dying editor does.
    pub fn hang_up(&mut self) {
        self.input = None;
    }

    pub fn wait_for_exit(&mut self) -> ExitStatus {
        while self.pull() {}
        self.input = None;
        self.server.wait().unwrap()
    }

    fn take(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        let mut seen = 0;
        loop {
            if let Some(index) = self.unread.iter().skip(seen).position(&wanted) {
                return self.unread.remove(seen + index).unwrap();
            }
            seen = self.unread.len();
            assert!(self.pull(), "the server ended; unread: {:#?}", self.unread);
        }
    }

    /// Queues one more message, answering it if it is a request. False at the end of the server's output.
    fn pull(&mut self) -> bool {
        let message = match self.arriving.recv_timeout(PATIENCE) {
            Ok(message) => message,
            Err(RecvTimeoutError::Disconnected) => return false,
            Err(RecvTimeoutError::Timeout) => panic!("the server is silent; unread: {:#?}", self.unread),
        };
        if let (Some(method), Some(id), Some(input)) = (message["method"].as_str(), message.get("id"), &mut self.input)
        {
            let result = match method {
                "workspace/configuration" => json!([self.configuration]),
                "window/showDocument" => json!({"success": true}),
                _ => Value::Null,
            };
            let body = json!({"jsonrpc": "2.0", "id": id, "result": result}).to_string();
            // The server may have exited since it asked.
            let _ = input.write_all(&frame(body.as_bytes()));
        }
        self.unread.push_back(message);
        true
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _ = self.server.kill();
            let _ = self.server.wait();
            return;
        }
        if self.input.is_some() {
            self.request("shutdown", Value::Null);
            self.notify("exit", Value::Null);
            assert!(self.wait_for_exit().success());
        }
        self.unread.retain(|message| !self.ignored.iter().any(|method| message["method"] == *method));
        assert!(self.unread.is_empty(), "nobody read these messages: {:#?}", self.unread);
    }
}

fn is_answer(message: &Value, id: &Value) -> bool {
    message.get("method").is_none() && message["id"] == *id
}

fn frame(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut lines = output.by_ref().lines();
    let length = lines.next()?.ok()?.strip_prefix("Content-Length: ").expect("a header").parse().unwrap();
    assert_eq!(lines.next()?.ok()?, "");
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// The UTF-16 position of a byte offset in a text whose lines end in LF.
pub fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    let line = before.rsplit('\n').next().unwrap();
    json!({"line": before.matches('\n').count(), "character": line.encode_utf16().count()})
}

/// The range of the first `needle`.
#[track_caller]
pub fn range_of(text: &str, needle: &str) -> Value {
    let start = text.find(needle).expect(needle);
    json!({"start": position(text, start), "end": position(text, start + needle.len())})
}

/// Parameters for the start of the first `needle`.
#[track_caller]
pub fn at(text: &str, needle: &str) -> Value {
    json!({"position": range_of(text, needle)["start"]})
}
