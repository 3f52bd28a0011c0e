//! The paths that the system has promised for `E` subformulas, as runs of their Büchi automata.

use ctlstar_automata::Nbw;
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Quantifier, Signal};
use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use crate::IndexSet;
use crate::counter_strategy::Witness;
use crate::engines::zielonka::Colours;

/// How a game makes sure that each run accepts again and again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Patience {
    /// A claim's colour shows whenever all its runs have accepted since it last did (Miyano and Hayashi, 1984).
    Unbounded,
    /// A run must accept within this many steps.
    Steps(u32),
}

/// A witness between two steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Thread {
    pub witness: Witness,
    /// 1 if the breakpoint waits for it; under a bound, the steps since it last accepted.
    debt: u32,
}

/// A witness within a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Running {
    pub thread: Thread,
    /// Over the rest of the letter: `FALSE` if it fails, `TRUE` if it is delivered, or else a set of successors.
    pub diagram: Bdd,
}

#[derive(Clone)]
pub(crate) struct Witnesses {
    /// For each claim; none for an `A`.
    automata: Vec<Option<Nbw>>,
    first_proposition: u32,
    steps: Vec<Vec<Bdd>>,
    successor_sets: IndexSet<Vec<usize>>,
}

impl Witnesses {
    pub fn new(alphabet: &Alphabet, bdds: &mut Bdds) -> Self {
        let claims = alphabet.atomised.subformulas.iter();
        let automata: Vec<_> = claims
            .map(|claim| (claim.quantifier == Quantifier::Exists).then(|| Nbw::from_ltl(&claim.body, bdds)))
            .collect();
        let mut successor_sets = IndexSet::default();
        let mut steps_of = |automaton: &Nbw| -> Vec<_> {
            (0..automaton.len()).map(|state| step_diagram(automaton, state, &mut successor_sets, bdds)).collect()
        };
        let steps =
            automata.iter().map(|automaton| automaton.as_ref().map(&mut steps_of).unwrap_or_default()).collect();
        Self { automata, first_proposition: alphabet.problem.signals.len() as u32, steps, successor_sets }
    }

    pub fn automaton(&self, claim: usize) -> Option<&Nbw> {
        self.automata[claim].as_ref()
    }

    pub fn claim_count(&self) -> usize {
        self.automata.len()
    }

    /// The states of the largest automaton.
    pub fn most_states(&self) -> usize {
        self.steps.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub fn run(&self, thread: Thread) -> Running {
        let Witness { claim, state } = thread.witness;
        Running { thread, diagram: self.steps[claim].get(state).copied().unwrap_or(Bdd::FALSE) }
    }

    /// The witness that setting a signal promises, if that is the claim of an `E`.
    pub fn promised_by(&self, signal: Signal) -> Option<Running> {
        let claim = signal.0.checked_sub(self.first_proposition)? as usize;
        self.automata[claim].as_ref().map(|_| self.run(Thread { witness: Witness { claim, state: 0 }, debt: 0 }))
    }

    /// The threads that a witness may become once the letter is complete.
    pub fn successors(&self, running: Running, patience: Patience, bdds: &Bdds) -> Vec<Thread> {
        let Thread { witness: Witness { claim, .. }, debt } = running.thread;
        let leaf = bdds.leaf_value(running.diagram).expect("the letter is complete");
        let threads = self.successor_sets[leaf as usize].iter().map(|&state| {
            let witness = Witness { claim, state };
            let debt = if self.accepts(witness) { 0 } else { debt + u32::from(patience != Patience::Unbounded) };
            Thread { witness, debt }
        });
        threads.filter(|thread| !matches!(patience, Patience::Steps(most) if thread.debt > most)).collect()
    }

    /// Merges the threads that have met, and passes the breakpoints. Claim `c` has the colour `first_colour + c`.
    pub fn arrive(&self, threads: &mut Vec<Thread>, patience: Patience, first_colour: usize, colours: &mut Colours) {
        threads.sort_unstable_by_key(|thread| (thread.witness, std::cmp::Reverse(thread.debt)));
        threads.dedup_by_key(|thread| thread.witness);
        colours.insert_range(first_colour..first_colour + self.claim_count());
        if patience != Patience::Unbounded {
            return;
        }
        for of_claim in threads.chunk_by_mut(|one, other| one.witness.claim == other.witness.claim) {
            if of_claim.iter().any(|thread| thread.debt > 0) {
                colours.remove(first_colour + of_claim[0].witness.claim);
            } else {
                of_claim.iter_mut().for_each(|thread| thread.debt = u32::from(!self.accepts(thread.witness)));
            }
        }
    }

    fn accepts(&self, witness: Witness) -> bool {
        self.automata[witness.claim].as_ref().is_some_and(|automaton| automaton.states[witness.state].accepting)
    }
}

fn step_diagram(automaton: &Nbw, state: usize, sets: &mut IndexSet<Vec<usize>>, bdds: &mut Bdds) -> Bdd {
    automaton.states[state].edges.iter().fold(Bdd::FALSE, |so_far, edge| {
        bdds.zip((so_far, edge.guard), &mut FxHashMap::default(), &mut |bdds, so_far, guard| match (so_far, guard) {
            (Bdd::TRUE, _) | (_, Bdd::FALSE) => Some(so_far),
            (_, Bdd::TRUE) if automaton.is_accepting_sink(edge.target) => Some(Bdd::TRUE),
            (_, Bdd::TRUE) if bdds.branch(so_far).is_none() => {
                let mut set = bdds.leaf_value(so_far).map(|leaf| sets[leaf as usize].clone()).unwrap_or_default();
                set.push(edge.target);
                Some(bdds.leaf(sets.insert_full(set).0 as u32))
            }
            _ => None,
        })
    })
}
