//! Small readings of the source that several features share.

use ctlstar_syntax::{Expr, Item, Span, SyntaxTree, Token, TokenKind};

/// More than any one-line view shows.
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

pub(crate) fn expr_line(expr: Expr) -> String {
    one_line(expr.item(), expr.span())
}

pub(crate) fn code_tokens<'a>(item: Item<'a>, span: Span) -> impl Iterator<Item = Token<'a>> {
    let inside = item.tokens_from(span.start).take_while(move |token| token.span.start < span.end);
    inside.filter(|token| !token.kind.is_comment())
}

/// The tokens of code that start before `offset` in the item that a cursor there is typing, last first.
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
