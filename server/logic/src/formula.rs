//! Hash-consed CTL* formulas. Constructors fold constants, and flatten `&&` and `||`; they rewrite nothing else.
//!
//! A [`TypedFormula`] is what a specification says: it may compare values, look at the past, and bound its operators.
//! Lowering makes a [`Formula`] of it, which has only signals and the operators of CTL*. The two share all that does not
//! depend on the difference.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::coalition::Coalition;
use crate::expression::Expression;
use crate::intern::{Interned, Node, UNBOUNDED, intern};
use crate::predicate::Predicate;
use crate::signal::{Signal, Valuation};
use crate::window::Window;

/// Runs one level of a recursion over formulas, on a new stack segment if this one is nearly full.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}

/// A formula. Equal formulas share one allocation, so cloning, comparing and hashing take constant time.
///
/// A formula is a graph that may be exponentially smaller than its tree: memoise what walks it.
#[derive(Clone)]
pub struct Formula<L: Logic = Boolean>(pub(crate) Arc<Node<L>>);

pub type TypedFormula = Formula<Typed>;

/// Which nodes a formula may have: [`Boolean`] or [`Typed`].
pub trait Logic: Interned + Copy + std::fmt::Debug + Eq + Hash + Send + Sync + 'static {}

/// It has no value, so a Boolean formula cannot have the nodes that carry one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Boolean {}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Typed;

impl Logic for Boolean {}
impl Logic for Typed {}

/// The outermost node of a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape<L: Logic> {
    Operator(Kind<L>),
    Predicate(Box<Predicate>, L),
    Window(Window, Formula<L>, L),
}

/// A constant, a signal, or an operator of CTL* with its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind<L: Logic = Boolean> {
    True,
    False,
    Atom(Signal),
    Not(Formula<L>),
    /// Two or more distinct operands, in the order written, none of them a conjunction or a constant.
    And(Vec<Formula<L>>),
    Or(Vec<Formula<L>>),
    Implies([Formula<L>; 2]),
    Iff([Formula<L>; 2]),
    Next(Formula<L>),
    Finally(Formula<L>),
    Globally(Formula<L>),
    Until([Formula<L>; 2]),
    WeakUntil([Formula<L>; 2]),
    Release([Formula<L>; 2]),
    /// `A`: on all paths.
    All(Formula<L>),
    /// `E`: on some path.
    Exists(Formula<L>),
    /// `<<inputs>>`: on all paths that follow some strategy for these inputs. It has no dual.
    Coalition(Coalition, Formula<L>),
}

impl<L: Logic> Kind<L> {
    pub fn children(&self) -> &[Formula<L>] {
        use Kind::*;
        match self {
            True | False | Atom(_) => &[],
            Not(f) | Next(f) | Finally(f) | Globally(f) | All(f) | Exists(f) | Coalition(_, f) => {
                std::slice::from_ref(f)
            }
            And(operands) | Or(operands) => operands,
            Implies(pair) | Iff(pair) | Until(pair) | WeakUntil(pair) | Release(pair) => pair,
        }
    }

    pub fn is_temporal(&self) -> bool {
        use Kind::*;
        matches!(self, Next(_) | Finally(_) | Globally(_) | Until(_) | WeakUntil(_) | Release(_))
    }

    pub fn is_quantifier(&self) -> bool {
        matches!(self, Kind::All(_) | Kind::Exists(_) | Kind::Coalition(..))
    }

    /// The same operator over new operands.
    pub fn map<M: Logic>(&self, mut map: impl FnMut(&Formula<L>) -> Formula<M>) -> Formula<M> {
        let mut map = |child| deeper(|| map(child));
        match self {
            Kind::True => Formula::constant(true),
            Kind::False => Formula::constant(false),
            Kind::Atom(signal) => Formula::atom(*signal),
            Kind::Not(f) => !map(f),
            Kind::And(operands) => Formula::and(operands.iter().map(map)),
            Kind::Or(operands) => Formula::or(operands.iter().map(map)),
            Kind::Implies([a, b]) => map(a).implies(map(b)),
            Kind::Iff([a, b]) => map(a).iff(map(b)),
            Kind::Next(f) => map(f).next(),
            Kind::Finally(f) => map(f).finally(),
            Kind::Globally(f) => map(f).globally(),
            Kind::Until([a, b]) => map(a).until(map(b)),
            Kind::WeakUntil([a, b]) => map(a).weak_until(map(b)),
            Kind::Release([a, b]) => map(a).release(map(b)),
            Kind::All(f) => map(f).all(),
            Kind::Exists(f) => map(f).exists(),
            Kind::Coalition(coalition, f) => coalition.forces(map(f)),
        }
    }
}

impl<L: Logic> Formula<L> {
    pub(crate) fn new(kind: Kind<L>) -> Self {
        Self(intern(Shape::Operator(kind)))
    }

    pub fn constant(value: bool) -> Self {
        Self::new(if value { Kind::True } else { Kind::False })
    }

    pub fn atom(signal: Signal) -> Self {
        Self::new(Kind::Atom(signal))
    }

    pub fn literal(signal: Signal, value: bool) -> Self {
        if value { Self::atom(signal) } else { !Self::atom(signal) }
    }

    /// Takes time linear in the flattened operands, so build a long chain in one call.
    pub fn and(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(true, operands)
    }

    pub fn or(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(false, operands)
    }

    /// A conjunction, or else a disjunction.
    pub fn junction(conjunction: bool, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        let mut seen = FxHashSet::default();
        for operand in operands {
            if operand.as_constant() == Some(!conjunction) {
                return operand;
            }
            let parts = if conjunction { operand.conjuncts() } else { operand.disjuncts() };
            ctlstar_budget::spend(parts.len() as u64);
            flat.extend(parts.iter().filter(|&part| seen.insert(part.clone())).cloned());
        }
        match flat.len() {
            0 => Self::constant(conjunction),
            1 => flat.swap_remove(0),
            _ => Self::new(if conjunction { Kind::And(flat) } else { Kind::Or(flat) }),
        }
    }

    pub fn implies(self, conclusion: Self) -> Self {
        match (self.as_constant(), conclusion.as_constant()) {
            (Some(true), _) | (_, Some(true)) => conclusion,
            (Some(false), _) | (_, Some(false)) => !self,
            _ => Self::new(Kind::Implies([self, conclusion])),
        }
    }

    pub fn iff(self, other: Self) -> Self {
        match (self.as_constant(), other.as_constant()) {
            (Some(true), _) => other,
            (Some(false), _) => !other,
            (_, Some(true)) => self,
            (_, Some(false)) => !self,
            _ => Self::new(Kind::Iff([self, other])),
        }
    }

    fn unary(self, kind: fn(Self) -> Kind<L>) -> Self {
        if self.as_constant().is_some() { self } else { Self::new(kind(self)) }
    }

    pub fn next(self) -> Self {
        self.unary(Kind::Next)
    }

    /// `X[steps]`
    pub fn ahead(self, steps: u32) -> Self {
        (0..steps).fold(self, |formula, _| formula.next())
    }

    pub fn finally(self) -> Self {
        self.unary(Kind::Finally)
    }

    pub fn globally(self) -> Self {
        self.unary(Kind::Globally)
    }

    pub fn all(self) -> Self {
        self.unary(Kind::All)
    }

    pub fn exists(self) -> Self {
        self.unary(Kind::Exists)
    }

    pub fn until(self, goal: Self) -> Self {
        match (self.as_constant(), goal.as_constant()) {
            (_, Some(_)) | (Some(false), _) => goal,
            (Some(true), _) => goal.finally(),
            _ => Self::new(Kind::Until([self, goal])),
        }
    }

    pub fn weak_until(self, goal: Self) -> Self {
        match (self.as_constant(), goal.as_constant()) {
            (_, Some(true)) | (Some(false), _) => goal,
            (_, Some(false)) | (Some(true), _) => self.globally(),
            _ => Self::new(Kind::WeakUntil([self, goal])),
        }
    }

    /// `self R held`: `held` holds up to and including the first `self`, or for ever.
    pub fn release(self, held: Self) -> Self {
        match (self.as_constant(), held.as_constant()) {
            (_, Some(_)) | (Some(true), _) => held,
            (Some(false), _) => held.globally(),
            _ => Self::new(Kind::Release([self, held])),
        }
    }

    pub fn shape(&self) -> &Shape<L> {
        &self.0.shape
    }

    /// Nothing for a predicate or a window.
    pub fn operator(&self) -> Option<&Kind<L>> {
        if let Shape::Operator(kind) = self.shape() { Some(kind) } else { None }
    }

    /// A predicate has none.
    pub fn children(&self) -> &[Self] {
        match self.shape() {
            Shape::Operator(kind) => kind.children(),
            Shape::Predicate(..) => &[],
            Shape::Window(_, operand, _) => std::slice::from_ref(operand),
        }
    }

    /// Whether the outermost node is a future operator.
    pub fn is_temporal(&self) -> bool {
        matches!(self.shape(), Shape::Window(..)) || self.operator().is_some_and(Kind::is_temporal)
    }

    pub fn is_quantifier(&self) -> bool {
        self.operator().is_some_and(Kind::is_quantifier)
    }

    /// The nodes of the tree, with `&&` and `||` binary and windows unrolled. Saturates.
    pub fn size(&self) -> u64 {
        self.0.measures.size
    }

    pub fn depth(&self) -> u32 {
        self.0.measures.depth
    }

    /// Whether there is a future operator, or a `next` in a term.
    pub fn has_temporal(&self) -> bool {
        self.0.measures.temporal
    }

    pub fn has_quantifier(&self) -> bool {
        self.0.measures.quantified
    }

    pub fn has_predicate(&self) -> bool {
        self.0.measures.typed
    }

    /// How many steps ahead the formula reads, if it has no quantifier and no future operator but `X` and windows.
    pub fn look_ahead(&self) -> Option<u32> {
        Some(self.0.measures.look_ahead).filter(|&steps| steps != UNBOUNDED)
    }

    pub fn is_propositional(&self) -> bool {
        !self.has_temporal() && !self.has_quantifier()
    }

    /// A hash of the structure that is the same in every run: a key for sorting operands.
    pub fn fingerprint(&self) -> u64 {
        self.0.hash
    }

    pub fn as_constant(&self) -> Option<bool> {
        match self.operator()? {
            Kind::True => Some(true),
            Kind::False => Some(false),
            _ => None,
        }
    }

    pub fn as_atom(&self) -> Option<Signal> {
        if let Kind::Atom(signal) = self.operator()? { Some(*signal) } else { None }
    }

    pub fn as_literal(&self) -> Option<(Signal, bool)> {
        match self.operator()? {
            Kind::Atom(signal) => Some((*signal, true)),
            Kind::Not(inner) => inner.as_literal().map(|(signal, value)| (signal, !value)),
            _ => None,
        }
    }

    /// The operands of a conjunction; none for `true`; otherwise the formula itself.
    pub fn conjuncts(&self) -> &[Self] {
        match self.operator() {
            Some(Kind::And(_) | Kind::True) => self.children(),
            _ => std::slice::from_ref(self),
        }
    }

    pub fn disjuncts(&self) -> &[Self] {
        match self.operator() {
            Some(Kind::Or(_) | Kind::False) => self.children(),
            _ => std::slice::from_ref(self),
        }
    }

    /// The same operator over new operands.
    pub fn map_children(&self, mut map: impl FnMut(&Self) -> Self) -> Self {
        match self.shape() {
            Shape::Operator(Kind::True | Kind::False | Kind::Atom(_)) | Shape::Predicate(..) => self.clone(),
            Shape::Operator(kind) => kind.map(map),
            Shape::Window(window, operand, logic) => window.over(deeper(|| map(operand)), *logic),
        }
    }

    /// Replaces the outermost subformulas for which `replace` gives a formula. Asks once about each.
    pub fn substitute(&self, mut replace: impl FnMut(&Self) -> Option<Self>) -> Self {
        self.substitute_memoised(&mut replace, &mut FxHashMap::default())
    }

    fn substitute_memoised(
        &self,
        replace: &mut dyn FnMut(&Self) -> Option<Self>,
        done: &mut FxHashMap<Self, Self>,
    ) -> Self {
        if let Some(result) = done.get(self) {
            return result.clone();
        }
        let result = replace(self).unwrap_or_else(|| self.map_children(|f| f.substitute_memoised(replace, done)));
        done.insert(self.clone(), result.clone());
        result
    }

    /// As [`Self::substitute`], into either logic. It unrolls windows, and `replace` must take each predicate.
    pub fn convert<M: Logic>(&self, mut replace: impl FnMut(&Self) -> Option<Formula<M>>) -> Formula<M> {
        self.convert_memoised(&mut replace, &mut FxHashMap::default())
    }

    fn convert_memoised<M: Logic>(
        &self,
        replace: &mut dyn FnMut(&Self) -> Option<Formula<M>>,
        done: &mut FxHashMap<Self, Formula<M>>,
    ) -> Formula<M> {
        if let Some(result) = done.get(self) {
            return result.clone();
        }
        let result = replace(self).unwrap_or_else(|| match self.shape() {
            Shape::Operator(kind) => kind.map(|operand| operand.convert_memoised(replace, done)),
            Shape::Window(window, operand, _) => window.unrolled(deeper(|| operand.convert_memoised(replace, done))),
            Shape::Predicate(..) => unreachable!("the caller replaces each predicate"),
        });
        done.insert(self.clone(), result.clone());
        result
    }

    /// The formula with each signal replaced by its position in [`Self::signals`]. Work on it costs nothing for the
    /// signals that it does not mention, and formulas that differ only in their signals become equal.
    /// A predicate counts as one signal, as in [`crate::Atoms`].
    pub fn renumbered(&self) -> Formula {
        let unrolled = self.unrolled();
        let is_leaf = |part: &&Self| part.children().is_empty() && part.as_constant().is_none();
        let numbers: FxHashMap<_, _> =
            unrolled.subformulas().into_iter().filter(is_leaf).zip((0..).map(Signal)).collect();
        unrolled.convert(|part| Some(Formula::atom(*numbers.get(part)?).ahead(part.look_ahead()?)))
    }

    /// Each distinct subformula once, operands before their operator, left to right.
    pub fn subformulas(&self) -> Vec<&Self> {
        let mut order = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack = vec![(self, self.children().iter())];
        while let Some((formula, children)) = stack.last_mut() {
            ctlstar_budget::tick();
            match children.next() {
                Some(child) if seen.insert(child) => stack.push((child, child.children().iter())),
                Some(_) => {}
                None => {
                    order.push(*formula);
                    stack.pop();
                }
            }
        }
        order
    }

    /// The signals that occur, in predicates too, in the order of their first occurrence.
    pub fn signals(&self) -> Vec<Signal> {
        let parts = self.subformulas();
        if !self.has_predicate() {
            return parts.into_iter().filter_map(Self::as_atom).collect();
        }
        let leaves = parts.into_iter().flat_map(|part| match part.shape() {
            Shape::Predicate(predicate, _) => predicate.operands(),
            _ => Vec::from_iter(part.as_atom().map(|signal| Expression::Formula(Formula::atom(signal)))),
        });
        Expression::signals_of(leaves.collect())
    }
}

impl Formula {
    pub fn kind(&self) -> &Kind {
        match self.0.shape {
            Shape::Operator(ref kind) => kind,
            Shape::Predicate(_, never) | Shape::Window(_, _, never) => match never {},
        }
    }

    /// The same formula, for where a typed one is wanted.
    pub fn typed(&self) -> TypedFormula {
        self.convert(|_| None)
    }

    /// The value in one step of a propositional formula.
    pub fn holds_in(&self, step: &Valuation) -> bool {
        self.evaluate(step, &mut FxHashMap::default())
    }

    pub(crate) fn evaluate<'a>(&'a self, step: &Valuation, done: &mut FxHashMap<&'a Self, bool>) -> bool {
        if let Some(&value) = done.get(self) {
            return value;
        }
        let mut value_of = |operand: &'a Self| deeper(|| operand.evaluate(step, done));
        let value = match self.kind() {
            Kind::Atom(signal) => return step.get(*signal),
            Kind::True | Kind::And(_) => self.children().iter().all(value_of),
            Kind::False | Kind::Or(_) => self.children().iter().any(value_of),
            Kind::Not(operand) => !value_of(operand),
            Kind::Implies([premise, conclusion]) => !value_of(premise) || value_of(conclusion),
            Kind::Iff([left, right]) => value_of(left) == value_of(right),
            Kind::Next(_)
            | Kind::Finally(_)
            | Kind::Globally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => unreachable!("one step's bits do not settle {self:?}"),
        };
        done.insert(self, value);
        value
    }
}

impl<L: Logic> std::ops::Not for Formula<L> {
    type Output = Self;

    fn not(self) -> Self {
        match self.operator() {
            Some(Kind::True) => Self::constant(false),
            Some(Kind::False) => Self::constant(true),
            Some(Kind::Not(inner)) => inner.clone(),
            _ => Self::new(Kind::Not(self)),
        }
    }
}

impl<L: Logic> PartialEq for Formula<L> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<L: Logic> Eq for Formula<L> {}

impl<L: Logic> Hash for Formula<L> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// An operator hashes alike in both logics.
impl<L: Logic> Hash for Shape<L> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Operator(kind) => kind.hash(state),
            Self::Predicate(predicate, _) => predicate.hash(state),
            Self::Window(window, operand, _) => (window, operand).hash(state),
        }
    }
}
