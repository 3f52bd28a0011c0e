//! The claims and the promised paths of a duel, in words.

use ctlstar_automata::NbwState;
use ctlstar_bdd::Bdd;
use ctlstar_logic::{Formula, Kind, Type, Variable};
use ctlstar_solver::Witness;

use super::{Duel, Turn};
use crate::values::Values;

impl<'a> Duel<'a> {
    pub(super) fn claim_text(&self, claim: usize) -> String {
        let formula = &self.strategy.claims[claim].formula;
        if self.is_as_written(formula) {
            return format!("`{}`", self.subject.print(formula));
        }
        // A lowered claim is no longer any part of the source, so it goes by the property that it can be from.
        let mut sources = self.lowered.iter().zip(self.conflict).filter(|(parts, _)| parts.contains(formula));
        if let (Some((parts, &item)), None) = (sources.next(), sources.next())
            && parts.len() == 1
        {
            let meaning = self.subject.meaning(&[item]);
            let mut written = meaning.subformulas().into_iter().filter(|part| part.is_quantifier());
            if let (Some(written), None) = (written.next(), written.next())
                && let Some(printed) = self.subject.printed(written, item)
            {
                return format!("`{printed}`");
            }
        }
        let mut owners = self.conflict.to_vec();
        owners.retain(|&item| self.subject.item(item).formula.has_quantifier());
        let read = formula.signals();
        let fits = |&item: &usize| self.subject.signals_of(&[item]).iter().all(|signal| read.contains(signal));
        if owners.iter().any(fits) {
            owners.retain(fits);
        }
        let owners: Vec<_> = owners.into_iter().map(|item| self.subject.mention(item)).collect();
        let quantifier = if matches!(formula.kind(), Kind::Exists(_)) { 'E' } else { 'A' };
        let number = if self.strategy.claims.len() > 1 { format!(" (claim {})", claim + 1) } else { String::new() };
        format!("the `{quantifier}` of {}{number}", owners.join(" or "))
    }

    /// Whether a lowered formula reads only Booleans that the user has declared.
    fn is_as_written(&self, formula: &Formula) -> bool {
        let declared = &self.subject.specification.signals;
        let is_boolean = |bit| declared.variable_of(bit).is_none_or(|variable| variable.kind == Type::Boolean);
        formula.signals().into_iter().all(|bit| declared.get(bit).is_some() && is_boolean(bit))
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
            possible => match bdds.formula(possible).substitute(inner) {
                needed if self.is_as_written(&needed) => format!("it needs `{}`", self.subject.print(&needed)),
                needed => {
                    let (example, read) = (bdds.pick(possible).unwrap_or_default(), needed.signals());
                    let is_read = |variable: &Variable| variable.bits.iter().any(|bit| read.contains(bit));
                    match Values::new(&example, &self.subject.specification.signals, is_read) {
                        values if values.0.is_empty() => "it needs the assumptions to be kept".into(),
                        values => format!("it needs values such as `{}`", values.spelt_out()),
                    }
                }
            },
        }
    }

    /// A sentence on a path that the last step has left no way to go on, or to start.
    pub fn dead_end(&self, turn: &Turn) -> Option<String> {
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
