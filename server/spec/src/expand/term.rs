//! Expanded formulas exactly as they were written, which is what `~` matches on and what can be traced to the source.
//! [`Terms::lower`] turns them into hash-consed formulas, which fold constants and forget their origin.

use std::ops::Range;

use ctlstar_logic::{Formula, Role, Signal, deeper};
use ctlstar_syntax::{BinaryOp, ExprId, UnaryOp};

use super::trail::FrameId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TermId(u32);

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Constant(bool),
    Atom(Signal, Role),
    /// `!`, a temporal operator or a quantifier.
    Unary(UnaryOp, TermId),
    /// `->`, `<->` or a temporal operator.
    Binary(BinaryOp, TermId, TermId),
    /// `&&` or `||`; see [`Terms::operands`].
    Chain(BinaryOp, Range<u32>),
    /// The inner term, which an expression gave in a frame. Only tracing makes these.
    Source {
        expr: ExprId,
        frame: Option<FrameId>,
        inner: TermId,
    },
}

/// What is known of a term without walking it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    /// As [`crate::limits::EXPANDED_SIZE`] counts. It saturates.
    pub size: u32,
    pub depth: u32,
    pub has_input: bool,
    pub has_output: bool,
}

#[derive(Default)]
pub(crate) struct Terms {
    terms: Vec<Term>,
    summaries: Vec<Summary>,
    operands: Vec<TermId>,
    lowered: Vec<Option<Formula>>,
}

impl Terms {
    pub fn add(&mut self, term: Term) -> TermId {
        let summary = match term {
            Term::Source { inner, .. } => self.summary(inner),
            Term::Atom(_, role) => {
                Summary { size: 1, depth: 1, has_input: role == Role::Input, has_output: role == Role::Output }
            }
            _ => {
                let weight = if matches!(term, Term::Binary(BinaryOp::Equivalent, ..)) { 2 } else { 1 };
                let leaf = Summary { size: 1, depth: 1, ..Summary::default() };
                self.children(&term).map(|child| self.summary(child)).fold(leaf, |sum, child| Summary {
                    size: sum.size.saturating_add(child.size.saturating_mul(weight)),
                    depth: sum.depth.max(child.depth + 1),
                    has_input: sum.has_input || child.has_input,
                    has_output: sum.has_output || child.has_output,
                })
            }
        };
        self.terms.push(term);
        self.summaries.push(summary);
        TermId(self.terms.len() as u32 - 1)
    }

    /// A chain of these operands, ready to be added.
    pub fn chain(&mut self, op: BinaryOp, operands: &[TermId]) -> Term {
        let start = self.operands.len() as u32;
        self.operands.extend_from_slice(operands);
        Term::Chain(op, start..self.operands.len() as u32)
    }

    pub fn get(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize]
    }

    /// The term within any marks of its source.
    pub fn bare(&self, mut id: TermId) -> &Term {
        while let Term::Source { inner, .. } = *self.get(id) {
            id = inner;
        }
        self.get(id)
    }

    pub fn summary(&self, id: TermId) -> Summary {
        self.summaries[id.0 as usize]
    }

    pub fn operands(&self, range: &Range<u32>) -> &[TermId] {
        &self.operands[range.start as usize..range.end as usize]
    }

    pub fn children(&self, term: &Term) -> impl DoubleEndedIterator<Item = TermId> + use<'_> {
        let (few, many) = match term {
            Term::Constant(_) | Term::Atom(..) => ([None, None], &[][..]),
            &(Term::Unary(_, inner) | Term::Source { inner, .. }) => ([Some(inner), None], &[][..]),
            &Term::Binary(_, left, right) => ([Some(left), Some(right)], &[][..]),
            Term::Chain(_, range) => ([None, None], self.operands(range)),
        };
        few.into_iter().flatten().chain(many.iter().copied())
    }

    pub fn lower(&mut self, id: TermId) -> Formula {
        self.lowered.resize(self.terms.len(), None);
        if let Some(formula) = &self.lowered[id.0 as usize] {
            return formula.clone();
        }
        ctlstar_budget::tick();
        let formula = deeper(|| match *self.bare(id) {
            Term::Constant(value) => Formula::constant(value),
            Term::Atom(signal, _) => Formula::atom(signal),
            Term::Unary(op, operand) => apply_unary(op, self.lower(operand)),
            Term::Binary(op, left, right) => apply_binary(op, self.lower(left), self.lower(right)),
            Term::Chain(op, _) => {
                let operands: Vec<Formula> =
                    self.flatten(op, id).into_iter().map(|operand| self.lower(operand)).collect();
                Formula::junction(op == BinaryOp::And, operands)
            }
            Term::Source { inner, .. } => self.lower(inner),
        });
        self.lowered[id.0 as usize] = Some(formula.clone());
        formula
    }

    /// The operands of nested chains of one operator. Lowering each of those chains would take quadratic time.
    fn flatten(&self, op: BinaryOp, id: TermId) -> Vec<TermId> {
        let (mut flat, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            ctlstar_budget::tick();
            match self.bare(id) {
                Term::Chain(inner, range) if *inner == op => pending.extend(self.operands(range).iter().rev()),
                _ => flat.push(id),
            }
        }
        flat
    }
}

pub(crate) fn apply_unary(op: UnaryOp, operand: Formula) -> Formula {
    match op {
        UnaryOp::Not => !operand,
        UnaryOp::Next => operand.next(),
        UnaryOp::Finally => operand.finally(),
        UnaryOp::Globally => operand.globally(),
        UnaryOp::All => operand.all(),
        UnaryOp::Exists => operand.exists(),
        _ => unreachable!("{op:?} gives a number"),
    }
}

fn apply_binary(op: BinaryOp, left: Formula, right: Formula) -> Formula {
    match op {
        BinaryOp::Implies => left.implies(right),
        BinaryOp::Equivalent => left.iff(right),
        BinaryOp::Until => left.until(right),
        BinaryOp::WeakUntil => left.weak_until(right),
        BinaryOp::Release => left.release(right),
        _ => unreachable!("{op:?} is evaluated during expansion"),
    }
}
