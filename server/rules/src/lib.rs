//! From a checked controller to a program in its specification's own terms, which is proved to behave the same.
//!
//! 1. `roles` finds the file's equations and goals, and `atoms` the conditions that a rule may use.
//! 2. `world` runs the controller beside the memory that those read. `monitors` and `memory` name its further latches.
//! 3. `invariant` finds states that never occur, in which a rule may do anything.
//! 4. `extraction` takes the outputs in turn. Each gets its equation; an earlier element's rule (`shift`); its
//!    `interlocks` and a `choice` that is made of `cover`s or a `list`; or else its gates.
//! 5. [`Checked::implemented_by`] checks the result, and trusts none of this.
//!
//! All work is counted in steps, so one controller always gives the same program.

mod atoms;
mod choice;
mod cover;
mod expressions;
mod extraction;
mod factor;
mod interlocks;
mod invariant;
mod list;
mod memory;
mod monitors;
mod positions;
mod roles;
mod samples;
mod shift;
mod source;
mod world;

use ctlstar_budget::within;
use ctlstar_logic::{Alarm, Signals};
use ctlstar_machine::{Checked, Circuit, Controller, Implementation};
use ctlstar_program::{Draft, Program};

use self::extraction::Extraction;
pub use self::roles::Roles;
pub use self::source::Source;

/// For the rules, their program and its proof together: two or three seconds.
const STEPS: u64 = 100_000_000;
/// Nobody would read the rules of a circuit with more gates for each of its outputs and latches.
const MOST_GATES_PER_FUNCTION: usize = 400;

/// A controller's rules, and the program that each language prints for them.
pub struct Rules {
    pub draft: Draft,
    pub program: Program,
}

impl Implementation for Rules {
    fn lowered_circuit(&self, signals: &Signals) -> Option<Circuit> {
        self.program.lowered(signals).ok().map(|lowered| lowered.circuit)
    }
}

/// The rules of a controller for this source, with the alarm as a further output. Nothing if it has none that are
/// found and proved within the steps; it then stays gates.
pub fn rules(controller: &Checked<Controller>, source: &Source, alarm: Option<&Alarm>) -> Option<Checked<Rules>> {
    let _span = tracing::info_span!("rules").entered();
    let signals = &source.specification.signals;
    // A step's rules cannot speak of the end of the trace, or of a register that runs behind.
    if signals.is_finite() || signals.registers().any(|register| register.later.look_ahead() != Some(0)) {
        return None;
    }
    let circuit = controller.circuit();
    if circuit.gate_count() > MOST_GATES_PER_FUNCTION * circuit.roots().len() {
        return None;
    }
    within(STEPS, || {
        let (mut draft, world) = Extraction::of(&circuit, source)?;
        alarm.into_iter().for_each(|alarm| draft.add_alarm(alarm));
        let program = tracing::info_span!("program").in_scope(|| Program::new(&draft)).ok()?;
        let _span = tracing::info_span!("proof").entered();
        let correspondence = world.correspondence(&program.lowered(&circuit.signals).ok()?.latches);
        controller.implemented_by(Rules { draft, program }, correspondence)
    })?
}
