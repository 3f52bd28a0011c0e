//! Frees the nodes that nothing uses.

use crate::manager::{BOTTOM, Bdd, Bdds, Node};

/// The nodes that some roots use.
pub(crate) struct Marks {
    used: Vec<bool>,
    pub count: usize,
}

impl Bdds {
    pub(crate) fn mark(&self, roots: &[Bdd]) -> Marks {
        let mut marks = Marks { used: vec![false; self.nodes.len()], count: 0 };
        let mut stack: Vec<_> = roots.iter().map(|root| root.node()).chain([0]).collect();
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut marks.used[node], true) {
                marks.count += 1;
                let Node(level, low, high) = self.nodes[node];
                if level != BOTTOM {
                    stack.extend([low.node(), high.node()]);
                }
            }
        }
        marks
    }

    /// The marked nodes in their order, and the new place of each.
    fn survivors(&self, marks: &Marks) -> (Vec<Node>, Vec<u32>) {
        let (mut nodes, mut places) = (Vec::with_capacity(marks.count), vec![0; self.nodes.len()]);
        for (index, &node) in self.nodes.iter().enumerate().filter(|&(index, _)| marks.used[index]) {
            let Node(level, low, high) = node;
            places[index] = nodes.len() as u32;
            nodes.push(if level == BOTTOM { node } else { Node(level, moved(&places, low), moved(&places, high)) });
        }
        (nodes, places)
    }

    /// Moves the marked nodes together, and leaves room for `room` nodes in all. They keep their order, so the cached
    /// results that speak only of them stay valid.
    pub(crate) fn compact(&mut self, marks: &Marks, roots: &mut [Bdd], room: usize) {
        let (nodes, places) = self.survivors(marks);
        self.nodes.clear();
        self.nodes.extend(nodes);
        roots.iter_mut().for_each(|root| *root = moved(&places, *root));
        self.cache.relocate(|f| marks.used[f.node()].then(|| moved(&places, f)));
        self.rehash(room);
    }

    /// A new manager with just the nodes that the roots use.
    pub(crate) fn copy_of(&self, roots: &mut [Bdd]) -> Self {
        let (nodes, places) = self.survivors(&self.mark(roots));
        roots.iter_mut().for_each(|root| *root = moved(&places, *root));
        let mut copy = self.empty_copy();
        copy.nodes = nodes;
        copy.rehash(0);
        copy
    }
}

fn moved(places: &[u32], f: Bdd) -> Bdd {
    Bdd(places[f.node()] << 1).negated_if(f.is_complement())
}
