//! Stronger formulas for a quantifier that spans many parts, each of which falls apart into one piece for each part.

use std::collections::BTreeSet;

use ctlstar_aig::Leaf;
use ctlstar_logic::{Coalition, Formula, Kind, Signal};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cones::{devices, is_latch, own_latches};
use crate::check::symbolic::SymbolicChecker;

/// Fewer pieces save little, and may fail where the whole holds.
const FEWEST_PIECES: usize = 4;
/// Each value of a coalition's inputs is tried as a constant if it has no more than these.
const MOST_CONSTANT_INPUTS: usize = 2;

impl SymbolicChecker {
    /// Each of these implies the duty. There are none if it is no quantifier, or gains nothing.
    pub(super) fn in_pieces(&mut self, duty: &Formula) -> Vec<Formula> {
        match duty.kind() {
            Kind::Exists(body) => Vec::from_iter(self.with_paths_apart(body)),
            // Against the places of a ranking, a coalition's game is too large even in one piece.
            Kind::Coalition(coalition, body)
                if !self.netlist.rankings.is_empty() || self.parts(body).len() >= FEWEST_PIECES =>
            {
                with_constant_inputs(coalition, body)
            }
            _ => Vec::new(),
        }
    }

    /// `E body` by a path for each group of conjuncts that share latches. The last group picks all inputs that it reads.
    /// Each other group picks those that it alone reads, and has to put up with any values of the rest.
    fn with_paths_apart(&mut self, body: &Formula) -> Option<Formula> {
        let conjuncts = body.split();
        let cones: Vec<_> = conjuncts.iter().map(|own| self.proofs.cones.of_device(&mut self.netlist, own)).collect();
        // A conjunct without latches, such as an input's type, joins all that read its inputs.
        let plain: BTreeSet<Leaf> = cones.iter().filter(|cone| !cone.iter().any(is_latch)).flatten().copied().collect();
        let ties = |cone: &BTreeSet<Leaf>| [own_latches(&self.netlist, cone), Vec::from_iter(cone & &plain)].concat();
        let owners = devices(&Vec::from_iter(&cones), cones.iter().map(ties).collect());
        let mut groups = IndexMap::<usize, (Vec<Formula>, BTreeSet<Leaf>), FxBuildHasher>::default();
        for ((conjunct, cone), &owner) in conjuncts.into_iter().zip(cones).zip(&owners) {
            let (conjuncts, read) = groups.entry(owner).or_default();
            conjuncts.push(conjunct);
            read.extend(cone);
        }
        let mut readers = FxHashMap::<Leaf, usize>::default();
        groups.values().flat_map(|(_, read)| read).for_each(|&leaf| *readers.entry(leaf).or_default() += 1);
        let piece = |(owner, (conjuncts, read)): (&usize, &(Vec<Formula>, BTreeSet<Leaf>))| {
            let body = Formula::and(conjuncts.iter().cloned());
            if owners.last() == Some(owner) || read.iter().all(|leaf| is_latch(leaf) || readers[leaf] == 1) {
                return body.exists();
            }
            let input = |leaf: &Leaf| if let Leaf::Input(number) = leaf { Some(Signal(*number)) } else { None };
            Coalition::new(read.iter().filter(|leaf| readers[leaf] == 1).filter_map(input)).forces(body)
        };
        (groups.len() >= FEWEST_PIECES).then(|| Formula::and(groups.iter().map(piece)))
    }
}

/// `<<coalition>> body` by inputs that never change, as an emergency stop that is held.
fn with_constant_inputs(coalition: &Coalition, body: &Formula) -> Vec<Formula> {
    let inputs = coalition.inputs();
    let codes =
        if inputs.len() <= MOST_CONSTANT_INPUTS { (0..1 << inputs.len()).collect() } else { vec![0, usize::MAX] };
    let held = |code: usize| {
        let value = |(&input, place): (&Signal, u32)| Formula::literal(input, code.rotate_right(place) & 1 == 0);
        Formula::and(inputs.iter().zip(0..).map(value)).globally().implies(body.clone()).all()
    };
    codes.into_iter().map(held).collect()
}
