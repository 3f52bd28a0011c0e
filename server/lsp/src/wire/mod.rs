//! Messages on standard input and output. Knows nothing of specifications.

mod dialects;
mod framing;
pub mod outbox;
pub mod progress;
pub mod transport;
