//! Clauses that forbid cycles through marked nodes, in a graph whose edges the solver chooses.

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

    /// The literal that puts an edge into the graph.
    pub fn edge(&mut self, from: usize, to: usize, clauses: &mut Clauses) -> Lit {
        if from == to {
            return Lit::constant(!self.marked[to]);
        }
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
