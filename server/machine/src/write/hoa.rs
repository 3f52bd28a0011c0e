//! The Hanoi Omega-Automata format, with the `controllable-AP` header of the synthesis tools.

use ctlstar_bdd::Bdd;

use super::expression::{Expressions, Syntax};
use super::{file, under_guard};
use crate::machine::{Edge, Machine, StateId};

pub(super) fn write(machine: &Machine) -> String {
    let signals = &machine.signals;
    let ports: Vec<_> = signals.all().filter(|&signal| !signals.is_latch(signal)).collect();
    let names: Vec<_> = signals.all().map(|signal| ports.partition_point(|&port| port < signal).to_string()).collect();
    let syntax = Syntax { constants: ["f", "t"], and: "&", names: names.clone() };
    let mut expressions = Expressions::new(machine.bdds.clone(), syntax, "@n".into());
    let mut body = Vec::new();
    for state in machine.state_ids() {
        body.push(format!("State: {state}"));
        for edge in &machine.state(state).edges {
            body.push(format!("[{}] {}", label(machine, state, edge, &names, &mut expressions), edge.target));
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
            signals.outputs().map(|output| format!(" {}", names[output.index()])).collect::<String>()
        ),
    ];
    lines.extend(expressions.definitions.iter().map(|alias| format!("Alias: {} {}", alias.name, alias.text)));
    lines.push("--BODY--".into());
    lines.extend(body);
    lines.push("--END--".into());
    file(lines)
}

/// The guard and one factor for each output, so that the label is linear in the outputs.
fn label(machine: &Machine, state: StateId, edge: &Edge, names: &[String], expressions: &mut Expressions) -> String {
    let mut factors = Vec::from_iter((edge.guard != Bdd::TRUE).then(|| expressions.factor(edge.guard)));
    for (output, function) in machine.output_functions(state) {
        let output = &names[output.index()];
        factors.push(match under_guard(&mut expressions.bdds, function, edge.guard) {
            Bdd::TRUE => output.to_string(),
            Bdd::FALSE => format!("!{output}"),
            on => {
                let off = expressions.bdds.not(on);
                format!("({}&{output} | {}&!{output})", expressions.factor(on), expressions.factor(off))
            }
        });
    }
    if factors.is_empty() { "t".into() } else { factors.join("&") }
}
