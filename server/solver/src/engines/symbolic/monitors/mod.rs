//! An objective's goals as a sequential circuit that watches the signals, beside the specification's own latches.

mod builder;
mod history;
mod obligations;
mod table;
mod triggers;

use ctlstar_aig::{Aig, Leaf, Literal, Node};
use ctlstar_bdd::{Set, Space};
use ctlstar_logic::{Problem, Signal, Signals, Valuation};
use ctlstar_machine::Meaning;

use self::builder::Builder;
use crate::IndexMap;
use crate::translate::objective::Goal;

/// `Leaf::Input(n)` is `Signal(n)`: a signal of the problem, or a latch that is numbered on from those.
#[derive(Clone)]
pub(crate) struct Monitors {
    pub aig: Aig,
    /// The next value of each latch, the specification's among them.
    pub latches: IndexMap<Signal, Literal>,
    /// The latches that start true.
    pub first: Valuation,
    /// For each goal: true at some step exactly if it is reached, or again and again exactly if it recurs.
    pub goals: Vec<Literal>,
    /// How many signals and latches there are.
    pub variables: u32,
    /// What a strategy's own latches hold.
    pub meanings: IndexMap<Signal, Meaning>,
}

impl Monitors {
    pub fn new(goals: &[Goal], signals: &Signals) -> Self {
        Builder::new(signals).build(goals)
    }

    /// For a controller that answers a request as soon as it has seen it.
    pub fn prompt(goals: &[Goal], problem: &Problem) -> Self {
        let mut builder = Builder::new(&problem.signals);
        builder.prompt = Some(problem.kind);
        let mut monitors = builder.build(goals);
        for (goal, &met) in goals.iter().zip(&monitors.goals).filter(|(goal, _)| matches!(goal, Goal::Recur(_))) {
            let waiting = monitors.latches.iter().filter(|&(_, &next)| next == !met);
            monitors.meanings.extend(waiting.map(|(&latch, _)| (latch, Meaning::Waiting(goal.formula().clone()))));
        }
        monitors
    }

    pub fn literal(&mut self, signal: Signal) -> Literal {
        self.aig.input(signal.0)
    }

    /// A new latch that starts false, and stays so until it is given a next value.
    pub fn add_latch(&mut self) -> Signal {
        let latch = Signal(self.variables);
        self.variables += 1;
        self.latches.insert(latch, Literal::FALSE);
        latch
    }

    /// A latch that holds what a signal was a step ago, and false at first.
    pub fn previous(&mut self, signal: Signal) -> Signal {
        let next = self.literal(signal);
        let known = self.latches.iter().find(|&(&latch, &own)| own == next && !self.first.get(latch));
        let latch = known.map(|(&latch, _)| latch).unwrap_or_else(|| self.add_latch());
        self.latches.insert(latch, next);
        latch
    }

    /// The signal that a literal is, or negates.
    pub fn signal(&self, literal: Literal) -> Option<Signal> {
        match self.aig.node(literal) {
            Node::Leaf(Leaf::Input(number)) => Some(Signal(number)),
            Node::Leaf(Leaf::Latch(_)) | Node::And(_) | Node::False => None,
        }
    }

    /// The operands of a disjunction of gates, at any depth.
    pub fn disjuncts(&self, function: Literal) -> Vec<Literal> {
        let (mut found, mut seen, mut stack) = (Vec::new(), crate::IndexSet::default(), vec![function]);
        while let Some(literal) = stack.pop() {
            match self.aig.node(literal) {
                _ if !seen.insert(literal) => {}
                Node::And([left, right]) if literal.is_negated() => stack.extend([!left, !right]),
                Node::And(_) | Node::Leaf(_) | Node::False => found.push(literal),
            }
        }
        found
    }

    /// What these functions read within a step.
    pub fn support(&self, roots: impl IntoIterator<Item = Literal>) -> Vec<Signal> {
        self.aig.cone(roots).into_iter().filter_map(|node| self.signal(Literal::of_node(node))).collect()
    }

    /// These signals, and all that those of them that are latches depend on, at any distance.
    pub fn cone(&self, signals: impl IntoIterator<Item = Signal>) -> Vec<Signal> {
        let mut cone: crate::IndexSet<_> = signals.into_iter().collect();
        let mut done = 0;
        while done < cone.len() {
            let sources = self.support(cone[done..].iter().filter_map(|signal| self.latches.get(signal).copied()));
            done = cone.len();
            cone.extend(sources);
        }
        cone.into_iter().collect()
    }

    /// The diagrams of some functions. A gate's is dropped after its last use, so that it does not steer the order.
    pub fn diagrams(&self, space: &Space, roots: &[Literal]) -> Vec<Set> {
        let cone = self.aig.cone(roots.iter().copied());
        let operands = |node: usize| if let Node::And(pair) = self.aig.nodes()[node] { Some(pair) } else { None };
        let mut uses = vec![0_u32; self.aig.nodes().len()];
        let read = cone.iter().filter_map(|&node| operands(node)).flatten().chain(roots.iter().copied());
        read.for_each(|literal| uses[literal.node()] += 1);
        let mut sets = vec![None; uses.len()];
        sets[0] = Some(space.constant(false));
        let mut take = |sets: &mut [Option<Set>], literal: Literal| {
            uses[literal.node()] -= 1;
            let known = &mut sets[literal.node()];
            let set = if uses[literal.node()] == 0 { known.take() } else { known.clone() };
            let set = set.expect("a gate comes after its operands");
            if literal.is_negated() { space.not(&set) } else { set }
        };
        for node in cone {
            sets[node] = match operands(node) {
                Some([left, right]) => Some(space.and(&take(&mut sets, left), &take(&mut sets, right))),
                None => self.signal(Literal::of_node(node)).map(|signal| space.literal(signal, true)),
            };
        }
        roots.iter().map(|&root| take(&mut sets, root)).collect()
    }
}
