//! Checking a machine from a file, and naming what it fails.

use ctlstar_logic::{Formula, MachineKind, Problem, Role, Signal};
use ctlstar_machine::{Controller, ImportedFile, Lasso, Overflows, ReadError, StateId, SymbolicChecker};
use serde::{Deserialize, Serialize};

use crate::lowered::Lowered;
use crate::play::Opponent;
use crate::runs::Runs;
use crate::stepper::with_latches;
use crate::subject::{ItemIndex, Subject, has_exists};
use crate::trace::Trace;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Verification {
    /// `None` if they are too hard to count.
    pub(crate) states: Option<u64>,
    pub(crate) free_outputs: Vec<Signal>,
    /// The free outputs were read as false, and not checked with every value.
    pub(crate) free_as_false: bool,
    /// On how the file was read.
    pub(crate) notes: Vec<String>,
    /// Its states have the file's numbers.
    pub(crate) failure: Option<Failure>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Failure {
    /// The specification asks for a Moore machine.
    ReadsInputs {
        state: u32,
        output: Signal,
    },
    /// At this step of the path, the output with this bit holds a code that is no value.
    LeavesType {
        path: Lasso,
        step: usize,
        output: Signal,
    },
    /// On this path, `__SigAlive__` marks no finite trace.
    NoTrace(Lasso),
    Violation(Box<Trace>),
}

impl Verification {
    pub fn holds(&self) -> bool {
        self.failure.is_none()
    }
}

/// Model checks a HOA or AIGER file.
pub fn verify(subject: &Subject, file: &[u8]) -> Result<Verification, ReadError> {
    let problem = subject.specification.problem();
    let mut file = ImportedFile::read(file, &problem)?;
    let free_outputs = free_outputs(&file);
    // Were each path to choose the free outputs, an `E` could hold on a choice that the real machine never makes.
    let needs_settling = has_exists(&problem.formula);
    if needs_settling {
        settle(&mut file);
    }
    let reads_inputs = (problem.kind == MachineKind::Moore).then(|| mealy_output(&file, &problem)).flatten();
    let reads_inputs = reads_inputs.map(|(state, output)| Failure::ReadsInputs { state, output });
    let overflow = overflow(&mut file).map(|(path, step, output)| Failure::LeavesType { path, step, output });
    let (controller, numbers, notes) = parts(file);
    let number = |state: StateId| numbers.as_ref().map_or(state.0, |numbers| numbers[state.index()]);
    let mut failure = reads_inputs.or(overflow).or_else(|| violation(subject, &problem, &Runs::new(&controller)));
    let path = match &mut failure {
        Some(Failure::Violation(trace)) => Some(&mut trace.path),
        Some(Failure::LeavesType { path, .. } | Failure::NoTrace(path)) => Some(path),
        Some(Failure::ReadsInputs { .. }) | None => None,
    };
    path.into_iter().flat_map(|path| &mut path.steps).for_each(|step| step.state = StateId(number(step.state)));
    let free_as_false = needs_settling && !free_outputs.is_empty();
    Ok(Verification { states: crate::play::count_states(&controller), free_outputs, free_as_false, notes, failure })
}

impl Opponent {
    /// A machine from a HOA or AIGER file, and what to remark on how it was read.
    pub fn read(subject: &Subject, file: &[u8]) -> Result<(Self, Vec<String>), ReadError> {
        let mut file = ImportedFile::read(file, &subject.specification.problem())?;
        let is_free = !free_outputs(&file).is_empty();
        settle(&mut file);
        let (controller, numbers, mut notes) = parts(file);
        notes.extend(is_free.then(|| "the machine leaves outputs free in some steps; they are read as false".into()));
        // Without them the machine can still be stepped.
        let takeovers = crate::takeovers(subject, &controller).unwrap_or_else(|fault| {
            notes.push(format!("the coalitions have no strategy to play: {fault}"));
            Vec::new()
        });
        Ok((Self::Machine { controller, numbers, takeovers }, notes))
    }
}

pub(crate) fn free_outputs(file: &ImportedFile) -> Vec<Signal> {
    match file {
        ImportedFile::States(listed) => listed.free_outputs(),
        ImportedFile::Circuit(imported) => imported.free_outputs(),
    }
}

fn settle(file: &mut ImportedFile) {
    match file {
        ImportedFile::States(listed) => listed.settle_free_outputs(),
        ImportedFile::Circuit(imported) => imported.settle_choices(),
    }
}

/// The controller, what the file calls its states, and the notes on reading it.
pub(crate) fn parts(file: ImportedFile) -> (Controller, Option<Vec<u32>>, Vec<String>) {
    match file {
        ImportedFile::States(listed) => (listed.machine.into(), Some(listed.numbers), listed.notes),
        ImportedFile::Circuit(imported) => (imported.circuit.into(), None, imported.notes),
    }
}

/// A state, by the file's number, and an output that depends on the inputs there.
pub(crate) fn mealy_output(file: &ImportedFile, problem: &Problem) -> Option<(u32, Signal)> {
    match file {
        ImportedFile::States(listed) => {
            listed.mealy_output().map(|(state, output)| (listed.numbers[state.index()], output))
        }
        ImportedFile::Circuit(imported) => {
            let found = SymbolicChecker::new(&imported.circuit, &problem.signals).mealy_output();
            // A circuit's states have no numbers, but for the first.
            found.map(|(state, output)| (u32::from(state != imported.circuit.start()), output))
        }
    }
}

/// A run on which an output port holds a number that is too large or too small even for the spare codes of its type.
/// It comes with the step, and with the first bit of the output.
pub(crate) fn overflow(file: &mut ImportedFile) -> Option<(Lasso, usize, Signal)> {
    let ImportedFile::Circuit(imported) = file else { return None };
    let Overflows { circuit, flags } = imported.overflows.take()?;
    let signals = circuit.signals.clone();
    let raised = Formula::or(flags.iter().map(|&(flag, _)| Formula::atom(flag)));
    let never = signals.on_trace(&signals.in_type(Role::Input).globally().implies((!raised.clone()).globally()));
    let controller = circuit.into();
    let runs = Runs::new(&controller);
    let mut path = runs.numbered(&runs.model(&signals).violation(&never)?);
    let step = path.steps.iter().position(|step| raised.holds_in(&step.values)).expect("the run was sought for it");
    let &(_, output) = flags.iter().find(|&&(flag, _)| path.steps[step].values.get(flag)).expect("one is raised");
    path.steps.iter_mut().for_each(|step| flags.iter().for_each(|&(flag, _)| step.values.set(flag, false)));
    imported.notes.push("a port holds a number outside its type, of which a run shows only the lowest bits".into());
    Some((path, step, output))
}

fn violation(subject: &Subject, problem: &Problem, runs: &Runs) -> Option<Failure> {
    let run = runs.model(&problem.signals).violation(&problem.formula)?;
    let signals = &subject.specification.signals;
    if signals.is_finite()
        && let Some(run) = runs.model(&problem.signals).violation(&signals.trace_ends())
    {
        return Some(Failure::NoTrace(runs.numbered(&run)));
    }
    let outputs = || signals.typed_variables().filter(|variable| variable.role == Role::Output);
    let leaves_type = runs.reach(&subject.only(&[]), &!Formula::and(outputs().map(|output| output.in_type())));
    if let Some((path, step)) = leaves_type {
        let output = outputs().find(|output| !output.in_type().holds_in(&path.steps[step].values));
        return Some(Failure::LeavesType { output: output.expect("the step was sought for it").bits[0], path, step });
    }
    // The run clears those guarantees in LTL that hold on it.
    let is_suspect = |&item: &ItemIndex| {
        let lowered = Lowered::new(&subject.only(&[]), &[subject.meaning(&[item])]);
        let meaning = &lowered.formulas[0];
        meaning.has_quantifier() || !with_latches(&run.lasso, lowered.signals()).satisfies(meaning)
    };
    let mut suspects = subject.guarantees().into_iter().filter(is_suspect);
    let trace = suspects.find_map(|item| Trace::failing(subject, item, runs));
    Some(Failure::Violation(Box::new(trace.expect("a conjunction fails only where a conjunct does"))))
}
