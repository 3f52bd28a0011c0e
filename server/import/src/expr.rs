//! Expressions, both as a source has them and as the result does.

use std::ops::Deref;
use std::rc::Rc;

use ctlstar_syntax::{BigOp, BinaryOp, Span};

use crate::NESTING;

pub type Name = Rc<str>;

/// Expressions are equal if they differ only in their places and their parentheses.
#[derive(Clone, Debug)]
pub struct Expr(Rc<Node>);

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub operands: Vec<Expr>,
    /// Where it is in the source, or what it was made from.
    pub span: Span,
    /// Its author put it in parentheses.
    pub is_grouped: bool,
    depth: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Constant(bool),
    Number(i64),
    Name(Name),
    Call(Name),
    /// An array and an index.
    Index,
    /// `instance.name`; in Spectra, `array.sum` and its like.
    Member(Name),
    List,
    Set,
    /// The numbers from one operand to the other.
    Range,
    Not,
    Negate,
    Next,
    Yesterday,
    Once,
    Historically,
    /// `GF`
    InfinitelyOften,
    /// It has any number of operands, as has `Or`.
    And,
    Or,
    Xor,
    /// Any other operator between two operands.
    Binary(BinaryOp),
    Ite,
    /// Its operands are the variable's domain, and the body.
    Big(BigOp, Name),
    Regex(Regex),
    /// It stands for an expression that nests deeper than [`NESTING`], so that no pass has to.
    TooDeep,
}

/// The operators of Spectra's regular expressions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Regex {
    /// `regexp(…)`, which makes a constraint of one.
    Match,
    /// One step in which a formula holds.
    Step,
    Empty,
    Sequence,
    Both,
    Either,
    Complement,
    /// Its operands are what is repeated, the least number of times, and the greatest if there is one.
    Repeat,
}

impl Deref for Expr {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        ctlstar_budget::tick();
        self.kind == other.kind && self.operands == other.operands
    }
}

impl Expr {
    pub fn new(kind: Kind, operands: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        // A node takes some hundred bytes, and this keeps all of them within memory.
        const STEPS: u64 = 20;
        ctlstar_budget::spend(STEPS);
        let operands = Vec::from_iter(operands);
        let depth = operands.iter().map(|operand| operand.depth + 1).max().unwrap_or(0);
        let (kind, operands) = if depth > NESTING { (Kind::TooDeep, Vec::new()) } else { (kind, operands) };
        Expr(Rc::new(Node { kind, operands, span, is_grouped: false, depth }))
    }

    pub fn constant(value: bool, span: Span) -> Expr {
        Expr::new(Kind::Constant(value), [], span)
    }

    pub fn number(value: i64, span: Span) -> Expr {
        Expr::new(Kind::Number(value), [], span)
    }

    pub fn name(name: &Name, span: Span) -> Expr {
        Expr::new(Kind::Name(name.clone()), [], span)
    }

    pub fn under(&self, kind: Kind) -> Expr {
        Expr::new(kind, [self.clone()], self.span)
    }

    pub fn binary(&self, op: BinaryOp, right: &Expr) -> Expr {
        Expr::new(Kind::Binary(op), [self.clone(), right.clone()], self.span)
    }

    pub fn call(function: &str, arguments: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        Expr::new(Kind::Call(function.into()), arguments, span)
    }

    /// `first` and what follows it in a source, grouped to the left. A run of `And` or of `Or` is one node.
    pub fn chain(first: Expr, rest: Vec<(Kind, Expr)>) -> Expr {
        let runs = rest.chunk_by(|(one, _), (other, _)| one == other && matches!(one, Kind::And | Kind::Or));
        runs.fold(first, |left, run| {
            let (kind, last) = &run[run.len() - 1];
            let span = left.span.join(last.span);
            Expr::new(kind.clone(), [left].into_iter().chain(run.iter().map(|(_, right)| right.clone())), span)
        })
    }

    pub fn grouped(&self, is_grouped: bool) -> Expr {
        Expr(Rc::new(Node { is_grouped, ..Node::clone(self) }))
    }

    pub fn placed(&self, span: Span) -> Expr {
        Expr(Rc::new(Node { span, ..Node::clone(self) }))
    }

    pub fn as_name(&self) -> Option<&Name> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn as_constant(&self) -> Option<bool> {
        if let Kind::Constant(value) = self.kind { Some(value) } else { None }
    }

    pub fn is_past(&self) -> bool {
        matches!(self.kind, Kind::Yesterday | Kind::Once | Kind::Historically | Kind::Binary(BinaryOp::Since))
    }

    /// The same operator over other operands.
    pub fn with_operands(&self, operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::new(self.kind.clone(), operands, self.span).grouped(self.is_grouped)
    }

    pub fn map(&self, map: impl FnMut(&Expr) -> Expr) -> Expr {
        self.with_operands(self.operands.iter().map(map))
    }

    pub fn mentions(&self, name: &Name) -> bool {
        ctlstar_budget::tick();
        self.as_name() == Some(name) || self.operands.iter().any(|operand| operand.mentions(name))
    }

    /// With each of these names replaced. A bound variable that would capture a name of a replacement gets a prime.
    pub fn substitute(&self, replacements: &[(Name, Expr)]) -> Expr {
        match &self.kind {
            Kind::Name(name) => replacements.iter().find(|(own, _)| own == name).map_or(self, |(_, new)| new).clone(),
            Kind::Big(op, variable) => {
                let mut own = variable.clone();
                while replacements.iter().any(|(_, new)| new.mentions(&own)) {
                    own = format!("{own}'").into();
                }
                let inner = [&[(variable.clone(), Expr::name(&own, self.span))], replacements].concat();
                let operands = [self.operands[0].substitute(replacements), self.operands[1].substitute(&inner)];
                Expr::new(Kind::Big(*op, own), operands, self.span)
            }
            _ => self.map(|operand| operand.substitute(replacements)),
        }
    }
}

/// Constructors that leave out what constants and equal operands make needless.
impl Expr {
    pub fn negated(&self) -> Expr {
        let opposite = |op: BinaryOp| self.operands[0].binary(op, &self.operands[1]).placed(self.span);
        match self.kind {
            Kind::Constant(value) => Expr::constant(!value, self.span),
            Kind::Not => self.operands[0].grouped(false),
            Kind::Binary(BinaryOp::Equal) => opposite(BinaryOp::NotEqual),
            Kind::Binary(BinaryOp::NotEqual) => opposite(BinaryOp::Equal),
            _ => self.under(Kind::Not),
        }
    }

    pub fn all(operands: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        Expr::junction(Kind::And, operands, span)
    }

    pub fn any(operands: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        Expr::junction(Kind::Or, operands, span)
    }

    fn junction(kind: Kind, operands: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        let (neutral, mut kept) = (kind == Kind::And, Vec::new());
        for operand in operands {
            match operand.as_constant() {
                Some(value) if value == neutral => {}
                Some(_) => return operand,
                None if operand.kind == kind => kept.extend(operand.operands.iter().cloned()),
                None => kept.push(operand),
            }
        }
        match &kept[..] {
            [] => Expr::constant(neutral, span),
            [only] => only.clone(),
            _ => Expr::new(kind, kept, span),
        }
    }

    pub fn implies(&self, conclusion: &Expr) -> Expr {
        match (self.as_constant(), conclusion.as_constant()) {
            (None, None) => self.binary(BinaryOp::Implies, conclusion),
            _ => Expr::any([self.negated(), conclusion.clone()], self.span),
        }
    }

    pub fn iff(&self, other: &Expr) -> Expr {
        match (self.as_constant(), other.as_constant()) {
            (Some(true), _) => other.clone(),
            (Some(false), _) => other.negated(),
            (None, Some(_)) => other.iff(self),
            (None, None) => self.binary(BinaryOp::Equivalent, other),
        }
    }

    pub fn ite(&self, then: &Expr, otherwise: &Expr) -> Expr {
        let span = self.span;
        match (self.as_constant(), then.as_constant(), otherwise.as_constant()) {
            _ if then == otherwise => then.clone(),
            (Some(holds), ..) => if holds { then } else { otherwise }.clone(),
            (_, Some(true), _) => Expr::any([self.clone(), otherwise.clone()], span),
            (_, Some(false), _) => Expr::all([self.negated(), otherwise.clone()], span),
            (_, _, Some(true)) => self.implies(then),
            (_, _, Some(false)) => Expr::all([self.clone(), then.clone()], span),
            _ => Expr::new(Kind::Ite, [self.clone(), then.clone(), otherwise.clone()], span),
        }
    }

    /// With `true` and `false` taken out from under the connectives.
    pub fn folded(&self) -> Expr {
        let operands = Vec::from_iter(self.operands.iter().map(Expr::folded));
        match (&self.kind, &operands[..]) {
            (Kind::Not, [operand]) => operand.negated(),
            (Kind::And | Kind::Or, _) => Expr::junction(self.kind.clone(), operands, self.span),
            (Kind::Binary(BinaryOp::Implies), [left, right]) => left.implies(right),
            (Kind::Binary(BinaryOp::Equivalent), [left, right]) => left.iff(right),
            _ => self.with_operands(operands),
        }
    }
}
