//! Picks among the winning moves as a person would expect. Each step only narrows the moves, so all of it is sound.

use ctlstar_bdd::Set;
use ctlstar_budget::Quota;
use ctlstar_logic::{Role, Signal, Signals, Type};

use super::determinise::{blinded, narrowed};
use super::dont_cares::DontCares;
use super::relation::Relation;
use crate::engines::symbolic::monitors::Monitors;
use crate::engines::symbolic::phases::Phases;
use crate::engines::zielonka::Acceptance;
use crate::schedule::symbolic::DETERMINISING_STEPS;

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

    /// The relation's moves that come closest to the wishes.
    pub(super) fn quiet_moves(&self, relation: &Relation, dont_cares: &DontCares) -> Set {
        let (space, own) = (&relation.space, relation.space.signal_set(dont_cares.outputs.iter().copied()));
        // What it does in the very step of a broken assumption matters least. Leaving that open at first lets it do
        // without the latches that tell such a step from others.
        let unbroken = space.and_not(&relation.always, &relation.releasing);
        let breaking = space.not(&space.exists(&unbroken, &space.and(&own, &relation.unseen)));
        let moves = dont_cares.freed(&self.narrow(relation, relation.moves.clone(), &breaking, &own));
        let moves = blinded(space, &moves, dont_cares.outputs, &mut Quota(DETERMINISING_STEPS));
        dont_cares.freed(&self.narrow(relation, moves, &space.constant(false), &own))
    }

    /// Narrows the moves, but not in the steps that are `exempt`.
    fn narrow(&self, relation: &Relation, moves: Set, exempt: &Set, outputs: &Set) -> Set {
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
