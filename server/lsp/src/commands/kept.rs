//! The machine or strategy that a command found, and `ctlstar.export`, `ctlstar.witnesses` and `ctlstar.play` on it.

use std::sync::Arc;

use ctlstar_explain::{Move, Opponent, Play, Subject, witnesses_json};
use ctlstar_logic::MachineKind;
use ctlstar_machine::Format;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};

use super::{Run, read};
use crate::session::Session;
use crate::worker::refusal;

pub struct Kept {
    id: u64,
    subject: Subject,
    opponent: Opponent,
}

impl Kept {
    /// Returns the handle.
    pub(super) fn store(run: &Run, subject: Subject, opponent: Opponent) -> Value {
        let signals = &subject.specification.signals;
        let name = |signal| signals.name(signal);
        let handle = json!({
            "id": run.id,
            "meaning": run.snapshot.file().meaning().map(|meaning| meaning.fingerprint()),
            "subject": if matches!(opponent, Opponent::Machine(_)) { "machine" } else { "strategy" },
            "states": opponent.states(),
            "mealy": subject.specification.kind == MachineKind::Mealy,
            "inputs": Value::from_iter(signals.inputs().map(name)),
            "outputs": Value::from_iter(signals.outputs().map(name)),
        });
        run.update(|document| document.keep(Arc::new(Self { id: run.id, subject, opponent })));
        handle
    }

    pub(super) fn find(session: &Session, argument: &Value) -> Result<Arc<Self>> {
        let id: u64 = read(&argument["id"])?;
        let found =
            session.documents().values().flat_map(|document| &document.kept).find(|kept| kept.id == id).cloned();
        found.ok_or_else(|| refusal("This result is no longer kept. Run the command again."))
    }
}

pub fn export(kept: &Kept, argument: &Value) -> Result<Value> {
    let format: Format = read(&argument["to"])?;
    let text = match &kept.opponent {
        Opponent::Machine(imported) => imported.machine.export(format),
        strategy if format == Format::Dot => strategy.dot(),
        _ => return Err(refusal("The environment's strategy can be exported only as DOT.")),
    };
    Ok(json!({"text": text, "extension": format.extension()}))
}

pub fn witnesses(kept: &Kept, _: &Value) -> Result<Value> {
    Ok(match &kept.opponent {
        Opponent::Machine(imported) => json!({"witnesses": witnesses_json(&kept.subject, &imported.machine)}),
        Opponent::Environment { .. } => json!({"witnesses": []}),
    })
}

pub fn play(kept: &Kept, argument: &Value) -> Result<Value> {
    let moves = read::<Option<Vec<Move>>>(&argument["moves"])?.unwrap_or_default();
    Ok(json!(Play::replay(&kept.subject, &kept.opponent, &moves).map_err(Error::invalid_params)?.view()))
}
