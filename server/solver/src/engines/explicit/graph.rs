//! A game graph that grows, and what is known about its vertices.

use crate::IndexSet;
use crate::engines::zielonka::{Colours, Player};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VertexId(pub u32);

impl VertexId {
    /// The vertex that a player has won outright. It has no successor.
    pub fn won_by(player: Player) -> Self {
        Self(player as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_settled(self) -> bool {
        self.0 < 2
    }
}

/// An index into [`Graph::colour_sets`]. The first set is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ColoursId(pub u32);

#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    pub owner: Player,
    pub colours: ColoursId,
    pub winner: Option<Player>,
    first_edge: u32,
    /// 0 until it is expanded.
    edge_count: u32,
}

pub(crate) struct Graph {
    pub vertices: Vec<Vertex>,
    edges: Vec<VertexId>,
    pub colour_sets: IndexSet<Colours>,
}

impl Graph {
    pub fn new(colour_count: usize) -> Self {
        let colour_sets = [Colours::with_capacity(colour_count)].into_iter().collect();
        let mut graph = Self { vertices: Vec::new(), edges: Vec::new(), colour_sets };
        for player in Player::BOTH {
            let sink = graph.add(player, ColoursId::default());
            graph.vertices[sink.index()].winner = Some(player);
        }
        graph
    }

    pub fn no_colours(&self) -> Colours {
        self.colour_sets[0].clone()
    }

    pub fn add(&mut self, owner: Player, colours: ColoursId) -> VertexId {
        ctlstar_budget::spend(4);
        self.vertices.push(Vertex { owner, colours, winner: None, first_edge: 0, edge_count: 0 });
        VertexId(self.vertices.len() as u32 - 1)
    }

    /// A vertex without successors is lost for its owner.
    pub fn expand(&mut self, id: VertexId, successors: &[VertexId]) {
        let vertex = &mut self.vertices[id.index()];
        let stuck = [VertexId::won_by(vertex.owner.opponent())];
        let successors = if successors.is_empty() { &stuck } else { successors };
        (vertex.first_edge, vertex.edge_count) = (self.edges.len() as u32, successors.len() as u32);
        self.edges.extend_from_slice(successors);
    }

    pub fn successors(&self, id: VertexId) -> &[VertexId] {
        let vertex = &self.vertices[id.index()];
        &self.edges[vertex.first_edge as usize..][..vertex.edge_count as usize]
    }

    pub fn is_expanded(&self, id: VertexId) -> bool {
        self.vertices[id.index()].edge_count > 0
    }

    pub fn owner(&self, id: VertexId) -> Player {
        self.vertices[id.index()].owner
    }

    pub fn winner(&self, id: VertexId) -> Option<Player> {
        self.vertices[id.index()].winner
    }

    pub fn colours(&self, id: VertexId) -> &Colours {
        &self.colour_sets[self.vertices[id.index()].colours.0 as usize]
    }
}
