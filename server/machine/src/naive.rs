//! A textbook model checker for tests to compare with. It is exponential in the inputs and in the formula.

use ctlstar_logic::{Formula, Kind};
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::lasso::{is_eventuality, value};
use crate::{Lasso, Machine, StateId, random};

/// Whether all paths from the start satisfy the formula.
pub fn holds(machine: &Machine, formula: &Formula) -> bool {
    !exists(machine, &!formula.clone())[0]
}

/// Whether a path of the machine satisfies the formula.
pub fn holds_on(machine: &Machine, path: &Lasso, formula: &Formula) -> bool {
    path.evaluate(formula, |quantified| table(machine, quantified).unwrap())[formula][0]
}

/// Where a quantified formula holds.
fn table(machine: &Machine, formula: &Formula) -> Option<Vec<bool>> {
    match formula.kind() {
        Kind::Exists(body) => Some(exists(machine, body)),
        Kind::All(body) => Some(exists(machine, &!body.clone()).into_iter().map(|fails| !fails).collect()),
        Kind::True
        | Kind::False
        | Kind::Atom(_)
        | Kind::Not(_)
        | Kind::And(_)
        | Kind::Or(_)
        | Kind::Implies(_)
        | Kind::Iff(_)
        | Kind::Next(_)
        | Kind::Finally(_)
        | Kind::Globally(_)
        | Kind::Until(_)
        | Kind::WeakUntil(_)
        | Kind::Release(_)
        | Kind::Coalition(..) => None,
    }
}

/// A step of the machine with a guess of `later` for each temporal subformula, as bits.
struct Atom {
    state: StateId,
    next: StateId,
    guess: u32,
    /// The guess that the step before must have made.
    confirms: u32,
    /// The temporal subformulas whose value does not rest on the guess.
    settled: u32,
    holds: bool,
}

/// For each state, whether some path from it satisfies the formula (Lichtenstein and Pnueli, 1985).
fn exists(machine: &Machine, formula: &Formula) -> Vec<bool> {
    let parts = formula.subformulas();
    let tables: Vec<_> = parts.iter().map(|part| table(machine, part)).collect();
    let temporal: Vec<_> = parts.iter().filter(|part| part.kind().is_temporal()).collect();
    let position = |part: &Formula| parts.iter().position(|&other| other == part).unwrap();
    let mut graph = DiGraph::<Atom, ()>::new();
    for (state, inputs) in
        machine.state_ids().flat_map(|s| random::all_inputs(&machine.signals).into_iter().map(move |i| (s, i)))
    {
        let (step, next) = machine.step(state, &inputs);
        for guess in 0..1 << temporal.len() {
            let (mut truth, mut bit, mut confirms, mut settled) = (Vec::<bool>::new(), 1, 0, 0);
            for (part, table) in parts.iter().zip(&tables) {
                let with = |later| value(part, &step.values, |operand| truth[position(operand)], later);
                let holds = table.as_ref().map_or_else(|| with(guess & bit != 0), |table| table[state.index()]);
                if part.kind().is_temporal() {
                    let next =
                        if let Kind::Next(operand) = part.kind() { Some(truth[position(operand)]) } else { None };
                    let justified = next.is_some() || holds != is_eventuality(part) || with(false) == with(true);
                    confirms |= bit * u32::from(next.unwrap_or(holds));
                    settled |= bit * u32::from(justified);
                    bit <<= 1;
                }
                truth.push(holds);
            }
            graph.add_node(Atom { state, next, guess, confirms, settled, holds: truth[truth.len() - 1] });
        }
    }
    let mut followers = FxHashMap::<_, Vec<_>>::default();
    graph
        .node_indices()
        .for_each(|node| followers.entry((graph[node].state, graph[node].confirms)).or_default().push(node));
    for node in graph.node_indices() {
        for &follower in followers.get(&(graph[node].next, graph[node].guess)).into_iter().flatten() {
            graph.add_edge(node, follower, ());
        }
    }
    let mut live = vec![false; graph.node_count()];
    let mut result = vec![false; machine.states.len()];
    for component in petgraph::algo::kosaraju_scc(&graph) {
        let cyclic = component.len() > 1 || graph.contains_edge(component[0], component[0]);
        let fair = component.iter().fold(0, |bits, &node| bits | graph[node].settled) == (1 << temporal.len()) - 1;
        let leads_on = component.iter().flat_map(|&node| graph.neighbors(node)).any(|node| live[node.index()]);
        for node in component.into_iter().filter(|_| (cyclic && fair) || leads_on) {
            live[node.index()] = true;
            result[graph[node].state.index()] |= graph[node].holds;
        }
    }
    result
}
