//! From a name to its declaration and to its other occurrences.

use ctlstar_syntax::Span;

use crate::File;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Occurrence {
    pub span: Span,
    pub is_declaration: bool,
}

pub fn definition(file: &File, offset: usize) -> Option<Span> {
    Some(file.analysis.resolve(file.tree().name_at(offset)?)?.span())
}

pub fn occurrences(file: &File, offset: usize) -> Vec<Occurrence> {
    let Some(resolution) = file.tree().name_at(offset).and_then(|name| file.analysis.resolve(name)) else {
        return Vec::new();
    };
    let spans = file.analysis.occurrences(resolution).into_iter().map(|name| name.span());
    spans.map(|span| Occurrence { span, is_declaration: span == resolution.span() }).collect()
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::testing::Fixture;

    fn marked(snippet: &str) -> String {
        let fixture = Fixture::new(snippet);
        let found = occurrences(&fixture.file, fixture.cursor());
        assert_eq!(
            definition(&fixture.file, fixture.cursor()),
            found.iter().find(|each| each.is_declaration).map(|each| each.span)
        );
        let mark = |each: &Occurrence| {
            ctlstar_syntax::TextEdit::insert(each.span.start, if each.is_declaration { "◆" } else { "◇" })
        };
        ctlstar_syntax::apply_edits(fixture.text(), &found.iter().map(mark).collect::<Vec<_>>())
    }

    #[test]
    fn follows_scopes_and_reaches_into_broken_items() {
        assert_snapshot!(marked("DEFINITIONS { f(r) = !r; } INPUTS { r; } GUARANTEE { f(r$0); G (r -> ; }"), @"DEFINITIONS { f(r) = !r; } INPUTS { ◆r; } GUARANTEE { f(◇r); G (◇r -> ; }");
        assert_snapshot!(marked("GUARANTEE { &&[0 <= i < 2] g[$0i] && ||[0 <= i < 2] g[i]; }"), @"GUARANTEE { &&[0 <= ◆i < 2] g[◇i] && ||[0 <= i < 2] g[i]; }");
        assert_snapshot!(marked("GUARANTEE { $0unknown; }"), @"GUARANTEE { unknown; }");
    }
}
