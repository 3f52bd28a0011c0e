//! A run that is kept as its changes, so that an hour in which little happens takes little memory.

use std::io::{self, Write};
use std::time::Duration;

use ctlstar_logic::Variable;
use ctlstar_runs::{CsvWriter, LogFormat, VcdWriter};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recording {
    variables: Vec<Variable>,
    tick: Option<Duration>,
    steps: u64,
    /// A step, a position among the variables, and its number from that step on. All start at 0.
    changes: Vec<(u64, u32, i64)>,
    last: Vec<i64>,
}

impl Recording {
    pub fn new(variables: Vec<Variable>, tick: Option<Duration>) -> Self {
        Self { last: vec![0; variables.len()], variables, tick, steps: 0, changes: Vec::new() }
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// Adds so many steps that are all the same. The row has a number for each variable; further ones are left out.
    pub fn add(&mut self, row: impl IntoIterator<Item = i64>, steps: u64) {
        for ((last, number), position) in self.last.iter_mut().zip(row).zip(0..) {
            if std::mem::replace(last, number) != number {
                self.changes.push((self.steps, position, number));
            }
        }
        self.steps += steps;
    }

    /// Shows the row of each step in turn, until `visit` fails.
    pub fn replay<E>(&self, mut visit: impl FnMut(&[i64]) -> Result<(), E>) -> Result<(), E> {
        let (mut row, mut changes) = (vec![0; self.variables.len()], self.changes.iter().peekable());
        for step in 0..self.steps {
            while let Some(&(_, position, number)) = changes.next_if(|change| change.0 == step) {
                row[position as usize] = number;
            }
            visit(&row)?;
        }
        Ok(())
    }

    pub fn write(&self, format: LogFormat, out: impl Write) -> io::Result<()> {
        match format {
            LogFormat::Csv => {
                let mut writer = CsvWriter::new(out, &self.variables, self.tick)?;
                self.replay(|row| writer.step(row))?;
                writer.finish().map(drop)
            }
            LogFormat::Vcd => {
                let mut writer = VcdWriter::new(out, &self.variables, self.tick)?;
                self.replay(|row| writer.step(row))?;
                writer.finish()
            }
        }
    }
}
