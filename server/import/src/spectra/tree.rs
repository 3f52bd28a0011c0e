//! A Spectra file as it was written.

use ctlstar_syntax::Span;

use crate::expr::{Expr, Name};

pub struct Module {
    /// Each path without its quotes.
    pub imports: Vec<Word>,
    pub name: Word,
    /// From the first import to the name.
    pub header: Span,
    pub declarations: Vec<(Declaration, Span)>,
}

#[derive(Clone)]
pub struct Word {
    pub text: Name,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Player {
    Environment,
    System,
}

#[derive(Clone)]
pub enum Declaration {
    Variable(Player, Typed),
    Type(Typed),
    /// A define, or a predicate. The body of an array of defines is a list.
    Definition(Definition),
    Regex(Word, Expr),
    Pattern(Pattern),
    Monitor(Typed, Vec<Constraint>),
    Counter(Typed, Vec<(CounterRule, Span)>),
    Property(Property),
    /// `regtest`, which has no say in the verdict.
    Test,
    Weight,
    /// A guarantee with `GE` or `GEF`.
    Existential,
}

/// A name with a type.
#[derive(Clone)]
pub struct Typed {
    pub name: Word,
    /// A `Range`, a `Set`, or the `Name` of a type, which may be `boolean`.
    pub values: Expr,
    pub sizes: Vec<Expr>,
}

#[derive(Clone)]
pub struct Definition {
    pub name: Word,
    /// Only a predicate has them, though it may have none.
    pub parameters: Option<Vec<Typed>>,
    pub body: Expr,
}

#[derive(Clone)]
pub struct Pattern {
    pub name: Word,
    pub parameters: Vec<Word>,
    pub variables: Vec<(Typed, Span)>,
    pub constraints: Vec<Constraint>,
}

#[derive(Clone)]
pub struct Constraint {
    pub when: When,
    pub formula: Expr,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum When {
    Initially,
    /// `G`: of each step together with the next.
    Transition,
    /// `alw`: of each step.
    Invariant,
    /// `GF`: infinitely often.
    Justice,
}

#[derive(Clone)]
pub enum CounterRule {
    Initially(Expr),
    Increment(Expr),
    Decrement(Expr),
    Reset(Expr),
    Overflow(Overflow),
    Underflow(Overflow),
}

/// What a counter does at an end of its range.
#[derive(Clone, Copy)]
pub enum Overflow {
    Forbidden,
    Keep,
    Modulo,
}

/// An assumption or a guarantee.
#[derive(Clone)]
pub struct Property {
    pub player: Player,
    pub label: Option<Word>,
    /// It holds for all their values.
    pub parameters: Vec<Typed>,
    pub body: Body,
}

#[derive(Clone)]
pub enum Body {
    Constraint(Constraint),
    /// Two regular expressions: each match of the first is followed by one of the second.
    Trigger(Expr, Expr),
}
