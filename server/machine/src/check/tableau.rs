//! What a set of obligations asks of one step, once a state's outputs are put in.
//!
//! The rules are those of Couvreur, "On-the-fly verification of linear temporal logic" (FM 1999): `a U b` is
//! `b || (a && later(a U b) && postponed(a U b))`, and a path is accepted unless it postpones a goal for ever.

use std::rc::Rc;

use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_logic::{Signal, Valuation, deeper};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::closure::{Closure, Node, NodeId};
use super::variables::Variables;

/// A node with more alternatives than this keeps them apart, since their union may be a huge diagram.
const NARROW: usize = 4;

/// An interned set of variables: the obligations of a step, or the goals that it postpones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SetId(u32);

/// Interned values for [`Closure::given`]. The states of one class look alike to the formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Class(u32);

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub obligations: SetId,
    /// The goals that every input on this move postpones. Each other goal is met by some input.
    pub postponed: SetId,
}

/// Conditions on the signals and the tableau's variables, of which one must hold.
pub(super) type Alternatives = Rc<[Bdd]>;

pub(super) struct Tableau<'c> {
    pub bdds: Bdds,
    pub variables: Variables,
    closure: &'c Closure,
    widths: Vec<usize>,
    sets: IndexSet<Valuation, FxBuildHasher>,
    classes: IndexSet<Vec<Bdd>, FxBuildHasher>,
    /// The last expansion of each node.
    latest: Vec<Option<(Class, Bdd)>>,
    of_node: FxHashMap<(Class, NodeId), Alternatives>,
    of_set: FxHashMap<(Class, SetId), Alternatives>,
    moves: FxHashMap<Bdd, Rc<[Move]>>,
}

impl<'c> Tableau<'c> {
    pub fn new(closure: &'c Closure, variables: Variables, bdds: Bdds) -> Self {
        let mut widths: Vec<usize> = Vec::new();
        for node in &closure.nodes {
            let operands = node.operands().iter().map(|&operand| widths[operand]);
            widths.push(match node {
                Node::Or(_) => operands.fold(0, usize::saturating_add),
                Node::And(_) => operands.max().unwrap_or(1),
                Node::Until([_, goal]) => widths[*goal].saturating_add(1),
                _ => 1,
            });
        }
        Self {
            bdds,
            variables,
            closure,
            widths,
            sets: IndexSet::default(),
            classes: IndexSet::default(),
            latest: vec![None; closure.nodes.len()],
            of_node: FxHashMap::default(),
            of_set: FxHashMap::default(),
            moves: FxHashMap::default(),
        }
    }

    pub fn start(&mut self) -> SetId {
        self.intern(Valuation::from_iter([self.variables.later(self.closure.root)]))
    }

    pub fn set(&self, id: SetId) -> &Valuation {
        &self.sets[id.0 as usize]
    }

    fn intern(&mut self, set: Valuation) -> SetId {
        SetId(self.sets.insert_full(set).0 as u32)
    }

    pub fn class(&mut self, values: Vec<Bdd>) -> Class {
        Class(self.classes.insert_full(values).0 as u32)
    }

    /// The variables of all goals that can be postponed.
    pub fn goals(&self) -> Vec<Signal> {
        let has_goal = |&id: &NodeId| matches!(self.closure.nodes[id], Node::Until(_) | Node::Recurs(_));
        (0..self.closure.nodes.len()).filter(has_goal).map(|id| self.variables.postponed(id)).collect()
    }

    /// The ways to meet all the obligations in a state of the class.
    pub fn alternatives(&mut self, class: Class, obligations: SetId) -> Alternatives {
        if let Some(known) = self.of_set.get(&(class, obligations)) {
            return known.clone();
        }
        let nodes: Vec<_> = self.set(obligations).iter().map(|variable| self.variables.node(variable)).collect();
        let factors = nodes.into_iter().map(|node| self.node_alternatives(class, node)).collect();
        let alternatives = self.distribute(factors);
        self.of_set.insert((class, obligations), alternatives.clone());
        alternatives
    }

    /// The conjunction of the factors, in which only the longest keeps its alternatives apart.
    fn distribute(&mut self, mut factors: Vec<Alternatives>) -> Alternatives {
        if let Some(impossible) = factors.iter().find(|factor| factor.is_empty()) {
            return impossible.clone();
        }
        let Some(longest) = (0..factors.len()).max_by_key(|&at| factors[at].len()) else { return [Bdd::TRUE].into() };
        let longest = factors.swap_remove(longest);
        let others: Vec<_> = factors.iter().map(|factor| self.bdds.or_all(factor.iter().copied())).collect();
        let common = self.bdds.and_all(others);
        distinct(longest.iter().map(|&alternative| self.bdds.and(alternative, common)).collect())
    }

    fn node_alternatives(&mut self, class: Class, id: NodeId) -> Alternatives {
        if let Some(known) = self.of_node.get(&(class, id)) {
            return known.clone();
        }
        let mut found = Vec::new();
        self.collect_alternatives(class, id, &mut found);
        let alternatives = distinct(found);
        self.of_node.insert((class, id), alternatives.clone());
        alternatives
    }

    fn collect_alternatives(&mut self, class: Class, id: NodeId, found: &mut Vec<Bdd>) {
        if self.widths[id] <= NARROW {
            return found.push(self.expand(class, id));
        }
        deeper(|| match &self.closure.nodes[id] {
            Node::And(operands) => {
                let factors = operands.iter().map(|&operand| self.node_alternatives(class, operand)).collect();
                found.extend(self.distribute(factors).iter());
            }
            Node::Until([held, goal]) => {
                found.extend(self.node_alternatives(class, *goal).iter());
                found.push(self.waiting(class, id, *held));
            }
            disjunction => {
                for &operand in disjunction.operands() {
                    match self.widths[operand] {
                        ..=NARROW => found.push(self.expand(class, operand)),
                        _ => found.extend(self.node_alternatives(class, operand).iter()),
                    }
                }
            }
        });
    }

    /// The condition on one step under which a node holds.
    fn expand(&mut self, class: Class, id: NodeId) -> Bdd {
        if let Some((_, known)) = self.latest[id].filter(|&(latest, _)| latest == class) {
            return known;
        }
        ctlstar_budget::tick();
        let result = deeper(|| match self.closure.nodes[id] {
            Node::Free(signal, value) => self.bdds.literal(signal, value),
            Node::Given(entry, true) => self.classes[class.0 as usize][entry],
            Node::Given(entry, false) => self.bdds.not(self.classes[class.0 as usize][entry]),
            Node::And(ref operands) => self.junction(class, operands, Bdd::FALSE),
            Node::Or(ref operands) => self.junction(class, operands, Bdd::TRUE),
            Node::Next(operand) => self.later(operand),
            Node::Until([held, goal]) => {
                let (goal, waiting) = (self.expand(class, goal), self.waiting(class, id, held));
                self.bdds.or(goal, waiting)
            }
            Node::WeakUntil([held, goal]) => {
                let (held, goal, later) = (self.expand(class, held), self.expand(class, goal), self.later(id));
                let waiting = self.bdds.and(held, later);
                self.bdds.or(goal, waiting)
            }
            Node::Release([release, held]) => {
                let (release, held, later) = (self.expand(class, release), self.expand(class, held), self.later(id));
                let future = self.bdds.or(release, later);
                self.bdds.and(held, future)
            }
            Node::Recurs(goal) => {
                let (goal, later) = (self.expand(class, goal), self.later(id));
                let postponed = self.bdds.var(self.variables.postponed(id));
                let now = self.bdds.or(goal, postponed);
                self.bdds.and(now, later)
            }
        });
        self.latest[id] = Some((class, result));
        result
    }

    fn junction(&mut self, class: Class, operands: &[NodeId], absorbing: Bdd) -> Bdd {
        let mut parts = Vec::new();
        for &operand in operands {
            match self.expand(class, operand) {
                part if part == absorbing => return absorbing,
                part if part.is_constant() => {}
                part => parts.push(part),
            }
        }
        if absorbing == Bdd::FALSE { self.bdds.and_all(parts) } else { self.bdds.or_all(parts) }
    }

    fn later(&mut self, id: NodeId) -> Bdd {
        self.bdds.var(self.variables.later(id))
    }

    fn waiting(&mut self, class: Class, until: NodeId, held: NodeId) -> Bdd {
        let held = self.expand(class, held);
        let pending = self.bdds.signal_set([self.variables.later(until), self.variables.postponed(until)]);
        self.bdds.and(held, pending)
    }

    /// The moves of a condition from which the signals are quantified away.
    ///
    /// Fewer obligations are always better, so only the least sets count: those that meet one given goal, and
    /// those that meet none. A path that must meet several goals again and again can meet them in turn.
    pub fn moves(&mut self, future: Bdd) -> Rc<[Move]> {
        if let Some(known) = self.moves.get(&future) {
            return known.clone();
        }
        let variables = self.variables;
        let mut goals = self.bdds.support(future);
        goals.retain(|&variable| variables.is_postponement(variable));
        let mut least = IndexSet::<_, FxBuildHasher>::default();
        for met in std::iter::once(None).chain(goals.iter().copied().map(Some)) {
            let fixed = |variable| variables.is_postponement(variable).then(|| Bdd::constant(Some(variable) != met));
            let mut left = self.bdds.compose(future, &fixed, &mut Memo::default());
            // The first model in the order of `pick` has no smaller one.
            while let Some(set) = self.bdds.pick(left) {
                let supersets = self.bdds.signal_set(set.iter());
                left = self.bdds.and_not(left, supersets);
                least.insert(set);
            }
        }
        let to_move = |set: Valuation| {
            let value = |goal, variable| variable != goal && (variables.is_postponement(variable) || set.get(variable));
            let unmet = |&goal: &Signal| self.bdds.follow(future, |variable| value(goal, variable)) == Bdd::FALSE;
            let postponed = goals.iter().copied().filter(unmet).collect();
            Move { postponed: self.intern(postponed), obligations: self.intern(set) }
        };
        let moves: Rc<[Move]> = least.into_iter().map(to_move).collect();
        self.moves.insert(future, moves.clone());
        moves
    }
}

fn distinct(mut alternatives: Vec<Bdd>) -> Alternatives {
    alternatives.retain(|&alternative| alternative != Bdd::FALSE);
    alternatives.sort_unstable();
    alternatives.dedup();
    alternatives.into()
}
