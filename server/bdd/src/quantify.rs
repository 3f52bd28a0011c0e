//! Quantifiers and cofactors.

use crate::cache::{Key, Operation};
use crate::manager::{Bdd, Bdds};

impl Bdds {
    /// Quantifies the signals of a [`Self::signal_set`].
    pub fn exists(&mut self, f: Bdd, signals: Bdd) -> Bdd {
        if f.is_constant() {
            return f;
        }
        let level = self.level(f);
        let signals = self.skip_above(signals, level);
        let key = Key::of(Operation::Exists, f, signals);
        if let Some(result) = if signals == Bdd::TRUE { Some(f) } else { self.cache.get(key) } {
            return result;
        }
        let (f0, f1) = self.cofactors(f, level);
        let result = self.join(level, signals, |bdds, high| bdds.exists(if high { f1 } else { f0 }, signals));
        self.cache.insert(key, result)
    }

    pub fn forall(&mut self, f: Bdd, signals: Bdd) -> Bdd {
        !self.exists(!f, signals)
    }

    /// `exists(and(f, g), signals)`, without building the conjunction.
    pub fn and_exists(&mut self, f: Bdd, g: Bdd, signals: Bdd) -> Bdd {
        let (f, g) = (f.min(g), f.max(g));
        if f == Bdd::FALSE || f == !g {
            return Bdd::FALSE;
        }
        if f == Bdd::TRUE || f == g {
            return self.exists(g, signals);
        }
        let level = self.level(f).min(self.level(g));
        let signals = self.skip_above(signals, level);
        if signals == Bdd::TRUE {
            return self.and(f, g);
        }
        let key = Key::and_exists(f, g, signals);
        if let Some(result) = self.cache.get(key) {
            return result;
        }
        let ((f0, f1), (g0, g1)) = (self.cofactors(f, level), self.cofactors(g, level));
        let result = self.join(level, signals, |bdds, high| match high {
            false => bdds.and_exists(f0, g0, signals),
            true => bdds.and_exists(f1, g1, signals),
        });
        self.cache.insert(key, result)
    }

    /// The two sides of a level, as their disjunction if it is quantified.
    #[inline(always)]
    fn join(&mut self, level: u32, signals: Bdd, side: impl Fn(&mut Self, bool) -> Bdd) -> Bdd {
        let is_quantified = self.level(signals) == level;
        let low = side(self, false);
        if is_quantified && low == Bdd::TRUE {
            return low;
        }
        let high = side(self, true);
        if is_quantified { self.or(low, high) } else { self.node(level, low, high) }
    }

    #[inline]
    fn skip_above(&self, mut cube: Bdd, level: u32) -> Bdd {
        while self.level(cube) < level {
            let (low, high) = self.cofactors(cube, self.level(cube));
            cube = if low == Bdd::FALSE { high } else { low };
        }
        cube
    }

    /// `f` with the signals of a [`Self::cube`] fixed to their values there.
    pub fn restrict(&mut self, f: Bdd, cube: Bdd) -> Bdd {
        let Some(branch) = self.branch(f) else { return f };
        let level = self.level(f);
        let cube = self.skip_above(cube, level);
        let key = Key::of(Operation::Restrict, f, cube);
        if let Some(result) = if cube == Bdd::TRUE { Some(f) } else { self.cache.get(key) } {
            return result;
        }
        let result = match self.cofactors(cube, level) {
            (Bdd::FALSE, _) => self.restrict(branch.high, cube),
            (_, Bdd::FALSE) => self.restrict(branch.low, cube),
            _ => {
                let (low, high) = (self.restrict(branch.low, cube), self.restrict(branch.high, cube));
                self.node(level, low, high)
            }
        };
        self.cache.insert(key, result)
    }
}
