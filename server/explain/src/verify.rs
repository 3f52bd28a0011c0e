//! Checking a machine from a file, and naming what it fails.

use ctlstar_logic::{Formula, MachineKind, Problem, Role, Signal};
use ctlstar_machine::{Imported, Lasso, Overflows, Player, ReadError, read_machine};
use serde::{Deserialize, Serialize};

use crate::lowered::Lowered;
use crate::play::Opponent;
use crate::runs::Runs;
use crate::stepper::with_latches;
use crate::subject::{ItemIndex, Subject, has_exists};
use crate::trace::Trace;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Verification {
    /// The reachable states, unless they are too hard to count.
    pub(crate) states: Option<u64>,
    pub(crate) free_outputs: Vec<Signal>,
    /// The free outputs were read as false, and not checked with every value.
    pub(crate) free_as_false: bool,
    /// On how the file was read.
    pub(crate) notes: Vec<String>,
    /// Its run has the file's numbers for the states.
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
    let mut file = read_machine(file, &problem, Player::System)?;
    let free_outputs = file.free_outputs();
    // Were each path to choose the free outputs, an `E` could hold on a choice that the real machine never makes.
    let needs_settling = has_exists(&problem.formula);
    if needs_settling {
        file.settle_choices();
    }
    let reads_inputs = (problem.kind == MachineKind::Moore).then(|| file.mealy_output()).flatten();
    let mut notes = file.notes();
    let mut failure = reads_inputs
        .map(|(state, output)| Failure::ReadsInputs { state, output })
        .or_else(|| overflow(&file, &mut notes).map(|(path, step, output)| Failure::LeavesType { path, step, output }))
        .or_else(|| violation(subject, &problem, &Runs::new(&file.controller)));
    match &mut failure {
        Some(Failure::Violation(trace)) => file.renumber(&mut trace.path),
        Some(Failure::LeavesType { path, .. } | Failure::NoTrace(path)) => file.renumber(path),
        Some(Failure::ReadsInputs { .. }) | None => {}
    }
    let free_as_false = needs_settling && !free_outputs.is_empty();
    Ok(Verification {
        states: crate::play::count_states(&file.controller),
        free_outputs,
        free_as_false,
        notes,
        failure,
    })
}

impl Opponent {
    /// A machine from a HOA or AIGER file, and what to remark on how it was read.
    pub fn read(subject: &Subject, file: &[u8]) -> Result<(Self, Vec<String>), ReadError> {
        let mut file = read_machine(file, &subject.specification.problem(), Player::System)?;
        let is_free = !file.free_outputs().is_empty();
        file.settle_choices();
        let (mut notes, Imported { controller, numbers, .. }) = (file.notes(), file);
        notes.extend(is_free.then(|| "the machine leaves outputs free in some steps; they are read as false".into()));
        // Without the coalitions' strategies, the machine can still be stepped.
        let takeovers = crate::takeovers(subject, &controller).unwrap_or_else(|fault| {
            notes.push(format!("the coalitions have no strategy to play: {fault}"));
            Vec::new()
        });
        Ok((Self::Machine { controller, numbers, takeovers }, notes))
    }
}

/// A run on which an output port holds a number that is too large or too small even for the spare codes of its type.
/// It comes with the step, and with the first bit of the output.
pub(crate) fn overflow(file: &Imported, notes: &mut Vec<String>) -> Option<(Lasso, usize, Signal)> {
    let Overflows { circuit, flags } = file.overflows.clone()?;
    let signals = circuit.signals.clone();
    let raised = Formula::or(flags.iter().map(|&(flag, _)| Formula::atom(flag)));
    let never = signals.on_trace(&signals.in_type(Role::Input).globally().implies((!raised.clone()).globally()));
    let controller = circuit.into();
    let runs = Runs::new(&controller);
    let mut path = runs.numbered(&runs.model(&signals).violation(&never)?);
    let step = path.steps.iter().position(|step| raised.holds_in(&step.values)).expect("the run was sought for it");
    let &(_, output) = flags.iter().find(|&&(flag, _)| path.steps[step].values.get(flag)).expect("one is raised");
    path.steps.iter_mut().for_each(|step| flags.iter().for_each(|&(flag, _)| step.values.set(flag, false)));
    notes.push("a port holds a number outside its type, of which a run shows only the lowest bits".into());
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
    let leaves_type = runs.reach(&subject.only(&[]), &!Formula::and(outputs().map(|output| output.in_type().typed())));
    if let Some((path, step)) = leaves_type {
        let output = outputs().find(|output| !output.in_type().holds_in(&path.steps[step].values));
        return Some(Failure::LeavesType { output: output.expect("the step was sought for it").bits[0], path, step });
    }
    // An LTL guarantee that holds on this run is not the one that it breaks, and so needs no model check.
    let is_suspect = |&item: &ItemIndex| {
        let lowered = Lowered::new(&subject.only(&[]), &[subject.meaning(&[item])]);
        let meaning = &lowered.formulas[0];
        meaning.has_quantifier() || !with_latches(&run.lasso, lowered.signals()).satisfies(meaning)
    };
    let mut suspects = subject.guarantees().into_iter().filter(is_suspect);
    let trace = suspects.find_map(|item| Trace::failing(subject, item, runs));
    Some(Failure::Violation(Box::new(trace.expect("a conjunction fails only where a conjunct does"))))
}
