//! Limits and cancellation for long computations.
