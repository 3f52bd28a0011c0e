//! The states from which the system wins a GR(1) game.
//!
//! Each goal in turn takes away the states that cannot serve it. That ends as soon as the start is lost, or no goal takes
//! a further state (Firman, Maoz and Ringert, "Performance Heuristics for GR(1) Synthesis and Related Algorithms").

use ctlstar_bdd::Set;
use ctlstar_budget::within;

use super::game::Game;
use crate::schedule::symbolic::REACHING_STEPS;

/// States that are equally far from a goal. The system can force a step that meets it or enters an earlier ring.
pub(super) struct Ring {
    pub states: Set,
    /// The number of an assumption. The step may also stay in this ring while that fails.
    pub awaited: Option<usize>,
}

pub(super) struct Solution {
    pub won: Set,
    /// For each goal, if they were asked for: its rings, which partition the won states.
    pub rings: Vec<Vec<Ring>>,
}

/// Nothing if the system loses from the start. After `steps_on_all_states`, it goes on with the reachable ones.
pub(super) fn solve(game: &mut Game, keeps_rings: bool, steps_on_all_states: u64) -> Option<Solution> {
    let _span = tracing::info_span!("fixpoints").entered();
    let mut won = game.space.constant(true);
    let rings = within(steps_on_all_states, || narrow(game, &mut won, keeps_rings)).unwrap_or_else(|| {
        if let Some(reachable) = within(REACHING_STEPS, || game.reachable_states()) {
            won = game.space.and(&won, &reachable);
            game.confine(reachable);
        }
        narrow(game, &mut won, keeps_rings)
    })?;
    Some(Solution { won, rings })
}

/// Keeps those of the states that are won, and gives each goal's rings. Nothing if the start is lost. If it is
/// interrupted, it has taken only lost states away.
fn narrow(game: &Game, won: &mut Set, keeps_rings: bool) -> Option<Vec<Vec<Ring>>> {
    let (space, goals) = (&game.space, &game.system.justice);
    let mut rings = Vec::from_iter(goals.iter().map(|_| Vec::new()));
    let (mut turns, mut unchanged) = ((0..goals.len()).cycle(), 0);
    let mut staying = safe(game, won)?;
    while let Some(goal) = turns.next().filter(|_| unchanged < goals.len()) {
        let (own, unserved) = serving(game, space.and(&goals[goal], &staying), won, keeps_rings);
        if unserved.is_empty() {
            (rings[goal], unchanged) = (own, unchanged + 1);
        } else {
            drop(own);
            rings.iter_mut().for_each(Vec::clear);
            (*won, unchanged) = (space.and_not(won, &unserved), 0);
            staying = safe(game, won)?;
        }
    }
    Some(rings)
}

/// Keeps those of the states among which the system can stay for ever, and gives the steps that enter them. Nothing if
/// it cannot get there from the start.
fn safe(game: &Game, states: &mut Set) -> Option<Set> {
    let space = &game.space;
    loop {
        let staying = game.entering(states);
        space.implies(&game.first_positions, &space.exists(&game.first_moves(&staying), &game.outputs)).then_some(())?;
        let kept = game.closed(states, &game.still_open(&space.constant(true), staying.clone()));
        if kept == *states {
            return Some(staying);
        }
        *states = kept;
    }
}

/// The rings of the `safe` states from which the system can force one of the `meeting` steps, or keep the environment
/// from one of its own goals for ever; and the safe states that are in none.
fn serving(game: &Game, meeting: Set, safe: &Set, keeps_rings: bool) -> (Vec<Ring>, Set) {
    let (space, count) = (&game.space, game.environment.justice.len());
    let (mut rings, mut unserved, mut assumptions) = (Vec::new(), safe.clone(), (0..count).cycle());
    let (mut open, mut progress) = (space.constant(true), meeting);
    while !unserved.is_empty() {
        open = game.still_open(&open, progress);
        // Forcing is much cheaper than waiting, and mostly enough.
        let forced = Ring { states: game.closed(&unserved, &open), awaited: None };
        let waits = assumptions.by_ref().take(count).map(|awaited| waiting(game, &unserved, &open, awaited));
        let Some(ring) = [forced].into_iter().chain(waits).find(|ring| !ring.states.is_empty()) else { break };
        unserved = space.and_not(&unserved, &ring.states);
        progress = if unserved.is_empty() { unserved.clone() } else { game.entering(&ring.states) };
        rings.extend(keeps_rings.then_some(ring));
    }
    (rings, unserved)
}

/// The states among some in which the system can stay, while an assumption fails, until the position is not open.
fn waiting(game: &Game, among: &Set, open: &Set, awaited: usize) -> Ring {
    let mut states = among.clone();
    while !states.is_empty() {
        let staying = game.space.and_not(&game.entering(&states), &game.environment.justice[awaited]);
        let kept = game.closed(&states, &game.still_open(open, staying));
        if kept == states {
            break;
        }
        states = kept;
    }
    Ring { states, awaited: Some(awaited) }
}
