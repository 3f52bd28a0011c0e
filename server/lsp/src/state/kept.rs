//! The machine or strategy that a command found, which later commands name by its handle.

use ctlstar_explain::{Opponent, Subject};
use ctlstar_logic::MachineKind;

use crate::protocol::{Handle, HandleSubject};

pub struct Kept {
    pub id: u64,
    pub subject: Subject,
    pub opponent: Opponent,
}

impl Kept {
    pub fn handle(&self, meaning: String) -> Handle {
        let signals = &self.subject.specification.signals;
        let name = |signal| signals.name(signal).to_owned();
        Handle {
            id: self.id,
            meaning,
            subject: match self.opponent {
                Opponent::Machine(_) => HandleSubject::Machine,
                Opponent::Environment { .. } => HandleSubject::Strategy,
            },
            states: self.opponent.states(),
            mealy: self.subject.specification.kind == MachineKind::Mealy,
            inputs: signals.inputs().map(name).collect(),
            outputs: signals.outputs().map(name).collect(),
        }
    }
}
