//! Makes a circuit safe against the numbers that a type such as `{0, 30, 50}` leaves out.

use std::borrow::Cow;

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_logic::{Role, Variable};
use rustc_hash::FxHashMap;

use super::Circuit;

impl Circuit {
    /// The same circuit, in which a number between two of an input's counts as the nearer, or else as the lower.
    pub(crate) fn snapped(&self) -> Cow<'_, Self> {
        let (mut aig, mut bits) = (Aig::new(), FxHashMap::default());
        for input in self.signals.typed_variables().filter(|variable| variable.role == Role::Input) {
            let nearest = input.members.as_deref().map(|members| nearest_member(&mut aig, input, members));
            bits.extend(input.bits.iter().map(|bit| bit.0).zip(nearest.into_iter().flatten()));
        }
        if bits.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut outputs = aig.import(&self.aig, &self.roots(), |aig, leaf| match leaf {
            Leaf::Input(signal) if let Some(&bit) = bits.get(&signal) => bit,
            _ => aig.leaf(leaf),
        });
        let latches = outputs.split_off(self.outputs.len());
        Cow::Owned(Self { aig, outputs, latches, ..self.clone() })
    }
}

/// The code of the member that is nearest to an input's value.
fn nearest_member(aig: &mut Aig, input: &Variable, members: &[i64]) -> Vec<Literal> {
    let mut code = vec![Literal::FALSE; input.bits.len()];
    for pair in members.windows(2) {
        let [lower, upper] = [pair[0], pair[1]].map(|member| member.abs_diff(members[0]));
        let middle = lower.midpoint(upper);
        let is_above = input.bits.iter().zip(0..).fold(Literal::FALSE, |so_far, (bit, place)| {
            let on = aig.input(bit.0);
            if middle >> place & 1 == 1 { aig.and(on, so_far) } else { aig.or(on, so_far) }
        });
        for (bit, place) in code.iter_mut().zip(0..) {
            *bit = aig.ite(is_above, Literal::constant(upper >> place & 1 == 1), *bit);
        }
    }
    code
}
