//! From a formula to what an engine solves.

pub(crate) mod deadlines;
pub(crate) mod game;
pub(crate) mod latches;
pub(crate) mod objective;
pub(crate) mod route;
pub(crate) mod witnesses;
