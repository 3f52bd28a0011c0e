//! The effort of the engines for finite traces.

use ctlstar_budget::Growing;

/// An invariant that looks at most this many steps ahead is checked on latches that hold the signals' last values.
pub(crate) const LONGEST_PLAIN_CHECK: u32 = 2;
/// For finding which obligations can hold together. Without that an automaton is right, but may not be minimal: a
/// deadline of 14 steps in nested `X`s then takes 300 times the steps.
pub(crate) const MINIMISING_STEPS: u64 = 5_000_000;

/// Checks enter their conjunction in groups of this many. On the competition's games 4 took fewer steps than 1 or 16.
pub(crate) const CHECKS_JOINED_FIRST: usize = 4;
/// For small output functions, in place of those that keep each output off where they can. About a second.
/// Without them, the competition's Chomp on 2 × 7 squares takes three times the steps.
pub(crate) const SMALL_FUNCTIONS_STEPS: u64 = 20_000_000;
/// Of those, for finding the latches and inputs that the outputs can do without.
pub(crate) const DETERMINISING_STEPS: u64 = 3_000_000;

/// The steps for each turn of the attractor. Most games are over within the first, which is a few milliseconds. The
/// search for the reachable states gets half as many in between.
pub(crate) const ATTRACTOR_TURNS: Growing = Growing { first: 200_000, factor: 2 };
