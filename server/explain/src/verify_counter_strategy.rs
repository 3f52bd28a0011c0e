//! Checking a counter-strategy from a file, and showing a run that beats it.

use ctlstar_logic::{MachineKind, Problem, Role, Signal, Signals, TypedFormula};
use ctlstar_machine::{Lasso, Player, ReadError, read_machine};
use serde::{Deserialize, Serialize};

use crate::lowered::Lowered;
use crate::runs::Runs;
use crate::stepper::with_latches;
use crate::subject::{ItemIndex, Subject};
use crate::verify::overflow;

/// The result of checking a counter-strategy. Its inputs and outputs are those of the specification, not of the dual.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CounterVerification {
    /// The specification's signals, and those that the weakening or the reduction adds.
    pub(crate) signals: Signals,
    /// The counter-strategy plays against the specification itself, and not against a weakening or a reduction.
    pub(crate) is_exact: bool,
    /// The reachable states, unless they are too hard to count.
    pub(crate) states: Option<u64>,
    pub(crate) free_inputs: Vec<Signal>,
    /// On how the file was read.
    pub(crate) notes: Vec<String>,
    /// Its run has the file's numbers for the states.
    pub(crate) loss: Option<Loss>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Loss {
    /// An input depends on the same step's outputs, although a Mealy system sets those after it.
    ReadsOutputs {
        state: u32,
        input: Signal,
    },
    Beaten {
        run: Lasso,
        excuse: Option<Excuse>,
    },
}

/// What the environment does wrong on a run, so that the system owes it nothing.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Excuse {
    /// The input with this bit holds a code that is no value.
    LeavesType(Signal),
    BreaksAssumption(ItemIndex),
}

impl CounterVerification {
    pub fn holds(&self) -> bool {
        self.loss.is_none()
    }
}

/// Model checks a HOA or AIGER file against the dual of `primal`, an LTL problem that may have latches.
/// `is_exact` says that this is the specification's own problem.
///
/// `written` gives the problem as `translate --dual` prints it, with the latches as outputs of the system.
/// Another tool has seen that, so its machine may read them.
pub fn verify_counter_strategy(
    subject: &Subject,
    primal: &Problem,
    is_exact: bool,
    written: impl FnOnce() -> Problem,
    file: &[u8],
) -> Result<CounterVerification, ReadError> {
    let read = |primal: Problem| Ok((read_machine(file, &primal.dual(), Player::Environment)?, primal));
    let (file, primal) = read(primal.clone()).or_else(|_: ReadError| read(written()))?;
    let (dual, mut notes) = (primal.dual(), file.notes());
    let beaten = || {
        let runs = Runs::new(&file.controller);
        let found = runs.model(&dual.signals).violation(&dual.formula)?;
        let excuse = is_exact.then(|| excuse(subject, &found.lasso)).flatten();
        let mut run = runs.numbered(&found);
        file.renumber(&mut run);
        Some(Loss::Beaten { run, excuse })
    };
    let reads_outputs = (dual.kind == MachineKind::Moore).then(|| file.mealy_output()).flatten();
    let leaves_type = |(run, _, bit)| Loss::Beaten { run, excuse: Some(Excuse::LeavesType(bit)) };
    let loss = reads_outputs.map(|(state, input)| Loss::ReadsOutputs { state, input });
    let loss = loss.or_else(|| overflow(&file, &mut notes).map(leaves_type)).or_else(beaten);
    let (states, free_inputs) = (crate::play::count_states(&file.controller), file.free_outputs());
    Ok(CounterVerification { signals: primal.signals, is_exact, states, free_inputs, notes, loss })
}

fn excuse(subject: &Subject, run: &Lasso) -> Option<Excuse> {
    let fails = |formula: TypedFormula| {
        let lowered = Lowered::new(&subject.only(&[]), &[formula]);
        !with_latches(run, lowered.signals()).satisfies(&lowered.formulas[0])
    };
    let mut inputs = subject.specification.signals.typed_variables().filter(|variable| variable.role == Role::Input);
    let left = inputs.find(|input| run.steps.iter().any(|step| !input.in_type().holds_in(&step.values)));
    let broken = || subject.assumptions().into_iter().find(|&item| fails(subject.meaning(&[item])));
    left.map(|input| Excuse::LeavesType(input.bits[0])).or_else(|| broken().map(Excuse::BreaksAssumption))
}
