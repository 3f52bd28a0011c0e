//! Our own commands and notifications. The VS Code extension's types are generated from these.

#[cfg(test)]
mod typescript;

use ctlstar_automata::LtlProblem;
use ctlstar_explain::{Move, Preview, Values, VariableReport, View, WitnessReport};
use ctlstar_library::{DecidedReport, ExplainedReport, Summary, SynthesisJson, TestedJson, Verdict};
use ctlstar_machine::Format;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Command, Range, Url, WorkspaceEdit};
use ts_rs::TS;

pub const CHECK: &str = "ctlstar.check";
pub const SYNTHESIZE: &str = "ctlstar.synthesize";
pub const EXPLAIN: &str = "ctlstar.explain";
pub const TRANSLATE: &str = "ctlstar.translate";
pub const DRAW: &str = "ctlstar.draw";
pub const SAT: &str = "ctlstar.sat";
pub const VERIFY: &str = "ctlstar.verify";
pub const IMPORT: &str = "ctlstar.import";
pub const TEST: &str = "ctlstar.test";
pub const LIST_SCENARIOS: &str = "ctlstar.listScenarios";
pub const SIMULATE: &str = "ctlstar.simulate";
pub const MONITOR: &str = "ctlstar.monitor";
pub const STOP: &str = "ctlstar.stop";
pub const EXPORT: &str = "ctlstar.export";
pub const WITNESSES: &str = "ctlstar.witnesses";
pub const PLAY: &str = "ctlstar.play";
pub const VCD: &str = "ctlstar.vcd";
pub const SCENARIO: &str = "ctlstar.scenario";
pub const APPLY_EDIT: &str = "ctlstar.applyEdit";
pub const COMMANDS: [&str; 19] = [
    CHECK,
    SYNTHESIZE,
    EXPLAIN,
    TRANSLATE,
    DRAW,
    STOP,
    EXPORT,
    WITNESSES,
    PLAY,
    VCD,
    SCENARIO,
    APPLY_EDIT,
    SAT,
    VERIFY,
    MONITOR,
    TEST,
    LIST_SCENARIOS,
    SIMULATE,
    IMPORT,
];

pub fn read<T: DeserializeOwned>(argument: &Value) -> Result<T> {
    T::deserialize(argument).map_err(|error| Error::invalid_params(format!("bad argument: {error}")))
}

pub fn to_json(message: &impl Serialize) -> Value {
    serde_json::to_value(message).expect("our messages have only strings for keys")
}

/// A command on a document, as a code lens or a code action carries it.
pub fn command(title: &str, name: &str, uri: &Url) -> Command {
    Command::new(title.into(), name.into(), Some(vec![to_json(&OnDocument { uri: uri.clone(), quiet: None })]))
}

/// The command that runs one scenario.
pub fn scenario_command(title: &str, uri: &Url, scenario: &str) -> Command {
    Command::new(title.into(), TEST.into(), Some(vec![serde_json::json!({"uri": uri, "only": [scenario]})]))
}

/// The argument of a command on a document.
#[derive(Serialize, Deserialize, TS)]
#[ts(optional_fields)]
pub struct OnDocument {
    #[ts(type = "string")]
    pub uri: Url,
    /// Only answer: show nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quiet: Option<bool>,
}

#[derive(Deserialize, TS)]
#[ts(optional_fields)]
pub struct SynthesisOptions {
    pub minimal: Option<bool>,
}

#[derive(Deserialize, TS)]
#[ts(optional_fields)]
pub struct SatOptions {
    /// Ask whether every structure satisfies the document.
    pub valid: Option<bool>,
}

#[derive(Deserialize, TS)]
#[ts(optional_fields)]
pub struct VerifyOptions {
    #[ts(type = "string")]
    pub log: Url,
    pub clock: Option<String>,
    pub reset: Option<String>,
    pub scope: Option<String>,
}

#[derive(Deserialize, TS)]
#[ts(optional_fields)]
pub struct TestOptions {
    /// The names of the scenarios to run. By default, all.
    pub only: Option<Vec<String>>,
}

#[derive(Deserialize, TS)]
#[ts(optional_fields)]
pub struct SimulationOptions {
    pub steps: Option<u64>,
    pub seed: Option<u64>,
}

#[derive(Deserialize, TS)]
#[ts(optional_fields)]
pub struct TranslationOptions {
    pub k: Option<u32>,
    pub to: Option<Notation>,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq, TS)]
#[serde(rename_all = "lowercase")]
pub enum Notation {
    #[default]
    Tlsf,
    Ltl,
}

#[derive(Deserialize, TS)]
pub struct StopArgument {
    /// All documents by default.
    #[ts(type = "string", optional)]
    pub uri: Option<Url>,
}

/// A Spectra or a Slugs file, which need not be open.
#[derive(Deserialize, TS)]
#[ts(optional_fields)]
pub struct ImportArgument {
    #[ts(type = "string")]
    pub uri: Url,
    /// In place of what is on the disk.
    pub text: Option<String>,
}

#[derive(Default, Serialize, TS)]
pub struct ImportAnswer {
    /// The `.ctls` file, or `null` if there are errors.
    pub text: Option<String>,
    pub remarks: Vec<String>,
    pub errors: Vec<ImportError>,
}

#[derive(Serialize, TS)]
pub struct ImportError {
    #[ts(type = "string")]
    pub uri: Url,
    #[ts(type = r#"Record<"start" | "end", { line: number, character: number }>"#)]
    pub range: Range,
    pub message: String,
}

/// The argument of a command on a machine or a strategy.
#[derive(Deserialize, TS)]
pub struct OnResult {
    pub id: u64,
}

#[derive(Deserialize, TS)]
#[ts(optional_fields)]
pub struct ExportOptions {
    #[ts(type = "Format")]
    pub to: Format,
    /// In place of the setting `codeName`.
    pub name: Option<String>,
    /// In place of the setting `monitor`.
    pub monitor: Option<bool>,
    /// C as a header, which several files of a program may include.
    pub header: Option<bool>,
}

#[derive(Deserialize, TS)]
#[ts(optional_fields)]
pub struct PlayOptions {
    pub moves: Option<Vec<PlayMove>>,
    /// The answer has only so many of the last `steps`.
    pub recent: Option<usize>,
    /// Asks for a preview of the present step with these variables set. Those that the prompt lacks are left out.
    pub set: Option<Values>,
    /// The preview says why this output has its value.
    pub why: Option<String>,
}

#[derive(Clone, PartialEq, Deserialize, TS)]
pub struct PlayMove {
    #[serde(flatten)]
    pub each: Move,
    /// Repeats the move, as in `for 30s` or `until main[0]`.
    #[ts(optional)]
    pub length: Option<String>,
}

#[derive(Deserialize, TS)]
pub struct ScenarioOptions {
    pub name: String,
}

#[derive(Serialize, TS)]
pub struct PlayAnswer {
    #[serde(flatten)]
    pub view: View,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub preview: Option<Preview>,
    /// Why there is no preview, though one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub refusal: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct ApplyEditArgument {
    pub edit: WorkspaceEdit,
}

/// A machine, or a strategy of the environment, that the server keeps.
#[derive(Serialize, TS)]
pub struct Handle {
    pub id: u64,
    pub meaning: String,
    pub subject: HandleSubject,
    /// `null` if they are too hard to count.
    pub states: Option<u64>,
    /// Whether it has a list of states, and so a drawing whose nodes are a play's states.
    pub listed: bool,
    /// Such as `5 states`, or `10 latches and 30 gates`.
    pub size: String,
    #[ts(type = "Array<Format>")]
    pub formats: Vec<Format>,
    /// Whether a preview of a play has the machine's rules.
    pub has_rules: bool,
    pub variables: Vec<VariableReport>,
    /// The length of a step, such as `100ms`, if it has one.
    pub tick: Option<String>,
    pub mealy: bool,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum HandleSubject {
    Machine,
    Strategy,
}

/// What the server adds to the report of a command that solves.
#[derive(Serialize, TS)]
pub struct Headline {
    pub summary: String,
    /// That the machine wins by breaking the assumptions.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub warning: Option<String>,
    pub meaning: String,
}

#[derive(Serialize, TS)]
pub struct CheckAnswer {
    #[serde(flatten)]
    pub report: SynthesisJson,
    #[serde(flatten)]
    pub headline: Headline,
}

#[derive(Serialize, TS)]
pub struct SynthesisAnswer {
    #[serde(flatten)]
    pub report: SynthesisJson,
    #[serde(flatten)]
    pub headline: Headline,
    pub handle: Option<Handle>,
}

#[derive(Serialize, TS)]
pub struct ExplanationAnswer {
    #[serde(flatten)]
    pub report: ExplainedReport,
    #[serde(flatten)]
    pub headline: Headline,
    /// In the JSON it replaces the report's `core`, whose entries have no places.
    #[ts(skip)]
    pub core: Vec<ConflictEntry>,
    /// The report as the command line prints it.
    pub text: String,
    pub handle: Option<Handle>,
}

#[derive(Serialize, TS)]
pub struct SatAnswer {
    #[serde(flatten)]
    pub report: DecidedReport,
    pub valid: bool,
    pub summary: String,
    pub meaning: String,
    /// Where the guarantees of `core` are.
    pub places: Vec<ConflictEntry>,
    /// The report as the command line prints it.
    pub text: String,
    /// A drawing of the model.
    pub dot: Option<String>,
}

#[derive(Deserialize, TS)]
#[ts(optional_fields)]
pub struct MonitorOptions {
    #[ts(type = "Format")]
    pub to: Format,
    pub name: Option<String>,
    /// C as a header, which several files of a program may include.
    pub header: Option<bool>,
}

#[derive(Serialize, TS)]
pub struct MonitorAnswer {
    #[serde(flatten)]
    pub code: ExportAnswer,
    /// On the properties that it does not watch, or only in part.
    pub notes: Vec<String>,
    pub meaning: String,
}

#[derive(Serialize, TS)]
pub struct LogAnswer {
    #[serde(flatten)]
    pub report: ctlstar_library::LogJson,
    /// The name of its file.
    pub log: String,
    pub summary: String,
    pub meaning: String,
    /// One for each of the first few failures.
    pub excerpts: Vec<ctlstar_explain::ExcerptReport>,
    /// The report as the command line prints it.
    pub text: String,
}

#[derive(Serialize, TS)]
pub struct ConflictEntry {
    #[serde(flatten)]
    pub item: ctlstar_explain::ItemReport,
    #[ts(type = "string")]
    pub uri: Url,
    #[ts(type = r#"Record<"start" | "end", { line: number, character: number }>"#)]
    pub range: Range,
    /// The code in that range.
    pub source: String,
}

#[derive(Serialize, TS)]
pub struct TestAnswer {
    #[serde(flatten)]
    pub report: TestedJson,
    pub failures: Vec<FailurePlace>,
    pub summary: String,
    pub meaning: String,
}

/// The statement at which a scenario fails.
#[derive(Serialize, TS)]
pub struct FailurePlace {
    /// Of the scenario.
    pub name: String,
    #[ts(type = r#"Record<"start" | "end", { line: number, character: number }>"#)]
    pub range: Range,
    /// The message, the reasons and the values, a line each.
    pub text: String,
}

#[derive(Serialize, TS)]
pub struct ScenariosAnswer {
    pub scenarios: Vec<ScenarioPlace>,
}

#[derive(Serialize, TS)]
pub struct ScenarioPlace {
    pub name: String,
    #[ts(type = "string")]
    pub uri: Url,
    #[ts(type = r#"Record<"start" | "end", { line: number, character: number }>"#)]
    pub range: Range,
}

#[derive(Serialize, TS)]
pub struct SimulationAnswer {
    #[serde(flatten)]
    pub report: Summary,
    /// The report as the command line prints it.
    pub text: String,
    pub meaning: String,
}

#[derive(Serialize, TS)]
pub struct TranslationAnswer {
    #[serde(flatten)]
    #[ts(skip)]
    pub problem: LtlProblem,
    pub text: String,
    pub meaning: String,
}

#[derive(Serialize, TS)]
pub struct DrawingAnswer {
    pub dot: String,
    pub meaning: String,
}

#[derive(Serialize, TS)]
pub struct ExportAnswer {
    pub text: String,
    pub extension: &'static str,
}

#[derive(Serialize, TS)]
pub struct WitnessesAnswer {
    pub witnesses: Vec<WitnessReport>,
}

/// The notification `ctlstar/result`.
#[derive(Serialize, Deserialize)]
pub struct ResultParams {
    pub uri: Url,
    pub command: String,
    pub result: Value,
    /// The specification has changed since the command began.
    pub stale: bool,
    /// One line for the user, which names the file. It holds no stale verdict.
    pub message: String,
}

impl Notification for ResultParams {
    type Params = Self;
    const METHOD: &str = "ctlstar/result";
}

/// The notification `ctlstar/status`.
#[derive(Clone, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    #[ts(type = "string")]
    pub uri: Url,
    pub meaning: Option<String>,
    pub k: Option<u32>,
    /// Those of the file's parameters that the settings override.
    #[ts(type = "{ [key in string]?: number | string }")]
    pub parameters: ctlstar_spec::Overrides,
    pub errors: usize,
    /// A file without any has no verdict.
    pub has_guarantees: bool,
    pub verdict: Option<Verdict>,
    /// The model checker has accepted a machine or a counter-strategy for the current text.
    pub certified: bool,
    pub stale: bool,
    pub summary: Option<String>,
    /// That the machine wins by breaking the assumptions.
    pub warning: Option<String>,
    pub aht_states: Option<u64>,
    pub running: Option<Running>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, TS)]
pub struct Running {
    pub command: String,
    pub live: bool,
    pub message: Option<String>,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &str = "ctlstar/status";
}

impl Status {
    /// The parts that the code lenses show. When these change, the client is told to ask for the lenses again.
    pub fn in_lenses(&self) -> (Option<&String>, bool, Option<bool>) {
        (
            self.summary.as_ref().filter(|_| !self.stale),
            self.warning.is_some(),
            self.running.as_ref().map(|running| running.live),
        )
    }
}
