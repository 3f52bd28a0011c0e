//! The gate optimiser, on a circuit with signals.

use std::time::Duration;

use ctlstar_aig::{Effort, Optimised, Sequential};
use ctlstar_budget::Budget;
use ctlstar_logic::MachineKind;

use super::Circuit;

impl Circuit {
    /// A circuit with no more gates and latches that gives the same outputs on every sequence of inputs.
    pub fn optimised(&self, effort: Effort) -> Self {
        let _span = tracing::info_span!("optimise", gates_before = self.gate_count()).entered();
        let circuit = self.with_gates(self.sequential().optimised(effort));
        tracing::info!(gates = circuit.gate_count(), latches = circuit.latches.len());
        circuit
    }

    /// As [`Self::optimised`], for this long. The result depends on the speed of the computer.
    pub fn optimised_for(&self, time: Duration) -> Self {
        /// More than a fast computer takes. The passes share these out, and the clock ends them.
        const STEPS_PER_SECOND: f64 = 60e6;
        let _span = tracing::info_span!("optimise", gates_before = self.gate_count()).entered();
        let (effort, mut best) = (Effort::steps((time.as_secs_f64() * STEPS_PER_SECOND) as u64), None);
        let optimise = || self.sequential().optimised_with(effort, |smaller| best = Some(smaller));
        let result = Budget::unlimited().with_timeout(time).run(optimise).ok().or(best);
        let circuit = result.map_or_else(|| self.clone(), |smaller| self.with_gates(smaller));
        tracing::info!(gates = circuit.gate_count(), latches = circuit.latches.len());
        circuit
    }

    fn sequential(&self) -> Sequential<'_> {
        let is_moore = self.kind == MachineKind::Moore;
        Sequential { aig: &self.aig, latches: &self.latches, outputs: &self.outputs, is_moore }
    }

    fn with_gates(&self, Optimised { aig, latches, outputs, kept_latches }: Optimised) -> Self {
        Self { aig, latches, outputs, ..self.with_hints_for(&kept_latches) }
    }
}
