//! Interruptible binary decision diagrams.
