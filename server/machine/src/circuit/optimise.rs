//! The gate optimiser, on a circuit with signals.

use ctlstar_aig::{Effort, Leaf, Optimised, Sequential};
use ctlstar_logic::MachineKind;
use rustc_hash::FxHashMap;

use super::Circuit;

impl Circuit {
    /// A circuit with no more gates and latches that gives the same outputs on every sequence of inputs.
    pub fn optimised(&self, effort: Effort) -> Self {
        let _span = tracing::info_span!("optimise", gates_before = self.gate_count()).entered();
        let is_moore = self.kind == MachineKind::Moore;
        let Optimised { aig, latches, outputs, kept_latches } =
            Sequential { aig: &self.aig, latches: &self.latches, outputs: &self.outputs, is_moore }.optimised(effort);
        let numbers: FxHashMap<_, _> = kept_latches.into_iter().zip(0..).collect();
        let renamed = |&leaf: &Leaf| match leaf {
            Leaf::Input(_) => Some(leaf),
            Leaf::Latch(old) => numbers.get(&old).map(|&new| Leaf::Latch(new)),
        };
        let order = self.order.iter().filter_map(renamed).collect();
        let circuit = Self { signals: self.signals.clone(), kind: self.kind, aig, latches, outputs, order };
        tracing::info!(gates = circuit.gate_count(), latches = circuit.latches.len());
        circuit
    }
}
