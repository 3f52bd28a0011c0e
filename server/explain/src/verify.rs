//! Checking a machine from a file, and naming what it fails.

use ctlstar_logic::{MachineKind, Signal};
use ctlstar_machine::{Checker, Imported, ReadError, StateId};
use serde::{Deserialize, Serialize};

use crate::subject::{Subject, has_exists};
use crate::trace::Trace;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Verification {
    pub(crate) states: usize,
    pub(crate) free_outputs: Vec<Signal>,
    /// The free outputs were read as false, and not checked with every value.
    pub(crate) free_as_false: bool,
    /// Its states have the file's numbers.
    pub(crate) failure: Option<Failure>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Failure {
    /// The specification asks for a Moore machine.
    ReadsInputs {
        state: StateId,
        output: Signal,
    },
    Violation(Trace),
}

impl Verification {
    pub fn holds(&self) -> bool {
        self.failure.is_none()
    }
}

/// Model checks a HOA or AIGER file.
pub fn verify(subject: &Subject, file: &[u8]) -> Result<Verification, ReadError> {
    let problem = subject.specification.problem();
    let mut imported = Imported::read(file, &problem)?;
    let free_outputs = imported.free_outputs();
    // Were each path to choose the free outputs, an `E` could hold on a choice that the real machine never makes.
    let free_as_false = !free_outputs.is_empty() && has_exists(&problem.formula);
    if free_as_false {
        imported.settle_free_outputs();
    }
    let number = |state: StateId| StateId(imported.numbers[state.index()]);
    let reads_inputs = (problem.kind == MachineKind::Moore).then(|| imported.mealy_output()).flatten();
    let failure =
        reads_inputs.map(|(state, output)| Failure::ReadsInputs { state: number(state), output }).or_else(|| {
            let mut checker = Checker::new(&imported.machine);
            let path = checker.violation(&problem.formula)?;
            let blamed =
                subject.guarantees().into_iter().find_map(|item| Trace::blaming(subject, item, &mut checker, &path));
            let mut trace = blamed.expect("a conjunction fails only where a conjunct does");
            trace.path.steps.iter_mut().for_each(|step| step.state = number(step.state));
            Some(Failure::Violation(trace))
        });
    Ok(Verification { states: imported.numbers.len(), free_outputs, free_as_false, failure })
}
