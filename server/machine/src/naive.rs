//! A textbook model checker for tests to compare with. It is exponential in the inputs and in the formula.

use ctlstar_logic::{Formula, Kind, Valuation};
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::{Lasso, Machine, StateId, random};

/// Whether all paths from the start satisfy the formula.
pub fn holds(machine: &Machine, formula: &Formula) -> bool {
    !exists(machine, &!formula.clone())[0]
}

/// Whether a path of the machine satisfies the formula, by iterating each operator to its fixed point.
pub fn holds_on(machine: &Machine, path: &Lasso, formula: &Formula) -> bool {
    let length = path.steps.len();
    let mut truth = FxHashMap::<&Formula, Vec<bool>>::default();
    for part in formula.subformulas() {
        let table = table(machine, part);
        let mut values = vec![!is_eventuality(part); length];
        for at in (0..2 * length).rev().map(|round| round % length) {
            let (step, next) = (&path.steps[at], path.after(at));
            let later = if let Kind::Next(operand) = part.kind() { truth[operand][next] } else { values[next] };
            values[at] = match &table {
                Some(table) => table[step.state.index()],
                None => value(part, &step.values, |operand| truth[operand][at], later),
            };
        }
        truth.insert(part, values);
    }
    truth[formula][0]
}

fn is_eventuality(formula: &Formula) -> bool {
    matches!(formula.kind(), Kind::Finally(_) | Kind::Until(_))
}

/// Where a quantified formula holds.
fn table(machine: &Machine, formula: &Formula) -> Option<Vec<bool>> {
    match formula.kind() {
        Kind::Exists(body) => Some(exists(machine, body)),
        Kind::All(body) => Some(exists(machine, &!body.clone()).into_iter().map(|fails| !fails).collect()),
        _ => None,
    }
}

/// `later` is the next value of the formula, or of the operand of an `X`.
fn value(formula: &Formula, signals: &Valuation, now: impl Fn(&Formula) -> bool, later: bool) -> bool {
    match formula.kind() {
        Kind::Atom(signal) => signals.get(*signal),
        Kind::Not(f) => !now(f),
        Kind::True | Kind::And(_) => formula.children().iter().all(now),
        Kind::False | Kind::Or(_) => formula.children().iter().any(now),
        Kind::Implies([a, b]) => !now(a) || now(b),
        Kind::Iff([a, b]) => now(a) == now(b),
        Kind::Next(_) => later,
        Kind::Finally(f) => now(f) || later,
        Kind::Globally(f) => now(f) && later,
        Kind::Until([a, b]) | Kind::WeakUntil([a, b]) => now(b) || (now(a) && later),
        Kind::Release([a, b]) => now(b) && (now(a) || later),
        Kind::All(_) | Kind::Exists(_) => unreachable!("a table has its values"),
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
