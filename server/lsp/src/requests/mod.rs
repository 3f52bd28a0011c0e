//! The requests, each turning what `ctlstar_ide` finds into what the client says that it can take.

pub mod code_actions;
pub mod code_lens;
pub mod completion;
pub mod diagnostic;
pub mod document_symbols;
pub mod formatting;
pub mod hover;
mod importers;
pub mod inlay_hints;
mod markup;
pub mod navigation;
pub mod ranges;
pub mod rename;
pub mod semantic_tokens;
pub mod signature_help;
pub mod workspace_symbols;
