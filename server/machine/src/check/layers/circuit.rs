//! The gates of a layered strategy. Its latches are the state, and a counter: 0 in the first step, and then the turn.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_bdd::{Bdd, Set, Space};
use ctlstar_logic::{Formula, MachineKind, Signal, Signals, Valuation};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::duties::Duties;
use super::{LayeredStrategy, last_values, looking_back, own_last_value};
use crate::circuit::{Circuit, Meaning, diagram_gates, formula_gates};

/// Makes gates that read a wire for each variable.
struct Gates<'a> {
    aig: &'a mut Aig,
    wires: FxHashMap<Signal, Literal>,
    of_diagrams: FxHashMap<Bdd, Literal>,
    of_formulas: FxHashMap<Formula, Literal>,
}

impl Gates<'_> {
    /// No node moves while the space is only read, so the diagrams stay valid as keys.
    fn diagram(&mut self, space: &Space, function: &Set) -> Literal {
        let Self { aig, wires, of_diagrams, .. } = self;
        space.with(|bdds| diagram_gates(aig, bdds, function.bdd(), of_diagrams, &mut |_, signal| wires[&signal]))
    }

    fn formula(&mut self, formula: &Formula) -> Literal {
        let Self { aig, wires, of_formulas, .. } = self;
        formula_gates(aig, formula, of_formulas, &mut |_, atom| wires[&atom.as_atom().expect("it is propositional")])
    }
}

/// Where the strategy's outputs leave their types, they are the `fallback`. The proof shows that it is released by then.
pub(super) fn circuit(strategy: &LayeredStrategy, signals: &Signals, duties: &Duties, fallback: &Valuation) -> Circuit {
    let (space, mut circuit) = (strategy.space, Circuit::new(signals.clone(), MachineKind::Mealy));
    // Each variable of the state, with its first value. A circuit's latches start false, so some are kept negated.
    let state: IndexMap<Signal, bool> = (signals.latches().map(|(own, latch)| (own, latch.first)))
        .chain(signals.all().map(|own| (own_last_value(signals, own), false)))
        .chain(strategy.held.iter().map(|held| (held.output, held.first)))
        .collect();
    let aig = &mut circuit.aig;
    let mut wires = FxHashMap::from_iter(signals.inputs().map(|input| (input, aig.input(input.0))));
    wires.extend(state.iter().zip(0..).map(|((&own, &first), number)| (own, aig.latch(number).negated_if(first))));
    let counter = Vec::from_iter((0..=strategy.turns.len().ilog2()).map(|bit| state.len() as u32 + bit));
    let is_at = Vec::from_iter((0..=strategy.turns.len()).map(|count| {
        let bits = counter.iter().enumerate().map(|(bit, &latch)| aig.latch(latch).negated_if(count >> bit & 1 == 0));
        let bits = Vec::from_iter(bits);
        aig.and_all(bits)
    }));
    let mut gates = Gates { aig, wires, of_diagrams: FxHashMap::default(), of_formulas: FxHashMap::default() };

    let by_count = Vec::from_iter([&strategy.first].into_iter().chain(strategy.turns.iter().map(|own| &own.functions)));
    for (place, &output) in strategy.chosen.iter().enumerate() {
        let mut sharing = IndexMap::<Literal, Vec<Literal>>::new();
        for (functions, &is_now) in by_count.iter().zip(&is_at) {
            sharing.entry(gates.diagram(space, &functions[place])).or_default().push(is_now);
        }
        // The function of the most turns needs no condition.
        sharing.sort_by_cached_key(|_, counts| std::cmp::Reverse(counts.len()));
        let mut cases = sharing.into_iter();
        let (usual, _) = cases.next().expect("there is a first step");
        let wire = cases.fold(usual, |otherwise, (function, counts)| {
            let applies = gates.aig.or_all(counts);
            gates.aig.ite(applies, function, otherwise)
        });
        gates.wires.insert(output, wire);
    }

    let mut ports = gates.wires.clone();
    let types = Formula::and(duties.output_types.clone());
    let is_in_type = gates.formula(&types);
    for output in types.signals() {
        ports.insert(output, gates.aig.ite(is_in_type, gates.wires[&output], Literal::constant(fallback.get(output))));
    }
    circuit.outputs = signals.outputs().map(|output| ports[&output]).collect();

    let mut gates =
        Gates { wires: ports, of_diagrams: FxHashMap::default(), of_formulas: FxHashMap::default(), ..gates };
    let mut next = Vec::from_iter(signals.latches().map(|(_, latch)| gates.formula(&latch.next)));
    next.extend(signals.all().map(|own| gates.wires[&own]));
    next.extend(strategy.held.iter().map(|held| gates.diagram(space, &held.next)));
    circuit.latches = next.into_iter().zip(state.values()).map(|(next, &first)| next.negated_if(first)).collect();
    circuit.latches.extend(counting(&mut gates, strategy, signals, &is_at, counter.len()));

    let leaves = |own: Signal| {
        let port = (own.index() < signals.len()).then_some(Leaf::Input(own.0));
        port.into_iter().chain(state.get_index_of(&own).map(|number| Leaf::Latch(number as u32)))
    };
    circuit.order =
        counter.iter().copied().map(Leaf::Latch).chain(space.order().into_iter().flat_map(leaves)).collect();
    let meanings = signals.latches().map(|(own, _)| Meaning::Copy(own)).chain(signals.all().map(Meaning::Previous));
    circuit.meanings = (0..).zip(meanings).collect();
    circuit.trimmed()
}

/// The next value of each bit of the counter. `is_at` tells its value.
fn counting(
    gates: &mut Gates,
    strategy: &LayeredStrategy,
    signals: &Signals,
    is_at: &[Literal],
    bits: usize,
) -> Vec<Literal> {
    let (last, turns) = (last_values(signals), strategy.turns.len());
    // Each condition, with the count that it leads to.
    let mut moves = vec![(is_at[0], 1)];
    for (turn, count) in strategy.turns.iter().zip(1..) {
        let is_met = gates.formula(&looking_back(&turn.goal, &last));
        moves.push((gates.aig.and(is_at[count], is_met), count % turns + 1));
        moves.push((gates.aig.and(is_at[count], !is_met), count));
    }
    let setting = |bit: usize| moves.iter().filter(move |(_, count)| count >> bit & 1 == 1).map(|&(own, _)| own);
    (0..bits).map(|bit| gates.aig.or_all(setting(bit))).collect()
}
