//! The subformulas of a path formula, in the form that the tableau expands.

use ctlstar_logic::{Formula, Kind, Signal, deeper};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// An index into [`Closure::nodes`]. Operands come before their operator.
pub(super) type NodeId = usize;

#[derive(Debug)]
pub(super) enum Node {
    /// A signal that the path chooses.
    Free(Signal, bool),
    /// An entry of [`Closure::given`].
    Given(usize, bool),
    And(Vec<NodeId>),
    Or(Vec<NodeId>),
    Next(NodeId),
    Until([NodeId; 2]),
    WeakUntil([NodeId; 2]),
    Release([NodeId; 2]),
    /// `GF`, which needs no state of its own.
    Recurs(NodeId),
}

impl Node {
    pub fn operands(&self) -> &[NodeId] {
        match self {
            Self::Free(..) | Self::Given(..) => &[],
            Self::And(operands) | Self::Or(operands) => operands,
            Self::Next(operand) | Self::Recurs(operand) => std::slice::from_ref(operand),
            Self::Until(pair) | Self::WeakUntil(pair) | Self::Release(pair) => pair,
        }
    }
}

pub(super) struct Closure {
    pub nodes: Vec<Node>,
    pub root: NodeId,
    /// What a state of the machine settles: outputs, and formulas `E φ` and `<<inputs>> φ`.
    pub given: IndexSet<Formula, FxBuildHasher>,
}

impl Closure {
    pub fn new(formula: &Formula, is_output: &dyn Fn(Signal) -> bool) -> Self {
        let closure = Self { nodes: Vec::new(), root: 0, given: IndexSet::default() };
        let mut builder = Builder { closure, done: FxHashMap::default(), is_output };
        let root = builder.add(&formula.nnf());
        Self { root, ..builder.closure }
    }
}

struct Builder<'a> {
    closure: Closure,
    done: FxHashMap<Formula, NodeId>,
    is_output: &'a dyn Fn(Signal) -> bool,
}

impl Builder<'_> {
    fn add(&mut self, formula: &Formula) -> NodeId {
        if let Some(&id) = self.done.get(formula) {
            return id;
        }
        let id = deeper(|| match regrouped(formula) {
            Some(better) => self.add(&better),
            None => {
                let node = self.node(formula);
                self.closure.nodes.push(node);
                self.closure.nodes.len() - 1
            }
        });
        self.done.insert(formula.clone(), id);
        id
    }

    fn node(&mut self, formula: &Formula) -> Node {
        match formula.kind() {
            Kind::Coalition(..) => self.given(formula.clone(), true),
            Kind::Not(inner) if inner.as_coalition().is_some() => self.given(inner.clone(), false),
            Kind::Atom(_) | Kind::Not(_) => match formula.as_literal().expect("the formula is in normal form") {
                (signal, value) if (self.is_output)(signal) => self.given(Formula::atom(signal), value),
                (signal, value) => Node::Free(signal, value),
            },
            Kind::Exists(_) => self.given(formula.clone(), true),
            Kind::All(_) => self.given((!formula.clone()).nnf(), false),
            Kind::True | Kind::And(_) => Node::And(formula.children().iter().map(|f| self.add(f)).collect()),
            Kind::False | Kind::Or(_) => Node::Or(formula.children().iter().map(|f| self.add(f)).collect()),
            Kind::Next(f) => Node::Next(self.add(f)),
            Kind::Finally(f) => Node::Until([self.add(&Formula::constant(true)), self.add(f)]),
            Kind::Globally(f) if let Kind::Finally(goal) = f.kind() => Node::Recurs(self.add(goal)),
            Kind::Globally(f) => Node::Release([self.add(&Formula::constant(false)), self.add(f)]),
            Kind::Until([a, b]) => Node::Until([self.add(a), self.add(b)]),
            Kind::WeakUntil([a, b]) => Node::WeakUntil([self.add(a), self.add(b)]),
            Kind::Release([a, b]) => Node::Release([self.add(a), self.add(b)]),
            Kind::Implies(_) | Kind::Iff(_) => {
                unreachable!("the formula is in normal form")
            }
        }
    }

    fn given(&mut self, formula: Formula, value: bool) -> Node {
        Node::Given(self.closure.given.insert_full(formula).0, value)
    }
}

/// An equivalent formula that leaves the tableau less to guess.
fn regrouped(formula: &Formula) -> Option<Formula> {
    match formula.kind() {
        Kind::Or(operands) => {
            let (later, now) = extract(operands, |f| if let Kind::Next(inner) = f.kind() { Some(inner) } else { None });
            (later.len() > 1).then(|| Formula::or(now.into_iter().chain([Formula::or(later).next()])))
        }
        Kind::And(operands) => {
            let (stable, rest) = extract(operands, |f| inside_finally(f).and_then(inside_globally));
            if stable.len() > 1 {
                return Some(Formula::and(rest.into_iter().chain([Formula::and(stable).globally().finally()])));
            }
            let is_invariant = |f| inside_globally(f).filter(|body| inside_finally(body).is_none());
            let (invariants, rest) = extract(operands, is_invariant);
            (invariants.len() > 1).then(|| Formula::and(rest.into_iter().chain([Formula::and(invariants).globally()])))
        }
        Kind::Next(f) if f.conjuncts().len() > 1 => Some(Formula::and(f.conjuncts().iter().map(|f| f.clone().next()))),
        Kind::Globally(f) if f.conjuncts().len() > 1 => {
            let (recurring, rest) = extract(f.conjuncts(), |f| inside_finally(f).and(Some(f)));
            let parts = recurring.iter().cloned().chain([Formula::and(rest)]);
            (!recurring.is_empty()).then(|| Formula::and(parts.map(Formula::globally)))
        }
        Kind::True
        | Kind::False
        | Kind::Atom(_)
        | Kind::Not(_)
        | Kind::Implies(_)
        | Kind::Iff(_)
        | Kind::Next(_)
        | Kind::Finally(_)
        | Kind::Globally(_)
        | Kind::Until(_)
        | Kind::WeakUntil(_)
        | Kind::Release(_)
        | Kind::All(_)
        | Kind::Exists(_)
        | Kind::Coalition(..) => None,
    }
}

fn inside_finally(formula: &Formula) -> Option<&Formula> {
    if let Kind::Finally(operand) = formula.kind() { Some(operand) } else { None }
}

fn inside_globally(formula: &Formula) -> Option<&Formula> {
    if let Kind::Globally(operand) = formula.kind() { Some(operand) } else { None }
}

/// What `pick` takes from some operands, and the other operands.
fn extract<'f>(operands: &'f [Formula], pick: fn(&'f Formula) -> Option<&'f Formula>) -> (Vec<Formula>, Vec<Formula>) {
    let rest = operands.iter().filter(|operand| pick(operand).is_none());
    (operands.iter().filter_map(pick).cloned().collect(), rest.cloned().collect())
}
