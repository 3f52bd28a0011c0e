//! Arithmetic and comparisons. Numbers are 64-bit integers, and division rounds down, as in syfco.

use ctlstar_syntax::{BinaryOp, Code, Expr, Span, UnaryOp};

use super::{Expander, Outcome, Term, TermId, Value};

impl<'a> Expander<'a> {
    pub(super) fn number(&mut self, expr: Expr<'a>) -> Outcome<i64> {
        let value = self.evaluate(expr)?;
        value.as_number().ok_or_else(|| self.mismatch(expr, "a number", &value))
    }

    pub(super) fn arithmetic(&mut self, span: Span, op: BinaryOp, left: i64, right: i64) -> Outcome<i64> {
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
                other => Err(self.mismatch(operand, "a bus", &other)),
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

    pub(super) fn comparison(&mut self, span: Span, op: BinaryOp, left: Expr<'a>, right: Expr<'a>) -> Outcome<TermId> {
        let holds = match op {
            BinaryOp::Equal | BinaryOp::NotEqual => {
                let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
                match (&left, &right) {
                    (Value::Number(_), Value::Number(_))
                    | (Value::Set(_), Value::Set(_))
                    | (Value::Variant(_), Value::Variant(_)) => {
                        self.same(span, &left, &right)? == (op == BinaryOp::Equal)
                    }
                    _ if op == BinaryOp::Equal => return self.equal_bits(span, &left, &right),
                    _ => {
                        let equal = self.equal_bits(span, &left, &right)?;
                        return self.build(Term::Unary(UnaryOp::Not, equal), span);
                    }
                }
            }
            BinaryOp::In => {
                let (element, set) = (self.evaluate(left)?, self.set(right)?);
                self.contains(span, &set, &element)?
            }
            BinaryOp::Less => self.number(left)? < self.number(right)?,
            BinaryOp::LessOrEqual => self.number(left)? <= self.number(right)?,
            BinaryOp::Greater => self.number(left)? > self.number(right)?,
            _ => self.number(left)? >= self.number(right)?,
        };
        self.build(Term::Constant(holds), span)
    }
}
