//! The claims and the promised paths of a duel, in words.

use ctlstar_automata::NbwState;
use ctlstar_bdd::Bdd;
use ctlstar_logic::{Formula, Kind};
use ctlstar_solver::Witness;

use super::{Duel, Turn};

impl<'a> Duel<'a> {
    pub(super) fn claim_text(&self, claim: usize) -> String {
        format!("`{}`", self.subject.print(&self.strategy.claims[claim].formula))
    }

    /// How far a promised path has got, which is a state of its automaton.
    pub(super) fn stage(&self, witness: Witness) -> String {
        let accepts = self.automaton_state(witness).is_some_and(|state| state.accepting);
        let progress = if accepts { "on target" } else { "still on its way" };
        format!("stage {}, {progress}: {}", witness.state, self.needs(witness))
    }

    fn automaton_state(&self, witness: Witness) -> Option<&'a NbwState> {
        self.strategy.claims[witness.claim].automaton.states.get(witness.state)
    }

    fn guards(&self, witness: Witness) -> impl Iterator<Item = Bdd> + use<'a> {
        self.automaton_state(witness).into_iter().flat_map(|state| &state.edges).map(|edge| edge.guard)
    }

    /// What the next step of a promised path must satisfy.
    fn needs(&self, witness: Witness) -> String {
        let mut bdds = self.bdds.clone();
        let claimed = |signal| self.strategy.claims.iter().find(|claim| claim.proposition == signal);
        let inner = |atom: &Formula| Some(claimed(atom.as_literal().filter(|&(_, on)| on)?.0)?.formula.clone());
        match bdds.or_all(self.guards(witness)) {
            Bdd::TRUE => "anything may come".into(),
            Bdd::FALSE => "no run satisfies it".into(),
            possible => format!("it needs `{}`", self.subject.print(&bdds.formula(possible).substitute(inner))),
        }
    }

    /// A sentence on a path that the last step has left no way to go on, or to start.
    pub(super) fn dead_end(&self, turn: &Turn) -> Option<String> {
        let (strategy, asked) = (self.strategy, &self.opening(turn).witnesses);
        let values = self.values(turn).union(&turn.system.values);
        let inputs = strategy.reply(turn.position, &turn.system).1;
        let went_elsewhere = |witness: &Witness| {
            asked.iter().zip(&turn.system.directions).any(|(other, way)| other == witness && *way != inputs)
        };
        let promises =
            strategy.claims.iter().enumerate().filter(|(_, claim)| matches!(claim.formula.kind(), Kind::Exists(_)));
        let mut new: Vec<_> = promises.map(|(claim, _)| Witness { claim, state: 0 }).collect();
        new.sort_by_key(|witness| !values.get(strategy.claims[witness.claim].proposition));
        let is_stuck = |witness: &Witness| {
            !went_elsewhere(witness) && !self.guards(*witness).any(|guard| self.bdds.eval(guard, &values))
        };
        let stuck = strategy.position(turn.position).followed.iter().copied().chain(new).find(is_stuck)?;
        Some(format!("The path for {} cannot take this step: {}.", self.claim_text(stuck.claim), self.needs(stuck)))
    }
}
