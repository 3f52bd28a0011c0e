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
pub(crate) enum Liveness {
    /// A claim's colour shows whenever all its runs have accepted since it last did (Miyano and Hayashi, 1984).
    Breakpoint,
    /// A run must accept within this many steps.
    Within(u32),
}

/// A witness between two steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Token {
    pub witness: Witness,
    /// 1 if the breakpoint waits for it; under a bound, the steps since it last accepted.
    wait: u32,
}

/// A witness within a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MovingToken {
    pub token: Token,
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

    pub fn run(&self, token: Token) -> MovingToken {
        let Witness { claim, state } = token.witness;
        MovingToken { token, diagram: self.steps[claim].get(state).copied().unwrap_or(Bdd::FALSE) }
    }

    /// The witness that setting a signal promises, if that is the claim of an `E`.
    pub fn promised_by(&self, signal: Signal) -> Option<MovingToken> {
        let claim = signal.0.checked_sub(self.first_proposition)? as usize;
        self.automata[claim].as_ref().map(|_| self.run(Token { witness: Witness { claim, state: 0 }, wait: 0 }))
    }

    /// The tokens that a witness may become once the letter is complete.
    pub fn successors(&self, moving: MovingToken, liveness: Liveness, bdds: &Bdds) -> Vec<Token> {
        let Token { witness: Witness { claim, .. }, wait } = moving.token;
        let leaf = bdds.leaf_value(moving.diagram).expect("the letter is complete");
        let tokens = self.successor_sets[leaf as usize].iter().map(|&state| {
            let witness = Witness { claim, state };
            let wait = if self.accepts(witness) { 0 } else { wait + u32::from(liveness != Liveness::Breakpoint) };
            Token { witness, wait }
        });
        tokens.filter(|token| !matches!(liveness, Liveness::Within(most) if token.wait > most)).collect()
    }

    /// Merges the tokens that have met, and passes the breakpoints. Claim `c` has the colour `first_colour + c`.
    pub fn arrive(&self, tokens: &mut Vec<Token>, liveness: Liveness, first_colour: usize, colours: &mut Colours) {
        tokens.sort_unstable_by_key(|token| (token.witness, std::cmp::Reverse(token.wait)));
        tokens.dedup_by_key(|token| token.witness);
        colours.insert_range(first_colour..first_colour + self.claim_count());
        if liveness != Liveness::Breakpoint {
            return;
        }
        for of_claim in tokens.chunk_by_mut(|one, other| one.witness.claim == other.witness.claim) {
            if of_claim.iter().any(|token| token.wait > 0) {
                colours.remove(first_colour + of_claim[0].witness.claim);
            } else {
                of_claim.iter_mut().for_each(|token| token.wait = u32::from(!self.accepts(token.witness)));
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
