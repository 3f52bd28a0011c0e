//! A slice of a team with new inputs in the place of what some of its members do. Each real path is a path of each view.

use std::collections::{BTreeMap, BTreeSet};

use ctlstar_aig::{Aig, Leaf, Literal, Node};
use ctlstar_logic::{Formula, Outline, Role, Signal, Signals};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Timing;
use super::cones::Cones;
use super::slice::Slice;
use crate::check::symbolic::netlist::Netlist;
use crate::circuit::Circuit;

/// A device that takes its own goals in turn, by a counter.
pub(super) struct Member {
    /// The ports whose gates read its counter, and no other.
    pub outputs: Vec<(Signal, Literal)>,
    /// The inputs and latches that those gates read.
    pub read: FxHashSet<Leaf>,
}

/// The slice as one member sees it, or as the plant does, which sees no member's gates.
pub(super) struct View<'a> {
    slice: &'a Slice,
    netlist: Netlist,
    cones: Cones,
    /// The new input for each part of a duty that has one.
    inputs: FxHashMap<Formula, Formula>,
    /// The member's outputs.
    own: Formula,
    counter: Vec<Leaf>,
}

impl<'a> View<'a> {
    pub fn new(slice: &'a Slice, members: &[Member], member: Option<usize>) -> Self {
        let (source, own) = (&slice.circuit, member.map(|member| &members[member]));
        let others = || members.iter().enumerate().filter(|&(other, _)| Some(other) != member).map(|(_, other)| other);
        let outputs: FxHashMap<_, _> = others().flat_map(|other| &other.outputs).copied().collect();
        // A condition on only their outputs and sensors, such as "that cabin is open at this floor", is a new input too.
        let is_sensor = |signal: &Signal| {
            let reads = |member: &Member| member.read.contains(&Leaf::Input(signal.0));
            own.is_some_and(|own| !reads(own)) && others().any(reads)
        };
        let is_foreign = |part: &&Formula| {
            let (named, is_output) = (part.signals(), |signal: &Signal| outputs.contains_key(signal));
            named.iter().any(is_output)
                && named.iter().any(is_sensor)
                && named.iter().all(|own| is_output(own) || is_sensor(own))
        };
        let parts = slice.formula.subformulas().into_iter().filter(|part| part.is_propositional());
        let (conditions, mut aig) = (Vec::from_iter(parts.filter(is_foreign).cloned()), source.aig.clone());
        let gates = slice.gates(&mut aig, &conditions);

        let mut circuit = Circuit { aig: Aig::new(), ..source.clone() };
        let cut = outputs.values().chain(&gates).filter(|gate| matches!(aig.node(**gate), Node::And(_)));
        let cut: BTreeSet<_> = cut.map(|gate| gate.node()).collect();
        let add = |node| (node, circuit.signals.add(circuit.signals.len().to_string(), Role::Input));
        let inputs: BTreeMap<_, _> = cut.into_iter().map(add).collect();
        let replaced = inputs.iter().map(|(&node, input)| (node, circuit.aig.input(input.0))).collect();
        circuit.outputs = circuit.aig.import_above(&aig, &source.roots(), &replaced);
        circuit.latches = circuit.outputs.split_off(source.outputs.len());
        let input = |(condition, gate): (Formula, Literal)| {
            Some((condition, Formula::literal(*inputs.get(&gate.node())?, !gate.is_negated())))
        };
        let inputs = conditions.into_iter().zip(gates).filter_map(input).collect();
        circuit.counters = Vec::from_iter(member.map(|member| source.counters[member].clone()));
        circuit.order = order_in_view(&circuit, &source.signals);

        let mut netlist = Netlist::new(&circuit, &circuit.signals);
        (netlist.timers, netlist.rankings) = (slice.timers.clone(), slice.rankings.clone());
        Self {
            slice,
            counter: netlist.counters.iter().flatten().map(|&latch| Leaf::Latch(latch)).collect(),
            netlist,
            cones: Cones::default(),
            inputs,
            own: Formula::and(own.iter().flat_map(|own| &own.outputs).map(|&(port, _)| Formula::atom(port))),
        }
    }

    pub fn cone(&mut self, formula: &Formula) -> BTreeSet<Leaf> {
        self.cones.of(&mut self.netlist, formula)
    }

    /// Whether a formula depends on the member.
    pub fn is_moved(&mut self, formula: &Formula) -> bool {
        let cone = self.cone(formula);
        self.counter.iter().any(|latch| cone.contains(latch))
    }

    /// Whether some duties hold, under the premises that bear on what they read.
    pub fn holds(&mut self, outline: &Outline, is_owed: &dyn Fn(usize) -> bool, timing: Timing) -> bool {
        let seen = |number: usize| outline.duties[number].formula.substitute(|part| self.inputs.get(part).cloned());
        let duties: Vec<_> = (0..outline.duties.len()).map(|number| is_owed(number).then(|| seen(number))).collect();
        let mut read = self.cone(&Formula::and(duties.iter().flatten().cloned().chain([self.own.clone()])));
        read.retain(|leaf| matches!(leaf, Leaf::Input(number) if self.slice.circuit.signals.is_input(Signal(*number))));
        let premises = outline.premises.iter();
        let bears: Vec<_> =
            premises.map(|own| self.is_moved(&own.formula) || !self.cone(&own.formula).is_disjoint(&read)).collect();
        let formula = outline.formula(&|number| duties[number].clone(), &|number| bears[number]);
        Slice::of(&mut self.netlist, &self.slice.on_fair_paths(&formula, &Formula::constant(true))).holds(timing)
    }
}

/// A common request stands in the order once for each member. It keeps the place among the view's counter, and each input
/// that is not `real` joins the nearest latch that reads it.
fn order_in_view(view: &Circuit, real: &Signals) -> Vec<Leaf> {
    let counts = |leaf: &Leaf| view.counters.iter().flatten().any(|&latch| Leaf::Latch(latch) == *leaf);
    let (first, last) =
        (view.order.iter().position(counts).unwrap_or(0), view.order.iter().rposition(counts).unwrap_or(0));
    let mut places: Vec<_> = view.order.iter().copied().enumerate().collect();
    places.sort_by_key(|&(place, _)| place.abs_diff(place.clamp(first, last)));
    let mut seen = FxHashSet::default();
    places.retain(|&(_, leaf)| seen.insert(leaf));
    let with_new_inputs = |(place, leaf): (usize, Leaf)| {
        let next = if let Leaf::Latch(latch) = leaf { Some(view.latches[latch as usize]) } else { None };
        let is_new = |leaf: &Leaf| matches!(*leaf, Leaf::Input(number) if !real.is_input(Signal(number)));
        let read = view.aig.cone(next);
        let inputs = view.aig.leaves(&read).filter(|own| is_new(own) && seen.insert(*own));
        (place, Vec::from_iter(inputs.chain([leaf])))
    };
    BTreeMap::from_iter(places.into_iter().map(with_new_inputs)).into_values().flatten().collect()
}
