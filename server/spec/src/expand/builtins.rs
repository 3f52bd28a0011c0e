//! `next`, `prev`, `min`, `max`, `abs`, `ite` and `count`.

use ctlstar_logic::Operator;
use ctlstar_syntax::{BinaryOp, Code, Diagnostic, Expr, Exprs, Name, Span, UnaryOp};

use super::comparisons::Side;
use super::mismatches::Wanted;

use super::{Expander, Failure, Node, NodeId, Outcome, Value};
use crate::Builtin;

impl<'a> Expander<'a> {
    pub(super) fn builtin(&self, name: Name) -> Option<Builtin> {
        Builtin::called_by(name, self.sources, self.symbols)
    }

    pub(super) fn call_builtin(&mut self, expr: Expr<'a>, builtin: Builtin, arguments: Exprs<'a>) -> Outcome<Value> {
        let span = expr.span();
        match (builtin, &arguments.collect::<Vec<_>>()[..]) {
            (Builtin::Next, &[operand]) => {
                let value = self.evaluate(operand)?;
                self.next(span, value)
            }
            (Builtin::Prev, &[operand]) => {
                let value = self.evaluate(operand)?;
                self.previous(span, [(operand, &value), (operand, &value)])
            }
            (Builtin::Prev, &[operand, first]) => {
                let values = [self.evaluate(operand)?, self.evaluate(first)?];
                self.previous(span, [(operand, &values[0]), (first, &values[1])])
            }
            (Builtin::Prev, given) => {
                let error = Diagnostic::new(
                    Code::TypeMismatch,
                    span,
                    format!("`prev` takes 1 or 2 arguments, not {}", given.len()),
                );
                Err(self.fail(error.with_help("it is written `prev(e)`, or `prev(e, first)`")))
            }
            (Builtin::Min | Builtin::Max, &[left, right]) => {
                let operands = [self.numeric(left)?, self.numeric(right)?];
                self.apply(span, if builtin == Builtin::Min { Operator::Min } else { Operator::Max }, &operands, &[])
            }
            (Builtin::Abs, &[operand]) => {
                let operand = self.numeric(operand)?;
                self.apply(span, Operator::Abs, &[operand], &[])
            }
            (Builtin::Ite, &[condition, then, otherwise]) => self.ite(span, condition, then, otherwise),
            (Builtin::Count, operands @ [_, ..]) => self.count(span, operands),
            (_, given) => {
                let (name, count) = (builtin.name(), builtin.arguments().len());
                let message = format!(
                    "`{name}` takes {count} argument{}, not {}",
                    if count == 1 { "" } else { "s" },
                    given.len()
                );
                let help = format!("it is written `{name}({})`", builtin.arguments().join(", "));
                Err(self.fail(Diagnostic::new(Code::TypeMismatch, span, message).with_help(help)))
            }
        }
    }

    fn next(&mut self, span: Span, value: Value) -> Outcome<Value> {
        let symbol = match &value {
            Value::Number(_) | Value::Variant(_) => return Ok(value),
            Value::Varying(_) => return self.apply(span, Operator::Next, &[value], &[]),
            &Value::Formula(operand) => {
                let term = self.build(Node::Unary(UnaryOp::Next, operand), span)?;
                self.nodes.mark_as_next(term, operand);
                return Ok(Value::Formula(term));
            }
            Value::Set(_) | Value::Instance(_) => {
                return Err(self.fail_at(span, Code::TypeMismatch, format!("{} has no next value", value.noun())));
            }
            Value::Bus(bus) => Some(bus.symbol),
            Value::Array(array) => array.symbol,
        };
        let elements = self.elements(span, &value)?.ok_or(Failure)?;
        let elements = elements.into_iter().map(|element| self.next(span, element)).collect::<Outcome<_>>()?;
        Ok(Value::array(symbol, elements))
    }

    /// The value of the first side a step ago; in the first step, that of the second.
    fn previous(&mut self, span: Span, sides: [Side<'_, 'a>; 2]) -> Outcome<Value> {
        let [(operand, value), (start, first)] = sides;
        if let (&Value::Formula(node), &Value::Formula(first)) = (value, first) {
            self.refuse_future(operand, self.nodes.summary(node).traits, false, "in `prev`")?;
            self.refuse_future(start, self.nodes.summary(first).traits, false, "in `prev`")?;
            let truth = self.build(Node::Constant(true), span)?;
            let [has_begun, earlier] =
                [truth, node].map(|operand| self.build(Node::Unary(UnaryOp::Yesterday, operand), span));
            let is_first_step = self.build(Node::Unary(UnaryOp::Not, has_begun?), span)?;
            let at_first = self.chain(BinaryOp::And, &[is_first_step, first], span)?;
            return self.chain(BinaryOp::Or, &[earlier?, at_first], span).map(Value::Formula);
        }
        if let Some(elements) = self.elements(span, value)? {
            // One first value may serve all elements.
            let firsts = self.elements(span, first)?.unwrap_or_else(|| vec![first.clone(); elements.len()]);
            self.check_widths(span, elements.len(), firsts.len())?;
            let earlier =
                elements.iter().zip(&firsts).map(|(own, first)| self.previous(span, [(operand, own), (start, first)]));
            return Ok(Value::array(None, earlier.collect::<Outcome<_>>()?));
        }
        let (Some(own), Some(other), true) =
            (self.varying(value), self.varying(first), value.is_numeric() == first.is_numeric())
        else {
            let message = match operand.id() == start.id() {
                true => format!("{} has no previous value", value.noun()),
                false => format!("`prev` cannot start {} at {}", value.noun(), first.noun()),
            };
            return Err(self.fail_at(span, Code::TypeMismatch, message));
        };
        self.refuse_future(operand, own.traits, false, "in `prev`")?;
        self.refuse_future(start, other.traits, false, "in `prev`")?;
        self.check_names(span, [(operand, &own), (start, &other)])?;
        self.apply(span, Operator::Previous, &[value.clone(), first.clone()], &[])
    }

    fn ite(&mut self, span: Span, condition: Expr<'a>, then: Expr<'a>, otherwise: Expr<'a>) -> Outcome<Value> {
        let test = self.formula(condition)?;
        self.refuse_future(condition, self.nodes.summary(test).traits, true, "in the condition of `ite`")?;
        // So `ite(i > 0, r[i - 1], false)` is in range in a loop from 0.
        if let Node::Constant(holds) = *self.nodes.bare(test) {
            return self.evaluate(if holds { then } else { otherwise });
        }
        match (self.evaluate(then)?, self.evaluate(otherwise)?) {
            (Value::Formula(then), Value::Formula(otherwise)) => {
                self.choice(span, test, then, otherwise).map(Value::Formula)
            }
            (one, other) => {
                let branches = match (self.varying(&one), self.varying(&other)) {
                    (Some(one), Some(other)) if one.term.range().is_some() == other.term.range().is_some() => {
                        [one, other]
                    }
                    _ => {
                        let message = format!("`ite` cannot choose between {} and {}", one.noun(), other.noun());
                        let help =
                            "both are numbers, both are formulas, or both are values of an enum without bit patterns";
                        return Err(self.fail(Diagnostic::new(Code::TypeMismatch, span, message).with_help(help)));
                    }
                };
                self.check_names(span, [(then, &branches[0]), (otherwise, &branches[1])])?;
                self.apply(span, Operator::Ite, &[one, other], &[test])
            }
        }
    }

    fn choice(&mut self, span: Span, test: NodeId, then: NodeId, otherwise: NodeId) -> Outcome<NodeId> {
        let failed = self.build(Node::Unary(UnaryOp::Not, test), span)?;
        let cases =
            [self.chain(BinaryOp::And, &[test, then], span)?, self.chain(BinaryOp::And, &[failed, otherwise], span)?];
        self.chain(BinaryOp::Or, &cases, span)
    }

    fn count(&mut self, span: Span, operands: &[Expr<'a>]) -> Outcome<Value> {
        let mut formulas = Vec::new();
        for &operand in operands {
            let value = self.evaluate(operand)?;
            let mut pending = vec![value.clone()];
            while let Some(element) = pending.pop() {
                if let Some(inner) = self.elements(span, &element)? {
                    pending.extend(inner.into_iter().rev());
                    continue;
                }
                let Value::Formula(term) = element else {
                    return Err(self.mismatch(operand, Wanted::Countable, &value));
                };
                self.refuse_future(operand, self.nodes.summary(term).traits, true, "in `count`")?;
                formulas.push(term);
            }
        }
        self.apply(span, Operator::Count, &[], &formulas)
    }
}
