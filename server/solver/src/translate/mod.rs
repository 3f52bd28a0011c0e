//! From a formula to what an engine solves.

pub(crate) mod objective;
pub(crate) mod route;
