//! Functions of four variables up to negating inputs, permuting inputs and negating the output.

/// The truth table of each variable.
pub const VARIABLES: [u16; 4] = [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00];

/// Makes a function of another: variable `i` of that one reads `sources[i]`, negated if bit `i` of `negated` is set.
#[derive(Clone, Copy)]
pub struct Transform {
    pub sources: [u8; 4],
    pub negated: u8,
    pub negates_output: bool,
}

impl Transform {
    pub fn all() -> impl Iterator<Item = Self> {
        let sources = (0..=u8::MAX).map(|code| [0, 2, 4, 6].map(|shift| code >> shift & 3));
        let permutations = sources.filter(|sources| (0..4).all(|variable| sources.contains(&variable)));
        permutations.flat_map(|sources| {
            (0..32).map(move |signs| Self { sources, negated: signs % 16, negates_output: signs >= 16 })
        })
    }

    /// What this and the 31 transforms after it in [`Self::all`] make of a function. This one must negate nothing.
    pub fn apply_with_all_signs(self, function: u16) -> [u16; 32] {
        let mut images = [self.apply(function); 32];
        for signs in 1..32_usize {
            let (lowest, without) = (signs.trailing_zeros() as usize, images[signs & (signs - 1)]);
            images[signs] = self.sources.get(lowest).map_or(!without, |&source| {
                let (high, distance) = (VARIABLES[source as usize], 1 << source);
                (without & high) >> distance | (without & !high) << distance
            });
        }
        images
    }

    pub fn apply(self, function: u16) -> u16 {
        let mask = |is_set: bool| if is_set { u16::MAX } else { 0 };
        let mut cofactors: [u16; 16] = std::array::from_fn(|minterm| mask(function >> minterm & 1 == 1));
        for variable in (0..4).rev() {
            let read = VARIABLES[self.sources[variable] as usize] ^ mask(self.negated >> variable & 1 == 1);
            for low in 0..1 << variable {
                cofactors[low] = cofactors[low] & !read | cofactors[low + (1 << variable)] & read;
            }
        }
        cofactors[0] ^ mask(self.negates_output)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_signs_at_once_are_each_transform_in_turn() {
        let all: Vec<_> = Transform::all().collect();
        for function in [0x0001, 0x1234, 0x6996, 0xCA5B] {
            let at_once: Vec<_> = all.iter().step_by(32).flat_map(|own| own.apply_with_all_signs(function)).collect();
            assert_eq!(at_once, all.iter().map(|own| own.apply(function)).collect::<Vec<_>>());
        }
    }
}
