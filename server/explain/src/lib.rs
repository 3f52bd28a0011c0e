//! Why a specification is realisable, or why not; checking a given machine; and playing. Knows no source text.
//!
//! Its modules form layers, each of which uses only those before it:
//!
//! 1. `words`, `subject`, `values`, `relevance`: the specification as the user names it.
//! 2. `oracle`, `lowered`, `stepper`, `runs`: questions to the solver and to the model checkers.
//! 3. One module for each finding, such as `conflict`, `defeat`, `ways_out`, `witness` and `warnings`.
//! 4. `play`, `explanation`, `verify` and `satisfiability`, which put findings together.
//! 5. `report`: words and JSON.

mod conflict;
mod contradiction;
mod defeat;
mod demand;
mod explanation;
mod lowered;
mod offers;
mod oracle;
mod play;
mod relevance;
mod report;
mod runs;
mod satisfiability;
mod stepper;
mod strategy;
mod subject;
mod takeover;
#[cfg(test)]
mod tests;
mod trace;
mod values;
mod verify;
mod verify_counter_strategy;
mod warnings;
mod ways_out;
mod why;
mod wishes;
mod witness;
mod words;

pub use conflict::Conflict;
pub use explanation::{Depth, Explanation, Hooks, Refutation, Success, explain};
pub use play::{Length, Move, Opponent, Play, PlayedStep, Preview, Prompt, View};
pub use report::counter_strategy::CounterVerificationReport;
pub use report::json::{
    ChangeReport, ExplanationReport, ItemReport, NotMooreReport, OfferReport, OutOfTypeReport, PathReport, TraceReport,
    VerificationReport, WarningReport, WayOutReport, WishReport, WitnessReport, wish_reports, witnesses_json,
};
pub use report::log::{ExcerptReport, LogCheck, LogReport};
pub use report::model::{ModelReport, SatisfiabilityReport, StateReport};
pub use satisfiability::{Decision, Evidence, Query, decide};
pub use strategy::Strategy;
pub use subject::{ItemIndex, Label, Number, NumberPlace, Subject, WarningKind, Wish};
pub use takeover::{Takeover, takeovers};
pub use values::{NamedBits, NamedStep, ShownValue, TypeReport, Values, VariableReport, VariableRole, variables};
pub use verify::{Verification, verify};
pub use verify_counter_strategy::{CounterVerification, verify_counter_strategy};
pub use warnings::{Warning, assumption_warning, sabotage_warning};
pub use ways_out::{Change, Exception, Source, WayOut};
pub use why::{Cause, Reasons, Why};
pub use wishes::{Granted, WishStatus, grant_wishes};
pub use words::{counted, listed_up_to};
