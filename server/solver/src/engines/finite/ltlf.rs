//! LTLf with few operators, and with negation as a mark on an edge.

use ctlstar_logic::{Formula, Kind, Signal, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::IndexSet;

/// A node of an [`Ltlf`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term(u32);

impl Term {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    fn index(self) -> usize {
        self.0 as usize / 2
    }
}

impl std::ops::Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Signal(Signal),
    /// None of its operands is a conjunction. With no operand it is `true`.
    And(Vec<Term>),
    Iff([Term; 2]),
    /// The strong one.
    Next(Term),
    Until([Term; 2]),
}

impl Node {
    pub fn operands(&self) -> &[Term] {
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
    pub root: Term,
}

impl Ltlf {
    /// What a conjunction of LTL formulas says of the steps in which `alive` is on, given that those are the first few.
    /// `None` if it may depend on the steps after them.
    pub fn read<'a>(conjuncts: impl Iterator<Item = &'a Formula>, alive: Signal) -> Option<Self> {
        let mut formula = Self { nodes: IndexSet::default(), look_aheads: Vec::new(), root: Term::TRUE };
        formula.add(Node::And(Vec::new()));
        let mut reader = Reader { formula, alive, done: FxHashMap::default() };
        let parts = conjuncts.map(|part| Some(reader.read(part)?.within)).collect::<Option<Vec<_>>>()?;
        reader.formula.root = reader.formula.and(parts);
        Some(reader.formula)
    }

    /// The node of a term, without its negation.
    pub fn node(&self, term: Term) -> &Node {
        &self.nodes[term.index()]
    }

    /// How many steps ahead it reads, unless it has an `U`.
    pub fn look_ahead(&self, term: Term) -> Option<u32> {
        self.look_aheads[term.index()]
    }

    /// The operands of a conjunction; otherwise the term itself.
    pub fn conjuncts(&self, term: Term) -> Vec<Term> {
        match self.node(term) {
            Node::And(operands) if !term.is_negated() => operands.clone(),
            Node::And(_) | Node::Signal(_) | Node::Iff(_) | Node::Next(_) | Node::Until(_) => vec![term],
        }
    }

    /// The `p` of `G p`.
    pub fn invariant(&self, term: Term) -> Option<Term> {
        let Node::Until([Term::TRUE, goal]) = *self.node(term) else { return None };
        term.is_negated().then_some(!goal)
    }

    pub fn globally(&mut self, held: Term) -> Term {
        !self.until(Term::TRUE, !held)
    }

    /// Each node below a term once, before its operands and from left to right.
    pub fn subterms(&self, root: Term) -> Vec<Term> {
        let (mut found, mut stack) = (IndexSet::default(), vec![root]);
        while let Some(term) = stack.pop() {
            ctlstar_budget::tick();
            if found.insert(if term.is_negated() { !term } else { term }) {
                stack.extend(self.node(term).operands().iter().rev());
            }
        }
        found.into_iter().collect()
    }

    fn add(&mut self, node: Node) -> Term {
        ctlstar_budget::tick();
        let deepest = node.operands().iter().try_fold(0, |most, &operand| Some(self.look_ahead(operand)?.max(most)));
        let look_ahead = match node {
            Node::Signal(_) | Node::And(_) | Node::Iff(_) => deepest,
            Node::Next(_) => deepest.map(|steps| steps + 1),
            Node::Until(_) => None,
        };
        let (index, is_new) = self.nodes.insert_full(node);
        self.look_aheads.extend(is_new.then_some(look_ahead));
        Term(2 * index as u32)
    }

    fn and(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        let mut seen = FxHashSet::default();
        let mut flat: Vec<_> = operands.into_iter().flat_map(|operand| self.conjuncts(operand)).collect();
        flat.retain(|&operand| seen.insert(operand));
        match flat[..] {
            _ if flat.iter().any(|&operand| operand == Term::FALSE || seen.contains(&!operand)) => Term::FALSE,
            [only] => only,
            _ => self.add(Node::And(flat)),
        }
    }

    fn next(&mut self, operand: Term) -> Term {
        if operand == Term::FALSE { operand } else { self.add(Node::Next(operand)) }
    }

    fn until(&mut self, held: Term, goal: Term) -> Term {
        let is_the_goal = goal == Term::TRUE || goal == Term::FALSE || held == Term::FALSE;
        if is_the_goal { goal } else { self.add(Node::Until([held, goal])) }
    }
}

/// What an LTL formula is worth in a step of the trace, and in every step after its end if that is always the same.
#[derive(Clone, Copy)]
struct Reading {
    within: Term,
    after: Option<bool>,
}

impl std::ops::Not for Reading {
    type Output = Self;

    fn not(self) -> Self {
        Self { within: !self.within, after: self.after.map(|holds| !holds) }
    }
}

struct Reader {
    formula: Ltlf,
    alive: Signal,
    done: FxHashMap<Formula, Reading>,
}

impl Reader {
    fn read(&mut self, formula: &Formula) -> Option<Reading> {
        const TRUE: Reading = Reading { within: Term::TRUE, after: Some(true) };
        if let Some(&reading) = self.done.get(formula) {
            return Some(reading);
        }
        let operands: Vec<_> = formula.children().iter().map(|own| deeper(|| self.read(own))).collect::<Option<_>>()?;
        let reading = match formula.kind() {
            Kind::Atom(signal) if *signal == self.alive => Reading { within: Term::TRUE, after: Some(false) },
            Kind::Atom(signal) => Reading { within: self.formula.add(Node::Signal(*signal)), after: None },
            Kind::True | Kind::And(_) => self.and(&operands),
            Kind::False | Kind::Or(_) => !self.and(&Vec::from_iter(operands.iter().map(|&operand| !operand))),
            Kind::Not(_) => !operands[0],
            Kind::Implies(_) => !self.and(&[operands[0], !operands[1]]),
            Kind::Iff(_) => Reading {
                within: self.formula.add(Node::Iff([operands[0].within, operands[1].within])),
                after: operands[0].after.zip(operands[1].after).map(|(left, right)| left == right),
            },
            Kind::Next(_) => match operands[0] {
                Reading { within, after: Some(false) } => Reading { within: self.formula.next(within), ..operands[0] },
                Reading { within, after: Some(true) } => Reading { within: !self.formula.next(!within), ..operands[0] },
                Reading { after: None, .. } => return None,
            },
            Kind::Finally(_) => self.until(TRUE, operands[0])?,
            Kind::Globally(_) => !self.until(TRUE, !operands[0])?,
            Kind::Until(_) => self.until(operands[0], operands[1])?,
            Kind::Release(_) => !self.until(!operands[0], !operands[1])?,
            Kind::WeakUntil(_) => {
                let neither = self.and(&[!operands[0], !operands[1]]);
                !self.until(!operands[1], neither)?
            }
            Kind::All(_) | Kind::Exists(_) | Kind::Coalition(..) | Kind::Predicate(_) => return None,
        };
        self.done.insert(formula.clone(), reading);
        Some(reading)
    }

    fn and(&mut self, operands: &[Reading]) -> Reading {
        let after = match operands.iter().any(|operand| operand.after == Some(false)) {
            true => Some(false),
            false => operands.iter().all(|operand| operand.after.is_some()).then_some(true),
        };
        Reading { within: self.formula.and(operands.iter().map(|operand| operand.within)), after }
    }

    /// The goal must be one that only a step of the trace can meet.
    fn until(&mut self, held: Reading, goal: Reading) -> Option<Reading> {
        (goal.after == Some(false)).then(|| Reading { within: self.formula.until(held.within, goal.within), ..goal })
    }
}
