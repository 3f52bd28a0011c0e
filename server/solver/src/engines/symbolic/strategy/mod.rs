//! From a won game to a circuit.
//!
//! The game's `plans` and their `memory` become one `relation` of winning `moves`, which `quiet` may narrow.
//! `determinise` picks a function for each output, `dont_cares` frees the states that those never reach, and `gates`
//! makes the circuit.

pub(super) mod determinise;
mod dont_cares;
pub(super) mod gates;
mod memory;
mod moves;
mod plans;
mod quiet;
mod relation;
#[cfg(test)]
mod tests;

use ctlstar_bdd::{Set, Sifting};
use ctlstar_budget::{Quota, within};
use ctlstar_logic::Problem;
use ctlstar_machine::Circuit;

use self::determinise::{preferring, with_small_support};
pub(super) use self::quiet::RestValues;
pub(super) use self::relation::constant_latches;
use self::relation::{Form, Relation};
use super::monitors::Monitors;
use super::phases::Phases;
use crate::schedule::symbolic::{
    DETERMINISING_STEPS, DONT_CARE_STEPS, EAGER_STEPS, MOST_GATES_WITHOUT_EAGER_TRY, MOST_UNPOLISHED_GATES,
    REACHING_STEPS, Thresholds,
};
use crate::translate::game::LtlGame;

/// With `rest_values`, the controller is quiet; without, it is small. Further choices of moves are tried for fewer
/// gates only if `size_matters`, or if the first circuit is large.
pub(super) fn circuit(
    phases: Phases,
    mut monitors: Monitors,
    game: &LtlGame,
    rest_values: Option<RestValues>,
    size_matters: bool,
    thresholds: Thresholds,
) -> Circuit {
    let _span = tracing::info_span!("strategy").entered();
    let relation = winning_moves(phases, &mut monitors, &game.problem, rest_values, thresholds);
    let circuit = Extraction { relation, monitors, game }.circuit(size_matters, thresholds);
    tracing::info!(latches = circuit.latches.len(), gates = circuit.gate_count());
    circuit
}

/// The moves to choose from. The monitors gain the strategy's memory, and lose the latches that never change.
fn winning_moves(
    phases: Phases,
    monitors: &mut Monitors,
    problem: &Problem,
    rest_values: Option<RestValues>,
    thresholds: Thresholds,
) -> Relation {
    // No order need suit the plans, which are about to go, or a loose relation, which is about to shrink.
    let sifting = phases.arena.space.set_sifting(Sifting::OnBlowUp);
    let mut relation = Relation::new(phases, monitors, problem, rest_values.is_some(), thresholds);
    if relation.form == Form::Exact {
        relation.space.set_sifting(sifting);
    }
    gates::fix(&relation.constant, monitors);
    if let Some(rest_values) = rest_values {
        relation.moves = rest_values.quiet_moves(&relation, monitors);
    }
    tracing::info!(nodes = relation.space.size(&relation.moves));
    relation
}

/// The ways to choose one move in each state of a relation, and the circuits that they give.
struct Extraction<'a> {
    relation: Relation,
    monitors: Monitors,
    game: &'a LtlGame,
}

impl Extraction<'_> {
    fn circuit(&self, size_matters: bool, thresholds: Thresholds) -> Circuit {
        let Relation { space, moves: all, outputs, form, .. } = &self.relation;
        let moves = match form {
            Form::Lowest => return self.assembled(&self.functions(all)),
            Form::Loose => with_small_support(space, all, outputs, &mut Quota(DETERMINISING_STEPS)),
            Form::Exact => all.clone(),
        };
        // A relation that has shrunk a lot ignores most of the environment's state, which a search would have to follow.
        if space.size(&moves) > thresholds.most_nodes_chosen_everywhere.max(space.size(all) / 3) {
            let lowest = within(thresholds.searching_steps, || self.lowest(&moves)).flatten();
            return self.assembled(&self.functions(&lowest.unwrap_or(moves)));
        }
        let functions = self.functions(&moves);
        let first = self.assembled(&functions);
        let is_worth_more = size_matters || first.gate_count() > MOST_UNPOLISHED_GATES;
        if is_worth_more { self.smallest(first, &functions, &moves) } else { first }
    }

    /// The smallest of the circuit for some functions, one that does the same only in the states that they reach, and
    /// one for eager moves.
    fn smallest(&self, first: Circuit, functions: &[Set], moves: &Set) -> Circuit {
        let smaller = |circuit: Circuit, functions: Option<Vec<Set>>| {
            let other = functions.map(|functions| self.assembled(&functions));
            other.filter(|other| other.gate_count() < circuit.gate_count()).unwrap_or(circuit)
        };
        let freed = || within(REACHING_STEPS, || self.relation.dont_cares(&self.monitors).with(functions));
        let freed = within(DONT_CARE_STEPS, || Some(self.functions(&freed()?))).flatten();
        // Eager moves need a search too, and in a large game that would fail as this one did.
        let may_search = freed.is_some() || self.relation.form == Form::Exact;
        let best = smaller(first, freed);
        if !may_search || self.relation.is_quiet || best.gate_count() <= MOST_GATES_WITHOUT_EAGER_TRY {
            return best;
        }
        smaller(best, within(EAGER_STEPS, || Some(self.functions(&self.lowest(&self.eager(moves))?))).flatten())
    }

    fn functions(&self, moves: &Set) -> Vec<Set> {
        determinise::functions(&self.relation.space, moves, &self.relation.outputs, &mut Quota(DETERMINISING_STEPS))
    }

    /// The lowest of the moves in each state that those reach, and any move elsewhere.
    fn lowest(&self, moves: &Set) -> Option<Set> {
        self.relation.dont_cares(&self.monitors).with_lowest(self.relation.space.support(moves), |_| moves.clone())
    }

    /// The moves that serve all rounds of the counters at once, wherever there are any. They tend to need no counter.
    fn eager(&self, moves: &Set) -> Set {
        let Relation { space, outputs, counters, .. } = &self.relation;
        let counters = space.signal_set(counters.iter().flat_map(|counter| counter.0.iter().copied()));
        let eager =
            preferring(space, moves, &space.forall(moves, &counters), &space.signal_set(outputs.iter().copied()));
        with_small_support(space, &eager, outputs, &mut Quota(DETERMINISING_STEPS))
    }

    fn assembled(&self, functions: &[Set]) -> Circuit {
        let counters: Vec<_> = self.relation.counters.iter().map(|counter| counter.0.as_slice()).collect();
        let space = &self.relation.space;
        gates::assembled(self.game, &self.monitors, space, functions, &space.order(), &counters)
    }
}
