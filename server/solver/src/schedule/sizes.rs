//! How the `sat` engine shares its steps: among the values of k, between the shapes, and among the sizes.
//!
//! Each `…_pass` is as in stride scheduling: whatever has the lowest one gets the next turn.

use crate::engines::sat::Shape;

/// In a race the engine gives up at these sizes, so as not to take the memory that the others need.
pub(crate) const TRANSLATION_STEPS_IN_RACE: u64 = 30_000_000;
pub(crate) const CLAUSES_IN_RACE: u64 = 3_000_000;
/// Longer chains are not tried, since their failure proves nothing.
pub(crate) const MOST_CHAIN_CLAUSES: u64 = 500_000;
/// No larger size is begun once the queries would have this many clauses together, which bounds their memory.
pub(crate) const CLAUSES_AHEAD: u64 = 500_000;

/// The steps that the first k, and the search among all machines, have to themselves. They settle most small problems.
const HEAD_START_STEPS: u64 = 200_000;
/// Chains get half of the time until they have had this many steps. A chain that exists is mostly found early.
const EARLY_CHAIN_STEPS: u64 = 50_000_000;
/// From then on they get an eighth.
const LATE_CHAIN_STRIDE: u64 = 7;
/// The shortest turn of a query, since each call of the SAT solver has a cost of its own.
const SHORTEST_TURN_STEPS: u64 = 30_000;
/// A turn adds this fraction to a query's work: hard queries are seldom interrupted, and none gets far ahead.
const TURN_DIVISOR: u64 = 4;
/// The stride of the smallest size. Only its refutation raises the lower bound.
const SMALLEST_SIZE_STRIDE: u64 = 4;

struct Spacing {
    /// The next size is larger by `gap + states / gap_divisor`.
    gap: usize,
    gap_divisor: usize,
    /// What each larger size adds to the stride.
    added_stride: u64,
}

/// Spare states cost little in a chain, so its sizes are further apart and get more equal shares.
fn spacing(shape: Shape) -> Spacing {
    match shape {
        Shape::Any => Spacing { gap: 1, gap_divisor: 6, added_stride: 4 },
        Shape::Chain => Spacing { gap: 3, gap_divisor: 3, added_stride: 1 },
    }
}

/// The work that the search for a k counts as having had when it begins.
pub(crate) fn first_work_at_k(k: usize) -> u64 {
    HEAD_START_STEPS * (k as u64 - 1)
}

/// A larger k gets a smaller share, since most specifications need a small one.
pub(crate) fn k_pass(k: usize, work: u64) -> u64 {
    work * k as u64
}

/// To be held against the work of the search among all machines.
pub(crate) fn chain_pass(work: u64) -> u64 {
    HEAD_START_STEPS + work.min(EARLY_CHAIN_STEPS) + LATE_CHAIN_STRIDE * work.saturating_sub(EARLY_CHAIN_STEPS)
}

/// For the query that has `smaller` others below it.
pub(crate) fn size_pass(shape: Shape, smaller: usize, work: u64) -> u64 {
    work.saturating_mul(SMALLEST_SIZE_STRIDE + spacing(shape).added_stride * smaller as u64)
}

pub(crate) fn size_after(shape: Shape, states: usize) -> usize {
    let Spacing { gap, gap_divisor, .. } = spacing(shape);
    states + gap + states / gap_divisor
}

/// The steps for the next turn of a query that has had `work`.
pub(crate) fn turn_steps(work: u64) -> u64 {
    SHORTEST_TURN_STEPS.max(work / TURN_DIVISOR)
}
