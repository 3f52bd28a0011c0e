//! Reduction by direct simulation (Somenzi and Bloem, 2000; Bustan and Grumberg, 2003).
//!
//! State `q` simulates `p` if, on each letter, it can answer each transition of `p` with one that puts off no more
//! and whose target simulates the other's. States that simulate each other merge, and a transition loses the
//! letters on which its state has one that is as good and leads to a strictly stronger state.
//!
//! Backward simulation is the same on the reversed automaton: `q` is reached by every word that reaches `p`
//! (Clemente and Mayr, "Efficient Reduction of Nondeterministic Automata", 2019).

use ctlstar_bdd::{Bdd, Bdds};

use crate::generalised::{Generalised, Transition};

/// How many pairs of transitions may be compared for one automaton. Unlike budget steps, this count does not depend
/// on what the BDD manager has cached, so a formula always gets the same automaton.
const COMPARISONS: usize = 4_000_000;

type Graph = [Vec<Transition>];

pub(super) struct Simulator {
    comparisons_left: usize,
}

impl Simulator {
    pub fn new() -> Self {
        Self { comparisons_left: COMPARISONS }
    }

    /// Gives nothing once the comparisons have run out.
    pub fn forward(&mut self, automaton: &Generalised, bdds: &mut Bdds) -> Option<Generalised> {
        let states = self.reduced(&automaton.states, |_, _| true, bdds)?;
        Some(Generalised { states }.redirected(Some, bdds))
    }

    pub fn backward(&mut self, automaton: &Generalised, on_states: bool, bdds: &mut Bdds) -> Option<Generalised> {
        let accepts = |state: usize| on_states && automaton.keeps_every_promise(state);
        let may_simulate = |strong, weak| (strong == 0 || weak != 0) && (accepts(strong) || !accepts(weak));
        let states = reversed(&self.reduced(&reversed(&automaton.states), may_simulate, bdds)?);
        Some(Generalised { states }.redirected(Some, bdds))
    }

    /// States keep their numbers. One that merges into an earlier state is left without transitions.
    fn reduced(
        &mut self,
        states: &Graph,
        may_simulate: impl Fn(usize, usize) -> bool,
        bdds: &mut Bdds,
    ) -> Option<Vec<Vec<Transition>>> {
        let simulates = self.simulation(states, may_simulate, bdds)?;
        let first_equal = |state| (0..state).find(|&other: &usize| simulates[other][state] && simulates[state][other]);
        let stand_ins: Vec<_> = (0..states.len()).map(|state| first_equal(state).unwrap_or(state)).collect();
        let prune = |(state, transitions): (usize, &Vec<Transition>)| {
            let pruned = |transition: &Transition| {
                let weak = transition.target;
                let is_stronger = |other: &&Transition| simulates[other.target][weak] && !simulates[weak][other.target];
                let letters = unanswered(transition, transitions.iter().filter(is_stronger), bdds);
                Some(Transition { target: stand_ins[weak], label: transition.label.restricted(letters, bdds)? })
            };
            transitions.iter().filter(|_| stand_ins[state] == state).filter_map(pruned).collect()
        };
        Some(states.iter().enumerate().map(prune).collect())
    }

    /// Entry `[q][p]` tells whether `q` simulates `p`.
    fn simulation(
        &mut self,
        states: &Graph,
        may_simulate: impl Fn(usize, usize) -> bool,
        bdds: &mut Bdds,
    ) -> Option<Vec<Vec<bool>>> {
        let row = |strong| (0..states.len()).map(|weak| may_simulate(strong, weak)).collect();
        let mut simulates: Vec<Vec<_>> = (0..states.len()).map(row).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for strong in (0..states.len()).rev() {
                ctlstar_budget::spend(states.len() as u64);
                let mut comparisons = states.len() / 8;
                for weak in (0..states.len()).rev().filter(|&weak| weak != strong) {
                    let mut is_answered = |transition: &Transition| {
                        comparisons += states[strong].len();
                        let answers =
                            states[strong].iter().filter(|answer| simulates[answer.target][transition.target]);
                        unanswered(transition, answers, bdds) == Bdd::FALSE
                    };
                    if simulates[strong][weak] && !states[weak].iter().all(&mut is_answered) {
                        simulates[strong][weak] = false;
                        changed = true;
                    }
                }
                self.comparisons_left = self.comparisons_left.checked_sub(comparisons)?;
            }
        }
        Some(simulates)
    }
}

fn reversed(states: &Graph) -> Vec<Vec<Transition>> {
    let mut reversed = vec![Vec::new(); states.len()];
    for (source, transitions) in states.iter().enumerate() {
        transitions.iter().for_each(|t| reversed[t.target].push(Transition { target: source, label: t.label.clone() }));
    }
    reversed
}

/// The letters of `transition` on which none of the answers is as good.
fn unanswered<'a>(transition: &Transition, answers: impl Iterator<Item = &'a Transition>, bdds: &mut Bdds) -> Bdd {
    let mut letters = transition.label.guard;
    for answer in answers {
        ctlstar_budget::tick();
        if bdds.intersects(letters, answer.label.guard) {
            let good = answer.label.as_good_as(&transition.label, bdds);
            letters = bdds.and_not(letters, good);
            if letters == Bdd::FALSE {
                break;
            }
        }
    }
    letters
}
