//! A path as a table of steps, with its loop marked.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use ctlstar_logic::{Role, Signal, Signals, Type, Variable};
use ctlstar_machine::Lasso;

use crate::values::Values;

/// A longer table keeps only the rows near its ends, its loop's start and its remark.
const MOST_ROWS: usize = 40;
const ROWS_AROUND: usize = 5;
const WIDEST_COLUMN: usize = 48;

pub(super) struct Table<'a> {
    pub path: &'a Lasso,
    pub signals: &'a Signals,
    /// Only the variables with these bits are shown; without it, all.
    pub only: Option<&'a BTreeSet<Signal>>,
    pub with_states: bool,
    /// A step, and what to say beside it.
    pub remark: Option<(usize, String)>,
    /// The table ends with this step, and has no loop.
    pub end: Option<usize>,
}

struct Column {
    heading: &'static str,
    variables: Vec<Variable>,
}

#[derive(Default)]
struct Row {
    bracket: &'static str,
    step: String,
    state: String,
    /// One for each column, or none.
    cells: Vec<String>,
    remark: String,
}

impl Table<'_> {
    pub fn lines(&self) -> Vec<String> {
        let (columns, loop_start) = (self.columns(), self.path.loop_start);
        let last = self.end.unwrap_or(self.path.steps.len() - 1);
        let landmarks = [0, loop_start, self.remark.as_ref().map_or(0, |(at, _)| *at), last];
        let is_shown = |at: usize| last < MOST_ROWS || landmarks.iter().any(|mark| mark.abs_diff(at) <= ROWS_AROUND);
        let cells = columns.iter().map(|column| column.heading.into()).collect();
        let mut rows = vec![Row { step: "step".into(), state: "state".into(), cells, ..Row::default() }];
        for at in 0..=last {
            if is_shown(at) {
                rows.extend(self.rows(at, &columns));
            } else if is_shown(at - 1) {
                rows.push(Row { bracket: self.bracket(at), step: "…".into(), ..Row::default() });
            }
        }
        let width = |cell: &dyn Fn(&Row) -> Option<&String>| {
            rows.iter().filter_map(cell).map(|text| text.chars().count()).max().unwrap_or(0)
        };
        let (steps, states) = (width(&|row| Some(&row.step)), width(&|row| Some(&row.state)));
        let widths: Vec<_> = (0..columns.len()).map(|column| width(&|row| row.cells.get(column))).collect();
        let line = |Row { bracket, step, state, cells, remark }: &Row| {
            let state = if self.with_states { format!("{state:>states$}  ") } else { String::new() };
            let cells: String = cells.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
            format!("  {bracket:1} {step:>steps$}  {state}{cells}{remark}").trim_end().into()
        };
        let repeat = match loop_start == last {
            true => format!("    Step {last} repeats for ever."),
            false => format!("    Steps {loop_start} to {last} repeat for ever."),
        };
        rows.iter().map(line).chain(self.end.is_none().then_some(repeat)).collect()
    }

    fn columns(&self) -> Vec<Column> {
        let mut shown = self.signals.variables();
        shown.retain(|variable| self.only.is_none_or(|only| variable.bits.iter().any(|bit| only.contains(bit))));
        // A table that ends shows only steps of the trace.
        shown.retain(|variable| self.end.is_none() || Some(variable.bits[0]) != self.signals.alive());
        let headings = [
            (Role::Input, "inputs on", "inputs"),
            (Role::Output, "outputs on", "outputs"),
            (Role::Latch, "registers", "registers"),
        ];
        let has_values = shown.iter().any(|variable| variable.kind != Type::Boolean);
        let column = |(role, boolean, typed)| {
            let variables: Vec<_> = shown.iter().filter(|variable| variable.role == role).cloned().collect();
            let heading = if has_values { typed } else { boolean };
            (role != Role::Latch || !variables.is_empty()).then_some(Column { heading, variables })
        };
        headings.into_iter().filter_map(column).collect()
    }

    fn bracket(&self, at: usize) -> &'static str {
        match (at.cmp(&self.path.loop_start), at + 1 == self.path.steps.len()) {
            _ if self.end.is_some() => "",
            (Ordering::Less, _) => "",
            (Ordering::Equal, true) => "↻",
            (Ordering::Equal, false) => "┌",
            (Ordering::Greater, false) => "│",
            (Ordering::Greater, true) => "└",
        }
    }

    /// The row of a step, and more where its values do not fit into one.
    fn rows(&self, at: usize, columns: &[Column]) -> Vec<Row> {
        let step = &self.path.steps[(0..at).fold(0, |position, _| self.path.after(position))];
        let cells: Vec<_> = columns
            .iter()
            .map(|column| wrapped(&Values::of(&step.values, &column.variables).to_string(), WIDEST_COLUMN))
            .collect();
        let bracket = if matches!(self.bracket(at), "┌" | "│") { "│" } else { "" };
        let row = |line: usize| {
            let cells = cells.iter().map(|lines| lines.get(line).cloned().unwrap_or_default()).collect();
            Row { bracket, cells, ..Row::default() }
        };
        let remark = self.remark.iter().filter(|(step, _)| *step == at).map(|(_, text)| format!("← {text}")).collect();
        let first =
            Row { bracket: self.bracket(at), step: at.to_string(), state: step.state.to_string(), remark, ..row(0) };
        std::iter::once(first).chain((1..cells.iter().map(Vec::len).max().unwrap_or(0)).map(row)).collect()
    }
}

pub(super) fn wrapped(words: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < width => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}
