//! CTL* formulas, specifications and the reduction to LTL. Knows nothing of source text.

mod formula;
mod intern;
mod normal;
mod print;
mod problem;
pub mod random;
mod reduction;
mod rewrite;
mod signal;
mod specification;
mod wire;

pub use formula::{Formula, Kind, deeper};
pub use print::{Dialect, Printed};
pub use problem::{MachineKind, Problem};
pub use reduction::{Atomised, Encoding, Quantified, Quantifier, Reduction};
pub use signal::{BusBit, Role, Signal, SignalInfo, Signals, Valuation};
pub use specification::{Item, Section, Specification};
