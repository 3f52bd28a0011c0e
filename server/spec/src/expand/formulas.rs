//! Builds formulas, within the limits on their size.

use ctlstar_logic::{Past, TypedFormula, Window};
use ctlstar_syntax::{BinaryOp, Code, Diagnostic, Expr, ExprKind, Span, TextEdit, UnaryOp};

use super::mismatches::Wanted;
use super::node::Traits;
use super::{Expander, Node, NodeId, Outcome, Value};
use crate::{Builtin, limits};

impl<'a> Expander<'a> {
    pub(super) fn formula(&mut self, expr: Expr<'a>) -> Outcome<NodeId> {
        match self.evaluate(expr)? {
            Value::Formula(node) => Ok(node),
            other => Err(self.mismatch(expr, Wanted::Formula, &other)),
        }
    }

    pub(super) fn past_operand(&mut self, expr: Expr<'a>) -> Outcome<NodeId> {
        let node = self.formula(expr)?;
        self.refuse_future(expr, self.nodes.summary(node).traits, false, "under a past operator").map(|()| node)
    }

    /// Checks that `expr`, which has these traits and stands in this `place`, does not speak of the future.
    pub(super) fn refuse_future(
        &mut self,
        expr: Expr<'a>,
        traits: Traits,
        allows_next: bool,
        place: &str,
    ) -> Outcome<()> {
        self.misplaced_future(expr, traits, allows_next, place).map_or(Ok(()), |error| Err(self.fail(error)))
    }

    /// The error of [`Self::refuse_future`], if there is one.
    pub(super) fn misplaced_future(
        &self,
        expr: Expr<'a>,
        traits: Traits,
        allows_next: bool,
        place: &str,
    ) -> Option<Diagnostic> {
        if !traits.has_future && (allows_next || traits.nexts == 0) {
            return None;
        }
        let is_culprit = |inner: &Expr| match inner.kind() {
            ExprKind::Unary { op, .. } | ExprKind::Bounded { op, .. } => op.is_temporal() || op.is_quantifier(),
            ExprKind::Binary { op, .. } | ExprKind::BoundedBinary { op, .. } => op.is_temporal(),
            ExprKind::Coalition { .. } => true,
            ExprKind::Call { function, .. } => !allows_next && self.builtin(function) == Some(Builtin::Next),
            _ => false,
        };
        let inside = expr.item().exprs().filter(|inner| expr.span().contains(inner.span()));
        let culprit = inside.filter(is_culprit).min_by_key(|inner| inner.span()).unwrap_or(expr);
        let what = match culprit.kind() {
            ExprKind::Unary { op, .. } if op.is_quantifier() => "a path quantifier",
            ExprKind::Coalition { .. } => "a coalition",
            ExprKind::Unary { .. }
            | ExprKind::Bounded { .. }
            | ExprKind::Binary { .. }
            | ExprKind::BoundedBinary { .. }
                if traits.has_future =>
            {
                "a future operator"
            }
            _ => "what speaks of the future",
        };
        let error = Diagnostic::new(Code::MisplacedFuture, culprit.span(), format!("{what} cannot stand {place}"));
        Some(match culprit.kind() {
            ExprKind::Unary { op: UnaryOp::Next, operand } if allows_next => {
                let edit = TextEdit::replace(culprit.span(), format!("next({})", operand.ungrouped().text()));
                error.with_help("`next` can").with_fix("Change to `next(…)`", [edit])
            }
            _ => error.with_help("only the present and the past are known there; `Y` looks a step back"),
        })
    }

    /// Adds a node that is part of the value of the expression at `span`.
    pub(super) fn build(&mut self, node: Node, span: Span) -> Outcome<NodeId> {
        self.spent.nodes += usize::from(!matches!(node, Node::Constant(_)));
        let id = self.nodes.add(node);
        let summary = self.nodes.summary(id);
        if self.spent.nodes.max(summary.size as usize) > limits::EXPANDED_SIZE {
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

    /// The error for an operator of so many steps that no counter can keep.
    pub fn too_long(&mut self, steps: u32, span: Span) -> super::Failure {
        let message = format!("this must remember each of {steps} steps, and the limit is {}", limits::DELAY);
        let help = "a counter keeps `H[0:n]`, `O[0:n]`, and `p -> F[0:n] q` or `p -> G[0:n] q` for each step; \
                    a pure delay, or a window under a quantifier or another temporal operator, needs a latch for each step";
        self.fail(Diagnostic::new(Code::Limit, span, message).with_help(help))
    }

    pub(super) fn chain(&mut self, op: BinaryOp, operands: &[NodeId], span: Span) -> Outcome<NodeId> {
        let node = match *operands {
            [] => Node::Constant(op == BinaryOp::And),
            [only] => return Ok(only),
            _ => self.nodes.chain(op, operands),
        };
        self.build(node, span)
    }

    /// `X[from] φ`, `F[from:to] φ`, `G[from:to] φ`, or one of their twins in the past.
    pub(super) fn bounded(
        &mut self,
        span: Span,
        op: UnaryOp,
        strong: bool,
        from: Expr<'a>,
        to: Option<Expr<'a>>,
        operand: Expr<'a>,
    ) -> Outcome<NodeId> {
        let first = self.time_step(from)?;
        let last = to.map_or(Ok(first), |to| self.time_step(to))?;
        if first < 0 {
            return Err(self.fail_at(
                from.span(),
                Code::OutOfRange,
                format!("step {first} is in the {}", if op.is_past() { "future" } else { "past" }),
            ));
        }
        if last < first {
            return self.empty_window(span, op, [from, to.unwrap_or(from)], [first, last]);
        }
        if op.is_past() {
            if first > limits::DELAY as i64 {
                return Err(self.too_long(first as u32, span));
            }
            let (first, last, operand) = (first as u32, last as u32, self.past_operand(operand)?);
            let past = match op {
                UnaryOp::Yesterday => Past::Previous(first),
                UnaryOp::Once => Past::OnceWithin(first, last),
                _ => Past::HistoricallyWithin(first, last),
            };
            return self.build(Node::BoundedPast(past, operand), span);
        }
        let operand = self.formula(operand)?;
        if last == 0 {
            return Ok(self.nodes.marked_as_temporal(operand));
        }
        let (alive, is_pattern) = (self.nodes.alive, self.sources.is_in_library(span));
        let window = Window {
            every: op != UnaryOp::Finally,
            first: first as u32,
            last: last as u32,
            alive,
            strong: strong && (alive.is_some() || !is_pattern),
        };
        self.build(Node::Window { window, operand, is_deadline: strong && is_pattern && alive.is_some() }, span)
    }

    /// `p U[a:b] q` is `G[0:a - 1] p && X[a] ((p W q) && F[0:b - a] q)`, and `p S[a:b] q` is its mirror image.
    pub(super) fn bounded_binary(
        &mut self,
        span: Span,
        op: BinaryOp,
        [left, right]: [Expr<'a>; 2],
        [from, to]: [Expr<'a>; 2],
    ) -> Outcome<NodeId> {
        let (first, last, is_past) = (self.time_step(from)?, self.time_step(to)?, op.is_past());
        if first < 0 {
            return Err(self.fail_at(
                from.span(),
                Code::OutOfRange,
                format!("step {first} is in the {}", if is_past { "future" } else { "past" }),
            ));
        }
        if last < first {
            return self.empty_window(span, UnaryOp::Finally, [from, to], [first, last]);
        }
        if is_past && first > limits::DELAY as i64 {
            return Err(self.too_long(first as u32, span));
        }
        let operand = if is_past { Self::past_operand } else { Self::formula };
        let (held, event, first, last) = (operand(self, left)?, operand(self, right)?, first as u32, last as u32);
        let window = |expander: &mut Self, every: bool, first: u32, last: u32, operand: NodeId| match (last, is_past) {
            (0, _) => Ok(operand),
            (_, true) if first == last => expander.build(Node::BoundedPast(Past::Previous(first), operand), span),
            (_, true) if every => {
                expander.build(Node::BoundedPast(Past::HistoricallyWithin(first, last), operand), span)
            }
            (_, true) => expander.build(Node::BoundedPast(Past::OnceWithin(first, last), operand), span),
            (_, false) => {
                // The step of `q` must come before a finite trace ends.
                let window =
                    Window { every, first, last, alive: expander.nodes.alive, strong: expander.nodes.alive.is_some() };
                expander.build(Node::Window { window, operand, is_deadline: false }, span)
            }
        };
        let unbounded = self.build(Node::Binary(if is_past { op } else { BinaryOp::WeakUntil }, held, event), span)?;
        let in_time = window(self, false, 0, last - first, event)?;
        let rest = self.chain(BinaryOp::And, &[unbounded, in_time], span)?;
        if first == 0 {
            return Ok(rest);
        }
        let parts = [window(self, true, 0, first - 1, held)?, window(self, true, first, first, rest)?];
        self.chain(BinaryOp::And, &parts, span)
    }

    /// A window with its first `X` written out, which is the form that a pattern after `~` sees.
    pub(super) fn unrolled_once(&mut self, node: NodeId, span: Span) -> Outcome<NodeId> {
        let Node::Window { window, operand, is_deadline } = *self.nodes.bare(node) else { return Ok(node) };
        let rest = Window { first: window.first.saturating_sub(1), last: window.last - 1, ..window };
        let later = if rest.last == 0 {
            operand
        } else {
            self.build(Node::Window { window: rest, operand, is_deadline }, span)?
        };
        let later =
            self.build(Node::Unary(if window.strong { UnaryOp::StrongNext } else { UnaryOp::Next }, later), span)?;
        match (window.first, window.every) {
            (0, true) => self.chain(BinaryOp::And, &[operand, later], span),
            (0, false) => self.chain(BinaryOp::Or, &[operand, later], span),
            _ => Ok(later),
        }
    }

    /// syfco makes each empty window true. That is only right for `G` and `H`, and is only meant where a bound is computed.
    fn empty_window(&mut self, span: Span, op: UnaryOp, bounds: [Expr; 2], [first, last]: [i64; 2]) -> Outcome<NodeId> {
        let is_literal = |bound: &Expr| match bound.ungrouped().kind() {
            ExprKind::Unary { op: UnaryOp::Negate, operand } => matches!(operand.kind(), ExprKind::Number(_)),
            kind => matches!(kind, ExprKind::Number(_)),
        };
        let are_literals = bounds.iter().all(is_literal);
        if are_literals || matches!(op, UnaryOp::Finally | UnaryOp::Once) {
            let (window, is_ctls) = (bounds[0].span().join(bounds[1].span()), self.is_ctls(span));
            let message = format!("the window from step {first} to step {last} is empty");
            let mut found = match is_ctls {
                true => Diagnostic::new(Code::OutOfRange, window, message),
                false => Diagnostic::new(Code::EmptyWindow, window, message + ", which makes this true in TLSF"),
            };
            found = found.with_help("the nearer step comes first, and both are included");
            if are_literals && last >= 0 {
                found = found.with_replacement(&format!("{last}:{first}"));
            }
            let failure = self.fail(found);
            if is_ctls {
                return Err(failure);
            }
        }
        let truth = self.build(Node::Constant(true), span)?;
        Ok(self.nodes.marked_as_temporal(truth))
    }

    /// What reads values so many `steps` ahead holds where a finite trace ends before that, as `X` does.
    pub(super) fn unless_trace_ends(&mut self, node: NodeId, steps: u32, span: Span) -> Outcome<NodeId> {
        let alive = self.nodes.alive;
        if alive.is_none() || steps == 0 {
            return Ok(node);
        }
        let ends = (0..steps).fold(TypedFormula::constant(false), |later, _| later.weak_next(alive));
        let ends = self.build(Node::Predicate(ends, Traits { nexts: steps, ..Traits::default() }), span)?;
        self.chain(BinaryOp::Or, &[ends, node], span)
    }

    fn time_step(&mut self, expr: Expr<'a>) -> Outcome<i64> {
        let step = self.number(expr)?;
        if step > limits::TIME_STEPS as i64 {
            let message = format!("step {step} is beyond the limit of {} steps", limits::TIME_STEPS);
            return Err(self.fail_at(expr.span(), Code::Limit, message));
        }
        Ok(step)
    }
}
