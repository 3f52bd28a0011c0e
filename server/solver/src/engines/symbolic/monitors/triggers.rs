//! Goals that never leave a choice between futures, with one latch for each temporal operator. [`Lowering::success`]
//! builds their monitors.

use ctlstar_logic::{Formula, Lowering, Paths, Signal, Signals};

use super::builder::{Builder, Element};

impl Builder<'_> {
    /// True at some step exactly if the co-safety formula holds. Nothing if it leaves a choice between futures.
    pub fn reached_by_triggers(&mut self, cosafety: &Formula) -> Option<Formula> {
        // The monitor numbers the formula's signals from 0, and its latches after them.
        let mut meanings: Vec<_> = cosafety.signals().into_iter().map(Formula::atom).collect();
        let mut lowering = Lowering::new(&Signals::new(&vec![""; meanings.len()], &[]), Paths::All);
        let success = lowering.success(&cosafety.renumbered())?;
        let renamed = |formula: &Formula, meanings: &[Formula]| {
            formula.substitute(|part| part.as_atom().map(|signal: Signal| meanings[signal.index()].clone()))
        };
        for (signal, latch) in lowering.signals().latches() {
            if latch.next.signals().contains(&signal) {
                let own = self.reserve();
                meanings.push(Formula::atom(own));
                self.elements[own.index()] = Element::Latch(renamed(&latch.next, &meanings));
            } else {
                meanings.push(self.delayed(renamed(&latch.next, &meanings), 1));
            }
        }
        Some(renamed(&success, &meanings))
    }
}

#[cfg(test)]
mod tests {
    use ctlstar_aig::Leaf;
    use ctlstar_logic::{Valuation, random};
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
        let mut counts = [0; 2];
        for _ in 0..6000 {
            let operators = rng.usize(2..8);
            let formula = random::formula(rng, &signals, operators, false).nnf();
            if !Classes::default().of(&formula).cosafety {
                continue;
            }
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
                counts[usize::from(expected)] += usize::from(by_triggers.aig.nodes() != by_table.aig.nodes());
            }
        }
        assert!(counts.iter().all(|&count| count >= 40), "{counts:?}");
    }
}
