//! Writing a controller out and measuring it. Either can take far more than finding it, so they run under the limits.

use std::sync::Arc;

use ctlstar_logic::{Alarm, Specification};
use ctlstar_machine::{Checked, Circuit, Controller, Format};
use ctlstar_program::{Draft, Naming};
use ctlstar_rules::Source;
use ctlstar_solver::Prefer;
use ctlstar_spec::Analysis;
use serde::{Deserialize, Serialize};

use crate::job::{Error, Job, Reporter, Runner};
use crate::options::Options;

/// Counting a circuit's states may take this many steps: about a fifth of a second.
const COUNTING_STEPS: u64 = 5_000_000;
/// A longer list of states is announced before it is made.
const MANY_STATES: usize = 5_000;

const NO_MONITOR: &str =
    "the monitor of the assumptions would be too large; simplify the one with the most alternative futures";

/// How to write a controller.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Export {
    pub format: Format,
    pub naming: Naming,
    /// Adds the output `assumptions_broken`.
    pub monitor: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExportedFile {
    pub format: Format,
    /// Shared, since it may take much of the memory that the limit allows.
    pub text: Arc<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Size {
    /// The reachable states, unless counting them takes too long.
    pub states: Option<u128>,
    pub latches: usize,
    pub gates: usize,
}

impl Size {
    /// States that behave alike count once wherever they are listed.
    pub(crate) fn of(controller: &Controller, format: Option<Format>) -> Self {
        let circuit = controller.circuit();
        let list = match format {
            Some(format) if format.lists_states() => controller.machine(usize::MAX),
            Some(Format::Aiger) => None,
            Some(_) | None => controller.short_list(),
        };
        let states = list.map(|list| list.states.len() as u128).or_else(|| circuit.count_states(COUNTING_STEPS));
        Self { states, latches: circuit.latches.len(), gates: circuit.gate_count() }
    }
}

/// What generated code says of where it comes from, for [`Naming::origin`].
pub fn origin(file_name: &str, analysis: &Analysis) -> Vec<(String, String)> {
    let parameters = analysis.overrides().iter().map(|(name, value)| ("Parameter", format!("{name} = {value}")));
    let facts = [("Specification", file_name.to_owned())].into_iter().chain(analysis.title().map(|own| ("Title", own)));
    let tick =
        analysis.specification().signals.time_of(1).map(|tick| ("Tick, the time from one step to the next", tick));
    facts.chain(tick).chain(parameters).map(|(label, text)| (label.to_owned(), text)).collect()
}

/// The words in which a controller's code is written. Nothing if the options ask for few gates or states, or if the
/// file is TLSF: its code is then its gates.
pub fn source(analysis: &Analysis, options: &Options) -> Option<Source> {
    (!analysis.is_tlsf() && !options.minimal && options.prefer != Some(Prefer::Small)).then(|| Source {
        specification: analysis.specification().clone(),
        vocabulary: analysis.vocabulary(analysis.sources().first_name().unwrap_or("specification")),
    })
}

/// The rules that a controller's code prints, unless that is its gates.
pub fn rules(controller: &Checked<Controller>, source: &Source, runner: &impl Runner) -> Result<Option<Draft>, Error> {
    runner.complete(&FindRules { controller: controller.clone(), source: source.clone() })
}

/// Writes a controller that was synthesised for this specification.
pub fn export(
    controller: &Checked<Controller>,
    specification: &Specification,
    source: Option<&Source>,
    export: &Export,
    runner: &impl Runner,
) -> Result<ExportedFile, Error> {
    runner.complete(&Write {
        controller: controller.clone(),
        source: source.filter(|_| export.format.is_code()).cloned(),
        alarm: export.alarm(specification)?,
        export: export.clone(),
    })
}

impl Export {
    pub(crate) fn alarm(&self, specification: &Specification) -> Result<Option<Alarm>, Error> {
        self.monitor.then(|| specification.alarm().ok_or_else(|| Error::Input(NO_MONITOR.into()))).transpose()
    }

    /// With a source, which is only for code, it writes the controller's rules if it finds them.
    pub(crate) fn write<T>(
        &self,
        controller: &Checked<Controller>,
        source: Option<&Source>,
        alarm: Option<&Alarm>,
        reporter: &Reporter<T>,
    ) -> ExportedFile {
        let Self { format, naming, .. } = self;
        if let Some(rules) = source.and_then(|source| ctlstar_rules::rules(controller, source, alarm)) {
            return ExportedFile { format: *format, text: rules.program.print(*format, naming).into() };
        }
        let watched = alarm.map(|alarm| controller.with_monitor(alarm));
        let controller = watched.as_ref().unwrap_or(controller);
        if let Controller::Circuit(circuit) = &**controller
            && format.lists_states()
        {
            announce_long_list(circuit, reporter);
        }
        ExportedFile { format: *format, text: ctlstar_program::export(controller, *format, naming).into() }
    }
}

fn announce_long_list<T>(circuit: &Circuit, reporter: &Reporter<T>) {
    if circuit.latches.len() <= MANY_STATES.ilog2() as usize {
        return;
    }
    let states = match circuit.count_states(COUNTING_STEPS) {
        Some(states) if states <= MANY_STATES as u128 => return,
        Some(states) => format!("{states} states"),
        None => "more states than can be counted quickly".into(),
    };
    let small: Vec<_> = Format::ALL.into_iter().filter(|format| !format.lists_states()).map(Format::name).collect();
    reporter.notice(format_args!(
        "the machine has {states}, and this format lists each of them; with {} latches and {} gates, it stays small as {}",
        circuit.latches.len(),
        circuit.gate_count(),
        small.join(", "),
    ));
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Write {
    controller: Checked<Controller>,
    source: Option<Source>,
    alarm: Option<Alarm>,
    export: Export,
}

impl Job for Write {
    const NAME: &'static str = "export";
    type Output = ExportedFile;

    fn work(&self, reporter: &Reporter<ExportedFile>) -> Result<ExportedFile, Error> {
        Ok(self.export.write(&self.controller, self.source.as_ref(), self.alarm.as_ref(), reporter))
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct FindRules {
    controller: Checked<Controller>,
    source: Source,
}

impl Job for FindRules {
    const NAME: &'static str = "rules";
    type Output = Option<Draft>;

    fn work(&self, _: &Reporter<Option<Draft>>) -> Result<Option<Draft>, Error> {
        Ok(ctlstar_rules::rules(&self.controller, &self.source, None).map(|rules| rules.draft.clone()))
    }
}
