//! State assignment: from a list of states to a circuit with few gates.
//!
//! Each output and latch becomes a small decision diagram, with the unused codes as don't-cares, and each decision a
//! multiplexer. A local search changes one state's code at a time, and its best circuit goes to the gate optimiser.

mod agreement;
mod encoding;

use ctlstar_aig::{Aig, Effort, Leaf};
use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_budget::within;
use ctlstar_logic::Signal;
use fastrand::Rng;

use self::agreement::agree;
use self::encoding::{Encoding, MOST_LATCHES};
use super::{Circuit, diagram_gates};
use crate::machine::{Machine, StateId};

/// For the local search. Without it and the outputs as a code, the competition's small machines have 9% more gates.
const SEARCH_STEPS: u64 = 1_500_000;
const TRIES_FOR_EACH_STATE: usize = 30;
/// For comparing the optimised circuit with the machine. Past these the plain circuit is compared and given: in each
/// state, only the few gates that its multiplexers select need be evaluated.
const AGREEMENT_STEPS: u64 = 20_000_000;

impl Circuit {
    /// A circuit with few gates, which has been compared with the machine state by state.
    pub fn from_machine(machine: &Machine) -> Self {
        let _span = tracing::info_span!("encode states", states = machine.states.len()).entered();
        let plain = searched(machine);
        let optimised = plain.optimised(Effort::USUAL);
        let (circuit, agrees) = match within(AGREEMENT_STEPS, || agree(&optimised, machine)) {
            Some(agrees) => (optimised, agrees),
            None => (plain.clone(), agree(&plain, machine)),
        };
        assert!(agrees, "the circuit does not behave as its machine");
        circuit
    }

    /// The gates that [`Self::from_machine`] starts its search from.
    pub fn plain_gate_count(machine: &Machine) -> usize {
        Self::numbering(machine).gate_count()
    }

    /// The machine with no search for few gates. The latches hold the number of the state, lowest bit first.
    pub fn numbering(machine: &Machine) -> Self {
        Builder::new(machine).circuit(&Encoding::binary(machine))
    }
}

/// The smallest circuit that changing one state's code at a time leads to.
fn searched(machine: &Machine) -> Circuit {
    let (mut builder, mut encoding) = (Builder::new(machine), Encoding::binary(machine));
    let mut best = builder.circuit(&encoding);
    let cost = |circuit: &Circuit| (circuit.gate_count(), circuit.latches.len());
    let (mut rng, size) = (Rng::with_seed(0), machine.states.len());
    within(SEARCH_STEPS, || {
        let mut by_outputs = Encoding::by_outputs(machine);
        for _ in 0..=TRIES_FOR_EACH_STATE * size.saturating_sub(2) {
            if best.gate_count() == 0 || size == 1 {
                break;
            }
            let candidate = by_outputs.take().unwrap_or_else(|| encoding.mutated(&mut rng));
            let circuit = builder.circuit(&candidate);
            if cost(&circuit) <= cost(&best) {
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
        let (first_latch, latches) = (self.first_latch, encoding.latches());
        let mut leaf = |aig: &mut Aig, signal: Signal| match signal.0.checked_sub(first_latch) {
            Some(bit) => aig.latch(bit),
            None => aig.input(signal.0),
        };
        let (mut circuit, mut done) =
            (Circuit::new(self.machine.signals.clone(), self.machine.kind), Default::default());
        let gates = |function| {
            let small = self.over_few_latches(function, care, latches);
            diagram_gates(&mut circuit.aig, &self.bdds, small, &mut done, &mut leaf)
        };
        let mut outputs: Vec<_> = functions.into_iter().map(gates).collect();
        let inputs = self.read.iter().map(|signal| Leaf::Input(signal.0));
        let order = (0..latches).rev().map(Leaf::Latch).chain(inputs).collect();
        Circuit { latches: outputs.split_off(circuit.outputs.len()), outputs, order, ..circuit }
    }

    /// A small function that agrees with the given one on the codes in `care`: a single latch if one does, or
    /// else one without each latch that it can spare.
    fn over_few_latches(&mut self, function: Bdd, care: Bdd, latches: u32) -> Bdd {
        let bdds = &mut self.bdds;
        let (mut on, mut off) = (function, bdds.and_not(care, function));
        let latches: Vec<_> = (0..latches).rev().map(|bit| bdds.var(Signal(self.first_latch + bit))).collect();
        let mut literals = latches.iter().flat_map(|&latch| [latch, !latch]);
        if let Some(literal) = literals
            .find(|&own| on != Bdd::FALSE && off != Bdd::FALSE && bdds.implies(on, own) && bdds.implies(off, !own))
        {
            return literal;
        }
        for latch in latches {
            let wider = bdds.exists(on, latch);
            if !bdds.intersects(wider, off) {
                (on, off) = (wider, bdds.exists(off, latch));
            }
        }
        bdds.between(on, off)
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
