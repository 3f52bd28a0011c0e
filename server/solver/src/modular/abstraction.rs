//! A problem in which a few new signals stand for each of some wide registers, and the way back to the real ones.

use ctlstar_aig::Leaf;
use ctlstar_logic::{Formula, Latch, Problem, Signal, Signals};
use ctlstar_machine::{Circuit, formula_gates};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct StandIns {
    /// What stands for each bit of such a register.
    pub formulas: FxHashMap<Signal, Formula>,
    /// What each new signal stands for, over the real bits.
    pub meanings: FxHashMap<Signal, Formula>,
    /// The bits of a register, the highest first, by one of its new signals.
    pub bits: FxHashMap<Signal, Vec<Signal>>,
}

impl StandIns {
    /// The problem over `signals`, which are the given one's and then the new ones. The real bits are read no more.
    pub fn problem(&self, given: &Problem, mut signals: Signals) -> Problem {
        for (signal, latch) in given.signals.latches() {
            let next = if self.formulas.contains_key(&signal) {
                Formula::constant(false)
            } else {
                self.abstracted(&latch.next)
            };
            signals.define_latch(signal, Latch { first: latch.first, next });
        }
        Problem { signals, kind: given.kind, formula: self.abstracted(&given.formula) }
    }

    /// A formula over the given problem's signals, over the abstract one's.
    pub fn abstracted(&self, formula: &Formula) -> Formula {
        formula.substitute(|part| self.formulas.get(&part.as_atom()?).cloned())
    }

    /// A circuit for the abstract problem as one for the given problem. Both read the problem's latches as inputs.
    pub fn concrete(&self, circuit: &Circuit, given: &Problem) -> Circuit {
        let (mut concrete, mut done) = (Circuit::new(given.signals.clone(), given.kind), FxHashMap::default());
        concrete.outputs = concrete.aig.import(&circuit.aig, &circuit.roots(), |aig, leaf| match leaf {
            Leaf::Input(number) if self.meanings.contains_key(&Signal(number)) => {
                formula_gates(aig, &self.meanings[&Signal(number)], &mut done, &mut |aig, bit| {
                    aig.input(bit.as_atom().expect("a meaning is propositional").0)
                })
            }
            Leaf::Input(_) | Leaf::Latch(_) => aig.leaf(leaf),
        });
        concrete.latches = concrete.outputs.split_off(circuit.outputs.len());
        let is_bit = |signal: &Signal| self.bits.values().any(|bits| bits.contains(signal));
        let in_order = |&leaf: &Leaf| match leaf {
            Leaf::Input(number) if number as usize >= given.signals.len() || is_bit(&Signal(number)) => {
                self.bits.get(&Signal(number)).into_iter().flatten().map(|bit| Leaf::Input(bit.0)).collect()
            }
            Leaf::Input(_) | Leaf::Latch(_) => vec![leaf],
        };
        concrete.order = circuit.order.iter().flat_map(in_order).collect();
        let meaning = |signal| self.meanings.get(&signal).cloned().unwrap_or_else(|| Formula::atom(signal));
        concrete.describe_latches(circuit, 0, &meaning);
        concrete
    }
}
