//! The spans through which a selection grows.

use ctlstar_syntax::{Span, SyntaxTree};

/// For each offset, its spans, innermost first; each holds the one before it.
pub fn selection_spans(tree: &SyntaxTree, offsets: &[usize]) -> Vec<Vec<Span>> {
    let sections = tree.sections();
    let around = |offset: usize| {
        let token = tree.name_at(offset).map(|name| name.span()).or(tree.token_at(offset).map(|token| token.span));
        let core = token.unwrap_or(Span::at(offset));
        let exprs = tree.exprs_around(core).into_iter().rev().map(|expr| expr.span());
        let outer = sections.iter().rev().map(|section| section.span);
        let whole = Span::new(0, tree.text().len());
        let mut spans: Vec<Span> = Vec::new();
        for span in token.into_iter().chain(exprs).chain([tree.item_at(core.start).span()]).chain(outer).chain([whole])
        {
            if span.contains(*spans.last().unwrap_or(&core)) && spans.last() != Some(&span) {
                spans.push(span);
            }
        }
        spans
    };
    offsets.iter().copied().map(around).collect()
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::testing::{Fixture, lines};

    #[test]
    fn grows_from_a_name_to_the_file() {
        let fixture = Fixture::new("MAIN { GUARANTEE { r &&; G (r -> F g$0[0]); } } ");
        let spans = selection_spans(fixture.file.tree(), &[fixture.cursor()]).remove(0);
        assert_snapshot!(lines(spans.into_iter().map(|span| format!("{:?}", fixture.source(span)))), @r#"
        "g"
        "g[0]"
        "F g[0]"
        "r -> F g[0]"
        "(r -> F g[0])"
        "G (r -> F g[0])"
        "G (r -> F g[0]);"
        "GUARANTEE { r &&; G (r -> F g[0]); }"
        "MAIN { GUARANTEE { r &&; G (r -> F g[0]); } }"
        "MAIN { GUARANTEE { r &&; G (r -> F g[0]); } } "
        "#);
    }
}
