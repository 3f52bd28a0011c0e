//! What a rule gives: a value, or a tree of conditions with values at its leaves.

use ctlstar_logic::{Expression, Operator, Term, Type, TypedFormula, deeper};
use serde::{Deserialize, Serialize};

use super::Gates;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Vec<Node>", try_from = "Vec<Node>")]
pub enum Decision {
    Value(Expression),
    If(TypedFormula, Box<Decision>, Box<Decision>),
    Gates(Gates),
}

impl Decision {
    /// The first case whose condition holds.
    pub fn chain(cases: Vec<(TypedFormula, Decision)>, otherwise: impl Into<Decision>) -> Self {
        let before = |later, (condition, then)| Self::If(condition, Box::new(then), Box::new(later));
        cases.into_iter().rev().fold(otherwise.into(), before)
    }

    /// The conditions, the values and the bits that gates read, from left to right.
    pub fn expressions(&self) -> Vec<Expression> {
        let parts = |node| match node {
            Node::Value(value) => vec![value],
            Node::If(condition) => vec![Expression::Formula(condition)],
            Node::Gates(gates) => gates.leaves().map(|bit| Expression::Formula(TypedFormula::atom(bit))).collect(),
        };
        self.nodes().into_iter().flat_map(parts).collect()
    }

    /// The same tree over other expressions. Gates stay as they are.
    pub(crate) fn map(&self, map: &mut dyn FnMut(&Expression) -> Expression) -> Self {
        let mut condition = |own: &TypedFormula| formula(map(&Expression::Formula(own.clone())));
        match self {
            Self::Gates(_) => self.clone(),
            Self::If(own, then, otherwise) => {
                let own = condition(own);
                deeper(|| Self::If(own, Box::new(then.map(map)), Box::new(otherwise.map(map))))
            }
            Self::Value(value) => Self::Value(map(value)),
        }
    }

    /// The same as one expression, for a target of this type. A spare code counts as the highest value.
    pub fn expression(&self, kind: &Type) -> Expression {
        match self {
            Self::Value(value) => value.clone(),
            Self::If(condition, then, otherwise) => {
                deeper(|| choice(condition.clone(), then.expression(kind), otherwise.expression(kind)))
            }
            Self::Gates(gates) if *kind == Type::Boolean => Expression::Formula(gates.formulas().swap_remove(0)),
            Self::Gates(gates) => Expression::Term(decoded(&gates.formulas(), kind)),
        }
    }

    fn nodes(&self) -> Vec<Node> {
        let (mut nodes, mut open) = (Vec::new(), vec![self]);
        while let Some(decision) = open.pop() {
            nodes.push(match decision {
                Self::Value(value) => Node::Value(value.clone()),
                Self::Gates(gates) => Node::Gates(gates.clone()),
                Self::If(condition, then, otherwise) => {
                    open.extend([&**otherwise, then]);
                    Node::If(condition.clone())
                }
            });
        }
        nodes
    }
}

pub(crate) fn formula(expression: Expression) -> TypedFormula {
    let Expression::Formula(formula) = expression else { unreachable!("a condition is a formula") };
    formula
}

pub(crate) fn term(expression: Expression) -> Term {
    let Expression::Term(term) = expression else { unreachable!("a number or a name is a term") };
    term
}

pub(crate) fn choice(condition: TypedFormula, then: Expression, otherwise: Expression) -> Expression {
    match then {
        Expression::Formula(then) => Expression::Formula(condition.ite(then, formula(otherwise))),
        Expression::Term(then) => {
            Expression::Term(Term::ite(condition, then, term(otherwise)).expect("the branches are of one sort"))
        }
    }
}

fn decoded(bits: &[TypedFormula], kind: &Type) -> Term {
    let (low, high) = kind.bounds();
    let weight = |(bit, place): (&TypedFormula, u32)| Term::ite(bit.clone(), Term::number(1 << place), Term::number(0));
    let mut weights = bits.iter().zip(0..).map(weight);
    let sum = weights.try_fold(Term::number(low), |sum, weight| Term::binary(Operator::Add, sum, weight?));
    let number = sum.and_then(|sum| Term::binary(Operator::Min, sum, Term::number(high)));
    let value = match kind {
        Type::Enum(names) => number.and_then(|position| Term::select(position, names.values.iter().map(Term::name))),
        Type::Boolean | Type::Range { .. } => number,
    };
    value.expect("a variable has at most 32 bits")
}

impl From<Expression> for Decision {
    fn from(value: Expression) -> Self {
        Self::Value(value)
    }
}

impl From<TypedFormula> for Decision {
    fn from(value: TypedFormula) -> Self {
        Self::Value(Expression::Formula(value))
    }
}

impl From<Term> for Decision {
    fn from(value: Term) -> Self {
        Self::Value(Expression::Term(value))
    }
}

/// A decision is serialised as its nodes, each before its branches, which bounds the nesting.
#[derive(Serialize, Deserialize)]
enum Node {
    Value(Expression),
    If(TypedFormula),
    Gates(Gates),
}

impl From<Decision> for Vec<Node> {
    fn from(decision: Decision) -> Self {
        decision.nodes()
    }
}

impl TryFrom<Vec<Node>> for Decision {
    type Error = &'static str;

    fn try_from(nodes: Vec<Node>) -> Result<Self, Self::Error> {
        let mut built = Vec::new();
        let take = |built: &mut Vec<Self>| built.pop().ok_or("a decision lacks a branch");
        for node in nodes.into_iter().rev() {
            let decision = match node {
                Node::Value(value) => Self::Value(value),
                Node::Gates(gates) => Self::Gates(gates),
                Node::If(condition) => Self::If(condition, take(&mut built)?.into(), take(&mut built)?.into()),
            };
            built.push(decision);
        }
        take(&mut built)
    }
}
