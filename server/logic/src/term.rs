//! Integer and enum expressions. Like formulas they are hash-consed graphs, and each knows the values it can take.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::expression::Application;
use crate::formula::TypedFormula;
use crate::intern::{TermNode, intern_term};
use crate::variable::{Enum, Type, Variable};

/// Integers are mathematical: nothing wraps. Enum values go by their names, so they compare across types.
#[derive(Clone)]
pub struct Term(pub(crate) Arc<TermNode>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Operator {
    Number(i64),
    /// A value of an enum.
    Name(String),
    /// Of a range, or of an enum without bit patterns.
    Variable(Arc<Variable>),
    Next,
    /// The first term's value a step ago; in the first step, the second term's.
    Previous,
    Negate,
    Abs,
    Add,
    Subtract,
    Multiply,
    /// Rounds down.
    Divide(i64),
    /// Has the divisor's sign.
    Modulo(i64),
    /// As [`Operator::Divide`], by the second term. Its value is unspecified where that is 0.
    Quotient,
    /// As [`Operator::Modulo`], by the second term.
    Remainder,
    Min,
    Max,
    /// The first term if the formula holds, or else the second.
    Ite,
    /// How many of the formulas hold.
    Count,
    /// The first term is an index into the others. Its value is unspecified where the index is out of range.
    Select,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermError {
    /// A value might not fit in 64 bits.
    Overflow,
    DivisionByZero,
    /// The operands are not of the number or the types that the operator takes, or a formula among them has a
    /// quantifier or a future operator other than `X`.
    Mismatch,
}

impl Term {
    /// Checks the operands, works out the type, and folds constants.
    pub fn apply(operator: Operator, terms: Vec<Self>, formulas: Vec<TypedFormula>) -> Result<Self, TermError> {
        let application = Application { operator, terms, formulas };
        let kind = result_type(&application)?;
        let Application { operator, terms, formulas } = &application;
        let chosen = match operator {
            Operator::Ite => formulas[0].as_constant().map(|holds| usize::from(!holds)),
            Operator::Select => terms[0].as_number().and_then(|index| usize::try_from(index).ok()).map(|at| at + 1),
            Operator::Next if matches!(terms[0].operator(), Operator::Name(_)) => Some(0),
            _ => None,
        };
        if let Some(term) = chosen.and_then(|position| terms.get(position)) {
            return Ok(term.clone());
        }
        // On a finite trace it matters how far a term reads, even if it has just one value.
        let reads_ahead = *operator == Operator::Next && terms[0].as_number().is_none()
            || terms.iter().any(|term| term.look_ahead() > 0)
            || formulas.iter().any(|formula| formula.look_ahead() != Some(0));
        match kind {
            kind if reads_ahead => Ok(Self(intern_term(application, kind))),
            Type::Range { low, high } if low == high && terms.len() + formulas.len() > 0 => Ok(Self::number(low)),
            Type::Range { low, .. } if *operator == Operator::Count && formulas.is_empty() => Ok(Self::number(low)),
            kind => Ok(Self(intern_term(application, kind))),
        }
    }

    fn leaf(operator: Operator) -> Self {
        Self::apply(operator, Vec::new(), Vec::new()).expect("a Boolean or a bus of bit patterns is no term")
    }

    pub fn number(value: i64) -> Self {
        Self::leaf(Operator::Number(value))
    }

    pub fn name(name: impl Into<String>) -> Self {
        Self::leaf(Operator::Name(name.into()))
    }

    /// The variable must be of a range, or of an enum without bit patterns.
    pub fn variable(variable: &Variable) -> Self {
        Self::leaf(Operator::Variable(Arc::new(variable.clone())))
    }

    pub fn next(self) -> Self {
        Self::unary(Operator::Next, self).expect("`next` takes any term")
    }

    pub fn unary(operator: Operator, operand: Self) -> Result<Self, TermError> {
        Self::apply(operator, vec![operand], Vec::new())
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Result<Self, TermError> {
        Self::apply(operator, vec![left, right], Vec::new())
    }

    pub fn ite(condition: TypedFormula, then: Self, otherwise: Self) -> Result<Self, TermError> {
        Self::apply(Operator::Ite, vec![then, otherwise], vec![condition])
    }

    pub fn count(formulas: Vec<TypedFormula>) -> Result<Self, TermError> {
        Self::apply(Operator::Count, Vec::new(), formulas)
    }

    /// The caller checks that the index stays in range.
    pub fn select(index: Self, elements: impl IntoIterator<Item = Self>) -> Result<Self, TermError> {
        Self::apply(Operator::Select, std::iter::once(index).chain(elements).collect(), Vec::new())
    }

    pub fn application(&self) -> &Application<Operator> {
        &self.0.application
    }

    pub fn operator(&self) -> &Operator {
        &self.application().operator
    }

    /// A range or an enum that holds every value of the term. Interval arithmetic finds it, so it may hold more.
    pub fn kind(&self) -> &Type {
        &self.0.kind
    }

    /// The bounds of an integer term.
    pub fn range(&self) -> Option<(i64, i64)> {
        if let Type::Range { low, high } = *self.kind() { Some((low, high)) } else { None }
    }

    /// The names that an enum term may have.
    pub fn names(&self) -> Option<&Arc<Enum>> {
        if let Type::Enum(names) = self.kind() { Some(names) } else { None }
    }

    pub fn as_number(&self) -> Option<i64> {
        if let Operator::Number(value) = *self.operator() { Some(value) } else { None }
    }

    /// The nodes of the tree. Saturates.
    pub fn size(&self) -> u64 {
        self.0.measures.size
    }

    pub fn depth(&self) -> u32 {
        self.0.measures.depth
    }

    /// How many steps ahead the term reads.
    pub fn look_ahead(&self) -> u32 {
        self.0.measures.look_ahead
    }
}

fn result_type(application: &Application<Operator>) -> Result<Type, TermError> {
    let Application { operator, terms, formulas } = application;
    let arity = match operator {
        Operator::Number(_) | Operator::Name(_) | Operator::Variable(_) => (0, 0),
        Operator::Next | Operator::Negate | Operator::Abs | Operator::Divide(_) | Operator::Modulo(_) => (1, 0),
        Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Min | Operator::Max => (2, 0),
        Operator::Previous | Operator::Quotient | Operator::Remainder => (2, 0),
        Operator::Ite => (2, 1),
        Operator::Count => (0, formulas.len()),
        Operator::Select => (terms.len().max(2), 0),
    };
    if arity != (terms.len(), formulas.len()) || formulas.iter().any(|formula| formula.look_ahead().is_none()) {
        return Err(TermError::Mismatch);
    }
    let range = |position: usize| {
        terms[position].range().map(|(low, high)| (i128::from(low), i128::from(high))).ok_or(TermError::Mismatch)
    };
    let (low, high) = match operator {
        Operator::Number(value) => (i128::from(*value), i128::from(*value)),
        Operator::Name(name) => return Ok(Type::names([name])),
        Operator::Variable(variable) if variable.kind == Type::Boolean || variable.kind.patterns().is_some() => {
            return Err(TermError::Mismatch);
        }
        Operator::Variable(variable) => return Ok(variable.kind.clone()),
        Operator::Next => return Ok(terms[0].kind().clone()),
        Operator::Ite | Operator::Previous => return union(terms),
        Operator::Select => return range(0).and_then(|_| union(&terms[1..])),
        Operator::Count => {
            let count = |value| formulas.iter().filter(|formula| formula.as_constant() == Some(value)).count();
            (count(true) as i128, (formulas.len() - count(false)) as i128)
        }
        Operator::Negate => range(0).map(|(low, high)| (-high, -low))?,
        Operator::Abs => range(0).map(|(low, high)| (low.max(-high).max(0), high.max(-low)))?,
        Operator::Divide(0) | Operator::Modulo(0) => return Err(TermError::DivisionByZero),
        Operator::Divide(divisor) => corners(range(0)?, (0, 0), |value, _| floor_divide(value, i128::from(*divisor))),
        Operator::Modulo(divisor) => remainders(range(0)?, i128::from(*divisor)),
        Operator::Quotient | Operator::Remainder if range(1)? == (0, 0) => return Err(TermError::DivisionByZero),
        Operator::Quotient => quotients(range(0)?, range(1)?),
        Operator::Remainder => range(0).and(range(1)).map(|(low, high)| ((low + 1).min(0), (high - 1).max(0)))?,
        Operator::Add => corners(range(0)?, range(1)?, |left, right| left + right),
        Operator::Subtract => corners(range(0)?, range(1)?, |left, right| left - right),
        Operator::Multiply => corners(range(0)?, range(1)?, |left, right| left * right),
        Operator::Min => corners(range(0)?, range(1)?, i128::min),
        Operator::Max => corners(range(0)?, range(1)?, i128::max),
    };
    match (low.try_into(), high.try_into()) {
        (Ok(low), Ok(high)) => Ok(Type::Range { low, high }),
        _ => Err(TermError::Overflow),
    }
}

type Interval = (i128, i128);

/// The range of a function that takes its extremes at the bounds of its operands.
fn corners(left: Interval, right: Interval, function: impl Fn(i128, i128) -> i128) -> Interval {
    let mut values =
        [(left.0, right.0), (left.0, right.1), (left.1, right.0), (left.1, right.1)].map(|(a, b)| function(a, b));
    values.sort_unstable();
    (values[0], values[3])
}

/// The divisors are not just 0.
fn quotients(dividends: Interval, (low, high): Interval) -> Interval {
    let signs = [(low, high.min(-1)), (low.max(1), high)].into_iter().filter(|(low, high)| low <= high);
    let ranges = signs.map(|divisors| corners(dividends, divisors, floor_divide));
    ranges.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1))).unwrap_or_default()
}

fn remainders((low, high): Interval, divisor: i128) -> Interval {
    let quotient = floor_divide(low, divisor);
    if quotient == floor_divide(high, divisor) {
        (low - quotient * divisor, high - quotient * divisor)
    } else {
        ((divisor + 1).min(0), (divisor - 1).max(0))
    }
}

pub(crate) fn floor_divide(value: i128, divisor: i128) -> i128 {
    (value * divisor.signum()).div_euclid(divisor.abs())
}

/// The smallest type that holds the values of all the terms.
pub(crate) fn union(terms: &[Term]) -> Result<Type, TermError> {
    Type::union(&Vec::from_iter(terms.iter().map(Term::kind))).ok_or(TermError::Mismatch)
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
