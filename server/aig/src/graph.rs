//! The nodes, and building functions from them.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A node or its negation. It means something only in the [`Aig`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Literal(u32);

impl Literal {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub fn of_node(node: usize) -> Self {
        Self(2 * node as u32)
    }

    /// An index into [`Aig::nodes`].
    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    /// As in AIGER: twice the node, plus one if it is negated.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn from_code(code: usize) -> Self {
        Self(code as u32)
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    pub fn as_constant(self) -> Option<bool> {
        (self.node() == 0).then_some(self == Self::TRUE)
    }

    /// The counterpart in a table that has one for each node.
    pub fn mapped(self, by_node: &[Self]) -> Self {
        by_node[self.node()].negated_if(self.is_negated())
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A variable. The numbers are the user's, and need not be dense.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Leaf {
    Input(u32),
    Latch(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Node {
    False,
    Leaf(Leaf),
    /// The larger literal comes first.
    And([Literal; 2]),
}

/// No two nodes are equal, each comes after its operands, and the first is `False`. No gate reads a constant.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<Node>", into = "Vec<Node>")]
pub struct Aig {
    nodes: Vec<Node>,
    literals: FxHashMap<Node, Literal>,
}

impl From<Vec<Node>> for Aig {
    fn from(nodes: Vec<Node>) -> Self {
        let literals = nodes.iter().enumerate().map(|(index, &node)| (node, Literal::of_node(index))).collect();
        Self { nodes, literals }
    }
}

impl From<Aig> for Vec<Node> {
    fn from(aig: Aig) -> Self {
        aig.nodes
    }
}

impl Default for Aig {
    fn default() -> Self {
        Self::new()
    }
}

impl Aig {
    pub fn new() -> Self {
        vec![Node::False].into()
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn node(&self, literal: Literal) -> Node {
        self.nodes[literal.node()]
    }

    /// The literal of a node, if the graph has it.
    pub fn find(&self, node: Node) -> Option<Literal> {
        self.literals.get(&node).copied()
    }

    fn intern(&mut self, node: Node) -> Literal {
        ctlstar_budget::tick();
        *self.literals.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Literal::of_node(self.nodes.len() - 1)
        })
    }

    pub fn leaf(&mut self, leaf: Leaf) -> Literal {
        self.intern(Node::Leaf(leaf))
    }

    pub fn input(&mut self, number: u32) -> Literal {
        self.leaf(Leaf::Input(number))
    }

    pub fn latch(&mut self, number: u32) -> Literal {
        self.leaf(Leaf::Latch(number))
    }

    pub fn and(&mut self, left: Literal, right: Literal) -> Literal {
        let (larger, smaller) = (left.max(right), left.min(right));
        if smaller == Literal::FALSE || smaller == !larger {
            Literal::FALSE
        } else if smaller == Literal::TRUE || smaller == larger {
            larger
        } else {
            self.intern(Node::And([larger, smaller]))
        }
    }

    pub fn or(&mut self, left: Literal, right: Literal) -> Literal {
        !self.and(!left, !right)
    }

    pub fn implies(&mut self, premise: Literal, conclusion: Literal) -> Literal {
        self.or(!premise, conclusion)
    }

    pub fn xor(&mut self, left: Literal, right: Literal) -> Literal {
        // One spelling for all signs and both orders, so that they share their gates.
        let [a, b] = [left, right].map(|operand| Literal::of_node(operand.node()));
        let (both, neither) = (self.and(a, b), self.and(!a, !b));
        self.and(!both, !neither).negated_if(left.is_negated() != right.is_negated())
    }

    pub fn iff(&mut self, left: Literal, right: Literal) -> Literal {
        !self.xor(left, right)
    }

    /// `then` where `condition` holds, `otherwise` elsewhere.
    pub fn ite(&mut self, condition: Literal, then: Literal, otherwise: Literal) -> Literal {
        if then == otherwise {
            then
        } else if then == !otherwise {
            self.iff(condition, then)
        } else if then == Literal::TRUE || then == condition {
            self.or(condition, otherwise)
        } else if otherwise == Literal::TRUE || otherwise == !condition {
            self.or(!condition, then)
        } else {
            let (high, low) = (self.and(condition, then), self.and(!condition, otherwise));
            self.or(high, low)
        }
    }

    /// A balanced tree of gates.
    pub fn and_all(&mut self, operands: impl IntoIterator<Item = Literal>) -> Literal {
        let mut layer: Vec<_> = operands.into_iter().collect();
        while layer.len() > 1 {
            layer = layer.chunks(2).map(|pair| self.and(pair[0], pair[pair.len() - 1])).collect();
        }
        layer.pop().unwrap_or(Literal::TRUE)
    }

    pub fn or_all(&mut self, operands: impl IntoIterator<Item = Literal>) -> Literal {
        !self.and_all(operands.into_iter().map(|operand| !operand))
    }
}
