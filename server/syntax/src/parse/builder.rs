//! The state of the parser for one item: the nodes so far, and what was wrong.

use std::ops::Range;

use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use crate::diagnostic::quoted;
use crate::span::Extent;
use crate::token::Lexeme;
use crate::tree::data::{NameId, Names, Node, NodeId, NodeKind};
use crate::{Code, Diagnostic, Span, TokenKind, limits};

/// The grammar's input. It is the tokens' kinds, so its spans count tokens and not bytes.
pub(super) type Tokens<'a> = &'a [TokenKind];

/// The grammar accepts everything and never backs out of a node, so neither are chumsky's errors needed, which cost
/// time at every token, nor is the state rolled back.
pub(super) type Extra<'a> = extra::Full<EmptyErr, SimpleState<Builder<'a>>, ()>;

pub(super) struct Builder<'a> {
    pub text: &'a str,
    pub tokens: &'a [Lexeme],
    pub names: &'a Names,
    pub nodes: Vec<Node>,
    pub errors: Vec<Diagnostic>,
    /// The position of the last error. Another within a token or two is most likely its effect, and is dropped.
    pub last_error: Option<usize>,
}

impl Builder<'_> {
    /// The text of some tokens. No token stands for the end of the one before.
    pub fn extent(&self, tokens: Range<usize>) -> Extent {
        match &self.tokens[tokens.clone()] {
            [] => match tokens.start.checked_sub(1) {
                Some(previous) => Extent::at(self.tokens[previous].extent.end),
                None => Extent::at(self.tokens.first().map_or(0, |first| first.extent.start)),
            },
            [only] => only.extent,
            [first, .., last] => Extent { start: first.extent.start, end: last.extent.end },
        }
    }

    pub fn node(&mut self, kind: NodeKind, tokens: SimpleSpan, children: Vec<NodeId>) -> NodeId {
        self.nodes.push(Node { kind, extent: self.extent(tokens.into_range()), children });
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Adds an operand to `left` if that is of this kind already, so that a long chain is no deep tree.
    pub fn chain(&mut self, kind: NodeKind, tokens: SimpleSpan, left: NodeId, right: NodeId) -> NodeId {
        let extent = self.extent(tokens.into_range());
        let node = &mut self.nodes[left.0 as usize];
        if node.kind != kind {
            return self.node(kind, tokens, vec![left, right]);
        }
        node.children.push(right);
        node.extent = extent;
        left
    }

    pub fn name(&self, position: usize) -> NameId {
        let start = self.tokens[position].extent.start;
        NameId(self.names.occurrences.partition_point(|name| name.extent.start < start) as u32)
    }

    pub fn kind(&self, position: usize) -> Option<TokenKind> {
        self.tokens.get(position).map(|token| token.kind)
    }

    pub fn span(&self, position: usize) -> Span {
        self.tokens[position].extent.span(0)
    }

    pub fn quoted(&self, position: usize) -> String {
        match self.tokens[position] {
            Lexeme { kind: TokenKind::Close(bracket), .. } => quoted(bracket.closer()),
            token => quoted(token.extent.of(self.text)),
        }
    }

    pub fn report(&mut self, position: usize, error: impl FnOnce(&Self) -> Diagnostic) {
        let is_echo = self.last_error.is_some_and(|last| position.abs_diff(last) <= 1);
        if !is_echo && self.errors.len() < limits::ERRORS_PER_ITEM {
            self.errors.push(error(self));
        }
        self.last_error = Some(position);
    }

    /// Reports that `what` should stand at `position`.
    pub fn expected(&mut self, what: &str, position: usize) {
        self.report(position, |builder| match (builder.kind(position), position.checked_sub(1)) {
            (Some(TokenKind::Unknown), _) => builder.unknown_character(position),
            (None | Some(TokenKind::Close(_)), Some(previous)) => {
                let message = format!("expected {what} after {}", builder.quoted(previous));
                Diagnostic::new(Code::Syntax, builder.span(previous), message)
            }
            (found, _) => {
                let message = format!("expected {what}, found {}", builder.quoted(position));
                let error = Diagnostic::new(Code::Syntax, builder.span(position), message);
                match found {
                    Some(TokenKind::Equals) if what == OPERATOR || what == "`;`" => error
                        .with_help("`==` compares values, and `<->` compares formulas")
                        .with_replacement("==")
                        .with_replacement("<->"),
                    Some(TokenKind::Binary(crate::BinaryOp::Matches)) if what == OPERAND => {
                        error.with_help("negation is `!`; `~` matches a pattern").with_replacement("!")
                    }
                    _ => error,
                }
            }
        });
    }

    fn unknown_character(&self, position: usize) -> Diagnostic {
        let character = self.tokens[position].extent.of(self.text).chars().next().unwrap_or_default();
        let shown = if character.is_control() { String::new() } else { format!("`{character}` ") };
        let message = format!("the character {shown}(U+{:04X}) means nothing here", u32::from(character));
        let error = Diagnostic::new(Code::Syntax, self.span(position), message);
        let meant = match character {
            '−' | '–' | '—' | '‐' | '‑' => "-",
            '≤' => "<=",
            '≥' => ">=",
            '≠' => "!=",
            '∈' => "<-",
            '⇒' => "->",
            '⇔' => "<->",
            '□' => "G",
            '◇' | '◊' => "F",
            '○' | '◯' => "X",
            _ => return error,
        };
        error.with_suggestion(Some(meant))
    }
}

pub(super) const OPERAND: &str = "an expression";
pub(super) const OPERATOR: &str = "an operator";

/// Reads nothing, and reports that `what` is missing. It uses `validate` since `map_with` is skipped where chumsky
/// needs no output.
pub(super) fn missing<'a>(what: &'static str) -> impl Parser<'a, Tokens<'a>, (), Extra<'a>> + Clone {
    empty().validate(move |(), extra, _| {
        let span: SimpleSpan = extra.span();
        let builder: &mut SimpleState<Builder> = extra.state();
        builder.expected(what, span.start);
    })
}

pub(super) fn name<'a>() -> impl Parser<'a, Tokens<'a>, NameId, Extra<'a>> + Clone {
    just(TokenKind::Name).map_with(|_, extra| {
        let span: SimpleSpan = extra.span();
        let builder: &mut SimpleState<Builder> = extra.state();
        builder.name(span.start)
    })
}
