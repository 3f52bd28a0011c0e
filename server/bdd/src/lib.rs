//! Interruptible binary decision diagrams over signals (Bryant, 1986), with complement edges.
//!
//! | type | use it for | memory | order |
//! |---|---|---|---|
//! | [`Bdds`] | guards, automata, and diagrams with valued leaves | only grows; costs nothing to create | fixed |
//! | [`Space`] | fixpoints over sets of states | frees what no [`Set`] holds | sifted as it grows |
//!
//! Equal functions of one manager are equal handles. Negation takes constant time, and an operation on two diagrams
//! at most the product of their sizes; a quantifier or a substitution can take exponential time. Every operation
//! obeys the thread's `ctlstar_budget::Budget`, and an interrupted one leaves its manager sound.

mod apply;
mod cache;
mod clusters;
mod collect;
mod cover;
mod inspect;
mod manager;
mod quantify;
mod sift;
mod simplify;
mod space;
mod substitute;
#[cfg(feature = "trace")]
mod trace;

pub use clusters::Clusters;
pub use cover::Cube;
pub use manager::{Bdd, Bdds, Branch};
pub use space::{Set, Sifting, Space, Substitution};
pub use substitute::Memo;
