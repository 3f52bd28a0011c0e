//! `ctlstar man-pages`, for the release script.

use std::path::PathBuf;

use clap::CommandFactory;

use super::Ctlstar;
use crate::status::{Failure, Status};

/// Write ctlstar.1, and a page for each command, into a folder
#[derive(clap::Args)]
pub struct Arguments {
    folder: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        clap_mangen::generate_to(Ctlstar::command(), &self.folder)
            .map_err(|error| Failure::Input(format!("cannot write into {}: {error}", self.folder.display())))?;
        Ok(Status::Fine)
    }
}
