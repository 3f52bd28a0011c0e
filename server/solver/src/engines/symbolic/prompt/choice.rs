//! One move for each position. Each rule only narrows what the earlier ones have left, and leaves some move everywhere.

use std::collections::BTreeSet;

use ctlstar_bdd::Set;
use ctlstar_budget::within;
use ctlstar_logic::Signal;

use super::game::Game;
use super::pursuit::Pursuit;
use super::ranks::Distance;
use super::rounds::Rounds;
use crate::engines::symbolic::strategy::determinise::preferring;
use crate::schedule::symbolic::NEAREST_FIRST_STEPS;

pub(super) struct Choice<'a> {
    pub game: &'a Game,
    won: &'a Set,
    /// The moves that break no guarantee and stay in the winning states. After a broken assumption there may be none,
    /// and these are then the next best.
    pub sound: Set,
    moves: Set,
}

impl<'a> Choice<'a> {
    pub fn new(game: &'a Game, won: &'a Set) -> Self {
        let (space, everywhere) = (game.space(), game.space().constant(true));
        let mut choice = Self { game, won, sound: everywhere, moves: game.always.clone() };
        let outputs = space.support(&game.outputs);
        let others = space.support(&game.harmless).into_iter().filter(|signal| !outputs.contains(signal));
        let harmless_somewhere = space.exists(&game.harmless, &space.signal_set(others));
        let [harmless, winning] = [&game.harmless, &game.arena.entering(won)].map(|steps| game.sure_of(steps));
        let released = space.or(&space.not(&game.excused), &game.releasing);
        let conditions = [released, space.and(&harmless, &winning), harmless_somewhere, harmless, winning];
        conditions.iter().for_each(|condition| choice.prefer(condition));
        Self { sound: choice.moves.clone(), ..choice }
    }

    /// Keeps the moves that meet a condition, in the positions that have any such.
    pub fn prefer(&mut self, condition: &Set) {
        self.moves = preferring(self.game.space(), &self.moves, condition, &self.game.outputs);
    }

    /// The steps that a play can take while the assumptions are kept.
    pub fn usual_steps(&self) -> Set {
        let (game, space) = (self.game, self.game.space());
        let ending = if game.is_mealy { &game.excused } else { &game.releasing };
        space.and_not(&space.and(&self.sound, self.won), ending)
    }

    /// Pursues every duty in every step, which needs no memory. If they can hinder each other it says no, and does nothing.
    pub fn pursue_all_at_once(&mut self, pursuits: &[Pursuit]) -> bool {
        let (game, space, before) = (self.game, self.game.space(), self.moves.clone());
        let usual = space.and_not(self.won, &game.excused);
        for pursuit in pursuits {
            if !space.implies(&usual, &space.and_exists(&self.moves, &pursuit.moves, &game.outputs)) {
                self.moves = before;
                return false;
            }
            self.prefer(&pursuit.moves);
        }
        true
    }

    /// Pursues the duties that have not had their turn, the nearest first, and then the others. A duty comes no farther
    /// while it is the first, so it is met, or a nearer one takes its place.
    pub fn pursue_nearest_first(&mut self, pursuits: &[Pursuit], rounds: &Rounds) {
        let _span = tracing::info_span!("nearest first").entered();
        let before = self.moves.clone();
        if within(NEAREST_FIRST_STEPS, || self.pursue_by(pursuits, rounds, &|distance| distance)).is_none() {
            // Too many to compare. Those that can be met at once come first, and the others in the order of the file.
            self.moves = before;
            self.pursue_by(pursuits, rounds, &|distance| [u32::from(distance != [0; 3]), 0, 0]);
        }
    }

    fn pursue_by(&mut self, pursuits: &[Pursuit], rounds: &Rounds, measure: &dyn Fn(Distance) -> Distance) {
        let space = self.game.space();
        let place = |pursuit: &Pursuit, distance: Distance| (!pursuit.is_urgent, measure(distance));
        let places = pursuits.iter().flat_map(|own| own.by_distance.keys().map(move |&distance| place(own, distance)));
        for here in places.collect::<BTreeSet<_>>() {
            for (pursuit, &served) in pursuits.iter().zip(&rounds.served) {
                let positions = pursuit.by_distance.iter().filter(|&(&distance, _)| place(pursuit, distance) == here);
                let positions = positions.fold(space.constant(false), |all, (_, own)| space.or(&all, own));
                let is_due = space.and(&positions, &space.literal(served, false));
                self.prefer(&space.or(&space.not(&is_due), &pursuit.moves));
            }
        }
        pursuits.iter().for_each(|pursuit| self.prefer(&pursuit.moves));
    }

    /// While a duty waits, sets each of the Boolean outputs that it will need: those without which it cannot be met, and
    /// those that it would need now if the inputs were others. So a coil stays on between its valve's two switches.
    pub fn prepare(&mut self, pursuit: &Pursuit, flags: &[Signal]) {
        let (game, space) = (self.game, self.game.space());
        if pursuit.waiting.is_empty() {
            return;
        }
        let meeting = space.and(&space.and(&self.sound, self.won), &pursuit.meeting);
        let (read, pursuing) = (space.support(&pursuit.moves), space.and(&self.sound, &pursuit.moves));
        for &flag in flags {
            // The states in which, with some inputs, the pursuit rules out a value that the guarantees allow.
            let ruled_out = |value: bool| {
                let [allowed, pursued] = [&self.sound, &pursuing]
                    .map(|moves| space.and_exists(moves, &space.literal(flag, value), &game.outputs));
                space.and_exists(&allowed, &space.not(&pursued), &game.inputs)
            };
            let needed = if !meeting.is_empty() && space.implies(&meeting, &space.literal(flag, true)) {
                space.constant(true)
            } else if read.contains(&flag) {
                space.and_not(&ruled_out(false), &ruled_out(true))
            } else {
                continue;
            };
            self.prefer(&space.or(&space.not(&space.and(&pursuit.waiting, &needed)), &space.literal(flag, true)));
        }
    }

    /// The moves for latches that are `fixed`. They leave a free choice for inputs that are not `in_type`, and in lost
    /// states if no play can come to one.
    pub fn into_relation(self, in_type: &Set, fixed: &Set) -> Set {
        let (game, space) = (self.game, self.game.space());
        let (moves, won) = (space.restrict(&self.moves, fixed), space.restrict(self.won, fixed));
        let is_spare_free = game.is_mealy && space.implies(&space.and_not(&game.always, in_type), &game.releasing);
        let matters = if is_spare_free { in_type.clone() } else { space.constant(true) };
        let winning = space.and(&matters, &won);
        let stays = space.implies(&space.and(&moves, &winning), &space.restrict(&game.arena.entering(&won), fixed));
        space.ite(if stays { &winning } else { &matters }, &moves, &game.always)
    }
}
