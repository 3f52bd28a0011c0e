//! The circuit for some output functions: the monitors' gates as they stand, and a multiplexer for each decision.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_bdd::{Set, Space};
use ctlstar_logic::{Problem, Signal};
use ctlstar_machine::{Circuit, Meaning, diagram_gates};
use rustc_hash::FxHashMap;

use crate::engines::symbolic::monitors::Monitors;
use crate::translate::game::LtlGame;

/// The circuit for a game, from a function for each output. The game's helpers are off at its ports, so that only the
/// gates which the given outputs need are left. The model checker will start from the `order`.
pub(in crate::engines::symbolic) fn assembled(
    game: &LtlGame,
    monitors: &Monitors,
    space: &Space,
    functions: &[Set],
    order: &[Signal],
    counters: &[&[Signal]],
) -> Circuit {
    let outputs: Vec<_> = game.problem.signals.outputs().collect();
    let mut circuit = wired(&game.problem, monitors, space, &outputs, functions, order, game.is_open);
    circuit.outputs[outputs.partition_point(|&output| output < game.first_helper)..].fill(Literal::FALSE);
    circuit.order.retain(|&leaf| !matches!(leaf, Leaf::Input(signal) if Signal(signal) >= game.first_helper));
    let number = |latch: &Signal| monitors.latches.get_index_of(latch).map(|number| number as u32);
    circuit.counters = counters.iter().map(|counter| counter.iter().filter_map(number).collect()).collect();
    circuit.trimmed()
}

/// Its latches are the monitors', in their order. Each function may read the `outputs` before its own. An output
/// without a function is off. If it `is_open`, it reads the problem's latches as inputs.
pub(crate) fn wired(
    problem: &Problem,
    monitors: &Monitors,
    space: &Space,
    outputs: &[Signal],
    functions: &[Set],
    order: &[Signal],
    is_open: bool,
) -> Circuit {
    let mut circuit = Circuit::new(problem.signals.clone(), problem.kind);
    let aig = &mut circuit.aig;
    let is_own = |signal: Signal| !(is_open && problem.signals.is_latch(signal));
    let number = |signal| monitors.latches.get_index_of(&signal).filter(|_| is_own(signal)).map(|number| number as u32);
    // A circuit's latches start false, so one that starts true is kept negated.
    let wire = |aig: &mut Aig, wires: &FxHashMap<Signal, Literal>, signal: Signal| match number(signal) {
        Some(number) => aig.latch(number).negated_if(monitors.first.get(signal)),
        None => wires.get(&signal).copied().unwrap_or_else(|| aig.input(signal.0)),
    };
    let mut wires: FxHashMap<_, _> = problem.signals.outputs().map(|output| (output, Literal::FALSE)).collect();
    let mut done = FxHashMap::default();
    for (&output, function) in outputs.iter().zip(functions) {
        let leaf = &mut |aig: &mut Aig, signal| wire(aig, &wires, signal);
        let gates = space.with(|bdds| diagram_gates(aig, bdds, function.bdd(), &mut done, leaf));
        wires.insert(output, gates);
    }
    circuit.outputs = problem.signals.outputs().map(|output| wires[&output]).collect();
    let next = monitors.latches.iter().map(|(&latch, next)| next.negated_if(monitors.first.get(latch)));
    circuit.latches = aig.import(&monitors.aig, &next.collect::<Vec<_>>(), |aig, leaf| {
        let (Leaf::Input(signal) | Leaf::Latch(signal)) = leaf;
        wire(aig, &wires, Signal(signal))
    });
    let leaves = |signal: Signal| {
        let own = (signal.index() < problem.signals.len()).then_some(Leaf::Input(signal.0));
        own.into_iter().chain(number(signal).map(Leaf::Latch))
    };
    circuit.order = order.iter().copied().flat_map(leaves).collect();
    let described = monitors.latches.keys().filter_map(|&own| Some((number(own)?, meaning(problem, monitors, own)?)));
    circuit.meanings = described.collect();
    circuit
}

fn meaning(problem: &Problem, monitors: &Monitors, latch: Signal) -> Option<Meaning> {
    if problem.signals.is_latch(latch) {
        return Some(Meaning::Copy(latch));
    }
    let next = monitors.latches[&latch];
    let delayed = monitors.signal(next).filter(|own| own.index() < problem.signals.len() && !next.is_negated());
    monitors.meanings.get(&latch).cloned().or(delayed.map(Meaning::Previous))
}

/// Takes some latches out of the monitors, and puts their first values in their places. The goals go too.
pub(in crate::engines::symbolic) fn fix(latches: &[Signal], monitors: &mut Monitors) {
    latches.iter().for_each(|latch| _ = monitors.latches.shift_remove(latch));
    let (mut aig, roots) = (Aig::new(), monitors.latches.values().copied().collect::<Vec<_>>());
    let next = aig.import(&monitors.aig, &roots, |aig, leaf| match leaf {
        Leaf::Input(number) if latches.contains(&Signal(number)) => {
            Literal::constant(monitors.first.get(Signal(number)))
        }
        Leaf::Input(_) | Leaf::Latch(_) => aig.leaf(leaf),
    });
    monitors.latches.values_mut().zip(next).for_each(|(old, new)| *old = new);
    (monitors.aig, monitors.goals) = (aig, Vec::new());
}
