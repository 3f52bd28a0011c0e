//! The Hanoi Omega-Automata format, with the `controllable-AP` header of the synthesis tools.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Signal, deeper};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::expression::{short_cover, sum};
use super::{file, under_guard};
use crate::machine::{Machine, StateId};

pub(super) fn write(machine: &Machine) -> String {
    let signals = &machine.signals;
    let ports: Vec<_> = signals.all().filter(|&signal| !signals.is_latch(signal)).collect();
    let mut labels =
        Labels { bdds: machine.bdds.clone(), ports: &ports, factors: Default::default(), aliases: Default::default() };
    let mut body = Vec::new();
    for state in machine.state_ids() {
        body.push(format!("State: {state}"));
        for edge in &machine.state(state).edges {
            body.push(format!("[{}] {}", labels.label(machine, state, edge.guard), edge.target));
        }
    }
    let quoted = |signal| format!(" \"{}\"", signals.name(signal).replace('\\', "\\\\").replace('"', "\\\""));
    let mut lines = vec![
        "HOA: v1".into(),
        format!("States: {}", machine.states.len()),
        "Start: 0".into(),
        format!("AP: {}{}", ports.len(), ports.iter().copied().map(quoted).collect::<String>()),
        "acc-name: all".into(),
        "Acceptance: 0 t".into(),
        "properties: trans-labels explicit-labels state-acc deterministic".into(),
        format!(
            "controllable-AP:{}",
            signals.outputs().map(|output| format!(" {}", number(&ports, output))).collect::<String>()
        ),
    ];
    lines.extend(labels.aliases.values().enumerate().map(|(number, text)| format!("Alias: @n{number} {text}")));
    lines.push("--BODY--".into());
    lines.extend(body);
    lines.push("--END--".into());
    file(lines)
}

/// A label calls a signal by its place in `AP:`.
fn number(ports: &[Signal], signal: Signal) -> String {
    ports.partition_point(|&port| port < signal).to_string()
}

struct Labels<'a> {
    bdds: Bdds,
    ports: &'a [Signal],
    factors: FxHashMap<Bdd, String>,
    /// The text of each `Alias:`, after those that it uses.
    aliases: IndexMap<Bdd, String>,
}

impl Labels<'_> {
    /// The guard and one factor for each output, so that the label is linear in the outputs.
    fn label(&mut self, machine: &Machine, state: StateId, guard: Bdd) -> String {
        let mut factors = Vec::from_iter((guard != Bdd::TRUE).then(|| self.factor(guard)));
        for (output, function) in machine.output_functions(state) {
            let output = number(self.ports, output);
            factors.push(match under_guard(&mut self.bdds, function, guard) {
                Bdd::TRUE => output,
                Bdd::FALSE => format!("!{output}"),
                on => format!("({}&{output} | {}&!{output})", self.factor(on), self.factor(!on)),
            });
        }
        if factors.is_empty() { "t".into() } else { factors.join("&") }
    }

    /// A function as an operand of `&`: a sum of products or, if that is long, an alias.
    fn factor(&mut self, function: Bdd) -> String {
        if !self.factors.contains_key(&function) {
            let text = |cubes: &[_]| sum(cubes, "&", |signal| number(self.ports, signal));
            let factor = match short_cover(&mut self.bdds, function).filter(|_| !function.is_constant()) {
                Some(cubes) if cubes.len() == 1 => text(&cubes),
                Some(cubes) => format!("({})", text(&cubes)),
                None => self.alias(function),
            };
            self.factors.insert(function, factor);
        }
        self.factors[&function].clone()
    }

    /// Defines an alias for each node of a diagram, so that the text is linear in it.
    fn alias(&mut self, function: Bdd) -> String {
        let Some(branch) = self.bdds.branch(function) else {
            return if function == Bdd::TRUE { "t" } else { "f" }.into();
        };
        let position = self.aliases.get_index_of(&function).unwrap_or_else(|| {
            let (high, low) = deeper(|| (self.alias(branch.high), self.alias(branch.low)));
            let signal = number(self.ports, branch.signal);
            self.aliases.insert_full(function, format!("{signal}&{high} | !{signal}&{low}")).0
        });
        format!("@n{position}")
    }
}
