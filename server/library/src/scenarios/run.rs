//! Takes the steps of scenarios, and says why one fails.

use std::cell::LazyCell;

use ctlstar_explain::{Reasons, Subject, Values};
use ctlstar_logic::{Dialect, Role, Signal, Signals, TypedFormula, Variable};
use ctlstar_machine::{Circuit, Controller};
use ctlstar_runs::{Evaluator, Monitor, value_of};
use ctlstar_simulation::{Plant, Recording, Simulator};
use ctlstar_spec::Action;
use serde::{Deserialize, Serialize};

use super::report::{BrokenAssumption, ScenarioFailure, ScenarioResult};
use crate::job::{Error, Job, Reporter};

/// A failure quotes this many letters of a formula, shows this many values, and explains this many outputs.
const LONGEST_FORMULA: usize = 100;
const MOST_VALUES: usize = 16;
const MOST_REASONS: usize = 3;
/// After a wait in vain, the run goes on for so many times as long, within these bounds, to tell how late the event is.
const OVERTIME_FACTOR: u64 = 10;
const LEAST_OVERTIME: u64 = 10_000;
const MOST_OVERTIME: u64 = 500_000;
/// The steps between two reports of progress.
const PROGRESS_STEPS: u64 = 1 << 20;

/// A scenario apart from its file.
#[derive(Serialize, Deserialize)]
pub(super) struct Script {
    pub name: String,
    pub line: usize,
    pub statements: Vec<ScriptLine>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct ScriptLine {
    pub line: usize,
    pub text: String,
    pub action: Action,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct RunScenarios {
    pub(super) subject: Subject,
    pub(super) controller: Controller,
    pub(super) scripts: Vec<Script>,
    pub(super) with_runs: bool,
}

impl Job for RunScenarios {
    const NAME: &'static str = "test";
    type Output = Vec<ScenarioResult>;

    fn work(&self, reporter: &Reporter<Self::Output>) -> Result<Self::Output, Error> {
        let _span = tracing::info_span!("scenarios").entered();
        let (plant, circuit) = (Plant::new(&self.subject.specification), self.controller.clone().into_plain_circuit());
        let mut results: Vec<ScenarioResult> = Vec::new();
        for script in &self.scripts {
            reporter.interim(results.iter().map(ScenarioResult::without_run).collect());
            reporter.progress(format_args!("running `{}`", script.name));
            let trial = |explains| Trial::new(self, script, &plant, &circuit, explains, reporter).run();
            // Explaining needs the memory of every property, which a scenario that passes can do without.
            results.push(Some(trial(false)).filter(|own| own.passed).unwrap_or_else(|| trial(true)));
        }
        Ok(results)
    }
}

/// One run of one scenario.
struct Trial<'a> {
    subject: &'a Subject,
    script: &'a Script,
    reporter: &'a Reporter<'a, Vec<ScenarioResult>>,
    explains: bool,
    simulator: Simulator<'a>,
    /// Its probes are the conjuncts of each expectation in turn.
    evaluator: Evaluator,
    /// The ports, and then the registers.
    variables: Vec<Variable>,
    recording: Option<Recording>,
    /// How many are done.
    steps: u64,
    notes: Vec<BrokenAssumption>,
    /// For each item, whether a note says that it is broken.
    is_noted: Vec<bool>,
}

/// A statement that takes steps.
struct Stretch<'a> {
    position: usize,
    steps: u64,
    /// It ends once its expectation holds.
    waits: bool,
    conjuncts: &'a [TypedFormula],
    first_probe: usize,
}

impl<'a> Trial<'a> {
    fn new(
        job: &'a RunScenarios,
        script: &'a Script,
        plant: &'a Plant,
        circuit: &Circuit,
        explains: bool,
        reporter: &'a Reporter<'a, Vec<ScenarioResult>>,
    ) -> Self {
        let (subject, simulator) = (&job.subject, Simulator::new(plant, circuit));
        let (specification, signals) = (&subject.specification, &subject.specification.signals);
        let expectations = script.statements.iter().filter_map(|own| own.action.expectation());
        let probes: Vec<TypedFormula> = expectations.flat_map(TypedFormula::conjuncts).cloned().collect();
        let items = if explains { specification.items.clone() } else { Vec::new() };
        let evaluator = Evaluator::new(&Monitor::new(&specification.with(signals.clone(), items), &probes));
        let registers = signals.registers().map(|register| &register.variable);
        let variables: Vec<Variable> = simulator.ports().iter().chain(registers).cloned().collect();
        let recording = job.with_runs.then(|| Recording::new(variables.clone(), signals.tick));
        let (notes, is_noted) = (Vec::new(), vec![false; specification.items.len()]);
        Self {
            subject,
            script,
            reporter,
            explains,
            simulator,
            evaluator,
            variables,
            recording,
            steps: 0,
            notes,
            is_noted,
        }
    }

    fn signals(&self) -> &'a Signals {
        &self.subject.specification.signals
    }

    fn run(mut self) -> ScenarioResult {
        let (mut first_probe, mut failure) = (0, None);
        for (position, statement) in self.script.statements.iter().enumerate() {
            let (steps, waits, conjuncts) = match &statement.action {
                Action::Set(settings) => {
                    settings.iter().for_each(|(input, value)| self.simulator.set(input, value));
                    continue;
                }
                Action::For { steps, expectation } => (*steps, false, expectation.conjuncts()),
                Action::Within { steps, expectation } => (*steps, true, expectation.conjuncts()),
            };
            failure = self.take(&Stretch { position, steps, waits, conjuncts, first_probe });
            first_probe += conjuncts.len();
            if failure.is_some() {
                break;
            }
        }
        ScenarioResult {
            name: self.script.name.clone(),
            line: self.script.line,
            passed: failure.is_none(),
            steps: self.steps,
            time: self.signals().time_of(self.steps),
            failure,
            broken_assumptions: self.notes,
            run: self.recording,
        }
    }

    /// Takes the steps of a statement, up to the one in which it fails.
    fn take(&mut self, stretch: &Stretch) -> Option<ScenarioFailure> {
        let (first, end) = (self.steps, self.steps + stretch.steps);
        while self.steps < end {
            if !self.evaluate() {
                let message = format!("the controller has ended the trace after {}", self.length(self.steps));
                return Some(self.failure(stretch, message, &[]));
            }
            self.note_broken_assumptions(stretch.position);
            let holds = self.holds(stretch);
            if !holds && (!stretch.waits || self.steps + 1 == end) {
                return Some(self.fail(stretch, first));
            }
            if holds && stretch.waits {
                self.finish_steps(1);
                break;
            }
            // If nothing changes, all steps up to the last are this one again.
            self.finish_steps((end - self.steps - 1).max(1));
        }
        None
    }

    /// Works out the next step, unless a finite trace has ended.
    fn evaluate(&mut self) -> bool {
        self.simulator.evaluate();
        let goes_on = !self.simulator.has_ended();
        if goes_on {
            self.evaluator.evaluate(self.simulator.row());
        }
        goes_on
    }

    fn holds(&self, stretch: &Stretch) -> bool {
        (0..stretch.conjuncts.len()).all(|conjunct| self.evaluator.probe(stretch.first_probe + conjunct))
    }

    /// The value of one of the variables in the step that is evaluated.
    fn number(&self, position: usize) -> i64 {
        let row = self.simulator.row();
        row.get(position).copied().unwrap_or_else(|| self.evaluator.register(position - row.len()))
    }

    /// Ends the step that is evaluated. If it changes nothing, it counts as `repeats` steps.
    fn finish_steps(&mut self, repeats: u64) {
        let row: Option<Vec<i64>> =
            self.recording.is_some().then(|| (0..self.variables.len()).map(|own| self.number(own)).collect());
        let steps = if self.simulator.commit() | self.evaluator.commit() { 1 } else { repeats };
        if let Some((recording, row)) = self.recording.as_mut().zip(row) {
            recording.add(row, steps);
        }
        self.steps += steps;
        if self.steps.is_multiple_of(PROGRESS_STEPS) {
            self.reporter.progress(format_args!("running `{}`: {}", self.script.name, self.length(self.steps)));
        }
    }

    fn note_broken_assumptions(&mut self, statement: usize) {
        for item in self.simulator.broken() {
            if !std::mem::replace(&mut self.is_noted[item], true) {
                let remedy = self.simulator.breach(item).remedy().map(|own| format!("; {own}")).unwrap_or_default();
                let (step, assumption) = (self.signals().timed(self.steps as usize), self.subject.mention(item));
                self.notes.push(BrokenAssumption {
                    statement,
                    line: self.script.statements[statement].line,
                    step: self.steps,
                    time: self.signals().time_of(self.steps),
                    name: self.subject.labels[item].name.clone(),
                    message: format!("step {step} breaks the assumption {assumption}{remedy}"),
                });
            }
        }
    }

    /// The failure of a statement that began in step `first`, in the step that is evaluated.
    fn fail(&mut self, stretch: &Stretch, first: u64) -> ScenarioFailure {
        let is_false = |(probe, _): &(usize, &TypedFormula)| !self.evaluator.probe(stretch.first_probe + probe);
        let false_ones = stretch.conjuncts.iter().enumerate().filter(is_false).map(|(_, own)| own.clone());
        let culprit = TypedFormula::and(false_ones);
        let quoted = format!("`{}`", culprit.print(self.signals(), Dialect::Ctls).abbreviated(LONGEST_FORMULA));
        let step = self.signals().timed(self.steps as usize);
        let message = match self.steps - first {
            1.. if stretch.waits => format!("{quoted} is still false in step {step}, the last of the wait"),
            0 => format!("{quoted} is false in step {step}"),
            held => format!("{quoted} is false in step {step}, after it has held for {}", self.length(held)),
        };
        let mut failure = self.failure(stretch, message, &culprit.signals());
        self.finish_steps(1);
        if let Some(late) = (self.explains && stretch.waits).then(|| self.overtime(stretch)).flatten() {
            failure.message += &format!("; the wait would have to be {} longer", self.length(late));
        }
        failure
    }

    /// `read` are the signals of what is false.
    fn failure(&self, stretch: &Stretch, message: String, read: &[Signal]) -> ScenarioFailure {
        let positions = |bits: &[Signal]| -> Vec<usize> {
            (0..self.variables.len()).filter(|&own| bits.contains(&self.variables[own].bits[0])).collect()
        };
        let outputs = |bits: &[Signal]| -> Vec<usize> {
            positions(bits).into_iter().filter(|&own| self.variables[own].role == Role::Output).collect()
        };
        let explained =
            Some(outputs(read)).filter(|own| !own.is_empty()).unwrap_or_else(|| outputs(&self.causes(read)));
        let (mut shown, mut reasons) = (positions(read), Vec::new());
        let oracle = LazyCell::new(|| Reasons::new(self.subject));
        for position in explained.into_iter().take(if self.explains { MOST_REASONS } else { 0 }) {
            let why = oracle.why_in(&self.evaluator, self.simulator.row(), &self.variables[position]);
            let items = why.items.iter().map(|&item| &self.subject.specification.items[item]);
            shown.push(position);
            shown.extend(items.flat_map(|item| positions(&item.formula.signals())));
            reasons.push(why.text);
        }
        let value =
            |own: usize| (self.variables[own].to_string(), value_of(&self.variables[own], self.number(own)).into());
        let mut values = Values(shown.into_iter().map(value).collect());
        values.0.truncate(MOST_VALUES);
        let ScriptLine { line, text, .. } = &self.script.statements[stretch.position];
        let (statement, step, time) = (stretch.position, self.steps, self.signals().time_of(self.steps));
        ScenarioFailure { statement, line: *line, text: text.clone(), step, time, message, values, reasons }
    }

    /// What some registers are computed from, and what the assumptions tie some inputs to: the motor, for a lift's floor.
    fn causes(&self, read: &[Signal]) -> Vec<Signal> {
        let assumptions = self.subject.specification.assumptions().map(|item| item.formula.signals());
        let tied = assumptions.filter(|bits| bits.iter().any(|bit| read.contains(bit))).flatten();
        self.signals().cone(read.iter().copied().chain(tied).collect()).into_iter().collect()
    }

    /// How many more steps a wait would have needed, unless those are very many. They are no part of the run.
    fn overtime(&mut self, stretch: &Stretch) -> Option<u64> {
        for late in 1..=(stretch.steps * OVERTIME_FACTOR).clamp(LEAST_OVERTIME, MOST_OVERTIME) {
            self.evaluate().then_some(())?;
            if self.holds(stretch) {
                return Some(late);
            }
            (self.simulator.commit() | self.evaluator.commit()).then_some(())?;
        }
        None
    }

    fn length(&self, steps: u64) -> String {
        self.signals().time_of(steps).unwrap_or_else(|| ctlstar_explain::counted(steps, "step"))
    }
}
