//! Clauses that forbid cycles through marked nodes, in a graph whose edges the solver chooses.
//!
//! A graph has one transitive closure but many rankings, and a refutation would have to rule out each. So binary ranks
//! are used only where the closure would take too many clauses.

use rustc_hash::FxHashMap;

use super::clauses::{Clauses, Lit};

/// The transitive closure is used while it takes no more clauses than this.
const CLOSURE_CLAUSES: usize = 200_000;

pub(super) struct Cycles {
    marked: Vec<bool>,
    proof: Proof,
    edges: FxHashMap<(usize, usize), Lit>,
}

enum Proof {
    /// For each marked node, which nodes it reaches. One graph has one closure but many rankings, so this refutes faster.
    Closure(Vec<(usize, Vec<Lit>)>),
    /// A binary number for each node. It falls along no edge, and rises into a marked node.
    Ranks(Vec<Vec<Lit>>),
}

impl Cycles {
    pub fn new(marked: Vec<bool>, most_edges: usize, clauses: &mut Clauses) -> Self {
        let sources: Vec<_> = (0..marked.len()).filter(|&node| marked[node]).collect();
        let proof = if sources.len() * most_edges <= CLOSURE_CLAUSES {
            let mut reached = |source| {
                (0..marked.len()).map(|node| if node == source { Lit::FALSE } else { clauses.fresh() }).collect()
            };
            Proof::Closure(sources.into_iter().map(|source| (source, reached(source))).collect())
        } else {
            let bits = sources.len().ilog2() as usize + 1;
            Proof::Ranks(marked.iter().map(|_| clauses.several(bits)).collect())
        };
        Self { marked, proof, edges: FxHashMap::default() }
    }

    /// The literal that puts an edge between two different nodes into the graph.
    pub fn edge(&mut self, from: usize, to: usize, clauses: &mut Clauses) -> Lit {
        *self.edges.entry((from, to)).or_insert_with(|| {
            let edge = clauses.fresh();
            match &self.proof {
                Proof::Closure(closure) => {
                    for (source, reached) in closure {
                        let at_start = if *source == from { Lit::TRUE } else { reached[from] };
                        clauses.add(&[!edge, !at_start, reached[to]]);
                    }
                }
                Proof::Ranks(ranks) => {
                    let mut rises = Lit::constant(!self.marked[to]);
                    for (place, (&low, &high)) in ranks[from].iter().zip(&ranks[to]).enumerate() {
                        let so_far = if place + 1 == ranks[to].len() { edge } else { clauses.fresh() };
                        clauses.add(&[!so_far, !low, high]);
                        clauses.add(&[!so_far, !low, rises]);
                        clauses.add(&[!so_far, high, rises]);
                        rises = so_far;
                    }
                }
            }
            edge
        })
    }
}

#[cfg(test)]
mod tests {
    use ctlstar_graph::Components;
    use fastrand::Rng;

    use super::*;

    #[test]
    fn both_encodings_forbid_just_the_cycles_through_marked_nodes() {
        let mut rng = Rng::with_seed(1);
        for round in 0..1000 {
            let nodes = rng.usize(2..9);
            let marked: Vec<_> = (0..nodes).map(|node| node == 0 || rng.bool()).collect();
            let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
            let edges: Vec<_> = pairs.filter(|(from, to)| from != to && rng.usize(..nodes) == 0).collect();
            let mut clauses = Clauses::new();
            let mut cycles = Cycles::new(marked.clone(), round % 2 * (CLOSURE_CLAUSES + 1), &mut clauses);
            for &(from, to) in &edges {
                let edge = cycles.edge(from, to, &mut clauses);
                clauses.add(&[edge]);
            }
            let components = Components::new(nodes, edges);
            let is_fine = (0..nodes).all(|node| !(marked[node] && components.is_on_cycle(node)));
            assert_eq!(clauses.solve(u64::MAX), Some(is_fine), "round {round}");
        }
    }
}
