//! The job behind the editor's warning that a machine wins by breaking the assumptions.

use ctlstar_explain::{Subject, Warning, assumption_warning};
use ctlstar_machine::Controller;
use serde::{Deserialize, Serialize};

use crate::{Job, JobError, Reporter};

#[derive(Serialize, Deserialize)]
pub struct AuditAssumptions {
    pub subject: Subject,
    pub controller: Controller,
}

impl Job for AuditAssumptions {
    const NAME: &'static str = "audit";
    type Output = Option<Warning>;

    fn work(self, _: &Reporter<Self::Output>) -> Result<Self::Output, JobError> {
        Ok(assumption_warning(&self.subject, &self.controller))
    }
}
