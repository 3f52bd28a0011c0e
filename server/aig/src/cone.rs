//! The part of a graph that some functions read.

use rustc_hash::FxHashMap;

use crate::graph::{Aig, Leaf, Literal, Node};

impl Aig {
    /// The nodes that the roots read in the same step, each after its operands, without the constant.
    pub fn cone(&self, roots: impl IntoIterator<Item = Literal>) -> Vec<usize> {
        self.sequential_cone(roots, |_| None)
    }

    /// As [`Self::cone`], but it goes on from a latch to the function that `next` gives for it.
    pub fn sequential_cone(
        &self,
        roots: impl IntoIterator<Item = Literal>,
        next: impl Fn(u32) -> Option<Literal>,
    ) -> Vec<usize> {
        let mut seen = vec![false; self.nodes().len()];
        let mut stack: Vec<_> = roots.into_iter().collect();
        let mut cone = Vec::new();
        while let Some(literal) = stack.pop() {
            if literal.node() == 0 || std::mem::replace(&mut seen[literal.node()], true) {
                continue;
            }
            cone.push(literal.node());
            match self.node(literal) {
                Node::And(operands) => stack.extend(operands),
                Node::Leaf(Leaf::Latch(number)) => stack.extend(next(number)),
                Node::Leaf(Leaf::Input(_)) | Node::False => {}
            }
        }
        ctlstar_budget::spend(cone.len() as u64);
        cone.sort_unstable();
        cone
    }

    /// The leaves among some nodes.
    pub fn leaves<'a>(&'a self, nodes: &'a [usize]) -> impl Iterator<Item = Leaf> + 'a {
        nodes.iter().filter_map(|&node| if let Node::Leaf(leaf) = self.nodes()[node] { Some(leaf) } else { None })
    }

    /// The gates that the roots need.
    pub fn gate_count(&self, roots: impl IntoIterator<Item = Literal>) -> usize {
        self.cone(roots).into_iter().filter(|&node| matches!(self.nodes()[node], Node::And(_))).count()
    }

    /// Copies functions of another graph into this one, with what `replace` gives in the place of each leaf.
    pub fn import(
        &mut self,
        source: &Self,
        roots: &[Literal],
        replace: impl FnMut(&mut Self, Leaf) -> Literal,
    ) -> Vec<Literal> {
        self.import_replacing(source, roots, replace, |_, _, copy| copy)
    }

    /// As [`Self::import`], with other literals in the place of some of the source's nodes.
    pub fn import_above(
        &mut self,
        source: &Self,
        roots: &[Literal],
        replaced: &FxHashMap<usize, Literal>,
    ) -> Vec<Literal> {
        self.import_replacing(source, roots, Self::leaf, |_, node, copy| replaced.get(&node).copied().unwrap_or(copy))
    }

    /// As [`Self::import`], but `finish` sees each node of the source with its copy, and gives what stands for it.
    pub fn import_replacing(
        &mut self,
        source: &Self,
        roots: &[Literal],
        mut leaf: impl FnMut(&mut Self, Leaf) -> Literal,
        mut finish: impl FnMut(&mut Self, usize, Literal) -> Literal,
    ) -> Vec<Literal> {
        let mut copies = vec![Literal::FALSE; source.nodes().len()];
        for node in source.cone(roots.iter().copied()) {
            let copy = match source.nodes()[node] {
                Node::False => Literal::FALSE,
                Node::Leaf(own) => leaf(self, own),
                Node::And([left, right]) => self.and(left.mapped(&copies), right.mapped(&copies)),
            };
            copies[node] = finish(self, node, copy);
        }
        roots.iter().map(|root| root.mapped(&copies)).collect()
    }
}
