//! Evaluates gates step after step. In a plant most signals stand still, so only the gates whose operands have changed are
//! evaluated again.

use ctlstar_logic::Signal;
use ctlstar_machine::{Aig, Leaf, Literal, Node};

/// Gates and latches. `Leaf::Input(n)` is `Signal(n)`, and each latch starts false.
pub(crate) struct Netlist {
    pub aig: Aig,
    /// For each node, the gates that read it. They all come after it.
    readers: Vec<Vec<u32>>,
    /// The signals that some gate reads, each with its node.
    ports: Vec<(Signal, usize)>,
    /// The node of each latch that is read, with its next value.
    latches: Vec<(usize, Literal)>,
}

/// The value of each node of a netlist.
#[derive(Clone)]
pub(crate) struct Wires {
    values: Vec<bool>,
    /// A bit for each gate that must be evaluated again.
    stale: Vec<u64>,
    /// The nodes of the latches that change in this step. It is kept only to save allocations.
    flips: Vec<usize>,
}

impl Netlist {
    pub fn new(aig: Aig, next_values: &[Literal]) -> Self {
        let (mut readers, mut ports, mut latches) = (vec![Vec::new(); aig.nodes().len()], Vec::new(), Vec::new());
        for (number, &node) in aig.nodes().iter().enumerate() {
            match node {
                Node::And(operands) => operands.iter().for_each(|own| readers[own.node()].push(number as u32)),
                Node::Leaf(Leaf::Input(signal)) => ports.push((Signal(signal), number)),
                Node::Leaf(Leaf::Latch(latch)) => {
                    latches.extend(next_values.get(latch as usize).map(|&next| (number, next)));
                }
                Node::False => {}
            }
        }
        Self { aig, readers, ports, latches }
    }

    /// The wires before the first step.
    pub fn start(&self) -> Wires {
        let all_off = self.aig.evaluate(|_| false);
        let values: Vec<bool> = (0..self.readers.len()).map(|node| all_off.value(Literal::of_node(node))).collect();
        Wires { stale: vec![0; values.len().div_ceil(64)], values, flips: Vec::new() }
    }

    /// Gives the ports their values in `step`, which has a bit for each signal, and evaluates the gates.
    pub fn load(&self, wires: &mut Wires, step: &[bool]) {
        for &(signal, node) in &self.ports {
            self.drive(wires, node, step.get(signal.index()) == Some(&true));
        }
        for word in 0..wires.stale.len() {
            while wires.stale[word] != 0 {
                let gate = 64 * word + wires.stale[word].trailing_zeros() as usize;
                wires.stale[word] &= wires.stale[word] - 1;
                if let Node::And([left, right]) = self.aig.nodes()[gate] {
                    self.drive(wires, gate, wires.value(left) & wires.value(right));
                }
            }
        }
    }

    /// Ends the step that is loaded, and tells whether any latch has changed. Gates are stale until the next load.
    pub fn commit(&self, wires: &mut Wires) -> bool {
        let mut flips = std::mem::take(&mut wires.flips);
        flips.clear();
        flips.extend(
            self.latches.iter().filter(|&&(node, next)| wires.values[node] != wires.value(next)).map(|own| own.0),
        );
        flips.iter().for_each(|&node| self.drive(wires, node, !wires.values[node]));
        wires.flips = flips;
        !wires.flips.is_empty()
    }

    pub fn latches(&self, wires: &Wires) -> Vec<bool> {
        self.latches.iter().map(|&(node, _)| wires.values[node]).collect()
    }

    /// The wires before a step that has these [latches](Self::latches).
    pub fn resume(&self, latches: &[bool]) -> Wires {
        let mut wires = self.start();
        self.latches.iter().zip(latches).for_each(|(&(node, _), &value)| self.drive(&mut wires, node, value));
        wires
    }

    #[inline]
    fn drive(&self, wires: &mut Wires, node: usize, value: bool) {
        if wires.values[node] != value {
            wires.values[node] = value;
            self.readers[node].iter().for_each(|&gate| wires.stale[gate as usize / 64] |= 1 << (gate % 64));
        }
    }
}

impl Wires {
    #[inline]
    pub fn value(&self, literal: Literal) -> bool {
        self.values[literal.node()] != literal.is_negated()
    }
}
