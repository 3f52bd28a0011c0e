//! The controller side by side with all the memory that a program could use, as one graph of gates.

use std::collections::BTreeSet;

use ctlstar_logic::{Expression, Formula, Lowering, Paths, Role, Signal, Signals, TypedFormula, Variable};
use ctlstar_machine::{Aig, Circuit, Correspondence, GateSolver, Leaf, Literal, Node, equal_latches, formula_gates};
use ctlstar_program::{Gates, read};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::expressions::equal;

/// Its latches start false. The memory's come first, and then the controller's. One that equals an earlier one is read
/// by no gate.
pub(crate) struct World {
    pub aig: Aig,
    /// The next value of each latch.
    pub next: Vec<Literal>,
    /// The value of each latch of the controller.
    pub controller: Vec<Literal>,
    /// That the inputs are in their types, and all of `invariant`.
    pub care: Literal,
    /// The inputs whose bits have spare codes.
    pub narrow_inputs: Vec<Variable>,
    pub in_type: Literal,
    /// Conditions on the latches that are proved to hold in every step.
    pub invariant: Vec<Literal>,
    /// The leaves of each two facts that the invariant says are equal.
    tied: Vec<Vec<Leaf>>,
    /// No input's number is as high.
    inputs: u32,
    /// The value in this step of each output, and of each bit of memory.
    wires: FxHashMap<Signal, Literal>,
    /// The bit of memory that each latch holds, and its value where the latch is true.
    holders: Vec<Option<(Signal, bool)>>,
    lowering: Lowering,
    gates: FxHashMap<Formula, Literal>,
    /// It knows `care`.
    solver: GateSolver,
}

impl World {
    /// All the memory of `signals` is in its registers, which the controller's outputs drive.
    pub fn new(controller: &Circuit, signals: &Signals) -> Self {
        let lowering = Lowering::new(signals, Paths::All);
        let memory: Vec<_> = lowering.signals().latches().map(|(bit, latch)| (bit, latch.clone())).collect();
        let count = memory.len() + controller.latches.len();
        let side_by_side = |stand_in: &dyn Fn(usize) -> Option<usize>| {
            let mut aig = Aig::new();
            let latches: Vec<_> =
                (0..count).map(|own| stand_in(own).map_or(Literal::FALSE, |first| aig.latch(first as u32))).collect();
            let mut outputs = aig.import(&controller.aig, &controller.roots(), |aig, leaf| match leaf {
                Leaf::Input(_) => aig.leaf(leaf),
                Leaf::Latch(number) => latches[memory.len() + number as usize],
            });
            let controller_next = outputs.split_off(controller.outputs.len());
            let bits = memory.iter().zip(&latches).map(|((bit, latch), value)| (*bit, value.negated_if(latch.first)));
            let wires: FxHashMap<_, _> = controller.signals.outputs().zip(outputs).chain(bits).collect();
            let mut gates = FxHashMap::default();
            let next =
                memory.iter().map(|(_, own)| wired(&mut aig, &wires, &mut gates, &own.next).negated_if(own.first));
            let next: Vec<_> = next.chain(controller_next).collect();
            (aig, next, latches, wires, gates)
        };
        let (aig, next, ..) = side_by_side(&Some);
        let representatives = equal_latches(&aig, &next);
        let (mut aig, next, mut latches, wires, mut gates) = side_by_side(&|own| representatives[own]);

        let mut holders: Vec<_> = memory.iter().map(|(bit, latch)| Some((*bit, !latch.first))).collect();
        holders.resize(count, None);
        let in_type = wired(&mut aig, &wires, &mut gates, &signals.in_type(Role::Input));
        let mut solver = GateSolver::default();
        solver.add(&aig, &[in_type]);
        let is_narrow = |own: &&Variable| own.role == Role::Input && own.in_type().as_constant().is_none();
        Self {
            aig,
            next,
            controller: latches.split_off(memory.len()),
            care: in_type,
            narrow_inputs: signals.typed_variables().filter(is_narrow).cloned().collect(),
            in_type,
            invariant: Vec::new(),
            tied: Vec::new(),
            inputs: controller.signals.len() as u32,
            wires,
            holders,
            lowering,
            gates,
            solver,
        }
    }

    /// The latches of the controller that no memory holds, each by its number there.
    pub fn own_latches(&self) -> Vec<usize> {
        let first = self.next.len() - self.controller.len();
        let is_own = |&number: &usize| {
            self.aig.node(self.controller[number]) == Node::Leaf(Leaf::Latch((first + number) as u32))
                && self.holders[first + number].is_none()
        };
        (0..self.controller.len()).filter(is_own).collect()
    }

    /// From now on, a bit of memory is another name for a latch of the controller.
    pub fn name_latch(&mut self, number: usize, bit: Signal) {
        let first = self.next.len() - self.controller.len();
        self.wires.insert(bit, self.controller[number]);
        self.holders[first + number] = Some((bit, true));
    }

    /// The next value of a latch of the controller.
    pub fn next_of(&self, number: usize) -> Literal {
        self.next[self.next.len() - self.controller.len() + number]
    }

    /// The gates of a formula that reads only the present.
    pub fn literal(&mut self, formula: &TypedFormula) -> Literal {
        let lowered = self.lowering.formula(formula);
        self.of_bits(&lowered)
    }

    pub fn of_bits(&mut self, formula: &Formula) -> Literal {
        wired(&mut self.aig, &self.wires, &mut self.gates, formula)
    }

    pub fn bits(&mut self, variable: &Variable) -> Vec<Literal> {
        variable.bits.iter().map(|&bit| self.of_bits(&Formula::atom(bit))).collect()
    }

    /// The leaves that some functions read, in ascending order.
    pub fn support(&self, functions: impl IntoIterator<Item = Literal>) -> Vec<Leaf> {
        let mut leaves: Vec<_> = self.aig.leaves(&self.aig.cone(functions)).collect();
        leaves.sort_unstable();
        leaves
    }

    /// These leaves, and the latches that the invariant ties to one of them, which a rule might read instead.
    pub fn related(&self, leaves: &[Leaf]) -> FxHashSet<Leaf> {
        let tied = self.tied.iter().filter(|own| own.iter().any(|leaf| leaves.binary_search(leaf).is_ok()));
        tied.flatten().chain(leaves).copied().collect()
    }

    pub fn assume(&mut self, conditions: Vec<Literal>) {
        conditions.iter().for_each(|&condition| self.solver.add(&self.aig, &[condition]));
        // Two clauses over the same two facts say that those are equal.
        let mut seen = FxHashSet::default();
        for &condition in &conditions {
            if let Node::And(facts) = self.aig.node(condition)
                && !seen.insert(facts.map(Literal::node))
            {
                self.tied.push(self.support(facts));
            }
        }
        self.care = self.aig.and_all(conditions.iter().copied().chain([self.care]));
        self.invariant.extend(conditions);
    }

    /// Whether the literals hold together in some step that counts.
    pub fn is_possible(&mut self, literals: &[Literal]) -> bool {
        self.solver.is_possible(&self.aig, literals)
    }

    /// The leaves that matter in the step that [`Self::is_possible`] has just found, with their values.
    pub fn solution(&self) -> impl Iterator<Item = (Leaf, bool)> {
        let leaves = (0..self.inputs).map(Leaf::Input).chain((0..self.next.len() as u32).map(Leaf::Latch));
        leaves.filter_map(|leaf| Some((leaf, self.solver.value(self.aig.find(Node::Leaf(leaf))?)?)))
    }

    /// The values of some functions in that step.
    pub fn values_found(&self, functions: &[Literal]) -> Vec<bool> {
        let solution: FxHashMap<_, _> = self.solution().collect();
        let step = self.aig.evaluate(|leaf| solution.get(&leaf) == Some(&true));
        functions.iter().map(|&function| step.value(function)).collect()
    }

    /// That some functions are the code of a value in a variable's type. A variable that is not Boolean must have them
    /// as its own bits in this step.
    pub fn has_value(&mut self, variable: &Variable, bits: &[Literal], value: &Expression) -> Literal {
        match value {
            Expression::Formula(formula) => {
                let value = self.literal(formula);
                self.aig.iff(bits[0], value)
            }
            Expression::Term(_) => self.literal(&equal(&read(variable), value)),
        }
    }

    /// Functions as they are, over the bits of the inputs, of the memory and of some outputs. Nothing if they read a
    /// latch without a name.
    pub fn gates(&self, functions: &[Literal], outputs: &FxHashSet<Signal>) -> Option<Gates> {
        let wire = |&bit: &Signal| (self.wires[&bit].node(), (bit, !self.wires[&bit].is_negated()));
        let outputs: FxHashMap<_, _> = BTreeSet::from_iter(outputs).into_iter().map(wire).collect();
        Gates::new(&self.aig, functions, &|node| match self.aig.nodes()[node] {
            Node::False => None,
            Node::Leaf(Leaf::Input(number)) => Some((Signal(number), true)),
            Node::Leaf(Leaf::Latch(number)) => self.holders[number as usize],
            Node::And(_) => outputs.get(&node).copied(),
        })
    }

    /// Why a circuit whose latches hold these bits of memory behaves as the controller does.
    pub fn correspondence(self, bits: &[Signal]) -> Correspondence {
        let start = self.aig.evaluate(|_| false);
        let latch = |bit| self.wires.get(bit).map(|&wire| wire.negated_if(start.value(wire)));
        let implementation = bits.iter().map(latch).collect();
        let Self { aig, next, invariant, controller, .. } = self;
        Correspondence { aig, latches: next, invariant, controller, implementation }
    }
}

/// A signal without a wire is an input.
fn wired(
    aig: &mut Aig,
    wires: &FxHashMap<Signal, Literal>,
    done: &mut FxHashMap<Formula, Literal>,
    formula: &Formula,
) -> Literal {
    formula_gates(aig, formula, done, &mut |aig, atom| {
        let signal = atom.as_atom().expect("the formula reads only the present");
        wires.get(&signal).copied().unwrap_or_else(|| aig.input(signal.0))
    })
}
