//! Why a specification is realisable, or why not; checking a given machine; and playing. Knows no source text.

mod conflict;
mod defeat;
mod explanation;
mod offers;
mod oracle;
mod play;
mod report;
mod sabotage;
mod subject;
#[cfg(test)]
mod tests;
mod trace;
mod values;
mod verify;
mod warnings;
mod ways_out;
mod witness;

pub use conflict::Conflict;
pub use explanation::{Depth, Explanation, Findings, Refutation, Success, explain};
pub use play::{Move, Opponent, Play, Prompt, View};
pub use report::json::{
    ChangeReport, ExplanationReport, ItemReport, NotMooreReport, OfferReport, PathReport, TraceReport,
    VerificationReport, WarningReport, WayOutReport, WishReport, WitnessReport,
};
pub use subject::{ItemIndex, Label, Subject};
pub use values::{NamedBits, NamedStep, ShownValue, TypeReport, Values, VariableReport, VariableRole, variables};
pub use verify::{Verification, verify};
pub use warnings::{Warning, WarningKind, assumption_warning};
pub use ways_out::{Change, WayOut};
pub use witness::witnesses_json;
