//! Machines with fewer states: within a budget of steps, or with a proof that none is smaller.

pub(crate) mod minimal;
pub(crate) mod shrink;
