//! Merging the states that have the same transitions, up to merging.

use ctlstar_bdd::Bdds;
use rustc_hash::FxHashMap;

use crate::generalised::{Generalised, Transition, merged};

/// A long chain of `X` takes one round of refinement for each step, and has nothing to merge.
const MOST_ROUNDS: usize = 64;

impl Generalised {
    pub fn reduced_by_bisimulation(self, bdds: &mut Bdds) -> Self {
        // A class goes by its first member.
        let mut classes = vec![0; self.states.len()];
        for _ in 0..MOST_ROUNDS {
            let mut by_signature = FxHashMap::default();
            let refine = |(state, transitions): (usize, &Vec<Transition>)| {
                let moves =
                    transitions.iter().map(|t| Transition { target: classes[t.target], label: t.label.clone() });
                *by_signature.entry((classes[state], merged(moves.collect(), bdds))).or_insert(state)
            };
            let refined: Vec<_> = self.states.iter().enumerate().map(refine).collect();
            if refined == classes {
                return self.redirected(|state| Some(classes[state]), bdds);
            }
            classes = refined;
        }
        self
    }
}
