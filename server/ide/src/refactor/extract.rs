//! Extracting a definition. The locals that the selection uses become its arguments.

use ctlstar_syntax::{Expr, ExprKind, Item, SectionKind, Span, TextEdit};

use super::{Refactoring, RefactoringKind, fresh_name, insert};
use crate::File;

pub(super) fn extract(file: &File, selection: Span) -> Option<Refactoring> {
    let tree = file.tree();
    let expr = tree.exprs_around(selection).pop().filter(|_| !selection.is_empty())?;
    if matches!(expr.kind(), ExprKind::Name(_)) {
        return None;
    }
    let span = selected_operands(expr, selection).unwrap_or(expr.span());
    let body = if span == expr.span() { expr.ungrouped().span() } else { span };

    let mut arguments = Vec::new();
    for name in expr.item().names().filter(|name| span.contains(name.span())) {
        if name.local().is_some_and(|local| !span.contains(local.declaration().span()))
            && !arguments.contains(&name.text())
        {
            arguments.push(name.text());
        }
    }
    let name = fresh_name("extracted", |new| file.whole().items().flat_map(Item::names).any(|name| name.text() == new));
    let call = if arguments.is_empty() { name } else { format!("{name}({})", arguments.join(", ")) };
    let definition = insert::add_item(
        tree,
        expr.item().module(),
        SectionKind::Definitions,
        &format!("{call} = {};", &tree.text()[body.range()]),
    );
    // In `AG p`, the name would run into the `A`.
    let gap = if tree.text()[..span.start].ends_with(char::is_alphanumeric) { " " } else { "" };
    let edits = vec![definition, TextEdit::replace(span, format!("{gap}{call}"))];
    Some(Refactoring { title: "Extract a definition".into(), kind: RefactoringKind::Extract, edits })
}

/// The part of a chain of `&&` or `||` that the selection reaches into.
fn selected_operands(expr: Expr, selection: Span) -> Option<Span> {
    let ExprKind::Chain { operands, .. } = expr.kind() else { return None };
    operands.map(Expr::span).filter(|span| span.start < selection.end && selection.start < span.end).reduce(Span::join)
}
