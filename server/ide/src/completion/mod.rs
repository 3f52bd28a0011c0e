//! What to offer at the cursor.

mod context;
mod names;
mod patterns;
#[cfg(test)]
mod tests;
mod words;

use ctlstar_spec::{Builtin, SymbolKind};
use ctlstar_syntax::{Language, SectionKind, Span, TextEdit};

use crate::File;
use crate::markup::Markup;
use context::Expected;

#[derive(Clone, Debug, PartialEq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: String,
    pub documentation: Markup,
    /// What to insert, with `${1:placeholders}`, `$1` and `$0`. It has no other `$` and no backslash.
    pub snippet: String,
    /// The `IMPORT` that it needs.
    pub import: Option<TextEdit>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CompletionKind {
    Symbol(SymbolKind),
    Local,

    Keyword,
    Operator,
    Snippet,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Completions {
    /// The word that each replaces.
    pub span: Span,
    /// The most useful first.
    pub items: Vec<Completion>,
    /// Some names are left out, so ask again after the next letter.
    pub is_partial: bool,
    /// One of a few named values is due, so the list is worth opening before any letter is typed.
    pub is_choice: bool,
}

pub fn completions(file: &File, offset: usize) -> Completions {
    let tree = file.tree();
    let word = context::word_at(tree.text(), offset);
    let span = Span::new(word.start, offset);
    let Some(expected) = context::expected(tree, word) else { return Completions { span, ..Default::default() } };
    let (mut items, is_partial) = names::offer(file, expected, span);
    let in_assumption = tree.section_at(offset).is_some_and(words::binds_environment);
    let in_scenario = tree.section_at(offset) == Some(SectionKind::Scenario);
    let is_ctls = tree.language() == Language::Ctls;
    let has_quantifiers = is_ctls && !in_assumption;
    items.extend(match expected {
        Expected::Section(wrapper) => words::sections(tree, wrapper),
        Expected::Field => words::fields(is_ctls),
        Expected::Import => words::imports(),
        Expected::Type if is_ctls => words::types(),
        Expected::Then => words::then(),
        Expected::FieldValue(field) => words::field_values(field),
        Expected::Definition => words::definitions(is_ctls),
        Expected::Property => [words::prefixes(has_quantifiers), words::patterns(has_quantifiers)].concat(),
        Expected::Operand if tree.section_at(offset).is_some_and(|section| section.holds_definitions()) => {
            [words::prefixes(has_quantifiers), words::infixes(), words::numeric(), words::guards()].concat()
        }
        Expected::Operand if in_scenario => words::without_future(words::prefixes(false)),
        Expected::Operator if in_scenario => words::without_future(words::infixes()),
        Expected::Statement => words::statements(),
        Expected::Expect => words::expect(),
        Expected::Operand => words::prefixes(has_quantifiers),
        Expected::Number => words::numeric(),
        Expected::Operator => words::infixes(),
        Expected::Type | Expected::Module => names::unimported_devices(file),
        Expected::Signal | Expected::Bus | Expected::Value | Expected::Member | Expected::Input | Expected::Setting => {
            Vec::new()
        }
    });
    if is_ctls && matches!(expected, Expected::Property | Expected::Operand | Expected::Value) {
        items.extend(words::builtins(|builtin| {
            crate::source::is_free(file, builtin) && !(in_scenario && builtin == Builtin::Next)
        }));
    }
    if is_ctls && matches!(expected, Expected::Property | Expected::Operand) {
        items.extend(names::unimported_patterns(file, span));
    }
    let is_choice = match expected {
        Expected::Value | Expected::Setting => !file.analysis.values_that_fit(span.start).is_empty(),
        Expected::FieldValue(_) | Expected::Member | Expected::Module => !items.is_empty(),
        _ => false,
    };
    Completions { span, items, is_partial, is_choice }
}

impl Completion {
    fn new(label: &str, snippet: &str, kind: CompletionKind, detail: &str, documentation: Option<Markup>) -> Self {
        let documentation = documentation.unwrap_or_default();
        Self { label: label.into(), kind, detail: detail.into(), documentation, snippet: snippet.into(), import: None }
    }

    /// What to insert where snippets are not understood: each placeholder's own text.
    pub fn plain_text(&self) -> String {
        let mut pieces = self.snippet.split('$');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match piece.strip_prefix('{').and_then(|rest| rest.split_once(':')) {
                Some((_, rest)) => text += &rest.replacen('}', "", 1),
                None => text += piece.trim_start_matches(|c: char| c.is_ascii_digit()),
            }
        }
        text
    }
}
