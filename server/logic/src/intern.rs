//! The tables that make equal formulas, and equal terms, one allocation. They hold them weakly, so unused ones are freed.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};

use rustc_hash::{FxHashMap, FxHasher};

use crate::expression::Application;
use crate::formula::{Kind, deeper};
use crate::lower::cost;
use crate::term::Operator;
use crate::variable::Type;

const SMALLEST_SWEEP: usize = 1 << 14;

/// The look-ahead of a formula with a quantifier, or with a future operator other than `X`.
pub(crate) const UNBOUNDED: u32 = u32::MAX;

/// What is known of a formula or a term without walking it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Measures {
    pub size: u64,
    /// About how many gates lowering would add to the tree.
    pub gates: u64,
    pub depth: u32,
    pub look_ahead: u32,
    pub temporal: bool,
    pub quantified: bool,
    pub typed: bool,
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
        })
    }

    fn of_application<O>(application: &Application<O>, is_next: bool, gates: u64) -> Self {
        let own = Self {
            size: 1,
            gates,
            depth: 1,
            look_ahead: is_next.into(),
            temporal: is_next,
            quantified: false,
            typed: true,
        };
        let terms = application.terms.iter().map(|term| term.0.measures);
        own.over(terms.chain(application.formulas.iter().map(|formula| formula.0.measures)))
    }

    fn of_formula(kind: &Kind) -> Self {
        if let Kind::Predicate(predicate) = kind {
            return Self::of_application(predicate, false, cost::of_predicate(predicate));
        }
        let (children, temporal, quantified) = (kind.children(), kind.is_temporal(), kind.is_quantifier());
        let size = if matches!(kind, Kind::And(_) | Kind::Or(_)) { children.len() as u64 - 1 } else { 1 };
        let look_ahead = match kind {
            Kind::Next(_) => 1,
            _ if temporal || quantified => UNBOUNDED,
            _ => 0,
        };
        let own = Self { size, gates: 0, depth: 1, look_ahead, temporal, quantified, typed: false };
        own.over(children.iter().map(|child| child.0.measures))
    }
}

pub(crate) struct Node {
    pub kind: Kind,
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

impl Drop for Node {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, Kind::True);
        deeper(|| drop(kind));
    }
}

impl Drop for TermNode {
    fn drop(&mut self) {
        let terms = std::mem::take(&mut self.application.terms);
        deeper(|| drop(terms));
    }
}

struct Table<N> {
    buckets: FxHashMap<u64, Vec<Weak<N>>>,
    next_sweep: usize,
}

type Shared<N> = LazyLock<Mutex<Table<N>>>;

static FORMULAS: Shared<Node> = LazyLock::new(empty_table);
static TERMS: Shared<TermNode> = LazyLock::new(empty_table);

fn empty_table<N>() -> Mutex<Table<N>> {
    Mutex::new(Table { buckets: FxHashMap::default(), next_sweep: 0 })
}

pub(crate) fn intern(kind: Kind) -> Arc<Node> {
    find_or_add(
        &FORMULAS,
        kind,
        |node| &node.kind,
        |kind, hash| Node { measures: Measures::of_formula(&kind), kind, hash },
    )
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
