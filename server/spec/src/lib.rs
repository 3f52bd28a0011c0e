//! From a syntax tree to a specification: names, types, expansion and lints.
//!
//! [`Analysis`] is the way in. It never fails: an item with an error is reported and left out, and each error is
//! reported once, where its cause is. Where a formula came from is worked out on demand, by expanding its item again.

mod analysis;
mod barrier;
mod builtin;
mod cache;
mod conjuncts;
mod edits;
mod enums;
mod expand;
mod expansions;
mod first_step;
mod info;
pub mod library;
pub mod limits;
mod lints;
mod modules;
mod names;
mod overrides;
mod properties;
mod scenarios;
mod slips;
mod sources;
mod symbols;
mod title;
mod types;
mod vocabulary;

pub use analysis::{Analysis, Resolution};
pub use builtin::Builtin;
pub use cache::Cache;
pub use conjuncts::{Conjunct, one_line};
pub use expand::Step;
pub use expansions::{Expansion, Polarity};
pub use library::Library;
pub use lints::{Allowances, SlowLintCache};
pub use overrides::{Overrides, ParameterValue};
pub use scenarios::{Action, Scenario, Statement};
pub use sources::{Disk, FilePlace, Loader, SourceFile, SourceText, Sources};
pub use symbols::{Symbol, SymbolFacts, SymbolId, SymbolKind, Symbols};
pub use types::ExprType;
pub use vocabulary::{Cited, Definition, Preset, PresetUse, Vocabulary};
