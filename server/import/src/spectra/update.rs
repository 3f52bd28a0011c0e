//! Solves constraints for a variable: from `a -> next(m) = 1` and `!a -> next(m) = m` to `ite(a, 1, m)`.
//!
//! The answer is guessed from how the constraints are written, so that it reads like them. It counts only if the prover
//! shows that they allow no other value.

use ctlstar_syntax::BinaryOp;

use super::prover::Prover;
use super::symbols::{Symbols, Time};
use crate::document::{Domain, Variable};
use crate::expr::{Expr, Kind, Name};

/// The most values of a type that are tried one by one.
const MOST_VALUES: i64 = 32;

/// A condition, and the variable's value under it.
type Case = (Expr, Expr);

pub struct Equation<'a> {
    pub symbols: &'a Symbols,
    pub prover: &'a Prover<'a>,
    pub variable: &'a Variable,
    /// The step whose value is sought.
    pub time: Time,
}

/// What stands for the value that is sought. No source has such a name.
fn unknown() -> Name {
    "?".into()
}

impl Equation<'_> {
    /// The only value that `constraints` allow, wherever they allow any. It is always of the variable's type.
    pub fn solve(&self, constraints: &Expr) -> Option<Expr> {
        let isolated =
            self.symbols.replaced(constraints, self.time, &|name| *name == self.variable.name, &mut |_, _| {
                Expr::name(&unknown(), constraints.span)
            });
        if !isolated.mentions(&unknown()) {
            return None;
        }
        let guesses = [self.cases(&isolated, false), self.case_for_each_value(&isolated)];
        let is_forced = |value: &Expr| self.prover.is_valid(&constraints.implies(&self.equals(value)));
        // A last case that the others leave no room for is left out, as a counter's "else it stays" often is.
        let shortest = |cases: Vec<Case>| {
            let cases = merged(cases);
            (1..=cases.len()).rev().map_while(|length| choice(&cases[..length]).filter(is_forced)).last()
        };
        let value = guesses.into_iter().find_map(shortest)?;
        Some(clamped(self.prover, &self.variable.domain, value))
    }

    /// That the variable has this value in the step that is sought.
    pub fn equals(&self, value: &Expr) -> Expr {
        let own = Expr::name(&self.variable.name, value.span);
        let own = if self.time == Time::Next { own.under(Kind::Next) } else { own };
        if self.is_boolean() { own.iff(value) } else { own.binary(BinaryOp::Equal, value) }
    }

    fn is_boolean(&self) -> bool {
        matches!(self.variable.domain, Domain::Boolean)
    }

    /// The values that a formula asks for. In one of several alternatives, the other conjuncts are their condition.
    fn cases(&self, formula: &Expr, is_alternative: bool) -> Vec<Case> {
        let (span, is_known) = (formula.span, |part: &Expr| !part.mentions(&unknown()));
        let (known, open): (Vec<Expr>, Vec<Expr>) = formula.operands.iter().cloned().partition(is_known);
        let under = |condition: Expr, is_alternative: bool| {
            let cases = open.iter().flat_map(|part| self.cases(part, is_alternative));
            Vec::from_iter(cases.map(|(own, value)| (Expr::all([condition.clone(), own], span), value)))
        };
        let always = Expr::constant(true, span);
        match (&formula.kind, &known[..], &open[..]) {
            (Kind::And, ..) => {
                under(if is_alternative { Expr::all(known.clone(), span) } else { always }, is_alternative)
            }
            (Kind::Binary(BinaryOp::Implies), [premise], _) if is_known(&formula.operands[0]) => {
                under(premise.clone(), false)
            }
            (Kind::Or, _, [_]) => under(Expr::any(known.clone(), span).negated(), false),
            _ if self.is_boolean() => vec![(always, with_value(formula, &Expr::constant(true, span)))],
            (Kind::Or, ..) => under(always, true),
            (Kind::Binary(BinaryOp::Equivalent), [condition], _) => under(condition.clone(), false),
            (Kind::Binary(BinaryOp::Equal), [value], [own]) if own.as_name().is_some() => vec![(always, value.clone())],
            _ => Vec::new(),
        }
    }

    /// For each value of a small type, the formula with that value put in.
    fn case_for_each_value(&self, formula: &Expr) -> Vec<Case> {
        let span = formula.span;
        let values = match &self.variable.domain {
            Domain::Boolean => vec![Expr::constant(true, span), Expr::constant(false, span)],
            Domain::Range(least, greatest) => match self.symbols.number(least).zip(self.symbols.number(greatest)) {
                Some((least @ 0.., greatest)) if greatest.saturating_sub(least) < MOST_VALUES => {
                    (least..=greatest).map(|value| Expr::number(value, span)).collect()
                }
                _ => Vec::new(),
            },
            domain => domain.values(span).operands.clone(),
        };
        let is_small = values.len() as i64 <= MOST_VALUES;
        values.into_iter().filter(|_| is_small).map(|value| (with_value(formula, &value), value)).collect()
    }
}

fn with_value(formula: &Expr, value: &Expr) -> Expr {
    formula.substitute(&[(unknown(), value.clone())]).folded()
}

/// One case for each value.
fn merged(cases: Vec<Case>) -> Vec<Case> {
    let mut merged: Vec<Case> = Vec::new();
    for (condition, value) in cases {
        match merged.iter_mut().find(|(_, own)| *own == value) {
            Some((known, _)) => *known = Expr::any([known.clone(), condition], value.span),
            None => merged.push((condition, value)),
        }
    }
    merged
}

/// The value of the first case that applies, or else of the last.
fn choice(cases: &[Case]) -> Option<Expr> {
    let ((_, last), cases) = cases.split_last()?;
    Some(cases.iter().rfold(last.clone(), |otherwise, (condition, value)| condition.ite(value, &otherwise)))
}

/// With `min` and `max` around it, where it could leave a range.
pub fn clamped(prover: &Prover, domain: &Domain, value: Expr) -> Expr {
    let Domain::Range(least, greatest) = domain else { return value };
    let ends = [("min", BinaryOp::LessOrEqual, greatest), ("max", BinaryOp::GreaterOrEqual, least)];
    ends.into_iter().fold(value, |value, (function, within, end)| match prover.is_valid(&value.binary(within, end)) {
        true => value,
        false => Expr::call(function, [value.clone(), end.clone()], value.span),
    })
}
