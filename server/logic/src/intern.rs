//! The tables that make equal formulas, and equal terms, one allocation. They hold them weakly, so unused ones are freed.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};

use rustc_hash::{FxHashMap, FxHasher};

use crate::expression::Application;
use crate::formula::{Boolean, Kind, Logic, Shape, Typed, deeper};
use crate::lower::cost;
use crate::term::Operator;
use crate::variable::Type;

const SMALLEST_SWEEP: usize = 1 << 14;

/// The look-ahead of a formula with a quantifier, or with a future operator other than `X`.
pub(crate) const UNBOUNDED: u32 = u32::MAX;

/// What is known of a formula or a term without walking it.
#[derive(Clone, Copy, Default)]
pub struct Measures {
    pub size: u64,
    /// About how many gates lowering would add to the tree.
    pub gates: u64,
    pub depth: u32,
    pub look_ahead: u32,
    pub temporal: bool,
    pub quantified: bool,
    /// It has a predicate.
    pub typed: bool,
    /// The largest `last - first`, and the largest `last`, of its future windows.
    pub widest_window: Option<u32>,
    pub farthest_window: u32,
    /// The largest `last - first` of its windows over the past.
    pub widest_past: u32,
}

impl Measures {
    /// The measures of an operator that has these on its own, over its operands.
    fn over(self, operands: impl Iterator<Item = Self>) -> Self {
        operands.fold(self, |sum, operand| Self {
            size: sum.size.saturating_add(operand.size),
            gates: sum.gates.saturating_add(operand.gates),
            depth: sum.depth.max(operand.depth + 1),
            look_ahead: sum.look_ahead.max(operand.look_ahead.saturating_add(self.look_ahead)),
            temporal: sum.temporal || operand.temporal,
            quantified: sum.quantified || operand.quantified,
            typed: sum.typed || operand.typed,
            widest_window: sum.widest_window.max(operand.widest_window),
            farthest_window: sum.farthest_window.max(operand.farthest_window),
            widest_past: sum.widest_past.max(operand.widest_past),
        })
    }

    fn of_application<O>(application: &Application<O>, is_next: bool, gates: u64) -> Self {
        let own = Self {
            size: 1,
            gates,
            depth: 1,
            look_ahead: is_next.into(),
            temporal: is_next,
            typed: true,
            ..Self::default()
        };
        let terms = application.terms.iter().map(|term| term.0.measures);
        own.over(terms.chain(application.formulas.iter().map(|formula| formula.0.measures)))
    }

    fn of_formula<L: Logic>(shape: &Shape<L>) -> Self {
        let kind = match shape {
            Shape::Operator(kind) => kind,
            Shape::Predicate(predicate, _) => {
                let measures = Self::of_application(predicate, false, cost::of_predicate(predicate));
                let width = predicate.operator.past_window().map_or(0, |(first, last)| last - first);
                return Self { widest_past: measures.widest_past.max(width), ..measures };
            }
            Shape::Window(window, operand, _) => {
                let (width, look_ahead) = (window.last - window.first, window.last);
                let size =
                    operand.size().saturating_add(1).saturating_mul(width.into()).saturating_add(look_ahead.into());
                let own = Self {
                    size,
                    look_ahead,
                    temporal: true,
                    widest_window: Some(width),
                    farthest_window: window.last,
                    ..Self::default()
                };
                return own.over(std::iter::once(operand.0.measures));
            }
        };
        let (children, temporal, quantified) = (kind.children(), kind.is_temporal(), kind.is_quantifier());
        let size = if matches!(kind, Kind::And(_) | Kind::Or(_)) { children.len() as u64 - 1 } else { 1 };
        let look_ahead = match kind {
            Kind::Next(_) => 1,
            _ if temporal || quantified => UNBOUNDED,
            _ => 0,
        };
        let own = Self { size, depth: 1, look_ahead, temporal, quantified, ..Self::default() };
        own.over(children.iter().map(|child| child.0.measures))
    }
}

pub struct Node<L: Logic> {
    pub shape: Shape<L>,
    /// Depends on the structure alone, so that hash tables iterate alike in every run.
    pub hash: u64,
    pub measures: Measures,
}

pub(crate) struct TermNode {
    pub application: Application<Operator>,
    pub kind: Type,
    pub hash: u64,
    pub measures: Measures,
}

impl<L: Logic> Drop for Node<L> {
    fn drop(&mut self) {
        let shape = std::mem::replace(&mut self.shape, Shape::Operator(Kind::True));
        deeper(|| drop(shape));
    }
}

impl Drop for TermNode {
    fn drop(&mut self) {
        let terms = std::mem::take(&mut self.application.terms);
        deeper(|| drop(terms));
    }
}

pub struct Table<N> {
    buckets: FxHashMap<u64, Vec<Weak<N>>>,
    next_sweep: usize,
}

type Shared<N> = LazyLock<Mutex<Table<N>>>;

static BOOLEAN_FORMULAS: Shared<Node<Boolean>> = LazyLock::new(empty_table);
static TYPED_FORMULAS: Shared<Node<Typed>> = LazyLock::new(empty_table);
static TERMS: Shared<TermNode> = LazyLock::new(empty_table);

fn empty_table<N>() -> Mutex<Table<N>> {
    Mutex::new(Table { buckets: FxHashMap::default(), next_sweep: 0 })
}

/// Each logic has a table of its own.
pub trait Interned: Sized {
    fn table() -> &'static Shared<Node<Self>>
    where
        Self: Logic;
}

impl Interned for Boolean {
    fn table() -> &'static Shared<Node<Self>> {
        &BOOLEAN_FORMULAS
    }
}

impl Interned for Typed {
    fn table() -> &'static Shared<Node<Self>> {
        &TYPED_FORMULAS
    }
}

pub(crate) fn intern<L: Logic>(shape: Shape<L>) -> Arc<Node<L>> {
    let make = |shape, hash| Node { measures: Measures::of_formula(&shape), shape, hash };
    find_or_add(L::table(), shape, |node| &node.shape, make)
}

pub(crate) fn intern_term(application: Application<Operator>, kind: Type) -> Arc<TermNode> {
    let measures =
        Measures::of_application(&application, application.operator == Operator::Next, cost::of_term(&application));
    let make = |application, hash| TermNode { application, kind, hash, measures };
    find_or_add(&TERMS, application, |node| &node.application, make)
}

fn find_or_add<K: Hash + Eq, N>(
    table: &Shared<N>,
    key: K,
    key_of: impl Fn(&N) -> &K,
    make: impl FnOnce(K, u64) -> N,
) -> Arc<N> {
    ctlstar_budget::spend(2);
    let mut hasher = FxHasher::default();
    key.hash(&mut hasher);
    let hash = hasher.finish();

    let mut table = table.lock().unwrap_or_else(PoisonError::into_inner);
    if table.buckets.len() >= table.next_sweep {
        table.buckets.retain(|_, bucket| bucket.iter().any(|node| node.strong_count() > 0));
        table.next_sweep = SMALLEST_SWEEP.max(2 * table.buckets.len());
    }
    let bucket = table.buckets.entry(hash).or_insert_with(|| Vec::with_capacity(1));
    if let Some(node) = bucket.iter().filter_map(Weak::upgrade).find(|node| *key_of(node) == key) {
        return node;
    }
    let node = Arc::new(make(key, hash));
    bucket.retain(|node| node.strong_count() > 0);
    bucket.push(Arc::downgrade(&node));
    node
}
