//! A path as a table of steps, with its loop marked.

use ctlstar_logic::Signals;
use ctlstar_machine::Lasso;

use crate::trace::NamedStep;

/// A longer table keeps only the rows near its ends, its loop's start and its remark.
const MOST_ROWS: usize = 40;
const ROWS_AROUND: usize = 5;

pub(super) struct Table<'a> {
    pub path: &'a Lasso,
    pub signals: &'a Signals,
    pub with_states: bool,
    /// A step, and what to say beside it.
    pub remark: (usize, &'a str),
}

impl Table<'_> {
    pub fn lines(&self) -> Vec<String> {
        let Lasso { steps, loop_start } = self.path;
        let last = steps.len() - 1;
        let landmarks = [0, *loop_start, self.remark.0, last];
        let is_shown = |at: usize| last < MOST_ROWS || landmarks.iter().any(|mark| mark.abs_diff(at) <= ROWS_AROUND);
        let mut rows = vec![["", "step", "state", "inputs on", "outputs on", ""].map(String::from)];
        for at in (0..=last).filter(|&at| is_shown(at) || is_shown(at - 1)) {
            let bracket = match (at.cmp(loop_start), at == last) {
                (std::cmp::Ordering::Less, _) => "",
                (std::cmp::Ordering::Equal, true) => "↻",
                (std::cmp::Ordering::Equal, false) => "┌",
                (_, true) => "└",
                (_, false) => "│",
            };
            let step = NamedStep::new(&steps[at], self.signals);
            let remark = if at == self.remark.0 && !self.remark.1.is_empty() {
                format!("← {}", self.remark.1)
            } else {
                String::new()
            };
            rows.push(match is_shown(at) {
                true => [
                    bracket.into(),
                    at.to_string(),
                    step.state.to_string(),
                    NamedStep::on(&step.inputs),
                    NamedStep::on(&step.outputs),
                    remark,
                ],
                false => [bracket, "…", "", "", "", ""].map(String::from),
            });
        }
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let [numbers, states, inputs, outputs] = [1, 2, 3, 4].map(width);
        let line = |[bracket, number, state, input, output, remark]: &[String; 6]| {
            let state = if self.with_states { format!("{state:>states$}  ") } else { String::new() };
            let line = format!("  {bracket:1} {number:>numbers$}  {state}{input:inputs$}  {output:outputs$}  {remark}");
            line.trim_end().to_owned()
        };
        let repeat = match *loop_start == last {
            true => format!("    Step {last} repeats for ever."),
            false => format!("    Steps {loop_start} to {last} repeat for ever."),
        };
        rows.iter().map(line).chain([repeat]).collect()
    }
}
