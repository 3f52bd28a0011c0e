//! What a formula still asks of a trace after a step (Bacchus and Kabanza, 2000), as a deterministic automaton.
//!
//! An *obligation* says that there is a next step, and that a subformula holds in it. A state is a Boolean function of
//! obligations, and accepts if it holds with all of them false. Its transitions are one diagram, which decides on the
//! signals and has states below them (Duret-Lutz and others, "Engineering an LTLf Synthesis Tool").

use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_logic::{Signal, deeper};
use rustc_hash::FxHashMap;

use super::ltlf::{Ltlf, Node, Subformula};
use crate::IndexSet;

pub(super) struct Progression {
    pub bdds: Bdds,
    /// The signals that the formula reads, which take the topmost levels in this order.
    pub read: Vec<Signal>,
    /// The level of the first obligation, and its number as a signal.
    pub cut: u32,
    /// For each obligation, what its subformula asks of this step and of the next.
    pub unfolded: Vec<Bdd>,
    pub start: Bdd,
    memo: Memo,
}

impl Progression {
    /// The signals are numbered below `cut`. Those of a lower `rank` are decided first.
    pub fn new(formula: &Ltlf, root: Subformula, cut: u32, rank: impl Fn(Signal) -> u8) -> Self {
        let (mut signals, mut obligations) = (Vec::new(), IndexSet::from_iter([root]));
        for subformula in formula.subformulas(root) {
            match *formula.node(subformula) {
                Node::Signal(signal) => signals.push(signal),
                Node::Next(operand) => _ = obligations.insert(operand),
                Node::Until(_) => _ = obligations.insert(subformula),
                Node::And(_) | Node::Iff(_) => {}
            }
        }
        signals.sort_by_key(|&signal| rank(signal));
        let bdds = Bdds::with_order(signals.iter().copied());
        let mut unfolding = Unfolding { formula, bdds, cut, obligations: &obligations, done: FxHashMap::default() };
        let unfolded = obligations.iter().map(|&subformula| unfolding.now(subformula)).collect();
        Self { start: unfolding.later(root), bdds: unfolding.bdds, read: signals, cut, unfolded, memo: Memo::default() }
    }

    pub fn transitions(&mut self, state: Bdd) -> Bdd {
        let unfolded = |obligation: Signal| Some(self.unfolded[(obligation.0 - self.cut) as usize]);
        self.bdds.compose(state, &unfolded, &mut self.memo)
    }

    pub fn is_state(&self, diagram: Bdd) -> bool {
        self.bdds.level(diagram) >= self.cut
    }

    /// Whether the trace may end here.
    pub fn accepts(&self, state: Bdd) -> bool {
        self.bdds.follow(state, |_| false) == Bdd::TRUE
    }
}

struct Unfolding<'a> {
    formula: &'a Ltlf,
    bdds: Bdds,
    cut: u32,
    obligations: &'a IndexSet<Subformula>,
    done: FxHashMap<Subformula, Bdd>,
}

impl Unfolding<'_> {
    fn later(&mut self, subformula: Subformula) -> Bdd {
        let number = self.obligations.get_index_of(&subformula).expect("each `X` and `U` has an obligation");
        self.bdds.var(Signal(self.cut + number as u32))
    }

    fn now(&mut self, subformula: Subformula) -> Bdd {
        if subformula.is_negated() {
            return !self.now(!subformula);
        }
        if let Some(&function) = self.done.get(&subformula) {
            return function;
        }
        let function = deeper(|| match *self.formula.node(subformula) {
            Node::Signal(signal) => self.bdds.var(signal),
            Node::Next(operand) => self.later(operand),
            Node::And(ref operands) => {
                let operands: Vec<_> = operands.iter().map(|&operand| self.now(operand)).collect();
                self.bdds.and_all(operands)
            }
            Node::Iff(pair) => {
                let [left, right] = pair.map(|operand| self.now(operand));
                self.bdds.iff(left, right)
            }
            Node::Until(pair) => {
                let ([held, goal], again) = (pair.map(|operand| self.now(operand)), self.later(subformula));
                let waits = self.bdds.and(held, again);
                self.bdds.or(goal, waits)
            }
        });
        self.done.insert(subformula, function);
        function
    }
}
