//! Finds a better order of the variables by sifting (Rudell, 1993).

use rustc_hash::FxHashMap;

use crate::manager::{BOTTOM, Bdd, Bdds, Node};

/// A variable stops moving in a direction once the diagrams are this many percent above their best size.
const TOLERATED_GROWTH: usize = 15;

#[derive(Clone, Copy)]
struct Counted {
    /// Named by the level that it had at the start.
    variable: u32,
    children: [u32; 2],
    references: u32,
}

struct Sifter {
    nodes: Vec<Counted>,
    free: Vec<u32>,
    tables: Vec<FxHashMap<[u32; 2], u32>>,
    order: Vec<u32>,
}

impl Bdds {
    /// The same Boolean functions in a new manager, under an order that makes them no larger.
    /// Every node must be in use by the roots, and the first `variables` levels must hold them all.
    pub(crate) fn sifted(&self, roots: &mut [Bdd], variables: u32) -> Self {
        let mut sifter = Sifter::new(self, roots, variables);
        let mut busiest: Vec<_> =
            (0..variables).filter(|&variable| !sifter.tables[variable as usize].is_empty()).collect();
        busiest.sort_by_key(|&variable| std::cmp::Reverse(sifter.tables[variable as usize].len()));
        busiest.into_iter().for_each(|variable| sifter.sift(variable));

        let mut result = Self::with_order(sifter.order.iter().map(|&variable| self.signal_at(variable)));
        let mut copies = vec![Bdd::FALSE; sifter.nodes.len()];
        copies[1] = Bdd::TRUE;
        for (level, &variable) in sifter.order.iter().enumerate().rev() {
            for (&[low, high], &node) in &sifter.tables[variable as usize] {
                copies[node as usize] = result.node(level as u32, copies[low as usize], copies[high as usize]);
            }
        }
        roots.iter_mut().for_each(|root| *root = copies[root.index()]);
        result
    }
}

impl Sifter {
    fn new(bdds: &Bdds, roots: &[Bdd], variables: u32) -> Self {
        let counted =
            |&Node(variable, low, high): &Node| Counted { variable, children: [low.0, high.0], references: 0 };
        let mut nodes: Vec<_> = bdds.nodes.iter().map(counted).collect();
        let mut tables = vec![FxHashMap::default(); variables as usize];
        for index in 2..nodes.len() {
            let Counted { variable, children, .. } = nodes[index];
            tables[variable as usize].insert(children, index as u32);
            children.into_iter().for_each(|child| nodes[child as usize].references += 1);
        }
        roots.iter().for_each(|root| nodes[root.index()].references += 1);
        Self { nodes, free: Vec::new(), tables, order: (0..variables).collect() }
    }

    fn size(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    /// Moves a variable to the nearer end and then to the other, and leaves it where the diagrams were smallest.
    fn sift(&mut self, variable: u32) {
        let last = self.order.len() - 1;
        let start = self.order.iter().position(|&other| other == variable).unwrap_or(0);
        let (mut level, mut best) = (start, (self.size(), start));
        for end in if start < last / 2 { [0, last] } else { [last, 0] } {
            self.move_variable(&mut level, start);
            while level != end && 100 * self.size() <= (100 + TOLERATED_GROWTH) * best.0 {
                let next = if end > level { level + 1 } else { level - 1 };
                self.move_variable(&mut level, next);
                if self.size() < best.0 {
                    best = (self.size(), level);
                }
            }
        }
        self.move_variable(&mut level, best.1);
    }

    fn move_variable(&mut self, level: &mut usize, to: usize) {
        (*level..to).chain((to..*level).rev()).for_each(|upper| self.swap(upper));
        *level = to;
    }

    /// Swaps a level with the one below it. Each node keeps its function.
    fn swap(&mut self, level: usize) {
        let (upper, lower) = (self.order[level], self.order[level + 1]);
        self.order.swap(level, level + 1);
        if self.tables[lower as usize].is_empty() {
            return;
        }
        let table = &mut self.tables[upper as usize];
        if table.capacity() > 4 * table.len() + 16 {
            table.shrink_to(2 * table.len());
        }
        let is_lower = |node: &u32| self.nodes[*node as usize].variable == lower;
        let tangled: Vec<_> = table.extract_if(|children, _| children.iter().any(is_lower)).collect();
        ctlstar_budget::spend((1 + table.len() / 8 + 2 * tangled.len()) as u64);
        for (old, node) in tangled {
            let [low, high] = old.map(|child| match self.nodes[child as usize] {
                Counted { variable, children, .. } if variable == lower => children,
                _ => [child; 2],
            });
            let children = [0, 1].map(|side| self.acquire(upper, [low[side], high[side]]));
            self.nodes[node as usize] = Counted { variable: lower, children, ..self.nodes[node as usize] };
            self.tables[lower as usize].insert(children, node);
            old.into_iter().for_each(|child| self.release(child));
        }
    }

    fn acquire(&mut self, variable: u32, children: [u32; 2]) -> u32 {
        let node = if children[0] == children[1] {
            children[0]
        } else {
            *self.tables[variable as usize].entry(children).or_insert_with(|| {
                children.into_iter().for_each(|child| self.nodes[child as usize].references += 1);
                let counted = Counted { variable, children, references: 0 };
                let slot = self.free.pop().unwrap_or_else(|| {
                    self.nodes.push(counted);
                    self.nodes.len() as u32 - 1
                });
                self.nodes[slot as usize] = counted;
                slot
            })
        };
        self.nodes[node as usize].references += 1;
        node
    }

    fn release(&mut self, node: u32) {
        self.nodes[node as usize].references -= 1;
        let Counted { variable, children, references } = self.nodes[node as usize];
        if references == 0 && variable != BOTTOM {
            self.tables[variable as usize].remove(&children);
            self.free.push(node);
            children.into_iter().for_each(|child| self.release(child));
        }
    }
}
