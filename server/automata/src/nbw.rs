//! Nondeterministic Büchi automata on words, with acceptance on states and BDDs on edges.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_graph::Components;
use ctlstar_logic::Formula;
use serde::{Deserialize, Serialize};

use crate::degeneralise::degeneralise;
use crate::generalised::{Generalised, Transition};
use crate::tableau::Tableau;

/// A trimmed automaton: each state lies on an accepting run. State 0 is initial, and the empty language has no state.
///
/// Read universally, with `accepting` as "rejecting", it is the co-Büchi automaton (UCW) for the complement.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Nbw {
    pub states: Vec<NbwState>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NbwState {
    /// Only a state on a cycle accepts.
    pub accepting: bool,
    /// At most one for each target.
    pub edges: Vec<NbwEdge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NbwEdge {
    pub guard: Bdd,
    /// An index into [`Nbw::states`].
    pub target: usize,
}

/// How hard the translation tries to save states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Rewriting, trimming and bisimulation: about linear in the automaton.
    Low,
    /// Simulation too, unless the automaton is large.
    High,
}

/// The translation needed more than this many states at some stage, and gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge {
    pub more_than: usize,
}

impl TooLarge {
    pub(crate) fn check(states: usize, most: usize) -> Result<(), Self> {
        if states > most { Err(Self { more_than: most }) } else { Ok(()) }
    }
}

impl Nbw {
    /// A small automaton for the words that satisfy a formula without path quantifiers.
    pub fn from_ltl(formula: &Formula, bdds: &mut Bdds) -> Self {
        Self::translate(formula, Effort::High, bdds)
    }

    pub fn translate(formula: &Formula, effort: Effort, bdds: &mut Bdds) -> Self {
        Self::translate_within(formula, effort, usize::MAX, bdds)
            .expect("no automaton has more than `usize::MAX` states")
    }

    pub fn translate_within(
        formula: &Formula,
        effort: Effort,
        most_states: usize,
        bdds: &mut Bdds,
    ) -> Result<Self, TooLarge> {
        let reduce = |automaton: Generalised, on_states, bdds: &mut Bdds| {
            let smaller = automaton.reduced_by_bisimulation(bdds);
            if effort == Effort::High { smaller.reduced_by_simulation(on_states, bdds) } else { smaller }
        };
        let mut tableau = Tableau::new(formula, most_states, bdds);
        tableau.explore(usize::MAX)?;
        let generalised = std::mem::take(&mut tableau.automaton);
        let generalised = reduce(generalised.trimmed(bdds), false, bdds);
        let mut buchi = reduce(degeneralise(&generalised, most_states, bdds)?, true, bdds);
        buchi.relabel_transient(false, true);
        Ok(Self::from_degeneralised(&buchi))
    }

    fn from_degeneralised(automaton: &Generalised) -> Self {
        let components = automaton.components();
        let state = |(state, transitions): (usize, &Vec<Transition>)| NbwState {
            accepting: components.is_on_cycle(state) && automaton.keeps_every_promise(state),
            edges: transitions.iter().map(|t| NbwEdge { guard: t.label.guard, target: t.target }).collect(),
        };
        Self { states: automaton.states.iter().enumerate().map(state).collect() }
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    /// Whether it accepts no word.
    pub fn is_empty(&self) -> bool {
        self.states.is_empty()
    }

    pub fn initial(&self) -> Option<usize> {
        (!self.is_empty()).then_some(0)
    }

    /// Whether the state accepts and loops on every letter.
    pub fn is_accepting_sink(&self, state: usize) -> bool {
        self.states[state].accepting && self.states[state].edges.contains(&NbwEdge { guard: Bdd::TRUE, target: state })
    }

    /// Each edge, after its source.
    pub fn edges(&self) -> impl Iterator<Item = (usize, NbwEdge)> + '_ {
        self.states.iter().enumerate().flat_map(|(source, state)| state.edges.iter().map(move |&edge| (source, edge)))
    }

    pub fn components(&self) -> Components {
        Components::new(self.len(), self.edges().map(|(source, edge)| (source, edge.target)))
    }
}

/// Whether some word satisfies a formula without path quantifiers. Stops building at the first accepting cycle.
pub fn is_satisfiable(formula: &Formula) -> bool {
    let (formula, mut bdds) = (&formula.renumbered(), Bdds::new());
    let mut tableau = Tableau::new(formula, usize::MAX, &mut bdds);
    let mut batch = 2;
    while !tableau.is_complete() {
        tableau.explore(batch).expect("no automaton has more than `usize::MAX` states");
        let components = tableau.automaton.components();
        if (0..components.members.len()).any(|component| tableau.automaton.is_accepting(&components, component)) {
            return true;
        }
        batch *= 2;
    }
    false
}
