//! CTL* formulas, specifications and the reduction to LTL. Knows nothing of source text.

mod atoms;
mod coalition;
mod expression;
mod finite;
mod formula;
mod intern;
mod lower;
mod normal;
mod predicate;
mod print;
mod problem;
pub mod random;
mod reduction;
mod rewrite;
mod signal;
mod specification;
mod term;
mod variable;
mod window;
mod wire;

pub use atoms::Atoms;
pub use coalition::Coalition;
pub use expression::{Application, Expression};
pub use finite::ALIVE;
pub use formula::{Boolean, Formula, Kind, Logic, Shape, Typed, TypedFormula, deeper};
pub use lower::cost::GateCount;
pub use lower::{Alarm, Lowering};
pub use predicate::{Comparison, Past, Predicate, Relation};
pub use print::{Dialect, Printed};
pub use problem::{MachineKind, Problem};
pub use reduction::{Atomised, Encoding, Quantified, Quantifier, Reduction};
pub use signal::{BusBit, Latch, Register, Role, Signal, SignalInfo, Signals, Valuation};
pub use specification::{Item, Paths, Section, Specification};
pub use term::{Operator, Term, TermError};
pub use variable::{Enum, Type, Value, Variable};
pub use window::Window;
