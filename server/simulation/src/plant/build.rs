//! From the assumptions to the gates of their monitor, and to the parts that the inputs fall into.

use ctlstar_bdd::Bdds;
use ctlstar_logic::{
    Formula, Kind, Lowering, Paths, Role, Shape, Signal, Signals, Specification, TypedFormula, Variable,
};
use ctlstar_machine::{Aig, Leaf, Literal, formula_gates};
use ctlstar_runs::{Monitor, Property};
use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Condition, Part, Plant};
use crate::wires::Netlist;

pub(super) fn plant(specification: &Specification) -> Plant {
    let signals = &specification.signals;
    let inputs: Vec<Variable> = signals.variables().into_iter().filter(|own| own.role == Role::Input).collect();
    let (monitor, items) = monitor(specification, &inputs);
    let mut gates = Gates::new(monitor.signals());

    let mut rules: Vec<Literal> = Vec::new();
    let (mut assumptions, mut promises) = (Vec::new(), Vec::new());
    for check in &monitor.checks {
        let (item, holds) = (items[check.items.start], !gates.of_typed(&check.broken));
        rules.push(holds);
        if check.items.len() == 1 {
            assumptions.push(Condition { item, holds });
        }
        if check.items.len() == 1 && can_wait(&specification.items[item].formula) {
            promises.push(Condition { item, holds: !gates.of_typed(&check.owed) });
        }
    }
    // These gates come last, so that the assumptions decide the order of the bits.
    let types: Vec<Literal> = inputs.iter().map(|input| gates.of(&input.in_type())).collect();
    let rules: Vec<Literal> = types.into_iter().chain(rules).filter(|rule| rule.as_constant().is_none()).collect();
    assumptions.retain(|own| own.holds != Literal::constant(true));
    assumptions.sort_by_key(|own| own.item);
    promises.retain(|own| own.holds != Literal::constant(true));

    let gates = gates.finish();
    let parts = parts(&gates.aig, &rules, &promises, &inputs, signals);
    Plant { signals: signals.clone(), kind: specification.kind, inputs, gates, assumptions, promises, parts }
}

/// Whether a formula asks for something at a step that it leaves open. What `X` asks for is owed too, but is no wait.
pub(crate) fn can_wait(formula: &TypedFormula) -> bool {
    let is_eventuality = |part: &&TypedFormula| match part.shape() {
        Shape::Window(window, ..) => !window.every,
        shape => matches!(shape, Shape::Operator(Kind::Finally(_) | Kind::Until(_))),
    };
    formula.nnf().subformulas().iter().any(is_eventuality)
}

/// The monitor of the assumptions, and for each of its items the position among the specification's. Those that share an
/// input count as one property, so that it foresees the steps after which they cannot all be kept.
fn monitor(specification: &Specification, inputs: &[Variable]) -> (Monitor, Vec<usize>) {
    let Specification { signals, items, .. } = specification;
    let assumed: Vec<usize> = (0..items.len()).filter(|&item| items[item].section.is_assumption()).collect();
    let read = |&item: &usize| positions(inputs, signals.cone(items[item].formula.signals()));
    let (mut order, mut properties) = (Vec::new(), Vec::new());
    for group in linked(&Vec::from_iter(assumed.iter().map(read)), inputs.len()) {
        properties.push(Property {
            name: "assumption".into(),
            cited: String::new(),
            items: order.len()..order.len() + group.len(),
        });
        order.extend(group.into_iter().map(|member| assumed[member]));
    }
    let assumptions = specification.with(signals.clone(), order.iter().map(|&item| items[item].clone()).collect());
    (Monitor::of_properties(&assumptions, properties, Default::default(), &[]), order)
}

fn parts(aig: &Aig, rules: &[Literal], promises: &[Condition], inputs: &[Variable], signals: &Signals) -> Vec<Part> {
    let roots: Vec<Literal> = rules.iter().copied().chain(promises.iter().map(|own| own.holds)).collect();
    let read: Vec<Vec<usize>> = roots.iter().map(|&root| positions(inputs, ports(aig, &aig.cone([root])))).collect();
    let part = |members: Vec<usize>| {
        let cone = aig.cone(members.iter().map(|&member| roots[member]));
        let order = ports(aig, &cone);
        Part {
            inputs: positions(inputs, order.iter().copied()),
            promises: members.iter().filter_map(|member| member.checked_sub(rules.len())).collect(),
            rules: members.iter().filter_map(|&member| rules.get(member).copied()).collect(),
            outputs: order.iter().copied().filter(|&port| signals.is_output(port)).collect(),
            diagrams: Bdds::with_order(order),
            cone,
        }
    };
    linked(&read, inputs.len()).into_iter().map(part).collect()
}

/// The signals among some nodes, in the order in which the formulas first read them. That keeps the bits of a sum together.
pub(super) fn ports(aig: &Aig, cone: &[usize]) -> Vec<Signal> {
    let port = |leaf| if let Leaf::Input(number) = leaf { Some(Signal(number)) } else { None };
    aig.leaves(cone).filter_map(port).collect()
}

/// The positions of the inputs that have one of these bits, in ascending order.
pub(super) fn positions(inputs: &[Variable], bits: impl IntoIterator<Item = Signal>) -> Vec<usize> {
    let position = |bit: Signal| {
        let position = inputs.partition_point(|input| input.bits[0] <= bit).checked_sub(1)?;
        inputs[position].bits.contains(&bit).then_some(position)
    };
    let mut found: Vec<usize> = bits.into_iter().filter_map(position).collect();
    found.sort_unstable();
    found.dedup();
    found
}

/// The positions of some sets of numbers below `bound`, in groups that share no number.
fn linked(sets: &[Vec<usize>], bound: usize) -> Vec<Vec<usize>> {
    let mut classes = UnionFind::<usize>::new(bound + sets.len());
    for (position, set) in sets.iter().enumerate() {
        set.iter().for_each(|&number| _ = classes.union(bound + position, number));
    }
    let mut groups: IndexMap<usize, Vec<usize>> = IndexMap::new();
    (0..sets.len()).for_each(|position| groups.entry(classes.find(bound + position)).or_default().push(position));
    groups.into_values().collect()
}

/// Gates in the making, with the latches that they have read so far.
struct Gates {
    lowering: Lowering,
    aig: Aig,
    done: FxHashMap<Formula, Literal>,
    latches: IndexSet<Signal>,
}

impl Gates {
    fn new(signals: &Signals) -> Self {
        let lowering = Lowering::new(signals, Paths::All);
        Self { lowering, aig: Aig::new(), done: FxHashMap::default(), latches: IndexSet::new() }
    }

    fn of_typed(&mut self, formula: &TypedFormula) -> Literal {
        let lowered = self.lowering.formula(formula);
        self.of(&lowered)
    }

    fn of(&mut self, formula: &Formula) -> Literal {
        let Self { lowering, aig, done, latches } = self;
        formula_gates(aig, formula, done, &mut |aig: &mut Aig, atom: &Formula| {
            let signal = atom.as_atom().expect("a monitor reads no later step");
            match lowering.signals().latch(signal) {
                // A netlist's latches start false, so one that starts true is kept negated.
                Some(latch) => aig.latch(latches.insert_full(signal).0 as u32).negated_if(latch.first),
                None => aig.input(signal.0),
            }
        })
    }

    fn finish(mut self) -> Netlist {
        let mut next_values = Vec::new();
        while let Some(&signal) = self.latches.get_index(next_values.len()) {
            let latch = self.lowering.signals().latch(signal).expect("it was read as a latch").clone();
            next_values.push(self.of(&latch.next).negated_if(latch.first));
        }
        Netlist::new(self.aig, &next_values)
    }
}
