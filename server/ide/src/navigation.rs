//! From a name to its declaration and to its other occurrences.

use ctlstar_spec::{FilePlace, Library, Resolution};
use ctlstar_syntax::{ItemKind, Span, TokenKind};

use crate::{File, source};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Occurrence {
    pub span: Span,
    pub is_declaration: bool,
}

/// The declaration of a name, or the start of the file that an `IMPORT` names.
pub fn definition(file: &File, offset: usize) -> Option<Span> {
    let ItemKind::Import(target) = file.tree().item_at(offset).kind() else {
        return Some(source::resolve(file, file.tree().name_at(offset)?)?.span());
    };
    let place = match target.kind {
        _ if !target.span.touches(offset) => return None,
        TokenKind::String => FilePlace::Path(file.beside(target.text.trim_matches('"'))?),
        _ => FilePlace::Library(Library::named(target.text)?),
    };
    file.analysis
        .sources()
        .files()
        .iter()
        .find(|imported| imported.place == place)
        .map(|imported| Span::at(imported.start))
}

/// Whether other files can use the name too. They cannot use a local or a label, and the library's names are fixed.
pub fn is_shared(file: &File, offset: usize) -> bool {
    let resolution = file.whole().name_at(offset).and_then(|name| source::resolve(file, name));
    matches!(resolution, Some(Resolution::Symbol(symbol)) if !file.analysis.sources().is_in_library(symbol.span))
}

pub fn occurrences(file: &File, offset: usize) -> Vec<Occurrence> {
    let Some(resolution) = file.whole().name_at(offset).and_then(|name| source::resolve(file, name)) else {
        return Vec::new();
    };
    let spans = source::occurrences(file, resolution).into_iter().map(|name| name.span());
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
