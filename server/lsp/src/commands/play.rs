//! `ctlstar.play`, and the commands that save a play.

use ctlstar_explain::{Play, Prompt, Values};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};

use crate::protocol::*;
use crate::state::kept::Kept;
use crate::worker::refusal;

pub fn play(kept: &Kept, argument: &Value) -> Result<Value> {
    let PlayOptions { moves, recent, set, why } = read(argument)?;
    let answer = after(kept, moves, |play| {
        let view = play.view_of_last(recent.unwrap_or(usize::MAX));
        let preview = set.map(|set| play.preview(&asked(set, view.prompt.as_ref()), why.as_deref())).transpose();
        PlayAnswer { view, refusal: preview.as_ref().err().cloned(), preview: preview.unwrap_or_default() }
    })?;
    Ok(to_json(&answer))
}

/// A client cannot know the next prompt when it makes a move, so it sends all that its user has set.
fn asked(mut set: Values, prompt: Option<&Prompt>) -> Values {
    set.0.retain(|name, _| matches!(prompt, Some(Prompt::Signals { defaults, .. }) if defaults.0.contains_key(name)));
    set
}

pub fn vcd(kept: &Kept, argument: &Value) -> Result<Value> {
    let text = after(kept, read::<PlayOptions>(argument)?.moves, |play| play.vcd())?;
    Ok(to_json(&ExportAnswer { text, extension: "vcd" }))
}

pub fn scenario(kept: &Kept, argument: &Value) -> Result<Value> {
    let ScenarioOptions { name } = read(argument)?;
    if !ctlstar_library::Naming::is_valid(&name) {
        return Err(refusal("A scenario's name is a letter, and then letters, digits or `_`."));
    }
    let text = after(kept, read::<PlayOptions>(argument)?.moves, |play| play.scenario(&name))?;
    Ok(to_json(&ExportAnswer { text: text.map_err(Error::invalid_params)?, extension: "ctls" }))
}

fn after<T>(kept: &Kept, moves: Option<Vec<PlayMove>>, look: impl FnOnce(&mut Play) -> T) -> Result<T> {
    kept.last_play.after(&moves.unwrap_or_default(), look).map_err(Error::invalid_params)
}
