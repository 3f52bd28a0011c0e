//! Finds where the next item ends. This is the recovery at items and sections: a `;`, a section's header and the
//! evident start of another item each end an item, whatever is amiss inside it.

use super::Context;
use super::classify::big_word;
use super::cursor::Cursor;
use super::nesting::Nesting;
use super::past;
use crate::diagnostic::quoted;
use crate::habits::is_foreign_infix;
use crate::tree::data::Shape;
use crate::{BinaryOp, Bracket, Code, Diagnostic, INFO_FIELDS, SectionKind, Span, TextEdit, TokenKind, Verb, nearest};

const OPEN_BRACE: TokenKind = TokenKind::Open(Bracket::Curly);
const CLOSE_BRACE: TokenKind = TokenKind::Close(Bracket::Curly);

pub(super) struct Cut {
    /// How many tokens the item has.
    pub length: usize,
    /// Its shape, if that is plain without the grammar.
    pub shape: Option<Shape>,
    pub section: Option<SectionKind>,
    /// The sections that are open after it; none after the last item of the file.
    pub next: Option<Context>,
}

pub(super) fn cut(cursor: &mut Cursor, context: Context, errors: &mut Vec<Diagnostic>) -> Cut {
    let innermost = context.section.or(context.wrapper);
    let plain = |length, shape, next| Cut { length, shape: Some(shape), section: innermost, next };
    match (cursor.kind(0), context.section) {
        (None, _) => {
            errors.extend(context.section.into_iter().chain(context.wrapper).map(unclosed));
            plain(0, Shape::Empty, None)
        }
        (Some(CLOSE_BRACE), Some(_)) => plain(1, Shape::Close, Some(Context { section: None, ..context })),
        (Some(CLOSE_BRACE), None) if context.wrapper.is_some() => plain(1, Shape::Close, Some(Context::default())),
        (Some(_), None) if is_import(cursor, 0) => import(cursor, context, errors),
        (Some(_), Some(section)) if !is_header(cursor, 0) => {
            let length = item_length(cursor, section, errors);
            let shape = (section == SectionKind::Unknown).then_some(Shape::Invalid);
            Cut { length, shape, section: innermost, next: Some(context) }
        }
        _ if may_open_section(cursor, 0) || is_misspelt_scenario(cursor) => header(cursor, context, errors),
        _ => plain(stray_length(cursor, context, errors), Shape::Invalid, Some(context)),
    }
}

/// Section words are not reserved, so only the `{` after one makes it a header.
fn is_header(cursor: &mut Cursor, position: usize) -> bool {
    match cursor.name(position).and_then(SectionKind::from_word) {
        Some(SectionKind::Module) => {
            let end = module_header_end(cursor, position);
            end > position + 1 && cursor.is(position + 1, TokenKind::Name) && cursor.is(end, OPEN_BRACE)
        }
        // `scenario S {1} == s` is a formula, and `scenario then {1} == s` the end of a register.
        Some(SectionKind::Scenario) if let Some(name) = cursor.name(position + 1) => {
            past::operator(name).is_none() && name != "then" && cursor.is(position + 2, OPEN_BRACE)
        }
        kind => kind.is_some() && cursor.is(position + 1, OPEN_BRACE),
    }
}

/// Whether a header of one word stands here.
fn is_plain_header(cursor: &mut Cursor, position: usize) -> bool {
    cursor.name(position).and_then(SectionKind::from_word).is_some_and(|kind| kind != SectionKind::Module)
        && cursor.is(position + 1, OPEN_BRACE)
}

/// The position after `MODULE`, its name and its arguments, of which any may be missing.
fn module_header_end(cursor: &mut Cursor, start: usize) -> usize {
    let is_word = |cursor: &mut Cursor, position| {
        matches!(cursor.kind(position), Some(TokenKind::Name | TokenKind::Unary(_)))
            && !is_plain_header(cursor, position)
    };
    let mut position = start + 1 + usize::from(is_word(cursor, start + 1));
    if cursor.is(position, TokenKind::Open(Bracket::Round)) {
        position += 1;
        while is_word(cursor, position)
            || matches!(
                cursor.kind(position),
                Some(
                    TokenKind::Comma
                        | TokenKind::Colon
                        | TokenKind::Equals
                        | TokenKind::Number
                        | TokenKind::Duration
                        | TokenKind::DotDot
                )
            )
        {
            position += 1;
        }
        position += usize::from(cursor.is(position, TokenKind::Close(Bracket::Round)));
    }
    position
}

/// The position after `SCENARIO` and what stands for its name, which may be missing, or several words, or a string.
fn scenario_header_end(cursor: &mut Cursor) -> usize {
    let is_part = |cursor: &mut Cursor, position| {
        use TokenKind::{Binary, Duration, Name, Number, String, Unary};
        matches!(cursor.kind(position), Some(Name | Unary(_) | Binary(_) | Number | Duration | String))
            && (position == 1 || !cursor.starts_line(position))
    };
    let end = (1..).find(|&position| !is_part(cursor, position)).unwrap_or(1);
    if cursor.is(end, OPEN_BRACE) { end } else { end.min(2) }
}

/// Whether the item starts as `SENARIO name {` does.
fn is_misspelt_scenario(cursor: &mut Cursor) -> bool {
    cursor.is(1, TokenKind::Name)
        && cursor.is(2, OPEN_BRACE)
        && cursor.name(0).and_then(|word| nearest(word, [SectionKind::Scenario.word()])).is_some()
}

fn is_import(cursor: &mut Cursor, position: usize) -> bool {
    cursor.name(position).is_some_and(|word| word.eq_ignore_ascii_case("IMPORT"))
        && !cursor.is(position + 1, OPEN_BRACE)
}

fn import(cursor: &mut Cursor, context: Context, errors: &mut Vec<Diagnostic>) -> Cut {
    cursor.set_kind(0, TokenKind::Import);
    let ends = |cursor: &mut Cursor, position| {
        matches!(cursor.kind(position), None | Some(TokenKind::Semicolon | CLOSE_BRACE))
            || is_header(cursor, position)
            || (position > 1 && cursor.starts_line(position))
    };
    let end = (1..).find(|&position| ends(cursor, position)).unwrap_or(1);
    let is_sound = end == 2 && matches!(cursor.kind(1), Some(TokenKind::Name | TokenKind::String));
    let (has_semicolon, last) = (cursor.is(end, TokenKind::Semicolon), cursor.span(end - 1));
    if !is_sound {
        let span = cursor.span(1.min(end - 1)).join(last);
        let error = Diagnostic::new(
            Code::Syntax,
            span,
            "expected a path in double quotes, or the name of a library, after `IMPORT`",
        );
        let quotes = [TextEdit::insert(span.start, "\""), TextEdit::insert(span.end, "\"")];
        let is_bare = end > 1 && (1..end).all(|position| !cursor.is(position, TokenKind::String));
        errors.push(if is_bare { error.with_fix("Put the path in quotes", quotes) } else { error });
    } else if context.wrapper == Some(SectionKind::Module) {
        errors.push(
            Diagnostic::new(Code::Syntax, cursor.span(0), "a module cannot hold `IMPORT`")
                .with_help("move it out of the module"),
        );
    } else if !has_semicolon {
        errors.push(missing_semicolon(last));
    }
    let shape = if is_sound { Shape::Import } else { Shape::Invalid };
    Cut { length: end + usize::from(has_semicolon), shape: Some(shape), section: context.wrapper, next: Some(context) }
}

fn missing_semicolon(last: Span) -> Diagnostic {
    Diagnostic::new(Code::MissingSemicolon, last, "expected `;` after this")
        .with_fix("Insert `;`", [TextEdit::insert(last.end, ";")])
}

/// Between sections, half a header will do.
fn may_open_section(cursor: &mut Cursor, position: usize) -> bool {
    match cursor.name(position) {
        // NuSMV and Spectra start with that word too.
        Some(word) if SectionKind::from_word(word) == Some(SectionKind::Module) => {
            let end = module_header_end(cursor, position);
            cursor.is(end, OPEN_BRACE) || is_plain_header(cursor, end)
        }
        Some(word) => SectionKind::from_word(word).is_some() || cursor.is(position + 1, OPEN_BRACE),
        None => cursor.is(position, OPEN_BRACE),
    }
}

fn header(cursor: &mut Cursor, context: Context, errors: &mut Vec<Diagnostic>) -> Cut {
    let (word, span) = (cursor.name(0), cursor.span(0));
    let words = match word.and_then(SectionKind::from_word) {
        Some(SectionKind::Module) => module_header_end(cursor, 0),
        Some(SectionKind::Scenario) => scenario_header_end(cursor),
        None if is_misspelt_scenario(cursor) => 2,
        _ => usize::from(word.is_some()),
    };
    let has_brace = cursor.is(words, OPEN_BRACE);
    let length = words + usize::from(has_brace);
    let kind = word.and_then(SectionKind::from_word).unwrap_or_else(|| {
        let meant = word.and_then(|word| nearest(word, SectionKind::WORDS.map(|(word, _)| word)));
        let message = match word {
            Some(word) => format!("there is no section called {}", quoted(word)),
            None => "expected the name of a section before this `{`".to_owned(),
        };
        errors.push(Diagnostic::new(Code::Syntax, span, message).with_help(SECTIONS_HELP).with_suggestion(meant));
        let guess = if is_header(cursor, length) { SectionKind::Main } else { SectionKind::Unknown };
        meant.and_then(SectionKind::from_word).unwrap_or(guess)
    });
    if word.is_some() {
        cursor.set_kind(0, TokenKind::Section(kind));
    }
    if !has_brace {
        let span = span.join(cursor.span(words - 1));
        let error = Diagnostic::new(Code::UnbalancedBracket, span, format!("expected `{{` after `{}`", kind.word()));
        errors.push(error.with_fix("Insert `{`", [TextEdit::insert(span.end, " {")]));
    }
    errors.extend(context.section.into_iter().chain(context.wrapper.filter(|_| kind.is_wrapper())).map(unclosed));
    if context.wrapper == Some(SectionKind::Module) && matches!(kind, SectionKind::Info | SectionKind::Parameters) {
        let error = Diagnostic::new(Code::Syntax, span, format!("a module cannot hold `{}`", kind.word()));
        errors.push(error.with_help("move it out of the module; what differs between instances is an argument"));
    }
    if context.wrapper == Some(SectionKind::Module) && kind == SectionKind::Scenario {
        let error = Diagnostic::new(Code::Syntax, span, "a module cannot hold `SCENARIO`");
        errors.push(error.with_help("move it out of the module, and name an instance's signals, as in `inlet.coil`"));
    }
    let next = match kind.is_wrapper() {
        true => Context { wrapper: Some(kind), section: None },
        false => Context { section: Some(kind), ..context },
    };
    Cut { length, shape: Some(Shape::Open(kind)), section: Some(kind), next: Some(next) }
}

const SECTIONS_HELP: &str = "a file is made of sections, such as `INPUTS { r; }` and `GUARANTEE { G (r -> F g); }`";

/// The start of an item is the end of the token before it, which is where the brace belongs.
fn unclosed(section: SectionKind) -> Diagnostic {
    let name = if section == SectionKind::Unknown { "the section".to_owned() } else { format!("`{}`", section.word()) };
    Diagnostic::new(Code::UnbalancedBracket, Span::at(0), format!("expected `}}` to close {name}"))
        .with_fix("Insert `}`", [TextEdit::insert(0, " }")])
}

/// Text between sections is one error, up to the next section.
fn stray_length(cursor: &mut Cursor, context: Context, errors: &mut Vec<Diagnostic>) -> usize {
    let span = cursor.span(0);
    errors.push(match cursor.kind(0) {
        Some(CLOSE_BRACE) => Diagnostic::new(Code::UnbalancedBracket, span, "this `}` closes no section")
            .with_fix("Remove `}`", [TextEdit::replace(span, "")]),
        Some(TokenKind::Semicolon) => Diagnostic::new(Code::Syntax, span, "no `;` goes between sections")
            .with_fix("Remove `;`", [TextEdit::replace(span, "")]),
        _ => Diagnostic::new(Code::Syntax, span, "expected a section")
            .with_help(foreign_file(cursor).unwrap_or(SECTIONS_HELP)),
    });
    let ends = |cursor: &mut Cursor, position| match cursor.kind(position) {
        None => true,
        Some(CLOSE_BRACE) => context.wrapper.is_some(),
        Some(_) => is_header(cursor, position) || (cursor.starts_line(position) && is_import(cursor, position)),
    };
    (1..).find(|&position| ends(cursor, position)).unwrap_or(1)
}

/// What to write in place of another tool's file, if the text starts like one.
fn foreign_file(cursor: &mut Cursor) -> Option<&'static str> {
    let is_bracketed = cursor.is(0, TokenKind::Open(Bracket::Square));
    Some(match (is_bracketed, cursor.name(usize::from(is_bracketed))?) {
        (
            true,
            "INPUT" | "OUTPUT" | "ENV_INIT" | "SYS_INIT" | "ENV_TRANS" | "SYS_TRANS" | "ENV_LIVENESS" | "SYS_LIVENESS",
        ) => {
            "this looks like Slugs, whose sections are `INPUTS { … }`, `OUTPUTS`, `INITIALLY`, `PRESET`, `REQUIRE`, `ASSERT`, \
             `ASSUME` and `GUARANTEE` here"
        }
        (false, "module" | "spec" | "env" | "sys" | "asm" | "gar" | "assumption") => {
            "this looks like Spectra: `env` goes in `INPUTS { … }`, `sys` in `OUTPUTS`, `asm` in `ASSUME` and `gar` in `GUARANTEE`"
        }
        (false, "MODULE" | "VAR" | "IVAR" | "LTLSPEC" | "CTLSPEC" | "SPEC") => {
            "this looks like NuSMV: `IVAR` goes in `INPUTS { … }`, `VAR` in `OUTPUTS`, and each `LTLSPEC` or `SPEC` in `GUARANTEE`"
        }
        (false, "ltl") => "this looks like SPIN: a formula goes in `GUARANTEE { … }`, after `INPUTS` and `OUTPUTS`",
        _ => return None,
    })
}

fn item_length(cursor: &mut Cursor, section: SectionKind, errors: &mut Vec<Diagnostic>) -> usize {
    let ends_at_comma = section.holds_signals() || (section.holds_definitions() && cursor.name(0) != Some("enum"));
    let (mut nesting, mut braces, mut position) = (Nesting::default(), 0_usize, 0);
    let mut awaits_expect = cursor.name(0).and_then(Verb::from_word).is_some_and(Verb::takes_steps);
    while let Some(kind) = cursor.kind(position) {
        // A guard may start with a set, right after a value that is called `prefer`.
        let may_be_value = section.holds_definitions()
            && cursor.is(position + 1, OPEN_BRACE)
            && cursor.name(position).and_then(SectionKind::from_word).is_some_and(SectionKind::extends_tlsf);
        if position > 0 && ((is_header(cursor, position) && !may_be_value) || (kind == CLOSE_BRACE && braces == 0)) {
            break;
        }
        let verb = cursor.name(position).filter(|_| section == SectionKind::Scenario).and_then(Verb::from_word);
        let operator = match verb {
            Some(verb) if position == 0 => Some(TokenKind::Verb(verb)),
            Some(Verb::Expect) if std::mem::take(&mut awaits_expect) => Some(TokenKind::Verb(Verb::Expect)),
            _ => likely_operator(cursor, position, section, &nesting),
        };
        let is_infix = matches!(operator, Some(TokenKind::Binary(_) | TokenKind::Then | TokenKind::Verb(_)));
        if position > 0 && !is_infix && starts_item(cursor, position, section, &nesting) {
            if section != SectionKind::Info {
                errors.push(missing_semicolon(cursor.span(position - 1)));
            }
            break;
        }
        nesting.pass(operator.unwrap_or(kind));
        position += 1;
        match kind {
            TokenKind::Semicolon => break,
            TokenKind::Comma if nesting.depth() == 0 && ends_at_comma && !continues_arguments(cursor, position) => {
                break;
            }
            OPEN_BRACE => braces += 1,
            CLOSE_BRACE => braces -= 1,
            _ => {}
        }
    }
    position
}

/// The operator that the name at `position` probably is, so that a line break beside it ends no item.
fn likely_operator(cursor: &mut Cursor, position: usize, section: SectionKind, nesting: &Nesting) -> Option<TokenKind> {
    let word = cursor
        .name(position)
        .filter(|_| section.holds_formulas() || (section == SectionKind::Registers && position > 0))?;
    let operator = match past::operator(word) {
        None if nesting.after_operand() && word == "then" && section == SectionKind::Registers => {
            return Some(TokenKind::Then);
        }
        None if nesting.after_operand() && is_foreign_infix(word) => TokenKind::Binary(BinaryOp::And),
        None => return big_word(word).map(TokenKind::Big),
        Some(operator) => operator,
    };
    let is_before_operand = match cursor.kind(position + 1)? {
        TokenKind::Name => !cursor.is(position + 2, TokenKind::Colon),
        TokenKind::Binary(BinaryOp::Subtract) => true,
        TokenKind::Binary(_) => cursor.is(position + 2, TokenKind::Open(Bracket::Square)),
        kind => kind.starts_operand(),
    };
    let fits = match operator {
        TokenKind::Binary(_) => nesting.after_operand(),
        _ => position == 0 || cursor.kind(position - 1).is_some_and(past::may_precede_formula),
    };
    (fits && is_before_operand).then_some(operator)
}

/// Whether a comma stands in a list whose `(` is missing: a name and `)` follow it.
fn continues_arguments(cursor: &mut Cursor, position: usize) -> bool {
    cursor.is(position, TokenKind::Name) && cursor.is(position + 1, TokenKind::Close(Bracket::Round))
}

/// Whether the token at `position` starts an item although no `;` came before it.
fn starts_item(cursor: &mut Cursor, position: usize, section: SectionKind, nesting: &Nesting) -> bool {
    let depth = nesting.depth();
    let (Some(previous), Some(kind)) = (cursor.kind(position - 1), cursor.kind(position)) else { return false };
    let is_labelled = |cursor: &mut Cursor| kind == TokenKind::Name && cursor.is(position + 1, TokenKind::Colon);
    if section == SectionKind::Info {
        is_labelled(cursor)
            || cursor
                .name(position)
                .is_some_and(|word| INFO_FIELDS.contains(&word) && !matches!(word, "PATHS" | "TICK"))
    } else if !nesting.after_operand() {
        false
    } else if section.holds_signals() {
        // Two names are an enum and a bus of that type.
        depth == 0 && kind == TokenKind::Name && position > 1
    } else if matches!(section, SectionKind::Registers | SectionKind::Instances) {
        depth == 0 && kind == TokenKind::Name && cursor.starts_line(position)
    } else if section == SectionKind::Scenario {
        depth == 0 && cursor.name(position).and_then(Verb::from_word).is_some()
    } else if section.holds_definitions() {
        position > 2 && starts_definition(cursor, position)
    } else if section.holds_properties() {
        let starts_formula = match kind {
            TokenKind::Open(bracket) => bracket == Bracket::Round && previous != TokenKind::Name,
            TokenKind::Binary(BinaryOp::And | BinaryOp::Or) => {
                cursor.is(position + 1, TokenKind::Open(Bracket::Square))
            }
            _ => kind.starts_operand(),
        };
        starts_formula
            && match cursor.starts_line(position) {
                true => depth == 0 || is_labelled(cursor),
                false => depth == 0 && is_labelled(cursor),
            }
    } else {
        false
    }
}

/// Whether `enum name`, `name =` or `name(a, b) =` stands at `position`.
fn starts_definition(cursor: &mut Cursor, mut position: usize) -> bool {
    let Some(word) = cursor.name(position) else { return false };
    position += 1;
    if cursor.is(position, TokenKind::Open(Bracket::Round)) {
        position += 1;
        while matches!(cursor.kind(position), Some(TokenKind::Name | TokenKind::Comma)) {
            position += 1;
        }
        return cursor.is(position, TokenKind::Close(Bracket::Round)) && cursor.is(position + 1, TokenKind::Equals);
    }
    cursor.is(position, if word == "enum" { TokenKind::Name } else { TokenKind::Equals })
}
