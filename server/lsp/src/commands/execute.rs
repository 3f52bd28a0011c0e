//! Hands each command to its function.

use std::sync::Arc;

use ctlstar_budget::Budget;
use ctlstar_isolation::CancelOnDrop;
use serde_json::{Map, Value};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::{ApplyWorkspaceEditParams, ExecuteCommandParams, ProgressToken, Url};

use crate::client::progress::Progress;
use crate::commands::present::{Answer, present};
use crate::commands::run::Run;
use crate::commands::{explain, import, inspect, kept, live, log, play, sat, solve, trials};
use crate::protocol::*;
use crate::state::document::{Task, TaskKind};
use crate::state::session::Session;
use crate::worker::{self, refusal};

/// The budget for stepping a machine or finding its witnesses. No child process shields the server from that work.
const STEPS_ON_RESULT: u64 = 200_000_000;

/// A command on a document.
struct Recipe {
    name: &'static str,
    /// For the progress bar.
    doing: &'static str,
    kind: TaskKind,
    work: fn(&Run, &Value) -> Result<Answer>,
}

const RECIPES: [Recipe; 10] = [
    Recipe { name: CHECK, doing: "Checking", kind: TaskKind::Solving, work: solve::check },
    Recipe { name: SYNTHESIZE, doing: "Synthesising", kind: TaskKind::Solving, work: solve::synthesize },
    Recipe { name: EXPLAIN, doing: "Explaining", kind: TaskKind::Solving, work: explain::explain },
    Recipe { name: SAT, doing: "Looking for a model of", kind: TaskKind::Inspecting, work: sat::sat },
    Recipe { name: VERIFY, doing: "Checking a log against", kind: TaskKind::Inspecting, work: log::verify },
    Recipe { name: TEST, doing: "Testing", kind: TaskKind::Inspecting, work: trials::test },
    Recipe { name: SIMULATE, doing: "Simulating", kind: TaskKind::Inspecting, work: trials::simulate },
    Recipe { name: MONITOR, doing: "Writing a monitor for", kind: TaskKind::Inspecting, work: log::monitor },
    Recipe { name: TRANSLATE, doing: "Translating", kind: TaskKind::Inspecting, work: inspect::translate },
    Recipe { name: DRAW, doing: "Drawing", kind: TaskKind::Inspecting, work: inspect::draw },
];

pub async fn execute(session: &Arc<Session>, params: ExecuteCommandParams) -> Result<Value> {
    let argument = match params.arguments.into_iter().next() {
        Some(Value::String(uri)) => Map::from_iter([("uri".into(), uri.into())]).into(),
        Some(object @ Value::Object(_)) => object,
        _ => Map::new().into(),
    };
    let on_result = match params.command.as_str() {
        STOP => {
            let StopArgument { uri } = read(&argument)?;
            stop(session, |document, _| uri.as_ref().is_none_or(|uri| uri == document));
            return Ok(Value::Null);
        }
        APPLY_EDIT => {
            let ApplyEditArgument { edit } = read(&argument)?;
            let params = ApplyWorkspaceEditParams { label: None, edit };
            session.ask_if::<ApplyWorkspaceEdit>(session.abilities().apply_edit, params);
            return Ok(Value::Null);
        }
        IMPORT => {
            let (argument, encoding) = (read(&argument)?, session.abilities().encoding);
            return worker::run(move || import::import(argument, encoding)).await;
        }
        LIST_SCENARIOS => {
            let session = session.clone();
            return worker::run(move || Ok(trials::scenarios(&session))).await;
        }
        EXPORT => return kept::export(session, &argument).await,
        VCD => play::vcd,
        SCENARIO => play::scenario,
        WITNESSES => kept::witnesses,
        PLAY => play::play,
        name => {
            let recipe = RECIPES.iter().find(|recipe| recipe.name == name);
            let recipe = recipe.ok_or_else(|| Error::invalid_params(format!("there is no command {name}")))?;
            return on_document(session, recipe, argument, params.work_done_progress_params.work_done_token).await;
        }
    };
    let kept = kept::find(session, &argument)?;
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
    let quiet = quiet.unwrap_or(false);
    let not_open = || refusal(format!("{uri} is not open"));
    let snapshot = session.snapshot(&uri).ok_or_else(not_open)?;
    let kind = if quiet && recipe.name == TRANSLATE { TaskKind::Refreshing } else { recipe.kind };
    let needs_token = token.is_none() && snapshot.abilities.progress && !quiet;
    let token = token.or(needs_token.then(|| ProgressToken::String(format!("ctlstar/{}", session.new_id()))));
    let mut run = Run::for_user(session, snapshot.clone(), recipe.name, kind, token.clone()).ok_or_else(not_open)?;
    let title = format!("{} {}", recipe.doing, snapshot.name());
    run.progress = token.map(|token| Progress::begin(session.client.clone(), token, needs_token, title));
    // `$/cancelRequest` drops this future. That stops the run, and the task goes on to what follows it.
    let _guard = CancelOnDrop(run.cancel.clone());
    let session = session.clone();
    let task = tokio::spawn(async move {
        let answer = run.spawn(move |run| (recipe.work)(run, &argument)).await;
        if kind == TaskKind::Solving || answer.is_err() {
            live::follow_up(&session, &snapshot.uri, answer.is_ok());
        }
        let answer = answer?;
        worker::run(move || Ok(if quiet { answer.json } else { present(&session, &snapshot, recipe.name, answer) }))
            .await
    });
    task.await.map_err(worker::internal)?
}

pub fn stop(session: &Session, is_meant: impl Fn(&Url, &Task) -> bool) {
    for (uri, document) in session.documents().iter_mut() {
        document.tasks.retain(|task| !is_meant(uri, task));
        session.announce(document);
    }
}
