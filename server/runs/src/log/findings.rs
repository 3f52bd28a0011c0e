//! What a log shows of a specification.

use std::ops::Range;

use ctlstar_logic::Variable;
use serde::{Deserialize, Serialize};

use crate::monitor::Unjudged;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Findings {
    /// The steps that were checked.
    pub steps: u64,
    /// The ports, and then the registers.
    pub variables: Vec<Variable>,
    /// Each item's first. The earliest come first, and within a step those of the assumptions.
    pub failures: Vec<Failure>,
    pub owed: Vec<Owed>,
    /// Each after its item.
    pub unjudged: Vec<(usize, Unjudged)>,
    /// The line in which the log was cut off.
    pub cut_at: Option<u64>,
    /// On how the log was read.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Failure {
    pub step: u64,
    /// The line of the log that gives this step.
    pub line: u64,
    pub is_assumption: bool,
    pub cause: Cause,
    /// It had been waiting for something from this step on.
    pub since: Option<u64>,
    /// One item, or all of a property that they break together; none for a value outside its type.
    pub items: Range<usize>,
    /// The positions in [`Findings::variables`] of those that it speaks of.
    pub relevant: Vec<usize>,
    /// Only the first few failures have one.
    pub excerpt: Option<Excerpt>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    Broken,
    /// No continuation can keep the property, though no step so far has broken it.
    Doomed,
    /// A finite trace has ended while something was owed.
    Ended,
    /// The one relevant variable has this value, as the log spells it.
    OutsideType(String),
}

/// The steps around a failure.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Excerpt {
    pub first: u64,
    /// Each has a number for each of [`Findings::variables`].
    pub rows: Vec<Vec<i64>>,
}

/// An item that still waits for something after the last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Owed {
    pub item: usize,
    /// It has waited in each step from this one on.
    pub since: u64,
}
