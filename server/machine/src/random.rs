//! Seeded random machines, for the property tests of every crate. They enumerate the inputs, so keep those few.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{MachineKind, Signals, Valuation};
use fastrand::Rng;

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
