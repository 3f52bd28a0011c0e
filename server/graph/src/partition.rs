//! Partition refinement by signatures, for bisimulation and for minimising deterministic automata.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::Adjacency;

/// The coarsest partition in which the nodes of a block have equal signatures, as the first node of each node's block.
///
/// `signature` gets a node and the block of every node. It must tell which blocks the node's successors are in, and
/// heed no other node's block. Each round looks only at the predecessors of the nodes that moved, so a long chain
/// takes linear time.
pub fn coarsest_partition<Signature: Hash + Eq>(
    nodes: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
    mut signature: impl FnMut(usize, &[usize]) -> Signature,
) -> Vec<usize> {
    let reversed: Vec<_> = edges.into_iter().map(|(source, target)| (target as u32, source as u32)).collect();
    let predecessors = Adjacency::new(nodes, reversed.iter().copied());
    let (mut blocks, mut sizes) = (vec![0; nodes], vec![nodes]);
    let mut stale: Vec<_> = (0..nodes).collect();
    while !stale.is_empty() {
        ctlstar_budget::spend(stale.len() as u64);
        let mut groups = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for node in stale.drain(..) {
            groups.entry((blocks[node], signature(node, &blocks))).or_default().push(node);
        }
        // Where a whole block is stale, its largest group comes last, and stays.
        groups.sort_by_cached_key(|_, members| members.len());
        for ((block, _), members) in groups {
            if members.len() == sizes[block] {
                continue;
            }
            sizes[block] -= members.len();
            for &node in &members {
                blocks[node] = sizes.len();
                stale.extend(predecessors.of(node as u32).iter().map(|&before| before as usize));
            }
            sizes.push(members.len());
        }
        stale.sort_unstable();
        stale.dedup();
    }
    let mut first = vec![0; sizes.len()];
    (0..nodes).rev().for_each(|node| first[blocks[node]] = node);
    blocks.into_iter().map(|block| first[block]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of a deterministic automaton with two letters.
    fn minimised(accepts: &[bool], next: &[[usize; 2]]) -> Vec<usize> {
        let edges = next.iter().enumerate().flat_map(|(state, targets)| targets.map(|target| (state, target)));
        coarsest_partition(next.len(), edges, |state, blocks| (accepts[state], next[state].map(|to| blocks[to])))
    }

    #[test]
    fn a_block_holds_the_states_with_one_language() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let states = rng.usize(1..9);
            let accepts: Vec<_> = (0..states).map(|_| rng.u8(..4) == 0).collect();
            let next: Vec<_> = (0..states).map(|_| [rng.usize(..states), rng.usize(..states)]).collect();
            let language = |start: usize| -> Vec<bool> {
                let end = |word: usize| (0..word.ilog2()).fold(start, |state, at| next[state][word >> at & 1]);
                (1..1 << states).map(|word| accepts[end(word)]).collect()
            };
            let languages: Vec<_> = (0..states).map(language).collect();
            let first = languages.iter().map(|own| languages.iter().position(|other| other == own).unwrap());
            assert_eq!(minimised(&accepts, &next), first.collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_chain_takes_linear_steps() {
        let states = 5000;
        let accepts: Vec<_> = (0..states).map(|state| state + 1 == states).collect();
        let next: Vec<_> = (0..states).map(|state| [(state + 1).min(states - 1); 2]).collect();
        let blocks =
            ctlstar_budget::Budget::unlimited().with_steps(4 * states as u64).run(|| minimised(&accepts, &next));
        assert_eq!(blocks, Ok((0..states).collect()));
    }
}
