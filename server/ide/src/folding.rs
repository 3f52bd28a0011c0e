//! The parts of a file that an editor can fold away.

use ctlstar_syntax::{ItemKind, Span, SyntaxTree};

use crate::source::{line_breaks, starts_line};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fold {
    /// A span of several lines. When it is folded, its first line stays in view.
    pub span: Span,
    pub is_comment: bool,
}

/// Sections, items and runs of comments, in the order of their starts.
pub fn folds(tree: &SyntaxTree) -> Vec<Fold> {
    let text = tree.text();
    let sections = tree.sections().into_iter().map(|section| {
        // The closing brace stays in view.
        let end = section.close.map_or(section.span.end, |close| close.span().start);
        Span::new(section.span.start, text[..end].trim_end().len().max(section.span.start))
    });
    let items = tree.items().filter(|item| !matches!(item.kind(), ItemKind::Open(_))).map(|item| item.span());
    let code = sections.chain(items).map(|span| Fold { span, is_comment: false });
    let comments = comment_runs(tree).into_iter().map(|span| Fold { span, is_comment: true });
    let mut folds: Vec<_> =
        code.chain(comments).filter(|fold| text[fold.span.range()].contains(['\n', '\r'])).collect();
    folds.sort_by_key(|fold| fold.span.start);
    folds
}

fn comment_runs(tree: &SyntaxTree) -> Vec<Span> {
    let text = tree.text();
    let mut runs: Vec<Span> = Vec::new();
    for comment in tree.tokens().filter(|token| token.kind.is_comment()) {
        let continues = |run: &Span| {
            let gap = &text[run.end..comment.span.start];
            gap.trim_start().is_empty() && line_breaks(gap) == 1 && starts_line(text, run.start)
        };
        match runs.last_mut() {
            Some(run) if continues(run) => run.end = comment.span.end,
            _ => runs.push(comment.span),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::testing::{Fixture, lines};

    #[test]
    fn sections_items_and_comments() {
        let fixture = Fixture::new(
            "// a\n// b\nINPUTS { r; }\nGUARANTEE {\n  G r // c\n  // d\n    -> r;\n  F (;\n}\nASSUME {\n  r;\n",
        );
        let show =
            |fold: Fold| format!("{:?}{}", fixture.source(fold.span), if fold.is_comment { " comment" } else { "" });
        assert_snapshot!(lines(folds(fixture.file.tree()).into_iter().map(show)), @r#"
        "// a\n// b" comment
        "GUARANTEE {\n  G r // c\n  // d\n    -> r;\n  F (;"
        "G r // c\n  // d\n    -> r;"
        "ASSUME {\n  r;"
        "#);
    }
}
