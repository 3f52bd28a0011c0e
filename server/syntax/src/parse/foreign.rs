//! Explains an item that does not parse by the habits of other tools: their operators, bounds and declarations.

use super::cursor::Piece;
use super::nesting::Nesting;
use super::past;
use crate::duration::{UNITS_HELP, meant_unit};
use crate::habits::{earlier_value, infix_habit, is_bounded_prefix, is_foreign_infix, prefix_habit};
use crate::operator::FORMULA_PREFIX;
use crate::{
    BinaryOp, Bracket, Code, Diagnostic, Language, SectionKind, Span, TextEdit, TokenKind, UnaryOp, Verb, limits,
    quoted,
};

const SQUARE: TokenKind = TokenKind::Open(Bracket::Square);

/// One error for each habit in the item.
pub(super) fn habits(piece: &Piece, section: SectionKind, language: Language) -> Vec<Diagnostic> {
    let scan = Scan { piece, language };
    let declaration = match section {
        SectionKind::Info => {
            return (1..piece.code.len()).find_map(|position| scan.unit(position)).into_iter().collect();
        }
        SectionKind::Inputs | SectionKind::Outputs => {
            return scan.range_as_size().or_else(|| scan.bracketed_range()).into_iter().collect();
        }
        // The `=` of a `set` is no comparison.
        SectionKind::Scenario if !matches!(scan.kind(0), Some(TokenKind::Verb(verb)) if verb != Verb::Set) => {
            return Vec::new();
        }
        SectionKind::Registers => scan.bracketed_range(),
        _ => scan.braced_enum(),
    };
    declaration.map_or_else(|| scan.operators(section), |error| vec![error])
}

struct Scan<'a> {
    piece: &'a Piece<'a>,
    language: Language,
}

impl Scan<'_> {
    fn kind(&self, position: usize) -> Option<TokenKind> {
        self.piece.code.get(position).map(|token| token.kind)
    }

    /// From the token at `first` to that at `last`.
    fn span(&self, first: usize, last: usize) -> Span {
        self.piece.code[first].extent.span(0).join(self.piece.code[last].extent.span(0))
    }

    fn text(&self, first: usize, last: usize) -> &str {
        &self.piece.text[self.span(first, last).range()]
    }

    fn operators(&self, section: SectionKind) -> Vec<Diagnostic> {
        let (mut errors, mut nesting, mut position) = (Vec::new(), Nesting::default(), 0);
        // In a definition, a guard follows a value without an operator between them.
        let has_cases =
            section.holds_definitions() && self.piece.code.iter().any(|token| token.kind == TokenKind::Colon);
        while let Some(kind) = self.kind(position).filter(|_| errors.len() < limits::ERRORS_PER_ITEM) {
            let may_be_name = has_cases && nesting.depth() == 0 && kind == TokenKind::Name;
            let found = match nesting.after_operand() {
                _ if may_be_name => None,
                true if let Some(error) = self.unit(position) => Some(((error, position), TokenKind::Duration)),
                true => self.infix(position).map(|found| (found, TokenKind::Binary(BinaryOp::Implies))),
                false => self.prefix(position).map(|found| (found, TokenKind::Unary(UnaryOp::Not))),
            };
            let Some(((error, last), stand_in)) = found else {
                errors.extend(self.bounds(position));
                // `a && [] b` has no big operator.
                let is_plain = matches!(kind, TokenKind::Big(_))
                    && self.kind(position + 2) == Some(TokenKind::Close(Bracket::Square));
                nesting.pass(if is_plain { TokenKind::Binary(BinaryOp::And) } else { kind });
                position += 1;
                continue;
            };
            errors.push(error);
            nesting.pass(stand_in);
            position = last + 1;
        }
        errors
    }

    /// The spellings that start at `position`, each with its last token, the longest first.
    fn spellings(&self, position: usize) -> impl Iterator<Item = (&str, usize)> {
        (position..self.piece.code.len().min(position + 3)).rev().map(move |last| (self.text(position, last), last))
    }

    fn precedes_operand(&self, last: usize) -> bool {
        let next = last + 1;
        self.kind(next).is_some_and(|kind| {
            let is_infix = kind == TokenKind::Name && is_foreign_infix(self.text(next, next));
            (kind.starts_operand() && kind != SQUARE && !is_infix)
                || self.spellings(next).any(|(spelling, _)| matches!(spelling, "[]" | "<>" | "~"))
        })
    }

    fn prefix(&self, position: usize) -> Option<(Diagnostic, usize)> {
        if let Some(found) = self.bounded_prefix(position) {
            return Some(found);
        }
        let previous = position.checked_sub(1).and_then(|before| self.kind(before));
        if matches!(self.text(position, position), "Y" | "PREV")
            && previous.is_some_and(|kind| !past::may_precede_formula(kind))
            && self.kind(position + 1) == Some(TokenKind::Name)
        {
            let error = Diagnostic::new(Code::Syntax, self.span(position, position), "a value has no past operator");
            return Some((error.with_help(earlier_value(self.text(position + 1, position + 1))), position));
        }
        let (habit, last) =
            self.spellings(position).find_map(|(spelling, last)| Some((prefix_habit(spelling)?, last)))?;
        let is_call = habit.theirs == "next" && self.kind(last + 1) == Some(TokenKind::Open(Bracket::Round));
        (self.precedes_operand(last) && !is_call)
            .then(|| (habit.error(Code::Syntax, self.piece.text, self.span(position, last), self.language), last))
    }

    /// `EBF 1..3 p` and its kin.
    fn bounded_prefix(&self, position: usize) -> Option<(Diagnostic, usize)> {
        let word = self.text(position, position);
        let (low, high) = self.range_after(position).filter(|_| is_bounded_prefix(word))?;
        let ours = format!("{}[{low}:{high}]", word.replace('B', ""));
        let message = format!("`{word} a..b` is how NuSMV writes it; here it is `{}[a:b]`", word.replace('B', ""));
        let error = Diagnostic::new(Code::Syntax, self.span(position, position + 3), message);
        Some((error.with_replacement(&ours), position + 3))
    }

    /// The bounds of `1..3`.
    fn range_after(&self, position: usize) -> Option<(&str, &str)> {
        let (low, high) = (position + 1, position + 3);
        let is_range = self.kind(position + 2) == Some(TokenKind::DotDot) && self.kind(high).is_some();
        is_range.then(|| (self.text(low, low), self.text(high, high)))
    }

    /// `5 s`, or `5sec`.
    fn unit(&self, position: usize) -> Option<Diagnostic> {
        let number = position
            .checked_sub(1)
            .filter(|&before| self.text(before, before).bytes().all(|c| c.is_ascii_digit() || c == b'.'))?;
        let unit = meant_unit(self.text(position, position))
            .filter(|_| self.language == Language::Ctls && self.kind(position) == Some(TokenKind::Name))?;
        let meant = format!("{}{unit}", self.text(number, number));
        let error = Diagnostic::new(
            Code::InvalidDuration,
            self.span(number, position),
            format!("this duration is written {}", quoted(&meant)),
        );
        Some(error.with_help(UNITS_HELP).with_replacement(&meant))
    }

    fn infix(&self, position: usize) -> Option<(Diagnostic, usize)> {
        if let Some((habit, last)) =
            self.spellings(position).find_map(|(spelling, last)| Some((infix_habit(spelling)?, last)))
        {
            return Some((habit.error(Code::Syntax, self.piece.text, self.span(position, last), self.language), last));
        }
        let word = self.text(position, position);
        let error = |message: String| Diagnostic::new(Code::Syntax, self.span(position, position), message);
        let error = match word {
            "^" | "xor" | "XOR" | "⊕" => self.with_rewriting(
                error(format!("`{word}` is the exclusive or of Spot, NuSMV and Slugs; here it is `!(a <-> b)`")),
                self.operands(position, BinaryOp::Or.precedence()),
                |left, right| format!("!({left} <-> {right})"),
            ),
            "M" => self.with_rewriting(
                error("`a M b` is Spot's strong release; here it is `b U (a && b)`".to_owned()),
                self.operands(position, BinaryOp::And.precedence()),
                |left, right| format!("({right} U ({left} && {right}))"),
            ),
            "BU" if self.range_after(position).is_some() => {
                let message = "`p BU a..b q` is NuSMV's bounded until; here it is `p U[a:b] q`";
                return Some((error(message.to_owned()), position + 3));
            }
            "?" => self.conditional(
                error("`p ? a : b` is how NuSMV and C write it; here it is `ite(p, a, b)`".to_owned()),
                position,
            ),
            _ => return None,
        };
        Some((error, position))
    }

    /// The first token of the left operand and the last of the right one, up to operators no tighter than `precedence`.
    fn operands(&self, position: usize, precedence: u16) -> Option<(usize, usize, usize)> {
        let reach = |positions: &mut dyn Iterator<Item = usize>, is_forwards: bool| {
            let mut depth = 0;
            let inside = positions.take_while(|&at| {
                let ends = match self.piece.code[at].kind {
                    kind @ (TokenKind::Open(_) | TokenKind::Close(_)) => {
                        depth += if matches!(kind, TokenKind::Open(_)) == is_forwards { 1 } else { -1 };
                        return depth >= 0;
                    }
                    TokenKind::Binary(op) => op.precedence() <= precedence.min(FORMULA_PREFIX),
                    TokenKind::Semicolon
                    | TokenKind::Comma
                    | TokenKind::Colon
                    | TokenKind::Equals
                    | TokenKind::Then => true,
                    _ => false,
                };
                depth > 0 || !ends
            });
            inside.last()
        };
        Some((
            reach(&mut (0..position).rev(), false)?,
            position,
            reach(&mut (position + 1..self.piece.code.len()), true)?,
        ))
    }

    fn with_rewriting(
        &self,
        error: Diagnostic,
        operands: Option<(usize, usize, usize)>,
        rewrite: impl Fn(&str, &str) -> String,
    ) -> Diagnostic {
        let Some((first, operator, last)) = operands else { return error };
        let text = rewrite(self.text(first, operator - 1), self.text(operator + 1, last));
        error.with_fix(format!("Change to {}", quoted(&text)), [TextEdit::replace(self.span(first, last), text)])
    }

    fn conditional(&self, error: Diagnostic, position: usize) -> Diagnostic {
        let loosest = BinaryOp::Implies.precedence();
        let parts = self.operands(position, loosest).and_then(|(first, _, middle)| {
            let colon = Some(middle + 1).filter(|&colon| self.kind(colon) == Some(TokenKind::Colon))?;
            Some((first, colon, self.operands(colon, loosest)?.2))
        });
        let Some((first, colon, last)) = parts else { return error };
        let (test, one, other) =
            (self.text(first, position - 1), self.text(position + 1, colon - 1), self.text(colon + 1, last));
        let text = format!("ite({test}, {one}, {other})");
        error.with_fix(format!("Change to {}", quoted(&text)), [TextEdit::replace(self.span(first, last), text)])
    }

    /// `F[1..3]` as in Spot, or `F[1,3]` as in NuSMV.
    fn bounds(&self, position: usize) -> Option<Diagnostic> {
        let takes_steps = match self.kind(position)? {
            TokenKind::Unary(op) => op.takes_steps(),
            TokenKind::Binary(op) => op.takes_steps(),
            _ => matches!(past::operator(self.text(position, position)), Some(TokenKind::Unary(_))),
        };
        (takes_steps && self.kind(position + 1) == Some(SQUARE)).then_some(())?;
        let is_plain = |&at: &usize| !matches!(self.piece.code[at].kind, TokenKind::Open(_) | TokenKind::Close(_));
        let separator = (position + 2..self.piece.code.len())
            .take_while(is_plain)
            .find(|&at| matches!(self.piece.code[at].kind, TokenKind::DotDot | TokenKind::Comma))?;
        let word = self.text(separator, separator);
        let tool = if word == ".." { "Spot" } else { "NuSMV" };
        let message = format!("`[a{word}b]` is how {tool} writes the steps; here it is `[a:b]`");
        Some(Diagnostic::new(Code::Syntax, self.span(separator, separator), message).with_replacement(":"))
    }

    fn find(&self, from: usize, kind: TokenKind) -> Option<usize> {
        (from..self.piece.code.len()).find(|&at| self.kind(at) == Some(kind))
    }

    /// `r[0..n-1]`, or `r[7:0]` as in Verilog.
    fn range_as_size(&self) -> Option<Diagnostic> {
        let close = self.find(1, TokenKind::Close(Bracket::Square)).filter(|_| self.kind(1) == Some(SQUARE))?;
        let middle = (3..close - 1).find(|&at| matches!(self.kind(at), Some(TokenKind::DotDot | TokenKind::Colon)))?;
        let message = "a bus is declared by its size, as in `r[n]`, whose indices are 0 to n - 1";
        let error = Diagnostic::new(Code::Syntax, self.span(2, close - 1), message);
        let last = match (self.text(2, middle - 1), self.text(middle + 1, close - 1)) {
            ("0", last) | (last, "0") => last,
            _ => return Some(error),
        };
        let without_one = last.strip_suffix('1').and_then(|rest| rest.trim_end().strip_suffix('-'));
        let size = match (last.parse::<u32>(), without_one) {
            (Ok(last), _) => (u64::from(last) + 1).to_string(),
            (_, Some(size)) => size.trim_end().to_owned(),
            _ => format!("{last} + 1"),
        };
        Some(error.with_replacement(&size))
    }

    /// `x: [0..3]`, `x: {0..3}`, `x: Int(0..3)` as in Spectra, or `x: 0...3` as in Slugs.
    fn bracketed_range(&self) -> Option<Diagnostic> {
        let start = self.find(1, TokenKind::Colon)? + 1;
        let dots = self.find(start + 1, TokenKind::DotDot)?;
        let message = "a range is written `low..high`, without brackets and with two dots";
        if self.kind(dots + 1).is_some() && self.text(dots, dots + 1) == "..." {
            return Some(Diagnostic::new(Code::Syntax, self.span(dots, dots + 1), message).with_replacement(".."));
        }
        let open = start + usize::from(self.text(start, start).eq_ignore_ascii_case("int"));
        let TokenKind::Open(bracket) = self.kind(open)? else { return None };
        let close = self.find(open, TokenKind::Close(bracket)).filter(|&close| close > dots)?;
        Some(
            Diagnostic::new(Code::Syntax, self.span(start, close), message)
                .with_replacement(self.text(open + 1, close - 1)),
        )
    }

    /// `enum colour = {RED, GREEN}`, with or without the `=`.
    fn braced_enum(&self) -> Option<Diagnostic> {
        let open = self
            .find(2, TokenKind::Open(Bracket::Curly))
            .filter(|&open| self.kind(0) == Some(TokenKind::Enum) && open <= 3)?;
        let close = self.find(open, TokenKind::Close(Bracket::Curly)).filter(|&close| close > open + 1)?;
        let message = "the values of a named enum have no braces: `enum colour = RED, GREEN;`";
        let error = Diagnostic::new(Code::Syntax, self.span(2, close), message);
        Some(error.with_replacement(&format!("= {}", self.text(open + 1, close - 1))))
    }
}
