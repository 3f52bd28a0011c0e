//! Arithmetic. Numbers are 64-bit integers, and division rounds down, as in syfco.

use ctlstar_logic::Operator;
use ctlstar_syntax::{BinaryOp, Code, Expr, Span, UnaryOp};

use super::mismatches::Wanted;
use super::{Expander, Outcome, Value};

impl<'a> Expander<'a> {
    /// A number that is known during expansion.
    pub(super) fn number(&mut self, expr: Expr<'a>) -> Outcome<i64> {
        let value = self.evaluate(expr)?;
        value.as_number().ok_or_else(|| self.mismatch(expr, Wanted::Constant, &value))
    }

    /// A number that may depend on signals.
    pub(super) fn numeric(&mut self, expr: Expr<'a>) -> Outcome<Value> {
        let value = self.evaluate(expr)?;
        if value.is_numeric() { Ok(value) } else { Err(self.mismatch(expr, Wanted::Number, &value)) }
    }

    pub(super) fn negation(&mut self, span: Span, operand: Expr<'a>) -> Outcome<Value> {
        let operand = self.numeric(operand)?;
        self.apply(span, Operator::Negate, &[operand], &[])
    }

    /// A divisor that is not constant has been checked.
    pub(super) fn arithmetic(&mut self, span: Span, op: BinaryOp, left: &Value, right: &Value) -> Outcome<Value> {
        let operands = [left.clone(), right.clone()];
        match (op, left.as_number(), right.as_number()) {
            (_, Some(left), Some(right)) => self.calculate(span, op, left, right).map(Value::Number),
            (BinaryOp::Add, ..) => self.apply(span, Operator::Add, &operands, &[]),
            (BinaryOp::Subtract, ..) => self.apply(span, Operator::Subtract, &operands, &[]),
            (BinaryOp::Multiply, ..) => self.apply(span, Operator::Multiply, &operands, &[]),
            (BinaryOp::Divide, _, Some(divisor)) => self.apply(span, Operator::Divide(divisor), &operands[..1], &[]),
            (BinaryOp::Modulo, _, Some(divisor)) => self.apply(span, Operator::Modulo(divisor), &operands[..1], &[]),
            (BinaryOp::Divide, ..) => self.apply(span, Operator::Quotient, &operands, &[]),
            (BinaryOp::Modulo, ..) => self.apply(span, Operator::Remainder, &operands, &[]),
            _ => unreachable!("{op:?} is no arithmetic"),
        }
    }

    fn calculate(&mut self, span: Span, op: BinaryOp, left: i64, right: i64) -> Outcome<i64> {
        let rounds_up = |remainder: i64| remainder != 0 && (remainder < 0) != (right < 0);
        let result = match op {
            BinaryOp::Add => left.checked_add(right),
            BinaryOp::Subtract => left.checked_sub(right),
            BinaryOp::Multiply => left.checked_mul(right),
            _ if right == 0 => {
                return Err(self.fail_at(span, Code::DivisionByZero, format!("this divides {left} by zero")));
            }
            BinaryOp::Divide => left.checked_div(right).map(|quotient| quotient - i64::from(rounds_up(left % right))),
            _ => left
                .checked_rem(right)
                .map(|remainder| if rounds_up(remainder) { remainder + right } else { remainder }),
        };
        result.ok_or_else(|| self.fail_at(span, Code::Limit, "the result does not fit in a 64-bit number"))
    }

    /// `SIZEOF`, `SIZE`, `MIN` or `MAX`.
    pub(super) fn measure(&mut self, span: Span, op: UnaryOp, operand: Expr<'a>) -> Outcome<i64> {
        if op == UnaryOp::SizeOf {
            return match self.evaluate(operand)? {
                Value::Bus(bus) => Ok(bus.width.into()),
                Value::Array(array) => Ok(array.elements.len() as i64),
                other => Err(self.mismatch(operand, Wanted::Bus, &other)),
            };
        }
        let set = self.set(operand)?;
        let extreme = match op {
            UnaryOp::Min => set.elements.first(),
            UnaryOp::Max => set.elements.last(),
            _ => return Ok(set.elements.len() as i64),
        };
        let Some(extreme) = extreme else {
            return Err(self.fail_at(span, Code::OutOfRange, "an empty set has no least and no greatest element"));
        };
        extreme.as_number().ok_or_else(|| self.fail_at(operand.span(), Code::TypeMismatch, "expected a set of numbers"))
    }
}
