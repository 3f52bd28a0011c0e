//! Formatting as small edits, so that cursors, marks and folds stay where they are.

use ctlstar_syntax::{Span, SyntaxTree, TextEdit};

/// Past this many, one edit for the whole text is quicker for an editor to apply.
const MOST_EDITS: usize = 2_000;

pub fn format_edits(tree: &SyntaxTree) -> Vec<TextEdit> {
    let formatted = ctlstar_syntax::format(tree);
    let (old, mut edits) = (tree.text(), Vec::new());
    // The formatter keeps every other character, unless it changes a spelling; then the rest of the line is replaced.
    let (mut rest, mut wanted) = (old, formatted.as_str());
    while !rest.is_empty() || !wanted.is_empty() {
        let [have, want] = next_pieces(rest, wanted);
        if have != want {
            let start = old.len() - rest.len();
            edits.push(TextEdit::replace(Span::new(start, start + have.len()), want));
        }
        if edits.len() > MOST_EDITS {
            return vec![TextEdit::replace(Span::new(0, old.len()), formatted)];
        }
        (rest, wanted) = (&rest[have.len()..], &wanted[want.len()..]);
    }
    edits
}

/// The starts of two texts that correspond. They are both empty only if the texts are.
fn next_pieces<'a>(have: &'a str, want: &'a str) -> [&'a str; 2] {
    let spaces = [have, want].map(|text| &text[..text.len() - text.trim_start().len()]);
    if spaces != ["", ""] {
        return spaces;
    }
    let same = have.chars().zip(want.chars()).take_while(|(left, right)| left == right && !left.is_whitespace());
    match same.map(|(character, _)| character.len_utf8()).sum() {
        0 => [have, want].map(|text| &text[..text.find(['\n', '\r']).unwrap_or(text.len())]),
        length => [&have[..length]; 2],
    }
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
        assert_snapshot!(crate::testing::lines(edits.iter().map(show)), @"");
        assert_eq!(format_edits(&tree.reparse(&ctlstar_syntax::format(tree))), []);
    }
}
