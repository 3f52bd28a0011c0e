//! The machine or strategy that a command found, which later commands name by its handle.

use ctlstar_explain::{Opponent, Subject, variables};
use ctlstar_ide::count;
use ctlstar_library::Size;
use ctlstar_logic::MachineKind;
use ctlstar_machine::{Checked, Controller, Format, SHORT_LIST};

use crate::protocol::{Handle, HandleSubject};

pub struct Kept {
    pub id: u64,
    pub subject: Subject,
    pub opponent: Opponent,
    /// The opponent, unless that is the environment.
    pub controller: Option<Checked<Controller>>,
    /// What generated code says that it was made from.
    pub origin: Vec<(String, String)>,
}

impl Kept {
    /// `size` is that of the controller, where the solver has measured it.
    pub fn handle(&self, meaning: String, size: Option<Size>) -> Handle {
        let signals = &self.subject.specification.signals;
        let name = |signal| signals.name(signal).to_owned();
        let (subject, formats) = match &self.controller {
            Some(_) => (HandleSubject::Machine, Format::ALL.into()),
            None => (HandleSubject::Strategy, vec![Format::Dot]),
        };
        let listed_states = self.opponent.states();
        let states = listed_states.map(|states| states as u128).or(size.and_then(|size| size.states));
        let size = match (listed_states, &self.controller) {
            (Some(states), controller) if states <= SHORT_LIST || controller.is_none() => count(states, "state"),
            (_, controller) => {
                let gates = controller.as_deref().or(self.opponent.controller()).map(|controller| {
                    let circuit = controller.circuit();
                    let latches = circuit.latches.len();
                    format!(
                        "{latches} latch{} and {}",
                        if latches == 1 { "" } else { "es" },
                        count(circuit.gate_count(), "gate")
                    )
                });
                states.map(|states| format!("{states} states, ")).unwrap_or_default() + &gates.unwrap_or_default()
            }
        };
        Handle {
            id: self.id,
            meaning,
            subject,
            states: states.and_then(|states| states.try_into().ok()),
            listed: listed_states.is_some(),
            size,
            formats,
            variables: variables(signals),
            mealy: self.subject.specification.kind == MachineKind::Mealy,
            inputs: signals.inputs().map(name).collect(),
            outputs: signals.outputs().map(name).collect(),
        }
    }
}
