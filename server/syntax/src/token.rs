//! Tokens. White space is what lies between them.

use crate::span::Extent;
use crate::{BigOp, BinaryOp, SectionKind, Span, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    LineComment,
    BlockComment,
    Name,
    Number,
    /// `250ms` or `2.5s`
    Duration,
    String,
    True,
    False,
    Otherwise,
    /// `_`
    Wildcard,
    /// `enum`
    Enum,
    /// `then`, in a register.
    Then,
    /// A word of a scenario's statement.
    Verb(Verb),
    /// `IMPORT`
    Import,
    Section(SectionKind),
    /// Each letter of a word such as `AG` is a token.
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// The operator alone, without its `[`.
    Big(BigOp),
    Open(Bracket),
    Close(Bracket),
    /// The `!` after the steps of a strong operator, as in `X[2!]`.
    TrailingStrong,
    Semicolon,
    Comma,
    Colon,
    /// Between an instance and its member.
    Dot,
    DotDot,
    Equals,
    /// Characters that mean nothing.
    Unknown,
}

/// The words of statements. Each is a name wherever it starts no statement and no expectation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verb {
    Set,
    For,
    Within,
    Expect,
}

impl Verb {
    pub const ALL: [Verb; 4] = [Verb::Set, Verb::For, Verb::Within, Verb::Expect];

    pub fn word(self) -> &'static str {
        match self {
            Verb::Set => "set",
            Verb::For => "for",
            Verb::Within => "within",
            Verb::Expect => "expect",
        }
    }

    pub(crate) fn from_word(word: &str) -> Option<Verb> {
        Verb::ALL.into_iter().find(|verb| verb.word() == word)
    }

    /// Whether a number of steps follows it, and then perhaps `expect`.
    pub fn takes_steps(self) -> bool {
        matches!(self, Verb::For | Verb::Within)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bracket {
    Round,
    Square,
    Curly,
    /// The bars of `|S|`.
    Bars,
    /// `<<` and `>>`, around a coalition.
    Angles,
}

impl Bracket {
    pub(crate) fn opener(self) -> &'static str {
        &self.pair()[..self.pair().len() / 2]
    }

    pub(crate) fn closer(self) -> &'static str {
        &self.pair()[self.pair().len() / 2..]
    }

    fn pair(self) -> &'static str {
        match self {
            Bracket::Round => "()",
            Bracket::Square => "[]",
            Bracket::Curly => "{}",
            Bracket::Bars => "||",
            Bracket::Angles => "<<>>",
        }
    }
}

impl TokenKind {
    pub fn is_comment(self) -> bool {
        matches!(self, TokenKind::LineComment | TokenKind::BlockComment)
    }

    /// `A`, `E`, or the `<<` of a coalition.
    pub fn starts_quantifier(self) -> bool {
        matches!(self, TokenKind::Unary(op) if op.is_quantifier()) || self == TokenKind::Open(Bracket::Angles)
    }

    pub(crate) fn is_atom(self) -> bool {
        use TokenKind::*;
        matches!(self, Name | Number | Duration | True | False | Otherwise | Wildcard)
    }

    pub(crate) fn starts_operand(self) -> bool {
        self.is_atom() || matches!(self, TokenKind::Unary(_) | TokenKind::Big(_) | TokenKind::Open(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub span: Span,
    pub text: &'a str,
}

/// A token as an item stores it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    pub kind: TokenKind,
    pub extent: Extent,
}

/// TLSF's spelling of a token that is spelt as other tools spell it.
pub(crate) fn standard_spelling(kind: TokenKind, text: &str) -> Option<&'static str> {
    let standard = match (kind, text) {
        (TokenKind::Binary(BinaryOp::And) | TokenKind::Big(BigOp::And), "&" | "∧") => "&&",
        (TokenKind::Binary(BinaryOp::Or) | TokenKind::Big(BigOp::Or), "|" | "∨") => "||",
        (TokenKind::Binary(BinaryOp::Implies), "=>" | "→") => "->",
        (TokenKind::Binary(BinaryOp::Equivalent), "<=>" | "↔") => "<->",
        (TokenKind::Unary(UnaryOp::Not), "¬") => "!",
        (TokenKind::Import, _) => "IMPORT",
        (TokenKind::True, _) => "true",
        (TokenKind::False, _) => "false",
        (TokenKind::Section(_), _) => SectionKind::WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(text))?.0,
        _ => return None,
    };
    (standard != text).then_some(standard)
}
