//! One move for each position. Each rule only narrows what the earlier ones have left, and leaves some move everywhere.

use std::collections::BTreeSet;

use ctlstar_bdd::Set;
use ctlstar_budget::within;
use ctlstar_logic::Signal;

use super::game::Game;
use super::pursuit::Pursuit;
use super::rounds::Rounds;
use crate::engines::symbolic::strategy::determinise::preferring;
use crate::schedule::symbolic::{NEAREST_FIRST_STEPS, RECOVERING_STEPS};

/// The nodes that a choice by distances may have, or else this many times those of the sound moves. One lift for 20 floors
/// stays below that, and two for 10 floors come to a million.
const MOST_NODES: usize = 50_000;
const MOST_GROWTH: usize = 4;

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
        within(RECOVERING_STEPS, || choice.head_back());
        Self { sound: choice.moves.clone(), ..choice }
    }

    /// Where a broken assumption has led so far from the winning states that no step leads back, takes the shortest way
    /// that the environment may offer, as from an empty tank.
    fn head_back(&mut self) {
        let (game, space) = (self.game, self.game.space());
        if !game.can_be_released {
            return;
        }
        let (letters, usual) = (space.and(&game.inputs, &game.outputs), space.and_not(&game.always, &game.releasing));
        let mut near = self.won.clone();
        loop {
            let wider = space.or(&near, &space.and_exists(&usual, &game.arena.entering(&near), &letters));
            if wider == near {
                return;
            }
            near = wider;
            self.prefer(&game.sure_of(&game.arena.entering(&near)));
        }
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
    /// while it is the first, so it is met, or a nearer one takes its place. If that is too large a choice it says no,
    /// and does nothing.
    pub fn pursue_nearest_first(&mut self, pursuits: &[Pursuit], rounds: &Rounds) -> bool {
        let _span = tracing::info_span!("nearest first").entered();
        let (space, before) = (self.game.space(), self.moves.clone());
        let most_nodes = MOST_NODES.max(MOST_GROWTH * space.size(&before));
        let mut pursue = |moves: &Set| {
            self.prefer(moves);
            (space.size(&self.moves) <= most_nodes).then_some(())
        };
        let places = pursuits.iter().flat_map(|own| own.by_distance.keys().map(|distance| (!own.is_urgent, distance)));
        let all = || {
            for (is_patient, distance) in places.collect::<BTreeSet<_>>() {
                for (pursuit, &served) in
                    pursuits.iter().zip(&rounds.served).filter(|(own, _)| own.is_urgent != is_patient)
                {
                    let Some(positions) = pursuit.by_distance.get(distance) else { continue };
                    let is_due = space.and(positions, &space.literal(served, false));
                    pursue(&space.or(&space.not(&is_due), &pursuit.moves))?;
                }
            }
            // Some duty is due for as long as a round lasts, unless a request can be withdrawn.
            let none_due = pursuits.iter().zip(&rounds.served).fold(space.constant(true), |none, (own, &served)| {
                space.and_not(&none, &space.and(&own.asked, &space.literal(served, false)))
            });
            let never = if pursuits.iter().any(|own| own.can_be_withdrawn) { space.constant(false) } else { none_due };
            pursuits.iter().try_for_each(|pursuit| pursue(&space.or(&never, &pursuit.moves)))
        };
        let is_done = within(NEAREST_FIRST_STEPS, all).flatten().is_some();
        if !is_done {
            self.moves = before;
        }
        is_done
    }

    /// Counts a duty as waiting where another has taken its turn.
    pub fn note_waits(&self, pursuits: &mut [Pursuit]) {
        let space = self.game.space();
        for pursuit in pursuits {
            let goes_on = space.and_exists(&self.moves, &pursuit.moves, &self.game.outputs);
            pursuit.waiting = space.or(&pursuit.waiting, &space.and_not(&pursuit.asked, &goes_on));
        }
    }

    /// Pursues only the first duty that is asked for and has not had its turn. The others then do not count as waiting.
    pub fn pursue_one_at_a_time(&mut self, pursuits: &mut [Pursuit], rounds: &Rounds) {
        let _span = tracing::info_span!("one at a time").entered();
        let space = self.game.space();
        let (mut is_free, mut moves) = (space.constant(true), space.constant(false));
        let mut duties: Vec<_> = pursuits.iter_mut().zip(&rounds.served).collect();
        space.with(|bdds| duties.sort_by_key(|(own, served)| (!own.is_urgent, bdds.level_of(**served))));
        for (pursuit, &served) in duties {
            let is_first = space.and(&is_free, &space.and(&pursuit.asked, &space.literal(served, false)));
            moves = space.or(&moves, &space.and(&is_first, &pursuit.moves));
            (pursuit.waiting, is_free) = (space.and(&pursuit.waiting, &is_first), space.and_not(&is_free, &is_first));
        }
        self.prefer(&space.or(&moves, &is_free));
    }

    /// While a duty waits, sets each of the Boolean outputs that it will need: those without which it cannot be met, and
    /// those that it would need now if the inputs were others. So a coil stays on between its valve's two switches.
    /// An output that other inputs would rule out, as a lift's door is on the way, is left alone.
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
                space.not(&ruled_out(true))
            } else if read.contains(&flag) {
                space.and_not(&ruled_out(false), &ruled_out(true))
            } else {
                continue;
            };
            self.prefer(&space.or(&space.not(&space.and(&pursuit.waiting, &needed)), &space.literal(flag, true)));
        }
    }

    /// The moves for latches that are `fixed`. They leave a free choice for inputs that are not in their types, and in lost
    /// states if no play can come to one.
    pub fn into_relation(self, fixed: &Set) -> Set {
        let (game, space) = (self.game, self.game.space());
        let (moves, won) = (space.restrict(&self.moves, fixed), space.restrict(self.won, fixed));
        let matters = if game.is_mealy { game.heeded_inputs() } else { space.constant(true) };
        let winning = space.and(&matters, &won);
        let stays = space.implies(&space.and(&moves, &winning), &space.restrict(&game.arena.entering(&won), fixed));
        space.ite(if stays { &winning } else { &matters }, &moves, &game.always)
    }
}
