//! Signals that were taken out of the formula, and how a machine gets them back.

use ctlstar_bdd::Bdd;
use ctlstar_logic::{Formula, Kind, Signal};
use ctlstar_machine::Machine;
use rustc_hash::FxHashMap;

/// A signal that is always equal to a constant or to a literal of another signal.
pub(super) struct Tie {
    pub signal: Signal,
    pub value: Formula,
}

/// In the order in which they were applied.
#[derive(Default)]
pub(super) struct Ties(Vec<Tie>);

impl Ties {
    /// The formula without the tied signals. No value may mention one of them.
    pub fn apply(&mut self, ties: Vec<Tie>, formula: &Formula) -> Formula {
        let values: FxHashMap<_, _> = ties.iter().map(|tie| (tie.signal, tie.value.clone())).collect();
        self.0.extend(ties);
        formula.substitute(|f| if let Kind::Atom(signal) = f.kind() { values.get(signal).cloned() } else { None })
    }

    /// Gives each tied output its value. A tied input needs nothing: the machine was built for its worse value.
    pub fn restore(&self, mut machine: Machine) -> Machine {
        let places: FxHashMap<_, _> = machine.signals.outputs().zip(0_usize..).collect();
        for tie in self.0.iter().rev() {
            let Some(&place) = places.get(&tie.signal) else { continue };
            for state in &mut machine.states {
                state.outputs[place] = match tie.value.as_literal() {
                    None => Bdd::constant(tie.value.as_constant() == Some(true)),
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
