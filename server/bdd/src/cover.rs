//! Functions as sums of products, for printing and for clauses.

use std::rc::Rc;

use ctlstar_logic::{Formula, Signal};
use rustc_hash::FxHashMap;

use crate::manager::{Bdd, Bdds};

/// A conjunction of literals, sorted by signal.
pub type Cube = Vec<(Signal, bool)>;

type Covers = FxHashMap<(Bdd, Bdd), (Bdd, Rc<Vec<Cube>>)>;

impl Bdds {
    /// An irredundant sum of products for `f`. It can be exponentially longer than the diagram.
    pub fn cover(&mut self, f: Bdd) -> Vec<Cube> {
        self.cover_between(f, f)
    }

    /// An irredundant sum of products that `lower` implies and that implies `upper` (Minato and Morreale).
    pub fn cover_between(&mut self, lower: Bdd, upper: Bdd) -> Vec<Cube> {
        let mut cubes = self.irredundant(lower, upper, &mut Covers::default()).1.to_vec();
        cubes.iter_mut().for_each(|cube| cube.sort_unstable());
        cubes
    }

    /// The formula of [`Self::cover`].
    pub fn formula(&mut self, f: Bdd) -> Formula {
        let product =
            |cube: Cube| Formula::and(cube.into_iter().map(|(signal, value)| Formula::literal(signal, value)));
        Formula::or(self.cover(f).into_iter().map(product))
    }

    fn irredundant(&mut self, lower: Bdd, upper: Bdd, memo: &mut Covers) -> (Bdd, Rc<Vec<Cube>>) {
        if lower == Bdd::FALSE {
            return (Bdd::FALSE, Rc::default());
        }
        if upper == Bdd::TRUE {
            return (Bdd::TRUE, Rc::new(vec![Cube::new()]));
        }
        if let Some(result) = memo.get(&(lower, upper)) {
            return result.clone();
        }
        let level = self.level(lower).min(self.level(upper));
        let ((lower0, lower1), (upper0, upper1)) = (self.cofactors(lower, level), self.cofactors(upper, level));
        let (only0, only1) = (self.and_not(lower0, upper1), self.and_not(lower1, upper0));
        let (low, low_cubes) = self.irredundant(only0, upper0, memo);
        let (high, high_cubes) = self.irredundant(only1, upper1, memo);
        let (left0, left1) = (self.and_not(lower0, low), self.and_not(lower1, high));
        let (left, room) = (self.or(left0, left1), self.and(upper0, upper1));
        let (both, both_cubes) = self.irredundant(left, room, memo);

        let signal = self.signal_at(level);
        let with = |cubes: &[Cube], value| -> Vec<Cube> {
            cubes.iter().map(|cube| [cube.as_slice(), &[(signal, value)]].concat()).collect()
        };
        let cubes = [with(&high_cubes, true), with(&low_cubes, false), both_cubes.to_vec()].concat();
        ctlstar_budget::spend(cubes.iter().map(|cube| cube.len() as u64).sum());
        let split = self.node(level, low, high);
        let result = (self.or(split, both), Rc::new(cubes));
        memo.insert((lower, upper), result.clone());
        result
    }
}
