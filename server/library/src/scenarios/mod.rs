//! `test`: the scenarios of a file, run against its controller.

mod report;
mod run;

use ctlstar_explain::Subject;
use ctlstar_machine::{Checked, Controller};
use ctlstar_spec::{Analysis, Scenario};
use ctlstar_syntax::{LineIndex, quoted};

pub use self::report::{BrokenAssumption, ScenarioFailure, ScenarioResult, TestVerdict, Tested, TestedJson};
pub(crate) use self::run::RunScenarios;
use self::run::{Script, ScriptLine};
use crate::job::{Error, Runner};
use crate::load::{errors, specification};
use crate::options::Options;
use crate::report::Report;
use crate::subject::subject;
use crate::synthesis::synthesise;

/// Which scenarios to run, and what to keep of them.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// By their names. Without any, all of the file's.
    pub only: Vec<String>,
    /// Keep each run, with its registers.
    pub with_runs: bool,
}

impl Selection {
    /// Those of a file's scenarios that it means.
    pub fn of<'a>(&self, analysis: &'a Analysis) -> Vec<&'a Scenario> {
        analysis.scenarios().iter().filter(|own| self.only.is_empty() || self.only.contains(&own.name)).collect()
    }
}

/// Runs scenarios against the controller that [`synthesise`] gives. It fails if there is none to run.
pub fn test(
    analysis: &Analysis,
    selection: &Selection,
    options: &Options,
    runner: &impl Runner,
) -> Result<Tested, Error> {
    // A mistake in a scenario should not have to wait for the synthesis.
    scripts(analysis, selection)?;
    let synthesis = synthesise(analysis, &Options { export: None, for_editor: false, ..options.clone() }, runner)?;
    let results = match &synthesis.found.controller {
        Some(controller) => test_against(controller, analysis, selection, options, runner)?.results,
        None => Report::default(),
    };
    Ok(Tested { synthesis: Some(synthesis), results })
}

/// The same, against a controller that was synthesised for this specification before.
pub fn test_against(
    controller: &Checked<Controller>,
    analysis: &Analysis,
    selection: &Selection,
    options: &Options,
    runner: &impl Runner,
) -> Result<Tested, Error> {
    let job = RunScenarios {
        scripts: scripts(analysis, selection)?,
        subject: Subject { cites_lines: !options.for_editor, ..subject(analysis) },
        controller: Controller::clone(controller),
        with_runs: selection.with_runs,
    };
    Ok(Tested { synthesis: None, results: runner.run(&job)?.map(Option::unwrap_or_default) })
}

fn scripts(analysis: &Analysis, selection: &Selection) -> Result<Vec<Script>, Error> {
    specification(analysis)?;
    let chosen = selection.of(analysis);
    if let Some(name) = selection.only.iter().find(|&name| chosen.iter().all(|own| own.name != *name)) {
        return Err(Error::Input(format!("there is no scenario called {}", quoted(name))));
    } else if chosen.is_empty() {
        return Err(Error::Input("there is no scenario; write one such as `SCENARIO starts { for 10; }`".into()));
    }
    errors(analysis, chosen.iter().flat_map(|own| &own.diagnostics))?;
    let (tree, lines) = (analysis.tree(), LineIndex::new(analysis.tree().text()));
    let line = |statement: &ctlstar_spec::Statement| ScriptLine {
        line: lines.line(statement.span.start),
        text: Vec::from_iter(tree.text()[statement.span.range()].split_whitespace()).join(" "),
        action: statement.action.clone(),
    };
    let script = |scenario: &Scenario| Script {
        name: scenario.name.clone(),
        line: lines.line(scenario.span.start),
        statements: scenario.statements.iter().map(line).collect(),
    };
    Ok(chosen.into_iter().map(script).collect())
}
