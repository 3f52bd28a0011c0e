//! What differs from one client to the next: what it can do, its settings, and how it counts positions.

pub mod abilities;
pub mod paths;
pub mod progress;
pub mod settings;
pub mod text;
