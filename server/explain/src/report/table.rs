//! A path as a table of steps, with its loop marked.

use std::cmp::Ordering;

use ctlstar_logic::Signals;
use ctlstar_machine::Lasso;

use crate::values::NamedStep;

/// A longer table keeps only the rows near its ends, its loop's start and its remark.
const MOST_ROWS: usize = 40;
const ROWS_AROUND: usize = 5;
const WIDEST_COLUMN: usize = 48;

pub(super) struct Table<'a> {
    pub path: &'a Lasso,
    pub signals: &'a Signals,
    pub with_states: bool,
    /// A step, and what to say beside it.
    pub remark: Option<(usize, String)>,
}

#[derive(Default)]
struct Row {
    bracket: &'static str,
    step: String,
    state: String,
    inputs: String,
    outputs: String,
    remark: String,
}

impl Table<'_> {
    pub fn lines(&self) -> Vec<String> {
        let (loop_start, last) = (self.path.loop_start, self.path.steps.len() - 1);
        let landmarks = [0, loop_start, self.remark.as_ref().map_or(0, |(at, _)| *at), last];
        let is_shown = |at: usize| last < MOST_ROWS || landmarks.iter().any(|mark| mark.abs_diff(at) <= ROWS_AROUND);
        let [step, state, inputs, outputs] = ["step", "state", "inputs on", "outputs on"].map(String::from);
        let mut rows = vec![Row { step, state, inputs, outputs, ..Row::default() }];
        for at in 0..=last {
            if is_shown(at) {
                rows.extend(self.rows(at));
            } else if is_shown(at - 1) {
                rows.push(Row { bracket: self.bracket(at), step: "…".into(), ..Row::default() });
            }
        }
        let width = |cell: fn(&Row) -> &String| rows.iter().map(|row| cell(row).chars().count()).max().unwrap_or(0);
        let (steps, states) = (width(|row| &row.step), width(|row| &row.state));
        let (left, right) = (width(|row| &row.inputs), width(|row| &row.outputs));
        let line = |Row { bracket, step, state, inputs, outputs, remark }: &Row| {
            let state = if self.with_states { format!("{state:>states$}  ") } else { String::new() };
            format!("  {bracket:1} {step:>steps$}  {state}{inputs:left$}  {outputs:right$}  {remark}").trim_end().into()
        };
        let repeat = match loop_start == last {
            true => format!("    Step {last} repeats for ever."),
            false => format!("    Steps {loop_start} to {last} repeat for ever."),
        };
        rows.iter().map(line).chain([repeat]).collect()
    }

    fn bracket(&self, at: usize) -> &'static str {
        match (at.cmp(&self.path.loop_start), at + 1 == self.path.steps.len()) {
            (Ordering::Less, _) => "",
            (Ordering::Equal, true) => "↻",
            (Ordering::Equal, false) => "┌",
            (Ordering::Greater, false) => "│",
            (Ordering::Greater, true) => "└",
        }
    }

    /// The row of a step, and more where its names do not fit into one.
    fn rows(&self, at: usize) -> Vec<Row> {
        let step = NamedStep::new(&self.path.steps[at], self.signals);
        let (inputs, outputs) = (wrapped(&NamedStep::on(&step.inputs)), wrapped(&NamedStep::on(&step.outputs)));
        let bracket = if matches!(self.bracket(at), "┌" | "│") { "│" } else { "" };
        let cell = |lines: &[String], line: usize| lines.get(line).cloned().unwrap_or_default();
        let row = |line| Row { bracket, inputs: cell(&inputs, line), outputs: cell(&outputs, line), ..Row::default() };
        let remark = self.remark.iter().filter(|(step, _)| *step == at).map(|(_, text)| format!("← {text}")).collect();
        let first =
            Row { bracket: self.bracket(at), step: at.to_string(), state: step.state.to_string(), remark, ..row(0) };
        std::iter::once(first).chain((1..inputs.len().max(outputs.len())).map(row)).collect()
    }
}

fn wrapped(words: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDEST_COLUMN => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}
