//! Text edits for quick fixes that follow the layout around them.

use ctlstar_syntax::{Expr, Item, ItemId, SectionKind, Span, SyntaxTree, TextEdit, TokenKind};

/// What starts a new line that is indented like the one at `offset`, if only white space is before it there.
pub(crate) fn line_break_before(text: &str, offset: usize) -> Option<&str> {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| before.ends_with(end))?;
    Some(&text[before.len() - line_end.len()..offset])
}

/// The line end that a text uses.
pub(crate) fn line_end(text: &str) -> &'static str {
    let first_break = &text[text.find(['\n', '\r']).unwrap_or(text.len())..];
    ["\r\n", "\r"].into_iter().find(|end| first_break.starts_with(end)).unwrap_or("\n")
}

/// Adds an item to the last section of its kind in a module or outside all, or to a new one.
pub(crate) fn declare(tree: &SyntaxTree, module: Option<ItemId>, kind: SectionKind, declaration: &str) -> TextEdit {
    let mut sections = tree.sections();
    sections.retain(|section| section.header.module() == module);
    let separator = |item: Item| line_break_before(tree.text(), item.span().start);
    let Some(section) = sections.iter().rfind(|section| section.kind == kind) else {
        let follows = |next: SectionKind| match kind {
            SectionKind::Parameters => next != SectionKind::Info,
            _ => next.holds_properties(),
        };
        let next = sections.iter().find(|section| follows(section.kind)).map(|section| section.header);
        let (offset, separator) = next
            .map_or((module.map_or(0, |header| tree.item(header).span().end), None), |header| {
                (header.span().start, separator(header))
            });
        return TextEdit::insert(offset, format!("{} {{ {declaration}; }}{}", kind.word(), separator.unwrap_or("\n")));
    };
    let Some(&last) = section.items.last() else {
        return TextEdit::insert(section.header.span().end, format!(" {declaration};"));
    };
    let is_ended =
        last.tokens().next_back().is_some_and(|token| matches!(token.kind, TokenKind::Semicolon | TokenKind::Comma));
    let text = format!("{}{}{declaration};", if is_ended { "" } else { ";" }, separator(last).unwrap_or(" "));
    // A comment at the end of the line stays with its signal.
    let end = last.span().end;
    let comment = tree.item_at(end).tokens().next().filter(|token| {
        token.kind == TokenKind::LineComment && !tree.text()[end..token.span.start].contains(['\n', '\r'])
    });
    TextEdit::insert(
        comment.filter(|_| is_ended && separator(last).is_some()).map_or(end, |token| token.span.end),
        text,
    )
}

/// Removes an item, and its line if it is alone there.
pub(crate) fn remove(tree: &SyntaxTree, item: Item) -> TextEdit {
    let (text, span) = (tree.text(), item.span());
    let after = text[span.end..].trim_start_matches([' ', '\t']);
    let line_break = line_break_before(text, span.start).filter(|_| after.starts_with(['\n', '\r']));
    TextEdit::replace(Span::new(span.start - line_break.map_or(0, str::len), text.len() - after.len()), "")
}

/// The expression that `expr` is an operand of. It searches the item, so it is for errors.
pub(crate) fn parent(expr: Expr) -> Option<Expr> {
    expr.item().exprs().find(|outer| outer.children().any(|child| child.id() == expr.id()))
}

pub(crate) fn parenthesise(span: Span) -> [TextEdit; 2] {
    [TextEdit::insert(span.start, "("), TextEdit::insert(span.end, ")")]
}
