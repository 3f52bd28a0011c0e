//! The statements of a scenario.

use super::data::StatementData;
use crate::{Expr, Item};

#[derive(Clone, Debug)]
pub enum Statement<'a> {
    /// `set a, !b, level = 3;`
    Set(Vec<Assignment<'a>>),
    /// `for 5s;` or `for 5s expect p;`
    For { steps: Expr<'a>, expectation: Option<Expr<'a>> },
    /// `within 5s expect p;`
    Within { steps: Expr<'a>, expectation: Expr<'a> },
    /// `expect p;`
    Expect(Expr<'a>),
}

/// `a`, `!b` or `level = 3`.
#[derive(Clone, Copy, Debug)]
pub struct Assignment<'a> {
    /// With its `!`, if it has one.
    pub target: Expr<'a>,
    pub value: Option<Expr<'a>>,
}

impl<'a> Statement<'a> {
    pub(super) fn of(item: Item<'a>, data: &StatementData) -> Statement<'a> {
        let expr = |node| item.expr(node);
        match *data {
            StatementData::Set(ref assignments) => Statement::Set(
                assignments
                    .iter()
                    .map(|&(target, value)| Assignment { target: expr(target), value: value.map(expr) })
                    .collect(),
            ),
            StatementData::For { steps, expectation } => {
                Statement::For { steps: expr(steps), expectation: expectation.map(expr) }
            }
            StatementData::Within { steps, expectation } => {
                Statement::Within { steps: expr(steps), expectation: expr(expectation) }
            }
            StatementData::Expect(expectation) => Statement::Expect(expr(expectation)),
        }
    }

    /// Its outermost expressions, in the order of the text.
    pub(super) fn roots(&self) -> Vec<Expr<'a>> {
        match *self {
            Statement::Set(ref assignments) => {
                assignments.iter().flat_map(|own| std::iter::once(own.target).chain(own.value)).collect()
            }
            Statement::For { steps, expectation } => std::iter::once(steps).chain(expectation).collect(),
            Statement::Within { steps, expectation } => vec![steps, expectation],
            Statement::Expect(expectation) => vec![expectation],
        }
    }
}
