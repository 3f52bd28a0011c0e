//! Formulas as the tableau sees them: numbered, with each propositional part as one BDD.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, Kind, deeper};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// An operand has a smaller number than its operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Letters(Bdd),
    And(Vec<NodeId>),
    Or(Vec<NodeId>),
    Next(NodeId),
    Until(NodeId, NodeId),
    WeakUntil(NodeId, NodeId),
    Release(NodeId, NodeId),
}

#[derive(Default)]
pub(super) struct Nodes {
    nodes: IndexSet<Node, FxBuildHasher>,
    of_formula: FxHashMap<Formula, NodeId>,
    functions: FxHashMap<Formula, Bdd>,
}

impl Nodes {
    pub fn get(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }

    pub fn number(&mut self, node: Node) -> NodeId {
        NodeId(self.nodes.insert_full(node).0)
    }

    /// Whether the node is `FG a`, which no finite prefix bears on.
    pub fn is_persistence(&self, id: NodeId) -> bool {
        let is = |id, value| *self.get(id) == Node::Letters(value);
        let is_always = |id| matches!(*self.get(id), Node::Release(end, _) if is(end, Bdd::FALSE));
        matches!(*self.get(id), Node::Until(held, goal) if is(held, Bdd::TRUE) && is_always(goal))
    }

    /// For each node, whether it is *transient*: a `U` or an `X` that every accepting run owes for finitely many steps only.
    pub fn transient(&self) -> Vec<bool> {
        let mut recurs = vec![false; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let inherited = recurs[id];
            let mut mark = |operand: &NodeId, value: bool| recurs[operand.0] |= value;
            match node {
                Node::Letters(_) => {}
                Node::And(operands) | Node::Or(operands) => {
                    operands.iter().for_each(|operand| mark(operand, inherited))
                }
                Node::Next(body) => mark(body, inherited),
                Node::Until(one, other) => [one, other].into_iter().for_each(|operand| mark(operand, inherited)),
                Node::WeakUntil(one, other) | Node::Release(one, other) => {
                    [one, other].into_iter().for_each(|operand| mark(operand, true))
                }
            }
        }
        let is_passing = |(id, node): (usize, &Node)| {
            matches!(node, Node::Until(..) | Node::Next(_)) && !recurs[id] && !self.is_persistence(NodeId(id))
        };
        self.nodes.iter().enumerate().map(is_passing).collect()
    }

    /// Takes LTL in negation normal form.
    pub fn add(&mut self, formula: &Formula, bdds: &mut Bdds) -> NodeId {
        if let Some(&id) = self.of_formula.get(formula) {
            return id;
        }
        let node = deeper(|| self.node(formula, bdds));
        let id = self.number(node);
        self.of_formula.insert(formula.clone(), id);
        id
    }

    fn node(&mut self, formula: &Formula, bdds: &mut Bdds) -> Node {
        match formula.kind() {
            _ if formula.is_propositional() => {
                let mut variable = |bdds: &mut Bdds, atom: &Formula| bdds.of_formula(atom);
                Node::Letters(bdds.of_skeleton(formula, &mut self.functions, &mut variable))
            }
            Kind::And(operands) => Node::And(self.operands(true, operands, bdds)),
            Kind::Or(operands) => Node::Or(self.operands(false, operands, bdds)),
            Kind::Next(body) => Node::Next(self.add(body, bdds)),
            Kind::Finally(goal) => Node::Until(self.number(Node::Letters(Bdd::TRUE)), self.add(goal, bdds)),
            Kind::Globally(held) => Node::Release(self.number(Node::Letters(Bdd::FALSE)), self.add(held, bdds)),
            Kind::Until([held, goal]) => Node::Until(self.add(held, bdds), self.add(goal, bdds)),
            Kind::WeakUntil([held, goal]) => Node::WeakUntil(self.add(held, bdds), self.add(goal, bdds)),
            Kind::Release([end, held]) => Node::Release(self.add(end, bdds), self.add(held, bdds)),
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => panic!("{formula:?} is not LTL in negation normal form"),
        }
    }

    fn operands(&mut self, conjunction: bool, operands: &[Formula], bdds: &mut Bdds) -> Vec<NodeId> {
        let (now, later): (Vec<_>, Vec<_>) = operands.iter().cloned().partition(Formula::is_propositional);
        let now = (!now.is_empty()).then(|| Formula::junction(conjunction, now));
        let mut ids: Vec<_> = now.iter().chain(&later).map(|operand| self.add(operand, bdds)).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }
}
