//! What runs when.

mod portfolio;
pub(crate) mod race;
pub(crate) mod turns;
