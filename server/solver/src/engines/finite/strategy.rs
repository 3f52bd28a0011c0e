//! The winner's moves as a circuit around the product's latches.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_bdd::{Set, Space};
use ctlstar_budget::{Quota, within};
use ctlstar_logic::{Problem, Role, Signal, Signals};
use ctlstar_machine::{Circuit, diagram_gates};
use rustc_hash::FxHashMap;

use super::FiniteGame;
use super::attractor::Arena;
use super::product::Product;
use crate::engines::symbolic::functions;
use crate::options::Prefer;
use crate::schedule::finite::{DETERMINISING_STEPS, SMALL_FUNCTIONS_STEPS};

/// The system ends the trace in the first accepting state. From then on its outputs are off, and its state stays.
pub(super) fn circuit(
    game: &FiniteGame,
    problem: &Problem,
    product: &Product,
    arena: Arena,
    prefer: Prefer,
) -> Circuit {
    let _span = tracing::info_span!("strategy").entered();
    let (space, moves) = if game.is_dual { arena.into_environments_moves() } else { arena.into_systems_moves() };
    let (monitors, outputs) = (&product.monitors, by_precedence(&problem.signals, game.alive));
    tracing::info!(nodes = space.size(&moves));
    // The order suits the game, and the diagrams only shrink from here.
    space.set_reordering(false);
    let small = || {
        let stuck = space.not(&space.exists(&moves, &space.signal_set(outputs.iter().copied())));
        functions(&space, &space.or(&moves, &stuck), &outputs, &mut Quota(DETERMINISING_STEPS))
    };
    let small = (prefer == Prefer::Small).then(|| within(SMALL_FUNCTIONS_STEPS, small)).flatten();
    let functions = small.unwrap_or_else(|| lowest(&space, moves, &outputs));

    let mut circuit = Circuit::new(problem.signals.clone(), problem.kind);
    let aig = &mut circuit.aig;
    let leaf = |signal: Signal| monitors.latches.get_index_of(&signal).map(|number| Leaf::Latch(number as u32));
    let mut wires: FxHashMap<_, _> = problem.signals.inputs().map(|input| (input, aig.input(input.0))).collect();
    for (&latch, number) in monitors.latches.keys().zip(0..) {
        wires.insert(latch, aig.latch(number).negated_if(monitors.first.get(latch)));
    }
    let mut done = FxHashMap::default();
    for (&output, function) in outputs.iter().zip(&functions) {
        let gates = space.with(|bdds| diagram_gates(aig, bdds, function.bdd(), &mut done, &mut |_, own| wires[&own]));
        wires.insert(output, gates);
    }
    let roots: Vec<_> = monitors.latches.values().copied().chain([product.accepting]).collect();
    let read = |_: &mut Aig, leaf| match leaf {
        Leaf::Input(number) => wires[&Signal(number)],
        Leaf::Latch(_) => unreachable!("monitors number their latches as signals"),
    };
    let mut next = aig.import(&monitors.aig, &roots, read);
    let accepting = next.pop().expect("the accepting states come last");
    let over = aig.latch(next.len() as u32);
    let alive = if game.is_dual { Literal::TRUE } else { aig.and(!over, !accepting) };
    let stored = monitors.latches.keys().zip(next).map(|(&latch, next)| next.negated_if(monitors.first.get(latch)));
    circuit.latches = stored.map(|next| aig.and(alive, next)).chain([!alive]).collect();
    let wire = |output| if output == game.alive { Literal::TRUE } else { wires[&output] };
    circuit.outputs = problem.signals.outputs().map(|output| aig.and(alive, wire(output))).collect();
    let placed = |signal| leaf(signal).or(problem.signals.is_input(signal).then_some(Leaf::Input(signal.0)));
    let over = Leaf::Latch(monitors.latches.len() as u32);
    circuit.order = std::iter::once(over).chain(space.order().into_iter().filter_map(placed)).collect();
    circuit.trimmed()
}

/// The outputs as they are declared, each with its highest bit first.
fn by_precedence(signals: &Signals, alive: Signal) -> Vec<Signal> {
    let outputs = signals.variables().into_iter().filter(|variable| variable.role == Role::Output);
    outputs.flat_map(|variable| variable.bits.into_iter().rev()).filter(|&bit| bit != alive).collect()
}

/// For each output in turn, the function that turns it on only where no move has it off.
fn lowest(space: &Space, mut moves: Set, outputs: &[Signal]) -> Vec<Set> {
    let all = space.signal_set(outputs.iter().copied());
    let cared = space.exists(&moves, &all);
    let function = |&output: &Signal| {
        let [off, on] = [false, true].map(|value| space.cofactor(&moves, output, value));
        let may_be_off = space.exists(&off, &all);
        moves = space.ite(&may_be_off, &off, &on);
        space.simplify(&space.not(&may_be_off), &cared)
    };
    outputs.iter().map(function).collect()
}
