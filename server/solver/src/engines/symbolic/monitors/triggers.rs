//! Formulas that never leave a choice between futures, with one latch for each temporal operator.
//!
//! A subformula's trigger says at which steps it must hold. In `((a U b) U c) U d` any set of the three `U`s can be
//! waiting at once, so its automaton is exponential where this monitor is linear.

use ctlstar_logic::{Formula, Kind};
use rustc_hash::FxHashMap;

use super::builder::{Builder, Element};
use crate::translate::objective::negated;

/// What a formula in negation normal form asks of the step of its trigger, unless it is excused.
struct Demand<'a> {
    excuse: Formula,
    now: Vec<&'a Formula>,
    /// With what excuses it beside `excuse`.
    next: Option<(&'a Formula, Formula)>,
}

/// Nothing if the present step cannot tell what the formula asks.
fn demand(formula: &Formula) -> Option<Demand<'_>> {
    let never = || Formula::constant(false);
    let at_once = |now| Demand { excuse: never(), now, next: None };
    let waiting = |now, excuse, release| Demand { excuse, now, next: Some((formula, release)) };
    let plain = |operand: &Formula| (!operand.has_temporal()).then(|| operand.clone());
    Some(match formula.kind() {
        Kind::And(operands) => at_once(operands.iter().collect()),
        Kind::Or(operands) => {
            let (now, excuses): (Vec<_>, Vec<_>) = operands.iter().partition(|operand| operand.has_temporal());
            (now.len() == 1).then(|| Demand { excuse: Formula::or(excuses.into_iter().cloned()), ..at_once(now) })?
        }
        Kind::Next(operand) => Demand { next: Some((operand, never())), ..at_once(Vec::new()) },
        Kind::Finally(goal) => waiting(Vec::new(), plain(goal)?, never()),
        Kind::Until([held, goal]) | Kind::WeakUntil([held, goal]) => waiting(vec![held], plain(goal)?, never()),
        Kind::Globally(held) => waiting(vec![held], never(), never()),
        Kind::Release([release, held]) => waiting(vec![held], never(), plain(release)?),
        Kind::True
        | Kind::False
        | Kind::Atom(_)
        | Kind::Predicate(_)
        | Kind::Not(_)
        | Kind::Implies(_)
        | Kind::Iff(_)
        | Kind::All(_)
        | Kind::Exists(_)
        | Kind::Coalition(..) => return None,
    })
}

/// A co-safety formula, or else its negation, each of whose subformulas has a [`Demand`].
pub(super) struct Choiceless {
    formula: Formula,
    is_negated: bool,
}

impl Choiceless {
    pub fn new(cosafety: &Formula) -> Option<Self> {
        let suits = |own: &Self| own.temporal_parts().all(|part| demand(part).is_some());
        let ways = [(cosafety.clone(), false), (negated(cosafety), true)];
        ways.into_iter().map(|(formula, is_negated)| Self { formula, is_negated }).find(suits)
    }

    /// Each before its operands.
    fn temporal_parts(&self) -> impl Iterator<Item = &Formula> {
        self.formula.subformulas().into_iter().rev().filter(|part| part.has_temporal())
    }

    pub fn next_operators(&self) -> usize {
        self.temporal_parts().filter(|part| matches!(part.kind(), Kind::Next(_))).count()
    }
}

impl Builder<'_> {
    /// True at some step exactly if the co-safety formula holds.
    pub fn reached_by_triggers(&mut self, choiceless: &Choiceless) -> Formula {
        let mut triggers = FxHashMap::from_iter([(&choiceless.formula, vec![!self.clock(1)])]);
        let mut carried = Vec::new();
        for part in choiceless.temporal_parts() {
            let Demand { excuse, now, next } = demand(part).expect("the formula is choiceless");
            let next = next.map(|(owed, release)| (owed, release, self.reserve()));
            next.iter().for_each(|&(owed, _, latch)| triggers.entry(owed).or_default().push(Formula::atom(latch)));
            let trigger = Formula::or(triggers.remove(part).unwrap_or_default());
            let active = Formula::atom(self.add(Element::Wire(Formula::and([trigger, !excuse]))));
            now.into_iter().for_each(|operand| triggers.entry(operand).or_default().push(active.clone()));
            if let Some((_, release, latch)) = next {
                carried.push(Formula::and([active, !release]));
                self.elements[latch.index()] = Element::Latch(carried[carried.len() - 1].clone());
            }
        }
        // What is left is propositional.
        let parts = choiceless.formula.subformulas().into_iter();
        let fails = Formula::or(
            parts.filter_map(|part| Some(Formula::and([Formula::or(triggers.remove(part)?), !part.clone()]))),
        );
        match choiceless.is_negated {
            true => fails,
            false => !Formula::or(carried.into_iter().chain([self.earlier(fails.clone()), fails])),
        }
    }
}

#[cfg(test)]
mod tests {
    use ctlstar_aig::Leaf;
    use ctlstar_logic::{Signal, Signals, Valuation, random};
    use fastrand::Rng;

    use super::*;
    use crate::engines::symbolic::Monitors;
    use crate::translate::objective::{Classes, Goal};

    fn fires(monitors: &Monitors, word: &[Valuation]) -> bool {
        let mut latches = Valuation::default();
        word.iter().any(|letter| {
            let values = letter.union(&latches);
            let now = monitors.aig.evaluate(|leaf| matches!(leaf, Leaf::Input(own) if values.get(Signal(own))));
            latches = monitors.latches.iter().filter(|(_, next)| now.value(**next)).map(|(&latch, _)| latch).collect();
            now.value(monitors.goals[0])
        })
    }

    #[test]
    fn triggers_fire_on_the_same_words_as_a_table() {
        let (rng, signals) = (&mut Rng::with_seed(1), Signals::new(&["a", "b"], &["c"]));
        let mut counts = [[0; 2]; 2];
        for _ in 0..6000 {
            let operators = rng.usize(2..8);
            let formula = random::formula(rng, &signals, operators, false).nnf();
            let Some(choiceless) = Choiceless::new(&formula).filter(|_| Classes::default().of(&formula).cosafety)
            else {
                continue;
            };
            let goals = [Goal::Reach(formula)];
            let [by_triggers, by_table] = [0, 1 << 20].map(|states_per_next| {
                let mut builder = Builder::new(&signals);
                builder.states_per_next = states_per_next;
                builder.build(&goals)
            });
            for _ in 0..8 {
                let letters: Vec<Valuation> = (0..6).map(|_| signals.all().filter(|_| rng.bool()).collect()).collect();
                let repeated = letters[rng.usize(3..6)..].iter().cycle().take(40);
                let word: Vec<_> = letters.iter().chain(repeated).cloned().collect();
                let expected = fires(&by_table, &word);
                assert_eq!(fires(&by_triggers, &word), expected, "{goals:?} on {word:?}");
                counts[usize::from(choiceless.is_negated)][usize::from(expected)] +=
                    usize::from(by_triggers.aig.nodes() != by_table.aig.nodes());
            }
        }
        assert!(counts.as_flattened().iter().all(|&count| count >= 20), "{counts:?}");
    }
}
