//! The evidence for UNREALIZABLE: a machine for the environment that the model checker has accepted.
//!
//! It is found by solving the environment's problem afresh, so it does not matter what found the verdict.

use ctlstar_logic::Problem;
use ctlstar_machine::{Circuit, Controller, Effort};

use crate::check::checked;
use crate::engines::Answer;
use crate::options::{Options, Prefer};
use crate::outcome::{InternalError, Progress};
use crate::schedule::subproblems;
use crate::shortcuts::{self, NecessaryPart, necessary_parts};
use crate::translate::witnesses::certifying::stages;

#[derive(Clone, Debug)]
pub enum Refutation {
    /// A machine that the model checker has accepted for the dual of the [`crate::certifying_weakening`].
    Certified(Controller),
    /// The weakening is realisable. For LTL, so is the problem.
    Impossible,
    /// The chosen engine can get no further. A spent budget unwinds instead.
    Unknown { reason: String },
}

/// Looks for a counter-strategy. Of the options, it heeds the engine, the shortcuts, the limits and `polish`.
pub fn refute(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Refutation, InternalError> {
    let _span = tracing::info_span!("certify").entered();
    let Options { engine, shortcuts, polish, memory, engine_steps, .. } = *options;
    let search =
        Options { engine, shortcuts, memory, engine_steps, machine: true, prefer: Prefer::Small, ..Options::default() };
    // All other news would speak of the wrong player.
    let progress = |news| {
        if matches!(news, Progress::Reached { .. }) {
            progress(news);
        }
    };
    let stages = stages(problem);
    let dual = stages.last().expect("there is a last stage").dual();
    let mut parts = Vec::new();
    for stage in &stages {
        let is_new = |new: &NecessaryPart| !parts.iter().any(|old: &NecessaryPart| old.problem == new.problem);
        let new: Vec<_> = necessary_parts(stage, &search).into_iter().filter(is_new).collect();
        parts.extend(new);
    }
    let mut refutation = Refutation::Impossible;
    for (part, answer) in subproblems::in_turn(parts, |part| shortcuts::run(&part.problem.dual(), &search, &progress)) {
        match answer? {
            Answer::Won(controller) => {
                let circuit = as_circuit(part.restore(controller.expect("a machine was asked for")), polish);
                return checked(circuit.into(), &dual).map(Refutation::Certified);
            }
            Answer::Lost(_) => {}
            Answer::GaveUp(reason) => refutation = Refutation::Unknown { reason },
        }
    }
    Ok(refutation)
}

/// The machine was built for a part, so it may be tiny where the whole has many latches and eventualities. The explicit
/// checker would list all their combinations, so it becomes a circuit. Evidence need not be small, so no search for
/// fewer states or for better codes is made.
fn as_circuit(controller: Controller, polish: bool) -> Circuit {
    let circuit = match controller {
        Controller::Machine(machine) => Circuit::numbering(&machine.quotient()),
        Controller::Circuit(circuit) | Controller::Both(circuit, _) => circuit,
    };
    if polish { circuit.optimised(Effort::QUICK) } else { circuit }
}
