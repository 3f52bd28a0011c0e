//! A slice of several devices that each take their own goals in turn, and share some requests, as a group of lifts does.
//!
//! Each duty is proved in the *view* of one such member, in which new inputs stand for what the others do. Each real path
//! is a path of each view. An `E` may need all members at once, and gets stronger questions that do not.

use std::collections::{BTreeMap, BTreeSet};

use ctlstar_aig::{Aig, Leaf, Literal, Node};
use ctlstar_logic::{Coalition, Duty, Formula, Kind, Outline, Role, Signal, Signals};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::cones::{Cones, is_latch, leaders};
use super::slice::Slice;
use crate::check::symbolic::netlist::Netlist;
use crate::check::symbolic::tasks::premises_and_goal;
use crate::circuit::Circuit;

struct Team<'a> {
    slice: &'a Slice,
    members: Vec<Member>,
}

struct Member {
    /// The ports whose gates read its counter, and no other.
    outputs: Vec<(Signal, Literal)>,
    /// The inputs and latches that those gates read.
    read: FxHashSet<Leaf>,
}

impl Slice {
    /// False too if it has fewer than two members.
    pub(super) fn holds_for_each_member(&self) -> bool {
        let Some(team) = Team::of(self) else { return false };
        let _span = tracing::info_span!("team", members = team.members.len()).entered();
        let outline = Outline::of(&self.formula);
        let duty = |number: usize| outline.duties[number].formula.clone();
        let path = |number: usize| if let Kind::Exists(body) = duty(number).kind() { Some(body.clone()) } else { None };
        team.holds(&outline.formula(&|number| path(number).is_none().then(|| duty(number)), &|_| true))
            && (0..outline.duties.len()).all(|number| {
                let alone = |own: Formula| outline.formula(&|other| (other == number).then(|| own.clone()), &|_| true);
                path(number).is_none_or(|body| team.has_path(&body, &alone))
            })
    }
}

impl<'a> Team<'a> {
    /// Nothing unless each of several counters has outputs of its own. Foreseen inputs would be lost in a view.
    fn of(slice: &'a Slice) -> Option<Self> {
        let circuit = &slice.circuit;
        (circuit.counters.len() > 1 && slice.foreseen.is_empty()).then_some(())?;
        let member = |_| Member { outputs: Vec::new(), read: FxHashSet::default() };
        let mut members: Vec<_> = circuit.counters.iter().map(member).collect();
        for (port, gate) in
            circuit.output_functions().filter(|(_, gate)| matches!(circuit.aig.node(*gate), Node::And(_)))
        {
            let read: FxHashSet<_> = circuit.aig.leaves(&circuit.aig.cone([gate])).collect();
            let is_read = |&own: &usize| circuit.counters[own].iter().any(|&latch| read.contains(&Leaf::Latch(latch)));
            if let [owner] = Vec::from_iter((0..members.len()).filter(is_read))[..] {
                members[owner].outputs.push((port, gate));
                members[owner].read.extend(read);
            }
        }
        members.iter().all(|member| !member.outputs.is_empty()).then_some(Self { slice, members })
    }

    /// Each duty goes to the first member that moves it, or else its conditions.
    fn holds(&self, formula: &Formula) -> bool {
        let outline = Outline::of(formula);
        let mut views: Vec<_> =
            (0..self.members.len()).map(|member| View::new(self, Some(member), &outline.duties)).collect();
        let mut owner = |number: usize| {
            let duty = &outline.duties[number];
            let conditions = duty.conditions.iter().map(|&own| &outline.premises[own].formula);
            let mut formulas = std::iter::once(&duty.formula).chain(conditions);
            formulas.find_map(|formula| views.iter_mut().position(|view| view.is_moved(formula))).unwrap_or(0)
        };
        let owners: Vec<_> = (0..outline.duties.len()).map(&mut owner).collect();
        views.iter_mut().enumerate().all(|(member, view)| view.holds(&outline, &|duty| owners[duty] == member))
    }

    /// Whether `E body` holds where `at` puts it. That is so if the inputs can keep the body's premises whatever the members
    /// do, and all such paths meet its goal while the other inputs are held off, or held on.
    fn has_path(&self, body: &Formula, at: &dyn Fn(Formula) -> Formula) -> bool {
        let (premises, goal) = premises_and_goal(body);
        let (mut plant, inputs) = (View::new(self, None, &[]), || self.slice.circuit.signals.inputs());
        let read: Vec<BTreeSet<_>> = premises.iter().map(|own| plant.cone(own)).collect();
        let read: Vec<Vec<_>> =
            read.into_iter().map(|cone| cone.into_iter().filter(|own| !is_latch(own)).collect()).collect();
        let mut devices = IndexMap::<usize, Vec<Formula>, FxBuildHasher>::default();
        for (premise, device) in premises.iter().zip(leaders(read.iter())) {
            devices.entry(device).or_default().push(premise.clone());
        }
        let can_be_kept = |premises: Vec<Formula>| {
            let outline = Outline::of(&at(Coalition::new(inputs()).forces(Formula::and(premises))));
            plant.holds(&outline, &|_| true)
        };
        let named = goal.signals();
        let is_free =
            |input: &Signal| !named.contains(input) && !read.iter().any(|own| own.contains(&Leaf::Input(input.0)));
        let meets_goal = |value: bool| {
            let held = inputs().filter(is_free).map(|input| Formula::literal(input, value).globally());
            self.holds(&at(Formula::and(premises.iter().cloned().chain(held)).implies(goal.clone()).all()))
        };
        devices.into_values().all(can_be_kept) && [false, true].into_iter().any(meets_goal)
    }
}

/// The slice as one member sees it, or as the plant does, which sees no member's gates.
struct View<'a> {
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
    /// A gate of only others' outputs and sensors, such as "that cabin is open at this floor", is a new input too.
    fn new(team: &Team<'a>, member: Option<usize>, duties: &[Duty]) -> Self {
        let (slice, source) = (team.slice, &team.slice.circuit);
        let others =
            || team.members.iter().enumerate().filter(|&(other, _)| Some(other) != member).map(|(_, other)| other);
        let foreign: FxHashMap<_, _> = others().flat_map(|other| &other.outputs).copied().collect();
        let own = member.map(|member| &team.members[member]);
        let is_sensor = |leaf: &Leaf| {
            !is_latch(leaf)
                && own.is_some_and(|own| !own.read.contains(leaf))
                && others().any(|own| own.read.contains(leaf))
        };
        let names_others =
            |part: &Formula| part.is_propositional() && part.signals().iter().any(|own| foreign.contains_key(own));
        let duties = Formula::and(duties.iter().map(|duty| duty.formula.clone()));
        let conditions = Vec::from_iter(duties.subformulas().into_iter().filter(|own| names_others(own)).cloned());
        let mut aig = source.aig.clone();
        let gates = slice.gates(&mut aig, &conditions);

        let mut circuit = Circuit { aig: Aig::new(), ..source.clone() };
        let outputs: FxHashSet<_> = foreign.values().map(|gate| gate.node()).collect();
        let (mut of_sensors, mut inputs) = (FxHashSet::default(), IndexMap::<_, _, FxBuildHasher>::default());
        for (node, gate) in aig.nodes().iter().enumerate() {
            let mut operands =
                if let Node::And(operands) = gate { &operands[..] } else { &[] }.iter().map(|own| own.node());
            let is_foreign = operands.clone().all(|own| of_sensors.contains(&own) || inputs.contains_key(&own));
            if outputs.contains(&node)
                || is_foreign && member.is_some() && operands.any(|own| inputs.contains_key(&own))
            {
                inputs.insert(node, circuit.signals.add(circuit.signals.len().to_string(), Role::Input));
            } else if is_foreign && if let Node::Leaf(leaf) = gate { is_sensor(leaf) } else { true } {
                of_sensors.insert(node);
            }
        }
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

    fn cone(&mut self, formula: &Formula) -> BTreeSet<Leaf> {
        self.cones.of(&mut self.netlist, formula)
    }

    /// Whether a formula depends on the member.
    fn is_moved(&mut self, formula: &Formula) -> bool {
        let cone = self.cone(formula);
        self.counter.iter().any(|latch| cone.contains(latch))
    }

    /// Whether some duties hold, under the premises that bear on what they read.
    fn holds(&mut self, outline: &Outline, is_owed: &dyn Fn(usize) -> bool) -> bool {
        let seen = |number: usize| outline.duties[number].formula.substitute(|part| self.inputs.get(part).cloned());
        let duties: Vec<_> = (0..outline.duties.len()).map(|number| is_owed(number).then(|| seen(number))).collect();
        let mut read = self.cone(&Formula::and(duties.iter().flatten().cloned().chain([self.own.clone()])));
        read.retain(|leaf| matches!(leaf, Leaf::Input(number) if self.slice.circuit.signals.is_input(Signal(*number))));
        let premises = outline.premises.iter();
        let bears: Vec<_> =
            premises.map(|own| self.is_moved(&own.formula) || !self.cone(&own.formula).is_disjoint(&read)).collect();
        let formula = outline.formula(&|number| duties[number].clone(), &|number| bears[number]);
        Slice::of(&mut self.netlist, &self.slice.on_fair_paths(&formula, &Formula::constant(true))).holds()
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
