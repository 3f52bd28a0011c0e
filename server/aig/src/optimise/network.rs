//! A circuit that can be edited in place: its gates are hashed and reference-counted, and know their fanouts.

use ctlstar_budget::{spend, tick};
use rustc_hash::FxHashMap;

use super::{Optimised, Sequential};
use crate::{Aig, Leaf, Literal, Node};

/// Node 0 is the constant. The inputs, the latches and the gates follow, in that order.
#[derive(Clone)]
pub(super) struct Network {
    /// The caller's number of each input.
    inputs: Vec<u32>,
    /// Whether each latch is still in use. The others keep their nodes, so that no numbering changes.
    is_kept: Vec<bool>,
    /// The next values of the latches, then the outputs.
    roots: Vec<Literal>,
    entries: Vec<Entry>,
    fanouts: Vec<Vec<u32>>,
    table: FxHashMap<[Literal; 2], u32>,
    gates: usize,
    is_moore: bool,
}

#[derive(Clone, Copy)]
struct Entry {
    fanins: [Literal; 2],
    /// From gates and from roots.
    references: u32,
    level: u32,
    is_deleted: bool,
    /// In a Moore circuit, it may read an input. Where this is false it is false for the fanins too, and every
    /// replacement keeps that so.
    is_late: bool,
}

/// The gate's key, or else the literal that makes the gate needless.
fn simplified(left: Literal, right: Literal) -> Result<[Literal; 2], Literal> {
    let (larger, smaller) = (left.max(right), left.min(right));
    if smaller == Literal::FALSE || smaller == !larger {
        Err(Literal::FALSE)
    } else if smaller == Literal::TRUE || smaller == larger {
        Err(larger)
    } else {
        Ok([larger, smaller])
    }
}

impl Network {
    pub fn new(circuit: &Sequential) -> Self {
        let roots = [circuit.latches, circuit.outputs].concat();
        let cone = circuit.aig.cone(roots.iter().copied());
        let input = |leaf| if let Leaf::Input(number) = leaf { Some(number) } else { None };
        let mut inputs: Vec<_> = circuit.aig.leaves(&cone).filter_map(input).collect();
        inputs.sort_unstable();
        let mut network = Self::without_gates(inputs, vec![true; circuit.latches.len()], circuit.is_moore);
        let mut copies = vec![Literal::FALSE; circuit.aig.nodes().len()];
        for node in cone {
            copies[node] = match circuit.aig.nodes()[node] {
                Node::False => Literal::FALSE,
                Node::Leaf(Leaf::Input(number)) => {
                    Literal::of_node(1 + network.inputs.partition_point(|&n| n < number))
                }
                Node::Leaf(Leaf::Latch(number)) => Literal::of_node(network.latch_nodes().start + number as usize),
                Node::And([left, right]) => network.and(left.mapped(&copies), right.mapped(&copies)),
            };
        }
        roots.iter().for_each(|root| network.push_root(root.mapped(&copies)));
        network.compacted()
    }

    fn without_gates(inputs: Vec<u32>, is_kept: Vec<bool>, is_moore: bool) -> Self {
        let leaf = |node| Entry {
            fanins: [Literal::FALSE; 2],
            references: 0,
            level: 0,
            is_deleted: false,
            is_late: is_moore && (1..=inputs.len()).contains(&node),
        };
        let entries: Vec<_> = (0..1 + inputs.len() + is_kept.len()).map(leaf).collect();
        let fanouts = vec![Vec::new(); entries.len()];
        Self { inputs, is_kept, roots: Vec::new(), entries, fanouts, table: FxHashMap::default(), gates: 0, is_moore }
    }

    /// The same circuit with its gates in topological order, and without what no output depends on.
    pub fn compacted(&self) -> Self {
        let first = self.rebuilt();
        // Hashing may have made further gates needless.
        if first.gate_nodes().any(|gate| first.references(gate) == 0) { first.compacted() } else { first }
    }

    fn rebuilt(&self) -> Self {
        let mut is_kept = vec![false; self.is_kept.len()];
        let mut copy = Self::without_gates(self.inputs.clone(), is_kept.clone(), self.is_moore);
        copy.table.reserve(self.gates);
        let mut copies = vec![None; self.len()];
        let copied = |copies: &[Option<Literal>], old: Literal| Some(copies[old.node()]?.negated_if(old.is_negated()));
        let mut roots = vec![Literal::FALSE; self.roots.len()];
        let (mut waiting, mut stack): (Vec<_>, _) = ((is_kept.len()..roots.len()).rev().collect(), Vec::new());
        while let Some(root) = waiting.pop() {
            stack.push(self.roots[root].node());
            while let Some(&node) = stack.last() {
                if copies[node].is_some() {
                    stack.pop();
                } else if !self.is_gate(node) {
                    let latch = self.latch_at(node);
                    waiting.extend(latch.filter(|&latch| !std::mem::replace(&mut is_kept[latch], true)));
                    copies[node] = Some(Literal::of_node(node));
                } else if let [Some(left), Some(right)] = self.fanins(node).map(|fanin| copied(&copies, fanin)) {
                    copies[node] = Some(copy.and(left, right));
                } else {
                    stack.extend(self.fanins(node).map(Literal::node));
                }
            }
            roots[root] = copied(&copies, self.roots[root]).expect("it has just been copied");
        }
        roots.into_iter().for_each(|root| copy.push_root(root));
        Self { is_kept, ..copy }
    }

    /// Of a compacted network.
    pub fn result(&self) -> Optimised {
        let mut aig = Aig::new();
        let mut copies = vec![Literal::FALSE; self.len()];
        self.input_nodes().zip(&self.inputs).for_each(|(node, &number)| copies[node] = aig.input(number));
        let kept: Vec<_> = self.latches().collect();
        kept.iter().zip(0..).for_each(|(&latch, number)| copies[self.latch_node(latch)] = aig.latch(number));
        for gate in self.gate_nodes() {
            let [left, right] = self.fanins(gate).map(|fanin| fanin.mapped(&copies));
            copies[gate] = aig.and(left, right);
        }
        Optimised {
            aig,
            latches: kept.iter().map(|&latch| self.next(latch).mapped(&copies)).collect(),
            outputs: self.roots[self.is_kept.len()..].iter().map(|root| root.mapped(&copies)).collect(),
            kept_latches: kept.into_iter().map(|latch| latch as u32).collect(),
        }
    }

    /// Above every node.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The gates, then the latches.
    pub fn cost(&self) -> (usize, usize) {
        (self.gates, self.latches().count())
    }

    pub fn input_nodes(&self) -> std::ops::Range<usize> {
        1..1 + self.inputs.len()
    }

    pub fn latch_nodes(&self) -> std::ops::Range<usize> {
        1 + self.inputs.len()..self.first_gate()
    }

    /// Those that exist now, deleted ones too.
    pub fn gate_nodes(&self) -> std::ops::Range<usize> {
        self.first_gate()..self.len()
    }

    pub fn first_gate(&self) -> usize {
        1 + self.inputs.len() + self.is_kept.len()
    }

    /// Those in use.
    pub fn latches(&self) -> impl Iterator<Item = usize> {
        (0..self.is_kept.len()).filter(|&latch| self.is_kept[latch])
    }

    pub fn latch_node(&self, latch: usize) -> usize {
        self.latch_nodes().start + latch
    }

    pub fn latch_at(&self, node: usize) -> Option<usize> {
        self.latch_nodes().contains(&node).then(|| node - self.latch_nodes().start)
    }

    pub fn next(&self, latch: usize) -> Literal {
        self.roots[latch]
    }

    pub fn is_gate(&self, node: usize) -> bool {
        node >= self.first_gate()
    }

    /// Whether a gate may read it.
    pub fn is_live(&self, node: usize) -> bool {
        self.latch_at(node).map_or(!self.entries[node].is_deleted, |latch| self.is_kept[latch])
    }

    /// Whether what replaces `node` may read `other`.
    pub fn may_read(&self, node: usize, other: usize) -> bool {
        self.entries[node].is_late || !self.entries[other].is_late
    }

    pub fn fanins(&self, gate: usize) -> [Literal; 2] {
        self.entries[gate].fanins
    }

    pub fn fanouts(&self, node: usize) -> &[u32] {
        &self.fanouts[node]
    }

    pub fn references(&self, node: usize) -> u32 {
        self.entries[node].references
    }

    pub fn is_root(&self, node: usize) -> bool {
        self.references(node) as usize > self.fanouts[node].len()
    }

    /// As it was when the node was made.
    pub fn level(&self, node: usize) -> u32 {
        self.entries[node].level
    }

    /// The conjunction, if it takes no new gate.
    pub fn find(&self, left: Literal, right: Literal) -> Option<Literal> {
        match simplified(left, right) {
            Ok(key) => self.table.get(&key).map(|&gate| Literal::of_node(gate as usize)),
            Err(literal) => Some(literal),
        }
    }

    pub fn and(&mut self, left: Literal, right: Literal) -> Literal {
        spend(2);
        let fanins = match simplified(left, right) {
            Ok(key) => key,
            Err(literal) => return literal,
        };
        let [one, other] = fanins.map(|fanin| self.entries[fanin.node()]);
        let (fresh, is_late) = (self.len(), one.is_late || other.is_late);
        let gate = *self.table.entry(fanins).or_insert(fresh as u32) as usize;
        if gate == fresh {
            let level = 1 + one.level.max(other.level);
            self.entries.push(Entry { fanins, references: 0, level, is_deleted: false, is_late });
            self.fanouts.push(Vec::new());
            self.gates += 1;
            fanins.iter().for_each(|fanin| self.link(fanin.node(), gate));
        }
        self.entries[gate].is_late = is_late;
        Literal::of_node(gate)
    }

    fn link(&mut self, node: usize, fanout: usize) {
        self.entries[node].references += 1;
        self.fanouts[node].push(fanout as u32);
    }

    fn push_root(&mut self, root: Literal) {
        self.entries[root.node()].references += 1;
        self.roots.push(root);
    }

    /// Lets everything that reads `old` read `new`, which must not depend on it. Gates that become equal are merged,
    /// and those that nothing reads any more are deleted. A latch that is replaced is gone.
    pub fn replace(&mut self, old: usize, new: Literal) {
        debug_assert!(self.may_read(old, new.node()));
        // What waits to replace a node counts as a root, so that it is kept and follows other replacements.
        let mut waiting = vec![old];
        self.push_root(new);
        while let Some(old) = waiting.pop() {
            let new = self.roots.pop().expect("each waiting node has a root");
            if !self.entries[old].is_deleted && old != new.node() {
                self.redirect(old, new, &mut waiting);
                self.delete_unread(old);
            }
            self.entries[new.node()].references -= 1;
            self.delete_unread(new.node());
        }
        if let Some(latch) = self.latch_at(old) {
            let next = std::mem::replace(&mut self.roots[latch], Literal::FALSE).node();
            self.is_kept[latch] = false;
            self.entries[0].references += 1;
            self.entries[next].references -= 1;
            self.delete_unread(next);
        }
    }

    fn redirect(&mut self, old: usize, new: Literal, waiting: &mut Vec<usize>) {
        let redirected =
            |literal: Literal| if literal.node() == old { new.negated_if(literal.is_negated()) } else { literal };
        if self.is_root(old) {
            self.roots.iter_mut().for_each(|root| *root = redirected(*root));
        }
        self.entries[new.node()].references += std::mem::take(&mut self.entries[old].references);
        self.entries[new.node()].is_late &= self.entries[old].is_late;
        for gate in std::mem::take(&mut self.fanouts[old]) {
            tick();
            self.fanouts[new.node()].push(gate);
            self.unhash(gate as usize);
            let [left, right] = self.fanins(gate as usize).map(redirected);
            self.entries[gate as usize].fanins = [left.max(right), left.min(right)];
            match self.find(left, right) {
                // Of two equal gates the earlier stays, which keeps a topological order if `new` does.
                Some(later)
                    if later.node() > gate as usize && self.fanins(later.node()) == self.fanins(gate as usize) =>
                {
                    self.table.insert(self.fanins(gate as usize), gate);
                    waiting.push(later.node());
                    self.push_root(Literal::of_node(gate as usize));
                }
                Some(equal) => {
                    waiting.push(gate as usize);
                    self.push_root(equal);
                }
                None => drop(self.table.insert(self.fanins(gate as usize), gate)),
            }
        }
    }

    fn unhash(&mut self, gate: usize) {
        if self.table.get(&self.fanins(gate)) == Some(&(gate as u32)) {
            self.table.remove(&self.fanins(gate));
        }
    }

    /// Deletes a gate if nothing reads it, and so on down.
    pub fn delete_unread(&mut self, node: usize) {
        let mut stack = Vec::new();
        let mut next = Some(node);
        while let Some(gate) = next {
            if self.is_gate(gate) && self.references(gate) == 0 && !self.entries[gate].is_deleted {
                self.unhash(gate);
                self.entries[gate].is_deleted = true;
                self.gates -= 1;
                for fanin in self.fanins(gate).map(Literal::node) {
                    let fanouts = &mut self.fanouts[fanin];
                    spend(2 + fanouts.len() as u64 / 64);
                    let place = fanouts.iter().rposition(|&fanout| fanout as usize == gate);
                    fanouts.swap_remove(place.expect("a gate is among its fanins' fanouts"));
                    self.entries[fanin].references -= 1;
                    stack.push(fanin);
                }
            }
            next = stack.pop();
        }
    }

    /// Runs `look` on the node's maximum fanout-free cone above the `leaves`: the gates that go if the node is built
    /// anew from those, each before its fanins. While it runs, nothing refers to those below the node.
    pub fn with_cone_freed<T>(
        &mut self,
        node: usize,
        leaves: &[Literal],
        look: impl FnOnce(&Self, &[usize]) -> T,
    ) -> T {
        /// The cone of a gate near an output may be the whole circuit, and no replacement is that large.
        const MOST_GATES: usize = 64;
        leaves.iter().for_each(|leaf| self.entries[leaf.node()].references += 1);
        let (mut cone, mut size, mut done) = ([0; MOST_GATES + 1], 0, 0);
        let next = self.latch_at(node).map(|latch| self.next(latch).node());
        next.iter().for_each(|&next| self.entries[next].references -= 1);
        if let Some(top) =
            next.map_or(Some(node), |next| (self.is_gate(next) && self.references(next) == 0).then_some(next))
        {
            (cone[0], size) = (top, 1);
        }
        while done < size && size < MOST_GATES {
            for fanin in self.fanins(cone[done]).map(Literal::node) {
                self.entries[fanin].references -= 1;
                if self.references(fanin) == 0 && self.is_gate(fanin) {
                    cone[size] = fanin;
                    size += 1;
                }
            }
            done += 1;
        }
        let result = look(self, &cone[..size]);
        for &gate in &cone[..done] {
            self.fanins(gate).iter().for_each(|fanin| self.entries[fanin.node()].references += 1);
        }
        next.iter().for_each(|&next| self.entries[next].references += 1);
        leaves.iter().for_each(|leaf| self.entries[leaf.node()].references -= 1);
        spend(1 + size as u64 / 2);
        result
    }
}

/// A number for some of the nodes, which can all be forgotten at once.
#[derive(Default)]
pub(super) struct NodeMap {
    entries: Vec<(u32, u32)>,
    generation: u32,
}

impl NodeMap {
    pub fn clear(&mut self, network: &Network) {
        self.entries.resize(network.len().max(self.entries.len()), (0, 0));
        self.generation += 1;
    }

    pub fn get(&self, node: usize) -> Option<usize> {
        let (generation, value) = self.entries[node];
        (generation == self.generation).then_some(value as usize)
    }

    pub fn contains(&self, node: usize) -> bool {
        self.get(node).is_some()
    }

    pub fn set(&mut self, node: usize, value: usize) {
        self.entries[node] = (self.generation, value as u32);
    }

    /// Whether it is new.
    pub fn insert(&mut self, node: usize) -> bool {
        let is_new = !self.contains(node);
        if is_new {
            self.set(node, 0);
        }
        is_new
    }
}
