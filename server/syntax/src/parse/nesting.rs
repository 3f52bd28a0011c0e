//! Follows a run of tokens, to tell which brackets are open and whether an operand has just ended.

use crate::{Bracket, TokenKind};

#[derive(Default)]
pub(super) struct Nesting {
    open: Vec<Opener>,
    previous: Option<TokenKind>,
    after_operand: bool,
}

struct Opener {
    bracket: Bracket,
    /// Whether it is part of a prefix operator, as in `X[2]` and `&&[0 <= i < n]`, so that an operand follows.
    is_prefix: bool,
}

impl Nesting {
    pub fn pass(&mut self, kind: TokenKind) {
        self.after_operand = match kind {
            TokenKind::Open(bracket) => {
                let follows_operator = match self.previous {
                    Some(TokenKind::Unary(op)) => op.takes_steps(),
                    Some(TokenKind::Binary(op)) => op.big().is_some() || op.takes_steps(),
                    previous => matches!(previous, Some(TokenKind::Big(_))),
                };
                let is_prefix = bracket == Bracket::Angles || (bracket == Bracket::Square && follows_operator);
                self.open.push(Opener { bracket, is_prefix });
                false
            }
            TokenKind::Close(_) => !self.open.pop().is_some_and(|opener| opener.is_prefix),
            _ => kind.is_atom(),
        };
        self.previous = Some(kind);
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn innermost(&self) -> Option<Bracket> {
        self.open.last().map(|opener| opener.bracket)
    }

    pub fn after_operand(&self) -> bool {
        self.after_operand
    }
}
