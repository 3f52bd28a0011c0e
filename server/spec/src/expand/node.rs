//! Expanded formulas exactly as they were written, which is what `~` matches on and what can be traced to the source.
//! [`Nodes::formula_of`] turns them into hash-consed formulas, which fold constants and forget their origin.

use std::ops::Range;

use ctlstar_logic::{Coalition, Past, Paths, Role, Signal, TypedFormula, Window, deeper};
use ctlstar_syntax::{BinaryOp, ExprId, Span, UnaryOp};

use super::trail::FrameId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(u32);

#[derive(Clone, Debug)]
pub(crate) enum Node {
    Constant(bool),
    Atom(Signal, Role),
    /// A comparison of values, or an element that a value selects.
    Predicate(TypedFormula, Traits),
    /// `!`, a temporal operator or a quantifier.
    Unary(UnaryOp, NodeId),
    Coalition {
        members: Coalition,
        body: NodeId,
        span: Span,
    },
    /// `Y[k]`, `O[a:b]` or `H[a:b]`.
    BoundedPast(Past, NodeId),
    /// `->`, `<->` or a temporal operator.
    Binary(BinaryOp, NodeId, NodeId),
    /// `&&` or `||`; see [`Nodes::operands`].
    Chain(BinaryOp, Range<u32>),
    /// `X[n]`, `F[a:b]` or `G[a:b]`. A deadline is one of the library on finite traces.
    Window {
        window: Window,
        operand: NodeId,
        is_deadline: bool,
    },
    /// The inner node, which an expression gave in a frame. Only tracing makes these.
    Source {
        expr: ExprId,
        frame: Option<FrameId>,
        inner: NodeId,
    },
}

/// What is known of a node without walking it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    /// As [`crate::limits::EXPANDED_SIZE`] counts. It saturates.
    pub size: u32,
    pub depth: u32,
    /// A quantifier has only Boolean operators above it.
    pub has_outer_quantifier: bool,
    pub one_step_patterns: OneStepPatterns,
    pub traits: Traits,
}

/// Which of a formula's conjuncts are calls of the library that speak of one step, such as `at_most_one(g)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum OneStepPatterns {
    #[default]
    None,
    Some,
    All,
}

/// What occurs in a node or a value, as it is written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    pub has_input: bool,
    pub has_output: bool,
    pub has_register: bool,
    /// How deep `next` nests.
    pub nexts: u32,
    /// A future operator or a quantifier.
    pub has_future: bool,
    /// A future operator.
    pub has_temporal: bool,
    pub has_coalition: bool,
    /// A [`Node::Window`] that is a deadline.
    pub has_deadline: bool,
}

impl Traits {
    pub fn of_role(role: Role) -> Traits {
        let (has_input, has_output, has_register) = (role == Role::Input, role == Role::Output, role == Role::Latch);
        Traits { has_input, has_output, has_register, ..Traits::default() }
    }

    pub fn with(self, other: Traits) -> Traits {
        Traits {
            has_input: self.has_input || other.has_input,
            has_output: self.has_output || other.has_output,
            has_register: self.has_register || other.has_register,
            nexts: self.nexts.max(other.nexts),
            has_future: self.has_future || other.has_future,
            has_temporal: self.has_temporal || other.has_temporal,
            has_coalition: self.has_coalition || other.has_coalition,
            has_deadline: self.has_deadline || other.has_deadline,
        }
    }
}

#[derive(Default)]
pub(crate) struct Nodes {
    pub paths: Paths,
    /// If traces are finite.
    pub alive: Option<Signal>,
    /// How many input bits there are.
    pub inputs: usize,
    nodes: Vec<Node>,
    summaries: Vec<Summary>,
    operands: Vec<NodeId>,
    interned: Vec<Option<TypedFormula>>,
}

impl Nodes {
    pub fn new(paths: Paths) -> Nodes {
        Nodes { paths, ..Nodes::default() }
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        let summary = match node {
            Node::Source { inner, .. } => self.summary(inner),
            // What its chain of `X` would add is counted once it is known that no counter keeps it.
            Node::Window { operand, is_deadline, .. } => {
                let inner = self.summary(operand);
                let has_deadline = is_deadline || inner.traits.has_deadline;
                let traits = Traits { has_future: true, has_temporal: true, has_deadline, ..inner.traits };
                Summary { size: inner.size.saturating_add(1), depth: inner.depth + 1, traits, ..Summary::default() }
            }
            Node::Atom(_, role) => Summary { size: 1, depth: 1, traits: Traits::of_role(role), ..Summary::default() },
            Node::Predicate(ref formula, traits) => {
                let size = formula.size().try_into().unwrap_or(u32::MAX);
                Summary { size, depth: formula.depth(), traits, ..Summary::default() }
            }
            _ => {
                let weight = if matches!(node, Node::Binary(BinaryOp::Equivalent, ..)) { 2 } else { 1 };
                let has_coalition = matches!(node, Node::Coalition { .. });
                let has_temporal = match node {
                    Node::Unary(op, _) => op.is_temporal(),
                    Node::Binary(op, ..) => op.is_temporal(),
                    _ => false,
                };
                let is_quantifier = has_coalition || matches!(node, Node::Unary(op, _) if op.is_quantifier());
                let has_future = has_temporal || is_quantifier;
                let traits = Traits { has_future, has_temporal, has_coalition, ..Traits::default() };
                let one_step_patterns = match node {
                    Node::Chain(BinaryOp::And, _) | Node::Unary(UnaryOp::All, _) => {
                        let parts = self.children(&node).map(|child| self.summary(child).one_step_patterns);
                        parts.reduce(|one, other| if one == other { one } else { OneStepPatterns::Some })
                    }
                    _ => None,
                };
                let one_step_patterns = one_step_patterns.unwrap_or_default();
                let leaf =
                    Summary { size: 1, depth: 1, has_outer_quantifier: is_quantifier, one_step_patterns, traits };
                self.children(&node).map(|child| self.summary(child)).fold(leaf, |sum, child| Summary {
                    size: sum.size.saturating_add(child.size.saturating_mul(weight)),
                    depth: sum.depth.max(child.depth + 1),
                    has_outer_quantifier: sum.has_outer_quantifier || child.has_outer_quantifier && !has_future,
                    traits: sum.traits.with(child.traits),
                    one_step_patterns,
                })
            }
        };
        self.nodes.push(node);
        self.summaries.push(summary);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Records that a node was written `next(operand)`, which may stand where `X` may not.
    pub fn mark_as_next(&mut self, id: NodeId, operand: NodeId) {
        let traits = self.summary(operand).traits;
        self.summaries[id.0 as usize].traits = Traits { nexts: traits.nexts + 1, ..traits };
    }

    /// Records that a pattern of the library which speaks of one step gave a node.
    pub fn mark_as_pattern(&mut self, id: NodeId) {
        self.summaries[id.0 as usize].one_step_patterns = OneStepPatterns::All;
    }

    /// Records that a node was written with a bounded future operator, even if that reads no later step.
    pub fn marked_as_temporal(&mut self, id: NodeId) -> NodeId {
        let copy = self.add(self.get(id).clone());
        let summary = self.summary(id);
        let traits = Traits { has_temporal: true, ..summary.traits };
        self.summaries[copy.0 as usize] = Summary { traits, one_step_patterns: OneStepPatterns::None, ..summary };
        copy
    }

    /// Records that a node stands for another, of which the same is known.
    pub fn keep_summary(&mut self, id: NodeId, original: NodeId) {
        self.summaries[id.0 as usize] = self.summary(original);
    }

    /// A chain of these operands, ready to be added.
    pub fn chain(&mut self, op: BinaryOp, operands: &[NodeId]) -> Node {
        let start = self.operands.len() as u32;
        self.operands.extend_from_slice(operands);
        Node::Chain(op, start..self.operands.len() as u32)
    }

    pub fn get(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    /// The node within any marks of its source.
    pub fn bare(&self, mut id: NodeId) -> &Node {
        while let Node::Source { inner, .. } = *self.get(id) {
            id = inner;
        }
        self.get(id)
    }

    pub fn summary(&self, id: NodeId) -> Summary {
        self.summaries[id.0 as usize]
    }

    pub fn operands(&self, range: &Range<u32>) -> &[NodeId] {
        &self.operands[range.start as usize..range.end as usize]
    }

    pub fn children(&self, node: &Node) -> impl DoubleEndedIterator<Item = NodeId> + use<'_> {
        let (few, many) = match node {
            Node::Constant(_) | Node::Atom(..) | Node::Predicate(..) => ([None, None], &[][..]),
            &(Node::Unary(_, inner)
            | Node::BoundedPast(_, inner)
            | Node::Coalition { body: inner, .. }
            | Node::Window { operand: inner, .. }
            | Node::Source { inner, .. }) => ([Some(inner), None], &[][..]),
            &Node::Binary(_, left, right) => ([Some(left), Some(right)], &[][..]),
            Node::Chain(_, range) => ([None, None], self.operands(range)),
        };
        few.into_iter().flatten().chain(many.iter().copied())
    }

    pub fn formula_of(&mut self, id: NodeId) -> TypedFormula {
        self.interned.resize(self.nodes.len(), None);
        if let Some(formula) = &self.interned[id.0 as usize] {
            return formula.clone();
        }
        ctlstar_budget::tick();
        let formula = deeper(|| match *self.bare(id) {
            Node::Constant(value) => TypedFormula::constant(value),
            Node::Atom(signal, _) => TypedFormula::atom(signal),
            Node::Predicate(ref formula, _) => formula.clone(),
            Node::Unary(op, operand) => {
                let operand = self.formula_of(operand);
                apply_unary(op, operand, self.paths, self.alive)
            }
            Node::Coalition { ref members, body, .. } => {
                let members = members.clone();
                self.paths.forced_by(&members, self.inputs, self.formula_of(body))
            }
            Node::BoundedPast(operator, operand) => past(operator, vec![self.formula_of(operand)]),
            Node::Binary(op, left, right) => apply_binary(op, self.formula_of(left), self.formula_of(right)),
            Node::Chain(op, _) => {
                let operands: Vec<TypedFormula> =
                    self.flatten(op, id).into_iter().map(|operand| self.formula_of(operand)).collect();
                TypedFormula::junction(op == BinaryOp::And, operands)
            }
            Node::Window { window, operand, .. } => window.of(self.formula_of(operand)),
            Node::Source { inner, .. } => self.formula_of(inner),
        });
        self.interned[id.0 as usize] = Some(formula.clone());
        formula
    }

    /// The operands of nested chains of one operator. Interning each of those chains would take quadratic time.
    pub(super) fn flatten(&self, op: BinaryOp, id: NodeId) -> Vec<NodeId> {
        let (mut flat, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            ctlstar_budget::tick();
            match self.bare(id) {
                Node::Chain(inner, range) if *inner == op => pending.extend(self.operands(range).iter().rev()),
                _ => flat.push(id),
            }
        }
        flat
    }
}

pub(crate) fn apply_unary(op: UnaryOp, operand: TypedFormula, paths: Paths, alive: Option<Signal>) -> TypedFormula {
    match op {
        UnaryOp::Not => !operand,
        UnaryOp::Next => operand.weak_next(alive),
        UnaryOp::StrongNext => operand.strong_next(alive),
        UnaryOp::Finally => operand.finally(),
        UnaryOp::Globally => operand.globally(),
        UnaryOp::Yesterday => past(Past::Previous(1), vec![operand]),
        UnaryOp::Once => past(Past::Once, vec![operand]),
        UnaryOp::Historically => past(Past::Historically, vec![operand]),
        UnaryOp::All => paths.all(operand),
        UnaryOp::Exists => paths.exists(operand),
        UnaryOp::Negate | UnaryOp::SizeOf | UnaryOp::Size | UnaryOp::Min | UnaryOp::Max => {
            unreachable!("{op:?} gives a number")
        }
    }
}

fn past(operator: Past, operands: Vec<TypedFormula>) -> TypedFormula {
    TypedFormula::past(operator, operands).expect("expansion refuses the future under a past operator")
}

fn apply_binary(op: BinaryOp, left: TypedFormula, right: TypedFormula) -> TypedFormula {
    match op {
        BinaryOp::Implies => left.implies(right),
        BinaryOp::Equivalent => left.iff(right),
        BinaryOp::Until => left.until(right),
        BinaryOp::WeakUntil => left.weak_until(right),
        BinaryOp::Release => left.release(right),
        BinaryOp::Since => past(Past::Since, vec![left, right]),
        BinaryOp::Triggered => past(Past::Triggered, vec![left, right]),
        _ => unreachable!("{op:?} is evaluated during expansion"),
    }
}
