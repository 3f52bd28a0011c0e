//! "Is there a machine with n states?" as clauses, for the sampled inputs.
//!
//! An automaton starts in each state that claims its subformula. Under `A`, a visited pair of states steps along every
//! transition and every enabled edge, and no cycle of steps may hold a rejecting state. Under `E`, it steps along some
//! transition and some edge, and every cycle must hold an accepting state. States are numbered breadth first, which
//! removes most renamings.

use ctlstar_logic::Valuation;

use super::clauses::{Clauses, Lit};
use super::completion::{PartialEdge, PartialMachine, PartialState};
use super::instance::Instance;
use super::product::{Product, WitnessStep};
use super::template::{Node, Shape};

/// The inputs for which each state has a transition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Directions {
    All,
    /// The samples, and some that the solver chooses for the witnesses.
    Sampled {
        free: usize,
    },
}

impl Directions {
    pub fn transitions(self, instance: &Instance) -> usize {
        match self {
            Self::All => instance.directions(),
            Self::Sampled { free } => instance.samples.len() + free,
        }
    }

    /// Whether every machine has a solution, so that unsatisfiable clauses refute the size.
    pub fn are_enough(self, instance: &Instance) -> bool {
        self == Self::All || self == Self::Sampled { free: instance.witness_directions }
    }
}

pub(super) struct Encoding {
    pub clauses: Clauses,
    pub directions: Directions,
    nodes: Vec<Node>,
    universal: Vec<Product>,
    witness_steps: Vec<WitnessStep>,
    /// How many of the instance's samples have transitions, and how many had at first.
    sampled: usize,
    first_sampled: usize,
}

impl Encoding {
    pub fn new(states: usize, shape: Shape, directions: Directions, instance: &mut Instance) -> Self {
        let mut clauses = Clauses::new();
        let mut nodes: Vec<_> =
            (0..states).map(|state| Node::new(state, states, shape, instance, &mut clauses)).collect();
        let universal = (0..instance.universal.len())
            .map(|path| Product::universal(path, &mut nodes, shape, instance, &mut clauses))
            .collect();
        let sampled = instance.samples.len();
        let mut encoding =
            Self { clauses, directions, nodes, universal, witness_steps: Vec::new(), sampled, first_sampled: sampled };
        let (fixed, free) = match directions {
            Directions::All => (instance.all_directions(), 0),
            Directions::Sampled { free } => (instance.samples.clone(), free),
        };
        // A later sample was needed in spite of the earlier ones, so it tends to say more about the machine.
        fixed.iter().rev().for_each(|inputs| encoding.add_transitions(Some(inputs), instance));
        if shape == Shape::Any {
            encoding.break_symmetry();
        }
        (0..free).for_each(|_| encoding.add_transitions(None, instance));
        for path in 0..instance.existential.len() {
            let steps = Product::existential(path, &mut encoding.nodes, shape, instance, &mut encoding.clauses);
            encoding.witness_steps.extend(steps);
        }
        encoding
    }

    /// Whether the samples have doubled. Those that came late break no symmetry and carry no witness.
    pub fn is_outdated(&self, instance: &Instance) -> bool {
        self.directions != Directions::All && instance.samples.len() >= 2 * self.first_sampled
    }

    pub fn add_new_samples(&mut self, instance: &mut Instance) {
        while let Some(sample) = instance.samples.get(self.sampled).filter(|_| self.directions != Directions::All) {
            self.add_transitions(Some(&sample.clone()), instance);
            self.sampled += 1;
        }
    }

    fn add_transitions(&mut self, sample: Option<&Valuation>, instance: &mut Instance) {
        for (state, node) in self.nodes.iter_mut().enumerate() {
            node.add_transition(sample, instance, &mut self.clauses);
            for (path, product) in self.universal.iter_mut().enumerate() {
                product.cover_transition(path, state, node, instance, &mut self.clauses);
            }
        }
    }

    /// Numbers the states breadth first along the transitions so far: one leads to a state only if the state before
    /// that was met already. Where they meet no new state, any other comes next.
    fn break_symmetry(&mut self) {
        let mut met = vec![Lit::FALSE; self.nodes.len()];
        for (state, node) in self.nodes.iter().enumerate() {
            met[state] = Lit::TRUE;
            for transition in &node.transitions {
                for target in (state + 1..met.len()).rev() {
                    self.clauses.add(&[!transition.targets[target], met[target - 1]]);
                    met[target] = self.clauses.ite(transition.targets[target], Lit::TRUE, met[target]);
                }
            }
        }
    }

    /// The last solution.
    pub fn partial_machine(&self, instance: &Instance) -> PartialMachine {
        let clauses = &self.clauses;
        let state = |node: &Node| {
            let edges = node.transitions.iter().map(|transition| PartialEdge {
                letter: clauses.true_signals(&transition.letter.lits).collect(),
                target: transition
                    .targets
                    .iter()
                    .position(|&target| clauses.value(target))
                    .expect("exactly one is true"),
                is_witness: false,
            });
            PartialState { values: clauses.true_signals(&node.letter.lits).collect(), edges: edges.collect() }
        };
        let mut states: Vec<_> = self.nodes.iter().map(state).collect();
        for step in self.witness_steps.iter().filter(|step| clauses.value(step.taken)) {
            let mut edges = states[step.from].edges.iter_mut();
            let carrier = edges.find(|edge| edge.target == step.to && instance.bdds.eval(step.guard, &edge.letter));
            carrier.expect("a witness steps along a transition").is_witness = true;
        }
        PartialMachine { states }
    }
}
