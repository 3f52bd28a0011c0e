//! What lowering will cost, told from the typed formulas, so that a file can be refused before it fills the memory.

use rustc_hash::FxHashSet;

use crate::expression::{Application, Expression};
use crate::predicate::{Past, Predicate, Relation};
use crate::term::{Operator, Term};

/// A latch has a name and an entry in several tables.
const GATES_PER_LATCH: u64 = 10;

/// An estimate of the gates of some expressions, each shared part counted once.
#[derive(Default)]
pub struct GateCount {
    /// Counted as trees, which takes no walk. Most files never need more.
    unwalked: Vec<Expression>,
    unwalked_gates: u64,
    walked: FxHashSet<Expression>,
    walked_gates: u64,
}

impl GateCount {
    /// Adds an expression, and tells whether all so far have at most this many gates.
    pub fn add(&mut self, expression: Expression, most: u64) -> bool {
        if as_tree(&expression) > 0 {
            self.unwalked_gates = self.unwalked_gates.saturating_add(as_tree(&expression));
            self.unwalked.push(expression);
        }
        if self.walked_gates.saturating_add(self.unwalked_gates) <= most {
            return true;
        }
        self.unwalked_gates = 0;
        while let Some(expression) = self.unwalked.pop().filter(|_| self.walked_gates <= most) {
            ctlstar_budget::tick();
            if as_tree(&expression) > 0 && self.walked.insert(expression.clone()) {
                self.walked_gates += own(&expression);
                self.unwalked.extend(expression.operands());
            }
        }
        self.walked_gates <= most
    }
}

fn as_tree(expression: &Expression) -> u64 {
    match expression {
        Expression::Formula(formula) => formula.0.measures.gates,
        Expression::Term(term) => term.0.measures.gates,
    }
}

fn own(expression: &Expression) -> u64 {
    match expression {
        Expression::Term(term) => of_term(term.application()),
        Expression::Formula(formula) => formula.as_predicate().map_or(0, of_predicate),
    }
}

/// The bits of the widest term, from 0.
fn width(terms: &[Term]) -> u64 {
    let width = |term: &Term| match term.range() {
        Some((low, high)) => u64::from(u64::BITS - low.unsigned_abs().max(high.unsigned_abs()).leading_zeros()),
        None => term.kind().width() as u64,
    };
    terms.iter().map(width).max().unwrap_or(0)
}

pub(crate) fn of_predicate(Application { operator, terms, formulas }: &Predicate) -> u64 {
    match *operator {
        Relation::Compare(_)
            if terms.iter().any(|term| matches!(term.operator(), Operator::Number(_) | Operator::Name(_))) =>
        {
            width(terms)
        }
        Relation::Compare(_) => 4 * width(terms),
        Relation::Truth => 0,
        Relation::Select => 3 * formulas.len() as u64,
        Relation::Past(Past::Previous(steps)) => GATES_PER_LATCH * u64::from(steps),
        Relation::Past(Past::OnceWithin(first, last) | Past::HistoricallyWithin(first, last)) => {
            GATES_PER_LATCH * (u64::from(first) + 2 * u64::from(u32::BITS - (last - first).leading_zeros()))
        }
        Relation::Past(Past::Once | Past::Historically | Past::Since | Past::Triggered) => GATES_PER_LATCH,
    }
}

pub(crate) fn of_term(Application { operator, terms, formulas }: &Application<Operator>) -> u64 {
    let bits = width(terms);
    match operator {
        Operator::Number(_) | Operator::Name(_) | Operator::Variable(_) => 0,
        Operator::Next | Operator::Negate => bits,
        Operator::Add | Operator::Subtract | Operator::Ite => 6 * bits,
        Operator::Abs | Operator::Min | Operator::Max => 10 * bits,
        Operator::Multiply => 8 * width(&terms[..1]) * width(&terms[1..]),
        Operator::Divide(divisor) | Operator::Modulo(divisor) => {
            8 * bits * u64::from(u64::BITS - divisor.unsigned_abs().leading_zeros())
        }
        Operator::Previous => (GATES_PER_LATCH + 10) * bits,
        Operator::Quotient | Operator::Remainder => 16 * bits * (bits + 4),
        Operator::Count => 8 * formulas.len() as u64,
        Operator::Select => 3 * terms.len() as u64 * bits,
    }
}
