//! Comparisons and membership.

use ctlstar_logic::{Comparison, TypedFormula};
use ctlstar_syntax::{BinaryOp, Code, Diagnostic, Expr, ExprKind, Span, TextEdit, UnaryOp, nearest, quoted};

use super::mismatches::Wanted;
use super::value::Varying;
use super::{Expander, Failure, Node, NodeId, Outcome, Value};
use crate::{Builtin, edits};

/// An operand: the expression, and what it gave.
pub(super) type Side<'s, 'a> = (Expr<'a>, &'s Value);

impl<'a> Expander<'a> {
    pub(super) fn comparison(
        &mut self,
        expr: Expr<'a>,
        op: BinaryOp,
        left: Expr<'a>,
        right: Expr<'a>,
    ) -> Outcome<NodeId> {
        if op == BinaryOp::In {
            return self.membership(expr, left, right);
        }
        if let ExprKind::Binary { op: inner, right: middle, .. } = left.kind()
            && inner.is_comparison()
        {
            return Err(self.fail(chained(expr, middle)));
        }
        let (one, other) = (self.evaluate(left)?, self.evaluate(right)?);
        let (sides, span) = ([(left, &one), (right, &other)], expr.span());
        let comparison = match op {
            BinaryOp::Equal => Comparison::Equal,
            BinaryOp::NotEqual => Comparison::NotEqual,
            BinaryOp::Less => Comparison::Less,
            BinaryOp::LessOrEqual => Comparison::LessOrEqual,
            BinaryOp::Greater => Comparison::Greater,
            BinaryOp::GreaterOrEqual => Comparison::GreaterOrEqual,
            _ => unreachable!("{op:?} is no comparison"),
        };
        let term = if matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) {
            self.equality(span, comparison, sides)?
        } else if !one.is_numeric() || !other.is_numeric() {
            self.compare_names(span, comparison, sides)?
        } else {
            self.compare(span, comparison, &one, &other)?
        };
        if let Node::Constant(holds) = *self.nodes.get(term) {
            self.warn_of_constant(expr, comparison, holds, sides);
        }
        let nexts = self.nodes.summary(term).traits.nexts;
        if self.nodes.alive.is_some() && nexts > 0 {
            let steps = self.formula_of(term, span)?.look_ahead().unwrap_or(0).max(nexts);
            return self.unless_trace_ends(term, steps, span);
        }
        Ok(term)
    }

    /// `==` or `!=`.
    fn equality(&mut self, span: Span, comparison: Comparison, sides: [Side<'_, 'a>; 2]) -> Outcome<NodeId> {
        let ([(left, one), (right, other)], wants_equal) = (sides, comparison == Comparison::Equal);
        let equal = match (one, other) {
            (Value::Number(_), Value::Number(_))
            | (Value::Set(_), Value::Set(_))
            | (Value::Instance(_), Value::Instance(_))
            | (Value::Variant(_), Value::Variant(_)) => {
                let holds = self.same(span, one, other)? == wants_equal;
                return self.build(Node::Constant(holds), span);
            }
            _ if one.is_numeric() && other.is_numeric() => return self.compare(span, comparison, one, other),
            (Value::Varying(_), _) | (_, Value::Varying(_)) | (Value::Number(_), _) | (_, Value::Number(_)) => {
                let names = |value: &Value| self.varying(value).filter(|_| !value.is_numeric());
                let (Some(first), Some(second)) = (names(one), names(other)) else {
                    return Err(self.incomparable(span, sides));
                };
                self.check_names(span, [(left, &first), (right, &second)])?;
                return self.compare(span, comparison, one, other);
            }
            // `next(p) == p` has one reading, unlike `X p == p` and `!p == q`.
            (&Value::Formula(one), &Value::Formula(other))
                if self.is_in_another_step(left) || self.is_in_another_step(right) =>
            {
                self.build(Node::Binary(BinaryOp::Equivalent, one, other), span)?
            }
            (Value::Array(first), Value::Array(second))
                if !matches!(first.elements.first(), Some(Value::Formula(_))) =>
            {
                self.check_widths(span, first.elements.len(), second.elements.len())?;
                self.spend(first.elements.len(), span)?;
                let agree = |(one, other)| self.equality(span, Comparison::Equal, [(left, one), (right, other)]);
                let pairs = first.elements.iter().zip(&second.elements).map(agree).collect::<Outcome<Vec<_>>>()?;
                self.chain(BinaryOp::And, &pairs, span)?
            }
            _ => self.equal_bits(span, one, other)?,
        };
        if wants_equal { Ok(equal) } else { self.build(Node::Unary(UnaryOp::Not, equal), span) }
    }

    fn is_in_another_step(&self, expr: Expr) -> bool {
        matches!(expr.ungrouped().kind(), ExprKind::Call { function, .. } if matches!(self.builtin(function), Some(Builtin::Next | Builtin::Prev)))
    }

    /// Of two numbers, or of two enum values.
    pub(super) fn compare(
        &mut self,
        span: Span,
        comparison: Comparison,
        left: &Value,
        right: &Value,
    ) -> Outcome<NodeId> {
        if let (Some(left), Some(right)) = (left.as_number(), right.as_number()) {
            return self.build(Node::Constant(comparison.holds(left, right)), span);
        }
        let (left, right) = (self.varying(left).ok_or(Failure)?, self.varying(right).ok_or(Failure)?);
        let steps = left.term.look_ahead().max(right.term.look_ahead());
        let formula =
            TypedFormula::compare(comparison, left.term, right.term).map_err(|error| self.term_error(span, error))?;
        let traits = left.traits.with(right.traits);
        let term = self.build(formula.as_constant().map_or(Node::Predicate(formula, traits), Node::Constant), span)?;
        self.unless_trace_ends(term, steps, span)
    }

    fn membership(&mut self, expr: Expr<'a>, left: Expr<'a>, right: Expr<'a>) -> Outcome<NodeId> {
        let (span, element) = (expr.span(), self.evaluate(left)?);
        let set = match (self.evaluate(right)?, expr.operator()) {
            (Value::Set(set), _) => set,
            (other, Some(arrow)) if other.is_numeric() && element.is_numeric() && arrow.text == "<-" => {
                let error = Diagnostic::new(
                    Code::TypeMismatch,
                    arrow.span,
                    "`<-` asks for an element of a set, but a number follows",
                );
                return Err(self.fail(error.with_help("less than a negative number is `< -`").with_replacement("< -")));
            }
            (other, _) => return Err(self.mismatch(right, Wanted::Set, &other)),
        };
        if !matches!(element, Value::Varying(_)) && !matches!(set.elements.first(), Some(Value::Varying(_))) {
            let holds = self.contains(span, &set, &element)?;
            return self.build(Node::Constant(holds), span);
        }
        self.spend(set.elements.len(), span)?;
        let is_it = |member| self.equality(span, Comparison::Equal, [(left, &element), (right, member)]);
        let cases = set.elements.iter().map(is_it).collect::<Outcome<Vec<_>>>()?;
        self.chain(BinaryOp::Or, &cases, span)
    }

    /// Checks that two values that meet are of one enum. Numbers pass.
    pub(super) fn check_names(&mut self, span: Span, mut sides: [(Expr<'a>, &Varying); 2]) -> Outcome<()> {
        sides.sort_by_key(|(_, side)| !side.is_declared);
        let [(_, own), (expr, other)] = sides;
        let (Some(names), Some(others), true) = (own.term.names(), other.term.names(), own.is_declared) else {
            return Ok(());
        };
        if names == others {
            return Ok(());
        }
        self.spend(names.values.len() * others.values.len() / 16, span)?;
        let stray = others.values.iter().find(|&name| !names.values.contains(name));
        let (kind, listed) = (quoted(&own.term.kind().to_string()), quoted(&names.values.join(", ")));
        let error = match stray {
            None if !other.is_declared || names.values.len() == others.values.len() => return Ok(()),
            Some(stray) if !other.is_declared => {
                let error = Diagnostic::new(
                    Code::TypeMismatch,
                    expr.span(),
                    format!("{} is no value of {kind}", quoted(stray)),
                );
                let error =
                    if names.name.is_some() { error.with_help(format!("its values are {listed}")) } else { error };
                error.with_suggestion(
                    nearest(stray, names.values.iter().map(String::as_str)).filter(|_| expr.text() == stray),
                )
            }
            _ => {
                let message =
                    format!("these are of different types, {kind} and {}", quoted(&other.term.kind().to_string()));
                Diagnostic::new(Code::TypeMismatch, span, message)
            }
        };
        Err(self.fail(error))
    }

    /// `floor == 9` for `floor: 0..5`. With a local or a module's argument in it, other values of that may well make sense.
    fn warn_of_constant(&mut self, expr: Expr<'a>, comparison: Comparison, holds: bool, sides: [Side<'_, 'a>; 2]) {
        let is_typed = |&(_, value): &Side| matches!(value, Value::Varying(_));
        let Some((side, Value::Varying(varying))) = sides.into_iter().find(is_typed) else { return };
        let varies = |name: ctlstar_syntax::Name| {
            name.local().is_some()
                || self.symbols.resolve(name).is_some_and(|symbol| symbol.kind == crate::SymbolKind::Argument)
        };
        let has_local = || expr.item().names().any(|name| expr.span().contains(name.span()) && varies(name));
        if (holds && comparison != Comparison::NotEqual)
            || ((expr.item().locals().len() > 0 || expr.item().module().is_some()) && has_local())
        {
            return;
        }
        let (truth, kind) = (if holds { "always" } else { "never" }, varying.term.kind());
        let message = format!("this is {truth} true, since {} stays in {kind}", quoted(side.text()));
        self.report(Diagnostic::new(Code::ConstantComparison, expr.span(), message));
    }
}

/// `0 < x < 5`
fn chained(expr: Expr, middle: Expr) -> Diagnostic {
    let error = Diagnostic::new(Code::TypeMismatch, expr.span(), "comparisons chain only in the brackets of a loop");
    let (start, end) = (expr.span().start, middle.span().end);
    let (first, rest) = expr.text().split_at(end - start);
    let meant = format!("{first} && {}{rest}", middle.text());
    let mut fix = vec![TextEdit::insert(end, format!(" && {}", middle.text()))];
    // A prefix operator would cover only the first half.
    let is_operand = |outer: Expr| outer.precedence() > BinaryOp::And.precedence() && outer.precedence() != u16::MAX;
    if edits::parent(expr).is_some_and(is_operand) {
        fix.extend(edits::parenthesise(expr.span()));
    }
    error.with_help(format!("write {}", quoted(&meant))).with_fix(format!("Change to {}", quoted(&meant)), fix)
}
