//! Strongly connected components of a graph whose nodes are numbered from 0.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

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
        let mut graph = DiGraph::<(), ()>::with_capacity(nodes, nodes);
        (0..nodes).for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(edges.into_iter().map(|(source, target)| (source as u32, target as u32)));
        ctlstar_budget::spend((nodes + graph.edge_count()) as u64);
        let members: Vec<Vec<_>> =
            kosaraju_scc(&graph).into_iter().map(|nodes| nodes.into_iter().map(NodeIndex::index).collect()).collect();
        let mut of = vec![0; nodes];
        for (component, nodes) in members.iter().enumerate() {
            nodes.iter().for_each(|&node| of[node] = component);
        }
        let mut is_cyclic = vec![false; members.len()];
        for edge in graph.raw_edges() {
            let component = of[edge.source().index()];
            is_cyclic[component] |= component == of[edge.target().index()];
        }
        Self { members, of, is_cyclic }
    }

    pub fn together(&self, one: usize, other: usize) -> bool {
        self.of[one] == self.of[other]
    }

    pub fn is_on_cycle(&self, node: usize) -> bool {
        self.is_cyclic[self.of[node]]
    }
}
