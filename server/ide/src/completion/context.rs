//! What can be written at the cursor. It is read off the tokens, since the item is seldom complete.

use ctlstar_syntax::{Bracket, SectionKind, Span, SyntaxTree, Token, TokenKind, UnaryOp, Verb};

use crate::source::{line_breaks, typed_before};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Expected<'a> {
    /// A section, within this wrapper.
    Section(Option<SectionKind>),
    Field,
    /// A value of the field with this name.
    FieldValue(&'a str),
    /// What follows `IMPORT`.
    Import,
    /// What follows the `:` of a signal or a register.
    Type,
    /// The other side of a comparison, or a register's value.
    Value,
    /// The word `then`, after a register's first value.
    Then,
    /// The start of a declaration in `INPUTS` or `OUTPUTS`.
    Signal,
    /// The start of an item of `DEFINITIONS`.
    Definition,
    /// The start of a property.
    Property,
    Operand,
    /// An index, a width, a bound or the value of a parameter.
    Number,
    Bus,
    /// What joins two formulas.
    Operator,
    /// What follows the `.` of an instance.
    Member,
    /// What follows the `=` of an instance.
    Module,
    /// The start of a scenario's statement.
    Statement,
    /// What `set` can set.
    Input,
    /// The constant that it sets that to.
    Setting,
    /// The word `expect`, after a number of steps.
    Expect,
}

/// The word that the cursor is in or at the end of.
pub(super) fn word_at(text: &str, offset: usize) -> Span {
    let is_part = |c: char| c.is_alphanumeric() || matches!(c, '_' | '@' | '\'');
    Span::new(
        text[..offset].trim_end_matches(is_part).len(),
        text.len() - text[offset..].trim_start_matches(is_part).len(),
    )
}

/// It is `None` in a comment or a string, and where the user makes up a name.
pub(super) fn expected(tree: &SyntaxTree, word: Span) -> Option<Expected<'_>> {
    let start = word.start;
    let is_prose = |token: Token| match token.kind {
        TokenKind::LineComment => true,
        TokenKind::BlockComment | TokenKind::String => start < token.span.end,
        _ => false,
    };
    let is_number = tree.text()[word.range()].starts_with(|c: char| c.is_ascii_digit());
    if is_number || start.checked_sub(1).and_then(|before| tree.token_at(before)).is_some_and(is_prose) {
        return None;
    }
    let mut before = typed_before(tree, start);
    if before.first().is_some_and(|token| token.kind == TokenKind::Dot) {
        return Some(Expected::Member);
    }
    let is_header = |token: &Token| ["MODULE", "SCENARIO"].iter().any(|word| token.text.eq_ignore_ascii_case(word));
    if before.iter().take_while(|token| token.kind != TokenKind::Open(Bracket::Curly)).any(is_header)
        && tree.section_at(start).is_none()
    {
        return None;
    }
    if before.first().is_some_and(|token| token.kind == TokenKind::Section(SectionKind::Scenario)) {
        return None;
    }
    let section = match tree.section_at(start) {
        Some(section) if !section.is_wrapper() && section != SectionKind::Unknown => section,
        _ if before.first().is_some_and(|token| token.text.eq_ignore_ascii_case("IMPORT")) => {
            return Some(Expected::Import);
        }
        wrapper => return Some(Expected::Section(wrapper.filter(|section| section.is_wrapper()))),
    };
    let ends_item = |token: &Token| matches!(token.kind, TokenKind::Semicolon | TokenKind::Section(_));
    if before.first().is_some_and(ends_item)
        || before.last().is_some_and(|first| matches!(first.kind, TokenKind::Section(_)))
    {
        before.clear();
    }
    let last = before.first().map(|token| token.kind);
    if section == SectionKind::Info {
        let is_value = matches!(last, Some(TokenKind::Colon | TokenKind::Comma));
        let on_new_line =
            before.first().is_none_or(|token| line_breaks(&tree.text()[token.span.end.min(start)..start]) > 0);
        return match is_value {
            true => before.last().map(|name| Expected::FieldValue(name.text)),
            false => on_new_line.then_some(Expected::Field),
        };
    }
    let in_brackets = is_in_number_brackets(&before);
    let has_value = before.iter().any(|token| token.kind == TokenKind::Equals);
    if section == SectionKind::Scenario && !in_brackets {
        let verb = |token: &Token| if let TokenKind::Verb(verb) = token.kind { Some(verb) } else { None };
        match before.iter().find_map(verb) {
            None => return before.is_empty().then_some(Expected::Statement),
            Some(Verb::Expect) => {}
            Some(Verb::Set) if follows_operand(&before) => return None,
            Some(Verb::Set) => {
                let is_target =
                    matches!(last, Some(TokenKind::Verb(_) | TokenKind::Comma | TokenKind::Unary(UnaryOp::Not)));
                return Some(if is_target && open_bracket(&before).is_none() {
                    Expected::Input
                } else {
                    Expected::Setting
                });
            }
            Some(Verb::For | Verb::Within) => {
                return Some(if follows_operand(&before) { Expected::Expect } else { Expected::Number });
            }
        }
    }
    if section == SectionKind::Instances && !in_brackets {
        match last {
            Some(TokenKind::Equals) => return Some(Expected::Module),
            _ if !has_value || open_bracket(&before).is_none() => return None,
            _ => {}
        }
    }
    let is_register = section == SectionKind::Registers;
    let has_type = before.iter().any(|token| token.kind == TokenKind::Colon);
    let has_later = before.iter().any(|token| token.kind == TokenKind::Then || token.text == "then");
    if (section.holds_signals() || is_register) && !has_value && !in_brackets && last.is_some() {
        let in_list = open_bracket(&before).is_some_and(|open| before[open].kind == TokenKind::Open(Bracket::Curly));
        return match last {
            Some(TokenKind::Colon) => Some(Expected::Type),
            _ => (has_type && !in_list && !follows_operand(&before)).then_some(Expected::Number),
        };
    }
    Some(match last {
        None if is_register => return None,
        Some(TokenKind::Equals | TokenKind::Then) if is_register => Expected::Value,
        Some(_) if is_register && has_value && !has_later && follows_operand(&before) => Expected::Then,
        Some(TokenKind::Binary(op)) if op.is_comparison() && !in_brackets => Expected::Value,
        None if section.holds_signals() => Expected::Signal,
        None if section == SectionKind::Definitions => Expected::Definition,
        None if section.holds_properties() => Expected::Property,
        _ if section.holds_definitions() && !has_value || section.holds_signals() && !in_brackets => return None,
        Some(TokenKind::Unary(UnaryOp::SizeOf)) => Expected::Bus,
        Some(_) if follows_operand(&before) => match section {
            _ if in_brackets || section == SectionKind::Parameters => return None,
            // The next guard follows a value with nothing between them.
            SectionKind::Definitions => Expected::Operand,
            _ => Expected::Operator,
        },
        _ if in_brackets || section == SectionKind::Parameters => Expected::Number,
        Some(TokenKind::Colon) if section.holds_properties() => Expected::Property,
        _ => Expected::Operand,
    })
}

/// The position of the innermost bracket that is still open among `before`, which is last first.
fn open_bracket(before: &[Token]) -> Option<usize> {
    let mut depth = 0;
    before.iter().position(|token| {
        match token.kind {
            TokenKind::Close(_) => depth += 1,
            TokenKind::Open(_) => depth -= 1,
            _ => {}
        }
        depth < 0
    })
}

fn is_in_number_brackets(before: &[Token]) -> bool {
    open_bracket(before).is_some_and(|open| {
        let owner = before.get(open + 1).map(|token| token.kind);
        before[open].kind == TokenKind::Open(Bracket::Square)
            && !matches!(owner, Some(TokenKind::Unary(UnaryOp::All | UnaryOp::Exists)))
    })
}

fn follows_operand(before: &[Token]) -> bool {
    match before[0].kind {
        TokenKind::Name | TokenKind::Number | TokenKind::Duration | TokenKind::True | TokenKind::False => true,
        // `&&[…]` and `X[…]` are still waiting for theirs.
        TokenKind::Close(Bracket::Square) => match open_bracket(&before[1..]).and_then(|open| before.get(open + 2)) {
            Some(Token { kind: TokenKind::Big(_), .. }) => false,
            Some(Token { kind: TokenKind::Binary(op), .. }) => !op.takes_steps(),
            Some(Token { kind: TokenKind::Unary(op), .. }) => op.is_quantifier(),
            _ => true,
        },
        TokenKind::Close(_) => true,
        _ => false,
    }
}
