//! Picks among the winning moves as a person would expect. Each step only narrows the moves, so all of it is sound.

use ctlstar_bdd::{Set, Space};
use ctlstar_budget::Quota;
use ctlstar_logic::{Role, Signal, Signals, Type};

use super::determinise::{preferring, with_small_support};
use super::relation::Relation;
use crate::engines::symbolic::monitors::Monitors;
use crate::engines::symbolic::phases::Phases;
use crate::engines::zielonka::Acceptance;
use crate::schedule::symbolic::DETERMINISING_STEPS;

/// The value that each output has when nothing needs another, in the order in which the outputs get their way.
pub(in crate::engines::symbolic) struct RestValues(Vec<RestValue>);

enum RestValue {
    Off(Signal),
    /// Each bit of a value, with the latch that holds it from the last step.
    Unchanged(Vec<(Signal, Signal)>),
}

impl RestValues {
    /// A Boolean output stays off, and a typed one keeps its value. The signals from `first_helper` on are no user's.
    pub fn new(signals: &Signals, first_helper: Signal, monitors: &mut Monitors) -> Self {
        let outputs =
            signals.variables().into_iter().filter(|own| own.role == Role::Output && own.bits[0] < first_helper);
        let values = outputs.map(|output| match output.kind {
            Type::Boolean => RestValue::Off(output.bits[0]),
            Type::Range { .. } | Type::Enum(_) => {
                RestValue::Unchanged(output.bits.iter().map(|&bit| (bit, monitors.previous(bit))).collect())
            }
        });
        Self(values.collect())
    }

    /// The relation's moves that leave the outputs at rest, as far as they can.
    pub(super) fn quiet_moves(&self, relation: &Relation, monitors: &Monitors) -> Set {
        let (space, dont_cares) = (&relation.space, relation.dont_cares(monitors));
        let own = space.signal_set(relation.outputs.iter().copied());
        // The step in which an assumption is broken is left open at first. The controller can then do without the
        // latches that only tell such a step from others.
        let unbroken = space.and_not(&relation.always, &relation.releasing);
        let breaking = space.not(&space.exists(&unbroken, &space.and(&own, &relation.unseen)));
        let moves = dont_cares.freed(&self.narrow(relation, relation.moves.clone(), &breaking, &own));
        let moves = with_small_support(space, &moves, &relation.outputs, &mut Quota(DETERMINISING_STEPS));
        dont_cares.freed(&self.narrow(relation, moves, &space.constant(false), &own))
    }

    /// Narrows the moves, but not in the steps that are `exempt`.
    fn narrow(&self, relation: &Relation, moves: Set, exempt: &Set, outputs: &Set) -> Set {
        let space = &relation.space;
        self.conditions(space).fold(moves, |moves, at_rest| {
            preferring(space, &moves, &space.or(&space.restrict(&at_rest, &relation.fixed), exempt), outputs)
        })
    }

    /// For each output in turn, that it is at rest.
    pub fn conditions(&self, space: &Space) -> impl Iterator<Item = Set> {
        self.0.iter().map(|value| match value {
            RestValue::Off(output) => space.literal(*output, false),
            RestValue::Unchanged(bits) => bits.iter().fold(space.constant(true), |all, &(bit, before)| {
                space.and(&all, &space.iff(&space.literal(bit, true), &space.literal(before, true)))
            }),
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
    let conditions = [allowed_somewhere, space.and(&winning, &harmless), harmless, winning];
    conditions.iter().fold(moves, |moves, condition| preferring(space, &moves, condition, &own))
}
