//! LTL to a generalised Büchi automaton, after Couvreur, "On-the-fly Verification of Linear Temporal Logic" (1999).
//!
//! A state is a conjunction of subformulas. Its transitions come from unfolding each by one step:
//! `a U b = b || (a && X (a U b))`, where the second choice puts off a promise; `W` is the same without the promise;
//! and `a R b = b && (a || X (a R b))`.
//!
//! Dropping a move in favour of one that leaves less to do and puts off no more loses no word. On a word that
//! satisfies a state, there always remains a move whose target holds on the rest of the word and which puts off
//! `a U b` only where it is true and `b` is false. No word does that for ever.

mod moves;
mod nodes;
mod obligations;

use std::rc::Rc;

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, deeper};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::moves::Moves;
use self::nodes::{Node, NodeId, Nodes};
use self::obligations::{Obligations, outermost};
use crate::generalised::{Generalised, Label, Promise, Transition};
use crate::nbw::TooLarge;

/// An automaton under construction, depth first.
pub(crate) struct Tableau<'a> {
    bdds: &'a mut Bdds,
    most_states: usize,
    nodes: Nodes,
    /// See [`Nodes::transient`].
    transient: Vec<bool>,
    obligations: Obligations,
    /// The moves of each conjunction of nodes that was needed so far.
    unfolded: FxHashMap<Vec<NodeId>, Rc<Moves>>,
    /// The obligation of each state.
    states: IndexSet<usize, FxBuildHasher>,
    unexplored: Vec<usize>,
    /// A state that is not explored yet has no transitions.
    pub automaton: Generalised,
}

impl<'a> Tableau<'a> {
    pub fn new(formula: &Formula, most_states: usize, bdds: &'a mut Bdds) -> Self {
        let (mut nodes, mut obligations) = (Nodes::default(), Obligations::new());
        let root = nodes.add(&formula.factored(), bdds);
        let initial = obligations.of_term(root, &nodes, bdds);
        let mut tableau = Self {
            bdds,
            most_states,
            transient: nodes.transient(),
            nodes,
            obligations,
            unfolded: FxHashMap::default(),
            states: IndexSet::default(),
            unexplored: Vec::new(),
            automaton: Generalised::default(),
        };
        initial.map(|obligation| tableau.state_of(obligation));
        tableau
    }

    pub fn is_complete(&self) -> bool {
        self.unexplored.is_empty()
    }

    /// Gives transitions to at most `count` more states.
    pub fn explore(&mut self, count: usize) -> Result<(), TooLarge> {
        for _ in 0..count {
            let Some(state) = self.unexplored.pop() else { break };
            let obligation = self.obligations.get(self.states[state]);
            let letters = obligation.letters;
            let moves = self.unfold_suspending(outermost(obligation, &self.nodes))?;
            ctlstar_budget::spend(moves.transitions.len() as u64);
            let transitions = moves.transitions.iter().rev().filter_map(|transition| {
                let label = transition.label.restricted(letters, self.bdds)?;
                Some(Transition { target: self.state_of(transition.target), label })
            });
            let transitions = transitions.collect();
            self.automaton.states[state] = transitions;
            TooLarge::check(self.states.len(), self.most_states)?;
        }
        Ok(())
    }

    /// Postpones each `FG a` while a transient node is open, which is sound since `FG a` is `X FG a`. That saves a second
    /// copy of each such state, in which `G a` has begun.
    fn unfold_suspending(&mut self, mut nodes: Vec<NodeId>) -> Result<Rc<Moves>, TooLarge> {
        if nodes.iter().any(|node| self.transient[node.0]) {
            for node in &mut nodes {
                if self.nodes.is_persistence(*node) {
                    *node = self.nodes.number(Node::Next(*node));
                }
            }
        }
        self.unfold_all(&nodes)
    }

    fn state_of(&mut self, obligation: usize) -> usize {
        let (state, is_new) = self.states.insert_full(obligation);
        if is_new {
            self.unexplored.push(state);
            self.automaton.states.push(Vec::new());
        }
        state
    }

    fn unfold_all(&mut self, nodes: &[NodeId]) -> Result<Rc<Moves>, TooLarge> {
        if let Some(moves) = self.unfolded.get(nodes) {
            return Ok(moves.clone());
        }
        let moves = Rc::new(deeper(|| match nodes {
            [node] => self.unfold(*node),
            _ => self.constrain(Moves::single(Label::new(Bdd::TRUE), Some(Obligations::NONE)), nodes),
        })?);
        self.unfolded.insert(nodes.to_vec(), moves.clone());
        Ok(moves)
    }

    /// The moves that make one of `start` and fulfil each of the nodes.
    fn constrain(&mut self, start: Moves, nodes: &[NodeId]) -> Result<Moves, TooLarge> {
        let mut factors = self.unfold_each(nodes)?;
        // The nodes with a single move come first, and rule out moves of the others early.
        factors.sort_by_key(|moves| moves.transitions.len().min(2));
        factors.iter().try_fold(start, |product, factor| self.both(&product, factor))
    }

    fn unfold_each(&mut self, nodes: &[NodeId]) -> Result<Vec<Rc<Moves>>, TooLarge> {
        nodes.iter().map(|&node| self.unfold_all(&[node])).collect()
    }

    fn unfold(&mut self, node: NodeId) -> Result<Moves, TooLarge> {
        let any_letter = Label::new(Bdd::TRUE);
        match self.nodes.get(node).clone() {
            Node::Letters(letters) => Ok(Moves::single(Label::new(letters), Some(Obligations::NONE))),
            Node::Next(body) => Ok(self.then(any_letter, body)),
            Node::And(operands) => self.unfold_suspending(operands).map(Rc::unwrap_or_clone),
            Node::Or(operands) => {
                let choices = self.unfold_each(&operands)?;
                Ok(Moves::any(choices.iter().map(Rc::as_ref), &self.obligations, self.bdds))
            }
            Node::Until(held, goal) => self.wait(node, held, goal, Label::putting_off(Bdd::TRUE, [Promise(node.0)])),
            Node::WeakUntil(held, goal) => self.wait(node, held, goal, any_letter),
            Node::Release(end, held) => {
                let end = self.unfold_all(&[end])?;
                let again = self.then(any_letter, node);
                let choice = Moves::any([&*end, &again], &self.obligations, self.bdds);
                // The choice to go on comes first. Its obligation has each `F` in `held` already, so those split no move.
                let held = if let Node::And(operands) = self.nodes.get(held) { operands.clone() } else { vec![held] };
                self.constrain(choice, &held)
            }
        }
    }

    /// `goal || (held && X node)`, with `label` on the second choice.
    fn wait(&mut self, node: NodeId, held: NodeId, goal: NodeId, label: Label) -> Result<Moves, TooLarge> {
        let (held, goal) = (self.unfold_all(&[held])?, self.unfold_all(&[goal])?);
        let again = self.then(label, node);
        let waiting = self.both(&held, &again)?;
        Ok(Moves::any([&*goal, &waiting], &self.obligations, self.bdds))
    }

    fn then(&mut self, label: Label, node: NodeId) -> Moves {
        Moves::single(label, self.obligations.of_term(node, &self.nodes, self.bdds))
    }

    fn both(&mut self, one: &Moves, other: &Moves) -> Result<Moves, TooLarge> {
        one.both(other, self.most_states, &mut self.obligations, self.bdds)
    }
}
