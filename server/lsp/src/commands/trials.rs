//! `ctlstar.test`, `ctlstar.listScenarios` and `ctlstar.simulate`

use std::sync::Arc;

use ctlstar_library::{self as library, Plan, Report, Selection, Simulated, Synthesis, TestVerdict, Verdict};
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{SymbolInformation, SymbolKind};

use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::commands::solve::{NO_CONTROLLER, conclude, summary};
use crate::diagnostics;
use crate::protocol::*;
use crate::requests::workspace_symbols;
use crate::state::session::Session;
use crate::state::trials::Trials;
use crate::worker::{failure, refusal};

pub fn test(run: &Run, argument: &Value) -> Result<Answer> {
    let selection = Selection { only: read::<TestOptions>(argument)?.only.unwrap_or_default(), ..Selection::default() };
    let (meaning, settings) = (run.meaning()?, &run.snapshot.settings);
    let known = run.update(|document| document.trials.as_ref()?.controller_for(meaning, settings)).flatten();
    let tested = run.call(|analysis, options, runner| match &known {
        Some(controller) => library::test_against(controller, analysis, &selection, &options, runner),
        None => library::test(analysis, &selection, &options, runner),
    })?;
    let summary = match tested.synthesis_without_controller() {
        Some(synthesis) => without_controller(run, synthesis)?,
        None => tested.summary(),
    };
    let made = tested.synthesis.as_ref().and_then(|own| own.found.controller.clone()).map(Arc::new);
    let scenarios = selection.of(&run.snapshot.file().analysis);
    if let Some(controller) = known.or(made) {
        run.update(|document| {
            // A run on an earlier text must not push out what is known of the present one.
            if document.meaning().is_some_and(|present| present != meaning) {
                return;
            }
            document.trials.take_if(|old| old.controller_for(meaning, settings).is_none());
            let trials =
                document.trials.get_or_insert_with(|| Trials::new(meaning.clone(), settings.clone(), controller));
            scenarios.iter().zip(&tested.results.found).for_each(|(own, result)| trials.add(own, result.clone()));
        });
        diagnostics::publish_again(&run.session, &run.snapshot.uri);
    }
    let failures = scenarios.iter().zip(&tested.results.found).filter_map(|(scenario, result)| {
        let failure = result.failure.as_ref()?;
        let range = run.snapshot.range(scenario.statements[failure.statement].span);
        Some(FailurePlace { name: result.name.clone(), range, text: failure.lines().join("\n") })
    });
    let answer =
        TestAnswer { report: tested.json(), failures: failures.collect(), summary, meaning: meaning.fingerprint() };
    let is_good_news = tested.verdict() == TestVerdict::Passed;
    Ok(Answer { json: to_json(&answer), message: answer.summary, is_good_news, attachment: None })
}

pub fn simulate(run: &Run, argument: &Value) -> Result<Answer> {
    let SimulationOptions { steps, seed } = read(argument)?;
    let plan = Plan { steps, seed: seed.unwrap_or_default(), record: None };
    let Simulated { synthesis, simulation } =
        run.call(|analysis, options, runner| library::simulate(analysis, plan, &options, runner))?;
    if synthesis.found.controller.is_none() {
        return Err(refusal(format!("{}: {}.", run.snapshot.name(), without_controller(run, &synthesis)?)));
    }
    let simulation = simulation.complete().map_err(failure)?;
    let (message, is_good_news) = (simulation.summary.headline(), simulation.summary.broken.is_empty());
    let answer = SimulationAnswer { report: simulation.summary, text: simulation.text, meaning: run.fingerprint()? };
    let (json, attachment) = (to_json(&answer), Some(Attachment { extension: "txt", text: answer.text }));
    Ok(Answer { json, message, is_good_news, attachment })
}

/// Records the verdict, and says why nothing has run.
fn without_controller(run: &Run, synthesis: &Report<Synthesis>) -> Result<String> {
    let detail = if synthesis.found.needs_sabotage { NO_CONTROLLER } else { "" };
    let headline = conclude(run, synthesis, summary(synthesis, detail))?;
    Ok(match synthesis.verdict() {
        Verdict::Unrealizable => "Unrealisable, so there is no controller to run".into(),
        Verdict::Realizable | Verdict::Unknown => headline.summary,
    })
}

/// The scenarios of the open documents and of the workspace's files.
pub fn scenarios(session: &Session) -> Value {
    let found = workspace_symbols::all(session, |symbol| symbol.kind == SymbolKind::EVENT);
    let place =
        |SymbolInformation { name, location, .. }| ScenarioPlace { name, uri: location.uri, range: location.range };
    to_json(&ScenariosAnswer { scenarios: found.into_iter().map(place).collect() })
}
