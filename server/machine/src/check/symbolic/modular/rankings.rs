//! A slice whose rankings keep only the place of each value, which new inputs give. A value that has just been reset
//! is in the lowest place, so that a path can count on a counter which is cleared.
//!
//! Each real path is a path of the abstraction, on which those inputs are the real places. That needs a proof, on the
//! circuit's gates, that nothing but the values' own next values can tell two sets of values with the same places apart.

use std::collections::BTreeSet;

use ctlstar_aig::{Aig, Leaf, Literal, Node};
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_budget::within;
use ctlstar_logic::{Formula, Ranking, Role, Signal, constant_bits, less};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::slice::Slice;
use super::timers::signed;
use crate::circuit::{Circuit, formula_gates};

/// For the proof for one ranking: about a second. Gates that compute with the values would take any time.
const PROOF_STEPS: u64 = 30_000_000;

impl Slice {
    /// Without its first ranking. Nothing if it has none, or the proof fails.
    pub(super) fn by_places(&self) -> Option<Self> {
        let (ranking, source) = (self.rankings.first()?, &self.circuit);
        let _span = tracing::info_span!("ranking", values = ranking.values.len()).entered();
        let values: Vec<_> = ranking.values.iter().map(|bits| self.latches(bits)).collect::<Option<_>>()?;
        let own: FxHashSet<u32> = values.iter().flatten().map(|&(latch, _)| latch).collect();
        (own.len() == values.len() * ranking.width()).then_some(())?;
        let mut aig = source.aig.clone();
        let others = (0..).zip(&source.latches).filter(|(latch, _)| !own.contains(latch)).map(|(_, &next)| next);
        let resets = resets(&mut aig, source, &values);
        let observers: Vec<_> = others.chain(self.conditions(&mut aig)).chain(resets.iter().copied()).collect();
        let places = self.gates(&mut aig, &ranking.places().concat());
        within(PROOF_STEPS, || see_only_places(&observers, &aig, ranking, &values))?.then_some(())?;

        // A gate that computes a place is that place's input. Through the stand-ins it would be a large diagram.
        let mut circuit = Circuit { aig: Aig::new(), ..source.clone() };
        let (mut replaced, mut in_order, mut foreseen) =
            (FxHashMap::default(), FxHashMap::default(), self.foreseen.clone());
        for ((value, gates), was_reset) in
            values.iter().zip(places.chunks(ranking.place_width())).zip(source.latches.len() as u32..)
        {
            let add = |_| circuit.signals.add(circuit.signals.len().to_string(), Role::Input);
            let (inputs, is_reset): (Vec<_>, _) = (gates.iter().map(add).collect(), circuit.aig.latch(was_reset));
            let place = |aig: &mut Aig, input: Signal| {
                let bit = aig.input(input.0);
                aig.and(bit, !is_reset)
            };
            for (gate, &input) in gates.iter().zip(&inputs).filter(|(gate, _)| matches!(aig.node(**gate), Node::And(_)))
            {
                replaced.insert(gate.node(), place(&mut circuit.aig, input).negated_if(gate.is_negated()));
            }
            let stand_in = ranking.stand_in(&Vec::from_iter(inputs.iter().copied().map(Formula::atom)));
            let leaves = [Leaf::Latch(was_reset)].into_iter().chain(inputs.iter().rev().map(|own| Leaf::Input(own.0)));
            for (&(latch, is_negated), bit) in value.iter().zip(stand_in) {
                let mut atom = |aig: &mut Aig, atom: &Formula| place(aig, atom.as_atom().expect("it is a place's bit"));
                let bit = formula_gates(&mut circuit.aig, &bit, &mut FxHashMap::default(), &mut atom);
                replaced.insert(aig.latch(latch).node(), bit.negated_if(is_negated));
                in_order.insert(Leaf::Latch(latch), Vec::from_iter(leaves.clone()));
            }
            foreseen.extend(inputs);
        }
        circuit.outputs = circuit.aig.import_above(&aig, &[source.roots(), resets].concat(), &replaced);
        circuit.latches = circuit.outputs.split_off(source.outputs.len());
        circuit.order =
            source.order.iter().flat_map(|leaf| in_order.get(leaf).cloned().unwrap_or_else(|| vec![*leaf])).collect();
        Some(Self {
            circuit: circuit.trimmed(),
            formula: self.on_fair_paths(&self.formula, &Formula::constant(true)),
            timers: self.timers.clone(),
            rankings: self.rankings[1..].to_vec(),
            foreseen,
        })
    }
}

/// For each value, a condition on a step under which it is 0 in the next one, whatever the values were. The outputs count
/// as known. Each gate gets two, which say that it is surely on and surely off (ternary simulation).
fn resets(aig: &mut Aig, circuit: &Circuit, values: &[Vec<(u32, bool)>]) -> Vec<Literal> {
    let next = |&(latch, is_negated): &(u32, bool)| circuit.latches[latch as usize].negated_if(is_negated);
    let outputs: FxHashSet<_> = circuit.outputs.iter().map(|output| output.node()).collect();
    let mut surely =
        FxHashMap::from_iter(values.iter().flatten().map(|&(latch, _)| (aig.latch(latch).node(), [Literal::FALSE; 2])));
    let rails = |surely: &FxHashMap<usize, [Literal; 2]>, literal: Literal| match surely.get(&literal.node()) {
        Some(&[on, off]) if literal.is_negated() => [off, on],
        Some(&rails) => rails,
        None => [literal, !literal],
    };
    for node in aig.cone(values.iter().flatten().map(next)) {
        if let Node::And(operands) = aig.nodes()[node]
            && !outputs.contains(&node)
            && operands.iter().any(|own| surely.contains_key(&own.node()))
        {
            let [left, right] = operands.map(|own| rails(&surely, own));
            surely.insert(node, [aig.and(left[0], right[0]), aig.or(left[1], right[1])]);
        }
    }
    values.iter().map(|bits| aig.and_all(bits.iter().map(|bit| rails(&surely, next(bit))[1]))).collect()
}

/// Whether the observers depend on the values only by how they compare with each other and with the thresholds.
///
/// Each gate above a value gets a diagram. One that sees only that much becomes a new variable, so the diagrams stay as
/// small as a comparator's.
fn see_only_places(observers: &[Literal], aig: &Aig, ranking: &Ranking, values: &[Vec<(u32, bool)>]) -> bool {
    let mut comparisons = Comparisons::new(ranking);
    let (mut bits, count) = (FxHashMap::default(), (values.len() * ranking.width()) as u32);
    for (value, latches) in values.iter().enumerate() {
        for (&(latch, is_negated), bit) in latches.iter().zip(comparisons.bits(value)) {
            bits.insert(latch, signed(comparisons.bdds.var(bit), is_negated));
        }
    }
    // Nothing for a gate that is a variable of its own.
    let mut diagrams: Vec<Option<Bdd>> = vec![None; aig.nodes().len()];
    let mut variables = IndexSet::<usize, FxBuildHasher>::default();
    for node in aig.cone(observers.iter().copied()) {
        diagrams[node] = match aig.nodes()[node] {
            Node::Leaf(Leaf::Latch(latch)) => bits.get(&latch).copied(),
            Node::And(operands) if operands.iter().any(|own| diagrams[own.node()].is_some()) => {
                let [left, right] = operands.map(|own| {
                    let opaque = || comparisons.bdds.var(Signal(count + variables.insert_full(own.node()).0 as u32));
                    signed(diagrams[own.node()].unwrap_or_else(opaque), own.is_negated())
                });
                Some(comparisons.bdds.and(left, right)).filter(|&function| !comparisons.settle(function))
            }
            Node::And(_) | Node::Leaf(Leaf::Input(_)) | Node::False => None,
        };
    }
    observers.iter().filter_map(|own| diagrams[own.node()]).all(|function| comparisons.settle(function))
}

/// Diagrams over the bits of a ranking's values, which are interleaved, with the highest on top.
struct Comparisons<'a> {
    ranking: &'a Ranking,
    bdds: Bdds,
    /// For some of the values, each way in which all comparisons among them can turn out.
    outcomes: FxHashMap<BTreeSet<usize>, Vec<Bdd>>,
}

impl<'a> Comparisons<'a> {
    fn new(ranking: &'a Ranking) -> Self {
        let bits = (0..(ranking.values.len() * ranking.width()) as u32).map(Signal);
        Self { ranking, bdds: Bdds::with_order(bits), outcomes: FxHashMap::default() }
    }

    /// The lowest first.
    fn bits(&self, value: usize) -> Vec<Signal> {
        (0..self.ranking.width())
            .rev()
            .map(|level| Signal((level * self.ranking.values.len() + value) as u32))
            .collect()
    }

    /// Whether the comparisons settle all that a function reads of the values.
    fn settle(&mut self, function: Bdd) -> bool {
        let count = self.ranking.values.len();
        let bits = self.bdds.support(function).into_iter().filter(|bit| bit.index() < count * self.ranking.width());
        let values: BTreeSet<_> = bits.map(|bit| bit.index() % count).collect();
        if !self.outcomes.contains_key(&values) {
            let outcomes = self.outcomes_among(&values);
            self.outcomes.insert(values.clone(), outcomes);
        }
        let bits: Vec<_> = values.iter().flat_map(|&value| self.bits(value)).collect();
        let (bits, bdds) = (self.bdds.signal_set(bits), &mut self.bdds);
        self.outcomes[&values].iter().all(|&outcome| {
            let [on, off] = [function, !function].map(|side| bdds.and_exists(side, outcome, bits));
            !bdds.intersects(on, off)
        })
    }

    fn outcomes_among(&mut self, values: &BTreeSet<usize>) -> Vec<Bdd> {
        let values: Vec<Vec<_>> =
            values.iter().map(|&own| self.bits(own).into_iter().map(Formula::atom).collect()).collect();
        let thresholds = self.ranking.thresholds.iter().map(|&own| constant_bits(own.into(), self.ranking.width()));
        let mut outcomes = vec![Bdd::TRUE];
        for bound in values.iter().cloned().chain(thresholds) {
            for value in &values {
                let is_below = self.bdds.of_formula(&less(value, &bound));
                let sides =
                    outcomes.iter().flat_map(|&outcome| [is_below, !is_below].map(|side| self.bdds.and(outcome, side)));
                outcomes = sides.filter(|&own| own != Bdd::FALSE).collect();
            }
        }
        outcomes
    }
}
