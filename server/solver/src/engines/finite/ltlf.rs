//! LTLf with few operators, and with negation as a mark on an edge.

use ctlstar_logic::{Formula, Kind, Signal, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::IndexSet;

/// A node of an [`Ltlf`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Subformula(u32);

impl Subformula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    fn index(self) -> usize {
        self.0 as usize / 2
    }
}

impl std::ops::Not for Subformula {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Signal(Signal),
    /// None of its operands is a conjunction. With no operand it is `true`.
    And(Vec<Subformula>),
    Iff([Subformula; 2]),
    /// The strong one.
    Next(Subformula),
    Until([Subformula; 2]),
}

impl Node {
    pub fn operands(&self) -> &[Subformula] {
        match self {
            Self::Signal(_) => &[],
            Self::And(operands) => operands,
            Self::Next(operand) => std::slice::from_ref(operand),
            Self::Iff(pair) | Self::Until(pair) => pair,
        }
    }
}

/// A formula that is read in the steps of a trace, which is not empty.
#[derive(Clone)]
pub(super) struct Ltlf {
    nodes: IndexSet<Node>,
    look_aheads: Vec<Option<u32>>,
    pub root: Subformula,
}

impl Ltlf {
    /// The LTLf formula of [`ctlstar_logic::Problem::over_trace`].
    pub fn new(formula: &Formula, alive: Signal) -> Self {
        let mut ltlf = Self { nodes: IndexSet::default(), look_aheads: Vec::new(), root: Subformula::TRUE };
        ltlf.add(Node::And(Vec::new()));
        ltlf.root = ltlf.import(formula, alive, &mut FxHashMap::default());
        ltlf
    }

    fn import(&mut self, formula: &Formula, alive: Signal, done: &mut FxHashMap<Formula, Subformula>) -> Subformula {
        if let Some(&known) = done.get(formula) {
            return known;
        }
        let operands: Vec<_> = formula.children().iter().map(|own| deeper(|| self.import(own, alive, done))).collect();
        let subformula = match formula.kind() {
            Kind::Atom(signal) if *signal == alive => Subformula::TRUE,
            Kind::Atom(signal) => self.add(Node::Signal(*signal)),
            Kind::True | Kind::And(_) => self.and(operands),
            Kind::False | Kind::Or(_) => !self.and(operands.into_iter().map(|operand| !operand)),
            Kind::Not(_) => !operands[0],
            Kind::Implies(_) => !self.and([operands[0], !operands[1]]),
            Kind::Iff(_) => self.add(Node::Iff([operands[0], operands[1]])),
            Kind::Next(operand) if operand.is_under_strong_next(alive) => self.next(operands[0]),
            Kind::Next(_) => !self.next(!operands[0]),
            Kind::Finally(_) => self.until(Subformula::TRUE, operands[0]),
            Kind::Globally(_) => self.globally(operands[0]),
            Kind::Until(_) => self.until(operands[0], operands[1]),
            Kind::Release(_) => !self.until(!operands[0], !operands[1]),
            Kind::WeakUntil(_) => {
                let neither = self.and([!operands[0], !operands[1]]);
                !self.until(!operands[1], neither)
            }
            Kind::All(_) | Kind::Exists(_) | Kind::Coalition(..) => unreachable!("a finite trace has no branches"),
        };
        done.insert(formula.clone(), subformula);
        subformula
    }

    /// The node of a subformula, without its negation.
    pub fn node(&self, subformula: Subformula) -> &Node {
        &self.nodes[subformula.index()]
    }

    /// How many steps ahead it reads, unless it has an `U`.
    pub fn look_ahead(&self, subformula: Subformula) -> Option<u32> {
        self.look_aheads[subformula.index()]
    }

    /// The operands of a conjunction; otherwise the subformula itself.
    pub fn conjuncts(&self, subformula: Subformula) -> Vec<Subformula> {
        match self.node(subformula) {
            Node::And(operands) if !subformula.is_negated() => operands.clone(),
            Node::And(_) | Node::Signal(_) | Node::Iff(_) | Node::Next(_) | Node::Until(_) => vec![subformula],
        }
    }

    /// The `p` of `G p`.
    pub fn invariant(&self, subformula: Subformula) -> Option<Subformula> {
        let Node::Until([Subformula::TRUE, goal]) = *self.node(subformula) else { return None };
        subformula.is_negated().then_some(!goal)
    }

    pub fn globally(&mut self, held: Subformula) -> Subformula {
        !self.until(Subformula::TRUE, !held)
    }

    /// Each node below a subformula once, before its operands and from left to right.
    pub fn subformulas(&self, root: Subformula) -> Vec<Subformula> {
        let (mut found, mut stack) = (IndexSet::default(), vec![root]);
        while let Some(subformula) = stack.pop() {
            ctlstar_budget::tick();
            if found.insert(if subformula.is_negated() { !subformula } else { subformula }) {
                stack.extend(self.node(subformula).operands().iter().rev());
            }
        }
        found.into_iter().collect()
    }

    fn add(&mut self, node: Node) -> Subformula {
        ctlstar_budget::tick();
        let deepest = node.operands().iter().try_fold(0, |most, &operand| Some(self.look_ahead(operand)?.max(most)));
        let look_ahead = match node {
            Node::Signal(_) | Node::And(_) | Node::Iff(_) => deepest,
            Node::Next(_) => deepest.map(|steps| steps + 1),
            Node::Until(_) => None,
        };
        let (index, is_new) = self.nodes.insert_full(node);
        self.look_aheads.extend(is_new.then_some(look_ahead));
        Subformula(2 * index as u32)
    }

    fn and(&mut self, operands: impl IntoIterator<Item = Subformula>) -> Subformula {
        let mut seen = FxHashSet::default();
        let mut flat: Vec<_> = operands.into_iter().flat_map(|operand| self.conjuncts(operand)).collect();
        flat.retain(|&operand| seen.insert(operand));
        match flat[..] {
            _ if flat.iter().any(|&operand| operand == Subformula::FALSE || seen.contains(&!operand)) => {
                Subformula::FALSE
            }
            [only] => only,
            _ => self.add(Node::And(flat)),
        }
    }

    fn next(&mut self, operand: Subformula) -> Subformula {
        if operand == Subformula::FALSE { operand } else { self.add(Node::Next(operand)) }
    }

    fn until(&mut self, held: Subformula, goal: Subformula) -> Subformula {
        let is_the_goal = goal == Subformula::TRUE || goal == Subformula::FALSE || held == Subformula::FALSE;
        if is_the_goal { goal } else { self.add(Node::Until([held, goal])) }
    }
}
