//! The tableau's own decision variables, and their places among the signals.

use ctlstar_bdd::Bdds;
use ctlstar_logic::Signal;

use super::closure::{Closure, Node, NodeId};
use crate::machine::Machine;

/// Two variables for each node, numbered after the signals.
#[derive(Clone, Copy)]
pub(super) struct Variables {
    first: u32,
}

impl Variables {
    /// The machine reads only the signals below `read`.
    pub fn new(closure: &Closure, read: u32) -> Self {
        let free = closure.nodes.iter().map(|node| if let Node::Free(signal, _) = node { signal.0 + 1 } else { 0 });
        Self { first: free.fold(read, u32::max) }
    }

    pub fn signals(self) -> impl Iterator<Item = Signal> {
        (0..self.first).map(Signal)
    }

    /// "The node holds from the next step on."
    pub fn later(self, node: NodeId) -> Signal {
        Signal(self.first + 2 * node as u32)
    }

    /// "The node's goal is put off in this step."
    pub fn postponed(self, node: NodeId) -> Signal {
        Signal(self.later(node).0 + 1)
    }

    pub fn is_postponement(self, variable: Signal) -> bool {
        variable.0.checked_sub(self.first).is_some_and(|offset| offset % 2 == 1)
    }

    pub fn is_signal(self, variable: Signal) -> bool {
        variable.0 < self.first
    }

    pub fn node(self, variable: Signal) -> NodeId {
        (variable.0 - self.first) as usize / 2
    }

    /// A manager with the machine's order, and each node's variables just below the signals that they depend on.
    /// With all of them at the bottom, `(r0 -> X s0) && (r1 -> X s1) && ...` would be exponential.
    pub fn manager(self, closure: &Closure, machine: &Machine) -> Bdds {
        let mut places: Vec<_> = self.signals().map(|signal| (machine.bdds.level_of(signal), signal)).collect();
        for (id, level) in anchors(closure, machine).into_iter().enumerate() {
            places.extend([(level, self.later(id)), (level, self.postponed(id))]);
        }
        places.sort_unstable();
        Bdds::with_order(places.into_iter().map(|(_, variable)| variable))
    }
}

/// For each node, the lowest level that it reads in its own step, or else that its nearest ancestor reads.
fn anchors(closure: &Closure, machine: &Machine) -> Vec<u32> {
    let mut output_levels = vec![None; machine.signals.len()];
    for state in &machine.states {
        for (output, &function) in machine.signals.outputs().zip(&state.outputs) {
            let level = (!function.is_constant()).then(|| machine.bdds.level(function));
            output_levels[output.index()] = output_levels[output.index()].max(level);
        }
    }
    let mut levels: Vec<Option<u32>> = Vec::new();
    for node in &closure.nodes {
        levels.push(match node {
            Node::Free(signal, _) => Some(machine.bdds.level_of(*signal)),
            Node::Given(entry, _) => closure.given[*entry].as_atom().and_then(|output| output_levels[output.index()]),
            Node::Next(_) => None,
            _ => node.operands().iter().filter_map(|&operand| levels[operand]).max(),
        });
    }
    let mut anchors = levels.clone();
    for (id, node) in closure.nodes.iter().enumerate().rev() {
        levels[id] = levels[id].or(anchors[id]);
        for &operand in node.operands() {
            // The variable of the operand of an `X` occurs where the `X` does.
            let shifted = matches!(node, Node::Next(_));
            anchors[operand] = if shifted { levels[id].or(anchors[operand]) } else { anchors[operand].or(levels[id]) };
        }
    }
    anchors.into_iter().map(|level| level.unwrap_or(0)).collect()
}
