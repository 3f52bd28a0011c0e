//! `--stats`: where the time went.

use ctlstar_isolation::{Profile, Recording};
use serde::Serialize;

use crate::terminal;

/// Records if it was asked to, and prints the phases when it is dropped, however the command ends.
pub struct Profiler(Option<Recording>);

#[derive(Serialize)]
struct WithStats<R> {
    #[serde(flatten)]
    report: R,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Profile>,
}

impl Profiler {
    pub fn start(is_wanted: bool) -> Self {
        Self(is_wanted.then(Recording::start))
    }

    pub fn is_wanted(&self) -> bool {
        self.0.is_some()
    }

    /// The report, with the phases so far as `"stats"`.
    pub fn added_to<R: Serialize>(&self, report: R) -> impl Serialize + use<R> {
        WithStats { report, stats: self.0.as_ref().map(Recording::profile) }
    }
}

impl Drop for Profiler {
    fn drop(&mut self) {
        self.0.iter().for_each(|recording| terminal::aside(recording.profile()));
    }
}
