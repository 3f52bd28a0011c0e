//! Text that parses, but that may be read in two ways; and text that was pasted with colour codes.

use ctlstar_syntax::{
    Code, Diagnostic, ExprKind, Item, ItemKind, SectionKind, Span, TextEdit, TokenKind, colour_code_length, quoted,
};

use crate::{Sources, SymbolKind, Symbols, limits};

/// Declarations in which it is unclear which signals a type is for.
pub(crate) fn check_types(sources: &Sources, diagnostics: &mut Vec<Diagnostic>) {
    let tree = sources.whole();
    let signals = tree.items().filter(|item| item.section().is_some_and(SectionKind::holds_signals));
    let mut listed: Vec<Item> = Vec::new();
    for item in signals {
        let is_typed = item.declared_type().is_some() || item.is_broken();
        if is_typed && !item.is_broken() {
            diagnostics.extend(type_after_list(&listed, item));
        }
        if is_typed || !item.text().ends_with(',') { listed.clear() } else { listed.push(item) }
    }
}

/// Names in `items` that are read as past operators.
pub(crate) fn check_past_words(
    sources: &Sources,
    symbols: &Symbols,
    items: &[Item],
    diagnostics: &mut Vec<Diagnostic>,
) {
    if symbols.iter().any(|symbol| matches!(&symbol.name[..], "Y" | "O" | "H")) {
        let items = items.iter().copied().filter(|item| !item.is_broken() && !sources.is_in_library(item.span()));
        diagnostics.extend(items.filter_map(|item| name_read_as_operator(item, symbols)).take(limits::DIAGNOSTICS));
    }
}

/// `a, b: 0..3;`
fn type_after_list(listed: &[Item], typed: Item) -> Option<Diagnostic> {
    let ItemKind::Signal { name, .. } = typed.kind() else { return None };
    let commas = listed.iter().map(|item| Span::new(item.span().end - 1, item.span().end));
    let last_comma = commas.clone().next_back()?;
    let code = || typed.tokens().filter(|token| !token.kind.is_comment());
    let colon = code().find(|token| token.kind == TokenKind::Colon)?;
    let last = code().rfind(|token| !matches!(token.kind, TokenKind::Semicolon | TokenKind::Comma))?;
    let start = typed.span().start;
    let written = &typed.text()[colon.span.start - start..last.span.end - start];
    let (all, name) = (if listed.len() == 1 { "both" } else { "all of these" }, quoted(name.text()));
    let span = listed[0].span().join(last.span);
    let error = Diagnostic::new(Code::AmbiguousType, span, format!("is this the type of {all}, or only of {name}?"));
    Some(
        error
            .with_help("write the type after each signal that has it, and end the others with `;`")
            .with_fix(
                format!("Give the type to {all}"),
                commas.map(|comma| TextEdit::replace(comma, format!("{written};"))),
            )
            .with_fix(format!("Give the type only to {name}"), [TextEdit::replace(last_comma, ";")]),
    )
}

/// A signal `Y` at the end of a line without its `;`, or a call of a function `Y` from another file.
fn name_read_as_operator(item: Item, symbols: &Symbols) -> Option<Diagnostic> {
    item.exprs().find_map(|expr| {
        let (ExprKind::Unary { op, operand } | ExprKind::Bounded { op, operand, .. }) = expr.kind() else {
            return None;
        };
        let word = expr.operator().filter(|_| op.is_past())?;
        let symbol = symbols.find_from(item.module(), word.text)?;
        let before = expr.text()[..operand.span().start - expr.span().start].trim_end();
        let gap = &expr.text()[before.len()..operand.span().start - expr.span().start];
        let error = if gap.contains(['\n', '\r']) {
            let last = item.tokens_from(word.span.start).take_while(|token| token.span.end <= operand.span().start);
            let end = last.filter(|token| !token.kind.is_comment()).last()?.span.end;
            Diagnostic::new(Code::MissingSemicolon, Span::new(word.span.start, end), "expected `;` after this")
                .with_help(format!("if `{}` is the past operator here, start its operand on the same line", word.text))
                .with_fix("Insert `;`", [TextEdit::insert(end, ";")])
        } else if symbol.kind == SymbolKind::Definition
            && symbol.takes_arguments
            && before == word.text
            && operand.text().starts_with('(')
        {
            Diagnostic::new(
                Code::DuplicateName,
                word.span,
                format!("`{}` is the past operator in this file", word.text),
            )
            .with_help("give the definition another name")
        } else {
            return None;
        };
        Some(error.with_label(symbol.span, format!("`{}` is also this {}", word.text, symbol.kind.noun())))
    })
}

/// One error for all the colour codes of the first file, with one fix. Other errors are most likely their effect.
pub(crate) fn merge_colour_codes(sources: &Sources, diagnostics: &mut Vec<Diagnostic>) {
    let text = sources.first().text();
    let is_code = |found: &&Diagnostic| text.get(found.span.start..).and_then(colour_code_length).is_some();
    let Some(first) = diagnostics.iter().find(is_code).cloned() else { return };
    let codes = text.match_indices('\u{1b}').filter_map(|(start, _)| {
        Some(TextEdit::replace(Span::new(start, start + colour_code_length(&text[start..])?), ""))
    });
    let error =
        Diagnostic { fixes: Vec::new(), ..first }.with_help("copy the text from its file, or print it without colours");
    *diagnostics = vec![error.with_fix("Remove all colour codes", codes)];
}
