//! A counter as the constraints that Spectra gives it.

use std::mem::discriminant;

use ctlstar_syntax::{BinaryOp, Code, Span};

use super::resolve::Resolver;
use super::tree::{Constraint, CounterRule, Overflow, When};
use crate::document::{Domain, Variable};
use crate::expr::{Expr, Kind};

/// Each rule binds by itself, so the system loses if two ask for different values, or if it passes an end that is forbidden.
pub fn constraints(
    resolver: &mut Resolver,
    counter: &Variable,
    rules: &[(CounterRule, Span)],
    span: Span,
) -> Vec<Constraint> {
    let Domain::Range(least, greatest) = &counter.domain else { return Vec::new() };
    let (mut overflow, mut underflow, mut seen) = (Overflow::Forbidden, Overflow::Forbidden, Vec::new());
    for (rule, span) in rules {
        if seen.contains(&discriminant(rule)) {
            resolver.refuse(
                Code::DuplicateName,
                *span,
                "a counter has one rule of each kind, and Spectra would ignore both",
            );
        } else {
            seen.push(discriminant(rule));
        }
        match rule {
            CounterRule::Overflow(own) => overflow = *own,
            CounterRule::Underflow(own) => underflow = *own,
            _ => {}
        }
    }
    let value = Expr::name(&counter.name, span);
    let step = |op: BinaryOp, at_end: Overflow, clamp: &str, [end, other_end]: [&Expr; 2]| {
        let stepped = value.binary(op, &Expr::number(1, span));
        match at_end {
            Overflow::Forbidden => stepped,
            Overflow::Keep => Expr::call(clamp, [stepped, end.clone()], span),
            Overflow::Modulo => value.binary(BinaryOp::Equal, end).ite(other_end, &stepped),
        }
    };
    let transition = |condition: &Expr, next: &Expr, span: Span| {
        let formula = condition.implies(&value.under(Kind::Next).binary(BinaryOp::Equal, next));
        Constraint { when: When::Transition, formula, span }
    };
    let (mut constraints, mut conditions) = (Vec::new(), Vec::new());
    for (rule, span) in rules {
        let (condition, next) = match rule {
            CounterRule::Initially(formula) => {
                constraints.push(Constraint { when: When::Initially, formula: resolver.expr(formula), span: *span });
                continue;
            }
            CounterRule::Increment(own) => (own, step(BinaryOp::Add, overflow, "min", [greatest, least])),
            CounterRule::Decrement(own) => (own, step(BinaryOp::Subtract, underflow, "max", [least, greatest])),
            CounterRule::Reset(own) => (own, least.clone()),
            CounterRule::Overflow(_) | CounterRule::Underflow(_) => continue,
        };
        let condition = resolver.expr(condition);
        constraints.push(transition(&condition, &next, *span));
        conditions.push(condition.negated());
    }
    constraints.push(transition(&Expr::all(conditions, span), &value, Span::at(span.end)));
    constraints.retain(|constraint| constraint.formula.as_constant() != Some(true));
    constraints
}
