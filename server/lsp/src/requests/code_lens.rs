//! `textDocument/codeLens`: the verdict, the commands and the sizes, above the first line; and one above each scenario.

use ctlstar_ide::shorten;
use ctlstar_library::ScenarioResult;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::protocol::{self, CHECK, DRAW, EXPLAIN, STOP, SYNTHESIZE, TRANSLATE};
use crate::state::document::{Document, TaskKind};
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;

/// The verdict is cut to this many characters, so that the lenses after it stay on the screen.
const LONGEST_VERDICT: usize = 56;

pub fn answer(session: &Session, snapshot: &Snapshot) -> Result<Option<Vec<CodeLens>>> {
    // Finite traces have no tree automaton to measure or to draw.
    let is_finite = snapshot.file().analysis.specification().signals.is_finite();
    let has_sizes = !is_finite && snapshot.file().has_guarantees();
    let sizes = snapshot.while_current(|| has_sizes.then(|| ctlstar_ide::size_summary(snapshot.file())))?;
    let Some((verdict, on_click)) = session.documents().get(&snapshot.uri).map(|document| verdict(document, snapshot))
    else {
        return Ok(None);
    };
    let verdict = verdict + &snapshot.parameters_note();
    let lenses =
        [(verdict.as_str(), on_click), ("Synthesise", SYNTHESIZE), ("Explain", EXPLAIN), ("Show LTL", TRANSLATE)];
    let lens = |(title, name)| CodeLens {
        range: Range::default(),
        command: Some(protocol::command(title, name, &snapshot.uri)),
        data: None,
    };
    let on_document = lenses.into_iter().chain(sizes.as_deref().map(|sizes| (sizes, DRAW))).map(lens);
    Ok(Some(on_document.chain(on_scenarios(session, snapshot)).collect()))
}

/// Each shows its scenario's result, and runs it.
fn on_scenarios(session: &Session, snapshot: &Snapshot) -> Vec<CodeLens> {
    let trials = session.documents().get(&snapshot.uri).and_then(|document| document.trials.clone());
    let lens = |scenario: &ctlstar_spec::Scenario| {
        let title = scenario_title(trials.as_ref().and_then(|trials| trials.result(snapshot.file(), scenario)));
        let command = Some(protocol::scenario_command(&title, &snapshot.uri, &scenario.name));
        CodeLens { range: snapshot.range(scenario.span), command, data: None }
    };
    snapshot.file().analysis.scenarios().iter().map(lens).collect()
}

fn scenario_title(result: Option<&ScenarioResult>) -> String {
    match result {
        None => "Run the scenario".into(),
        Some(result) if !result.passed => format!("✗ Failed after {}", result.length()),
        Some(result) if result.broken_assumptions.is_empty() => format!("✓ Passed in {}", result.length()),
        Some(result) => format!("✓ Passed in {}, outside the assumptions", result.length()),
    }
}

/// The title of the first lens, and its command.
fn verdict(document: &Document, snapshot: &Snapshot) -> (String, &'static str) {
    let known = document.known.as_ref().filter(|known| Some(&known.meaning) == snapshot.file().meaning());
    let is_blank = snapshot.file().meaning().is_some() && !snapshot.file().has_guarantees();
    match (document.running().map(|task| task.kind), known) {
        (Some(TaskKind::Solving | TaskKind::Inspecting), _) => ("Solving… (stop)".into(), STOP),
        _ if is_blank => ("No guarantees yet".into(), CHECK),
        (_, Some(known)) if known.warning.is_some() => ("⚠ Realisable by breaking assumptions".into(), EXPLAIN),
        (_, Some(known)) => (shorten(&known.summary, LONGEST_VERDICT), CHECK),
        (Some(_), None) => ("Checking…".into(), CHECK),
        (None, None) => ("Check realisability".into(), CHECK),
    }
}
