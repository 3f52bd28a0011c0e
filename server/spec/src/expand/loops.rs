//! Big operators.

use ctlstar_logic::deeper;
use ctlstar_syntax::{BigOp, BinaryOp, Code, Domain, Expr, Exprs, Name, Span};

use super::trail::Cause;
use super::{Expander, Failure, Outcome, Value};

type Body<'e, 'a> = &'e mut dyn FnMut(&mut Expander<'a>) -> Outcome<()>;

impl<'a> Expander<'a> {
    pub(super) fn big(&mut self, span: Span, op: BigOp, binders: Exprs<'a>, body: Expr<'a>) -> Outcome<Value> {
        match op {
            BigOp::And | BigOp::Or => {
                let operands = self.collect(binders, |expander| expander.formula(body))?;
                self.chain(if op == BigOp::And { BinaryOp::And } else { BinaryOp::Or }, &operands, span)
                    .map(Value::Formula)
            }
            BigOp::Sum | BigOp::Product => {
                let (op, neutral) = if op == BigOp::Sum { (BinaryOp::Add, 0) } else { (BinaryOp::Multiply, 1) };
                let numbers = self.collect(binders, |expander| expander.numeric(body))?;
                let mut numbers = numbers.into_iter();
                let first = numbers.next().unwrap_or(Value::Number(neutral));
                numbers.try_fold(first, |total, number| self.arithmetic(span, op, &total, &number))
            }
            BigOp::Union => {
                let sets = self.collect(binders, |expander| expander.set(body))?;
                self.spend(sets.iter().map(|set| set.elements.len()).sum(), span)?;
                self.set_of(span, sets.iter().flat_map(|set| set.elements.iter().cloned()).collect()).map(Value::Set)
            }
            BigOp::Intersection => {
                let mut sets = self.collect(binders, |expander| expander.set(body))?.into_iter();
                let Some(first) = sets.next() else {
                    return Err(self.fail_at(span, Code::OutOfRange, "this intersects no sets at all"));
                };
                sets.try_fold(first, |common, set| self.combine(span, BinaryOp::Intersection, &common, &set))
                    .map(Value::Set)
            }
        }
    }

    fn collect<T>(&mut self, binders: Exprs<'a>, mut body: impl FnMut(&mut Self) -> Outcome<T>) -> Outcome<Vec<T>> {
        let mut results = Vec::new();
        self.iterate(binders, &mut |expander| body(expander).map(|result| results.push(result)))?;
        Ok(results)
    }

    /// Runs `body` for each combination of the values of the binders.
    fn iterate(&mut self, mut binders: Exprs<'a>, body: Body<'_, 'a>) -> Outcome<()> {
        let Some(first) = binders.next() else { return body(self) };
        let binder = first.as_binder().ok_or(Failure)?;
        let mut iteration = |expander: &mut Self, value: Value| {
            expander.spend(1, first.span())?;
            expander.assign(binder.variable, value.clone());
            let cause = Cause::Loop { variable: binder.variable, value };
            expander.within(cause, |expander| deeper(|| expander.iterate(binders.clone(), body)))
        };
        match binder.domain {
            Domain::Set(set) => self.set(set)?.elements.iter().try_for_each(|element| iteration(self, element.clone())),
            Domain::Between { low, low_is_strict, high, high_is_strict } => {
                let low = i128::from(self.number(low)?) + i128::from(low_is_strict);
                let high = i128::from(self.number(high)?) - i128::from(high_is_strict);
                (low..=high).try_for_each(|number| iteration(self, Value::Number(number as i64)))
            }
        }
    }

    /// Runs `work` for the element of an array with these indices, which the binders among its `dimensions` get.
    pub(super) fn at_indices<T>(
        &mut self,
        mut dimensions: Exprs<'a>,
        indices: &[u32],
        work: &mut dyn FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let Some((dimension, (&index, rest))) = dimensions.next().zip(indices.split_first()) else { return work(self) };
        let Some(binder) = dimension.as_binder() else { return self.at_indices(dimensions, rest, work) };
        let value = Value::Number(index.into());
        self.assign(binder.variable, value.clone());
        self.within(Cause::Loop { variable: binder.variable, value }, |expander| {
            expander.at_indices(dimensions, rest, work)
        })
    }

    /// Gives a value to the local that `name` declares.
    pub(super) fn assign(&mut self, name: Name, value: Value) {
        if let Some(local) = name.local() {
            self.locals[self.base + local.index()] = value;
            self.words.iter_mut().for_each(|words| words.forget_local(self.base + local.index()));
        }
    }
}
