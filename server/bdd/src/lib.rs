//! Interruptible binary decision diagrams over signals (Bryant, 1986).
//!
//! We keep our own because the solver needs three things that the published crates lack together: every operation
//! obeys a `ctlstar_budget::Budget`, a manager costs nothing to create, and leaves may carry values.
//! An interrupted operation leaves its manager sound. A manager never frees a node; a [`Space`] does.

mod apply;
mod cover;
mod inspect;
mod manager;
mod sift;
mod space;
mod substitute;

pub use cover::Cube;
pub use manager::{Bdd, Bdds, Branch};
pub use space::{Set, Space};
pub use substitute::Memo;
