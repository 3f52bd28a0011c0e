//! What has become of some scenarios, in words and in JSON.

use ctlstar_explain::{Values, counted};
use ctlstar_simulation::Recording;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::report::{Report, ShortfallReport, Verdict};
use crate::synthesis::Synthesis;

/// What [`crate::test`] has found.
pub struct Tested {
    /// Unless the controller was given. Without a controller in it, no scenario has run.
    pub synthesis: Option<Report<Synthesis>>,
    /// In the order of the file. After a limit, only those that had ended.
    pub results: Report<Vec<ScenarioResult>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "UPPERCASE")]
pub enum TestVerdict {
    Passed,
    Failed,
    /// There is no controller to run.
    Unrealizable,
    /// A limit came first, or only sabotage satisfies the specification.
    Unknown,
}

#[derive(Clone, Debug, Serialize, Deserialize, TS)]
pub struct ScenarioResult {
    pub name: String,
    /// Counts from 1, as each line does.
    pub line: usize,
    pub passed: bool,
    /// How many it has taken, the one that fails included.
    pub steps: u64,
    /// The same as a duration, if the specification has a `TICK`.
    pub time: Option<String>,
    pub failure: Option<ScenarioFailure>,
    /// The first break of each.
    pub broken_assumptions: Vec<BrokenAssumption>,
    /// If that was asked for. A report has none.
    #[ts(skip)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run: Option<Recording>,
}

#[derive(Clone, Debug, Serialize, Deserialize, TS)]
pub struct ScenarioFailure {
    /// Its position among the scenario's statements, from 0.
    pub statement: usize,
    pub line: usize,
    /// The statement, on one line.
    pub text: String,
    /// Counts from 0.
    pub step: u64,
    pub time: Option<String>,
    pub message: String,
    /// In that step: those that the expectation reads, and those of the properties that the reasons name.
    pub values: Values,
    /// Why the outputs that it reads have their values; if it reads none, those that bear on what it reads.
    pub reasons: Vec<String>,
}

/// An assumption that a step of a scenario breaks.
#[derive(Clone, Debug, Serialize, Deserialize, TS)]
pub struct BrokenAssumption {
    /// The statement that takes the step, and its line.
    pub statement: usize,
    pub line: usize,
    pub step: u64,
    pub time: Option<String>,
    /// Of the assumption.
    pub name: Option<String>,
    pub message: String,
}

/// The report of `test`.
#[derive(Clone, Debug, Serialize, TS)]
pub struct TestedJson {
    pub verdict: TestVerdict,
    #[serde(flatten)]
    pub shortfall: ShortfallReport,
    pub scenarios: Vec<ScenarioResult>,
}

impl Tested {
    /// A failure stands, whatever a limit has kept from running after it.
    pub fn verdict(&self) -> TestVerdict {
        match self.synthesis_without_controller().map(|synthesis| synthesis.verdict()) {
            Some(Verdict::Unrealizable) => TestVerdict::Unrealizable,
            Some(Verdict::Realizable | Verdict::Unknown) => TestVerdict::Unknown,
            None if self.results.found.iter().any(|own| !own.passed) => TestVerdict::Failed,
            None if self.results.shortfall.is_some() => TestVerdict::Unknown,
            None => TestVerdict::Passed,
        }
    }

    /// The synthesis, if it is why no scenario has run.
    pub fn synthesis_without_controller(&self) -> Option<&Report<Synthesis>> {
        self.synthesis.as_ref().filter(|own| own.found.controller.is_none())
    }

    /// Such as `2 scenarios passed, 1 failed`.
    pub fn summary(&self) -> String {
        let failed = self.results.found.iter().filter(|own| !own.passed).count();
        let passed = counted((self.results.found.len() - failed) as u64, "scenario");
        let failures = if failed > 0 { format!(", {failed} failed") } else { String::new() };
        let rest = self.results.shortfall_with_progress().map(|why| format!("; then {why}")).unwrap_or_default();
        format!("{passed} passed{failures}{rest}")
    }

    pub fn json(&self) -> TestedJson {
        TestedJson {
            verdict: self.verdict(),
            shortfall: self.synthesis_without_controller().map_or_else(|| (&self.results).into(), Into::into),
            scenarios: self.results.found.iter().map(ScenarioResult::without_run).collect(),
        }
    }
}

impl ScenarioResult {
    pub(super) fn without_run(&self) -> Self {
        let Self { name, time, failure, broken_assumptions, .. } = self;
        let (name, time, failure) = (name.clone(), time.clone(), failure.clone());
        Self { name, time, failure, broken_assumptions: broken_assumptions.clone(), run: None, ..*self }
    }

    /// Such as `36.2s`, or `4 steps`.
    pub fn length(&self) -> String {
        self.time.clone().unwrap_or_else(|| counted(self.steps, "step"))
    }
}

impl ScenarioFailure {
    /// The message, the reasons and the values, a line each.
    pub fn lines(&self) -> Vec<String> {
        let values: Vec<String> = self.values.0.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let values = (!values.is_empty()).then(|| format!("values: {}", values.join(", ")));
        std::iter::once(self.message.clone()).chain(self.reasons.iter().cloned()).chain(values).collect()
    }
}
