//! Editor features in byte offsets, one to a module. Knows nothing of LSP.
//!
//! An [`Analyser`] turns each version of a document into a [`File`], and a feature is a function of that or of its
//! syntax tree. Every feature works on a file with errors, and can be cancelled through the caller's budget.

mod completion;
mod file;
mod folding;
mod formatting;
mod highlighting;
mod hints;
mod hover;
mod markup;
mod meaning;
mod navigation;
mod outline;
#[cfg(test)]
mod plant_tests;
mod reading;
mod refactor;
mod rename;
#[cfg(test)]
mod scenario_tests;
mod selection;
mod signature;
mod source;
#[cfg(test)]
mod testing;
mod vocabulary;

pub use completion::{Completion, CompletionKind, Completions, completions};
pub use file::{Analyser, File, Options};
pub use folding::{Fold, folds};
pub use formatting::format_edits;
pub use highlighting::{Highlight, Style, highlights};
pub use hints::{Hint, size_hints, size_summary};
pub use hover::{Hover, hover};
pub use markup::{Markup, count, shorten};
pub use meaning::Meaning;
pub use navigation::{Occurrence, definition, is_shared, occurrences};
pub use outline::{Entry, EntryKind, outline};
pub use refactor::{Refactoring, RefactoringKind, add_assumption, make_mealy, refactorings};
pub use rename::{prepare_rename, rename};
pub use selection::selection_spans;
pub use signature::{Signature, signature};
pub use source::{excerpt, matches_query};
