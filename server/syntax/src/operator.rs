//! The operators, and how tightly they bind.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Next,
    /// `X[!]`
    StrongNext,
    Finally,
    Globally,
    /// `Y`
    Yesterday,
    /// `O`
    Once,
    /// `H`
    Historically,
    /// The minus of `-x`.
    Negate,
    /// The path quantifier `A`.
    All,
    /// The path quantifier `E`.
    Exists,
    /// `SIZEOF`, the width of a bus.
    SizeOf,
    /// `SIZE`, the number of elements of a set.
    Size,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Multiply,
    Divide,
    Modulo,
    Add,
    Subtract,
    Difference,
    Intersection,
    Union,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
    And,
    Or,
    Implies,
    Equivalent,
    WeakUntil,
    Until,
    Release,
    /// `S`
    Since,
    /// `T`
    Triggered,
    /// The pattern match `~`.
    Matches,
}

/// An operator over the values of loop variables, as in `&&[0 <= i < n] g[i]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BigOp {
    And,
    Or,
    Sum,
    Product,
    Union,
    Intersection,
}

/// The precedence of `!`, the temporal prefixes, the quantifiers, `&&[…]` and `||[…]`.
pub(crate) const FORMULA_PREFIX: u16 = 10;
pub(crate) const SET_PREFIX: u16 = 16;
pub(crate) const NUMBER_PREFIX: u16 = 20;

impl UnaryOp {
    /// Higher binds tighter, on one scale for all operators.
    pub fn precedence(self) -> u16 {
        match self {
            UnaryOp::SizeOf | UnaryOp::Size | UnaryOp::Min | UnaryOp::Max | UnaryOp::Negate => NUMBER_PREFIX,
            _ => FORMULA_PREFIX,
        }
    }

    pub fn is_quantifier(self) -> bool {
        matches!(self, UnaryOp::All | UnaryOp::Exists)
    }

    /// Whether it looks into the future.
    pub fn is_temporal(self) -> bool {
        matches!(self, UnaryOp::Next | UnaryOp::StrongNext | UnaryOp::Finally | UnaryOp::Globally)
    }

    pub fn is_past(self) -> bool {
        matches!(self, UnaryOp::Yesterday | UnaryOp::Once | UnaryOp::Historically)
    }

    /// Whether steps in square brackets may follow it, as in `X[2]`.
    pub fn takes_steps(self) -> bool {
        self.is_temporal() || self.is_past()
    }

    pub(crate) fn from_letter(letter: u8) -> Option<UnaryOp> {
        match letter {
            b'A' => Some(UnaryOp::All),
            b'E' => Some(UnaryOp::Exists),
            b'X' => Some(UnaryOp::Next),
            b'F' => Some(UnaryOp::Finally),
            b'G' => Some(UnaryOp::Globally),
            _ => None,
        }
    }
}

impl BinaryOp {
    /// Higher binds tighter, on one scale for all operators.
    pub fn precedence(self) -> u16 {
        use BinaryOp::*;
        match self {
            Matches => 1,
            Triggered => 2,
            Since => 3,
            Release => 4,
            Until => 5,
            WeakUntil => 6,
            Implies | Equivalent => 7,
            Or => 8,
            And => 9,
            In => 11,
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => 12,
            Union => 13,
            Intersection => 14,
            Difference => 15,
            Add | Subtract => 17,
            Divide | Modulo => 18,
            Multiply => 19,
        }
    }

    pub fn groups_right(self) -> bool {
        use BinaryOp::*;
        matches!(self, Since | Until | WeakUntil | Implies | Equivalent | Difference | Divide | Modulo)
    }

    /// Whether it looks into the future.
    pub fn is_temporal(self) -> bool {
        matches!(self, BinaryOp::WeakUntil | BinaryOp::Until | BinaryOp::Release)
    }

    pub fn is_past(self) -> bool {
        matches!(self, BinaryOp::Since | BinaryOp::Triggered)
    }

    /// Whether steps in square brackets may follow it, as in `U[1:3]`.
    pub fn takes_steps(self) -> bool {
        matches!(self, BinaryOp::Until | BinaryOp::Since)
    }

    /// Whether it is `==`, `!=`, `<`, `<=`, `>` or `>=`.
    pub fn is_comparison(self) -> bool {
        self.precedence() == BinaryOp::Equal.precedence()
    }

    /// The big operator that is spelt like this one.
    pub(crate) fn big(self) -> Option<BigOp> {
        match self {
            BinaryOp::And => Some(BigOp::And),
            BinaryOp::Or => Some(BigOp::Or),
            BinaryOp::Add => Some(BigOp::Sum),
            BinaryOp::Multiply => Some(BigOp::Product),
            BinaryOp::Union => Some(BigOp::Union),
            BinaryOp::Intersection => Some(BigOp::Intersection),
            _ => None,
        }
    }
}

impl BigOp {
    /// Higher binds tighter, on one scale for all operators.
    pub fn precedence(self) -> u16 {
        match self {
            BigOp::And | BigOp::Or => FORMULA_PREFIX,
            BigOp::Union | BigOp::Intersection => SET_PREFIX,
            BigOp::Sum | BigOp::Product => NUMBER_PREFIX,
        }
    }
}
