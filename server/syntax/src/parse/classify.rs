//! Settles the tokens whose meaning depends on their place: `|`, big operators, and words that are not reserved.

use super::cursor::Piece;
use super::nesting::Nesting;
use super::past::{self, PastWords};
use crate::lexer::is_operator_chain;
use crate::span::Extent;
use crate::token::Lexeme;
use crate::{BigOp, BinaryOp, Bracket, Code, Diagnostic, Language, SectionKind, Span, TokenKind, UnaryOp, Verb};

pub(super) fn classify(
    piece: &mut Piece,
    section: SectionKind,
    language: Language,
    functions: PastWords,
    errors: &mut Vec<Diagnostic>,
) {
    let (mut tokens, earlier_errors) = (std::mem::take(&mut piece.code), errors.len());
    for position in 2..tokens.len() {
        if tokens[position].kind == TokenKind::Close(Bracket::Square)
            && tokens[position - 1].extent.of(piece.text) == "!"
            && tokens[position - 2].kind != TokenKind::Open(Bracket::Square)
        {
            tokens[position - 1].kind = TokenKind::TrailingStrong;
        }
    }
    settle(piece, &tokens, section, language, errors);
    let operators = past::operators(piece, section, functions);
    if operators.is_empty() {
        return;
    }
    // What follows a past operator was taken to follow an operand, so it is settled anew.
    for operator in operators {
        let position = tokens.partition_point(|token| token.extent.start < operator.extent.start);
        tokens[position] = operator;
    }
    errors.truncate(earlier_errors);
    piece.code.clear();
    settle(piece, &tokens, section, language, errors);
}

fn settle(
    piece: &mut Piece,
    tokens: &[Lexeme],
    section: SectionKind,
    language: Language,
    errors: &mut Vec<Diagnostic>,
) {
    let text = piece.text;
    piece.code.reserve_exact(tokens.len());
    let mut nesting = Nesting::default();
    let first_word = tokens.first().map(|first| first.extent.of(text));
    let verb = first_word.filter(|_| section == SectionKind::Scenario).and_then(Verb::from_word);
    // The word that parts the item's two expressions, until it has come.
    let mut awaited = match section {
        SectionKind::Registers => Some(("then", TokenKind::Then)),
        _ => verb.filter(|verb| verb.takes_steps()).map(|_| ("expect", TokenKind::Verb(Verb::Expect))),
    };
    for (position, &Lexeme { kind, extent }) in tokens.iter().enumerate() {
        let (word, ahead) = (extent.of(text), &tokens[position + 1..]);
        let next = ahead.first().map(|next| next.kind);
        let wants_operand = !nesting.after_operand();
        let before_bracket = next == Some(TokenKind::Open(Bracket::Square));
        let before_operand = next.is_some_and(TokenKind::starts_operand) && !before_bracket;
        // As in syfco, `R` or `MAX` is a name wherever it cannot be an operator.
        let before_awaited = awaited.zip(ahead.first()).is_some_and(|((word, _), next)| next.extent.of(text) == word);
        let lacks_steps = verb.is_some() && position == 1 && before_operand && !before_awaited;
        let is_name = || {
            wants_operand
                && (!before_operand || before_awaited || starts_past_infix(ahead, text))
                && word.starts_with(char::is_alphabetic)
                && !starts_big_operator(ahead)
        };
        let declares = position == 0 && matches!(section, SectionKind::Registers | SectionKind::Instances);
        let is_member = position > 0 && tokens[position - 1].kind == TokenKind::Dot;
        let kind = match kind {
            TokenKind::Name if is_member => kind,
            TokenKind::Name if position == 0 && word == "enum" && section == SectionKind::Definitions => {
                TokenKind::Enum
            }
            TokenKind::Name
                if position == 0
                    && let Some(verb) = verb =>
            {
                TokenKind::Verb(verb)
            }
            TokenKind::Name
                if let Some((_, parting)) =
                    awaited.filter(|&(own, _)| own == word && (!wants_operand || lacks_steps)) =>
            {
                awaited = None;
                parting
            }
            TokenKind::Binary(BinaryOp::Subtract) if wants_operand && word == "-" => TokenKind::Unary(UnaryOp::Negate),
            TokenKind::Name if before_bracket && !section.holds_signals() && !declares => {
                big_word(word).map_or(kind, TokenKind::Big)
            }
            TokenKind::Name
                if language == Language::Tlsf
                    && before_operand
                    && next != Some(TokenKind::Open(Bracket::Round))
                    && (section.holds_properties() || nesting.depth() > 0)
                    && is_operator_chain(word)
                    && !starts_past_infix(ahead, text) =>
            {
                errors.push(Diagnostic::operator_word_in_tlsf(word, extent.span(0)));
                piece.code.extend(letters(word, extent).inspect(|letter| nesting.pass(letter.kind)));
                continue;
            }
            TokenKind::Open(Bracket::Angles) | TokenKind::Close(Bracket::Angles) if is_shift(kind, &nesting, ahead) => {
                let error =
                    Diagnostic::new(Code::Syntax, extent.span(0), format!("there is no shift operator `{word}`"));
                errors.push(error.with_help("multiply or divide; `<<` and `>>` enclose the inputs of a coalition"));
                TokenKind::Binary(BinaryOp::Multiply)
            }
            TokenKind::Open(Bracket::Angles) if language == Language::Tlsf => {
                let error = Diagnostic::new(Code::QuantifierInTlsf, extent.span(0), "TLSF has no coalitions");
                errors.push(error.with_help("give the file the extension `.ctls`, which adds them to TLSF"));
                kind
            }
            TokenKind::Binary(BinaryOp::Or) if word == "|" && !before_bracket => {
                if wants_operand || (nesting.innermost() != Some(Bracket::Bars) && is_size_of_name(ahead, text)) {
                    TokenKind::Open(Bracket::Bars)
                } else if nesting.innermost() == Some(Bracket::Bars) {
                    TokenKind::Close(Bracket::Bars)
                } else {
                    kind
                }
            }
            TokenKind::Binary(op) => match op.big().filter(|_| before_bracket && !starts_indexed_list(ahead)) {
                Some(big) => TokenKind::Big(big),
                None if is_name() => TokenKind::Name,
                None => kind,
            },
            TokenKind::Unary(UnaryOp::Size | UnaryOp::Min | UnaryOp::Max)
                if is_name() && (!before_operand || before_awaited) =>
            {
                TokenKind::Name
            }
            _ => kind,
        };
        nesting.pass(kind);
        piece.code.push(Lexeme { kind, extent });
    }
}

/// Whether a `<<` or a `>>` stands between an operand and a number, outside a coalition.
fn is_shift(kind: TokenKind, nesting: &Nesting, ahead: &[Lexeme]) -> bool {
    let is_closer = matches!(kind, TokenKind::Close(_)) && nesting.innermost() == Some(Bracket::Angles);
    !is_closer && nesting.after_operand() && ahead.first().is_some_and(|next| next.kind == TokenKind::Number)
}

/// Whether `S` or `T` and an operand come next. Then an operand has just ended.
fn starts_past_infix(ahead: &[Lexeme], text: &str) -> bool {
    match ahead {
        [word, next, ..] if matches!(word.extent.of(text), "S" | "T") => {
            next.kind.starts_operand() && next.kind != TokenKind::Open(Bracket::Square)
        }
        _ => false,
    }
}

/// Whether the bracket ahead opens a list such as `[1, 2][i]`, and so holds no loop variables.
fn starts_indexed_list(ahead: &[Lexeme]) -> bool {
    let is_bracket = |token: &Lexeme| matches!(token.kind, TokenKind::Open(_) | TokenKind::Close(_));
    let rest = ahead[1..].iter().position(is_bracket).filter(|&length| length > 0).map(|length| &ahead[1 + length..]);
    matches!(rest, Some([Lexeme { kind: TokenKind::Close(Bracket::Square), .. }, Lexeme { kind: TokenKind::Open(Bracket::Square), .. }, next, ..])
        if next.kind != TokenKind::Close(Bracket::Square))
}

fn starts_big_operator(tokens: &[Lexeme]) -> bool {
    matches!(
        tokens,
        [Lexeme { kind: TokenKind::Binary(_), .. }, Lexeme { kind: TokenKind::Open(Bracket::Square), .. }, ..]
    )
}

pub(super) fn big_word(word: &str) -> Option<BigOp> {
    match word {
        "FORALL" => Some(BigOp::And),
        "EXISTS" => Some(BigOp::Or),
        "SUM" => Some(BigOp::Sum),
        "PROD" => Some(BigOp::Product),
        _ => None,
    }
}

/// Whether `S| == …` follows a bar. A guard may start like that right after the value of the case before it.
fn is_size_of_name(ahead: &[Lexeme], text: &str) -> bool {
    matches!(ahead, [name, bar, Lexeme { kind: TokenKind::Binary(op), .. }, ..]
        if name.kind == TokenKind::Name && bar.extent.of(text) == "|" && op.precedence() > BinaryOp::And.precedence())
}

fn letters(word: &str, extent: Extent) -> impl Iterator<Item = Lexeme> {
    word.bytes()
        .filter_map(UnaryOp::from_letter)
        .zip(extent.start..)
        .map(|(op, start)| Lexeme { kind: TokenKind::Unary(op), extent: Extent { start, end: start + 1 } })
}

impl Diagnostic {
    /// The error for a word such as `AG` or `GF` that a `.tlsf` file uses as `.ctls` would.
    pub fn operator_word_in_tlsf(word: &str, span: Span) -> Diagnostic {
        let spaced = |word: &str| word.chars().map(String::from).collect::<Vec<_>>().join(" ");
        if !word.contains(['A', 'E']) {
            let message = format!("TLSF reads `{word}` as a name, not as operators");
            return Diagnostic::new(Code::ForeignSpelling, span, message).with_replacement(&spaced(word));
        }
        Diagnostic::new(Code::QuantifierInTlsf, span, "TLSF has no path quantifiers")
            .with_help("give the file the extension `.ctls`, which adds `A` and `E` to TLSF")
    }
}
