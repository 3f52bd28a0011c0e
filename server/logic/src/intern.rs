//! The table that makes equal formulas one allocation. It holds them weakly, so unused ones are freed.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};

use rustc_hash::{FxHashMap, FxHasher};

use crate::formula::{Formula, Kind, deeper};

const SMALLEST_SWEEP: usize = 1 << 14;

pub(crate) struct Node {
    pub kind: Kind,
    /// Depends on the structure alone, so that hash tables iterate alike in every run.
    pub hash: u64,
    pub size: u64,
    pub depth: u32,
    pub temporal: bool,
    pub quantified: bool,
}

impl Node {
    fn new(kind: Kind, hash: u64) -> Self {
        let children = kind.children();
        let own_size = if matches!(kind, Kind::And(_) | Kind::Or(_)) { children.len() as u64 - 1 } else { 1 };
        Self {
            hash,
            size: children.iter().fold(own_size, |size, child| size.saturating_add(child.size())),
            depth: children.iter().map(Formula::depth).max().unwrap_or(0) + 1,
            temporal: kind.is_temporal() || children.iter().any(Formula::has_temporal),
            quantified: kind.is_quantifier() || children.iter().any(Formula::has_quantifier),
            kind,
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, Kind::True);
        deeper(|| drop(kind));
    }
}

#[derive(Default)]
struct Table {
    buckets: FxHashMap<u64, Vec<Weak<Node>>>,
    next_sweep: usize,
}

static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);

pub(crate) fn intern(kind: Kind) -> Arc<Node> {
    ctlstar_budget::spend(2);
    let mut hasher = FxHasher::default();
    kind.hash(&mut hasher);
    let hash = hasher.finish();
    let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
    if table.buckets.len() >= table.next_sweep {
        table.buckets.retain(|_, bucket| bucket.iter().any(|node| node.strong_count() > 0));
        table.next_sweep = SMALLEST_SWEEP.max(2 * table.buckets.len());
    }
    let bucket = table.buckets.entry(hash).or_insert_with(|| Vec::with_capacity(1));
    if let Some(node) = bucket.iter().filter_map(Weak::upgrade).find(|node| node.kind == kind) {
        return node;
    }
    let node = Arc::new(Node::new(kind, hash));
    bucket.retain(|node| node.strong_count() > 0);
    bucket.push(Arc::downgrade(&node));
    node
}
