//! What the solver has found out about one meaning of a document.

use std::sync::Arc;

use ctlstar_ide::Meaning;
use ctlstar_library::Verdict;

use crate::state::findings::Findings;

/// A verdict, which holds for as long as the text has this meaning.
#[derive(Clone)]
pub struct Known {
    pub meaning: Arc<Meaning>,
    pub verdict: Verdict,
    pub summary: String,
    /// That it holds only by breaking the assumptions, or that the machine breaks them.
    pub warning: Option<String>,
    pub findings: Option<Arc<Findings>>,
    pub evidence: Evidence,
}

/// Whether the model checker has accepted a machine or a counter-strategy for a verdict.
#[derive(Clone, Copy, PartialEq)]
pub enum Evidence {
    Due,
    Checked,
    /// The search has ended without one. Only a new verdict starts another.
    NotFound,
}

impl Known {
    pub fn new(meaning: &Arc<Meaning>, verdict: Verdict, summary: String) -> Self {
        Self { meaning: meaning.clone(), verdict, summary, warning: None, findings: None, evidence: Evidence::Due }
    }

    /// Adds what an earlier run on the same meaning has found, and this one did not look for.
    pub fn completed_by(mut self, old: Self) -> Self {
        if self.verdict != old.verdict {
            return if self.verdict == Verdict::Unknown { old } else { self };
        }
        if self.evidence == Evidence::Due && old.evidence == Evidence::Checked {
            (self.evidence, self.warning) = (old.evidence, old.warning);
        }
        if self.findings.is_none() && old.findings.is_some() {
            self.findings = old.findings;
            // Only the earlier summary names the conflict.
            if self.verdict == Verdict::Unrealizable {
                self.summary = old.summary;
            }
        }
        self
    }
}

pub fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Realizable => "Realisable",
        Verdict::Unrealizable => "Unrealisable",
        Verdict::Unknown => "Unknown",
    }
}
