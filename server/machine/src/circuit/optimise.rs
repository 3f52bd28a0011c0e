//! The gate optimiser, on a circuit with signals.

use std::time::Duration;

use ctlstar_aig::{Aig, Effort, Leaf, Optimised, Sequential};
use ctlstar_budget::Budget;
use ctlstar_logic::MachineKind;
use rustc_hash::FxHashMap;

use super::{Circuit, partners};

impl Circuit {
    /// A circuit with no more gates and latches that gives the same outputs on every sequence of inputs.
    pub fn optimised(&self, effort: Effort) -> Self {
        let _span = tracing::info_span!("optimise", gates_before = self.gate_count()).entered();
        let circuit = self.optimised_by(|sequential| sequential.optimised(effort));
        tracing::info!(gates = circuit.gate_count(), latches = circuit.latches.len());
        circuit
    }

    /// As [`Self::optimised`], for this long. The result depends on the speed of the computer.
    pub fn optimised_for(&self, time: Duration) -> Self {
        /// More than a fast computer takes. The passes share these out, and the clock ends them.
        const STEPS_PER_SECOND: f64 = 60e6;
        let _span = tracing::info_span!("optimise", gates_before = self.gate_count()).entered();
        let (effort, mut best) = (Effort::steps((time.as_secs_f64() * STEPS_PER_SECOND) as u64), None);
        let circuit = self.optimised_by(|sequential| {
            let optimise = || sequential.optimised_with(effort, |smaller| best = Some(smaller));
            let result = Budget::unlimited().with_timeout(time).run(optimise).ok().or(best);
            result.unwrap_or_else(|| sequential.optimised(Effort::steps(0)))
        });
        tracing::info!(gates = circuit.gate_count(), latches = circuit.latches.len());
        circuit
    }

    fn optimised_by(&self, optimise: impl FnOnce(Sequential) -> Optimised) -> Self {
        if self.has_round() {
            return self.with_outputs_by(optimise);
        }
        let is_moore = self.kind == MachineKind::Moore;
        let Optimised { aig, latches, outputs, kept_latches } =
            optimise(Sequential { aig: &self.aig, latches: &self.latches, outputs: &self.outputs, is_moore });
        Self { aig, latches, outputs, ..self.with_hints_for(&kept_latches) }
    }

    /// Each output stays the same function of the inputs and the latches, and the gates above the outputs stay as they are.
    fn with_outputs_by(&self, optimise: impl FnOnce(Sequential) -> Optimised) -> Self {
        let (leaves, mut alone) = (Vec::from_iter(self.aig.leaves(&self.aig.cone(self.outputs.clone()))), Aig::new());
        let numbers: FxHashMap<Leaf, u32> = leaves.iter().copied().zip(0..).collect();
        let functions = alone.import(&self.aig, &self.outputs, |aig, leaf| aig.input(numbers[&leaf]));
        let smaller = optimise(Sequential { aig: &alone, latches: &[], outputs: &functions, is_moore: false });

        let mut aig = Aig::new();
        let outputs = aig.import(&smaller.aig, &smaller.outputs, |aig, leaf| {
            let (Leaf::Input(number) | Leaf::Latch(number)) = leaf;
            aig.leaf(leaves[number as usize])
        });
        let latches = aig.import_above(&self.aig, &self.latches, &partners(&self.outputs, &outputs));
        let circuit = Self { aig, latches, outputs, ..self.clone() }.trimmed();
        // The latches may have shared gates with the old outputs.
        if circuit.gate_count() <= self.gate_count() { circuit } else { self.clone() }
    }
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::{Signals, Valuation};
    use fastrand::Rng;

    use super::*;

    #[test]
    fn a_circuit_with_a_round_loses_gates_and_behaves_the_same() {
        let (rng, signals, mut saved) = (&mut Rng::with_seed(1), Signals::new(&["a", "b"], &["x", "y", "z"]), 0);
        for _ in 0..100 {
            let mut circuit = crate::random::circuit(rng, &signals, MachineKind::Mealy, Circuit::NARROWEST_ROUND);
            circuit.counters = vec![(0..circuit.latches.len() as u32).collect()];
            let smaller = circuit.optimised(Effort::USUAL);
            saved += circuit.trimmed().gate_count().saturating_sub(smaller.gate_count());
            let mut states = [circuit.start(), smaller.start()];
            for _ in 0..50 {
                let inputs: Valuation = signals.inputs().filter(|_| rng.bool()).collect();
                let [(expected, next), (got, other)] =
                    [circuit.step(&states[0], &inputs), smaller.step(&states[1], &inputs)];
                assert_eq!(got, expected);
                states = [next, other];
            }
        }
        assert!(saved > 0);
    }
}
