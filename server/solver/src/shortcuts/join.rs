//! One controller from the controllers of the parts.

use ctlstar_aig::Leaf;
use ctlstar_logic::{Formula, MachineKind, Problem, Signal, Signals};
use ctlstar_machine::{Circuit, Controller};
use rustc_hash::FxHashMap;

use super::substitution::Substitutions;
use crate::IndexSet;

/// What undoes the shortcuts.
pub struct Assembly {
    pub(super) signals: Signals,
    pub(super) kind: MachineKind,
    pub(super) substitutions: Substitutions,
}

impl Assembly {
    /// For a problem that has not been split or simplified.
    pub(crate) fn of_whole(problem: &Problem) -> Self {
        Self { signals: problem.signals.clone(), kind: problem.kind, substitutions: Substitutions::default() }
    }

    pub(crate) fn replaces_no_signal(&self) -> bool {
        self.substitutions.is_empty()
    }

    /// Runs the controllers in step on the same inputs. Each sets the outputs beside it. The other outputs get the values
    /// that they were replaced by, or else are off.
    pub fn join(&self, mut parts: Vec<(Controller, Vec<Signal>)>) -> Controller {
        let whole = parts.pop_if(|(_, outputs)| outputs.len() == self.signals.outputs().count());
        self.substitutions.restore(match whole {
            Some((controller, _)) => controller,
            None => side_by_side(Circuit::new(self.signals.clone(), self.kind), parts).into(),
        })
    }
}

fn side_by_side(mut whole: Circuit, parts: Vec<(Controller, Vec<Signal>)>) -> Circuit {
    let is_alone = parts.len() == 1;
    let places: FxHashMap<_, _> = whole.signals.outputs().zip(0_usize..).collect();
    let mut order = IndexSet::default();
    for (controller, outputs) in parts {
        let (part, before) = (controller.into_plain_circuit(), whole.latches.len() as u32);
        let moved = |leaf| if let Leaf::Latch(number) = leaf { Leaf::Latch(before + number) } else { leaf };
        let roots: Vec<_> =
            outputs.iter().map(|own| part.outputs[places[own]]).chain(part.latches.iter().copied()).collect();
        let mut copies = whole.aig.import(&part.aig, &roots, |aig, leaf| aig.leaf(moved(leaf)));
        whole.latches.extend(copies.split_off(outputs.len()));
        outputs.iter().zip(copies).for_each(|(own, copy)| whole.outputs[places[own]] = copy);
        whole.describe_latches(&part, before, &Formula::atom);
        let read: IndexSet<_> = part.aig.leaves(&part.aig.cone(roots)).collect();
        let is_own =
            |leaf: &Leaf| read.contains(leaf) || matches!(leaf, Leaf::Input(own) if outputs.contains(&Signal(*own)));
        order.extend(part.order.iter().copied().filter(|leaf| is_alone || is_own(leaf)).map(moved));
    }
    whole.order = order.into_iter().collect();
    whole.trimmed()
}
