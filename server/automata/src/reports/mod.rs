//! What `stats`, `draw` and `translate` print, for the command line and the language server alike.

mod draw;
mod dual;
mod finite;
mod hoa;
mod stats;
mod translate;

pub use self::draw::draw;
pub use self::dual::Dual;
pub use self::stats::{ItemStats, PartStats, Stats, stats};
pub use self::translate::{LtlProblem, Translation};
use crate::sizes::{Count, Sizer, Sizes};

/// The most nodes that a formula may have to be written out.
const PRINTED_NODES: u64 = 50_000_000;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, serde::Serialize, serde::Deserialize)]
pub enum ReportError {
    #[error("the automata of the `E` subformulas are too large to find the complete k; give a k with `--k`")]
    UnknownCompleteK,
    #[error(
        "the automata of the `E` subformulas are too large to find the complete k, which the reduction's dual needs"
    )]
    UnprovedK,
    #[error("under a coalition no k is known to be complete, so the reduction's dual proves nothing")]
    NoCompleteK,
    #[error("the dual at k = {k} proves nothing, since the complete k is {complete}; give at least that, or no `--k`")]
    BelowCompleteK { k: usize, complete: usize },
    #[error("the LTL formula has {0} nodes, and at most {PRINTED_NODES} can be written out")]
    FormulaTooLarge(u64),
    #[error("the automaton for `{0}` is too large to draw")]
    AutomatonTooLarge(String),
    #[error("the tree automaton and its sizes are for infinite traces, and this specification is `Finite`")]
    FiniteTraces,
}

/// The given k, or else the complete one.
fn chosen_k(k: Option<usize>, sizes: &Sizes, sizer: &Sizer) -> Result<usize, ReportError> {
    let complete = || Count::exact(sizes.complete_k(sizer)).map(|k| k as usize);
    k.or_else(complete).ok_or(ReportError::UnknownCompleteK)
}

/// A string literal as HOA and DOT both write it.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
