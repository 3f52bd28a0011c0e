//! Cut rewriting: tries known small circuits for each function of four nodes, and counts the gates that exist as free
//! (Mishchenko, Chatterjee and Brayton, "DAG-aware AIG rewriting", 2006).

use std::sync::LazyLock;

use ctlstar_budget::spend;
use fastrand::Rng;

use super::Limit;
use super::candidate::Candidate;
use super::network::Network;
use super::npn::{Transform, VARIABLES};
use crate::Literal;

/// `examples/library.rs` writes it. A line has the truth table of a class, then its circuits. A circuit is two digits
/// for each gate and one for the root: a literal's code in base 36.
const LIBRARY_TEXT: &str = include_str!("library.txt");
const MOST_CUTS: usize = 12;
/// Four leaves with more gates above them are left to the other passes.
const MOST_GATES_IN_CUT: u32 = 40;

struct Library {
    circuits: Vec<Vec<Candidate>>,
    transforms: Vec<Transform>,
    /// For each function: its class, and which transform makes it of the class's function.
    classes: Vec<(u8, u16)>,
}

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let (mut circuits, transforms) = (Vec::new(), Transform::all().collect::<Vec<_>>());
    let mut classes = vec![(0, 0); 1 << 16];
    for line in LIBRARY_TEXT.lines() {
        let (function, rest) = line.split_once(' ').expect("a class has a circuit");
        let function = u16::from_str_radix(function, 16).expect("a truth table");
        for (transform, first) in transforms.iter().zip(0..).step_by(32) {
            for (image, index) in transform.apply_with_all_signs(function).into_iter().zip(first..) {
                classes[image as usize] = (circuits.len() as u8, index);
            }
        }
        circuits.push(rest.split(' ').map(parse).collect());
    }
    Library { circuits, transforms, classes }
});

fn parse(circuit: &str) -> Candidate {
    let literal = |digit: char| Literal::from_code(digit.to_digit(36).expect("a literal") as usize);
    let mut literals: Vec<_> = circuit.chars().map(literal).collect();
    let root = literals.pop().expect("a circuit has a root");
    Candidate { operands: 4, gates: literals.as_chunks().0.to_vec(), root }
}

/// Sorted nodes, filled up with the constant.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Cut {
    leaves: [u32; 4],
    size: usize,
}

impl Cut {
    fn of(node: usize) -> Self {
        Self { leaves: [node as u32, 0, 0, 0], size: 1 }
    }

    fn nodes(&self) -> &[u32] {
        &self.leaves[..self.size]
    }

    fn union(mut self, other: &Self) -> Option<Self> {
        for &leaf in other.nodes() {
            if !self.nodes().contains(&leaf) {
                *self.leaves.get_mut(self.size)? = leaf;
                self.size += 1;
            }
        }
        self.leaves[..self.size].sort_unstable();
        Some(self)
    }

    fn includes(&self, other: &Self) -> bool {
        other.nodes().iter().all(|leaf| self.nodes().contains(leaf))
    }

    /// The node's function of the leaves. None if the network has changed so that they are no cut.
    fn function(&self, network: &Network, node: usize, gates_left: &mut u32) -> Option<u16> {
        if let Some(place) = self.nodes().iter().position(|&leaf| leaf as usize == node) {
            return Some(VARIABLES[place]);
        }
        *gates_left = gates_left.checked_sub(1).filter(|_| network.is_gate(node))?;
        network.fanins(node).into_iter().try_fold(u16::MAX, |all, fanin| {
            let function = self.function(network, fanin.node(), gates_left)?;
            Some(all & if fanin.is_negated() { !function } else { function })
        })
    }
}

/// The cuts of each gate but the trivial one. Empty where they are not known yet.
struct Cuts(Vec<Vec<Cut>>);

impl Cuts {
    /// A gate that an earlier rewrite made is looked into only so deep.
    const DEPTH: u32 = 4;

    fn find(&mut self, network: &Network, gate: usize, depth: u32) {
        let fanins = network.fanins(gate).map(Literal::node);
        for fanin in fanins {
            if depth > 0 && network.is_gate(fanin) && self.0[fanin].is_empty() {
                self.find(network, fanin, depth - 1);
            }
        }
        let of = |fanin: usize| std::iter::once(Cut::of(fanin)).chain(self.0[fanin].iter().copied());
        let mut all: Vec<_> =
            of(fanins[0]).flat_map(|one| of(fanins[1]).filter_map(move |other| one.union(&other))).collect();
        spend(((self.0[fanins[0]].len() + 1) * (self.0[fanins[1]].len() + 1) / 3 + all.len()) as u64);
        all.sort_by_key(|cut| cut.size);
        let mut kept: Vec<Cut> = Vec::new();
        for cut in all {
            let is_live = cut.nodes().iter().all(|&leaf| network.is_live(leaf as usize));
            if kept.len() < MOST_CUTS && is_live && !kept.iter().any(|smaller| cut.includes(smaller)) {
                kept.push(cut);
            }
        }
        self.0[gate] = kept;
    }
}

/// Makes the best exchange at each gate, if that saves at least `least_gain` gates. Ties are broken at random.
pub(super) fn rewrite(network: &mut Network, least_gain: usize, rng: &mut Rng, limit: Limit) {
    let library = &*LIBRARY;
    let mut cuts = Cuts(Vec::new());
    for gate in network.gate_nodes().take_while(|_| !limit.is_reached()) {
        if !network.is_live(gate) {
            continue;
        }
        cuts.0.resize(network.len(), Vec::new());
        cuts.find(network, gate, Cuts::DEPTH);
        let (mut best, mut best_gain, mut ties) = (None, least_gain, 0);
        for cut in cuts.0[gate].iter().filter(|cut| cut.nodes() != [0]) {
            let Some(function) = cut.function(network, gate, &mut { MOST_GATES_IN_CUT }) else { continue };
            let (class, transform) = library.classes[function as usize];
            let Transform { sources, negated, negates_output } = library.transforms[transform as usize];
            let operands: [_; 4] = std::array::from_fn(|variable| {
                Literal::of_node(cut.leaves[sources[variable] as usize] as usize)
                    .negated_if(negated >> variable & 1 == 1)
            });
            let circuits = &library.circuits[class as usize];
            spend(2 + circuits.len() as u64);
            network.with_cone_freed(gate, &operands, |network, freed| {
                for circuit in circuits {
                    let Some(most) = freed.len().checked_sub(best_gain) else { return };
                    let Some(added) = circuit.added_gates(network, &operands, gate, most) else { continue };
                    ties = if added < most { 1 } else { ties + 1 };
                    best_gain = freed.len() - added;
                    if rng.u32(..ties) == 0 {
                        best = Some((circuit, operands, negates_output));
                    }
                }
            });
        }
        if let Some((circuit, operands, negates_output)) = best {
            Candidate { root: circuit.root.negated_if(negates_output), ..circuit.clone() }
                .replace(network, &operands, gate);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Aig, Leaf};

    #[test]
    fn the_library_has_right_circuits_for_every_function() {
        let functions: Vec<_> = LIBRARY_TEXT.lines().map(|line| u16::from_str_radix(&line[..4], 16).unwrap()).collect();
        assert_eq!(functions.len(), 222);
        for (&function, circuits) in functions.iter().zip(&LIBRARY.circuits) {
            let mut aig = Aig::new();
            let operands = [0, 1, 2, 3].map(|number| aig.input(number));
            let roots: Vec<_> = circuits.iter().map(|circuit| circuit.build(&operands, |a, b| aig.and(a, b))).collect();
            let tables = aig.simulate(|(Leaf::Input(number) | Leaf::Latch(number))| VARIABLES[number as usize].into());
            assert!(roots.iter().all(|&root| tables.word(root) as u16 == function), "{function:04x}");
        }
        for (&(class, transform), function) in LIBRARY.classes.iter().zip(0..=u16::MAX) {
            assert_eq!(LIBRARY.transforms[transform as usize].apply(functions[class as usize]), function);
        }
    }
}
