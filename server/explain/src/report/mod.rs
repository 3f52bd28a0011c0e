//! Explanations and verifications, for people and as JSON.

pub(crate) mod counter_strategy;
pub(crate) mod json;
pub(crate) mod log;
pub(crate) mod model;
mod table;
mod text;

use ctlstar_logic::{Dialect, Signal, Signals, Type, TypedFormula};
use ctlstar_machine::Step;
use ctlstar_runs::{row_of, vcd_text};

/// Some steps as a value change dump.
pub(crate) fn vcd(signals: &Signals, steps: &[Step]) -> String {
    let variables = signals.variables();
    vcd_text(&variables, signals.tick, 0, steps.iter().map(|step| row_of(&variables, &step.values)))
}

/// The name of the variable that has this bit.
fn variable_name(signals: &Signals, bit: Signal) -> String {
    let boolean = || TypedFormula::atom(bit).print(signals, Dialect::Ctls).to_string();
    signals.variable_of(bit).map_or_else(boolean, ToString::to_string)
}

/// A Boolean goes by its name in a machine's file, and a bit of a value by that value's name.
fn port_name(signals: &Signals, bit: Signal) -> String {
    let value = signals.variable_of(bit).filter(|own| own.kind != Type::Boolean && own.kind.patterns().is_none());
    value.map_or_else(|| signals.name(bit).to_owned(), ToString::to_string)
}
