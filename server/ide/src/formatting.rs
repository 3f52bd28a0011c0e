//! Formatting as small edits, so that cursors, marks and folds stay where they are.

use ctlstar_syntax::{Span, SyntaxTree, TextEdit, TokenKind};

/// The most edits that are sent. Past that, an editor is quicker to apply one edit for the whole text.
const MOST_EDITS: usize = 2_000;

pub fn format_edits(tree: &SyntaxTree) -> Vec<TextEdit> {
    let formatted = tree.reparse(&ctlstar_syntax::format(tree));
    let (old, new) = (pieces(tree), pieces(&formatted));
    let edit = |(&old, new): (&Span, &Span)| {
        let text = &formatted.text()[new.range()];
        (tree.text()[old.range()] != *text).then(|| TextEdit::replace(old, text))
    };
    let edits: Vec<_> = old.iter().zip(&new).filter_map(edit).take(MOST_EDITS).collect();
    match old.len() == new.len() && edits.len() < MOST_EDITS {
        true => edits,
        false => vec![TextEdit::replace(Span::new(0, tree.text().len()), formatted.text())],
    }
}

/// The text, cut into its tokens and the gaps around them. Separators count as gaps, since the formatter adds some.
fn pieces(tree: &SyntaxTree) -> Vec<Span> {
    let tokens = tree.tokens().filter(|token| !matches!(token.kind, TokenKind::Semicolon | TokenKind::Comma));
    let ends = tokens.flat_map(|token| [token.span.start, token.span.end]).chain([tree.text().len()]);
    ends.scan(0, |start, end| Some(Span::new(std::mem::replace(start, end), end))).collect()
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::testing::Fixture;

    #[test]
    fn the_edits_are_small_and_give_the_formatted_text() {
        let fixture = Fixture::new("INPUTS{r;}\r\nguarantee { G(r  &  r) ; // é\r\n F r }");
        let (tree, edits) = (fixture.file.tree(), format_edits(fixture.file.tree()));
        assert_eq!(ctlstar_syntax::apply_edits(tree.text(), &edits), ctlstar_syntax::format(tree));
        let show = |edit: &TextEdit| format!("{:?} -> {:?}", fixture.source(edit.span), edit.text);
        assert_snapshot!(crate::testing::lines(edits.iter().map(show)), @r#"
        "" -> " "
        "" -> " "
        ";" -> "; "
        "guarantee" -> "GUARANTEE"
        " " -> "\r\n  "
        "" -> " "
        "  " -> " "
        "&" -> "&&"
        "  " -> " "
        " ; " -> "; "
        "\r\n " -> "\r\n  "
        " " -> ";\r\n"
        "" -> "\r\n"
        "#);
        assert_eq!(format_edits(&tree.reparse(&ctlstar_syntax::format(tree))), []);
    }
}
