//! The library's timed patterns on finite traces.
//!
//! The machine ends the trace, so the end must never work in its favour. A pattern that the machine owes is strong: it
//! fails if the trace ends before its time is up. One that the machine may rely on is weak, or ending early would
//! break the assumption.

use ctlstar_logic::{Window, deeper};
use ctlstar_syntax::{BinaryOp, UnaryOp};
use rustc_hash::FxHashMap;

use super::node::{Node, NodeId, Nodes};

impl Nodes {
    /// The node with the library's strong windows made weak where the machine does not owe them. `is_owed` says whether
    /// it owes the node itself.
    pub(super) fn with_deadlines_for(
        &mut self,
        id: NodeId,
        is_owed: bool,
        done: &mut FxHashMap<(NodeId, bool), NodeId>,
    ) -> NodeId {
        if !self.summary(id).traits.has_deadline {
            return id;
        }
        if let Some(&result) = done.get(&(id, is_owed)) {
            return result;
        }
        let node = self.get(id).clone();
        let mut inner = |id, is_owed| deeper(|| self.with_deadlines_for(id, is_owed, done));
        let node = match node {
            Node::Window { window, operand, is_deadline } => {
                let window = Window { strong: if is_deadline { is_owed } else { window.strong }, ..window };
                Node::Window { window, operand: inner(operand, is_owed), is_deadline }
            }
            Node::Unary(op, operand) => Node::Unary(op, inner(operand, is_owed != (op == UnaryOp::Not))),
            // Each side of `<->` is owed one way round.
            Node::Binary(BinaryOp::Equivalent, ..) => return id,
            Node::Binary(op, left, right) => {
                Node::Binary(op, inner(left, is_owed != (op == BinaryOp::Implies)), inner(right, is_owed))
            }
            Node::Source { expr, frame, inner: marked } => Node::Source { expr, frame, inner: inner(marked, is_owed) },
            Node::Chain(op, range) => {
                let operands = self.operands(&range).to_vec();
                let resolve = |operand| deeper(|| self.with_deadlines_for(operand, is_owed, done));
                let operands: Vec<_> = operands.into_iter().map(resolve).collect();
                self.chain(op, &operands)
            }
            // The future stands under no past operator, and finite traces have no coalitions.
            Node::Constant(_)
            | Node::Atom(..)
            | Node::Predicate(..)
            | Node::BoundedPast(..)
            | Node::Coalition { .. } => {
                return id;
            }
        };
        let result = self.add(node);
        self.keep_summary(result, id);
        done.insert((id, is_owed), result);
        result
    }
}
