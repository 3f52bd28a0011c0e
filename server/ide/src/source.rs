//! Questions about the source text that several features ask.

use ctlstar_spec::{Builtin, Resolution};
use ctlstar_syntax::{Expr, Item, ItemKind, Name, Span, SyntaxTree, Token, TokenKind};

use crate::File;

/// The most that is quoted of an expression, which is more than any one-line view shows.
const LONGEST_LINE: usize = 400;

/// The code in `span` on one line, without comments. A very long one is cut.
pub(crate) fn one_line(item: Item, span: Span) -> String {
    let mut line = String::new();
    let mut end = None;
    for token in code_tokens(item, span) {
        if line.len() > LONGEST_LINE {
            return line + " …";
        }
        if end.is_some_and(|end| end < token.span.start) {
            line.push(' ');
        }
        line += token.text;
        end = Some(token.span.end);
    }
    line
}

/// The code of a property or of a part of one, on one line and without its name and its `;`.
pub fn excerpt(tree: &SyntaxTree, span: Span) -> String {
    let item = tree.item_at(span.start);
    let formula = if let ItemKind::Property { formula, .. } = item.kind() { formula.span() } else { span };
    one_line(item, if formula.contains(span) { span } else { formula })
}

/// The built-in function that `name` calls. Only a definition hides it: a signal may be called `count`.
pub(crate) fn builtin(file: &File, name: Name) -> Option<Builtin> {
    file.analysis.builtin(name)
}

pub(crate) fn is_free(file: &File, builtin: Builtin) -> bool {
    file.analysis.symbols().find(builtin.name()).is_none_or(|symbol| !symbol.takes_arguments)
}

/// It is `None` for an unknown name, and for a built-in function.
pub(crate) fn resolve<'a>(file: &'a File, name: Name<'a>) -> Option<Resolution<'a>> {
    file.analysis.resolve(name)
}

/// The declaration and each use.
pub(crate) fn occurrences<'a>(file: &'a File, resolution: Resolution<'a>) -> Vec<Name<'a>> {
    file.analysis.occurrences(resolution)
}

pub(crate) fn expr_line(expr: Expr) -> String {
    one_line(expr.item(), expr.span())
}

pub(crate) fn code_tokens<'a>(item: Item<'a>, span: Span) -> impl Iterator<Item = Token<'a>> {
    let inside = item.tokens_from(span.start).take_while(move |token| token.span.start < span.end);
    inside.filter(|token| !token.kind.is_comment())
}

/// The tokens before `offset` in the item that is being typed there, last first and without comments.
pub(crate) fn typed_before(tree: &SyntaxTree, offset: usize) -> Vec<Token<'_>> {
    let mut item = tree.item_at(offset);
    if item.span().start >= offset && item.full_span().start > 0 {
        // The item before may lack its `;` as yet.
        item = tree.item_at(item.full_span().start - 1);
    }
    let mut tokens: Vec<_> = code_tokens(item, Span::new(0, offset)).collect();
    tokens.reverse();
    tokens
}

/// The header of the module whose member would follow `before`, which is last first and starts with a `.`.
pub(crate) fn module_before(file: &File, before: &[Token]) -> Option<ctlstar_syntax::ItemId> {
    let last = before.get(1).filter(|_| before[0].kind == TokenKind::Dot)?;
    let around = file.tree().exprs_around(Span::at(last.span.start));
    let selects = |expr: &Expr| {
        use ctlstar_syntax::ExprKind::{Call, Element, Index, Member, Name};
        expr.span().end == last.span.end
            && matches!(expr.kind(), Name(_) | Index { .. } | Element { .. } | Member { .. } | Call { .. })
    };
    file.analysis.module_behind(around.into_iter().find(selects)?, None)
}

pub(crate) fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind(['\n', '\r']).map_or(0, |end| end + 1)
}

/// Whether only white space stands before `offset` on its line.
pub(crate) fn starts_line(text: &str, offset: usize) -> bool {
    let before = text[..offset].trim_end_matches([' ', '\t', '\u{a0}', '\u{feff}']);
    before.is_empty() || before.ends_with(['\n', '\r'])
}

pub(crate) fn line_breaks(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

/// The comments on the lines just above an item, nearest first.
pub(crate) fn comments_above<'a>(tree: &SyntaxTree, item: Item<'a>) -> Vec<Token<'a>> {
    let text = tree.text();
    let mut next = item.span().start;
    let leading: Vec<_> = item.tokens().take_while(|token| token.kind.is_comment()).collect();
    let adjoins = |comment: &Token| {
        let gap = &text[comment.span.end..std::mem::replace(&mut next, comment.span.start)];
        line_breaks(gap) <= 1 && starts_line(text, comment.span.start)
    };
    leading.into_iter().rev().take_while(adjoins).collect()
}

/// The comment just above an item, or else the one after it on its line.
pub(crate) fn documentation(tree: &SyntaxTree, item: Item) -> Option<String> {
    let text = tree.text();
    let mut comments = comments_above(tree, item);
    if comments.is_empty() {
        let end = item.span().end;
        let trails = |token: &Token| token.kind.is_comment() && line_breaks(&text[end..token.span.start]) == 0;
        comments.extend(tree.item_at(end).tokens_from(end).next().filter(trails));
    }
    let lines: Vec<_> = comments.into_iter().rev().flat_map(comment_lines).collect();
    Some(lines.join("\n").trim().to_string()).filter(|text| !text.is_empty())
}

fn comment_lines(comment: Token<'_>) -> impl Iterator<Item = &str> {
    let body = match comment.kind {
        TokenKind::LineComment => comment.text.trim_start_matches('/'),
        _ => comment.text.trim_start_matches("/*").trim_end_matches("*/"),
    };
    let is_block = comment.kind == TokenKind::BlockComment;
    let lines = body.lines().flat_map(|line| line.split('\r')).map(str::trim);
    lines.map(move |line| if is_block { line.trim_start_matches('*').trim_start() } else { line })
}

/// Whether `name` has the letters of `query` in their order, in any case.
pub fn matches_query(name: &str, query: &str) -> bool {
    let mut letters = name.chars();
    query.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}
