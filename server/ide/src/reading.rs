//! A formula in plain English.

use ctlstar_syntax::{BigOp, BinaryOp, Expr, ExprKind, Span, TokenKind, UnaryOp};

use crate::markup::quote;
use crate::source::{code_tokens, expr_line, one_line};

/// The most operators that are put into words. A longer sentence is harder to read than the formula, so the rest is quoted.
const MOST_OPERATORS: usize = 12;

/// A clause without a capital or a full stop.
pub(crate) fn reading(expr: Expr, is_finite: bool) -> String {
    Reader { operators_left: MOST_OPERATORS, is_finite }.spell_out(expr.ungrouped())
}

struct Reader {
    operators_left: usize,
    /// Whether traces end.
    is_finite: bool,
}

impl Reader {
    fn clause(&mut self, expr: Expr) -> String {
        let expr = expr.ungrouped();
        if self.is_spelt_out(expr) { self.spell_out(expr) } else { holds(expr) }
    }

    /// A clause that more words follow, in brackets if its end would be unclear.
    fn closed_clause(&mut self, expr: Expr) -> String {
        if self.is_spelt_out(expr) { format!("({})", self.clause(expr)) } else { self.clause(expr) }
    }

    fn is_spelt_out(&self, expr: Expr) -> bool {
        let speaks_of_time = |kind| match kind {
            TokenKind::Unary(op) => op.is_temporal() || op.is_past() || op.is_quantifier(),
            TokenKind::Binary(op) => op.is_temporal() || op.is_past(),
            _ => kind.starts_quantifier(),
        };
        self.operators_left > 0
            && !matches!(expr.ungrouped().kind(), ExprKind::Call { .. })
            && code_tokens(expr.item(), expr.span()).any(|token| speaks_of_time(token.kind))
    }

    fn spell_out(&mut self, expr: Expr) -> String {
        self.operators_left = self.operators_left.saturating_sub(1);
        match expr.kind() {
            ExprKind::Unary { op, operand } => self.unary(op, operand).unwrap_or_else(|| holds(expr)),
            ExprKind::Bounded { op, strong, from, to, operand } => {
                let (from, body) = (quote(&expr_line(from)), self.clause(operand));
                let which = if matches!(op, UnaryOp::Globally | UnaryOp::Historically) { "every" } else { "some" };
                let way = match (op, strong) {
                    _ if op.is_past() => "back",
                    _ if !self.is_finite => "ahead",
                    (_, true) => "ahead, before the trace ends",
                    (UnaryOp::Globally, false) => "ahead, as far as the trace goes",
                    (_, false) => "ahead, unless the trace ends first",
                };
                match to.map(|to| quote(&expr_line(to))) {
                    Some(to) => format!("at {which} step from {from} to {to} steps {way}, {body}"),
                    None => format!("{from} steps {way}, {body}"),
                }
            }
            ExprKind::Binary { op, left, right } => self.binary(op, left, right).unwrap_or_else(|| holds(expr)),
            ExprKind::BoundedBinary { op, left, from, to, right } => {
                let ([from, to], held, event) = (
                    [from, to].map(|bound| quote(&expr_line(bound))),
                    self.closed_clause(left),
                    self.closed_clause(right),
                );
                let (way, rest) = if op.is_past() { ("back", "at each step since") } else { ("ahead", "until then") };
                format!("{event} at some step from {from} to {to} steps {way}, and {held} {rest}")
            }
            ExprKind::Chain { op, operands } if operands.len() <= self.operators_left + 2 => {
                let clauses: Vec<_> = operands.map(|operand| self.closed_clause(operand)).collect();
                clauses.join(if op == BinaryOp::And { " and " } else { " or " })
            }
            ExprKind::Big { op: op @ (BigOp::And | BigOp::Or), binders, body } => {
                let span = binders.map(Expr::span).reduce(Span::join).unwrap_or_default();
                let which = if op == BigOp::And { "every" } else { "some" };
                format!("for {which} {}, {}", quote(&one_line(expr.item(), span)), self.clause(body))
            }
            ExprKind::Coalition { members, body } => match members.map(Expr::span).reduce(Span::join) {
                Some(span) => {
                    let members = quote(&one_line(expr.item(), span));
                    format!("whatever the other inputs do, {members} can see to it that {}", self.clause(body))
                }
                None => format!("on every path from here, {}", self.clause(body)),
            },
            _ => holds(expr),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: Expr) -> Option<String> {
        use UnaryOp::*;
        let (words, body) = match (op, operand.ungrouped().kind()) {
            (Globally, ExprKind::Unary { op: Finally, operand })
            | (Finally, ExprKind::Unary { op: Globally, operand })
                if self.is_finite =>
            {
                ("in the last step,", operand)
            }
            (Next, _) if self.is_finite => ("in the next step, if there is one,", operand),
            (StrongNext, _) if self.is_finite => ("there is a next step, and in it", operand),
            (Globally, ExprKind::Unary { op: Finally, operand }) => ("infinitely often,", operand),
            (Finally, ExprKind::Unary { op: Globally, operand }) => ("eventually and for ever after,", operand),
            (Globally, _) => ("at every step,", operand),
            (Finally, _) => ("eventually,", operand),
            (Next | StrongNext, _) => ("in the next step,", operand),
            (All, _) => ("on every path from here,", operand),
            (Exists, _) => ("there is a path from here on which,", operand),
            (Not, _) => ("it is not the case that", operand),
            (Yesterday, _) => ("there is a step before this one, and in it", operand),
            (Once, _) => ("at some step so far,", operand),
            (Historically, _) => ("at every step so far,", operand),
            (Negate | SizeOf | Size | Min | Max, _) => return None,
        };
        let opens_with_adverb = matches!(body.ungrouped().kind(), ExprKind::Unary { op, .. } | ExprKind::Bounded { op, .. } if op.is_temporal());
        let words = if op == Exists && !opens_with_adverb { words.trim_end_matches(',') } else { words };
        Some(format!("{words} {}", self.clause(body)))
    }

    fn binary(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Option<String> {
        use BinaryOp::*;
        let first = self.closed_clause(left);
        let for_ever = if self.is_finite { "to the end" } else { "for ever" };
        Some(match op {
            Implies => format!("if {first}, then {}", self.clause(right)),
            Equivalent => format!("{first} exactly when {}", self.closed_clause(right)),
            Until => format!("{first} until {}, which must happen", self.closed_clause(right)),
            WeakUntil => format!("{first} until {}, or else {for_ever}", self.closed_clause(right)),
            Release => {
                format!(
                    "{} up to and including the first step at which {first}, or else {for_ever}",
                    self.closed_clause(right)
                )
            }
            Since => format!("{} at some step so far, and {first} at each step since", self.closed_clause(right)),
            Triggered => {
                format!("{} from the last step at which {first}, or else from the start", self.closed_clause(right))
            }
            And | Or | Multiply | Divide | Modulo | Add | Subtract | Difference | Intersection | Union | Equal
            | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | In | Matches => return None,
        })
    }
}

fn holds(expr: Expr) -> String {
    format!("{} holds", quote(&expr_line(expr)))
}
