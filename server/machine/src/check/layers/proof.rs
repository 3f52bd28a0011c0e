//! The induction. A step *releases* the controller if it breaks a rule of the environment, or leaves that no move.
//!
//! Until then, each step must keep the rules and lead to a won state. Within a turn the layer never rises, so it comes to
//! stand still unless the goal is met. From there on every step waits, and the environment fails what is awaited.

use ctlstar_bdd::{Clusters, Set, Space, Substitution};
use ctlstar_logic::{Formula, Signal, Signals, Valuation};
use rustc_hash::FxHashMap;

use super::duties::{Duties, is_rule};
use super::{LayeredStrategy, Turn, last_values, looking_back, own_last_value};

/// Outputs within their types, for a released controller whose functions leave them.
pub(super) fn fallback(space: &Space, duties: &Duties) -> Option<Valuation> {
    let types = diagram(space, &Formula::and(duties.output_types.clone()));
    space.with(|bdds| bdds.pick(types.bdd()))
}

pub(super) fn holds(strategy: &LayeredStrategy, signals: &Signals, duties: &Duties) -> bool {
    let turns = &strategy.turns;
    let mut awaited = turns.iter().flat_map(|turn| &turn.layers).filter_map(|layer| layer.awaited.as_ref());
    let fits = duties.goals.iter().all(|goal| turns.iter().any(|turn| turn.goal == *goal))
        && turns
            .iter()
            .all(|turn| is_rule(&turn.goal) && turn.goal.signals().iter().all(|own| own.index() < signals.len()))
        && awaited.all(|own| duties.fairness.contains(own));
    fits && {
        let proof = Proof::new(strategy, signals, duties);
        proof.starts_well(signals, duties) && turns.iter().all(|turn| proof.makes_progress(turn))
    }
}

fn diagram(space: &Space, condition: &Formula) -> Set {
    space.apply(|bdds| bdds.of_formula(condition))
}

fn diagrams(space: &Space, conjuncts: &[Formula]) -> Vec<Set> {
    conjuncts.iter().flat_map(Formula::split).map(|own| diagram(space, &own)).collect()
}

struct Proof<'a> {
    strategy: &'a LayeredStrategy<'a>,
    last: Vec<Signal>,
    /// Puts its next value in the place of each variable of the state.
    step: Substitution,
    chosen: Set,
    /// The inputs that the environment may give in a won state. It quantifies them.
    inputs: Clusters,
    releasing: Set,
    /// The steps that release the controller, or keep the rules of this step and lead to a won state.
    good: Set,
    /// Those of them that also keep the rules that reach over from the step before.
    allowed: Set,
}

impl<'a> Proof<'a> {
    fn new(strategy: &'a LayeredStrategy<'a>, signals: &Signals, duties: &Duties) -> Self {
        let (space, last) = (strategy.space, last_values(signals));
        let next: FxHashMap<Signal, Set> = (signals.latches().map(|(own, latch)| (own, diagram(space, &latch.next))))
            .chain(signals.all().map(|own| (own_last_value(signals, own), space.literal(own, true))))
            .chain(strategy.held.iter().map(|held| (held.output, held.next.clone())))
            .collect();
        let step = space.substitution(next.clone());
        // The conditions on one step, and those that reach over to the next. One that reads only the next state is
        // settled by the step that leads there.
        let rules = |rules: &[Formula], types: &[Formula], own: &[Signal]| {
            let (within, across): (Vec<_>, Vec<_>) =
                rules.iter().flat_map(Formula::split).partition(Formula::is_propositional);
            let across = across.iter().map(|rule| diagram(space, &looking_back(rule, &last)));
            let (settled, across): (Vec<_>, Vec<_>) = (across.chain(diagrams(space, types)))
                .partition(|rule| space.support(rule).iter().all(|own| next.contains_key(own)));
            let settled = settled.iter().map(|rule| space.substitute(rule, &step));
            let within = Vec::from_iter(diagrams(space, &within).into_iter().chain(settled));
            (Clusters::joined(space, within, own), Clusters::joined(space, across, own))
        };
        let (own_inputs, all) = (Vec::from_iter(signals.inputs()), space.constant(true));
        // An assumption on the next outputs is not counted on, since the fallback might change those.
        let reads_no_output =
            |rule: &Formula| looking_back(rule, &last).signals().iter().all(|&own| !signals.is_output(own));
        let assumed = duties.assumed_rules.iter().filter(|rule| rule.is_propositional() || reads_no_output(rule));
        let (assumed, assumed_across) = rules(&Vec::from_iter(assumed.cloned()), &duties.input_types, &own_inputs);
        let inputs = Clusters::scheduled(space, assumed_across, &own_inputs);
        let leaves_move = space.substitute(&inputs.and_exists(space, all), &step);
        // Only steps from the won states are looked at.
        let where_won = |rule: Set| space.simplify(&rule, &strategy.won);
        let inputs = Clusters::scheduled(space, inputs.parts().map(where_won), &own_inputs);
        let releasing = space.not(&space.and_each(&leaves_move, &assumed));

        let (within, across) = rules(&duties.rules, &duties.output_types, &strategy.chosen);
        let good = space.or(&releasing, &space.and_each(&space.substitute(&strategy.won, &step), &within));
        let allowed = space.and_each(&good, &Vec::from_iter(across.into_iter().map(where_won)));
        let chosen = space.signal_set(strategy.chosen.iter().copied());
        Self { strategy, last, step, chosen, inputs, releasing, good, allowed }
    }

    /// The steps among some in which the outputs follow their functions.
    fn following(&self, functions: &[Set], steps: &Set) -> Set {
        let space = self.strategy.space;
        let define = |steps: Set, (&output, function): (&Signal, &Set)| {
            space.and(&steps, &space.iff(&space.literal(output, true), function))
        };
        self.strategy.chosen.iter().zip(functions).fold(steps.clone(), define)
    }

    fn starts_well(&self, signals: &Signals, duties: &Duties) -> bool {
        let space = self.strategy.space;
        let start = (signals.latches().map(|(own, latch)| (own, latch.first)))
            .chain(signals.all().map(|own| (own_last_value(signals, own), false)))
            .chain(self.strategy.held.iter().map(|held| (held.output, held.first)));
        // The functions' values are the outputs only if they are within their types, so `assumed_first` may not read them.
        let is_on_inputs = |own: &&Formula| own.signals().iter().all(|&signal| !signals.is_output(signal));
        let assumed =
            Vec::from_iter(duties.assumed_first.iter().filter(is_on_inputs).chain(&duties.input_types).cloned());
        let steps =
            self.following(&self.strategy.first, &space.and_each(&space.cube(start), &diagrams(space, &assumed)));
        let asked = [diagrams(space, &duties.first), diagrams(space, &duties.output_types)].concat();
        asked.iter().chain([&self.good]).all(|condition| space.implies(&steps, condition))
    }

    fn makes_progress(&self, turn: &Turn) -> bool {
        let space = self.strategy.space;
        let steps = self.following(&turn.functions, &self.allowed);
        let condition = |formula: &Formula| diagram(space, &looking_back(formula, &self.last));
        // `open` has the states and inputs on which the step is not yet seen to be allowed and to make progress.
        let without =
            |open: &Set, progress: &Set| space.and_not(open, &space.and_exists(&steps, progress, &self.chosen));
        let mut open = without(&space.constant(true), &space.or(&self.releasing, &condition(&turn.goal)));
        let mut uncovered = self.strategy.won.clone();
        for layer in &turn.layers {
            let entering = space.substitute(&layer.states, &self.step);
            if let Some(awaited) = &layer.awaited {
                open = without(&open, &space.and_not(&entering, &condition(awaited)));
            }
            if space
                .intersects(&space.and(&layer.states, &self.strategy.won), &self.inputs.and_exists(space, open.clone()))
            {
                return false;
            }
            open = without(&open, &entering);
            uncovered = space.and_not(&uncovered, &layer.states);
        }
        uncovered.is_empty()
    }
}
