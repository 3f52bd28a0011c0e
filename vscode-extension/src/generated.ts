// Generated from the server's types by `CTLSTAR_UPDATE=1 cargo test -p ctlstar-lsp typescript`.

/**
 * An assumption that a step of a scenario breaks.
 */
export type BrokenAssumption = {
/**
 * The statement that takes the step, and its line.
 */
statement: number, line: number, step: number, time: string | null,
/**
 * Of the assumption.
 */
name: string | null, message: string, };

export type CheckAnswer = { verdict: Verdict,
/**
 * The verdict that was proved before a limit kept the machine back.
 */
known?: Verdict, no_machine_up_to?: number,
/**
 * Why a realisable specification gets no controller.
 */
broken_assumptions?: string,
/**
 * `null` if they are too hard to count.
 */
states?: number | null, latches?: number, gates?: number, minimal?: boolean, preferences?: Array<WishReport>, format?: string,
/**
 * The file's text, or in the format `json` its value.
 */
machine?: unknown, limit?: LimitKind, reason?: string, summary: string,
/**
 * That the machine wins by breaking the assumptions.
 */
warning?: string, meaning: string, };

export type ConflictEntry = { uri: string, range: Record<"start" | "end", { line: number, character: number }>,
/**
 * The code in that range.
 */
source: string, line: number, name: string | null, text: string,
/**
 * The imported file that holds it.
 */
file?: string, };

export type DemandReport = { property: ItemReport,
/**
 * A formula over the outputs; `null` if no outputs would do.
 */
outputs: string | null,
/**
 * The same in words, with the property's name.
 */
text: string, };

export type DrawingAnswer = { dot: string, meaning: string, };

/**
 * The steps around a failure, for a waveform.
 */
export type ExcerptReport = {
/**
 * What has failed and when, in one sentence.
 */
title: string,
/**
 * The step that fails.
 */
step: number,
/**
 * Those that the property speaks of come first.
 */
variables: Array<VariableReport>, steps: Array<LoggedStep>, };

export type ExplanationAnswer = {
/**
 * The report as the command line prints it.
 */
text: string, handle: Handle | null, verdict: Verdict, core: Array<ItemReport>, minimal?: boolean,
/**
 * True if no behaviour of the environment would mend the conflict, and false for a lost game.
 */
contradiction?: boolean,
/**
 * The assumptions that bear on the conflict.
 */
assumptions?: Array<ItemReport>, play?: PlayReport | null, paths?: Array<OfferReport>, ways_out?: Array<WayOutReport>, states?: number, witnesses?: Array<WitnessReport>, warnings?: Array<WarningReport>, preferences?: Array<WishReport>, complete: boolean, limit?: LimitKind, reason?: string, summary: string,
/**
 * That the machine wins by breaking the assumptions.
 */
warning?: string, meaning: string, };

export type ExportAnswer = { text: string, extension: string, };

export type ExportOptions = { to: Format,
/**
 * In place of the setting `codeName`.
 */
name?: string,
/**
 * In place of the setting `monitor`.
 */
monitor?: boolean,
/**
 * C as a header, which several files of a program may include.
 */
header?: boolean, };

/**
 * The statement at which a scenario fails.
 */
export type FailurePlace = {
/**
 * Of the scenario.
 */
name: string, range: Record<"start" | "end", { line: number, character: number }>,
/**
 * The message, the reasons and the values, a line each.
 */
text: string, };

export type FailureReport = { step: number, kind: "assumption" | "guarantee", cause: "broken" | "doomed" | "ended" | "out_of_type",
/**
 * A type has none.
 */
line: number | null, name: string | null, text: string, file?: string, log_line: number, };

export type Format = "hoa" | "aiger" | "verilog" | "dot" | "json" | "c" | "python" | "rust" | "st";

/**
 * A machine, or a strategy of the environment, that the server keeps.
 */
export type Handle = { id: number, meaning: string, subject: HandleSubject,
/**
 * `null` if they are too hard to count.
 */
states: number | null,
/**
 * Whether it has a list of states, and so a drawing whose nodes are a play's states.
 */
listed: boolean,
/**
 * Such as `5 states`, or `10 latches and 30 gates`.
 */
size: string, formats: Array<Format>,
/**
 * Whether a preview of a play has the machine's rules.
 */
has_rules: boolean, variables: Array<VariableReport>,
/**
 * The length of a step, such as `100ms`, if it has one.
 */
tick: string | null, mealy: boolean, inputs: Array<string>, outputs: Array<string>, };

export type HandleSubject = "machine" | "strategy";

export type ImportAnswer = {
/**
 * The `.ctls` file, or `null` if there are errors.
 */
text: string | null, remarks: Array<string>, errors: Array<ImportError>, };

/**
 * A Spectra or a Slugs file, which need not be open.
 */
export type ImportArgument = { uri: string,
/**
 * In place of what is on the disk.
 */
text?: string, };

export type ImportError = { uri: string, range: Record<"start" | "end", { line: number, character: number }>, message: string, };

export type ItemReport = { line: number, name: string | null, text: string,
/**
 * The imported file that holds it.
 */
file?: string, };

/**
 * The value of `"limit"` in a report.
 */
export type LimitKind = "timeout" | "memory" | "killed" | "cancelled" | "method";

export type LogAnswer = {
/**
 * The name of its file.
 */
log: string, summary: string, meaning: string,
/**
 * One for each of the first few failures.
 */
excerpts: Array<ExcerptReport>,
/**
 * The report as the command line prints it.
 */
text: string, verdict: "SATISFIED" | "VIOLATED" | "UNKNOWN", steps: number, failures: Array<FailureReport>, owed: Array<OwedReport>, unjudged: Array<UnjudgedReport>,
/**
 * The line in which the log was cut off.
 */
cut_off_at: number | null, notes: Array<string>, limit?: LimitKind, reason?: string, };

export type LoggedStep = { step: number, time: string | null, values: Values, };

/**
 * The first state is the root.
 */
export type ModelReport = { states: Array<StateReport>, };

export type MonitorAnswer = {
/**
 * On the properties that it does not watch, or only in part.
 */
notes: Array<string>, meaning: string, text: string, extension: string, };

export type MonitorOptions = { to: Format, name?: string,
/**
 * C as a header, which several files of a program may include.
 */
header?: boolean, };

/**
 * By the name in HOA and AIGER, such as `floor_0`.
 */
export type NamedBits = { [key in string]: boolean };

/**
 * A step as reports show it.
 */
export type NamedStep = {
/**
 * The state that the step leaves.
 */
state: number, inputs: NamedBits, outputs: NamedBits,
/**
 * The inputs, the outputs and the registers.
 */
values: Values, };

export type Notation = "tlsf" | "ltl";

export type OfferReport = { property: ItemReport, path: string,
/**
 * The members, if a coalition must force the path formula.
 */
coalition?: string, from: string, ruled_out_by: Array<ItemReport>, reason: string, };

/**
 * The argument of a command on a document.
 */
export type OnDocument = { uri: string,
/**
 * Only answer: show nothing.
 */
quiet?: boolean, };

/**
 * The argument of a command on a machine or a strategy.
 */
export type OnResult = { id: number, };

export type OwedReport = { since: number, line: number, name: string | null, text: string,
/**
 * The imported file that holds it.
 */
file?: string, };

export type PlayAnswer = { preview?: Preview,
/**
 * Why there is no preview, though one was asked for.
 */
refusal?: string,
/**
 * The finished steps.
 */
steps: Array<PlayedStep>,
/**
 * How many those are, and so the number of the present step.
 */
steps_taken: number,
/**
 * When the present step starts, if the specification has a `TICK`.
 */
time?: string, state: number,
/**
 * What is already fixed in this step.
 */
shown: NamedBits,
/**
 * The same in values, with the registers.
 */
shown_values: Values, notes: Array<string>,
/**
 * `None` once the play is over.
 */
prompt: Prompt | null, };

export type PlayMove = {
/**
 * Repeats the move, as in `for 30s` or `until main[0]`.
 */
length?: string, } & ({ "on": Array<string> } | { "values": Values } | { "set": Values } | { "option": number });

export type PlayOptions = { moves?: Array<PlayMove>,
/**
 * The answer has only so many of the last `steps`.
 */
recent?: number,
/**
 * Asks for a preview of the present step with these variables set. Those that the prompt lacks are left out.
 */
set?: Values,
/**
 * The preview says why this output has its value.
 */
why?: string, };

export type PlayReport = {
/**
 * The step in which the play is lost; `null` if it is lost only by going on for ever.
 */
lost_at: number | null,
/**
 * What each property demands in that step.
 */
demands: Array<DemandReport>,
/**
 * The table that the text shows.
 */
rows: Array<RowReport>, property: ItemReport, fails_at: number, missing_path: string | null,
/**
 * The keys of a step's `values` that the failure depends on.
 */
relevant: Array<string>,
/**
 * One sentence on what the environment does.
 */
cause: string, steps: Array<NamedStep>, loopStart: number, };

/**
 * One step, or several in which only timers move.
 */
export type PlayedStep = { first: number, last: number,
/**
 * When they start, such as `2s` or `2s–30s`, if the specification has a `TICK`.
 */
time?: string,
/**
 * The registers that have another value in the last of them.
 */
moved: Values,
/**
 * The state that the step leaves.
 */
state: number, inputs: NamedBits, outputs: NamedBits,
/**
 * The inputs, the outputs and the registers.
 */
values: Values, };

export type PortSummary = { name: string, changes: number, };

/**
 * The present step, as it would be with some variables set.
 */
export type Preview = {
/**
 * All that the prompt asks for, and what is known of the rest. A machine shows its answer, and the environment does not.
 */
values: Values,
/**
 * On the assumptions that it would break.
 */
notes: Array<string>,
/**
 * The machine's, if it has any.
 */
rules: Array<RuleReport>,
/**
 * Why the output that was asked about has its value.
 */
why?: string, };

export type Prompt = { question: string,
/**
 * The bits of the variables.
 */
signals: Array<string>, variables: Array<VariableReport>,
/**
 * What each variable is if the move leaves it out.
 */
defaults: Values, } | { question: string, options: Array<string>, };

/**
 * All conjuncts of a property together.
 */
export type PropertySummary = { name: string | null, line: number,
/**
 * The import that holds it.
 */
file: string | null,
/**
 * `null` if it binds every step alike, or asks for nothing.
 */
triggered: number | null,
/**
 * How often it was owed for a step or more; and for how many steps at most, and on average.
 */
waits: number, longest_wait: number, mean_wait: number,
/**
 * For how many steps it has been owed at the end.
 */
owed_for: number, };

/**
 * The steps from `first` to `last`, in which only timers move.
 */
export type RowReport = { first: number, last: number,
/**
 * The same steps as times, if the specification has a `TICK`.
 */
time?: string, inputs: string, outputs: string, registers: string, remarks: Array<string>, };

export type RuleKind = "output" | "definition" | "memory";

export type RuleReport = { kind: RuleKind,
/**
 * What it defines. Memory has the value that it gets for the next step.
 */
target: TermReport,
/**
 * Together they are the text of its right side.
 */
terms: Array<TermReport>,
/**
 * The properties that it serves, or what the memory holds.
 */
comment: string, };

export type Running = { command: string, live: boolean, message: string | null, };

export type SatAnswer = { valid: boolean, summary: string, meaning: string,
/**
 * Where the guarantees of `core` are.
 */
places: Array<ConflictEntry>,
/**
 * The report as the command line prints it.
 */
text: string,
/**
 * A drawing of the model.
 */
dot: string | null, verdict: "SATISFIABLE" | "UNSATISFIABLE" | "VALID" | "INVALID" | "UNKNOWN",
/**
 * After `INVALID` it is the countermodel.
 */
model?: ModelReport, breaks_assumptions?: boolean,
/**
 * A guarantee that the countermodel violates.
 */
violated?: ItemReport, core?: Array<ItemReport>, minimal?: boolean, limit?: LimitKind, reason?: string, };

export type SatOptions = {
/**
 * Ask whether every structure satisfies the document.
 */
valid?: boolean, };

export type ScenarioFailure = {
/**
 * Its position among the scenario's statements, from 0.
 */
statement: number, line: number,
/**
 * The statement, on one line.
 */
text: string,
/**
 * Counts from 0.
 */
step: number, time: string | null, message: string,
/**
 * In that step: those that the expectation reads, and those of the properties that the reasons name.
 */
values: Values,
/**
 * Why the outputs that it reads have their values; if it reads none, those that bear on what it reads.
 */
reasons: Array<string>, };

export type ScenarioOptions = { name: string, };

export type ScenarioPlace = { name: string, uri: string, range: Record<"start" | "end", { line: number, character: number }>, };

export type ScenarioResult = { name: string,
/**
 * Counts from 1, as each line does.
 */
line: number, passed: boolean,
/**
 * How many it has taken, the one that fails included.
 */
steps: number,
/**
 * The same as a duration, if the specification has a `TICK`.
 */
time: string | null, failure: ScenarioFailure | null,
/**
 * The first break of each.
 */
broken_assumptions: Array<BrokenAssumption>, };

export type ScenariosAnswer = { scenarios: Array<ScenarioPlace>, };

export type ShownValue = boolean | number | string;

export type SimulationAnswer = {
/**
 * The report as the command line prints it.
 */
text: string, meaning: string, steps: number,
/**
 * The same as a duration, if the specification has a `TICK`.
 */
time: string | null, seed: number,
/**
 * The controller has ended a finite trace after those steps.
 */
ended: boolean, guarantees: Array<PropertySummary>,
/**
 * Those that had to be waited for.
 */
assumptions: Array<PropertySummary>, outputs: Array<PortSummary>, inputs: Array<PortSummary>,
/**
 * Sentences on what never happened.
 */
never: Array<string>,
/**
 * Sentences on what the run broke. That needs a step in which no inputs were found that keep the assumptions.
 */
broken: Array<string>, };

export type SimulationOptions = { steps?: number, seed?: number, };

export type StateReport = {
/**
 * In bits.
 */
on: Array<string>, next: Array<number>, };

/**
 * The notification `ctlstar/status`.
 */
export type Status = { uri: string, meaning: string | null, k: number | null,
/**
 * Those of the file's parameters that the settings override.
 */
parameters: { [key in string]?: number | string }, errors: number,
/**
 * A file without any has no verdict.
 */
hasGuarantees: boolean, verdict: Verdict | null,
/**
 * The model checker has accepted a machine or a counter-strategy for the current text.
 */
certified: boolean, stale: boolean, summary: string | null,
/**
 * That the machine wins by breaking the assumptions.
 */
warning: string | null, ahtStates: number | null, running: Running | null, };

export type StopArgument = {
/**
 * All documents by default.
 */
uri?: string, };

export type SynthesisAnswer = { handle: Handle | null, verdict: Verdict,
/**
 * The verdict that was proved before a limit kept the machine back.
 */
known?: Verdict, no_machine_up_to?: number,
/**
 * Why a realisable specification gets no controller.
 */
broken_assumptions?: string,
/**
 * `null` if they are too hard to count.
 */
states?: number | null, latches?: number, gates?: number, minimal?: boolean, preferences?: Array<WishReport>, format?: string,
/**
 * The file's text, or in the format `json` its value.
 */
machine?: unknown, limit?: LimitKind, reason?: string, summary: string,
/**
 * That the machine wins by breaking the assumptions.
 */
warning?: string, meaning: string, };

export type SynthesisOptions = { minimal?: boolean, };

/**
 * A name, a comparison, or what stands between those.
 */
export type TermReport = { text: string, holds?: boolean,
/**
 * Its number or name. That of a comparison is those of its sides which are no constants, such as `3` or `3, 5`.
 */
value?: string, };

export type TestAnswer = { failures: Array<FailurePlace>, summary: string, meaning: string, verdict: TestVerdict, scenarios: Array<ScenarioResult>, limit?: LimitKind, reason?: string, };

export type TestOptions = {
/**
 * The names of the scenarios to run. By default, all.
 */
only?: Array<string>, };

export type TestVerdict = "PASSED" | "FAILED" | "UNREALIZABLE" | "UNKNOWN";

export type TranslationAnswer = { text: string, meaning: string, };

export type TranslationOptions = { k?: number, to?: Notation, };

export type UnjudgedReport = { reason: "branching" | "endless" | "late" | "too_large", line: number, name: string | null, text: string,
/**
 * The imported file that holds it.
 */
file?: string, };

/**
 * By the name in the source, such as `button[1]`, in the order of the declarations.
 */
export type Values = { [key in string]: ShownValue };

/**
 * An input, an output or a register, as a display offers it.
 */
export type VariableReport = {
/**
 * Its key in a step's `values`.
 */
name: string, role: VariableRole, } & ({ "type": "boolean" } | { "type": "range", low: number, high: number, } | { "type": "enum", names: Array<string>, });

export type VariableRole = "input" | "output" | "register";

/**
 * Whether some machine satisfies a specification.
 */
export type Verdict = "REALIZABLE" | "UNREALIZABLE" | "UNKNOWN";

export type VerifyOptions = { log: string, clock?: string, reset?: string, scope?: string, };

export type WarningReport = { code: string, message: string, items: Array<ItemReport>, causes: Array<ItemReport>,
/**
 * The step that the message speaks of.
 */
step?: Values, };

export type WayOutReport = {
/**
 * In the imperative, for a button.
 */
title: string,
/**
 * What it takes the meaning from.
 */
caveat?: string,
/**
 * The guarantees that it makes vacuous.
 */
vacuous?: Array<ItemReport>, } & ({ "kind": "mealy" } | { "kind": "assume", text: string, section: string, } | { "kind": "parameter", name: string, value: number,
/**
 * Each value between the file's and this one is proved unrealisable.
 */
nearest: boolean, } | { "kind": "bound", property: ItemReport,
/**
 * What holds the number, with the new value.
 */
text: string, value: number, nearest: boolean, } | { "kind": "give_way", property: ItemReport, to: ItemReport,
/**
 * The property's new formula.
 */
text: string, } | { "kind": "drop", property: ItemReport, });

export type WishReport = {
/**
 * `None` if a limit left it open.
 */
kept: boolean | null,
/**
 * For a dropped wish: guarantees and earlier wishes with which it is unrealisable.
 */
conflicts_with: Array<ItemReport>, line: number, name: string | null, text: string,
/**
 * The imported file that holds it.
 */
file?: string, };

export type WitnessReport = { from: number,
/**
 * For a coalition: what it does from that step on. The path is one play of that.
 */
strategy?: string, line: number, name: string | null, text: string,
/**
 * The imported file that holds it.
 */
file?: string, steps: Array<NamedStep>, loopStart: number, };

export type WitnessesAnswer = { witnesses: Array<WitnessReport>, };
