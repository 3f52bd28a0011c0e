//! Balances an item's brackets and bounds its nesting, so that the grammar need not care about either.

use super::nesting::Nesting;
use crate::span::Extent;
use crate::token::Lexeme;
use crate::{BinaryOp, Bracket, Code, Diagnostic, TextEdit, TokenKind, limits};

struct Level {
    bracket: Bracket,
    /// The position of the opening bracket among the balanced tokens.
    position: usize,
    outside: Depth,
}

/// An upper bound on how deep the tree is at a token.
#[derive(Clone, Copy, Default)]
struct Depth {
    /// What the enclosing brackets contribute.
    base: usize,
    /// Operators since the opening bracket that bind looser than `||`.
    loose: usize,
    /// Operators since the last `&&` or looser one.
    tight: usize,
}

impl Depth {
    fn total(self) -> usize {
        self.base + self.loose + self.tight
    }
}

/// The tokens without stray closing brackets, and with an empty token for each missing one.
/// It is `None` if they nest too deep.
pub(super) fn balance(tokens: &[Lexeme], errors: &mut Vec<Diagnostic>) -> Option<Vec<Lexeme>> {
    let mut balanced: Vec<Lexeme> = Vec::with_capacity(tokens.len());
    let (mut open, mut depth) = (Vec::<Level>::new(), Depth::default());
    // Counting spares a search of the whole stack for each stray bracket.
    let mut open_counts = [0_usize; 5];
    for &token in tokens {
        match token.kind {
            TokenKind::Open(bracket) => {
                // A coalition is a prefix operator too, and a further index a postfix one.
                let follows_index = balanced.last().is_some_and(|last| last.kind == TokenKind::Close(Bracket::Square));
                depth.tight += usize::from(bracket == Bracket::Angles || (bracket == Bracket::Square && follows_index));
                open.push(Level { bracket, position: balanced.len(), outside: depth });
                open_counts[bracket as usize] += 1;
                depth = Depth { base: depth.total() + 1, loose: 0, tight: 0 };
            }
            TokenKind::Close(bracket) if open_counts[bracket as usize] == 0 => {
                report(errors, || stray(bracket, token.extent));
                continue;
            }
            TokenKind::Close(bracket) => {
                while let Some(level) = open.pop() {
                    open_counts[level.bracket as usize] -= 1;
                    depth = level.outside;
                    if level.bracket == bracket {
                        break;
                    }
                    close(&level, &mut balanced, errors);
                }
            }
            TokenKind::Binary(BinaryOp::And | BinaryOp::Or) => depth.tight = 0,
            TokenKind::Binary(op) if op.precedence() < BinaryOp::Or.precedence() => {
                depth = Depth { loose: depth.loose + 1, tight: 0, ..depth };
            }
            TokenKind::Binary(_) | TokenKind::Unary(_) | TokenKind::Big(_) | TokenKind::Dot => depth.tight += 1,
            TokenKind::Comma | TokenKind::Colon => depth = Depth { loose: 0, tight: 0, ..depth },
            _ => {}
        }
        if depth.total() > limits::NESTING {
            let message = format!("brackets and operators nest more than {} deep here", limits::NESTING);
            let help = "split the formula into several items; a chain of `&&` or `||` needs no brackets";
            errors.push(Diagnostic::new(Code::Limit, token.extent.span(0), message).with_help(help));
            return None;
        }
        balanced.push(token);
    }
    open.iter().rev().for_each(|level| close(level, &mut balanced, errors));
    Some(balanced)
}

fn report(errors: &mut Vec<Diagnostic>, error: impl FnOnce() -> Diagnostic) {
    if errors.len() < limits::ERRORS_PER_ITEM {
        errors.push(error());
    }
}

fn stray(bracket: Bracket, extent: Extent) -> Diagnostic {
    let message = format!("this `{}` has no `{}` before it", bracket.closer(), bracket.opener());
    Diagnostic::new(Code::UnbalancedBracket, extent.span(0), message)
        .with_fix(format!("Remove `{}`", bracket.closer()), [TextEdit::replace(extent.span(0), "")])
}

/// Supplies the closing bracket of `level` at its likeliest place.
fn close(level: &Level, balanced: &mut Vec<Lexeme>, errors: &mut Vec<Diagnostic>) {
    let is_index = level.bracket == Bracket::Angles
        || level.bracket == Bracket::Square
            && balanced[..level.position].last().is_some_and(|last| last.kind == TokenKind::Name);
    let may_search = errors.len() < limits::ERRORS_PER_ITEM;
    let inside = if may_search { likely_length(is_index, &balanced[level.position..]) } else { None };
    let position = inside.map_or(balanced.len(), |length| level.position + length);
    let (opener, last) = (balanced[level.position].extent, balanced[position - 1].extent);
    balanced.insert(position, Lexeme { kind: TokenKind::Close(level.bracket), extent: Extent::at(last.end) });
    report(errors, || {
        let closer = level.bracket.closer();
        Diagnostic::new(Code::UnbalancedBracket, last.span(0), format!("expected `{closer}` after this"))
            .with_label(opener.span(0), format!("to close this `{}`", level.bracket.opener()))
            .with_fix(format!("Insert `{closer}`"), [TextEdit::insert(last.end as usize, closer)])
    });
}

/// How many of `tokens`, which start with an opening bracket, come before the first that cannot be inside it.
fn likely_length(is_index: bool, tokens: &[Lexeme]) -> Option<usize> {
    let mut nesting = Nesting::default();
    (1..tokens.len()).find(|&position| {
        let (previous, kind) = (tokens[position - 1].kind, tokens[position].kind);
        nesting.pass(previous);
        let cannot_follow = match kind {
            TokenKind::Open(_) if previous == TokenKind::Name => false,
            TokenKind::Equals => true,
            TokenKind::Binary(op) => is_index && op.precedence() <= BinaryOp::And.precedence(),
            _ => kind.starts_operand(),
        };
        nesting.depth() == 1 && nesting.after_operand() && cannot_follow
    })
}
