//! Signals that were taken out of the formula, and how a machine gets them back.

use ctlstar_aig::Literal;
use ctlstar_bdd::Bdd;
use ctlstar_logic::{Formula, Kind, Signal};
use ctlstar_machine::{Circuit, Controller, Machine};
use rustc_hash::FxHashMap;

/// A signal that is always equal to a constant or to a literal of another signal.
pub(super) struct Substitution {
    pub signal: Signal,
    pub value: Formula,
}

/// In the order in which they were applied.
#[derive(Default)]
pub(super) struct Substitutions(Vec<Substitution>);

impl Substitutions {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The formula without the replaced signals. No value may mention one of them.
    pub fn apply(&mut self, substitutions: Vec<Substitution>, formula: &Formula) -> Formula {
        let values: FxHashMap<_, _> =
            substitutions.iter().map(|substitution| (substitution.signal, substitution.value.clone())).collect();
        self.0.extend(substitutions);
        formula.substitute(|f| if let Kind::Atom(signal) = f.kind() { values.get(signal).cloned() } else { None })
    }

    /// Gives each replaced output its value. A replaced input needs nothing: the machine was built for its worse value.
    pub fn restore(&self, controller: Controller) -> Controller {
        match controller {
            Controller::Circuit(circuit) => self.restore_gates(circuit).into(),
            Controller::Machine(machine) => self.restore_states(machine).into(),
        }
    }

    fn restore_gates(&self, mut circuit: Circuit) -> Circuit {
        let places: FxHashMap<_, _> = circuit.signals.outputs().zip(0_usize..).collect();
        for substitution in self.0.iter().rev() {
            let Some(&place) = places.get(&substitution.signal) else { continue };
            circuit.outputs[place] = match substitution.value.as_literal() {
                None => Literal::constant(substitution.value.as_constant() == Some(true)),
                Some((other, value)) => places
                    .get(&other)
                    .map_or_else(|| circuit.aig.input(other.0), |&at| circuit.outputs[at])
                    .negated_if(!value),
            };
        }
        circuit
    }

    fn restore_states(&self, mut machine: Machine) -> Machine {
        let places: FxHashMap<_, _> = machine.signals.outputs().zip(0_usize..).collect();
        for substitution in self.0.iter().rev() {
            let Some(&place) = places.get(&substitution.signal) else { continue };
            for state in &mut machine.states {
                state.outputs[place] = match substitution.value.as_literal() {
                    None => Bdd::constant(substitution.value.as_constant() == Some(true)),
                    Some((other, value)) => {
                        let function =
                            places.get(&other).map_or_else(|| machine.bdds.var(other), |&at| state.outputs[at]);
                        machine.bdds.iff(function, Bdd::constant(value))
                    }
                };
            }
        }
        machine
    }
}
