//! `workspace/executeCommand`, and the solving that the server begins by itself.

pub mod execute;
mod explain;
mod import;
mod inspect;
mod kept;
pub mod live;
mod log;
mod play;
mod present;
mod run;
mod sat;
mod solve;
mod trials;
