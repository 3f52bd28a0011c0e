//! Strongly connected components, by Tarjan's algorithm (1972) without recursion.

use crate::Adjacency;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

struct Frame<Successors> {
    node: usize,
    successors: Successors,
    /// Its place on the stack of open nodes, from 1.
    depth: u32,
}

/// Shows `found` each component that the roots reach, after all those that it reaches. Takes linear time, and a step
/// of the budget for each node.
pub fn for_each_component<Successors: Iterator<Item = usize>>(
    nodes: usize,
    roots: impl IntoIterator<Item = usize>,
    mut successors: impl FnMut(usize) -> Successors,
    mut found: impl FnMut(&[usize]),
) {
    let mut low = vec![UNSEEN; nodes];
    let (mut open, mut frames) = (Vec::new(), Vec::new());
    for root in roots {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                ctlstar_budget::tick();
                open.push(node);
                low[node] = open.len() as u32;
                frames.push(Frame { node, successors: successors(node), depth: low[node] });
            }
            let Some(frame) = frames.last_mut() else { break };
            let node = frame.node;
            if let Some(next) = frame.successors.next() {
                match low[next] {
                    UNSEEN => entering = Some(next),
                    reached => low[node] = low[node].min(reached),
                }
                continue;
            }
            if low[node] == frame.depth {
                let first = frame.depth as usize - 1;
                found(&open[first..]);
                open.drain(first..).for_each(|member| low[member] = DONE);
            }
            frames.pop();
            if let Some(parent) = frames.last() {
                low[parent.node] = low[parent.node].min(low[node]);
            }
        }
    }
}

/// All components of a graph, for looking up.
pub struct Components {
    /// Successors first: no edge leads to a later component.
    pub members: Vec<Vec<usize>>,
    /// The component of each node.
    pub of: Vec<usize>,
    /// Whether each component holds a cycle.
    pub is_cyclic: Vec<bool>,
}

impl Components {
    pub fn new(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let edges: Vec<_> = edges.into_iter().map(|(source, target)| (source as u32, target as u32)).collect();
        ctlstar_budget::spend(edges.len() as u64);
        let adjacency = Adjacency::new(nodes, edges.iter().copied());
        let successors = |node: usize| adjacency.of(node as u32).iter().map(|&next| next as usize);
        let mut all = Self { members: Vec::new(), of: vec![0; nodes], is_cyclic: Vec::new() };
        for_each_component(nodes, 0..nodes, successors, |members| {
            members.iter().for_each(|&member| all.of[member] = all.members.len());
            all.is_cyclic.push(members.len() > 1 || successors(members[0]).any(|next| next == members[0]));
            all.members.push(members.to_vec());
        });
        all
    }

    pub fn together(&self, one: usize, other: usize) -> bool {
        self.of[one] == self.of[other]
    }

    pub fn is_on_cycle(&self, node: usize) -> bool {
        self.is_cyclic[self.of[node]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_are_the_nodes_that_reach_each_other() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let nodes = rng.usize(1..12);
            let edges: Vec<_> = (0..rng.usize(..2 * nodes)).map(|_| (rng.usize(..nodes), rng.usize(..nodes))).collect();
            let mut reached = vec![0_u16; nodes];
            for _ in 0..nodes {
                edges.iter().for_each(|&(source, target)| reached[source] |= 1 << target | reached[target]);
            }
            let reaches = |source: usize, target: usize| reached[source] >> target & 1 == 1;
            let components = Components::new(nodes, edges.iter().copied());
            assert_eq!(components.members.concat().len(), nodes);
            assert!(edges.iter().all(|&(source, target)| components.of[target] <= components.of[source]));
            for one in 0..nodes {
                assert_eq!(components.is_on_cycle(one), reaches(one, one), "{edges:?}");
                for other in 0..one {
                    assert_eq!(components.together(one, other), reaches(one, other) && reaches(other, one));
                }
            }
        }
    }

    #[test]
    fn a_long_cycle_needs_no_deep_stack() {
        let nodes = 300_000;
        assert_eq!(Components::new(nodes, (0..nodes).map(|node| (node, (node + 1) % nodes))).members.len(), 1);
    }
}
