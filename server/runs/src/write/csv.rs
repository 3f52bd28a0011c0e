//! A run as a table with a row for each step, which `verify` reads back.

use std::io::{self, Write};
use std::time::Duration;

use ctlstar_logic::Variable;

use crate::row::text_of;

pub struct CsvWriter<W: Write> {
    out: csv::Writer<W>,
    variables: Vec<Variable>,
    tick: Option<Duration>,
    steps: u64,
}

impl<W: Write> CsvWriter<W> {
    /// With a `tick`, the first column is the time in seconds, unless a variable has that name.
    pub fn new(out: W, variables: &[Variable], tick: Option<Duration>) -> io::Result<Self> {
        let mut out = csv::Writer::from_writer(out);
        let names: Vec<_> = variables.iter().map(|variable| as_text(variable.to_string())).collect();
        let tick = tick.filter(|_| !names.iter().any(|name| name.eq_ignore_ascii_case("time")));
        out.write_record(tick.map(|_| "time".to_owned()).into_iter().chain(names))?;
        Ok(Self { out, variables: variables.to_vec(), tick, steps: 0 })
    }

    /// `row` has a number for each variable.
    pub fn step(&mut self, row: &[i64]) -> io::Result<()> {
        if let Some(tick) = self.tick {
            self.out.write_field(seconds(tick.as_nanos() * u128::from(self.steps)))?;
        }
        self.steps += 1;
        for (variable, &code) in self.variables.iter().zip(row) {
            match code {
                0 | 1 if !matches!(variable.kind, ctlstar_logic::Type::Enum(_)) => {
                    self.out.write_field([b'0' + code as u8])?;
                }
                _ => self.out.write_field(as_text(text_of(variable, code)))?,
            }
        }
        Ok(self.out.write_record(None::<&[u8]>)?)
    }

    pub fn finish(self) -> io::Result<W> {
        self.out.into_inner().map_err(csv::IntoInnerError::into_error)
    }
}

/// A spreadsheet takes a cell that starts with `@` for a formula, and one that starts with `'` for text.
/// No name starts with one of the other signs that begin a formula.
fn as_text(name: String) -> String {
    if name.starts_with('@') { format!("'{name}") } else { name }
}

fn seconds(nanoseconds: u128) -> String {
    let text = format!("{}.{:09}", nanoseconds / 1_000_000_000, nanoseconds % 1_000_000_000);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}
