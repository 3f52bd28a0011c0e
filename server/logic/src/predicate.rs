//! The leaves that make a formula typed: comparisons of terms, selection by a value, and past operators.

use serde::{Deserialize, Serialize};

use crate::expression::Application;
use crate::formula::{Formula, Logic, Shape, Typed, TypedFormula};
use crate::intern::intern;
use crate::term::{Operator, Term, TermError};

/// Its formulas have no quantifier, and no future operator but `X`.
pub type Predicate = Application<Relation>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Relation {
    /// Of two terms.
    Compare(Comparison),
    /// The formula that the term selects. Unspecified where the index is out of range.
    Select,
    Past(Past),
    /// Always true, but opaque to constant folding. See [`TypedFormula::opaque`].
    Truth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Past {
    /// `Y[k] p`, which is false in the first `k` steps.
    Previous(u32),
    /// `O p`
    Once,
    /// `H p`
    Historically,
    /// `O[a:b] p`
    OnceWithin(u32, u32),
    /// `H[a:b] p`, which is false before step `b`.
    HistoricallyWithin(u32, u32),
    /// `p S q`
    Since,
    /// `p T q`
    Triggered,
}

impl Relation {
    /// The first and the last step back that a bounded past operator reads.
    pub fn past_window(self) -> Option<(u32, u32)> {
        match self {
            Self::Past(Past::Previous(steps)) => Some((steps, steps)),
            Self::Past(Past::OnceWithin(first, last) | Past::HistoricallyWithin(first, last)) => Some((first, last)),
            _ => None,
        }
    }
}

impl Comparison {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }

    pub fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }

    /// The answer, if the terms' types settle it.
    fn settled(self, left: &Term, right: &Term) -> Result<Option<bool>, TermError> {
        let is_equality = matches!(self, Self::Equal | Self::NotEqual);
        if let (Some((low, high)), Some((least, most))) = (left.range(), right.range()) {
            let overlap = low <= most && least <= high && (low, least) != (high, most);
            let (one, other) = (self.holds(low, most), self.holds(high, least));
            return Ok((one == other && !(is_equality && overlap)).then_some(one));
        }
        let (Some(names), Some(others), true) = (left.names(), right.names(), is_equality) else {
            return Err(TermError::Mismatch);
        };
        let is_name = |term: &Term| matches!(term.operator(), Operator::Name(_));
        Ok(if names != others && !names.values.iter().any(|name| others.values.contains(name)) {
            Some(self == Self::NotEqual)
        } else {
            (is_name(left) && is_name(right)).then_some(self == Self::Equal)
        })
    }
}

impl TypedFormula {
    /// Checks the operands, and gives a constant where their types settle a comparison.
    pub fn predicate(predicate: Predicate) -> Result<Self, TermError> {
        let Application { operator, terms, formulas } = &predicate;
        let folded = match (*operator, terms.as_slice(), formulas.as_slice()) {
            _ if formulas.iter().any(|formula| formula.look_ahead().is_none()) => return Err(TermError::Mismatch),
            (Relation::Compare(comparison), [left, right], []) => comparison.settled(left, right)?.map(Self::constant),
            (Relation::Select, [index], [_, ..]) if index.range().is_some() => {
                index.as_number().and_then(|index| formulas.get(usize::try_from(index).ok()?)).cloned()
            }
            (Relation::Truth, [], []) => None,
            (Relation::Past(past), [], operands) => match (past, operands) {
                (Past::Previous(0), [operand]) => Some(operand.clone()),
                (Past::OnceWithin(first, last) | Past::HistoricallyWithin(first, last), [_]) if first <= last => None,
                (Past::Previous(_) | Past::Once | Past::Historically, [_])
                | (Past::Since | Past::Triggered, [_, _]) => None,
                _ => return Err(TermError::Mismatch),
            },
            _ => return Err(TermError::Mismatch),
        };
        Ok(folded.unwrap_or_else(|| Self(intern(Shape::Predicate(Box::new(predicate), Typed)))))
    }

    /// Enums have only `==` and `!=`.
    pub fn compare(comparison: Comparison, left: Term, right: Term) -> Result<Self, TermError> {
        Self::predicate(Application {
            operator: Relation::Compare(comparison),
            terms: vec![left, right],
            formulas: Vec::new(),
        })
    }

    /// The caller checks that the index stays in range.
    pub fn select(index: Term, elements: Vec<Self>) -> Result<Self, TermError> {
        Self::predicate(Application { operator: Relation::Select, terms: vec![index], formulas: elements })
    }

    pub fn past(operator: Past, operands: Vec<Self>) -> Result<Self, TermError> {
        Self::predicate(Application { operator: Relation::Past(operator), terms: Vec::new(), formulas: operands })
    }

    /// A constant that no operator folds. `E true` still asks for a path that keeps the assumptions, and `EF false` is
    /// still a guarantee about the root, which no assumption excuses.
    pub fn opaque(value: bool) -> Self {
        let truth = Application { operator: Relation::Truth, terms: Vec::new(), formulas: Vec::new() };
        Self::predicate(truth).expect("it takes no operands").iff(Self::constant(value))
    }
}

impl<L: Logic> Formula<L> {
    pub fn as_predicate(&self) -> Option<&Predicate> {
        if let Shape::Predicate(predicate, _) = self.shape() { Some(predicate) } else { None }
    }

    /// `then` if this formula holds, or else `otherwise`.
    pub fn ite(self, then: Self, otherwise: Self) -> Self {
        match (then.as_constant(), otherwise.as_constant()) {
            _ if then == otherwise => then,
            (Some(true), _) => Self::or([self, otherwise]),
            (_, Some(true)) => Self::or([!self, then]),
            _ => Self::or([Self::and([self.clone(), then]), Self::and([!self, otherwise])]),
        }
    }
}
