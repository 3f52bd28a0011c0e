//! The job that finds the coalitions' strategies against a controller.

use ctlstar_explain::{Subject, Takeover};
use ctlstar_machine::Controller;
use serde::{Deserialize, Serialize};

use crate::{Job, JobError, Reporter};

#[derive(Serialize, Deserialize)]
pub struct Takeovers {
    pub subject: Subject,
    pub controller: Controller,
}

impl Job for Takeovers {
    const NAME: &'static str = "strategies";
    type Output = Vec<Takeover>;

    fn work(self, _: &Reporter<Self::Output>) -> Result<Self::Output, JobError> {
        ctlstar_explain::takeovers(&self.subject, &self.controller).map_err(JobError::internal)
    }
}
