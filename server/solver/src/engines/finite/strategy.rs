//! The winner's moves as a circuit around the product's latches.

use ctlstar_aig::{Leaf, Literal};
use ctlstar_bdd::{Set, Sifting, Space};
use ctlstar_budget::{Quota, within};
use ctlstar_logic::{Problem, Role, Signal, Signals};
use ctlstar_machine::Circuit;

use super::FiniteGame;
use super::attractor::Arena;
use super::product::Product;
use crate::engines::symbolic::{functions, wired};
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
    let outputs = by_precedence(&problem.signals, game.alive);
    tracing::info!(nodes = space.size(&moves));
    // The order suits the game, and the diagrams only shrink from here.
    space.set_sifting(Sifting::Off);
    let small = || {
        let stuck = space.not(&space.exists(&moves, &space.signal_set(outputs.iter().copied())));
        functions(&space, &space.or(&moves, &stuck), &outputs, &mut Quota(DETERMINISING_STEPS))
    };
    let small = (prefer == Prefer::Small).then(|| within(SMALL_FUNCTIONS_STEPS, small)).flatten();
    let functions = small.unwrap_or_else(|| lowest(&space, moves, &outputs));

    let mut monitors = product.monitors.clone();
    let over = monitors.add_latch();
    let was_over = monitors.literal(over);
    monitors.latches[&over] = if game.is_dual { Literal::FALSE } else { monitors.aig.or(was_over, product.accepting) };
    let mut circuit = wired(problem, &monitors, &space, &outputs, &functions, &space.order(), false);
    let Circuit { aig, latches, outputs, order, .. } = &mut circuit;
    let (&mut is_over, others) = latches.split_last_mut().expect("`over` is the last latch");
    others.iter_mut().for_each(|next| *next = aig.and(!is_over, *next));
    for (output, function) in problem.signals.outputs().zip(outputs) {
        *function = if output == game.alive { !is_over } else { aig.and(!is_over, *function) };
    }
    order.insert(0, Leaf::Latch(others.len() as u32));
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
