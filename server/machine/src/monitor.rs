//! A further output that tells when the inputs have broken the assumptions.

use ctlstar_aig::{Aig, Literal};
use ctlstar_logic::{Alarm, Formula, MachineKind, Role, Signal};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::checked::Checked;
use crate::circuit::{Circuit, formula_gates};
use crate::controller::Controller;

const OUTPUT: &str = "assumptions_broken";

impl Checked<Controller> {
    /// The same controller with the alarm as its last output. That reads the step's inputs, so the whole is Mealy.
    pub fn with_monitor(&self, alarm: &Alarm) -> Self {
        let mut circuit = self.circuit().into_owned();
        let outputs: FxHashMap<_, _> = circuit.output_functions().collect();
        let Circuit { aig, latches, outputs: functions, .. } = &mut circuit;
        let (first_new, mut needed) = (latches.len(), IndexSet::<Signal>::new());
        let mut done = FxHashMap::default();
        let mut gates = |formula: &Formula, needed: &mut IndexSet<Signal>| {
            formula_gates(aig, formula, &mut done, &mut |aig: &mut Aig, atom: &Formula| -> Literal {
                let signal = atom.as_atom().expect("an alarm is propositional");
                match (alarm.signals.latch(signal), outputs.get(&signal)) {
                    // A circuit's latches start false, so one that starts true is kept negated.
                    (Some(latch), _) => {
                        aig.latch((first_new + needed.insert_full(signal).0) as u32).negated_if(latch.first)
                    }
                    (None, Some(&function)) => function,
                    (None, None) => aig.input(signal.0),
                }
            })
        };
        functions.push(gates(&alarm.raised, &mut needed));
        while let Some(latch) =
            needed.get_index(latches.len() - first_new).and_then(|&signal| alarm.signals.latch(signal))
        {
            latches.push(gates(&latch.next, &mut needed).negated_if(latch.first));
        }

        let variables = circuit.signals.variables();
        let mut name = OUTPUT.to_owned();
        while circuit.signals.find(&name).is_some() || variables.iter().any(|variable| variable.name == name) {
            name.push('_');
        }
        circuit.signals.add(name, Role::Output);
        Checked(Circuit { kind: MachineKind::Mealy, ..circuit }.into())
    }
}
