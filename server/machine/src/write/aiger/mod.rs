//! ASCII AIGER, with few gates: a search over state encodings, each built with the unused codes as don't-cares.

mod encoding;
mod graph;
mod synthesis;

use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_budget::Budget;
use ctlstar_logic::Signal;
use fastrand::Rng;

use self::encoding::{Encoding, MOST_LATCHES};
use self::graph::{Graph, Literal};
use super::file;
use crate::machine::{Machine, StateId};

/// What the search for a better encoding may spend. Steps keep the result the same on every run.
const SEARCH_STEPS: u64 = 1_500_000;
const TRIES_FOR_EACH_STATE: usize = 30;

struct Circuit {
    outputs: Vec<Literal>,
    /// The next value of each latch.
    latches: Vec<Literal>,
    gates: Vec<[Literal; 2]>,
}

impl Circuit {
    fn cost(&self) -> (usize, usize) {
        (self.gates.len(), self.latches.len())
    }
}

pub(super) fn write(machine: &Machine) -> String {
    let Circuit { outputs, latches, gates } = smallest_circuit(machine);
    let signals = &machine.signals;
    let inputs = signals.inputs().count();
    let leaves = inputs + latches.len();
    let mut lines =
        vec![format!("aag {} {inputs} {} {} {}", leaves + gates.len(), latches.len(), outputs.len(), gates.len())];
    lines.extend((1..=inputs).map(|variable| (2 * variable).to_string()));
    lines.extend(latches.iter().zip(inputs + 1..).map(|(next, variable)| format!("{} {}", 2 * variable, next.0)));
    lines.extend(outputs.iter().map(|output| output.0.to_string()));
    lines.extend(gates.iter().zip(leaves + 1..).map(|([a, b], variable)| format!("{} {} {}", 2 * variable, a.0, b.0)));
    lines.extend(signals.inputs().enumerate().map(|(position, input)| format!("i{position} {}", signals.name(input))));
    lines.extend(signals.outputs().enumerate().map(|(position, out)| format!("o{position} {}", signals.name(out))));
    file(lines)
}

fn smallest_circuit(machine: &Machine) -> Circuit {
    let mut builder = Builder::new(machine);
    let mut encoding = Encoding::binary(machine);
    let mut best = builder.circuit(&encoding);
    let mut rng = Rng::with_seed(0);
    let size = machine.states.len();
    let _cut_short = Budget::unlimited().with_steps(SEARCH_STEPS).run(|| {
        let mut unrelated = Encoding::by_outputs(machine);
        for _ in 0..=TRIES_FOR_EACH_STATE * size.saturating_sub(2) {
            if best.gates.is_empty() || size == 1 {
                break;
            }
            let candidate = unrelated.take().unwrap_or_else(|| encoding.mutated(&mut rng));
            let circuit = builder.circuit(&candidate);
            if circuit.cost() <= best.cost() {
                (encoding, best) = (candidate, circuit);
            }
        }
    });
    best
}

struct Builder<'m> {
    machine: &'m Machine,
    /// With the latches on top, so that a gate count is linear in the machine.
    bdds: Bdds,
    imported: Memo,
}

impl<'m> Builder<'m> {
    fn new(machine: &'m Machine) -> Self {
        let mut inputs: Vec<_> = machine.signals.inputs().collect();
        inputs.sort_by_key(|&input| machine.bdds.level_of(input));
        let latches = (0..MOST_LATCHES).rev().map(|bit| latch(machine, bit));
        Self { machine, bdds: Bdds::with_order(latches.chain(inputs)), imported: Memo::default() }
    }

    fn circuit(&mut self, encoding: &Encoding) -> Circuit {
        let machine = self.machine;
        let mut states: Vec<_> = encoding.codes.iter().copied().zip(machine.state_ids()).collect();
        states.sort_unstable();
        let bits = encoding.latches();
        let care = self.select(&states, bits, &mut |_, _| Bdd::TRUE);
        let mut functions = Vec::new();
        for position in 0..machine.signals.outputs().count() {
            let mut output = |builder: &mut Self, state| builder.import(machine.state(state).outputs[position]);
            functions.push(self.select(&states, bits, &mut output));
        }
        for bit in 0..bits {
            functions.push(self.select(&states, bits, &mut |builder, state| {
                let edges = machine.state(state).edges.iter();
                let setting = edges.filter(|edge| encoding.codes[edge.target.index()] >> bit & 1 == 1);
                let guards: Vec<_> = setting.map(|edge| builder.import(edge.guard)).collect();
                builder.bdds.or_all(guards)
            }));
        }
        // Small functions come first, as parts for the large ones.
        let mut order: Vec<_> = (0..functions.len()).collect();
        order.sort_by_cached_key(|&position| self.bdds.size([functions[position]]));
        let leaves: Vec<_> = machine.signals.inputs().chain((0..bits).map(|bit| latch(machine, bit))).collect();
        let mut graph = Graph::new(&mut self.bdds, care, leaves.iter().copied());
        let mut roots = vec![Literal::TRUE; functions.len()];
        order.into_iter().for_each(|position| roots[position] = graph.build(functions[position]));
        let gates = without_unused(&graph.gates, leaves.len() + 1, &mut roots);
        Circuit { latches: roots.split_off(roots.len() - bits as usize), outputs: roots, gates }
    }

    fn import(&mut self, function: Bdd) -> Bdd {
        self.bdds.import(&self.machine.bdds, function, &mut self.imported)
    }

    /// The function that is `of_state` on each state's code, and false on the others. `states` are sorted by code,
    /// and agree on all but the lowest `bits`.
    fn select(
        &mut self,
        states: &[(u32, StateId)],
        bits: u32,
        of_state: &mut impl FnMut(&mut Self, StateId) -> Bdd,
    ) -> Bdd {
        ctlstar_budget::tick();
        let Some(&(_, first)) = states.first() else { return Bdd::FALSE };
        let Some(bit) = bits.checked_sub(1) else { return of_state(self, first) };
        let (low, high) = states.split_at(states.partition_point(|(code, _)| code >> bit & 1 == 0));
        let (low, high) = (self.select(low, bit, of_state), self.select(high, bit, of_state));
        self.bdds.decide(latch(self.machine, bit), low, high)
    }
}

fn latch(machine: &Machine, bit: u32) -> Signal {
    Signal(machine.signals.len() as u32 + bit)
}

/// The gates that the roots need, renumbered. `first` is the variable of the first gate.
fn without_unused(gates: &[[Literal; 2]], first: usize, roots: &mut [Literal]) -> Vec<[Literal; 2]> {
    let mut used = vec![false; first + gates.len()];
    roots.iter().for_each(|root| used[root.variable()] = true);
    for (position, operands) in gates.iter().enumerate().rev() {
        if used[first + position] {
            operands.iter().for_each(|operand| used[operand.variable()] = true);
        }
    }
    let mut variables: Vec<_> = (0..first).collect();
    let renamed = |variables: &[usize], old: Literal| Literal(2 * variables[old.variable()] + old.0 % 2);
    let mut kept = Vec::new();
    for (position, operands) in gates.iter().enumerate() {
        variables.push(first + kept.len());
        kept.extend(used[first + position].then(|| operands.map(|operand| renamed(&variables, operand))));
    }
    roots.iter_mut().for_each(|root| *root = renamed(&variables, *root));
    kept
}
