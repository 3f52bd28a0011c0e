//! From the chosen moves to a small diagram for each output.

use ctlstar_bdd::{Set, Sifting, Space};
use ctlstar_budget::{Quota, within};
use ctlstar_logic::Signal;

use super::game::Game;
use crate::engines::symbolic::monitors::Monitors;
use crate::engines::symbolic::reachable::reachable;
use crate::engines::symbolic::strategy::determinise;
use crate::schedule::symbolic::{DETERMINISING_STEPS, FREEING_STEPS, SIFTING_STEPS};

/// Smaller moves are kept in all states, where they tend to follow a short rule. Larger ones are kept only in the states
/// that they reach, and get an order of their own. That saves most of the gates of a large lift.
const MOST_NODES_ON_ALL_STATES: usize = 2000;
/// An output with so small a function keeps it in all states, so that it still follows the file's equation.
const MOST_NODES_OF_KEPT_FUNCTION: usize = 16;

/// A function for each output, as [`determinise::functions`] gives them, and the space that they are in.
/// They keep to the moves for all values of the `round`'s latches, since the model checker does not list those.
pub(super) fn of(game: &Game, monitors: &Monitors, round: &[Signal], moves: &Set) -> (Space, Vec<Set>) {
    let mut outputs = game.space().support(&game.outputs);
    outputs.sort_unstable();
    let nodes = game.space().size(moves);
    tracing::info!(nodes);
    if nodes > MOST_NODES_ON_ALL_STATES {
        return on_reached_states(game, monitors, round, moves, &outputs);
    }
    // This may sift the game's variables, and the model checker starts from their order.
    let functions = determinise::functions(game.space(), moves, &outputs, &mut Quota(DETERMINISING_STEPS));
    let space = unsifted_like(game);
    let functions = functions.iter().map(|function| space.copy(function, game.space())).collect();
    (space, functions)
}

fn unsifted_like(game: &Game) -> Space {
    let space = Space::new(game.space().order());
    space.set_sifting(Sifting::Off);
    space
}

/// The smaller of the functions for all states, and those for the states that the moves reach.
fn on_reached_states(
    game: &Game,
    monitors: &Monitors,
    round: &[Signal],
    moves: &Set,
    outputs: &[Signal],
) -> (Space, Vec<Set>) {
    let space = unsifted_like(game);
    let functions = |moves: &Set, steps: u64| determinise::functions(&space, moves, outputs, &mut Quota(steps));
    let moves = space.copy(moves, game.space());
    let everywhere = functions(&moves, DETERMINISING_STEPS);
    let size = |functions: &[Set]| functions.iter().map(|own| space.size(own)).sum::<usize>();
    let is_small = |(_, function): &(&Signal, &Set)| space.size(function) <= MOST_NODES_OF_KEPT_FUNCTION;
    let kept = |moves: Set, (&output, function): (&Signal, &Set)| {
        space.and(&moves, &space.iff(&space.literal(output, true), function))
    };
    let freed = within(FREEING_STEPS, || {
        outputs.iter().zip(&everywhere).filter(is_small).fold(freed(&space, game, monitors, round, moves), kept)
    });
    // The variables of a round have been arranged.
    if round.is_empty() {
        within(SIFTING_STEPS, || space.reorder());
    }
    let other = freed.and_then(|moves| within(2 * FREEING_STEPS, || functions(&moves, FREEING_STEPS)));
    let best = other.filter(|other| size(other) < size(&everywhere)).unwrap_or(everywhere);
    within(SIFTING_STEPS, || space.reorder());
    (space, best)
}

/// The moves in the states that they reach, and a free choice in all others.
fn freed(space: &Space, game: &Game, monitors: &Monitors, round: &[Signal], moves: Set) -> Set {
    let _span = tracing::info_span!("don't-cares").entered();
    let [always, inputs] = [&game.always, &game.heeded_inputs()].map(|set| space.copy(set, game.space()));
    let mut latches = monitors.cone(space.support(&moves));
    latches.retain(|signal| monitors.latches.contains_key(signal) && !round.contains(signal));
    let start = space.cube(latches.iter().map(|&latch| (latch, monitors.first.get(latch))));
    let reached = reachable(space, monitors, &latches, &start, &[space.and(&moves, &inputs)]);
    space.ite(&reached, &moves, &always)
}
