//! Picks among the winning moves as a person would expect. Each step only narrows the moves, so all of it is sound.

use ctlstar_bdd::Set;
use ctlstar_logic::{Role, Signal, Signals, Type};

use super::determinise::narrowed;
use super::relation::Relation;
use crate::engines::symbolic::monitors::Monitors;
use crate::engines::symbolic::phases::Phases;
use crate::engines::zielonka::Acceptance;

/// What the outputs would like to be, the most important first.
pub(in crate::engines::symbolic) struct Wishes(Vec<Wish>);

enum Wish {
    Off(Signal),
    /// Each bit of a value, with the latch that holds it from the last step.
    Unchanged(Vec<(Signal, Signal)>),
}

impl Wishes {
    /// A Boolean output stays off, and a typed one keeps its value. The signals from `first_helper` on are no user's.
    pub fn new(signals: &Signals, first_helper: Signal, monitors: &mut Monitors) -> Self {
        let mut wishes = Vec::new();
        for output in
            signals.variables().into_iter().filter(|own| own.role == Role::Output && own.bits[0] < first_helper)
        {
            wishes.push(match output.kind {
                Type::Boolean => Wish::Off(output.bits[0]),
                Type::Range { .. } | Type::Enum(_) => {
                    Wish::Unchanged(output.bits.iter().map(|&bit| (bit, monitors.previous(bit))).collect())
                }
            });
        }
        Self(wishes)
    }

    /// Narrows the moves, but not in the steps that are `exempt`.
    pub(super) fn narrow(&self, relation: &Relation, moves: Set, exempt: &Set, outputs: &Set) -> Set {
        let space = &relation.space;
        self.0.iter().fold(moves, |moves, wish| {
            let wish = match wish {
                Wish::Off(output) => space.literal(*output, false),
                Wish::Unchanged(bits) => bits.iter().fold(space.constant(true), |all, &(bit, before)| {
                    space.and(&all, &space.iff(&space.literal(bit, true), &space.literal(before, true)))
                }),
            };
            let wish = space.apply(|bdds| bdds.restrict(wish.bdd(), relation.fixed.bdd()));
            narrowed(space, &moves, &space.or(&wish, exempt), outputs)
        })
    }
}

/// Narrows what a phase leaves open after a broken assumption: first to outputs that the invariants allow in some
/// state, then to steps that break no guarantee and lead back into the winning states, or else do one of the two.
/// `as_move` turns a condition on steps into one on what the system knows when it moves.
pub(super) fn recovering(
    moves: Set,
    phases: &Phases,
    phase: Acceptance,
    won: &Set,
    outputs: &[Signal],
    as_move: &dyn Fn(&Set) -> Set,
) -> Set {
    let (arena, space) = (&phases.arena, &phases.arena.space);
    let Some(solved) = phases.solved.get(&phase) else { return moves };
    let harmless =
        solved.harmful.iter().fold(space.constant(true), |all, &goal| space.and_not(&all, &arena.monitors[goal]));
    let others = space.support(&harmless).into_iter().filter(|signal| !outputs.contains(signal));
    let allowed_somewhere = space.exists(&harmless, &space.signal_set(others));
    let (harmless, winning) = (as_move(&harmless), as_move(&arena.entering(won)));
    let own = space.signal_set(outputs.iter().copied());
    let wishes = [allowed_somewhere, space.and(&winning, &harmless), harmless, winning];
    wishes.iter().fold(moves, |moves, wish| narrowed(space, &moves, wish, &own))
}
