//! `ctlstar.export`, `ctlstar.witnesses` and `ctlstar.play`, on a machine or a strategy that a command found.

use std::sync::Arc;

use ctlstar_explain::{Opponent, Play, witnesses_json};
use ctlstar_machine::Format;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};

use crate::protocol::*;
use crate::state::kept::Kept;
use crate::state::session::Session;
use crate::worker::refusal;

pub fn find(session: &Session, argument: &Value) -> Result<Arc<Kept>> {
    let OnResult { id } = read(argument)?;
    let found = session.documents().values().flat_map(|document| &document.kept).find(|kept| kept.id == id).cloned();
    found.ok_or_else(|| refusal("This result is no longer kept. Run the command again."))
}

pub fn export(kept: &Kept, argument: &Value) -> Result<Value> {
    let ExportOptions { to: format } = read(argument)?;
    let text = match &kept.opponent {
        Opponent::Machine(imported) => imported.machine.export(format),
        strategy if format == Format::Dot => strategy.dot(),
        _ => return Err(refusal("The environment's strategy can be exported only as DOT.")),
    };
    Ok(to_json(&ExportAnswer { text, extension: format.extension() }))
}

pub fn witnesses(kept: &Kept, _: &Value) -> Result<Value> {
    let witnesses = match &kept.opponent {
        Opponent::Machine(imported) => witnesses_json(&kept.subject, &imported.machine),
        Opponent::Environment { .. } => Vec::new(),
    };
    Ok(to_json(&WitnessesAnswer { witnesses }))
}

pub fn play(kept: &Kept, argument: &Value) -> Result<Value> {
    let moves = read::<PlayOptions>(argument)?.moves.unwrap_or_default();
    Ok(to_json(&Play::replay(&kept.subject, &kept.opponent, &moves).map_err(Error::invalid_params)?.view()))
}
