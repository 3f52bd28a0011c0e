//! The report of `verify --counter-strategy`, in words and as JSON.

use serde::Serialize;

use super::json::{ItemReport, NotMooreReport, PathReport, item};
use super::table::Table;
use super::text::page;
use super::variable_name;
use crate::subject::Subject;
use crate::values::NamedStep;
use crate::verify_counter_strategy::{CounterVerification, Excuse, Loss};

#[derive(Clone, Debug, Serialize)]
pub struct CounterVerificationReport {
    pub verdict: String,
    /// `null` if they are too hard to count.
    pub states: Option<u64>,
    /// The machine's outputs, which are the specification's inputs.
    pub free_outputs: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<PathReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub broken_assumption: Option<ItemReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub not_moore: Option<NotMooreReport>,
}

impl CounterVerification {
    pub fn word(&self) -> &'static str {
        if self.holds() { "SATISFIED" } else { "VIOLATED" }
    }

    pub fn text(&self, subject: &Subject) -> String {
        let signals = &self.signals;
        page(match &self.loss {
            None => Vec::new(),
            Some(Loss::ReadsOutputs { state, input }) => vec![vec![
                format!(
                    "In state {state}, the input `{}` depends on the outputs of the same step.",
                    variable_name(signals, *input)
                ),
                "The system is a Mealy machine, so the environment sets its inputs first.".into(),
            ]],
            Some(Loss::Beaten { run, excuse }) => {
                let heading = match self.is_exact {
                    true => "This run beats the counter-strategy, since it satisfies the specification:",
                    false => "This run beats the counter-strategy, since it violates what `translate --dual` prints:",
                };
                let excuse = excuse.map(|excuse| match excuse {
                    Excuse::LeavesType(bit) => format!(
                        "The counter-strategy gives `{}` a code that is no value of its type.",
                        variable_name(signals, bit)
                    ),
                    Excuse::BreaksAssumption(item) => {
                        format!("The run breaks the assumption {}.", subject.mention(item))
                    }
                });
                let table = Table::of_run(run, signals);
                vec![vec![heading.into()], table.lines(), Vec::from_iter(excuse)]
            }
        })
    }

    /// The run that beats the counter-strategy, as a value change dump. Its loop is in it once.
    pub fn vcd(&self) -> Option<String> {
        let Some(Loss::Beaten { run, .. }) = &self.loss else { return None };
        Some(super::vcd(&self.signals, &run.steps))
    }

    /// How the file was read, and which inputs it leaves free.
    pub fn remarks(&self) -> Vec<String> {
        let name = |&input| format!("`{}`", variable_name(&self.signals, input));
        let mut names: Vec<_> = self.free_inputs.iter().map(name).collect();
        names.dedup();
        let free = format!("the machine leaves {} free in some steps; every choice was checked", names.join(", "));
        self.notes.iter().cloned().chain((!names.is_empty()).then_some(free)).collect()
    }

    pub fn report(&self, subject: &Subject) -> CounterVerificationReport {
        let name = |&signal| self.signals.name(signal).to_owned();
        let mut report = CounterVerificationReport {
            verdict: self.word().into(),
            states: self.states,
            free_outputs: self.free_inputs.iter().map(name).collect(),
            trace: None,
            broken_assumption: None,
            not_moore: None,
        };
        match &self.loss {
            Some(Loss::Beaten { run, excuse }) => {
                let steps = NamedStep::all(&run.steps, &self.signals);
                report.trace = Some(PathReport { steps, loop_start: run.loop_start });
                if let Some(Excuse::BreaksAssumption(index)) = *excuse {
                    report.broken_assumption = Some(item(subject, index));
                }
            }
            Some(Loss::ReadsOutputs { state, input }) => {
                report.not_moore =
                    Some(NotMooreReport { state: *state, output: super::port_name(&self.signals, *input) });
            }
            None => {}
        }
        report
    }
}
