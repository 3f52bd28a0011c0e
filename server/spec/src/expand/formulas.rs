//! Builds formulas, within the limits on their size.

use ctlstar_syntax::{BinaryOp, Code, Expr, Span, UnaryOp};

use super::{Expander, Outcome, Term, TermId, Value};
use crate::limits;

impl<'a> Expander<'a> {
    pub(super) fn formula(&mut self, expr: Expr<'a>) -> Outcome<TermId> {
        match self.evaluate(expr)? {
            Value::Formula(term) => Ok(term),
            other => Err(self.mismatch(expr, "a formula", &other)),
        }
    }

    /// Adds a term that is part of the value of the expression at `span`.
    pub(super) fn build(&mut self, term: Term, span: Span) -> Outcome<TermId> {
        self.spent.terms += usize::from(!matches!(term, Term::Constant(_)));
        let id = self.terms.add(term);
        let summary = self.terms.summary(id);
        if self.spent.terms.max(summary.size as usize) > limits::EXPANDED_SIZE {
            return Err(self.too_large(span));
        }
        if summary.depth as usize > limits::DEPTH {
            return Err(self.fail_at(
                span,
                Code::Limit,
                format!("the expanded formula is more than {} deep", limits::DEPTH),
            ));
        }
        Ok(id)
    }

    pub fn too_large(&mut self, span: Span) -> super::Failure {
        let message =
            format!("the expanded specification has more than {} operators and signals", limits::EXPANDED_SIZE);
        self.exceed(
            span,
            message,
            "each `<->` doubles its operands, and so does a definition that uses an argument twice",
        )
    }

    pub(super) fn chain(&mut self, op: BinaryOp, operands: &[TermId], span: Span) -> Outcome<TermId> {
        let term = match *operands {
            [] => Term::Constant(op == BinaryOp::And),
            [only] => return Ok(only),
            _ => self.terms.chain(op, operands),
        };
        self.build(term, span)
    }

    /// `X[from] φ`, `F[from:to] φ` or `G[from:to] φ`.
    pub(super) fn bounded(
        &mut self,
        span: Span,
        op: UnaryOp,
        from: Expr<'a>,
        to: Option<Expr<'a>>,
        operand: Expr<'a>,
    ) -> Outcome<TermId> {
        let first = self.time_step(from)?;
        let last = to.map_or(Ok(first), |to| self.time_step(to))?;
        if first < 0 {
            return Err(self.fail_at(from.span(), Code::OutOfRange, format!("step {first} is in the past")));
        }
        if last < first {
            // syfco makes an empty `F` true as well.
            return self.build(Term::Constant(true), span);
        }
        self.spend(last as usize, span)?;
        let operand = self.formula(operand)?;
        let junction = if op == UnaryOp::Finally { BinaryOp::Or } else { BinaryOp::And };
        let mut term = operand;
        for step in (0..last).rev() {
            term = self.build(Term::Unary(UnaryOp::Next, term), span)?;
            if step >= first {
                term = self.chain(junction, &[operand, term], span)?;
            }
        }
        Ok(term)
    }

    fn time_step(&mut self, expr: Expr<'a>) -> Outcome<i64> {
        let step = self.number(expr)?;
        if step > limits::TIME_STEPS as i64 {
            let message = format!("step {step} is beyond the limit of {} steps ahead", limits::TIME_STEPS);
            return Err(self.fail_at(expr.span(), Code::Limit, message));
        }
        Ok(step)
    }
}
