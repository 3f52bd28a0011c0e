//! From a machine to few gates: a search over state encodings, each built with the unused codes as don't-cares.
//!
//! The search changes one state's code at a time. Its best circuit, and those for one-hot codes, Gray codes and the
//! outputs as the code, are each optimised briefly. The smallest is optimised in full, and held against the machine
//! state by state. A machine that is too large for that gets the circuit from before the optimiser.

mod agreement;
mod encoding;
mod graph;
mod synthesis;

use ctlstar_aig::{Effort, Leaf, Literal};
use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_budget::Budget;
use ctlstar_logic::Signal;
use fastrand::Rng;

use self::encoding::{Encoding, MOST_LATCHES};
use self::graph::Graph;
use super::{Circuit, diagram_gates};
use crate::machine::{Machine, StateId};

/// What the search for a better encoding may spend. Steps keep the result the same on every run.
const SEARCH_STEPS: u64 = 1_500_000;
const OTHER_CODES_STEPS: u64 = 2 * SEARCH_STEPS;
/// A machine that is too large to hold the optimised circuit against gets the plain one.
const AGREEMENT_STEPS: u64 = 20_000_000;
const TRIES_FOR_EACH_STATE: usize = 30;

impl Circuit {
    /// A circuit with few gates that behaves as the machine does.
    pub fn from_machine(machine: &Machine) -> Self {
        let _span = tracing::info_span!("encode states", states = machine.states.len()).entered();
        let mut builder = Builder::new(machine);
        let plain = searched(&mut builder);
        let mut best = plain.optimised(Effort::QUICK);
        // The optimiser gains more under some codes than under others, so the search's best need not stay the best.
        let _cut_short = Budget::unlimited().with_steps(OTHER_CODES_STEPS).run(|| {
            let codes = [Encoding::by_outputs(machine), Encoding::one_hot(machine), Some(Encoding::gray(machine))];
            for encoding in codes.into_iter().flatten().filter(|_| machine.states.len() > 2) {
                let circuit = builder.circuit(&encoding).optimised(Effort::QUICK);
                if circuit.cost() < best.cost() {
                    best = circuit;
                }
            }
        });
        let best = best.optimised(Effort::USUAL);
        let Ok(agrees) = Budget::unlimited().with_steps(AGREEMENT_STEPS).run(|| agreement::agree(&best, machine))
        else {
            return plain;
        };
        assert!(agrees, "the optimised circuit does not behave as its machine");
        best
    }

    /// The gates that [`Self::from_machine`] starts its search from.
    pub fn plain_gate_count(machine: &Machine) -> usize {
        Builder::new(machine).circuit(&Encoding::binary(machine)).gate_count()
    }

    /// The machine with no search for few gates. The latches hold the number of the state, lowest bit first.
    pub fn numbering(machine: &Machine) -> Self {
        let mut builder = Builder::new(machine);
        let encoding = Encoding::binary(machine);
        let (_, functions) = builder.functions(&encoding);
        let mut circuit = builder.empty_circuit(encoding.latches());
        let mut done = Default::default();
        let first_latch = builder.first_latch;
        let mut leaf = |aig: &mut ctlstar_aig::Aig, signal: Signal| match signal.0.checked_sub(first_latch) {
            Some(bit) => aig.latch(bit),
            None => aig.input(signal.0),
        };
        let gates = |function| diagram_gates(&mut circuit.aig, &builder.bdds, function, &mut done, &mut leaf);
        let mut outputs: Vec<_> = functions.into_iter().map(gates).collect();
        Self { latches: outputs.split_off(circuit.outputs.len()), outputs, ..circuit }
    }

    fn cost(&self) -> (usize, usize) {
        (self.gate_count(), self.latches.len())
    }
}

/// The best that changing one state's code at a time leads to.
fn searched(builder: &mut Builder) -> Circuit {
    let machine = builder.machine;
    let mut encoding = Encoding::binary(machine);
    let mut best = builder.circuit(&encoding);
    let mut rng = Rng::with_seed(0);
    let size = machine.states.len();
    let _cut_short = Budget::unlimited().with_steps(SEARCH_STEPS).run(|| {
        let mut unrelated = Encoding::by_outputs(machine);
        for _ in 0..=TRIES_FOR_EACH_STATE * size.saturating_sub(2) {
            if best.gate_count() == 0 || size == 1 {
                break;
            }
            let candidate = unrelated.take().unwrap_or_else(|| encoding.mutated(&mut rng));
            let circuit = builder.circuit(&candidate);
            if circuit.cost() <= best.cost() {
                (encoding, best) = (candidate, circuit);
            }
        }
    });
    best
}

struct Builder<'m> {
    machine: &'m Machine,
    /// With the latches on top, so that a gate count is linear in the machine.
    bdds: Bdds,
    imported: Memo,
    /// The signals that the machine reads, in its order.
    read: Vec<Signal>,
    /// The signal that stands for latch 0 in the diagrams.
    first_latch: u32,
}

impl<'m> Builder<'m> {
    fn new(machine: &'m Machine) -> Self {
        let functions = machine
            .states
            .iter()
            .flat_map(|state| state.outputs.iter().copied().chain(state.edges.iter().map(|edge| edge.guard)));
        let functions: rustc_hash::FxHashSet<_> = functions.collect();
        let mut read: Vec<_> = functions.into_iter().flat_map(|function| machine.bdds.support(function)).collect();
        read.extend(machine.signals.inputs());
        read.sort_by_key(|&signal| machine.bdds.level_of(signal));
        read.dedup();
        let first_latch = read.iter().map(|signal| signal.0 + 1).fold(machine.signals.len() as u32, u32::max);
        let latches = (0..MOST_LATCHES).rev().map(|bit| Signal(first_latch + bit));
        let bdds = Bdds::with_order(latches.chain(read.iter().copied()));
        Self { machine, bdds, imported: Memo::default(), read, first_latch }
    }

    fn empty_circuit(&self, latches: u32) -> Circuit {
        let inputs = self.read.iter().map(|signal| Leaf::Input(signal.0));
        let order = (0..latches).rev().map(Leaf::Latch).chain(inputs).collect();
        Circuit { order, ..Circuit::new(self.machine.signals.clone(), self.machine.kind) }
    }

    /// The codes that stand for a state; and the functions of the outputs, then of the latches.
    fn functions(&mut self, encoding: &Encoding) -> (Bdd, Vec<Bdd>) {
        let machine = self.machine;
        let mut states: Vec<_> = encoding.codes.iter().copied().zip(machine.state_ids()).collect();
        states.sort_unstable();
        let bits = encoding.latches();
        let care = self.select(&states, bits, &mut |_, _| Bdd::TRUE);
        let mut functions = Vec::new();
        for position in 0..machine.signals.outputs().count() {
            let mut output = |builder: &mut Self, state| builder.import(machine.state(state).outputs[position]);
            functions.push(self.select(&states, bits, &mut output));
        }
        for bit in 0..bits {
            functions.push(self.select(&states, bits, &mut |builder, state| {
                let edges = machine.state(state).edges.iter();
                let setting = edges.filter(|edge| encoding.codes[edge.target.index()] >> bit & 1 == 1);
                let guards: Vec<_> = setting.map(|edge| builder.import(edge.guard)).collect();
                builder.bdds.or_all(guards)
            }));
        }
        (care, functions)
    }

    fn circuit(&mut self, encoding: &Encoding) -> Circuit {
        let (care, functions) = self.functions(encoding);
        let circuit = self.empty_circuit(encoding.latches());
        // Small functions come first, as parts for the large ones.
        let mut order: Vec<_> = (0..functions.len()).collect();
        order.sort_by_cached_key(|&position| self.bdds.size([functions[position]]));
        let mut inputs = self.read.clone();
        inputs.sort_unstable();
        let inputs = inputs.into_iter().map(|signal| (signal, Leaf::Input(signal.0)));
        let latches = (0..encoding.latches()).map(|bit| (Signal(self.first_latch + bit), Leaf::Latch(bit)));
        let mut graph = Graph::new(&mut self.bdds, care, inputs.chain(latches));
        let mut roots = vec![Literal::TRUE; functions.len()];
        order.into_iter().for_each(|position| roots[position] = graph.build(functions[position]));
        Circuit { latches: roots.split_off(circuit.outputs.len()), outputs: roots, aig: graph.aig, ..circuit }
    }

    fn import(&mut self, function: Bdd) -> Bdd {
        self.bdds.import(&self.machine.bdds, function, &mut self.imported)
    }

    /// The function that is `of_state` on each state's code, and false on the others. `states` are sorted by code,
    /// and agree on all but the lowest `bits`.
    fn select(
        &mut self,
        states: &[(u32, StateId)],
        bits: u32,
        of_state: &mut impl FnMut(&mut Self, StateId) -> Bdd,
    ) -> Bdd {
        ctlstar_budget::tick();
        let Some(&(_, first)) = states.first() else { return Bdd::FALSE };
        let Some(bit) = bits.checked_sub(1) else { return of_state(self, first) };
        let (low, high) = states.split_at(states.partition_point(|(code, _)| code >> bit & 1 == 0));
        let (low, high) = (self.select(low, bit, of_state), self.select(high, bit, of_state));
        self.bdds.decide(Signal(self.first_latch + bit), low, high)
    }
}
