//! Finds the past operators. Their words `Y`, `O`, `H`, `S` and `T` are also names, so each is an operator only where
//! it cannot be a name.

use super::cursor::Piece;
use super::nesting::Nesting;
use crate::operator::FORMULA_PREFIX;
use crate::token::Lexeme;
use crate::{BinaryOp, Bracket, SectionKind, TokenKind, UnaryOp, Verb};

const OPERATORS: [(&str, TokenKind); 5] = [
    ("Y", TokenKind::Unary(UnaryOp::Yesterday)),
    ("O", TokenKind::Unary(UnaryOp::Once)),
    ("H", TokenKind::Unary(UnaryOp::Historically)),
    ("S", TokenKind::Binary(BinaryOp::Since)),
    ("T", TokenKind::Binary(BinaryOp::Triggered)),
];

const ROUND: TokenKind = TokenKind::Open(Bracket::Round);
const SQUARE: TokenKind = TokenKind::Open(Bracket::Square);
const MINUS: TokenKind = TokenKind::Binary(BinaryOp::Subtract);

/// Some of the five words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PastWords(u8);

impl PastWords {
    pub fn of(word: &str) -> PastWords {
        PastWords(OPERATORS.iter().position(|&(known, _)| known == word).map_or(0, |index| 1 << index))
    }

    pub fn union(self, other: PastWords) -> PastWords {
        PastWords(self.0 | other.0)
    }

    fn has(self, word: &str) -> bool {
        self.0 & PastWords::of(word).0 != 0
    }
}

/// The operator that a word can be.
pub(super) fn operator(word: &str) -> Option<TokenKind> {
    OPERATORS.iter().find(|&&(known, _)| known == word).map(|&(_, kind)| kind)
}

/// Whether a formula can stand after this token, and not only a number or a set.
pub(super) fn may_precede_formula(kind: TokenKind) -> bool {
    match kind {
        TokenKind::Unary(op) => op.precedence() <= FORMULA_PREFIX,
        TokenKind::Binary(op) => op.precedence() <= FORMULA_PREFIX,
        _ => true,
    }
}

/// The names of an item that are past operators. `functions` are the words that the file defines with arguments.
pub(super) fn operators(piece: &Piece, section: SectionKind, functions: PastWords) -> Vec<Lexeme> {
    let (text, tokens) = (piece.text, &piece.code[..]);
    let candidate = |token: &Lexeme| (token.kind == TokenKind::Name).then(|| operator(token.extent.of(text))).flatten();
    let Some(first) = formulas_start(tokens, section).filter(|_| tokens.iter().any(|token| candidate(token).is_some()))
    else {
        return Vec::new();
    };
    let kind = |position: usize| tokens.get(position).map(|token| token.kind);
    let (starts, closers) = (operand_starts(piece, functions), closers(tokens));
    let plain = if section.holds_definitions() { plain_between_cases(tokens) } else { vec![false; tokens.len()] };

    let (mut found, mut nesting, mut previous) = (Vec::new(), Nesting::default(), TokenKind::Equals);
    for (position, token) in tokens.iter().enumerate().skip(first) {
        let (next, may_be) = (position + 1, !plain[position]);
        let operator = candidate(token).filter(|operator| match (operator, kind(next)) {
            _ if previous == TokenKind::Dot => false,
            (TokenKind::Binary(_), Some(SQUARE)) => {
                nesting.after_operand() && closers[next].is_some_and(|(_, has_colon)| has_colon)
            }
            (TokenKind::Binary(_), following) => {
                nesting.after_operand() && may_be && (starts[next] || following == Some(MINUS))
            }
            _ if nesting.after_operand() || !may_precede_formula(previous) => false,
            (_, Some(ROUND)) => {
                !functions.has(token.extent.of(text)) && kind(next + 1) != Some(TokenKind::Close(Bracket::Round))
            }
            (_, Some(SQUARE)) => {
                closers[next].is_some_and(|(closer, has_colon)| has_colon || (may_be && starts[closer + 1]))
            }
            _ => may_be && starts[next],
        });
        found.extend(operator.map(|kind| Lexeme { kind, ..*token }));
        previous = operator.unwrap_or(token.kind);
        nesting.pass(previous);
    }
    found
}

/// The position from which on an item can hold formulas.
fn formulas_start(tokens: &[Lexeme], section: SectionKind) -> Option<usize> {
    let after = |kind| tokens.iter().position(|token| token.kind == kind).map(|position| position + 1);
    match section {
        SectionKind::Registers => after(TokenKind::Then),
        SectionKind::Scenario => after(TokenKind::Verb(Verb::Expect)),
        SectionKind::Instances => after(TokenKind::Equals),
        _ if section.holds_definitions() && tokens.first()?.kind != TokenKind::Enum => after(TokenKind::Equals),
        _ => section.holds_properties().then_some(0),
    }
}

/// For each position and the end, whether an operand starts there. A word such as `S` or `R` does unless one follows it.
fn operand_starts(piece: &Piece, functions: PastWords) -> Vec<bool> {
    let mut starts = vec![false; piece.code.len() + 1];
    for (position, token) in piece.code.iter().enumerate().rev() {
        let (word, next) = (token.extent.of(piece.text), piece.code.get(position + 1).map(|next| next.kind));
        starts[position] = match token.kind {
            TokenKind::Name if matches!(word, "S" | "T") => {
                !starts[position + 1] || (next == Some(ROUND) && functions.has(word))
            }
            TokenKind::Binary(_) => {
                word.starts_with(char::is_alphabetic) && !starts[position + 1] && !matches!(next, Some(TokenKind::Name))
            }
            kind => kind.starts_operand() && kind != SQUARE,
        };
    }
    starts
}

/// For each opening bracket, the position of its partner, and whether a `:` stands directly between them.
fn closers(tokens: &[Lexeme]) -> Vec<Option<(usize, bool)>> {
    let (mut closers, mut open) = (vec![None; tokens.len()], Vec::<(usize, bool)>::new());
    for (position, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Open(_) => open.push((position, false)),
            TokenKind::Colon => open.last_mut().into_iter().for_each(|(_, has_colon)| *has_colon = true),
            TokenKind::Close(_) => {
                open.pop().into_iter().for_each(|(opener, has_colon)| closers[opener] = Some((position, has_colon)))
            }
            _ => {}
        }
    }
    closers
}

/// Between two `:` of a definition stand a value and the next guard, with nothing to part them. So if one operand follows
/// another exactly once there, it is that place, as in `n == 0 : Y  n > 0 : O`. This marks the outermost tokens of such
/// stretches.
fn plain_between_cases(tokens: &[Lexeme]) -> Vec<bool> {
    let (mut plain, mut nesting) = (vec![false; tokens.len()], Nesting::default());
    let (mut outermost, mut gaps, mut is_in_case) = (Vec::new(), 0, false);
    for (position, token) in tokens.iter().enumerate() {
        if nesting.depth() == 0 && token.kind == TokenKind::Colon {
            outermost.drain(..).for_each(|position| plain[position] = is_in_case && gaps == 1);
            (gaps, is_in_case) = (0, true);
        } else if nesting.depth() == 0 {
            let is_suffix = token.kind == SQUARE
                || (token.kind == ROUND && position > 0 && tokens[position - 1].kind == TokenKind::Name);
            gaps += usize::from(nesting.after_operand() && token.kind.starts_operand() && !is_suffix);
            outermost.push(position);
        }
        nesting.pass(token.kind);
    }
    plain
}
