//! Reduction by direct simulation (Somenzi and Bloem, 2000; Bustan and Grumberg, 2003).
//!
//! State `q` simulates `p` if, on each letter, it can answer each transition of `p` with one that puts off no more
//! and whose target simulates the other's. States that simulate each other merge, and a transition loses the
//! letters on which its state has one that is as good and leads to a strictly stronger state.

use ctlstar_bdd::{Bdd, Bdds};

use crate::generalised::{Generalised, Transition};

pub(super) fn reduced(automaton: &Generalised, bdds: &mut Bdds) -> Generalised {
    let simulates = simulation(automaton, bdds);
    let prune = |transitions: &Vec<Transition>| {
        let pruned = |transition: &Transition| {
            let weaker = transition.target;
            let is_stronger = |other: &&Transition| simulates[other.target][weaker] && !simulates[weaker][other.target];
            let letters = unanswered(transition, transitions.iter().filter(is_stronger), bdds);
            Some(Transition { target: weaker, label: transition.label.restricted(letters, bdds)? })
        };
        transitions.iter().filter_map(pruned).collect()
    };
    let pruned = Generalised { states: automaton.states.iter().map(prune).collect() };
    let first_equal = |state: usize| (0..=state).find(|&other| simulates[other][state] && simulates[state][other]);
    let stand_ins: Vec<_> = (0..automaton.states.len()).map(first_equal).collect();
    pruned.redirected(|state| stand_ins[state], bdds)
}

/// Entry `[q][p]` tells whether `q` simulates `p`.
fn simulation(automaton: &Generalised, bdds: &mut Bdds) -> Vec<Vec<bool>> {
    let states = &automaton.states;
    let mut simulates = vec![vec![true; states.len()]; states.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        // Later states lie deeper, so what is found about them serves in the same round.
        for strong in (0..states.len()).rev() {
            ctlstar_budget::spend(states.len() as u64);
            for weak in (0..states.len()).rev().filter(|&weak| weak != strong) {
                let mut is_answered = |transition: &Transition| {
                    let answers = states[strong].iter().filter(|answer| simulates[answer.target][transition.target]);
                    unanswered(transition, answers, bdds) == Bdd::FALSE
                };
                if simulates[strong][weak] && !states[weak].iter().all(&mut is_answered) {
                    simulates[strong][weak] = false;
                    changed = true;
                }
            }
        }
    }
    simulates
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
