//! An NBW in the Hanoi Omega-Automata format.

use ctlstar_bdd::{Bdds, Cube};
use ctlstar_logic::{Signal, Signals};

use super::quoted;
use crate::nbw::Nbw;

pub(super) fn hoa(automaton: &Nbw, bdds: &mut Bdds, signals: &Signals) -> String {
    let mut used: Vec<_> = automaton.edges().flat_map(|(_, edge)| bdds.support(edge.guard)).collect();
    used.sort_unstable();
    used.dedup();
    let names: String = used.iter().map(|&signal| format!(" {}", quoted(signals.name(signal)))).collect();
    let mut lines = vec!["HOA: v1".to_owned(), format!("States: {}", automaton.len())];
    lines.extend(automaton.initial().map(|initial| format!("Start: {initial}")));
    lines.push(format!("AP: {}{names}", used.len()));
    let acceptance = ["acc-name: Buchi", "Acceptance: 1 Inf(0)", "properties: trans-labels explicit-labels state-acc"];
    lines.extend(acceptance.into_iter().chain(["--BODY--"]).map(str::to_owned));
    for (number, state) in automaton.states.iter().enumerate() {
        lines.push(format!("State: {number}{}", if state.accepting { " {0}" } else { "" }));
        for edge in &state.edges {
            let products: Vec<_> = bdds.cover(edge.guard).iter().map(|cube| product(cube, &used)).collect();
            lines.push(format!("[{}] {}", products.join(" | "), edge.target));
        }
    }
    lines.push("--END--\n".to_owned());
    lines.join("\n")
}

fn product(cube: &Cube, used: &[Signal]) -> String {
    let literal = |&(signal, value): &(Signal, bool)| {
        format!("{}{}", if value { "" } else { "!" }, used.partition_point(|&other| other < signal))
    };
    if cube.is_empty() { "t".to_owned() } else { cube.iter().map(literal).collect::<Vec<_>>().join("&") }
}
