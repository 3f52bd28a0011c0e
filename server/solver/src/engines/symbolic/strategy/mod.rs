//! From a won game to a circuit: the monitors' gates as they stand, and a multiplexer for each decision of an output.
//!
//! The game's `plans` and their `memory` become one `relation` of winning `moves`, which `quiet` may narrow.
//! `determinise` picks a function for each output, and `dont_cares` frees the states that those never reach.

pub(super) mod determinise;
mod dont_cares;
mod memory;
mod moves;
mod plans;
mod quiet;
mod relation;
#[cfg(test)]
mod tests;

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_bdd::Set;
use ctlstar_budget::{Quota, within};
use ctlstar_logic::Signal;
use ctlstar_machine::{Circuit, diagram_gates};
use rustc_hash::FxHashMap;

use self::determinise::narrowed;
pub(super) use self::quiet::Wishes;
use self::relation::{Form, Relation};
use super::monitors::Monitors;
use super::phases::Phases;
use crate::schedule::symbolic::MOST_UNPOLISHED_GATES;
use crate::schedule::symbolic::{
    DETERMINISING_STEPS, DONT_CARE_STEPS, EAGER_STEPS, MOST_GATES_WITHOUT_EAGER_TRY, REACHING_STEPS, Thresholds,
};
use crate::translate::game::LtlGame;

/// With `wishes`, the controller is quiet; without, it is small. The unreachable states are sought only if
/// `size_matters`, or if the circuit is large.
pub(super) fn circuit(
    phases: Phases,
    mut monitors: Monitors,
    game: &LtlGame,
    wishes: Option<Wishes>,
    size_matters: bool,
    thresholds: Thresholds,
) -> Circuit {
    let _span = tracing::info_span!("strategy").entered();
    let (problem, is_quiet) = (&game.problem, wishes.is_some());
    let outputs: Vec<_> = problem.signals.outputs().collect();
    // The plans of all rounds are about to go, so no order need suit them.
    phases.arena.space.set_sifting_between_operations(false);
    let mut relation = Relation::new(phases, &mut monitors, problem, is_quiet, thresholds);
    // A loose relation shrinks once it is blinded, so sifting for it would be wasted.
    relation.space.set_sifting_between_operations(relation.form == Form::Exact);
    fix(&relation.constant, &mut monitors);
    if let Some(wishes) = wishes {
        relation.moves = wishes.quiet_moves(&relation, &relation.dont_cares(&monitors, &outputs, true));
    }
    let space = &relation.space;
    tracing::info!(nodes = space.size(&relation.moves));

    let determinised = |moves: &Set| determinise::functions(space, moves, &outputs, &mut Quota(DETERMINISING_STEPS));
    let assembled = |functions: &[Set]| assembled(game, &monitors, &relation, functions);
    let dont_cares = relation.dont_cares(&monitors, &outputs, is_quiet);
    let with_lowest = |moves: &Set| dont_cares.with_lowest(space.support(moves), |_| moves.clone());
    let moves = match relation.form {
        Form::Loose => determinise::blinded_while_shrinking(space, &relation.moves, &outputs),
        Form::Exact | Form::Lowest => relation.moves.clone(),
    };
    // What is easily blinded ignores most of the environment's state, which a search would have to follow.
    let is_large = space.size(&moves) > thresholds.most_nodes_chosen_everywhere.max(space.size(&relation.moves) / 3);
    let is_searched = relation.form == Form::Lowest;
    let search = || within(thresholds.searching_steps, || with_lowest(&moves)).flatten();
    let lowest = (is_large && !is_searched).then(search).flatten();
    let functions = determinised(lowest.as_ref().unwrap_or(&moves));
    let mut circuit = assembled(&functions);

    let smaller = |circuit: Circuit, functions: Option<Vec<Set>>| {
        let other = functions.map(|functions| assembled(&functions));
        other.filter(|other| other.gate_count() < circuit.gate_count()).unwrap_or(circuit)
    };
    let tries_others = !is_large && !is_searched && (size_matters || circuit.gate_count() > MOST_UNPOLISHED_GATES);
    let again = || within(REACHING_STEPS, || dont_cares.with(&functions)).map(|moves| determinised(&moves));
    let again = tries_others.then(|| within(DONT_CARE_STEPS, again)).flatten().flatten();
    // A large game whose states were out of reach once will be so again.
    let may_search = tries_others && (again.is_some() || relation.form == Form::Exact);
    circuit = smaller(circuit, again);
    if may_search && !is_quiet && circuit.gate_count() > MOST_GATES_WITHOUT_EAGER_TRY {
        let eagerly = || with_lowest(&eager(&relation, &moves, &outputs)).map(|moves| determinised(&moves));
        circuit = smaller(circuit, within(EAGER_STEPS, eagerly).flatten());
    }
    tracing::info!(latches = circuit.latches.len(), gates = circuit.gate_count());
    circuit
}

/// Moves that serve all rounds at once where there are such. They tend to need no counter.
fn eager(relation: &Relation, moves: &Set, outputs: &[Signal]) -> Set {
    let (space, own) = (&relation.space, relation.space.signal_set(outputs.iter().copied()));
    let counters = space.signal_set(relation.counters.iter().flat_map(|counter| counter.0.iter().copied()));
    let moves = narrowed(space, moves, &space.forall(moves, &counters), &own);
    determinise::blinded(space, &moves, outputs, &mut Quota(DETERMINISING_STEPS))
}

/// Puts their first values in the place of latches.
fn fix(latches: &[Signal], monitors: &mut Monitors) {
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

/// The game's helper outputs are no ports.
fn assembled(game: &LtlGame, monitors: &Monitors, relation: &Relation, functions: &[Set]) -> Circuit {
    let (problem, first_helper) = (&game.problem, game.first_helper);
    let mut circuit = Circuit::new(problem.signals.clone(), problem.kind);
    let aig = &mut circuit.aig;
    // A circuit's latches start false, so one that starts true is kept negated.
    let is_own = |signal: Signal| !(game.is_open && problem.signals.is_latch(signal));
    let number = |signal| monitors.latches.get_index_of(&signal).filter(|_| is_own(signal)).map(|number| number as u32);
    let mut outputs = FxHashMap::default();
    let wire = |aig: &mut Aig, outputs: &FxHashMap<Signal, Literal>, signal: Signal| match number(signal) {
        Some(number) => aig.latch(number).negated_if(monitors.first.get(signal)),
        None => outputs.get(&signal).copied().unwrap_or_else(|| aig.input(signal.0)),
    };
    let mut done = FxHashMap::default();
    for ((output, function), port) in problem.signals.outputs().zip(functions).zip(&mut circuit.outputs) {
        let leaf = &mut |aig: &mut Aig, signal| wire(aig, &outputs, signal);
        let gates = relation.space.with(|bdds| diagram_gates(aig, bdds, function.bdd(), &mut done, leaf));
        outputs.insert(output, gates);
        *port = if output < first_helper { gates } else { Literal::FALSE };
    }
    let roots: Vec<_> =
        monitors.latches.iter().map(|(&latch, next)| next.negated_if(monitors.first.get(latch))).collect();
    circuit.latches = aig.import(&monitors.aig, &roots, |aig, leaf| {
        let (Leaf::Input(signal) | Leaf::Latch(signal)) = leaf;
        wire(aig, &outputs, Signal(signal))
    });
    let leaves = |signal: Signal| {
        (signal < first_helper).then_some(Leaf::Input(signal.0)).into_iter().chain(number(signal).map(Leaf::Latch))
    };
    circuit.order = relation.space.order().into_iter().flat_map(leaves).collect();
    circuit.counters = relation.counters.iter().map(|own| own.0.iter().copied().filter_map(number).collect()).collect();
    circuit.trimmed()
}
