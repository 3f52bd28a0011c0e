//! Seeded random machines, for the property tests of every crate. They enumerate the inputs, so keep those few.

use ctlstar_aig::Literal;
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{MachineKind, Signals, Valuation};
use fastrand::Rng;

use crate::circuit::Circuit;
use crate::machine::{Edge, Machine, State, StateId, one_for_each_target};

/// Every valuation of the inputs.
pub fn all_inputs(signals: &Signals) -> Vec<Valuation> {
    let valuation = |bits: u32| signals.inputs().zip(0..).filter(move |(_, bit)| bits >> bit & 1 == 1);
    (0..1 << signals.inputs().count()).map(|bits| valuation(bits).map(|(signal, _)| signal).collect()).collect()
}

/// A machine with that many states, not all of them reachable.
pub fn machine(rng: &mut Rng, signals: &Signals, kind: MachineKind, size: usize) -> Machine {
    let mut bdds = Bdds::new();
    let letter = |inputs: Valuation| bdds.cube(signals.inputs().map(|signal| (signal, inputs.get(signal))));
    let letters: Vec<_> = all_inputs(signals).into_iter().map(letter).collect();
    let mut state = || {
        let mut output = || match kind {
            MachineKind::Moore => Bdd::constant(rng.bool()),
            MachineKind::Mealy => bdds.or_all(letters.iter().copied().filter(|_| rng.bool())),
        };
        let outputs = signals.outputs().map(|_| output()).collect();
        let edges = letters.iter().map(|&guard| Edge { guard, target: StateId(rng.u32(..size as u32)) });
        State { outputs, edges: one_for_each_target(&mut bdds, edges) }
    };
    let states = (0..size).map(|_| state()).collect();
    Machine { signals: signals.clone(), kind, bdds, states }
}

/// A circuit with that many latches. Some of them tend to be equal, or to delay a signal.
pub fn circuit(rng: &mut Rng, signals: &Signals, kind: MachineKind, latches: usize) -> Circuit {
    let mut circuit = Circuit::new(signals.clone(), kind);
    let aig = &mut circuit.aig;
    let inputs: Vec<_> = signals.inputs().map(|input| aig.input(input.0)).collect();
    let mut known: Vec<_> = (0..latches as u32).map(|latch| aig.latch(latch)).chain([Literal::TRUE]).collect();
    let mut function = |known: &mut Vec<Literal>| {
        for _ in 0..rng.usize(..5) {
            let [a, b, c] = [(); 3].map(|()| known[rng.usize(..known.len())].negated_if(rng.bool()));
            known.push(if rng.bool() { aig.and(a, b) } else { aig.ite(a, b, c) });
        }
        known[rng.usize(known.len().saturating_sub(3)..known.len())].negated_if(rng.bool())
    };
    if kind == MachineKind::Mealy {
        known.extend(&inputs);
    }
    circuit.outputs = signals.outputs().map(|_| function(&mut known)).collect();
    known.extend(&inputs);
    circuit.latches = (0..latches).map(|_| function(&mut known)).collect();
    circuit
}

/// The circuit with one output or next value negated, or combined with a leaf.
pub fn mutant(rng: &mut Rng, circuit: &Circuit) -> Circuit {
    let mut mutant = circuit.clone();
    let other = match rng.usize(..=circuit.latches.len()) {
        0 => Literal::TRUE,
        latch => mutant.aig.latch(latch as u32 - 1),
    };
    let root = rng.usize(..circuit.roots().len());
    if let Some(root) = mutant.outputs.iter_mut().chain(&mut mutant.latches).nth(root) {
        *root = mutant.aig.xor(*root, other);
    }
    mutant
}
