//! The winner's move at each decided vertex.

use super::component::Component;
use super::graph::{Graph, VertexId};
use crate::engines::zielonka::{Memory, Part, Plan};

#[derive(Clone, Copy, Default)]
enum Choice {
    #[default]
    None,
    Always(VertexId),
    /// An index into [`Strategy::cycles`].
    ByMemory(u32),
}

#[derive(Default)]
pub(crate) struct Strategy {
    choices: Vec<Choice>,
    cycles: Plan<Component>,
}

impl Strategy {
    fn choose(&mut self, vertex: VertexId, choice: Choice) {
        if self.choices.len() <= vertex.index() {
            self.choices.resize(vertex.index() + 1, Choice::None);
        }
        self.choices[vertex.index()] = choice;
    }

    pub fn set(&mut self, vertex: VertexId, successor: VertexId) {
        self.choose(vertex, Choice::Always(successor));
    }

    /// Takes in a plan whose parts share no vertex.
    pub fn add(&mut self, plan: Plan<Component>) {
        for part in plan {
            match &part {
                Part::Moves(moves) => moves.iter().for_each(|&(vertex, successor)| self.set(vertex, successor)),
                Part::Cycle(cycle) => {
                    let choice = Choice::ByMemory(self.cycles.len() as u32);
                    cycle.region.iter().for_each(|&vertex| self.choose(vertex, choice));
                    self.cycles.push(part);
                }
            }
        }
    }

    fn cycle_at(&self, vertex: VertexId) -> &[Part<Component>] {
        match self.choices.get(vertex.index()) {
            Some(&Choice::ByMemory(cycle)) => &self.cycles[cycle as usize..=cycle as usize],
            _ => &[],
        }
    }

    /// The move at a vertex that its owner wins, or that has just one successor.
    pub fn next(&self, graph: &Graph, vertex: VertexId, memory: &Memory) -> VertexId {
        match (graph.successors(vertex), self.choices.get(vertex.index())) {
            (&[only], _) | (_, Some(&Choice::Always(only))) => only,
            _ => memory
                .find_move(self.cycle_at(vertex), &mut |moves| {
                    moves.binary_search_by_key(&vertex, |&(from, _)| from).ok().map(|found| moves[found].1)
                })
                .expect("the winner has a move"),
        }
    }

    /// The position and the memory after the last vertex of a step.
    pub fn arrive(&self, graph: &Graph, end: VertexId, memory: &Memory) -> (VertexId, Memory) {
        let position = graph.successors(end)[0];
        let holds_position = |region: &Vec<VertexId>| region.binary_search(&position).is_ok();
        (position, memory.after(self.cycle_at(position), graph.colours(end), holds_position))
    }
}
