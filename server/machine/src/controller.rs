//! What the solver hands out: a circuit, a list of states, or both.

use std::borrow::Cow;

use ctlstar_logic::{MachineKind, Problem, Signals};
use serde::{Deserialize, Serialize};

use crate::check::Fault;
use crate::circuit::Circuit;
use crate::machine::Machine;

/// Gives a circuit always, and a list of states if there are few.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Controller {
    Circuit(Circuit),
    /// It is encoded only when somebody asks for gates.
    Machine(Machine),
    /// Each solves the problem. They need not behave alike.
    Both(Circuit, Machine),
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
            Self::Circuit(circuit) | Self::Both(circuit, _) => &circuit.signals,
            Self::Machine(machine) => &machine.signals,
        }
    }

    pub fn kind(&self) -> MachineKind {
        match self {
            Self::Circuit(circuit) | Self::Both(circuit, _) => circuit.kind,
            Self::Machine(machine) => machine.kind,
        }
    }

    /// Model checks each form that it has.
    pub fn check(&self, problem: &Problem) -> Result<(), Fault> {
        match self {
            Self::Circuit(circuit) => circuit.check(problem),
            Self::Machine(machine) => machine.check(problem),
            Self::Both(circuit, machine) => circuit.check(problem).and_then(|()| machine.check(problem)),
        }
    }

    pub fn circuit(&self) -> Cow<'_, Circuit> {
        match self {
            Self::Circuit(circuit) | Self::Both(circuit, _) => Cow::Borrowed(circuit),
            Self::Machine(machine) => Cow::Owned(Circuit::from_machine(machine)),
        }
    }

    /// The list of states, if there is one already.
    pub fn listed(&self) -> Option<&Machine> {
        match self {
            Self::Circuit(_) => None,
            Self::Machine(machine) | Self::Both(_, machine) => Some(machine),
        }
    }

    /// The list of states. A circuit is unfolded unless it has more than `most_states`, and equal states are merged.
    pub fn machine(&self, most_states: usize) -> Option<Cow<'_, Machine>> {
        match self {
            Self::Circuit(circuit) => circuit.to_machine(most_states).map(|machine| Cow::Owned(machine.quotient())),
            Self::Machine(machine) | Self::Both(_, machine) => Some(Cow::Borrowed(machine)),
        }
    }
}
