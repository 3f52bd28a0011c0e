//! Reading diagrams: values, supports, sizes and cases.

use ctlstar_logic::{Signal, Valuation};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::manager::{BOTTOM, Bdd, Bdds, Node};

/// Clearing a bit for each of so many nodes costs about as much as hashing one.
const BITS_PER_HASH: usize = 2048;

/// A set of nodes.
enum Seen {
    Few(FxHashSet<usize>),
    Many(FixedBitSet),
}

impl Seen {
    #[inline]
    fn insert(&mut self, node: usize, all: usize) -> bool {
        match self {
            Self::Many(bits) => !bits.put(node),
            Self::Few(few) if few.len() * BITS_PER_HASH < all => few.insert(node),
            Self::Few(few) => {
                let mut bits = FixedBitSet::with_capacity(all);
                bits.extend(few.iter().copied());
                let is_new = !bits.put(node);
                *self = Self::Many(bits);
                is_new
            }
        }
    }
}

impl Bdds {
    /// The constant or leaf that a valuation leads to.
    pub fn follow(&self, mut f: Bdd, value: impl Fn(Signal) -> bool) -> Bdd {
        while let Some(branch) = self.branch(f) {
            f = if value(branch.signal) { branch.high } else { branch.low };
        }
        f
    }

    pub fn eval(&self, f: Bdd, valuation: &Valuation) -> bool {
        self.follow(f, |signal| valuation.get(signal)) == Bdd::TRUE
    }

    /// A satisfying valuation that prefers false, from the top down.
    pub fn pick(&self, mut f: Bdd) -> Option<Valuation> {
        let mut valuation = Valuation::default();
        while let Some(branch) = self.branch(f) {
            valuation.set(branch.signal, branch.low == Bdd::FALSE);
            f = if branch.low == Bdd::FALSE { branch.high } else { branch.low };
        }
        (f == Bdd::TRUE).then_some(valuation)
    }

    /// Each node once, low side first, without descending from those at or below level `cut`.
    fn nodes_down_to(&self, roots: impl IntoIterator<Item = Bdd>, cut: u32) -> Vec<Bdd> {
        let mut seen = FxHashSet::default();
        let mut order = Vec::new();
        let mut stack: Vec<_> = roots.into_iter().collect();
        while let Some(f) = stack.pop() {
            if seen.insert(f) {
                order.push(f);
                stack.extend(self.branch(f).filter(|_| self.level(f) < cut).into_iter().flat_map(|b| [b.high, b.low]));
            }
        }
        ctlstar_budget::spend(order.len() as u64);
        order
    }

    /// Shows each node of the diagrams once; a complement shares its node.
    fn visit(&self, roots: impl IntoIterator<Item = Bdd>, mut look: impl FnMut(u32)) {
        let (mut seen, mut count) = (Seen::Few(FxHashSet::default()), 0);
        let mut stack: Vec<_> = roots.into_iter().map(Bdd::node).collect();
        while let Some(node) = stack.pop() {
            if seen.insert(node, self.nodes.len()) {
                let Node(level, low, high) = self.nodes[node];
                look(level);
                count += 1;
                if level != BOTTOM {
                    stack.extend([high.node(), low.node()]);
                }
            }
        }
        ctlstar_budget::spend(count);
    }

    /// The nodes of the diagrams together, the constant and the leaves included.
    pub fn size(&self, roots: impl IntoIterator<Item = Bdd>) -> usize {
        let mut size = 0;
        self.visit(roots, |_| size += 1);
        size
    }

    /// The signals that `f` depends on, by index.
    pub fn support(&self, f: Bdd) -> Vec<Signal> {
        let mut levels = FxHashSet::default();
        self.visit([f], |level| _ = levels.insert(level));
        let mut signals: Vec<_> =
            levels.into_iter().filter(|&level| level != BOTTOM).map(|level| self.signal_at(level)).collect();
        signals.sort_unstable();
        signals
    }

    /// What `f` becomes once all signals above level `cut` have values. With `u32::MAX` for `cut`, its leaves.
    pub fn below(&self, f: Bdd, cut: u32) -> Vec<Bdd> {
        self.nodes_down_to([f], cut).into_iter().filter(|&node| self.level(node) >= cut).collect()
    }

    /// Each diagram of [`Self::below`], after the condition on the signals above that leads to it.
    pub fn cases(&mut self, f: Bdd, cut: u32) -> Vec<(Bdd, Bdd)> {
        let mut cases = self.cases_memoised(f, cut, &mut FxHashMap::default());
        cases.iter_mut().for_each(|case| *case = (case.1, case.0));
        cases
    }

    /// Pairs of a diagram and its condition, sorted by diagram.
    fn cases_memoised(&mut self, f: Bdd, cut: u32, memo: &mut FxHashMap<Bdd, Vec<(Bdd, Bdd)>>) -> Vec<(Bdd, Bdd)> {
        let Some(branch) = self.branch(f).filter(|_| self.level(f) < cut) else { return vec![(f, Bdd::TRUE)] };
        if let Some(cases) = memo.get(&f) {
            return cases.clone();
        }
        let mut sides = std::collections::BTreeMap::<Bdd, [Bdd; 2]>::new();
        for (side, child) in [branch.low, branch.high].into_iter().enumerate() {
            for (case, condition) in self.cases_memoised(child, cut, memo) {
                sides.entry(case).or_insert([Bdd::FALSE; 2])[side] = condition;
            }
        }
        ctlstar_budget::spend(sides.len() as u64);
        let cases: Vec<_> =
            sides.into_iter().map(|(case, [low, high])| (case, self.decide(branch.signal, low, high))).collect();
        memo.insert(f, cases.clone());
        cases
    }

    /// Up to `limit` distinct valuations of `signals` that satisfy `f`, which must depend on no other.
    pub fn pick_several(&mut self, mut f: Bdd, signals: &[Signal], limit: usize) -> Vec<Valuation> {
        let mut picked = Vec::new();
        while let Some(valuation) = self.pick(f).filter(|_| picked.len() < limit) {
            let cube = self.cube(signals.iter().map(|&signal| (signal, valuation.get(signal))));
            f = self.and_not(f, cube);
            picked.push(valuation);
        }
        picked
    }
}
