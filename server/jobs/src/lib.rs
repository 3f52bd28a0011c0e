//! Solving in child processes, and the reports of its results.
