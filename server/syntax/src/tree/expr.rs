//! Expressions: formulas, numbers and sets share one grammar.

use super::data::{BinderData, Node, NodeId, NodeKind};
use crate::{BigOp, BinaryOp, Item, ItemId, Name, Span, Token, TokenKind, UnaryOp};

/// An expression of one tree, without a borrow of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId {
    pub item: ItemId,
    pub(crate) node: NodeId,
}

/// Expressions nest thousands deep, so a recursive walk must grow its stack.
#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    pub(crate) item: Item<'a>,
    pub(crate) node: NodeId,
}

#[derive(Clone, Debug)]
pub enum ExprKind<'a> {
    /// A missing operand, or operands that no operator joins. Only a broken item has one.
    Invalid,
    Bool(bool),
    Number(i64),
    Duration(std::time::Duration),
    /// `_` in a pattern.
    Wildcard,
    Otherwise,
    Name(Name<'a>),
    /// `r[i]`
    Index {
        bus: Name<'a>,
        index: Expr<'a>,
    },
    /// An index after what is more than a name: `inside[c][f]`, `inlet.lamp[0]`.
    Element {
        array: Expr<'a>,
        index: Expr<'a>,
    },
    /// `inlet.coil`, or a call of one of the instance's definitions.
    Member {
        instance: Expr<'a>,
        name: Name<'a>,
        arguments: Option<Exprs<'a>>,
    },
    Call {
        function: Name<'a>,
        arguments: Exprs<'a>,
    },
    /// `[20s, 5s]`, which is never empty.
    List(Exprs<'a>),
    /// `(φ)`, or the square brackets of `A[p U q]`.
    Group(Expr<'a>),
    /// Each letter of `AG φ` is one, and `|S|` is [`UnaryOp::Size`].
    Unary {
        op: UnaryOp,
        operand: Expr<'a>,
    },
    /// `X[from] φ`, `F[from:to] φ` or `G[from:to] φ`.
    Bounded {
        op: UnaryOp,
        /// With a `!` before `from`: its steps are those of `X[!]`.
        strong: bool,
        from: Expr<'a>,
        to: Option<Expr<'a>>,
        operand: Expr<'a>,
    },
    /// Any operator but `&&` and `||`.
    Binary {
        op: BinaryOp,
        left: Expr<'a>,
        right: Expr<'a>,
    },
    /// `left U[from:to] right` or `left S[from:to] right`.
    BoundedBinary {
        op: BinaryOp,
        left: Expr<'a>,
        from: Expr<'a>,
        to: Expr<'a>,
        right: Expr<'a>,
    },
    /// Two or more operands of [`BinaryOp::And`] or [`BinaryOp::Or`].
    Chain {
        op: BinaryOp,
        operands: Exprs<'a>,
    },
    /// `&&[0 <= i < n, j <- S] body`. See [`Expr::as_binder`].
    Big {
        op: BigOp,
        binders: Exprs<'a>,
        body: Expr<'a>,
    },
    /// `<<stop, key>> body`
    Coalition {
        members: Exprs<'a>,
        body: Expr<'a>,
    },
    /// `{a, b, c}`
    Set(Exprs<'a>),
    /// `{first, second .. last}`
    Range {
        first: Expr<'a>,
        second: Expr<'a>,
        last: Expr<'a>,
    },
}

/// A loop variable and the values that it takes.
#[derive(Clone, Copy, Debug)]
pub struct Binder<'a> {
    pub variable: Name<'a>,
    pub domain: Domain<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Domain<'a> {
    /// `low <= i < high`. A strict bound is not among the values.
    Between { low: Expr<'a>, low_is_strict: bool, high: Expr<'a>, high_is_strict: bool },
    /// `i <- set`
    Set(Expr<'a>),
}

impl<'a> Expr<'a> {
    pub fn id(self) -> ExprId {
        ExprId { item: self.item.id, node: self.node }
    }

    pub fn item(self) -> Item<'a> {
        self.item
    }

    pub fn span(self) -> Span {
        self.data().extent.span(self.item.start)
    }

    pub fn text(self) -> &'a str {
        self.data().extent.of(&self.item.data.text)
    }

    /// In the order of the text.
    pub fn children(self) -> Exprs<'a> {
        self.exprs(&self.data().children)
    }

    pub fn kind(self) -> ExprKind<'a> {
        let (expr, name) = (|node| self.item.expr(node), |name| self.item.name(name));
        match (self.data().kind, &self.data().children[..]) {
            (NodeKind::Bool(value), _) => ExprKind::Bool(value),
            (NodeKind::Number, _) => self.text().parse().map_or(ExprKind::Invalid, ExprKind::Number),
            (NodeKind::Duration, _) => crate::parse_duration(self.text()).map_or(ExprKind::Invalid, ExprKind::Duration),
            (NodeKind::Element, &[array, index]) => ExprKind::Element { array: expr(array), index: expr(index) },
            (NodeKind::Member { name: member, is_call }, &[instance, ref arguments @ ..]) => ExprKind::Member {
                instance: expr(instance),
                name: name(member),
                arguments: is_call.then(|| self.exprs(arguments)),
            },
            (NodeKind::List, [_, ..]) => ExprKind::List(self.children()),
            (NodeKind::BoundedBinary(op), &[left, from, to, right]) => {
                ExprKind::BoundedBinary { op, left: expr(left), from: expr(from), to: expr(to), right: expr(right) }
            }
            (NodeKind::Wildcard, _) => ExprKind::Wildcard,
            (NodeKind::Otherwise, _) => ExprKind::Otherwise,
            (NodeKind::Name(id), _) => ExprKind::Name(name(id)),
            (NodeKind::Index(bus), &[index]) => ExprKind::Index { bus: name(bus), index: expr(index) },
            (NodeKind::Call(function), _) => ExprKind::Call { function: name(function), arguments: self.children() },
            (NodeKind::Group, &[inner]) => ExprKind::Group(expr(inner)),
            (NodeKind::Unary(op), &[operand]) => ExprKind::Unary { op, operand: expr(operand) },
            (NodeKind::Bounded { op, strong }, &[from, ref to @ .., operand]) => ExprKind::Bounded {
                op,
                strong,
                from: expr(from),
                to: to.first().copied().map(expr),
                operand: expr(operand),
            },
            (NodeKind::Binary(op), &[left, right]) => ExprKind::Binary { op, left: expr(left), right: expr(right) },
            (NodeKind::Chain(op), _) => ExprKind::Chain { op, operands: self.children() },
            (NodeKind::Big(op), &[ref binders @ .., body]) => {
                ExprKind::Big { op, binders: self.exprs(binders), body: expr(body) }
            }
            (NodeKind::Coalition, &[ref members @ .., body]) => {
                ExprKind::Coalition { members: self.exprs(members), body: expr(body) }
            }
            (NodeKind::Set, _) => ExprKind::Set(self.children()),
            (NodeKind::Range, &[first, second, last]) => {
                ExprKind::Range { first: expr(first), second: expr(second), last: expr(last) }
            }
            _ => ExprKind::Invalid,
        }
    }

    /// The expression within any brackets around it.
    pub fn ungrouped(mut self) -> Expr<'a> {
        while let ExprKind::Group(inner) = self.kind() {
            self = inner;
        }
        self
    }

    /// How tightly its outermost operator binds; `u16::MAX` if it has none.
    pub fn precedence(self) -> u16 {
        match self.data().kind {
            NodeKind::Unary(op) | NodeKind::Bounded { op, .. } => op.precedence(),
            NodeKind::Binary(op) | NodeKind::BoundedBinary(op) | NodeKind::Chain(op) => op.precedence(),
            NodeKind::Big(op) => op.precedence(),
            NodeKind::Coalition => UnaryOp::Exists.precedence(),
            _ => u16::MAX,
        }
    }

    /// Its outermost operator: the first, in a chain.
    pub fn operator(self) -> Option<Token<'a>> {
        let from = match self.data().kind {
            NodeKind::Unary(_) | NodeKind::Bounded { .. } | NodeKind::Big(_) => self.span().start,
            NodeKind::Binary(_) | NodeKind::BoundedBinary(_) | NodeKind::Chain(_) => self.children().next()?.span().end,
            _ => return None,
        };
        let is_operator = |kind| matches!(kind, TokenKind::Unary(_) | TokenKind::Binary(_) | TokenKind::Big(_));
        self.item.tokens_from(from).find(|token| !token.kind.is_comment()).filter(|token| is_operator(token.kind))
    }

    /// Reads one of the `binders` of a big operator. It is `None` only in a broken item.
    pub fn as_binder(self) -> Option<Binder<'a>> {
        let binder = BinderData::read(&self.item.data.nodes, self.node)?;
        let domain = match binder {
            BinderData::In { set, .. } => Domain::Set(self.item.expr(set)),
            BinderData::Between { low, low_is_strict, high, high_is_strict, .. } => {
                Domain::Between { low: self.item.expr(low), low_is_strict, high: self.item.expr(high), high_is_strict }
            }
        };
        Some(Binder { variable: self.item.name(binder.name()), domain })
    }

    fn exprs(self, nodes: &'a [NodeId]) -> Exprs<'a> {
        Exprs::new(self.item, nodes)
    }

    fn data(self) -> &'a Node {
        &self.item.data.nodes[self.node.0 as usize]
    }
}

/// Some expressions of one item.
#[derive(Clone, Debug)]
pub struct Exprs<'a> {
    item: Item<'a>,
    nodes: std::slice::Iter<'a, NodeId>,
}

impl<'a> Exprs<'a> {
    pub(crate) fn new(item: Item<'a>, nodes: &'a [NodeId]) -> Self {
        Exprs { item, nodes: nodes.iter() }
    }
}

impl<'a> Iterator for Exprs<'a> {
    type Item = Expr<'a>;

    fn next(&mut self) -> Option<Expr<'a>> {
        self.nodes.next().map(|&node| self.item.expr(node))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.nodes.size_hint()
    }
}

impl DoubleEndedIterator for Exprs<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.nodes.next_back().map(|&node| self.item.expr(node))
    }
}

impl ExactSizeIterator for Exprs<'_> {}
