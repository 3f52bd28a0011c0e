//! The strongly connected components of the vertices that are expanded, undecided and reachable through such.
//!
//! Tarjan's algorithm runs on the graph in place, since copying millions of edges would cost more than it does.

use super::graph::{Graph, VertexId};

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// Components one after the other, with no edge to a later one.
pub(crate) struct Components {
    vertices: Vec<VertexId>,
    ends: Vec<u32>,
}

struct Frame {
    vertex: VertexId,
    next_edge: usize,
    /// Its place on the stack of open vertices, from 1.
    depth: u32,
}

impl Components {
    pub fn reachable_from(graph: &Graph, root: VertexId) -> Self {
        let mut components = Self { vertices: Vec::new(), ends: Vec::new() };
        let mut low = vec![UNSEEN; graph.vertices.len()];
        let (mut open, mut frames) = (Vec::new(), Vec::<Frame>::new());
        let mut entering = Some(root);
        loop {
            if let Some(vertex) = entering.take().filter(|&v| graph.is_expanded(v) && graph.winner(v).is_none()) {
                ctlstar_budget::tick();
                open.push(vertex);
                low[vertex.index()] = open.len() as u32;
                frames.push(Frame { vertex, next_edge: 0, depth: open.len() as u32 });
            }
            let Some(frame) = frames.last_mut() else { return components };
            let vertex = frame.vertex;
            if let Some(&next) = graph.successors(vertex).get(frame.next_edge) {
                frame.next_edge += 1;
                match low[next.index()] {
                    UNSEEN => entering = Some(next),
                    reached => low[vertex.index()] = low[vertex.index()].min(reached),
                }
                continue;
            }
            if low[vertex.index()] == frame.depth {
                for member in open.drain(frame.depth as usize - 1..) {
                    low[member.index()] = DONE;
                    components.vertices.push(member);
                }
                components.ends.push(components.vertices.len() as u32);
            }
            frames.pop();
            if let Some(parent) = frames.last() {
                low[parent.vertex.index()] = low[parent.vertex.index()].min(low[vertex.index()]);
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[VertexId]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.vertices[start as usize..end as usize])
    }
}
