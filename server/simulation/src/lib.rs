//! Runs a controller against inputs that keep the assumptions. Knows nothing of source text.
//!
//! A [`Plant`] chooses the inputs that nobody has set. A [`Simulator`] closes the loop with a controller's gates, and
//! [`simulate`] drives that at random.

mod plant;
mod random;
mod recording;
mod simulator;
mod wires;

pub use plant::{Breach, Plant, PlantState};
pub use random::{Activity, Cause, Plan, Statistics, Waits, default_steps, simulate};
pub use recording::Recording;
pub use simulator::Simulator;
