//! Checking a counter-strategy from a file, and showing a run that beats it.

use ctlstar_logic::{Formula, MachineKind, Problem, Role, Signal, Signals};
use ctlstar_machine::{ImportedFile, Lasso, ReadError, StateId};
use serde::{Deserialize, Serialize};

use crate::lowered::Lowered;
use crate::runs::Runs;
use crate::stepper::with_latches;
use crate::subject::{ItemIndex, Subject};
use crate::verify::{free_outputs, mealy_output, overflow, parts};

/// It speaks of inputs and outputs as the specification does.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CounterVerification {
    /// Those of the problem that the system plays, with its helpers.
    pub(crate) signals: Signals,
    /// That problem is the specification's own.
    pub(crate) is_exact: bool,
    /// `None` if they are too hard to count.
    pub(crate) states: Option<u64>,
    pub(crate) free_inputs: Vec<Signal>,
    /// On how the file was read.
    pub(crate) notes: Vec<String>,
    /// Its states have the file's numbers.
    pub(crate) loss: Option<Loss>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Loss {
    /// The system may set its outputs after it has seen the inputs.
    ReadsOutputs {
        state: u32,
        input: Signal,
    },
    Beaten {
        run: Lasso,
        excuse: Option<Excuse>,
    },
}

/// What the environment does on a run that releases the system.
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
    let read = |primal: Problem| Ok((ImportedFile::read_counter_strategy(file, &primal.dual())?, primal));
    let (mut file, primal) = read(primal.clone()).or_else(|_: ReadError| read(written()))?;
    let dual = primal.dual();
    let free_inputs = free_outputs(&file);
    let reads_outputs = (dual.kind == MachineKind::Moore).then(|| mealy_output(&file, &dual)).flatten();
    let overflow = overflow(&mut file).map(|(run, _, bit)| Loss::Beaten { run, excuse: Some(Excuse::LeavesType(bit)) });
    let (controller, numbers, notes) = parts(file);
    let beaten = || {
        let runs = Runs::new(&controller);
        let found = runs.model(&dual.signals).violation(&dual.formula)?;
        let excuse = is_exact.then(|| excuse(subject, &found.lasso)).flatten();
        let mut run = runs.numbered(&found);
        if let Some(numbers) = &numbers {
            run.steps.iter_mut().for_each(|step| step.state = StateId(numbers[step.state.index()]));
        }
        Some(Loss::Beaten { run, excuse })
    };
    let loss = reads_outputs.map(|(state, input)| Loss::ReadsOutputs { state, input }).or(overflow).or_else(beaten);
    let states = crate::play::count_states(&controller);
    Ok(CounterVerification { signals: primal.signals, is_exact, states, free_inputs, notes, loss })
}

fn excuse(subject: &Subject, run: &Lasso) -> Option<Excuse> {
    let fails = |formula: Formula| {
        let lowered = Lowered::new(&subject.only(&[]), &[formula]);
        !with_latches(run, lowered.signals()).satisfies(&lowered.formulas[0])
    };
    let mut inputs = subject.specification.signals.typed_variables().filter(|variable| variable.role == Role::Input);
    let left = inputs.find(|input| run.steps.iter().any(|step| !input.in_type().holds_in(&step.values)));
    let broken = || subject.assumptions().into_iter().find(|&item| fails(subject.meaning(&[item])));
    left.map(|input| Excuse::LeavesType(input.bits[0])).or_else(|| broken().map(Excuse::BreaksAssumption))
}
