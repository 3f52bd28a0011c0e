//! All that the server knows. Nothing here starts any work.

pub mod document;
pub mod findings;
pub mod imports;
pub mod kept;
pub mod known;
pub mod play;
pub mod remark;
pub mod scratch;
pub mod session;
pub mod slots;
pub mod snapshot;
pub mod trials;
pub mod workspace;
