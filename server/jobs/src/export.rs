//! Writing a controller out and measuring it. Either can take far more than finding it, so they run under the limits.

use std::sync::Arc;

use ctlstar_logic::Alarm;
use ctlstar_machine::{Circuit, Controller, Format, Naming};
use serde::{Deserialize, Serialize};

use crate::{Job, JobError, Reporter};

/// Counting a circuit's states may take this many steps: about a fifth of a second.
const COUNTING_STEPS: u64 = 5_000_000;
/// A longer list of states is announced before it is made.
const MANY_STATES: usize = 5_000;

/// What to make of a controller.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Delivery {
    pub format: Option<Format>,
    pub naming: Naming,
    /// Becomes a further output of the controller.
    pub alarm: Option<Alarm>,
    pub with_size: bool,
    /// The caller gets the controller itself.
    pub with_controller: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Size {
    /// The reachable states, unless counting them takes too long.
    pub states: Option<u128>,
    pub latches: usize,
    pub gates: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExportedFile {
    pub format: Format,
    /// Shared, since it may take much of the memory that the limit allows.
    pub text: Arc<String>,
}

/// What a [`Delivery`] asks for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Delivered {
    pub file: Option<ExportedFile>,
    pub size: Option<Size>,
    pub controller: Option<Controller>,
}

impl Delivery {
    /// `on_early` gets the result ahead of the count of states, which may be cut short at no loss.
    pub(crate) fn of<T>(
        &self,
        controller: Controller,
        reporter: &Reporter<T>,
        on_early: impl FnOnce(&Delivered),
    ) -> Delivered {
        let controller = self.alarm.iter().fold(controller, |controller, alarm| controller.with_monitor(alarm));
        let lists_states = self.format.is_some_and(Format::lists_states);
        let controller = match controller {
            Controller::Circuit(circuit) if lists_states => listed(circuit, reporter),
            Controller::Machine(machine) if self.with_size => {
                Controller::Both(Circuit::from_machine(&machine), machine)
            }
            controller => controller,
        };
        let size = self.with_size.then(|| {
            let circuit = controller.circuit();
            let states = controller.listed().map(|machine| machine.states.len() as u128);
            Size { states, latches: circuit.latches.len(), gates: circuit.gate_count() }
        });
        let file =
            self.format.map(|format| ExportedFile { format, text: controller.export_as(format, &self.naming).into() });
        let mut delivered = Delivered { file, size, controller: self.with_controller.then(|| controller.clone()) };
        // A circuit beside a list of states need not be that list's.
        let shows_circuit = controller.listed().is_none() || self.format == Some(Format::Aiger);
        if let Some(size) = size.filter(|_| shows_circuit) {
            delivered.size = Some(Size { states: None, ..size });
            on_early(&delivered);
            delivered.size = Some(Size { states: controller.circuit().count_states(COUNTING_STEPS), ..size });
        }
        delivered
    }
}

fn listed<T>(circuit: Circuit, reporter: &Reporter<T>) -> Controller {
    if circuit.latches.len() > MANY_STATES.ilog2() as usize {
        let states = circuit.count_states(COUNTING_STEPS);
        if states.is_none_or(|states| states > MANY_STATES as u128) {
            let small: Vec<_> =
                Format::ALL.into_iter().filter(|format| !format.lists_states()).map(Format::name).collect();
            let states =
                states.map_or("more states than can be counted quickly".into(), |states| format!("{states} states"));
            reporter.notice(format_args!(
                "the machine has {states}, and this format lists each of them; with {} latches and {} gates, it stays small as {}",
                circuit.latches.len(),
                circuit.gate_count(),
                small.join(", "),
            ));
        }
    }
    let machine = circuit.to_machine(usize::MAX).expect("no list is too long").quotient();
    Controller::Both(circuit, machine)
}

#[derive(Serialize, Deserialize)]
pub struct Export {
    pub controller: Controller,
    pub delivery: Delivery,
}

impl Job for Export {
    const NAME: &'static str = "export";
    type Output = Delivered;

    fn work(self, reporter: &Reporter<Delivered>) -> Result<Delivered, JobError> {
        Ok(self.delivery.of(self.controller, reporter, |early| reporter.interim(early)))
    }
}
