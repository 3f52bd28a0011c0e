//! Fewer gates for a small circuit, by changing what it does. The gate optimiser must keep a circuit's behaviour, while
//! the specification mostly allows others. So this takes gates away, and asks the model checker each time.

use ctlstar_aig::{Literal, Node};
use ctlstar_budget::within;
use ctlstar_logic::Problem;
use ctlstar_machine::{Checker, Circuit, Effort};

/// A few checks of a small machine for each gate. On 286 small circuits, that saves a sixth of the gates for a tenth more
/// time.
const PRUNING_STEPS_PER_GATE: u64 = 8000;
/// Each candidate's states are listed for its check.
const MOST_PRUNED_STATES: usize = 64;
/// The checks of a larger circuit are too slow to take off more than a gate or two.
const MOST_PRUNED_GATES: usize = 40;

/// A circuit with fewer gates that satisfies the problem, if one is found.
pub(crate) fn pruned(circuit: &Circuit, problem: &Problem) -> Option<Circuit> {
    (1..=MOST_PRUNED_GATES).contains(&circuit.gate_count()).then_some(())?;
    let _span = tracing::info_span!("prune", gates_before = circuit.gate_count()).entered();
    let satisfies = |own: &Circuit| {
        own.to_machine(MOST_PRUNED_STATES).is_some_and(|own| Checker::new(&own).holds(&problem.formula))
    };
    let mut best = circuit.trimmed();
    within(PRUNING_STEPS_PER_GATE * circuit.gate_count() as u64, || {
        // From the outputs backwards, since a late gate takes the most others with it.
        let mut node = best.aig.nodes().len();
        while node > 1 {
            node -= 1;
            let substitutes = match best.aig.nodes()[node] {
                Node::And([left, right]) => vec![Literal::FALSE, left, right],
                Node::Leaf(_) | Node::False => vec![Literal::FALSE, Literal::TRUE],
            };
            let candidates = substitutes.into_iter().map(|substitute| best.with_node_replaced(node, substitute));
            if let Some(smaller) = candidates.filter(|own| own.gate_count() < best.gate_count()).find(satisfies) {
                node = node.min(smaller.aig.nodes().len());
                best = smaller;
            }
        }
    });
    tracing::info!(gates = best.gate_count());
    (best.gate_count() < circuit.gate_count()).then(|| best.optimised(Effort::USUAL))
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::{Formula, Valuation, random};
    use fastrand::Rng;

    use super::*;

    /// What the circuit's first output does in its second step, so that not every gate can go.
    fn second_step(circuit: &Circuit) -> Formula {
        let inputs: Vec<_> = circuit.signals.inputs().collect();
        let output = circuit.signals.outputs().next().unwrap();
        let letter =
            |code: usize| inputs.iter().zip(0..).filter(|(_, bit)| code >> bit & 1 == 1).map(|(&own, _)| own).collect();
        let is = |letter: &Valuation| Formula::and(inputs.iter().map(|&own| Formula::literal(own, letter.get(own))));
        Formula::and((0..1 << (2 * inputs.len())).map(|code| {
            let (first, second) = (letter(code), letter(code >> inputs.len()));
            let (values, _) = circuit.step(&circuit.step(&circuit.start(), &first).1, &second);
            is(&first).implies(is(&second).implies(Formula::literal(output, values.get(output))).next())
        }))
    }

    #[test]
    fn a_pruned_circuit_is_smaller_and_passes_the_other_model_checker() {
        let (mut rng, mut counts) = (Rng::with_seed(1), [0, 0]);
        for _ in 0..600 {
            let problem = random::problem(&mut rng, true);
            let machine = ctlstar_machine::random::machine(&mut rng, &problem.signals, problem.kind, 4);
            if machine.check(&problem).is_ok() {
                let circuit = Circuit::numbering(&machine);
                let problem = problem.with_formula(Formula::and([problem.formula.clone(), second_step(&circuit)]));
                let Some(smaller) = pruned(&circuit, &problem) else { continue };
                assert!(smaller.gate_count() < circuit.gate_count());
                assert_eq!(smaller.check(&problem), Ok(()), "{problem:?}");
                counts[usize::from(smaller.gate_count() > 0)] += 1;
            }
        }
        assert!(counts.iter().all(|&count| count >= 20), "some circuits should need gates, and some none: {counts:?}");
    }
}
