//! Graphviz drawings with short labels. They set no colour, so that a viewer can apply its theme.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{MachineKind, Role, Variable};
use rustc_hash::FxHashMap;

use super::expression::short_condition;
use super::{file, under_guard, values};
use crate::machine::{Edge, Machine, StateId};

/// The longest guard of a state becomes `else` if it has more characters than this.
const ELSE_FROM: usize = 16;
const LINE_WIDTH: usize = 24;

/// The statements that open each drawing: its style, and the arrow to the node `0`.
pub const DOT_STYLE: &str = "  rankdir=LR
  node [shape=box, style=rounded, fontname=\"Helvetica\", fontsize=12]
  edge [fontname=\"Helvetica\", fontsize=11, arrowsize=0.7]
  start [shape=point, label=\"\"]
  start -> 0";

/// Text as a DOT string, with its line breaks kept.
pub fn dot_string(text: &str) -> String {
    // Graphviz reads entities in plain strings too. An `&` before a space starts none.
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
    format!("\"{}\"", text.replace('&', "&amp;").replace("&amp; ", "& "))
}

pub(super) fn write(machine: &Machine) -> String {
    let mut labels = Labels { machine, bdds: machine.bdds.clone(), conditions: FxHashMap::default() };
    let mut lines = vec!["digraph machine {".into(), DOT_STYLE.into()];
    let edges = labels.edges();
    for (state, edges) in machine.state_ids().zip(edges).filter(|(_, edges)| !edges.is_empty()) {
        let label = match machine.kind {
            MachineKind::Moore => format!("{state}\n{}", labels.outputs(state, Bdd::TRUE)),
            MachineKind::Mealy => state.to_string(),
        };
        lines.push(format!("  {state} [label={}]", dot_string(&label)));
        for (edge, mut label) in edges.iter().zip(labels.guards(&edges)) {
            if machine.kind == MachineKind::Mealy {
                let outputs = labels.outputs(state, edge.guard);
                let gap = if label.len() + outputs.len() > LINE_WIDTH { '\n' } else { ' ' };
                label = format!("{label}{gap}/ {outputs}");
            }
            lines.push(format!("  {state} -> {} [label={}]", edge.target, dot_string(&label)));
        }
    }
    lines.push("}".into());
    file(lines)
}

struct Labels<'m> {
    machine: &'m Machine,
    bdds: Bdds,
    conditions: FxHashMap<Bdd, String>,
}

impl Labels<'_> {
    fn condition(&mut self, function: Bdd) -> String {
        let text = || short_condition(&mut self.bdds, function, &self.machine.signals);
        self.conditions.entry(function).or_insert_with(text).clone()
    }

    /// The edges to draw from each state: none that only a spare code takes, and none of a state that only those reach.
    fn edges(&mut self) -> Vec<Vec<Edge>> {
        let Machine { signals, states, .. } = self.machine;
        if !values::is_typed(signals) {
            return states.iter().map(|state| state.edges.clone()).collect();
        }
        let (mut drawn, mut stack) = (vec![Vec::new(); states.len()], vec![StateId::START]);
        while let Some(state) = stack.pop() {
            if drawn[state.index()].is_empty() {
                let is_taken = |edge: &&Edge| values::on_values(&mut self.bdds, edge.guard, signals) != Bdd::FALSE;
                drawn[state.index()].extend(states[state.index()].edges.iter().filter(is_taken));
                stack.extend(drawn[state.index()].iter().map(|edge: &Edge| edge.target));
            }
        }
        drawn
    }

    fn guards(&mut self, edges: &[Edge]) -> Vec<String> {
        let mut guards: Vec<_> = edges.iter().map(|edge| self.condition(edge.guard)).collect();
        if let Some(longest) = guards.iter_mut().max_by_key(|guard| guard.len()).filter(|guard| guard.len() > ELSE_FROM)
        {
            *longest = "else".into();
        }
        guards.iter().map(|guard| wrapped(guard.split(" | "), " |")).collect()
    }

    /// The outputs that are on, and the functions of those that the guard leaves open.
    fn outputs(&mut self, state: StateId, guard: Bdd) -> String {
        let machine = self.machine;
        let signals = &machine.signals;
        let parts: Vec<_> = if values::is_typed(signals) {
            let outputs = signals.variables().into_iter().filter(|variable| variable.role == Role::Output);
            let text = |output| {
                values::assignment(&mut self.bdds, signals, &output, &bit_functions(machine, state, &output), guard)
            };
            outputs.filter_map(text).collect()
        } else {
            let text = |(output, function)| match under_guard(&mut self.bdds, function, guard) {
                Bdd::FALSE => None,
                Bdd::TRUE => Some(signals.name(output).to_owned()),
                function => Some(format!("{} = {}", signals.name(output), self.condition(function))),
            };
            machine.output_functions(state).filter_map(text).collect()
        };
        if parts.is_empty() { "–".into() } else { wrapped(parts.iter().map(String::as_str), ",") }
    }
}

pub(super) fn bit_functions(machine: &Machine, state: StateId, output: &Variable) -> Vec<Bdd> {
    machine.output_functions(state).filter(|(bit, _)| output.bits.contains(bit)).map(|(_, function)| function).collect()
}

/// Joins parts, and breaks the line between two where it gets long.
fn wrapped<'a>(parts: impl Iterator<Item = &'a str>, separator: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for part in parts {
        match lines.last_mut() {
            Some(line) if line.len() + part.len() < LINE_WIDTH => *line += &format!("{separator} {part}"),
            _ => lines.push(part.into()),
        }
    }
    lines.join(&format!("{separator}\n"))
}
