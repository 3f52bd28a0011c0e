//! Where new variables go in the order. Sifting improves on it, if the diagrams grow.

use ctlstar_aig::{Leaf, Literal, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::netlist::Netlist;

/// Adds nodes to an order of nodes. Each that has a function goes below one of the variables that the function
/// reads: the one with the fewest other readers. So the latch that remembers a request lies beside that request's input.
pub(super) fn place(netlist: &Netlist, order: &mut Vec<usize>, new: &[usize]) {
    let mut placed: FxHashSet<_> = order.iter().copied().collect();
    let new_set: FxHashSet<_> = new.iter().copied().collect();
    let is_variable = |node: &usize| placed.contains(node) || new_set.contains(node);
    let support = |node: usize| {
        let roots = match netlist.aig.nodes()[node] {
            Node::And(operands) => operands.to_vec(),
            Node::Leaf(Leaf::Latch(number)) => vec![netlist.next[number as usize]],
            Node::Leaf(Leaf::Input(_)) | Node::False => return None,
        };
        let cone = netlist.cone_above(roots, |node| netlist.is_signal(node));
        Some((node, cone.into_iter().filter(|&read| read != node && is_variable(&read)).collect::<Vec<_>>()))
    };
    let mut waiting: Vec<_> = new.iter().copied().filter_map(support).collect();
    let mut readers = FxHashMap::<usize, usize>::default();
    waiting.iter().flat_map(|(_, support)| support).for_each(|&read| *readers.entry(read).or_default() += 1);
    let is_input = |node: usize| matches!(netlist.aig.node(Literal::of_node(node)), Node::Leaf(Leaf::Input(_)));

    // A node whose function reads nothing that has a place waits for one, and goes to the top if none comes.
    let mut is_stuck = false;
    while !waiting.is_empty() {
        let before = waiting.len();
        waiting.retain(|(node, support)| {
            ctlstar_budget::spend(order.len() as u64 / 8 + support.len() as u64);
            let rarest = support.iter().filter(|read| placed.contains(read)).map(|read| readers[read]).min();
            if rarest.is_none() && !std::mem::take(&mut is_stuck) {
                return true;
            }
            let is_anchor = |read: &usize| support.binary_search(read).is_ok() && Some(readers[read]) == rarest;
            // A monitor's chain of latches must follow the variables that it watches, and not only itself.
            let watches =
                matches!(netlist.aig.nodes()[*node], Node::Leaf(Leaf::Latch(own)) if !netlist.is_of_circuit(own));
            let older = order.iter().rposition(|read| watches && is_anchor(read) && !new_set.contains(read));
            let at = older.or_else(|| order.iter().rposition(is_anchor)).map_or(0, |anchor| anchor + 1);
            let inputs = support.iter().filter(|&&read| is_input(read));
            let added: Vec<_> = inputs.chain([node]).copied().filter(|&node| placed.insert(node)).collect();
            order.splice(at..at, added);
            false
        });
        is_stuck = waiting.len() == before;
    }
    order.extend(new.iter().filter(|node| !placed.contains(node)));
}
