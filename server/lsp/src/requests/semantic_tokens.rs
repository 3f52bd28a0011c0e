//! `textDocument/semanticTokens`. The types are all standard ones, so any theme tells inputs from outputs.

use ctlstar_ide::Style;
use ctlstar_spec::SymbolKind;
use ctlstar_syntax::Span;
use tower_lsp::lsp_types::*;

use crate::state::snapshot::Snapshot;

const TYPES: [&str; 11] = [
    "variable",
    "property",
    "typeParameter",
    "function",
    "enum",
    "enumMember",
    "parameter",
    "decorator",
    "keyword",
    "class",
    "namespace",
];
const MODIFIERS: [&str; 8] =
    ["declaration", "readonly", "input", "output", "quantifier", "temporal", "register", "defaultLibrary"];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(SemanticTokenType::new).into(),
        token_modifiers: MODIFIERS.map(SemanticTokenModifier::new).into(),
    }
}

fn look(style: Style) -> (&'static str, &'static [&'static str]) {
    match style {
        Style::Symbol(SymbolKind::Input) => ("variable", &["readonly", "input"]),
        Style::Symbol(SymbolKind::Output) => ("property", &["output"]),
        Style::Symbol(SymbolKind::Register) => ("variable", &["register"]),
        Style::Builtin => ("function", &["defaultLibrary"]),
        Style::Symbol(SymbolKind::Parameter) => ("typeParameter", &[]),
        Style::Symbol(SymbolKind::Definition) => ("function", &[]),
        Style::Symbol(SymbolKind::Enum) => ("enum", &[]),
        Style::Symbol(SymbolKind::EnumValue) => ("enumMember", &[]),
        Style::Local | Style::Symbol(SymbolKind::Argument) => ("parameter", &[]),
        Style::Symbol(SymbolKind::Module) => ("class", &[]),
        Style::Symbol(SymbolKind::Instance) => ("namespace", &[]),
        Style::Label => ("decorator", &[]),
        Style::Quantifier => ("keyword", &["quantifier"]),
        Style::Temporal => ("keyword", &["temporal"]),
    }
}

pub fn answer(snapshot: &Snapshot, visible: Option<Range>) -> SemanticTokens {
    let visible = visible.map_or(Span::new(0, usize::MAX), |range| snapshot.span(range));
    let number = |names: &[&str], name: &str| names.iter().position(|known| *known == name).unwrap_or(0) as u32;
    let mut previous = Position::default();
    let encode = |highlight: ctlstar_ide::Highlight| {
        let (start, (token_type, modifiers)) = (snapshot.text.position(highlight.span.start), look(highlight.style));
        let modifiers = modifiers.iter().chain(highlight.is_declaration.then_some(&"declaration"));
        let previous = std::mem::replace(&mut previous, start);
        SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - if start.line == previous.line { previous.character } else { 0 },
            length: snapshot.abilities.encoding.length(&snapshot.tree().text()[highlight.span.range()]) as u32,
            token_type: number(&TYPES, token_type),
            token_modifiers_bitset: modifiers.map(|name| 1 << number(&MODIFIERS, name)).sum(),
        }
    };
    let data = ctlstar_ide::highlights(snapshot.file(), visible).into_iter().map(encode).collect();
    SemanticTokens { result_id: None, data }
}
