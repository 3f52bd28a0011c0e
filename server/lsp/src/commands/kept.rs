//! The commands on a machine or a strategy that a command found.

use std::sync::Arc;

use ctlstar_budget::Cancel;
use ctlstar_explain::{Opponent, witnesses_json};
use ctlstar_isolation::Isolated;
use ctlstar_library::{Export, Format, Naming};
use serde_json::Value;
use tower_lsp::jsonrpc::Result;

use crate::protocol::*;
use crate::state::kept::Kept;
use crate::state::session::Session;
use crate::worker::{self, failure, refusal};

pub fn find(session: &Session, argument: &Value) -> Result<Arc<Kept>> {
    let OnResult { id } = read(argument)?;
    session.kept(id).ok_or_else(|| refusal("This result is no longer kept. Run the command again."))
}

/// Listing a circuit's states can take without end, so a child process writes all but a short list.
pub async fn export(session: &Session, argument: &Value) -> Result<Value> {
    let kept = find(session, argument)?;
    let ExportOptions { to: format, name, monitor, header } = read(argument)?;
    let name = name.map(valid_name).transpose()?;
    let header = format == Format::C && header == Some(true);
    let text = match kept.controller.clone() {
        Some(controller) if format.lists_states() && kept.opponent.listed().is_some() => {
            worker::run(move || Ok(ctlstar_program::export(&controller, format, &Naming::default()))).await?
        }
        Some(controller) => {
            let (settings, cancel) = (session.settings().clone(), Cancel::default());
            let name = name.or(settings.code_name.clone()).unwrap_or(Naming::default().name);
            let naming = Naming { name, origin: kept.origin.clone(), header };
            let export = Export { format, naming, monitor: monitor.unwrap_or(settings.monitor) && format.is_code() };
            let _slot = session.command_slots.take(session.new_id(), &cancel).await?;
            let stop = cancel.clone();
            let write = move || {
                let runner = Isolated { limits: settings.limits(), cancel: cancel.clone(), on_news: &|_| {} };
                let (specification, source) = (&kept.subject.specification, kept.source.as_ref());
                let file = ctlstar_library::export(&controller, specification, source, &export, &runner);
                Ok(file.map_err(failure)?.text.to_string())
            };
            worker::run_with_jobs(stop, |_| {}, write).await?
        }
        None if format == Format::Dot => {
            worker::run(move || kept.opponent.dot().ok_or_else(|| refusal("The strategy is too large to draw.")))
                .await?
        }
        None => return Err(refusal("The environment's strategy can be exported only as DOT.")),
    };
    Ok(to_json(&ExportAnswer { text, extension: if header { "h" } else { format.extensions()[0] } }))
}

pub fn valid_name(name: String) -> Result<String> {
    let refused = || refusal("A name for code is a letter, and then letters, digits or `_`.");
    Some(name).filter(|name| Naming::is_valid(name)).ok_or_else(refused)
}

pub fn witnesses(kept: &Kept, _: &Value) -> Result<Value> {
    let witnesses = match (&kept.controller, &*kept.opponent) {
        (Some(controller), Opponent::Machine { takeovers, .. }) => witnesses_json(&kept.subject, controller, takeovers),
        _ => Vec::new(),
    };
    Ok(to_json(&WitnessesAnswer { witnesses }))
}
