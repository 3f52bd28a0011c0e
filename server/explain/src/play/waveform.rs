//! A run as a value change dump, for waveform viewers.

use std::io;
use std::time::Duration;

use vcd::{IdCode, SimulationCommand, TimescaleUnit, Value, VarType, Writer};

use crate::values::{NamedStep, ShownValue, TypeReport, VariableReport, VariableRole};

const SCOPES: [(VariableRole, &str); 3] =
    [(VariableRole::Input, "inputs"), (VariableRole::Output, "outputs"), (VariableRole::Register, "registers")];

/// A step lasts for the tick, or else for a second.
pub(super) fn vcd(variables: &[VariableReport], steps: &[NamedStep], tick: Option<Duration>) -> String {
    let mut text = Vec::new();
    write(&mut Writer::new(&mut text), variables, steps, tick.unwrap_or(Duration::from_secs(1)))
        .expect("memory takes every write");
    String::from_utf8_lossy(&text).into_owned()
}

fn write(
    out: &mut Writer<&mut Vec<u8>>,
    variables: &[VariableReport],
    steps: &[NamedStep],
    tick: Duration,
) -> io::Result<()> {
    out.version(concat!("ctlstar ", env!("CARGO_PKG_VERSION")))?;
    let (unit, length) = in_units(tick);
    out.timescale(1, unit)?;
    let mut declared = Vec::new();
    for (role, scope) in SCOPES.into_iter().filter(|(role, _)| variables.iter().any(|each| each.role == *role)) {
        out.add_module(scope)?;
        for variable in variables.iter().filter(|variable| variable.role == role) {
            let (kind, width) = shape(&variable.kind);
            declared.push((&variable.name, out.add_var(kind, width, &variable.name, None)?, width));
        }
        out.upscope()?;
    }
    out.enddefinitions()?;
    for (at, step) in steps.iter().enumerate() {
        out.timestamp(length.saturating_mul(at as u64))?;
        if at == 0 {
            out.begin(SimulationCommand::Dumpvars)?;
        }
        for &(name, code, width) in &declared {
            let value = &step.values.0[name];
            if at == 0 || steps[at - 1].values.0[name] != *value {
                change(out, code, width, value)?;
            }
        }
        if at == 0 {
            out.end()?;
        }
    }
    out.timestamp(length.saturating_mul(steps.len() as u64))
}

/// The longest unit of which the tick is a whole number, and that number.
fn in_units(tick: Duration) -> (TimescaleUnit, u64) {
    let units = [(TimescaleUnit::S, 1_000_000_000), (TimescaleUnit::MS, 1_000_000), (TimescaleUnit::US, 1_000)];
    let (unit, size) =
        units.into_iter().find(|&(_, size)| tick.as_nanos().is_multiple_of(size)).unwrap_or((TimescaleUnit::NS, 1));
    (unit, (tick.as_nanos() / size) as u64)
}

/// Viewers read an `integer` as signed, and show a `string` as it is.
fn shape(kind: &TypeReport) -> (VarType, u32) {
    match *kind {
        TypeReport::Boolean => (VarType::Wire, 1),
        TypeReport::Range { low: 0.., high } => (VarType::Wire, (i64::BITS - high.leading_zeros()).max(1)),
        TypeReport::Range { low, high } if i32::try_from(low).and(i32::try_from(high)).is_ok() => {
            (VarType::Integer, i32::BITS)
        }
        TypeReport::Range { .. } => (VarType::Integer, i64::BITS),
        TypeReport::Enum { .. } => (VarType::String, 1),
    }
}

fn change(out: &mut Writer<&mut Vec<u8>>, code: IdCode, width: u32, value: &ShownValue) -> io::Result<()> {
    match value {
        ShownValue::Boolean(on) => out.change_scalar(code, *on),
        ShownValue::Number(number) => {
            out.change_vector(code, (0..width).rev().map(|bit| Value::from(number >> bit & 1 == 1)))
        }
        ShownValue::Name(name) => out.change_string(code, name),
    }
}
