//! A controller, as gates or as a list of states.

use std::borrow::Cow;

use ctlstar_budget::within;
use ctlstar_logic::{MachineKind, Signals};
use serde::{Deserialize, Serialize};

use crate::circuit::Circuit;
use crate::machine::Machine;

/// A list of more states than this is of no use to a reader, or to a drawing.
pub const SHORT_LIST: usize = 300;
/// For finding out whether a circuit's list is short: some tens of milliseconds.
const LISTING_STEPS: u64 = 2_000_000;

/// One controller, in the form in which it was made. The other form is a view, which behaves the same.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Controller {
    Circuit(Circuit),
    Machine(Machine),
}

impl From<Circuit> for Controller {
    fn from(circuit: Circuit) -> Self {
        Self::Circuit(circuit)
    }
}

impl From<Machine> for Controller {
    fn from(machine: Machine) -> Self {
        Self::Machine(machine)
    }
}

impl Controller {
    pub fn signals(&self) -> &Signals {
        match self {
            Self::Circuit(circuit) => &circuit.signals,
            Self::Machine(machine) => &machine.signals,
        }
    }

    pub fn kind(&self) -> MachineKind {
        match self {
            Self::Circuit(circuit) => circuit.kind,
            Self::Machine(machine) => machine.kind,
        }
    }

    /// The same controller over `signals`, whose outputs are the first of its own.
    pub fn hide_helpers(self, signals: &Signals) -> Self {
        match self {
            Self::Circuit(circuit) => circuit.hide_helpers(signals).into(),
            Self::Machine(machine) => machine.hide_helpers(signals).into(),
        }
    }

    /// The gates. For a list of states, that takes a search for a good encoding.
    pub fn circuit(&self) -> Cow<'_, Circuit> {
        match self {
            Self::Circuit(circuit) => Cow::Borrowed(circuit),
            Self::Machine(machine) => Cow::Owned(Circuit::from_machine(machine)),
        }
    }

    /// The gates, with no search for few of them.
    pub fn into_plain_circuit(self) -> Circuit {
        match self {
            Self::Circuit(circuit) => circuit,
            Self::Machine(machine) => Circuit::numbering(&machine),
        }
    }

    /// The list of states, if it was made as one.
    pub fn listed(&self) -> Option<&Machine> {
        match self {
            Self::Circuit(_) => None,
            Self::Machine(machine) => Some(machine),
        }
    }

    /// The list of states. A circuit is unfolded unless it has more than `most_states`, and equal states are merged.
    pub fn machine(&self, most_states: usize) -> Option<Cow<'_, Machine>> {
        match self {
            Self::Circuit(circuit) => circuit.to_machine(most_states).map(|machine| Cow::Owned(machine.quotient())),
            Self::Machine(machine) => Some(Cow::Borrowed(machine)),
        }
    }

    /// The list of states, if it was made as one or has at most [`SHORT_LIST`].
    pub fn short_list(&self) -> Option<Cow<'_, Machine>> {
        within(LISTING_STEPS, || self.machine(SHORT_LIST))?
    }

    /// The view that a person steps through: a short list, whose states a drawing can show, or else the circuit.
    pub fn view(&self) -> Self {
        self.short_list().map_or_else(|| self.clone(), |list| list.into_owned().into())
    }
}
