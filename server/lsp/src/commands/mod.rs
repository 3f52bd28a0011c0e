//! `workspace/executeCommand`, and the solving that the server begins by itself.

mod explain;
mod findings;
mod inspect;
mod kept;
mod live;
mod present;
mod run;
mod solve;

use std::sync::Arc;

use ctlstar_budget::Budget;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Command, ExecuteCommandParams, ProgressToken, Url};

use crate::document::{Task, TaskKind};
use crate::session::Session;
use crate::snapshot::Snapshot;
use crate::worker::{self, refusal};
pub use findings::Findings;
pub use kept::Kept;
pub use live::live_check;
use present::Answer;
use run::Run;

pub const CHECK: &str = "ctlstar.check";
pub const SYNTHESIZE: &str = "ctlstar.synthesize";
pub const EXPLAIN: &str = "ctlstar.explain";
pub const TRANSLATE: &str = "ctlstar.translate";
pub const DRAW: &str = "ctlstar.draw";
pub const STOP: &str = "ctlstar.stop";
const EXPORT: &str = "ctlstar.export";
const WITNESSES: &str = "ctlstar.witnesses";
const PLAY: &str = "ctlstar.play";
pub const NAMES: [&str; 9] = [CHECK, SYNTHESIZE, EXPLAIN, TRANSLATE, DRAW, STOP, EXPORT, WITNESSES, PLAY];

/// Commands on a result run in this process, so they must not grow without bound.
const STEPS_ON_RESULT: u64 = 200_000_000;

/// A command on a document.
struct Recipe {
    name: &'static str,
    /// For the progress bar.
    doing: &'static str,
    kind: TaskKind,
    work: fn(&Run, &Value) -> Result<Answer>,
}

const RECIPES: [Recipe; 5] = [
    Recipe { name: CHECK, doing: "Checking", kind: TaskKind::Solving, work: solve::check },
    Recipe { name: SYNTHESIZE, doing: "Synthesising", kind: TaskKind::Solving, work: solve::synthesize },
    Recipe { name: EXPLAIN, doing: "Explaining", kind: TaskKind::Solving, work: explain::explain },
    Recipe { name: TRANSLATE, doing: "Translating", kind: TaskKind::Other, work: inspect::translate },
    Recipe { name: DRAW, doing: "Drawing", kind: TaskKind::Other, work: inspect::draw },
];

#[derive(Deserialize)]
struct OnDocument {
    uri: Url,
    #[serde(default)]
    quiet: bool,
}

/// A command with its argument, as a code lens or a code action carries it.
pub fn ready(title: &str, name: &str, snapshot: &Snapshot) -> Command {
    Command::new(title.into(), name.into(), Some(vec![json!({"uri": snapshot.uri})]))
}

pub async fn execute(session: &Arc<Session>, params: ExecuteCommandParams) -> Result<Value> {
    let argument = match params.arguments.into_iter().next() {
        Some(Value::String(uri)) => json!({"uri": uri}),
        Some(object @ Value::Object(_)) => object,
        _ => json!({}),
    };
    let on_result = match params.command.as_str() {
        STOP => {
            let uri: Option<Url> = read(&argument["uri"])?;
            stop(session, |document, _| uri.as_ref().is_none_or(|uri| uri == document));
            return Ok(Value::Null);
        }
        EXPORT => kept::export,
        WITNESSES => kept::witnesses,
        PLAY => kept::play,
        name => {
            let recipe = RECIPES.iter().find(|recipe| recipe.name == name);
            let recipe = recipe.ok_or_else(|| Error::invalid_params(format!("there is no command {name}")))?;
            return on_document(session, recipe, argument, params.work_done_progress_params.work_done_token).await;
        }
    };
    let kept = Kept::find(session, &argument)?;
    let budget = Budget::unlimited().with_steps(STEPS_ON_RESULT);
    let too_large = |_| refusal("The machine is too large for this in the editor. Use the command line.");
    worker::run(move || budget.run(|| on_result(&kept, &argument)).map_err(too_large)?).await
}

async fn on_document(
    session: &Arc<Session>,
    recipe: &'static Recipe,
    argument: Value,
    token: Option<ProgressToken>,
) -> Result<Value> {
    let OnDocument { uri, quiet } = read(&argument)?;
    let not_open = || refusal(format!("{uri} is not open"));
    let snapshot = session.snapshot(&uri).ok_or_else(not_open)?;
    let run = Run::for_user(session, &snapshot, recipe, token, quiet).ok_or_else(not_open)?;
    let answer = run.spawn(move |run| {
        let mut answer = (recipe.work)(run, &argument)?;
        answer.json["meaning"] = json!(run.meaning()?.fingerprint());
        Ok(answer)
    });
    let answer = answer.await;
    if recipe.kind == TaskKind::Solving {
        live::follow_up(session, &snapshot, answer.is_ok());
    }
    let (session, answer) = (session.clone(), answer?);
    worker::run(move || {
        Ok(if quiet { answer.json } else { present::present(&session, &snapshot, recipe.name, answer) })
    })
    .await
}

pub fn stop(session: &Session, is_meant: impl Fn(&Url, &Task) -> bool) {
    for (uri, document) in session.documents().iter_mut() {
        document.tasks.retain(|task| !is_meant(uri, task));
        session.announce(document);
    }
}

fn read<T: DeserializeOwned>(argument: &Value) -> Result<T> {
    T::deserialize(argument).map_err(|error| Error::invalid_params(format!("bad argument: {error}")))
}
