//! A controller or a monitor as a small program in the specification's own terms.
//!
//! A [`Draft`] has one rule for each output and for each piece of memory, over the specification's expressions.
//! An [`Interpreter`] runs it, and [`Phrases`] shows it. A [`Program`] is the same with equal parts in loops:
//! that is what each language prints, and what a circuit is lowered from.

mod draft;
mod interpreter;
mod phrases;
mod print;
mod program;

pub use draft::{Claim, Decision, Draft, Gates, Memory, Rule, Unfit, read};
pub use interpreter::{Interpreter, Slot};
pub use phrases::{Phrase, Phrases, Piece};
pub use print::{Naming, export};
pub use program::{Lowered, Program};
