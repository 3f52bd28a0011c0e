//! Refactorings. Each is tried out first, and offered only if the file then means what it should.

mod expand;
mod extract;
mod inline;
mod insert;
mod substitute;
#[cfg(test)]
mod tests;
mod trigger;

use ctlstar_logic::Item;
use ctlstar_spec::{Analysis, SymbolKind};
use ctlstar_syntax::{Span, TextEdit};

use crate::File;
pub(crate) use insert::import_library;
pub use insert::{add_assumption, make_mealy};

#[derive(Clone, Debug, PartialEq)]
pub struct Refactoring {
    pub title: String,
    pub kind: RefactoringKind,
    pub edits: Vec<TextEdit>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RefactoringKind {
    Extract,
    Inline,
    /// Expanding a big operator.
    Rewrite,
    /// Adding a guarantee, which is the only one that changes the meaning.
    Strengthen,
}

pub fn refactorings(file: &File, selection: Span) -> Vec<Refactoring> {
    let selected = &file.tree().text()[selection.range()];
    let start = selection.end - selected.trim_start().len();
    let selection = Span::new(start, start + selected.trim().trim_end_matches(';').len());
    if file.tree().item_at(start).is_broken() {
        return Vec::new();
    }
    let candidates = [extract::extract, inline::inline, expand::expand, trigger::trigger];
    let found = candidates.into_iter().filter_map(|refactor| refactor(file, selection));
    found.filter(|refactoring| keeps_comments(file, refactoring) && is_sound(file, refactoring)).collect()
}

fn keeps_comments(file: &File, Refactoring { edits, .. }: &Refactoring) -> bool {
    edits.iter().all(|edit| {
        let tokens = file.tree().item_at(edit.span.start).tokens_from(edit.span.start);
        let mut lost =
            tokens.take_while(|token| token.span.end <= edit.span.end).filter(|token| token.kind.is_comment());
        lost.all(|comment| edits.iter().any(|edit| edit.text.contains(comment.text)))
    })
}

/// The end of the title of a refactoring that writes out what may depend on parameters. It is `None` if a setting
/// overrides one, since the result would then not fit the file's own value.
fn for_present_parameters(file: &File) -> Option<String> {
    const MOST_SHOWN: usize = 3;
    let parameters = || file.analysis.symbols().iter().filter(|symbol| symbol.kind == SymbolKind::Parameter);
    if parameters().any(|parameter| file.is_overridden(&parameter.name)) {
        return None;
    }
    let values = parameters().filter_map(|parameter| Some(format!("{} = {}", parameter.name, parameter.number?)));
    let values: Vec<_> = values.take(MOST_SHOWN).collect();
    Some(if values.is_empty() { String::new() } else { format!(", for {}", values.join(", ")) })
}

fn is_sound(file: &File, refactoring: &Refactoring) -> bool {
    let after = file.after(&refactoring.edits);
    let errors = after.diagnostics().iter().filter(|diagnostic| diagnostic.is_error()).count();
    let (old, new) = (file.analysis.specification(), after.specification());
    let is_kept = match refactoring.kind {
        RefactoringKind::Strengthen => {
            let is_new = |added: &Item| old.items.iter().all(|item| item.formula != added.formula);
            let first_change = old.items.iter().zip(&new.items).take_while(|(old, new)| old == new).count();
            new.items.len() > old.items.len() && is_new(&new.items[first_change])
        }
        RefactoringKind::Extract | RefactoringKind::Inline | RefactoringKind::Rewrite => {
            let wishes = |analysis: &Analysis| analysis.wishes().into_iter().map(|wish| wish.item);
            old == new && wishes(&file.analysis).eq(wishes(&after)) && file.analysis.actions().eq(after.actions())
        }
    };
    is_kept && errors <= file.errors().count()
}

/// `stem`, or else `stem2`, `stem3`, and so on.
fn fresh_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    [stem.to_owned()].into_iter().chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}
