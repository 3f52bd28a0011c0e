//! How typing feels: `cargo bench --bench lsp`.
//!
//! A real client drives the binary over standard input and output while it solves another document. Times are the 95th
//! percentile. Each hover and each completion is the first request after a keystroke's diagnostics. The solver
//! is a process of its own, so it is stopped once the times are taken, and the edits go on for the memory figure.

#[path = "../tests/lsp/client.rs"]
#[allow(dead_code)]
mod client;

use std::fmt::Write;
use std::hint::black_box;
use std::time::{Duration, Instant};

use client::{Client, URI, at, position};
use ctlstar_syntax::{Language, SyntaxTree};
use serde_json::{Value, json};

const SAMPLES: usize = 200;
const EDITS: usize = 10_000;
/// In a pause, the editor fetches the sizes.
const EDITS_PER_PAUSE: usize = 100;
const BUSY: &str = "file:///busy.ctls";
const ENDLESS: &str = include_str!("../tests/editors/fixtures/endless.ctls");
const PAPER: [&str; 5] = ["res", "loop", "postp", "prio", "user"];

struct Figures {
    keystroke: Duration,
    hover: Duration,
    completion: Duration,
    reparse_speedup: f64,
    memory_mb: f64,
}

fn main() {
    let [small, large] = [1_000, 10_000].map(measure);
    println!("| | 1,000 lines | 10,000 lines |\n|---|--:|--:|");
    let row = |name: &str, cell: fn(&Figures) -> String| println!("| {name} | {} | {} |", cell(&small), cell(&large));
    row("keystroke to diagnostics", |figures| milliseconds(figures.keystroke));
    row("hover", |figures| milliseconds(figures.hover));
    row("completion", |figures| milliseconds(figures.completion));
    row("reparse after a one-item edit, beside a full parse", |figures| {
        format!("{:.0} times faster", figures.reparse_speedup)
    });
    row("the server's peak memory over 10,000 edits", |figures| format!("{:.0} MB", figures.memory_mb));
    println!("\n| first hover with sizes, from opening the file in a new server | |\n|---|--:|");
    for family in PAPER {
        println!("| {family}_arbiter | {} |", milliseconds(first_hover(family)));
    }
}

/// Each client takes ten lines: two signals, a definition, a comment, and six properties, no two alike.
fn specification(lines: usize) -> String {
    let clients = lines / 10;
    let section = |word: &str, item: &dyn Fn(usize, usize) -> String| {
        let items: String = (0..clients).map(|i| item(i, (i + 1) % clients)).collect();
        format!("{word} {{\n{items}}}\n")
    };
    let guarantees = |i, next| {
        let mut text = format!("  // Client {i}.\n  response{i}: AG (r{i} -> F g{i});\n  G !(g{i} && g{next});\n");
        let _ = write!(text, "  G (g{i} && r{i} -> X (g{i} W !r{i}));\n  !g{i} W r{i};\n");
        let _ = write!(text, "  G &&[1 <= t < 3] (idle{i} -> X[t] !g{next});\n  reset{i}: AG EF idle{i};\n");
        text
    };
    section("DEFINITIONS", &|i, _| format!("  idle{i} = !g{i} && !r{i};\n"))
        + &section("INPUTS", &|i, _| format!("  r{i};\n"))
        + &section("OUTPUTS", &|i, _| format!("  g{i};\n"))
        + "INFO { PATHS: All } ASSUME { GF !r0; G (g1 -> X !r1); }\n"
        + &section("GUARANTEE", &guarantees)
}

/// Types ` || X g7` and the like into random properties, a character at a time, and deletes each again.
struct Typist {
    text: String,
    random: fastrand::Rng,
    /// The keystrokes to come, last first, each with the number of characters that it types.
    pending: Vec<(Value, usize)>,
}

impl Typist {
    /// The change, and the position of the cursor after it.
    fn keystroke(&mut self) -> (Value, Value) {
        if self.pending.is_empty() {
            self.plan();
        }
        let (change, typed) = self.pending.pop().unwrap();
        let mut cursor = change["range"]["start"].clone();
        cursor["character"] = json!(cursor["character"].as_u64().unwrap() + typed as u64);
        (json!([change]), cursor)
    }

    fn plan(&mut self) {
        let clients = self.text.matches("// Client").count();
        let [client, other] = [(); 2].map(|()| self.random.usize(..clients));
        let place = format!("-> F g{client})");
        let start = position(&self.text, self.text.find(&place).unwrap() + place.len() - 1);
        let column = |typed: usize| json!({"line": start["line"], "character": start["character"].as_u64().unwrap() + typed as u64});
        let words = format!(" || X g{other}");
        self.pending.push((json!({"range": {"start": column(0), "end": column(words.len())}, "text": ""}), 0));
        for (typed, character) in words.char_indices().rev() {
            self.pending.push((json!({"range": {"start": column(typed), "end": column(typed)}, "text": character}), 1));
        }
    }
}

fn measure(lines: usize) -> Figures {
    let text = specification(lines);
    let abilities = json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}});
    let mut client = Client::start(abilities, json!({"timeout": 0, "memory": "1G", "liveCheck": true}))
        .ignoring("textDocument/publishDiagnostics");
    client.open_only(BUSY, ENDLESS);
    assert_eq!(client.open(&text), [] as [Value; 0]);

    let mut typist = Typist { text: text.clone(), random: fastrand::Rng::with_seed(1), pending: Vec::new() };
    let (mut keystrokes, mut hovers, mut completions) = (Vec::new(), Vec::new(), Vec::new());
    let solve = |client: &mut Client| client.begin_command("check", json!({"uri": BUSY, "quiet": true}));
    let mut solving = solve(&mut client);
    for edit in 0..2 * SAMPLES {
        if client.has_answered(&solving) {
            assert_eq!(client.answer(&solving).unwrap()["limit"], "memory");
            solving = solve(&mut client);
        }
        let (change, cursor) = typist.keystroke();
        keystrokes.push(timed(|| type_in(&mut client, change)));
        if edit % 2 == 0 {
            let place = at(&text, &format!("EF idle{};", typist.random.usize(..lines / 10)));
            hovers.push(timed(|| assert!(client.on_document("hover", place).to_string().contains("2 (NBW)"))));
        } else {
            completions.push(timed(|| drop(client.on_document("completion", json!({"position": cursor})))));
        }
    }
    client.command("stop", json!({})).unwrap();
    let _ = client.answer(&solving);
    for edit in 2 * SAMPLES..EDITS {
        type_in(&mut client, typist.keystroke().0);
        if edit % EDITS_PER_PAUSE == 0 {
            client.on_document("codeLens", json!({}));
        }
    }
    let memory_mb = peak_memory_mb(client.server.id());
    let [keystroke, hover, completion] = [keystrokes, hovers, completions].map(|times| percentile(times, 95));
    Figures { keystroke, hover, completion, reparse_speedup: reparse_speedup(&text), memory_mb }
}

fn type_in(client: &mut Client, change: Value) {
    client.change_only(URI, change);
    client.diagnostics(URI);
}

/// The median full parse over the 95th percentile of the reparses.
fn reparse_speedup(text: &str) -> f64 {
    let parse = || SyntaxTree::parse(text, Language::Ctls);
    let full = percentile((0..20).map(|_| timed(|| drop(black_box(parse())))).collect(), 50);
    let (tree, clients) = (parse(), text.matches("// Client").count());
    let reparse = |sample: usize| {
        let place = format!("-> F g{})", sample * clients / SAMPLES);
        let edited = text.replacen(&place, &place.replace('F', "X F"), 1);
        timed(|| drop(black_box(tree.reparse(&edited))))
    };
    full.as_secs_f64() / percentile((0..SAMPLES).map(reparse).collect(), 95).as_secs_f64()
}

fn first_hover(family: &str) -> Duration {
    let text =
        std::fs::read_to_string(format!("{}/examples/{family}_arbiter.ctls", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let tree = SyntaxTree::parse(&text, Language::Ctls);
    let place = position(&text, tree.tokens().filter(|token| token.text == "E").last().unwrap().span.start);
    let once = |_| {
        let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
        timed(|| {
            client.open_only(URI, &text);
            let hover = client.on_document("hover", json!({"position": place})).to_string();
            assert!(hover.contains("(NBW)") && !hover.contains("counting"), "{hover}");
        })
    };
    percentile((0..20).map(once).collect(), 95)
}

/// Linux only.
fn peak_memory_mb(process: u32) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
    kilobytes.unwrap_or(f64::NAN) * 1024.0 / 1e6
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort();
    times[(times.len() * percent).div_ceil(100) - 1]
}

fn milliseconds(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1e3)
}
