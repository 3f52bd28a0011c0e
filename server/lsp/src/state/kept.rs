//! The machine or strategy that a command found, which later commands name by its handle.

use std::sync::Arc;

use ctlstar_explain::{Opponent, Subject, variables};
use ctlstar_ide::count;
use ctlstar_logic::MachineKind;
use ctlstar_machine::{Checked, Controller, Format};

use crate::protocol::{Handle, HandleSubject};
use crate::state::play::LastPlay;

pub struct Kept {
    pub id: u64,
    pub subject: Arc<Subject>,
    pub opponent: Arc<Opponent>,
    pub last_play: LastPlay,
    /// What exports write. The opponent is a view of it, unless that is the environment.
    pub controller: Option<Checked<Controller>>,
    /// The words of its code, unless that is gates.
    pub source: Option<ctlstar_library::Source>,
    /// What generated code says that it was made from.
    pub origin: Vec<(String, String)>,
}

impl Kept {
    pub fn handle(&self, meaning: String) -> Handle {
        let signals = &self.subject.specification.signals;
        let name = |signal| signals.name(signal).to_owned();
        let (subject, formats) = match &self.controller {
            Some(_) => (HandleSubject::Machine, Format::ALL.into()),
            None => (HandleSubject::Strategy, vec![Format::Dot]),
        };
        let states = self.opponent.states();
        let gates = |controller: &Controller| {
            let circuit = controller.circuit();
            let latches = if circuit.latches.len() == 1 { "latch" } else { "latches" };
            format!("{} {latches} and {}", circuit.latches.len(), count(circuit.gate_count(), "gate"))
        };
        let size = states.map(|states| count(states, "state")).or_else(|| self.opponent.controller().map(gates));
        Handle {
            id: self.id,
            meaning,
            subject,
            states: states.map(|states| states as u64),
            listed: states.is_some(),
            size: size.unwrap_or_default(),
            formats,
            has_rules: self.last_play.rules.is_some(),
            variables: variables(signals),
            tick: signals.time_of(1),
            mealy: self.subject.specification.kind == MachineKind::Mealy,
            inputs: signals.inputs().map(name).collect(),
            outputs: signals.outputs().map(name).collect(),
        }
    }
}
