//! Word automata for LTL, the tree automaton for CTL*, and their sizes. Knows nothing of source text.

mod aht;
mod degeneralise;
mod generalised;
mod nbw;
mod reduce;
mod reports;
mod sizes;
mod tableau;

pub use aht::{Aht, AhtPart};
pub use ctlstar_graph::Components;
pub use nbw::{Effort, Nbw, NbwEdge, NbwState, TooLarge, is_satisfiable};
pub use reports::{Dual, ItemStats, LtlProblem, PartStats, ReportError, Stats, Translation, draw, stats};
pub use sizes::{Count, Part, Sizer, Sizes};
