//! Finds a better order of the variables by sifting (Rudell, 1993). A group of variables moves as one.

use std::ops::Range;

use ctlstar_logic::Signal;

use crate::manager::{BOTTOM, Bdd, Bdds, Node};

/// A group stops moving in a direction once the diagrams are this many percent above their best size.
const TOLERATED_GROWTH: usize = 12;
/// Beyond this many words for the supports of all nodes, every variable is taken to meet every other.
const MOST_SUPPORT_WORDS: usize = 4 << 20;

#[derive(Clone, Copy)]
struct Counted {
    /// Named by the level that it had at the start.
    variable: u32,
    children: [Bdd; 2],
    references: u32,
    /// The next node of its bucket, or of the free list; 0 ends both.
    next: u32,
}

/// The nodes of one variable.
#[derive(Clone)]
struct Table {
    buckets: Vec<u32>,
    count: usize,
}

struct Sifter {
    nodes: Vec<Counted>,
    free: u32,
    size: usize,
    tables: Vec<Table>,
    order: Vec<u32>,
    /// The group of each variable.
    groups: Vec<u32>,
    /// For each variable, a bit for each that some root depends on too. Only such pairs cost anything to swap.
    meetings: Option<Vec<Vec<u64>>>,
    moving: Vec<u32>,
}

impl Bdds {
    /// The same Boolean functions in a new manager, under an order that makes them no larger.
    /// Every node must be in use by the roots. Neighbours of the same `group` stay together.
    pub(crate) fn sifted(&self, roots: &mut [Bdd], group: impl Fn(Signal) -> u32) -> Self {
        let deepest = self.nodes.iter().skip(1).map(|node| node.0 + 1).max().unwrap_or(0);
        let variables = deepest.max(self.order.len() as u32);
        let mut sifter = Sifter::new(self, roots, (0..variables).map(|level| group(self.signal_at(level))).collect());
        let leaders = (0..variables as usize).map(|level| sifter.group_at(level));
        let mut busiest: Vec<_> = leaders.map(|levels| (sifter.count(levels.clone()), levels.start as u32)).collect();
        busiest.dedup();
        busiest.retain(|&(count, _)| count > 0);
        busiest.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        busiest.into_iter().for_each(|(_, variable)| sifter.sift(variable));

        let mut result = Self::with_order(sifter.order.iter().map(|&variable| self.signal_at(variable)));
        result.rehash(2 * sifter.size);
        let mut copies = vec![Bdd::FALSE; sifter.nodes.len()];
        let copy = |copies: &[Bdd], f: Bdd| copies[f.node()].negated_if(f.is_complement());
        for (level, &variable) in sifter.order.iter().enumerate().rev() {
            for node in sifter.members(variable) {
                let [low, high] = sifter.nodes[node as usize].children.map(|child| copy(&copies, child));
                copies[node as usize] = result.node(level as u32, low, high);
            }
        }
        roots.iter_mut().for_each(|root| *root = copy(&copies, *root));
        result
    }

    fn meetings(&self, roots: &[Bdd], variables: usize) -> Option<Vec<Vec<u64>>> {
        let words = variables.div_ceil(64);
        if words * self.nodes.len().max(variables) > MOST_SUPPORT_WORDS {
            return None;
        }
        let mut supports = vec![0; words * self.nodes.len()];
        for (index, &Node(level, low, high)) in self.nodes.iter().enumerate().skip(1) {
            for word in 0..words {
                supports[index * words + word] =
                    supports[low.node() * words + word] | supports[high.node() * words + word];
            }
            supports[index * words + level as usize / 64] |= 1 << (level % 64);
        }
        let distinct: rustc_hash::FxHashSet<_> =
            roots.iter().map(|root| &supports[root.node() * words..][..words]).collect();
        let mut meetings = vec![vec![0; words]; variables];
        for support in distinct {
            for variable in (0..variables).filter(|variable| support[variable / 64] >> (variable % 64) & 1 == 1) {
                meetings[variable].iter_mut().zip(support).for_each(|(known, more)| *known |= more);
            }
        }
        Some(meetings)
    }
}

impl Table {
    #[inline]
    fn bucket(&self, [low, high]: [Bdd; 2]) -> usize {
        let hash = (u64::from(low.0) << 32 | u64::from(high.0)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (((hash >> 32) * self.buckets.len() as u64) >> 32) as usize
    }
}

impl Sifter {
    fn new(bdds: &Bdds, roots: &[Bdd], groups: Vec<u32>) -> Self {
        let counted =
            |&Node(variable, low, high): &Node| Counted { variable, children: [low, high], references: 0, next: 0 };
        let mut sifter = Self {
            nodes: bdds.nodes.iter().map(counted).collect(),
            free: 0,
            size: bdds.nodes.len(),
            tables: vec![Table { buckets: vec![0; 4], count: 0 }; groups.len()],
            order: (0..groups.len() as u32).collect(),
            meetings: bdds.meetings(roots, groups.len()),
            groups,
            moving: Vec::new(),
        };
        for node in 1..sifter.nodes.len() {
            sifter.link(node as u32);
            sifter.nodes[node].children.into_iter().for_each(|child| sifter.nodes[child.node()].references += 1);
        }
        roots.iter().for_each(|root| sifter.nodes[root.node()].references += 1);
        sifter
    }

    fn members(&self, variable: u32) -> impl Iterator<Item = u32> {
        let chain = |&first: &u32| {
            std::iter::successors(Some(first), |&node| Some(self.nodes[node as usize].next)).take_while(|&n| n != 0)
        };
        self.tables[variable as usize].buckets.iter().flat_map(chain)
    }

    fn group_at(&self, level: usize) -> Range<usize> {
        let group = |level: usize| self.groups[self.order[level] as usize];
        let start = (0..level).rev().take_while(|&other| group(other) == group(level)).last().unwrap_or(level);
        start..(level..self.order.len()).find(|&other| group(other) != group(level)).unwrap_or(self.order.len())
    }

    fn count(&self, levels: Range<usize>) -> usize {
        self.order[levels].iter().map(|&variable| self.tables[variable as usize].count).sum()
    }

    fn meet(&self, one: u32, other: u32) -> bool {
        self.meetings.as_ref().is_none_or(|rows| rows[one as usize][other as usize / 64] >> (other % 64) & 1 == 1)
    }

    /// Moves a group towards the nearer end and then the other, and leaves it where the diagrams were smallest.
    fn sift(&mut self, variable: u32) {
        let mut group = self.group_at(self.order.iter().position(|&other| other == variable).unwrap_or(0));
        let (start, levels) = (group.start, self.order.len());
        let mut best = (self.size, start);
        let down_first = 2 * start > levels;
        for down in [down_first, !down_first] {
            self.move_group(&mut group, start);
            let ahead = if down { group.end..levels } else { 0..group.start };
            let mut gain = self.count(group.clone()) + self.count_meeting(&group, ahead);
            // Only the levels that it has yet to pass can still shrink.
            while self.size < best.0 + gain && 100 * self.size <= (100 + TOLERATED_GROWTH) * best.0 {
                let Some(neighbour) = self.neighbour(&group, down) else { break };
                gain -= self.count(group.clone()) + self.count_meeting(&group, neighbour.clone());
                self.pass(&mut group, neighbour);
                gain += self.count(group.clone());
                if self.size < best.0 {
                    best = (self.size, group.start);
                }
            }
        }
        self.move_group(&mut group, best.1);
    }

    /// The nodes at those of the levels that meet the group.
    fn count_meeting(&self, group: &Range<usize>, levels: Range<usize>) -> usize {
        let meets = |other: &&u32| self.order[group.clone()].iter().any(|&own| self.meet(own, **other));
        self.order[levels].iter().filter(meets).map(|&variable| self.tables[variable as usize].count).sum()
    }

    fn neighbour(&self, group: &Range<usize>, down: bool) -> Option<Range<usize>> {
        let level =
            if down { Some(group.end).filter(|&end| end < self.order.len()) } else { group.start.checked_sub(1) };
        level.map(|level| self.group_at(level))
    }

    fn move_group(&mut self, group: &mut Range<usize>, to: usize) {
        let down = to > group.start;
        while let Some(neighbour) = self.neighbour(group, down).filter(|_| group.start != to) {
            self.pass(group, neighbour);
        }
    }

    fn pass(&mut self, group: &mut Range<usize>, neighbour: Range<usize>) {
        let down = neighbour.start > group.start;
        let (upper, lower) = if down { (group.clone(), neighbour.clone()) } else { (neighbour.clone(), group.clone()) };
        for (passed, level) in lower.enumerate() {
            (upper.start + passed..level).rev().for_each(|above| self.swap(above));
        }
        let start = if down { group.start + neighbour.len() } else { neighbour.start };
        *group = start..start + group.len();
    }

    /// Swaps a level with the one below it. Each node keeps its function.
    fn swap(&mut self, level: usize) {
        let (upper, lower) = (self.order[level], self.order[level + 1]);
        self.order.swap(level, level + 1);
        if self.tables[lower as usize].count == 0 || !self.meet(upper, lower) {
            return;
        }
        let mut moving = std::mem::take(&mut self.moving);
        self.unlink_parents(upper, lower, &mut moving);
        ctlstar_budget::spend((1 + self.tables[upper as usize].count / 8 + moving.len()) as u64);
        for node in moving.drain(..) {
            let old = self.nodes[node as usize].children;
            let [low, high] = old.map(|child| match self.nodes[child.node()] {
                Counted { variable, children, .. } if variable == lower => {
                    children.map(|grandchild| grandchild.negated_if(child.is_complement()))
                }
                _ => [child; 2],
            });
            let children = [0, 1].map(|side| self.acquire(upper, [low[side], high[side]]));
            (self.nodes[node as usize].variable, self.nodes[node as usize].children) = (lower, children);
            self.link(node);
            old.into_iter().for_each(|child| self.release(child.node()));
        }
        self.moving = moving;
    }

    /// Takes out of a variable's table the nodes with a child of the other variable.
    fn unlink_parents(&mut self, upper: u32, lower: u32, parents: &mut Vec<u32>) {
        let table = &self.tables[upper as usize];
        if table.buckets.len() > 4 * table.count + 4 {
            self.resize(upper, 2 * table.count + 2);
        }
        let table = &mut self.tables[upper as usize];
        for first in &mut table.buckets {
            let mut node = std::mem::take(first);
            while node != 0 {
                let Counted { children: [low, high], next, .. } = self.nodes[node as usize];
                if self.nodes[low.node()].variable == lower || self.nodes[high.node()].variable == lower {
                    parents.push(node);
                } else {
                    self.nodes[node as usize].next = std::mem::replace(first, node);
                }
                node = next;
            }
        }
        table.count -= parents.len();
    }

    fn resize(&mut self, variable: u32, buckets: usize) {
        let table = &mut self.tables[variable as usize];
        for mut node in std::mem::replace(&mut table.buckets, vec![0; buckets]) {
            while node != 0 {
                let counted = &mut self.nodes[node as usize];
                let bucket = table.bucket(counted.children);
                node = std::mem::replace(&mut counted.next, std::mem::replace(&mut table.buckets[bucket], node));
            }
        }
    }

    fn link(&mut self, node: u32) {
        let counted = &mut self.nodes[node as usize];
        let (variable, table) = (counted.variable, &mut self.tables[counted.variable as usize]);
        let bucket = table.bucket(counted.children);
        counted.next = std::mem::replace(&mut table.buckets[bucket], node);
        table.count += 1;
        if table.count > table.buckets.len() {
            let buckets = 3 * table.count;
            self.resize(variable, buckets);
        }
    }

    fn acquire(&mut self, variable: u32, [low, high]: [Bdd; 2]) -> Bdd {
        let result = if low == high {
            low
        } else {
            let children = [low.regular(), high.negated_if(low.is_complement())];
            let table = &self.tables[variable as usize];
            let mut node = table.buckets[table.bucket(children)];
            while node != 0 && self.nodes[node as usize].children != children {
                node = self.nodes[node as usize].next;
            }
            let node = if node == 0 { self.create(variable, children) } else { node };
            Bdd(node << 1).negated_if(low.is_complement())
        };
        self.nodes[result.node()].references += 1;
        result
    }

    fn create(&mut self, variable: u32, children: [Bdd; 2]) -> u32 {
        children.into_iter().for_each(|child| self.nodes[child.node()].references += 1);
        let counted = Counted { variable, children, references: 0, next: 0 };
        let node = if self.free == 0 {
            self.nodes.push(counted);
            self.nodes.len() as u32 - 1
        } else {
            let next = std::mem::replace(&mut self.nodes[self.free as usize], counted).next;
            std::mem::replace(&mut self.free, next)
        };
        self.size += 1;
        self.link(node);
        node
    }

    fn release(&mut self, node: usize) {
        self.nodes[node].references -= 1;
        let Counted { variable, children, references, next } = self.nodes[node];
        if references > 0 || variable == BOTTOM {
            return;
        }
        let table = &mut self.tables[variable as usize];
        let bucket = table.bucket(children);
        let mut before = table.buckets[bucket] as usize;
        if before == node {
            table.buckets[bucket] = next;
        } else {
            while self.nodes[before].next as usize != node {
                before = self.nodes[before].next as usize;
            }
            self.nodes[before].next = next;
        }
        (table.count, self.size) = (table.count - 1, self.size - 1);
        self.nodes[node].next = std::mem::replace(&mut self.free, node as u32);
        children.into_iter().for_each(|child| self.release(child.node()));
    }
}
