//! A run as a value change dump, for waveform viewers.

use std::io::{self, Write};
use std::time::Duration;

use ctlstar_logic::{Role, Type, Variable};
use vcd::{IdCode, SimulationCommand, TimescaleUnit, Value, VarType, Writer};

use crate::row::text_of;

const SCOPES: [(Role, &str); 3] = [(Role::Input, "inputs"), (Role::Output, "outputs"), (Role::Latch, "registers")];

pub struct VcdWriter<W: Write> {
    out: Writer<W>,
    /// Each variable after its place in a row, and with its code in the file.
    declared: Vec<(usize, Variable, IdCode)>,
    /// Of a step, in the file's unit.
    length: u64,
    step: u64,
    last: Option<Vec<i64>>,
}

impl<W: Write> VcdWriter<W> {
    /// A step lasts for the tick, or else for a second.
    pub fn new(out: W, variables: &[Variable], tick: Option<Duration>) -> io::Result<Self> {
        let mut out = Writer::new(out);
        out.version(concat!("ctlstar ", env!("CARGO_PKG_VERSION")))?;
        let (unit, length) = in_units(tick.unwrap_or(Duration::from_secs(1)));
        out.timescale(1, unit)?;
        let mut declared = Vec::new();
        for (role, scope) in SCOPES.into_iter().filter(|(role, _)| variables.iter().any(|each| each.role == *role)) {
            out.add_module(scope)?;
            for (place, variable) in variables.iter().enumerate().filter(|(_, variable)| variable.role == role) {
                let (kind, width) = shape(&variable.kind);
                declared.push((place, variable.clone(), out.add_var(kind, width, &variable.to_string(), None)?));
            }
            out.upscope()?;
        }
        out.enddefinitions()?;
        Ok(Self { out, declared, length, step: 0, last: None })
    }

    /// For a part of a run: the first row is this step.
    pub fn starting_at(self, step: u64) -> Self {
        Self { step, ..self }
    }

    /// `row` has a number for each variable.
    pub fn step(&mut self, row: &[i64]) -> io::Result<()> {
        self.stamp()?;
        self.step += 1;
        if self.last.is_none() {
            self.out.begin(SimulationCommand::Dumpvars)?;
        }
        for (place, variable, code) in &self.declared {
            if self.last.as_ref().is_none_or(|last| last[*place] != row[*place]) {
                change(&mut self.out, *code, variable, row[*place])?;
            }
        }
        if self.last.is_none() {
            self.out.end()?;
        }
        row.clone_into(self.last.get_or_insert_default());
        Ok(())
    }

    /// Marks the end of the last step.
    pub fn finish(mut self) -> io::Result<()> {
        self.stamp()?;
        self.out.flush()
    }

    fn stamp(&mut self) -> io::Result<()> {
        self.out.timestamp(self.length.saturating_mul(self.step))
    }
}

/// The dump of a run that is at hand, from the step `first` on.
pub fn vcd_text(
    variables: &[Variable],
    tick: Option<Duration>,
    first: u64,
    rows: impl IntoIterator<Item = impl AsRef<[i64]>>,
) -> String {
    let mut text = Vec::new();
    let written = VcdWriter::new(&mut text, variables, tick).and_then(|out| {
        let mut out = out.starting_at(first);
        rows.into_iter().try_for_each(|row| out.step(row.as_ref()))?;
        out.finish()
    });
    written.expect("memory takes every write");
    String::from_utf8_lossy(&text).into_owned()
}

/// The longest unit of which the tick is a whole number, and that number.
fn in_units(tick: Duration) -> (TimescaleUnit, u64) {
    let units = [(TimescaleUnit::S, 1_000_000_000), (TimescaleUnit::MS, 1_000_000), (TimescaleUnit::US, 1_000)];
    let (unit, size) =
        units.into_iter().find(|&(_, size)| tick.as_nanos().is_multiple_of(size)).unwrap_or((TimescaleUnit::NS, 1));
    (unit, (tick.as_nanos() / size) as u64)
}

/// Viewers read an `integer` as signed, and show a `string` as it is.
fn shape(kind: &Type) -> (VarType, u32) {
    match *kind {
        Type::Boolean => (VarType::Wire, 1),
        Type::Range { low: 0.., .. } => (VarType::Wire, kind.binary_width() as u32),
        Type::Range { low, high } if i32::try_from(low).and(i32::try_from(high)).is_ok() => {
            (VarType::Integer, i32::BITS)
        }
        Type::Range { .. } => (VarType::Integer, i64::BITS),
        Type::Enum(_) => (VarType::String, 1),
    }
}

/// A number that its wire is too narrow for is unknown.
fn change(out: &mut Writer<impl Write>, code: IdCode, variable: &Variable, number: i64) -> io::Result<()> {
    match shape(&variable.kind) {
        (VarType::String, _) => out.change_string(code, &text_of(variable, number)),
        (VarType::Wire, width) if number >> width != 0 => out.change_vector(code, [Value::X]),
        _ if variable.kind == Type::Boolean => out.change_scalar(code, number == 1),
        (_, width) => out.change_vector(code, (0..width).rev().map(|bit| Value::from(number >> bit & 1 == 1))),
    }
}
