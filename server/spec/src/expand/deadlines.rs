//! The library's timed patterns on finite traces.
//!
//! The machine ends the trace, so the end must never work in its favour. A pattern that the machine owes is strong: it
//! fails if the trace ends before its time is up. One that the machine may rely on is weak, or ending early would
//! break the assumption.

use ctlstar_logic::deeper;
use ctlstar_syntax::{BinaryOp, UnaryOp};
use rustc_hash::FxHashMap;

use super::term::{Term, TermId, Terms};

impl Terms {
    /// The term with the library's strong windows made weak where the machine does not owe them. `is_owed` says whether
    /// it owes the term itself.
    pub(super) fn with_deadlines_for(
        &mut self,
        id: TermId,
        is_owed: bool,
        done: &mut FxHashMap<(TermId, bool), TermId>,
    ) -> TermId {
        if !self.summary(id).traits.has_deadline {
            return id;
        }
        if let Some(&result) = done.get(&(id, is_owed)) {
            return result;
        }
        let term = self.get(id).clone();
        let mut inner = |id, is_owed| deeper(|| self.with_deadlines_for(id, is_owed, done));
        let term = match term {
            Term::Deadline { strong, weak } => return inner(if is_owed { strong } else { weak }, is_owed),
            Term::Unary(op, operand) => Term::Unary(op, inner(operand, is_owed != (op == UnaryOp::Not))),
            // Each side of `<->` is owed one way round.
            Term::Binary(BinaryOp::Equivalent, ..) => return id,
            Term::Binary(op, left, right) => {
                Term::Binary(op, inner(left, is_owed != (op == BinaryOp::Implies)), inner(right, is_owed))
            }
            Term::Source { expr, frame, inner: marked } => Term::Source { expr, frame, inner: inner(marked, is_owed) },
            Term::Chain(op, range) => {
                let operands = self.operands(&range).to_vec();
                let resolve = |operand| deeper(|| self.with_deadlines_for(operand, is_owed, done));
                let operands: Vec<_> = operands.into_iter().map(resolve).collect();
                self.chain(op, &operands)
            }
            // The future stands under no past operator, and finite traces have no coalitions.
            Term::Constant(_)
            | Term::Atom(..)
            | Term::Predicate(..)
            | Term::BoundedPast(..)
            | Term::Coalition { .. } => {
                return id;
            }
        };
        let result = self.add(term);
        self.keep_summary(result, id);
        done.insert((id, is_owed), result);
        result
    }
}
