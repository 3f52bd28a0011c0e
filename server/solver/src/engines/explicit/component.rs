//! One strongly connected component of the open vertices, as a game of its own with vertices numbered from 0.

use std::cell::RefCell;

use ctlstar_graph::Adjacency;

use super::graph::{Graph, VertexId};
use crate::engines::zielonka::{Colours, Game, Player, Target};

/// Sorted indices into [`Component::members`].
pub(crate) type Vertices = Vec<u32>;

pub(crate) struct Component {
    /// Sorted.
    pub members: Vec<VertexId>,
    owners: Vec<Player>,
    /// Indices into `colour_sets`, which has the empty set first.
    colours: Vec<u32>,
    colour_sets: Vec<Colours>,
    successors: Adjacency,
    predecessors: Adjacency,
    /// For each vertex, how many more successors must be attracted before it is. All zero between calls.
    remaining: RefCell<Vec<u32>>,
}

/// The count of a vertex that is never attracted.
const NEVER: u32 = u32::MAX;

impl Component {
    /// `local` is scratch space, with an entry for each vertex of the graph.
    pub fn new(graph: &Graph, mut members: Vec<VertexId>, local: &mut [u32]) -> Self {
        members.sort_unstable();
        members.iter().zip(0..).for_each(|(member, index)| local[member.index()] = index);
        let index_of = |vertex: &VertexId| {
            Some(local[vertex.index()]).filter(|&index| members.get(index as usize) == Some(vertex))
        };
        let mut edges = Vec::new();
        for (&member, from) in members.iter().zip(0..) {
            edges.extend(graph.successors(member).iter().rev().filter_map(index_of).map(|to| (from, to)));
        }
        ctlstar_budget::spend(edges.len() as u64);
        let mut used: crate::IndexSet<_> = [0].into_iter().collect();
        Self {
            owners: members.iter().map(|&member| graph.owner(member)).collect(),
            colours: members
                .iter()
                .map(|member| used.insert_full(graph.vertices[member.index()].colours.0).0 as u32)
                .collect(),
            colour_sets: used.iter().map(|&set| graph.colour_sets[set as usize].clone()).collect(),
            successors: Adjacency::new(members.len(), edges.iter().copied()),
            predecessors: Adjacency::new(members.len(), edges.iter().map(|&(from, to)| (to, from))),
            remaining: RefCell::new(vec![0; members.len()]),
            members,
        }
    }

    pub fn whole(&self) -> Vertices {
        (0..self.members.len() as u32).collect()
    }

    /// Takes from `within` what the player can force out of the component, through exits that it has won.
    pub fn attract_to_exits(
        &self,
        graph: &Graph,
        player: Player,
        within: &Vertices,
        is_won_exit: impl Fn(VertexId) -> bool,
    ) -> (Vertices, Moves) {
        let (mut targets, mut escaping, mut moves) = (Vec::new(), Vec::new(), Vec::new());
        for &vertex in within {
            let member = self.members[vertex as usize];
            let successors = graph.successors(member);
            let mut won = successors.iter().filter(|&&successor| is_won_exit(successor));
            if self.owners[vertex as usize] != player {
                if won.count() + self.successors.of(vertex).len() < successors.len() {
                    escaping.push(vertex);
                }
            } else if let Some(&exit) = won.next() {
                targets.push(vertex);
                moves.push((member, exit));
            }
        }
        self.attractor(player, targets, &escaping, within, moves)
    }

    fn attractor(
        &self,
        player: Player,
        mut queue: Vec<u32>,
        escaping: &[u32],
        within: &Vertices,
        mut moves: Moves,
    ) -> (Vertices, Moves) {
        ctlstar_budget::spend(within.len() as u64);
        let remaining = &mut *self.remaining.borrow_mut();
        within.iter().for_each(|&vertex| remaining[vertex as usize] = 1);
        escaping.iter().for_each(|&vertex| remaining[vertex as usize] = NEVER);
        let mut stuck = Vec::new();
        for &vertex in within.iter().filter(|&&vertex| self.owners[vertex as usize] != player) {
            let inside = self.successors.of(vertex).iter().filter(|&&next| remaining[next as usize] > 0).count();
            match inside {
                _ if remaining[vertex as usize] == NEVER => {}
                0 => stuck.push(vertex),
                _ => remaining[vertex as usize] = inside as u32,
            }
        }
        queue.extend(stuck);
        queue.retain(|&vertex| std::mem::take(&mut remaining[vertex as usize]) > 0);
        let mut done = 0;
        while let Some(&vertex) = queue.get(done) {
            done += 1;
            for &before in self.predecessors.of(vertex) {
                let left = &mut remaining[before as usize];
                if *left == 1 {
                    queue.push(before);
                    if self.owners[before as usize] == player {
                        moves.push((self.members[before as usize], self.members[vertex as usize]));
                    }
                }
                *left = left.saturating_sub(1);
            }
        }
        moves.sort_unstable();
        (within.iter().copied().filter(|&vertex| std::mem::take(&mut remaining[vertex as usize]) > 0).collect(), moves)
    }
}

/// Vertices of the whole graph, sorted, each with its chosen successor.
pub(crate) type Moves = Vec<(VertexId, VertexId)>;

impl Game for Component {
    type Subgame = Vertices;
    /// Sorted, and of the whole graph, so that a plan outlives its component.
    type States = Vec<VertexId>;
    type Moves = Moves;

    fn states(&self, subgame: &Vertices) -> Vec<VertexId> {
        subgame.iter().map(|&vertex| self.members[vertex as usize]).collect()
    }

    fn is_empty(&self, subgame: &Vertices) -> bool {
        subgame.is_empty()
    }

    fn union(&self, mut one: Vec<VertexId>, other: Vec<VertexId>) -> Vec<VertexId> {
        one.extend(other);
        one.sort();
        one
    }

    fn difference(&self, whole: &Vertices, rest: &Vertices) -> Vec<VertexId> {
        let mut rest = rest.iter().peekable();
        self.states(&whole.iter().copied().filter(|vertex| rest.next_if_eq(&vertex).is_none()).collect())
    }

    fn colours(&self, subgame: &Vertices) -> Colours {
        let mut colours = self.colour_sets[0].clone();
        let sets = subgame.iter().map(|&vertex| self.colours[vertex as usize]).filter(|&set| set != 0);
        sets.for_each(|set| colours.union_with(&self.colour_sets[set as usize]));
        colours
    }

    fn attract(&self, player: Player, target: Target<Self>, within: &Vertices) -> (Vertices, Moves) {
        let inside = within.iter().copied();
        let targets = match target {
            Target::Colours(colours) => inside
                .filter(|&vertex| !self.colour_sets[self.colours[vertex as usize] as usize].is_disjoint(colours))
                .collect(),
            Target::States(states) => {
                let mut states = states.iter().peekable();
                inside.filter(|&vertex| states.next_if_eq(&&self.members[vertex as usize]).is_some()).collect()
            }
        };
        self.attractor(player, targets, &[], within, Vec::new())
    }

    fn stay(&self, player: Player, within: &Vertices) -> Moves {
        let inside = &mut *self.remaining.borrow_mut();
        within.iter().for_each(|&vertex| inside[vertex as usize] = 1);
        let own = within.iter().filter(|&&vertex| self.owners[vertex as usize] == player);
        let moves = own.filter_map(|&vertex| {
            let next = self.successors.of(vertex).iter().find(|&&next| inside[next as usize] > 0)?;
            Some((self.members[vertex as usize], self.members[*next as usize]))
        });
        let moves = moves.collect();
        within.iter().for_each(|&vertex| inside[vertex as usize] = 0);
        moves
    }
}
