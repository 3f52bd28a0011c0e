//! Reads the winner's strategy off a solved game.

mod counter_strategy;
mod machine;

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::Signal;
use rustc_hash::FxHashMap;

use super::arena::VertexKind;
use super::graph::VertexId;
use super::on_the_fly::OnTheFly;
use crate::IndexSet;
use crate::engines::zielonka::Memory;

type Literals = Vec<(Signal, bool)>;

/// Walks the plays that follow the strategy, and numbers the pairs of a position and a memory that they reach.
struct Walk<'a> {
    search: &'a OnTheFly,
    /// The result's own manager.
    bdds: Bdds,
    states: IndexSet<(VertexId, Memory)>,
    /// That of the state at hand.
    memory: Memory,
}

impl<'a> Walk<'a> {
    fn new(search: &'a OnTheFly) -> Self {
        let start = search.arena.graph.successors(search.root).first().copied().unwrap_or(search.root);
        let states = [(start, Memory::default())].into_iter().collect();
        Self { search, bdds: search.arena.alphabet.manager(), states, memory: Memory::default() }
    }

    /// The position of a state, if that many have been reached.
    fn enter(&mut self, state: usize) -> Option<VertexId> {
        let (position, memory) = self.states.get_index(state)?;
        self.memory = memory.clone();
        Some(*position)
    }

    /// A settled vertex leads to itself.
    fn next(&self, vertex: VertexId) -> VertexId {
        ctlstar_budget::tick();
        if vertex.is_settled() {
            vertex
        } else {
            self.search.strategy.next(&self.search.arena.graph, vertex, &self.memory)
        }
    }

    fn successors(&self, vertex: VertexId) -> &'a [VertexId] {
        self.search.arena.graph.successors(vertex)
    }

    fn kind(&self, vertex: VertexId) -> Option<&'a VertexKind> {
        self.search.arena.kind(vertex).map(|kind| &**kind)
    }

    fn signal(&self, vertex: VertexId, above: u32) -> Option<Signal> {
        let level = self.search.arena.level(vertex);
        (level < above).then(|| self.search.arena.alphabet.signal_at(level))
    }

    /// Follows the winner's choices of the variables above a level.
    fn follow(&self, mut vertex: VertexId, above: u32) -> (Literals, VertexId) {
        let mut literals = Vec::new();
        while let Some(signal) = self.signal(vertex, above) {
            let next = self.next(vertex);
            literals.push((signal, next != self.successors(vertex)[0]));
            vertex = next;
        }
        (literals, vertex)
    }

    /// The loser's choices of the variables above a level, as a diagram whose leaves `leaf` makes of what comes next.
    fn branch_out(
        &mut self,
        (vertex, above): (VertexId, u32),
        done: &mut FxHashMap<VertexId, Bdd>,
        leaf: &mut impl FnMut(&mut Self, VertexId) -> u32,
    ) -> Bdd {
        if let Some(&diagram) = done.get(&vertex) {
            return diagram;
        }
        ctlstar_budget::tick();
        let diagram = match self.signal(vertex, above) {
            Some(signal) => {
                let [low, high] =
                    [0, 1].map(|side| self.branch_out((self.successors(vertex)[side], above), done, leaf));
                self.bdds.decide(signal, low, high)
            }
            None => {
                let value = leaf(self, vertex);
                self.bdds.leaf(value)
            }
        };
        done.insert(vertex, diagram);
        diagram
    }

    /// Each value at the leaves of a diagram, after its condition.
    fn cases(&mut self, diagram: Bdd) -> Vec<(Bdd, u32)> {
        let cases = self.bdds.cases(diagram, u32::MAX).into_iter();
        cases.map(|(when, leaf)| (when, self.bdds.leaf_value(leaf).expect("every leaf has a value"))).collect()
    }

    /// The state that the last vertex of a step leads to.
    fn arrive(&mut self, end: VertexId) -> u32 {
        self.states.insert_full(self.search.strategy.arrive(&self.search.arena.graph, end, &self.memory)).0 as u32
    }

    fn import(&mut self, condition: Bdd) -> Bdd {
        self.bdds.import(&self.search.arena.bdds, condition, &mut Default::default())
    }
}
