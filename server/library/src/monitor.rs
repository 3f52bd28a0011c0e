//! Code that runs beside any controller, and flags each property that the run breaks. It solves nothing.

use ctlstar_explain::Subject;
use ctlstar_machine::Format;
use ctlstar_program::{Naming, Program};
use ctlstar_runs::{Monitor, Property, Unjudged};
use ctlstar_spec::{Analysis, Vocabulary};
use serde::{Deserialize, Serialize};

use crate::job::{Error, Job, Reporter, Runner};
use crate::load::specification;
use crate::log::properties;
use crate::subject::subject;

/// What a monitor is called, unless the user says otherwise.
pub const MONITOR_NAME: &str = "monitor";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MonitorCode {
    pub text: String,
    /// On the properties that it does not watch, or only in part.
    pub notes: Vec<String>,
}

/// Writes the monitor of a specification in one of the languages. Its comments call the file `file_name`.
pub fn monitor(
    analysis: &Analysis,
    file_name: &str,
    format: Format,
    naming: &Naming,
    runner: &impl Runner,
) -> Result<MonitorCode, Error> {
    if !format.is_code() {
        return Err(Error::Input(format!("a monitor is code, and {} is no language", format.name())));
    }
    let subject = specification(analysis).map(|_| subject(analysis))?;
    let (vocabulary, file_name) = (analysis.vocabulary(file_name), file_name.to_owned());
    runner.complete(&WriteMonitor { subject, vocabulary, file_name, format, naming: naming.clone() })
}

#[derive(Serialize, Deserialize)]
pub(crate) struct WriteMonitor {
    subject: Subject,
    vocabulary: Vocabulary,
    file_name: String,
    format: Format,
    naming: Naming,
}

impl Job for WriteMonitor {
    const NAME: &'static str = "monitor";
    type Output = MonitorCode;

    fn work(&self, _: &Reporter<MonitorCode>) -> Result<MonitorCode, Error> {
        let (specification, properties) = (&self.subject.specification, properties(&self.subject, &self.file_name));
        let monitor = Monitor::of_properties(specification, properties.clone(), self.vocabulary.clone(), &[]);
        let cited = |is_meant: fn(Unjudged) -> bool| {
            let has_such_part = |own: &&Property| {
                monitor.checks[own.items.clone()].iter().any(|check| check.unjudged.is_some_and(is_meant))
            };
            let mut cited: Vec<_> = properties.iter().filter(has_such_part).map(|own| own.cited.as_str()).collect();
            cited.sort_unstable();
            cited.dedup();
            Some(cited.join(", ")).filter(|list| !list.is_empty())
        };
        // A flag that never rises would pass for a property that holds.
        if let Some(list) = cited(|why| why == Unjudged::TooLarge) {
            return Err(Error::Input(format!("too large for a monitor, with its many alternative futures: {list}")));
        }
        let notes = [
            cited(|why| why == Unjudged::Endless).map(|list| format!("only an endless run can break {list}")),
            cited(|why| why == Unjudged::Branching).map(|list| format!("one run cannot judge all of {list}")),
            cited(|why| matches!(why, Unjudged::Late(_)))
                .map(|list| format!("a flag may rise some steps late for {list}")),
        ];
        let program = Program::new(&monitor.with_flags())
            .map_err(|why| Error::Input(format!("there is no monitor, since {why}")))?;
        Ok(MonitorCode { text: program.print(self.format, &self.naming), notes: notes.into_iter().flatten().collect() })
    }
}
