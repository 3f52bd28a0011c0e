//! "Is there a machine with n states?" as clauses, for the sampled inputs.

use ctlstar_logic::Valuation;

use super::clauses::{Clauses, Lit};
use super::completion::{Sketch, SketchEdge, SketchState};
use super::product::{Product, WitnessStep};
use super::question::Question;
use super::skeleton::{Node, Shape};

/// The inputs for which each state has an arm.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Directions {
    All,
    /// The samples, and some that the solver chooses for the witnesses.
    Sampled {
        free: usize,
    },
}

impl Directions {
    pub fn arms(self, question: &Question) -> usize {
        match self {
            Self::All => question.directions(),
            Self::Sampled { free } => question.samples.len() + free,
        }
    }

    /// Whether every machine has a solution, so that unsatisfiable clauses refute the size.
    pub fn are_enough(self, question: &Question) -> bool {
        self == Self::All || self == Self::Sampled { free: question.witness_directions }
    }
}

pub(super) struct Encoding {
    pub clauses: Clauses,
    pub directions: Directions,
    nodes: Vec<Node>,
    universal: Vec<Product>,
    witness_steps: Vec<WitnessStep>,
    /// How many of the question's samples have arms, and how many had at first.
    sampled: usize,
    first_sampled: usize,
}

impl Encoding {
    pub fn new(states: usize, shape: Shape, directions: Directions, question: &mut Question) -> Self {
        let mut clauses = Clauses::new();
        let mut nodes: Vec<_> =
            (0..states).map(|state| Node::new(state, states, shape, question, &mut clauses)).collect();
        let universal = (0..question.universal.len())
            .map(|duty| Product::universal(duty, &mut nodes, shape, question, &mut clauses))
            .collect();
        let sampled = question.samples.len();
        let mut encoding =
            Self { clauses, directions, nodes, universal, witness_steps: Vec::new(), sampled, first_sampled: sampled };
        let (fixed, free) = match directions {
            Directions::All => (question.all_directions(), 0),
            Directions::Sampled { free } => (question.samples.clone(), free),
        };
        // A later sample was needed in spite of the earlier ones, so it tends to say more about the machine.
        fixed.iter().rev().for_each(|inputs| encoding.add_arms(Some(inputs), question));
        if shape == Shape::Any {
            encoding.break_symmetry();
        }
        (0..free).for_each(|_| encoding.add_arms(None, question));
        for duty in 0..question.existential.len() {
            let steps = Product::existential(duty, &mut encoding.nodes, shape, question, &mut encoding.clauses);
            encoding.witness_steps.extend(steps);
        }
        encoding
    }

    /// Whether the samples have doubled. Those that came late break no symmetry and carry no witness.
    pub fn is_outdated(&self, question: &Question) -> bool {
        self.directions != Directions::All && question.samples.len() >= 2 * self.first_sampled
    }

    pub fn add_new_samples(&mut self, question: &mut Question) {
        while let Some(sample) = question.samples.get(self.sampled).filter(|_| self.directions != Directions::All) {
            self.add_arms(Some(&sample.clone()), question);
            self.sampled += 1;
        }
    }

    fn add_arms(&mut self, sample: Option<&Valuation>, question: &mut Question) {
        for (state, node) in self.nodes.iter_mut().enumerate() {
            node.add_arm(sample, question, &mut self.clauses);
            for (duty, product) in self.universal.iter_mut().enumerate() {
                product.cover_arm(duty, state, node, question, &mut self.clauses);
            }
        }
    }

    /// Numbers the states breadth first along the arms so far: an arm leads to a state only if the state before
    /// that was met already. Where the arms meet no new state, any other comes next.
    fn break_symmetry(&mut self) {
        let mut met = vec![Lit::FALSE; self.nodes.len()];
        for (state, node) in self.nodes.iter().enumerate() {
            met[state] = Lit::TRUE;
            for arm in &node.arms {
                for target in (state + 1..met.len()).rev() {
                    self.clauses.add(&[!arm.targets[target], met[target - 1]]);
                    met[target] = self.clauses.ite(arm.targets[target], Lit::TRUE, met[target]);
                }
            }
        }
    }

    /// The last solution.
    pub fn sketch(&self, question: &Question) -> Sketch {
        let clauses = &self.clauses;
        let state = |node: &Node| {
            let edges = node.arms.iter().map(|arm| SketchEdge {
                letter: clauses.true_signals(&arm.letter.lits).collect(),
                target: arm.targets.iter().position(|&target| clauses.value(target)).expect("exactly one is true"),
                is_witness: false,
            });
            SketchState { values: clauses.true_signals(&node.letter.lits).collect(), edges: edges.collect() }
        };
        let mut states: Vec<_> = self.nodes.iter().map(state).collect();
        for step in self.witness_steps.iter().filter(|step| clauses.value(step.taken)) {
            let mut edges = states[step.from].edges.iter_mut();
            let carrier = edges.find(|edge| edge.target == step.to && question.bdds.eval(step.guard, &edge.letter));
            carrier.expect("a witness steps along an arm").is_witness = true;
        }
        Sketch { states }
    }
}
