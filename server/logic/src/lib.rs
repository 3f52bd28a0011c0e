//! CTL* formulas, specifications and the reduction to LTL.
