//! Chooses the inputs of one step.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_budget::within;
use ctlstar_logic::{MachineKind, Signal, Variable};
use ctlstar_machine::{Leaf, Literal, Node};

use super::codes::{code, equal_to, nearest, set_code};
use super::{Part, Plant};
use crate::wires::Wires;

/// Steps of the budget for one choice: some tens of milliseconds. Past it, as for a product of two wide inputs, the inputs
/// stay as they were wanted.
pub(super) const CHOICE_STEPS: u64 = 1_000_000;
/// How many inputs are tried on a Mealy machine whose reply an assumption reads.
const MOST_TRIES: usize = 64;
/// A part's choice can change the reply that another has read, so there are up to this many rounds.
const MOST_ROUNDS: usize = 4;

/// Writes the controller's outputs into a step that has its inputs.
type Reply<'a> = dyn FnMut(&mut [bool]) + 'a;

/// The functions of a part's gates, over the signals that are open. All else is as the wires have it.
pub(super) struct Functions {
    pub bdds: Bdds,
    by_node: Vec<Bdd>,
}

impl Functions {
    /// Only those of the `roots` can be asked for.
    pub fn new(plant: &Plant, part: &Part, roots: &[Literal], wires: &Wires, is_open: impl Fn(Signal) -> bool) -> Self {
        let nodes = plant.gates.aig.nodes();
        let known = constants(nodes, &part.cone, wires, is_open);
        // What a constant masks is never built. In the first step that is all arithmetic on the step before.
        let mut is_needed = vec![false; nodes.len()];
        roots.iter().for_each(|root| is_needed[root.node()] = true);
        for &node in part.cone.iter().rev() {
            if let (Node::And(operands), true, None) = (nodes[node], is_needed[node], known[node]) {
                operands.iter().for_each(|operand| is_needed[operand.node()] = true);
            }
        }
        let mut all = Self { bdds: part.diagrams.empty_copy(), by_node: vec![Bdd::FALSE; nodes.len()] };
        for &node in part.cone.iter().filter(|&&node| is_needed[node]) {
            all.by_node[node] = match (nodes[node], known[node]) {
                (Node::And([left, right]), None) => {
                    let (left, right) = (all.of(left), all.of(right));
                    all.bdds.and(left, right)
                }
                (Node::Leaf(Leaf::Input(signal)), None) => all.bdds.var(Signal(signal)),
                (_, value) => Bdd::constant(value == Some(true)),
            };
        }
        all
    }

    pub fn of(&self, literal: Literal) -> Bdd {
        let function = self.by_node[literal.node()];
        if literal.is_negated() { !function } else { function }
    }

    /// The values that keep as many conditions as can be kept, the earlier ones first; and which those are.
    pub fn allowed(&mut self, conditions: impl IntoIterator<Item = Literal>) -> (Bdd, Vec<bool>) {
        let (mut allowed, mut kept) = (Bdd::TRUE, Vec::new());
        for condition in conditions {
            let function = self.of(condition);
            let both = self.bdds.and(allowed, function);
            kept.push(both != Bdd::FALSE);
            allowed = if both == Bdd::FALSE { allowed } else { both };
        }
        (allowed, kept)
    }

    /// Changes as few of these inputs as `allowed` demands, each by as little. Gives their values as a cube.
    pub fn move_into(&mut self, mut allowed: Bdd, inputs: &[&Variable], step: &mut [bool]) -> Bdd {
        let (bdds, mut chosen) = (&mut self.bdds, Bdd::TRUE);
        let mut fix = |bdds: &mut Bdds, allowed: &mut Bdd, input: &Variable, code: u64| {
            let cube = equal_to(bdds, input, code);
            let rest = bdds.restrict(*allowed, cube);
            if rest != Bdd::FALSE {
                (*allowed, chosen) = (rest, bdds.and(chosen, cube));
            }
            rest != Bdd::FALSE
        };
        let moved: Vec<_> = inputs.iter().filter(|input| !fix(bdds, &mut allowed, input, code(input, step))).collect();
        for input in moved {
            let code = nearest(bdds, allowed, input, code(input, step));
            fix(bdds, &mut allowed, input, code);
            set_code(input, code, step);
        }
        chosen
    }
}

/// For each node of a cone, its value if the signals that are not open settle that.
fn constants(nodes: &[Node], cone: &[usize], wires: &Wires, is_open: impl Fn(Signal) -> bool) -> Vec<Option<bool>> {
    let mut known: Vec<Option<bool>> = vec![Some(false); nodes.len()];
    for &node in cone {
        known[node] = match nodes[node] {
            Node::And(operands) => match operands.map(|own| known[own.node()].map(|value| value != own.is_negated())) {
                [Some(false), _] | [_, Some(false)] => Some(false),
                [left, right] => left.and(right),
            },
            Node::Leaf(Leaf::Input(signal)) if is_open(Signal(signal)) => None,
            Node::Leaf(_) | Node::False => Some(wires.value(Literal::of_node(node))),
        };
    }
    known
}

impl Plant {
    /// Changes the inputs of `step` that are not set as the assumptions demand, adds the reply, and loads the wires with it.
    /// The promises that are `due` are kept too where that can be done, the earlier ones first.
    pub(crate) fn follow(
        &self,
        wires: &mut Wires,
        step: &mut [bool],
        is_set: &[bool],
        due: &[usize],
        reply: &mut Reply,
    ) {
        reply(step);
        self.gates.load(wires, step);
        for _ in 0..MOST_ROUNDS {
            let mut has_moved = false;
            for part in &self.parts {
                let promises =
                    due.iter().filter(|own| part.promises.contains(own)).map(|&own| self.promises[own].holds);
                let conditions = part.rules.iter().copied().chain(promises);
                let free = part.inputs.iter().filter(|&&input| !is_set[input]).map(|&input| &self.inputs[input]);
                if conditions.clone().all(|condition| wires.value(condition)) || free.clone().next().is_none() {
                    continue;
                }
                let search = Search { plant: self, part, conditions: conditions.collect(), free: free.collect() };
                has_moved |= search.run(wires, step, reply);
            }
            if !has_moved || self.parts.iter().all(|part| part.outputs.is_empty()) {
                return;
            }
        }
    }
}

/// The search for the inputs of one part.
struct Search<'a> {
    plant: &'a Plant,
    part: &'a Part,
    conditions: Vec<Literal>,
    free: Vec<&'a Variable>,
}

/// A whole step, with the conditions that it keeps. Those compare as their priorities do.
struct Candidate {
    kept: Vec<bool>,
    step: Vec<bool>,
}

impl Search<'_> {
    /// Tells whether it has changed the step.
    fn run(&self, wires: &mut Wires, step: &mut [bool], reply: &mut Reply) -> bool {
        let mut best = Candidate { kept: self.kept(wires), step: step.to_vec() };
        let for_same_outputs = within(CHOICE_STEPS, || {
            let (mut functions, mut nearest) = (self.functions(wires, &[]), step.to_vec());
            let (allowed, _) = functions.allowed(self.conditions.iter().copied());
            functions.move_into(allowed, &self.free, &mut nearest);
            nearest
        });
        if let Some(nearest) = for_same_outputs {
            self.consider(nearest, &mut best, wires, reply);
        }
        if best.kept.contains(&false) && !self.part.outputs.is_empty() && self.plant.kind == MachineKind::Mealy {
            self.try_other_replies(step, &mut best, wires, reply);
        }
        let has_moved = best.step != step;
        step.copy_from_slice(&best.step);
        reply(step);
        self.plant.gates.load(wires, step);
        has_moved
    }

    /// Tries the inputs that some outputs would allow, the nearest first, until the controller gives such outputs.
    fn try_other_replies(&self, wanted: &[bool], best: &mut Candidate, wires: &mut Wires, reply: &mut Reply) {
        let candidates = within(CHOICE_STEPS, || {
            let mut functions = self.functions(wires, &self.part.outputs);
            let (allowed, most) = functions.allowed(self.conditions.iter().copied());
            let outputs = functions.bdds.signal_set(self.part.outputs.iter().copied());
            let (mut left, mut candidates) = (functions.bdds.exists(allowed, outputs), Vec::new());
            while left != Bdd::FALSE && candidates.len() < MOST_TRIES && best.kept < most {
                let mut candidate = wanted.to_vec();
                let chosen = functions.move_into(left, &self.free, &mut candidate);
                left = functions.bdds.and_not(left, chosen);
                candidates.push(candidate);
            }
            (candidates, most)
        });
        let Some((candidates, most)) = candidates else { return };
        for candidate in candidates {
            if best.kept < most {
                self.consider(candidate, best, wires, reply);
            }
        }
    }

    fn functions(&self, wires: &Wires, outputs: &[Signal]) -> Functions {
        let is_open = |bit: Signal| outputs.contains(&bit) || self.free.iter().any(|input| input.bits.contains(&bit));
        Functions::new(self.plant, self.part, &self.conditions, wires, is_open)
    }

    fn consider(&self, mut step: Vec<bool>, best: &mut Candidate, wires: &mut Wires, reply: &mut Reply) {
        reply(&mut step);
        self.plant.gates.load(wires, &step);
        let kept = self.kept(wires);
        if kept > best.kept {
            *best = Candidate { kept, step };
        }
    }

    fn kept(&self, wires: &Wires) -> Vec<bool> {
        self.conditions.iter().map(|&condition| wires.value(condition)).collect()
    }
}
