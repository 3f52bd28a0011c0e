//! The moves that lead to one duty.

use std::collections::BTreeMap;

use ctlstar_bdd::Set;

use super::choice::Choice;
use super::ranks::{Distance, Level};
use super::terms::Duty;

pub(super) struct Pursuit {
    pub is_urgent: bool,
    /// The positions in which some outputs would leave the duty unmet.
    pub asked: Set,
    /// It may cease to be asked for without having been met.
    pub can_be_withdrawn: bool,
    /// The moves of each position's first level, and all moves where nothing is asked.
    pub moves: Set,
    /// Those that meet it.
    pub meeting: Set,
    /// The positions in which it cannot be met at once.
    pub waiting: Set,
    pub by_distance: BTreeMap<Distance, Set>,
}

impl Pursuit {
    pub fn new(choice: &Choice, duty: &Duty, levels: &[Level]) -> Self {
        let (game, space) = (choice.game, choice.game.space());
        let unseen = if game.is_mealy { game.outputs.clone() } else { space.and(&game.outputs, &game.inputs) };
        let asked = space.not(&space.forall(&game.arena.monitors[duty.goal], &unseen));
        let (mut unplaced, mut moves, mut by_distance) = (asked.clone(), space.constant(true), BTreeMap::new());
        let mut waiting = space.constant(false);
        for (number, level) in levels.iter().enumerate() {
            let here = space.and(&unplaced, &space.and_exists(&choice.sound, &level.moves, &game.outputs));
            if here.is_empty() {
                continue;
            }
            (moves, unplaced) = (space.ite(&here, &level.moves, &moves), space.and_not(&unplaced, &here));
            waiting = if number > 0 { space.or(&waiting, &here) } else { waiting };
            by_distance.entry(level.distance).and_modify(|known| *known = space.or(known, &here)).or_insert(here);
        }
        let simple = space.simplify(&moves, &choice.sound);
        let moves = if space.size(&simple) < space.size(&moves) { simple } else { moves };
        let meeting = space.and(&asked, &levels[0].moves);
        let not_asked = game.arena.entering(&space.exists(&space.not(&asked), &game.inputs));
        let can_be_withdrawn = !space.implies(&not_asked, &game.arena.monitors[duty.goal]);
        Self { is_urgent: duty.is_urgent, asked, can_be_withdrawn, moves, meeting, waiting, by_distance }
    }
}
