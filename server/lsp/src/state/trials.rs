//! What has become of a document's scenarios. A result holds for as long as the specification means the same, and the scenario
//! has the same statements.

use std::collections::HashMap;
use std::sync::Arc;

use ctlstar_ide::{File, Meaning};
use ctlstar_library::{Checked, Controller, ScenarioResult};
use ctlstar_spec::{Action, Scenario};
use ctlstar_syntax::Span;
use tower_lsp::lsp_types::DiagnosticSeverity;

use crate::client::settings::Settings;
use crate::state::remark::Remark;

#[derive(Clone)]
pub struct Trials {
    meaning: Arc<Meaning>,
    /// The solver's settings have a say in which controller it is.
    settings: Arc<Settings>,
    controller: Arc<Checked<Controller>>,
    /// By the scenario's name.
    results: HashMap<String, Arc<(Vec<Action>, ScenarioResult)>>,
}

impl Trials {
    pub fn new(meaning: Arc<Meaning>, settings: Arc<Settings>, controller: Arc<Checked<Controller>>) -> Self {
        Self { meaning, settings, controller, results: HashMap::new() }
    }

    /// The controller that they ran against, if a synthesis would give it again.
    pub fn controller_for(&self, meaning: &Meaning, settings: &Arc<Settings>) -> Option<Arc<Checked<Controller>>> {
        (*self.meaning == *meaning && Arc::ptr_eq(&self.settings, settings)).then(|| self.controller.clone())
    }

    pub fn add(&mut self, scenario: &Scenario, result: ScenarioResult) {
        self.results.insert(scenario.name.clone(), Arc::new((scenario.actions().cloned().collect(), result)));
    }

    /// The result of a scenario of `file`, unless it is out of date.
    pub fn result(&self, file: &File, scenario: &Scenario) -> Option<&ScenarioResult> {
        let (actions, result) = &**self.results.get(&scenario.name)?;
        (file.meaning() == Some(&self.meaning) && scenario.actions().eq(actions)).then_some(result)
    }

    /// Each failure and each broken assumption, at its statement.
    pub fn remarks(&self, file: &File) -> Vec<Remark> {
        let mut remarks = Vec::new();
        for scenario in file.analysis.scenarios() {
            let Some(result) = self.result(file, scenario) else { continue };
            for broken in &result.broken_assumptions {
                let span = scenario.statements[broken.statement].span;
                remarks.push(remark(
                    "scenario-breaks-assumption",
                    DiagnosticSeverity::INFORMATION,
                    span,
                    &broken.message,
                ));
            }
            if let Some(failure) = &result.failure {
                let span = scenario.statements[failure.statement].span;
                remarks.push(remark("scenario-failed", DiagnosticSeverity::ERROR, span, &failure.lines().join("\n")));
            }
        }
        remarks
    }
}

fn remark(code: &'static str, severity: DiagnosticSeverity, span: Span, message: &str) -> Remark {
    Remark { code, severity, marks_unused: false, span, message: message.into(), labels: Vec::new(), fixes: Vec::new() }
}
