//! A path as a table of steps, with its loop marked.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use ctlstar_logic::{Role, Signal, Signals, Type, Variable};
use ctlstar_machine::{Lasso, Step};
use indexmap::IndexSet;
use serde::Serialize;
use ts_rs::TS;

use crate::values::{ShownValue, Values};
use crate::words::times;

/// A longer table keeps only the rows near its ends, its loop's start and its last remark.
const MOST_ROWS: usize = 40;
const ROWS_AROUND: usize = 5;
/// So many steps in which only timers move are one row.
const FEWEST_FOLDED: usize = 3;
const WIDEST_COLUMN: usize = 48;
const MOST_REGISTERS: usize = 6;

pub(super) struct Table<'a> {
    pub path: &'a Lasso,
    pub signals: &'a Signals,
    /// Only the variables with these bits are shown; without it, all.
    pub only: Option<&'a BTreeSet<Signal>>,
    /// The signals that matter, the most important first. Of many registers, only the first of these are shown.
    pub nearby: IndexSet<Signal>,
    pub with_states: bool,
    /// Steps, and what to say beside them.
    pub remarks: Vec<(usize, String)>,
    /// The table ends with this step, and has no loop.
    pub end: Option<usize>,
    /// No outputs fit the last step, so it shows none.
    pub lacks_last_outputs: bool,
}

/// The steps from `first` to `last`, in which only timers move.
#[derive(Clone, Debug, Serialize, TS)]
pub struct RowReport {
    pub first: usize,
    pub last: usize,
    /// The same steps as times, if the specification has a `TICK`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub time: Option<String>,
    pub inputs: String,
    pub outputs: String,
    pub registers: String,
    pub remarks: Vec<String>,
}

struct Column {
    role: Role,
    heading: &'static str,
    variables: Vec<Variable>,
}

#[derive(Default)]
struct Row {
    bracket: &'static str,
    step: String,
    time: String,
    state: String,
    /// One for each column, or none.
    cells: Vec<String>,
    remark: String,
}

impl<'a> Table<'a> {
    /// A whole run of a machine, with its states.
    pub fn of_run(path: &'a Lasso, signals: &'a Signals) -> Self {
        Self {
            path,
            signals,
            only: None,
            nearby: IndexSet::new(),
            with_states: true,
            remarks: Vec::new(),
            end: None,
            lacks_last_outputs: false,
        }
    }

    pub fn lines(&self) -> Vec<String> {
        let (columns, loop_start, last) = (self.columns(), self.path.loop_start, self.last());
        let cells = columns.iter().map(|column| column.heading.into()).collect();
        let mut rows =
            vec![Row { step: "step".into(), time: "time".into(), state: "state".into(), cells, ..Row::default() }];
        let stretches = self.stretches(&columns);
        let marks = [0, loop_start, self.remarks.last().map_or(0, |(at, _)| *at), last];
        let marks = marks.map(|mark| stretches.partition_point(|steps| *steps.end() < mark));
        let is_shown =
            |row: usize| stretches.len() <= MOST_ROWS || marks.iter().any(|mark| mark.abs_diff(row) <= ROWS_AROUND);
        for (row, steps) in stretches.iter().enumerate() {
            if is_shown(row) {
                rows.extend(self.rows(steps, &columns));
            } else if is_shown(row - 1) {
                rows.push(Row { bracket: self.bracket(steps), step: "…".into(), ..Row::default() });
            }
        }
        let width = |cell: &dyn Fn(&Row) -> Option<&String>| {
            rows.iter().filter_map(cell).map(|text| text.chars().count()).max().unwrap_or(0)
        };
        let (steps, states) = (width(&|row| Some(&row.step)), width(&|row| Some(&row.state)));
        let widths: Vec<_> = (0..columns.len()).map(|column| width(&|row| row.cells.get(column))).collect();
        let time_width = width(&|row| Some(&row.time));
        let line = |Row { bracket, step, time, state, cells, remark }: &Row| {
            let time = if self.signals.tick.is_some() { format!("{time:>time_width$}  ") } else { String::new() };
            let state = if self.with_states { format!("{state:>states$}  ") } else { String::new() };
            let cells: String = cells.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
            format!("  {bracket:1} {step:>steps$}  {time}{state}{cells}{remark}").trim_end().into()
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
        self.drop_far_registers(&mut shown);
        let headings = [
            (Role::Input, "inputs on", "inputs"),
            (Role::Output, "outputs on", "outputs"),
            (Role::Latch, "registers", "registers"),
        ];
        let has_values = shown.iter().any(|variable| variable.kind != Type::Boolean);
        let column = |(role, boolean, typed)| {
            let variables: Vec<_> = shown.iter().filter(|variable| variable.role == role).cloned().collect();
            let heading = if has_values { typed } else { boolean };
            (role != Role::Latch || !variables.is_empty()).then_some(Column { role, heading, variables })
        };
        headings.into_iter().filter_map(column).collect()
    }

    /// Of many registers, those matter that are nearby and change in the table, and then those that are nearest.
    fn drop_far_registers(&self, shown: &mut Vec<Variable>) {
        let registers: Vec<_> = shown.iter().filter(|variable| variable.role == Role::Latch).collect();
        if registers.len() <= MOST_REGISTERS {
            return;
        }
        let rank = |register: &Variable| {
            let distance = if self.nearby.is_empty() { 0 } else { self.nearby.get_index_of(&register.bits[0])? };
            let first = register.decode(&self.step(0).values);
            let is_constant = (1..=self.last()).all(|at| register.decode(&self.step(at).values) == first);
            Some((is_constant, distance, register.bits[0]))
        };
        let ranked: BTreeSet<_> = registers.into_iter().filter_map(rank).collect();
        let kept: Vec<_> = ranked.into_iter().take(MOST_REGISTERS).map(|(_, _, bit)| bit).collect();
        shown.retain(|variable| variable.role != Role::Latch || kept.contains(&variable.bits[0]));
    }

    /// The same rows for a display, with none left out.
    pub fn report(&self) -> Vec<RowReport> {
        let columns = self.columns();
        let row = |steps: RangeInclusive<usize>| {
            let cell = |role| columns.iter().filter(|own| own.role == role).map(|own| self.cell(&steps, own)).collect();
            let (inputs, outputs, registers) = (cell(Role::Input), cell(Role::Output), cell(Role::Latch));
            RowReport {
                first: *steps.start(),
                last: *steps.end(),
                time: times(self.signals, steps.clone()),
                inputs,
                outputs,
                registers,
                remarks: self.remarks_on(*steps.start()),
            }
        };
        self.stretches(&columns).into_iter().map(row).collect()
    }

    fn last(&self) -> usize {
        self.end.unwrap_or(self.path.steps.len() - 1)
    }

    fn step(&self, at: usize) -> &Step {
        let (steps, loop_start) = (&self.path.steps, self.path.loop_start);
        steps.get(at).unwrap_or_else(|| &steps[loop_start + (at - loop_start) % (steps.len() - loop_start)])
    }

    fn remarks_on(&self, at: usize) -> Vec<String> {
        self.remarks.iter().filter(|(step, _)| *step == at).map(|(_, text)| text.clone()).collect()
    }

    /// The steps of each row. Where states are shown, no two steps are alike.
    fn stretches(&self, columns: &[Column]) -> Vec<RangeInclusive<usize>> {
        let is_timer =
            |variable: &&Variable| variable.role == Role::Latch && matches!(variable.kind, Type::Range { .. });
        let others: Vec<_> = columns.iter().flat_map(|own| &own.variables).filter(|own| !is_timer(own)).collect();
        let marked: BTreeSet<_> =
            self.remarks.iter().map(|(at, _)| *at).chain([self.end.unwrap_or(self.path.loop_start)]).collect();
        let is_alike = |&before: &usize, &at: &usize| {
            let is_same = |own: &&Variable| own.decode(&self.step(before).values) == own.decode(&self.step(at).values);
            !self.with_states && !marked.contains(&at) && others.iter().all(is_same)
        };
        let steps: Vec<_> = (0..=self.last()).collect();
        let rows = steps
            .chunk_by(is_alike)
            .flat_map(|alike| alike.chunks(if alike.len() < FEWEST_FOLDED { 1 } else { alike.len() }));
        rows.map(|row| row[0]..=row[row.len() - 1]).collect()
    }

    fn bracket(&self, steps: &RangeInclusive<usize>) -> &'static str {
        match (steps.start().cmp(&self.path.loop_start), *steps.end() == self.last()) {
            _ if self.end.is_some() => "",
            (Ordering::Less, _) => "",
            (Ordering::Equal, true) => "↻",
            (Ordering::Equal, false) => "┌",
            (Ordering::Greater, false) => "│",
            (Ordering::Greater, true) => "└",
        }
    }

    /// A timer that moves is shown as `t=1…249`.
    fn cell(&self, steps: &RangeInclusive<usize>, column: &Column) -> String {
        if self.lacks_last_outputs && column.role == Role::Output && *steps.start() == self.last() {
            return "?".into();
        }
        let [mut shown, last] =
            [steps.start(), steps.end()].map(|&at| Values::of(&self.step(at).values, &column.variables));
        for (value, last) in shown.0.values_mut().zip(last.0.values()).filter(|(first, last)| first != last) {
            *value = ShownValue::Name(format!("{value}…{last}"));
        }
        shown.to_string()
    }

    /// The row of some steps, and more where its values or its remarks do not fit into one.
    fn rows(&self, steps: &RangeInclusive<usize>, columns: &[Column]) -> Vec<Row> {
        let (first, last, remarks) = (*steps.start(), *steps.end(), self.remarks_on(*steps.start()));
        let cells: Vec<_> = columns.iter().map(|column| wrapped(&self.cell(steps, column), WIDEST_COLUMN)).collect();
        let bracket = if matches!(self.bracket(steps), "┌" | "│") { "│" } else { "" };
        let row = |line: usize| {
            let cells = cells.iter().map(|lines| lines.get(line).cloned().unwrap_or_default()).collect();
            let remark = remarks.get(line).map(|text| format!("← {text}")).unwrap_or_default();
            Row { bracket, cells, remark, ..Row::default() }
        };
        let step = if first == last { first.to_string() } else { format!("{first}–{last}") };
        let head = Row {
            bracket: self.bracket(steps),
            step,
            time: times(self.signals, steps.clone()).unwrap_or_default(),
            state: self.step(first).state.to_string(),
            ..row(0)
        };
        std::iter::once(head).chain((1..cells.iter().map(Vec::len).fold(remarks.len(), usize::max)).map(row)).collect()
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
