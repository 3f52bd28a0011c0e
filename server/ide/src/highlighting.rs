//! The colours that only an analysis can give: what each name is, and which letters are quantifiers.

use ctlstar_spec::{Resolution, SymbolKind};
use ctlstar_syntax::{Bracket, Name, Span, Token, TokenKind};

use crate::source::builtin;
use crate::{File, source};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Highlight {
    /// Always within one line.
    pub span: Span,
    pub style: Style,
    pub is_declaration: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Symbol(SymbolKind),
    Builtin,
    Local,
    Label,

    Quantifier,
    Temporal,
}

/// For the items that reach into `visible`, in the order of the text.
pub fn highlights(file: &File, visible: Span) -> Vec<Highlight> {
    let mut found = Vec::new();
    for item in file.tree().items().filter(|item| item.span().end >= visible.start && item.span().start <= visible.end)
    {
        ctlstar_budget::tick();
        found.extend(item.tokens().filter_map(of_word));
        found.extend(item.names().filter_map(|name| of_name(file, name)));
    }
    found.retain(|highlight| highlight.span.end > visible.start && highlight.span.start < visible.end);
    found.sort_by_key(|highlight| highlight.span);
    found
}

fn of_word(token: Token) -> Option<Highlight> {
    let style = match token.kind {
        TokenKind::Unary(op) if op.is_quantifier() => Style::Quantifier,
        TokenKind::Open(Bracket::Angles) | TokenKind::Close(Bracket::Angles) => Style::Quantifier,
        TokenKind::Unary(op) if op.is_temporal() || op.is_past() => Style::Temporal,
        TokenKind::Binary(op) if op.is_temporal() || op.is_past() => Style::Temporal,
        _ => return None,
    };
    Some(Highlight { span: token.span, style, is_declaration: false })
}

fn of_name(file: &File, name: Name) -> Option<Highlight> {
    let Some(resolution) = source::resolve(file, name) else {
        let highlight = Highlight { span: name.span(), style: Style::Builtin, is_declaration: false };
        return builtin(file, name).map(|_| highlight);
    };
    let style = match resolution {
        Resolution::Label(_) => Style::Label,
        Resolution::Local(_) => Style::Local,
        Resolution::Symbol(symbol) => Style::Symbol(symbol.kind),
    };
    Some(Highlight { span: name.span(), style, is_declaration: resolution.span() == name.span() })
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::testing::{Fixture, lines};

    #[test]
    fn a_new_word_has_the_colour_of_its_use() {
        let fixture = Fixture::new(
            "INPUTS { S; count; } REGISTERS { m: {LOW} = LOW then m; } ASSERT { S S Y count(count) > 0; }",
        );
        let styles: Vec<_> =
            highlights(&fixture.file, Span::new(0, usize::MAX)).iter().map(|found| found.style).collect();
        use Style::*;
        assert_eq!(
            styles,
            [
                Symbol(SymbolKind::Input),
                Symbol(SymbolKind::Input),
                Symbol(SymbolKind::Register),
                Symbol(SymbolKind::EnumValue),
                Symbol(SymbolKind::EnumValue),
                Symbol(SymbolKind::Register),
                Symbol(SymbolKind::Input),
                Temporal,
                Temporal,
                Builtin,
                Symbol(SymbolKind::Input)
            ]
        );
    }

    #[test]
    fn tells_inputs_from_outputs_and_locals_from_what_they_hide() {
        let fixture = Fixture::new(
            "INPUTS { r; } OUTPUTS { g; } DEFINITIONS { f(r) = r U g; } GUARANTEE { a: EF f(r) -> oops; }",
        );
        let show = |found: Highlight| {
            format!(
                "{} {:?}{}",
                fixture.source(found.span),
                found.style,
                if found.is_declaration { " declared" } else { "" }
            )
        };
        assert_snapshot!(lines(highlights(&fixture.file, Span::new(0, usize::MAX)).into_iter().map(show)), @r"
        r Symbol(Input) declared
        g Symbol(Output) declared
        f Symbol(Definition) declared
        r Local declared
        r Local
        U Temporal
        g Symbol(Output)
        a Label declared
        E Quantifier
        F Temporal
        f Symbol(Definition)
        r Symbol(Input)
        ");
        assert_eq!(highlights(&fixture.file, Span::new(0, 12)).len(), 1);
    }
}
