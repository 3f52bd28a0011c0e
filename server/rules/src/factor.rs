//! Sums of products over numbered atoms, and their factored forms.

use std::collections::BTreeMap;

/// An atom's number, and the value that it must have.
pub(crate) type Condition = (usize, bool);
/// A conjunction, in ascending order.
pub(crate) type Cube = Vec<Condition>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Factored {
    Condition(Condition),
    /// A conjunction, or else a disjunction.
    Junction(bool, Vec<Factored>),
}

impl Factored {
    /// The disjunction of the cubes, by algebraic division (Brayton's quick factoring).
    pub fn of(cubes: &[Cube]) -> Self {
        ctlstar_budget::spend(cubes.len() as u64 * 8);
        let product = |cube: &[Condition]| Self::Junction(true, cube.iter().copied().map(Self::Condition).collect());
        let shared = common(cubes);
        if cubes.len() > 1 && !shared.is_empty() {
            return Self::Junction(true, vec![product(&shared), Self::of(&quotient(cubes, &shared))]);
        }
        let mut counts = BTreeMap::<Condition, usize>::new();
        cubes.iter().flatten().for_each(|&condition| *counts.entry(condition).or_default() += 1);
        let Some((&frequent, 2..)) = counts.iter().rev().max_by_key(|&(_, count)| count) else {
            return Self::Junction(false, cubes.iter().map(|cube| product(cube)).collect());
        };
        let with_frequent = quotient(cubes, &[frequent]);
        let kernel = quotient(&with_frequent, &common(&with_frequent));
        let mut factors = quotient(cubes, &kernel[0]);
        factors.retain(|factor| {
            kernel.iter().all(|cube| is_disjoint(factor, cube) && cubes.contains(&joined(factor, cube)))
        });
        let divided: Vec<_> = factors.iter().flat_map(|own| kernel.iter().map(|cube| joined(own, cube))).collect();
        let rest: Vec<_> = cubes.iter().filter(|cube| !divided.contains(cube)).cloned().collect();
        Self::Junction(false, vec![Self::Junction(true, vec![Self::of(&factors), Self::of(&kernel)]), Self::of(&rest)])
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Condition((atom, value)) => Self::Condition((atom, !value)),
            Self::Junction(all, parts) => Self::Junction(!all, parts.into_iter().map(Self::negated).collect()),
        }
    }

    pub fn conditions(&self) -> Vec<Condition> {
        match self {
            Self::Condition(condition) => vec![*condition],
            Self::Junction(_, parts) => parts.iter().flat_map(Self::conditions).collect(),
        }
    }

    /// The same with a constant in the place of its condition at a position of [`Self::conditions`].
    pub fn with_constant(&self, position: usize, value: bool) -> Self {
        let Self::Junction(all, parts) = self else { return Self::Junction(value, Vec::new()) };
        let (mut parts, mut before) = (parts.clone(), 0);
        for part in &mut parts {
            let count = part.conditions().len();
            if (before..before + count).contains(&position) {
                *part = part.with_constant(position - before, value);
            }
            before += count;
        }
        Self::Junction(*all, parts)
    }

    /// Without constants and needless nesting, and with the shorter operands first.
    pub fn tidied(self) -> Self {
        let Self::Junction(all, parts) = self else { return self };
        let mut flat = Vec::new();
        for part in parts.into_iter().map(Self::tidied) {
            match part {
                Self::Junction(same, inner) if same == all => flat.extend(inner),
                Self::Junction(_, ref inner) if inner.is_empty() => return part,
                _ => flat.push(part),
            }
        }
        flat.sort_by_cached_key(|part| (part.conditions().len(), part.conditions()));
        if flat.len() == 1 { flat.swap_remove(0) } else { Self::Junction(all, flat) }
    }
}

fn common(cubes: &[Cube]) -> Cube {
    let is_everywhere = |condition: &Condition| cubes.iter().all(|cube| cube.contains(condition));
    cubes.first().into_iter().flatten().copied().filter(is_everywhere).collect()
}

/// What is left of the cubes that have all of the divisor.
fn quotient(cubes: &[Cube], divisor: &[Condition]) -> Vec<Cube> {
    let multiples = cubes.iter().filter(|cube| divisor.iter().all(|condition| cube.contains(condition)));
    multiples.map(|cube| cube.iter().copied().filter(|own| !divisor.contains(own)).collect()).collect()
}

fn is_disjoint(one: &Cube, other: &Cube) -> bool {
    one.iter().all(|condition| !other.contains(condition))
}

fn joined(one: &Cube, other: &Cube) -> Cube {
    let mut cube = [one.as_slice(), other].concat();
    cube.sort_unstable();
    cube
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(form: &Factored, point: u32) -> bool {
        match form {
            Factored::Condition((atom, wanted)) => (point >> atom & 1 == 1) == *wanted,
            Factored::Junction(true, parts) => parts.iter().all(|part| value(part, point)),
            Factored::Junction(false, parts) => parts.iter().any(|part| value(part, point)),
        }
    }

    #[test]
    fn a_product_of_sums_is_found() {
        let cubes = [[0, 2], [0, 3], [1, 2], [1, 3]].map(|cube| cube.map(|atom| (atom, true)).to_vec());
        assert_eq!(Factored::of(&cubes).conditions().len(), 4);
    }

    #[test]
    fn factoring_keeps_the_function_and_adds_no_condition() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let count = rng.usize(..8);
            let cube = |_| {
                (0..6)
                    .map(|atom| (atom, rng.u8(..8)))
                    .filter(|own| own.1 < 4)
                    .map(|(atom, draw)| (atom, draw > 0))
                    .collect()
            };
            let mut cubes: Vec<Cube> = (0..count).map(cube).collect();
            cubes.sort();
            cubes.dedup();
            let form = Factored::of(&cubes).tidied();
            assert!(form.conditions().len() <= cubes.concat().len(), "{cubes:?}");
            for point in 0..64 {
                let holds = |cube: &Cube| cube.iter().all(|&own| value(&Factored::Condition(own), point));
                assert_eq!(value(&form, point), cubes.iter().any(holds), "{cubes:?}");
                assert_ne!(value(&form.clone().negated(), point), value(&form, point));
            }
        }
    }
}
