//! The minimal deterministic automaton of a subformula.
//!
//! Read backwards, progression is deterministic: a trace gives each obligation one value. Two states have the same
//! language exactly if they agree on the values that some trace gives, so no larger automaton is built first. That is
//! Brzozowski's minimisation, with its first half in decision diagrams.

use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_budget::Budget;
use ctlstar_logic::Signal;

use super::ltlf::{Ltlf, Subformula};
use super::progression::Progression;
use crate::IndexMap;
use crate::schedule::finite::MINIMISING_STEPS;

/// It starts in state 0. Whether it accepts the empty trace is left open.
pub(super) struct Automaton {
    pub bdds: Bdds,
    /// For each state, a diagram with the numbers of its successors at the leaves.
    pub transitions: Vec<Bdd>,
    pub accepting: Vec<bool>,
}

impl Automaton {
    /// The signals are numbered below `signals`.
    pub fn new(formula: &Ltlf, root: Subformula, signals: u32) -> Self {
        let mut progression = Progression::new(formula, root, signals, |_| 0);
        let possible = Budget::unlimited().with_steps(MINIMISING_STEPS).run(|| possible_values(&mut progression));
        let possible = possible.unwrap_or(Bdd::TRUE);
        // By its language, the first function that was found for each state.
        let mut states = IndexMap::default();
        states.insert(progression.bdds.and(progression.start, possible), progression.start);
        let (mut transitions, mut memo) = (Vec::new(), Memo::default());
        while let Some((_, &state)) = states.get_index(transitions.len()) {
            let diagram = progression.transitions(state);
            transitions.push(progression.bdds.map_below(diagram, signals, &mut memo, &mut |bdds, successor| {
                let entry = states.entry(bdds.and(successor, possible));
                let number = entry.index() as u32;
                entry.or_insert(successor);
                bdds.leaf(number)
            }));
        }
        let accepting = states.values().map(|&state| progression.accepts(state)).collect();
        Self { bdds: progression.bdds, transitions, accepting }.without_own_start()
    }

    /// The start rejects the empty trace. If only that tells it from another state, and nothing leads back to it, the
    /// other state takes its place. That halves the gates for the competition's files that have such a start.
    fn without_own_start(mut self) -> Self {
        let start = self.bdds.leaf(0);
        let twin = (1..self.transitions.len()).find(|&state| self.transitions[state] == self.transitions[0]);
        let is_entered = || self.transitions.iter().any(|&row| self.bdds.below(row, u32::MAX).contains(&start));
        let Some(twin) = twin.filter(|_| !is_entered()) else { return self };
        self.transitions.remove(twin);
        self.accepting[0] = self.accepting.remove(twin);
        let mut memo = Memo::default();
        for row in &mut self.transitions {
            *row = self.bdds.map_below(*row, u32::MAX, &mut memo, &mut |bdds, leaf| {
                let old = bdds.leaf_value(leaf).expect("the leaves are states");
                bdds.leaf(if old == twin as u32 { 0 } else { old - u32::from(old > twin as u32) })
            });
        }
        self
    }
}

/// The values that the obligations take on some trace, which may be empty.
fn possible_values(progression: &mut Progression) -> Bdd {
    let (cut, count) = (progression.cut, progression.unfolded.len() as u32);
    // Here each obligation has its value a step earlier beside it.
    let now = |signal: Signal| Signal(if signal.0 < cut { signal.0 } else { cut + 2 * (signal.0 - cut) });
    let back = |signal: Signal| Signal(cut + (signal.0 - cut) / 2);
    let (mut bdds, mut memo) = (progression.bdds.empty_copy(), Memo::default());
    let definitions = progression.unfolded.iter().zip(0..).map(|(&unfolded, number)| {
        let function = bdds.import_renamed(&progression.bdds, unfolded, &now, &mut memo);
        let earlier = bdds.var(Signal(cut + 2 * number + 1));
        bdds.iff(earlier, function)
    });
    let definitions: Vec<_> = definitions.collect();
    let (relation, signals) = (bdds.and_all(definitions), bdds.signal_set((0..cut).map(Signal)));
    let relation = bdds.exists(relation, signals);
    let obligations = || (0..count).map(|number| Signal(cut + 2 * number));
    let (later, mut found) = (bdds.signal_set(obligations()), bdds.cube(obligations().map(|own| (own, false))));
    let shifted: Vec<_> = obligations().map(|own| bdds.var(own)).collect();
    let (mut frontier, mut memo) = (found, Memo::default());
    while frontier != Bdd::FALSE {
        let earlier = bdds.and_exists(frontier, relation, later);
        let earlier = bdds.compose(earlier, &|signal| Some(shifted[(back(signal).0 - cut) as usize]), &mut memo);
        frontier = bdds.and_not(earlier, found);
        found = bdds.or(found, earlier);
    }
    progression.bdds.import_renamed(&bdds, found, &back, &mut Memo::default())
}
