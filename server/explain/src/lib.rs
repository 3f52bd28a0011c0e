//! Why a specification is realisable, or why not; checking a given machine; and playing. Knows no source text.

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
mod wishes;
mod witness;

pub use conflict::Conflict;
pub use explanation::{Depth, Explanation, Findings, Hooks, Refutation, Success, explain};
pub use play::{Move, Opponent, Play, Prompt, View};
pub use report::counter_strategy::CounterVerificationReport;
pub use report::json::{
    ChangeReport, ExplanationReport, ItemReport, NotMooreReport, OfferReport, OutOfTypeReport, PathReport, TraceReport,
    VerificationReport, WarningReport, WayOutReport, WishReport, WitnessReport, wish_reports,
};
pub use report::model::{ModelReport, SatisfiabilityReport, StateReport};
pub use satisfiability::{Decision, Evidence, Query, decide};
pub use strategy::Strategy;
pub use subject::{ItemIndex, Label, Subject, Wish};
pub use takeover::{Takeover, takeovers};
pub use values::{NamedBits, NamedStep, ShownValue, TypeReport, Values, VariableReport, VariableRole, variables};
pub use verify::{Verification, verify};
pub use verify_counter_strategy::{CounterVerification, verify_counter_strategy};
pub use warnings::{Warning, WarningKind, assumption_warning, sabotage_warning};
pub use ways_out::{Change, Exception, Number, NumberPlace, Source, WayOut};
pub use wishes::{Granted, WishStatus, grant_wishes};
pub use witness::witnesses_json;
