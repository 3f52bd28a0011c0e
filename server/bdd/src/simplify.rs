//! Smaller diagrams for functions that matter only in part.

use crate::cache::{Key, Operation};
use crate::manager::{Bdd, Bdds};

impl Bdds {
    /// A diagram, usually smaller, that agrees with `f` wherever `care` holds (Coudert and Madre's `restrict`).
    pub fn simplify(&mut self, f: Bdd, care: Bdd) -> Bdd {
        if care.is_constant() || self.branch(f).is_none() {
            return f;
        }
        if f.regular() == care.regular() {
            return Bdd::constant(f == care);
        }
        let key = Key::of(Operation::Simplify, f, care);
        if let Some(result) = self.cache.get(key) {
            return result;
        }
        let level = self.level(f).min(self.level(care));
        let ((f0, f1), (care0, care1)) = (self.cofactors(f, level), self.cofactors(care, level));
        let result = if f0 == f1 {
            let either = self.or(care0, care1);
            self.simplify(f, either)
        } else if care0 == Bdd::FALSE {
            self.simplify(f1, care1)
        } else if care1 == Bdd::FALSE {
            self.simplify(f0, care0)
        } else {
            let (low, high) = (self.simplify(f0, care0), self.simplify(f1, care1));
            self.node(level, low, high)
        };
        self.cache.insert(key, result)
    }

    /// A small function that is true on `on` and false on `off`, which must be disjoint. It skips a decision wherever
    /// one function serves both sides.
    pub fn between(&mut self, on: Bdd, off: Bdd) -> Bdd {
        if on == Bdd::FALSE || on == !off {
            return on;
        }
        if off == Bdd::FALSE {
            return Bdd::TRUE;
        }
        let key = Key::of(Operation::Between, on, off);
        if let Some(result) = self.cache.get(key) {
            return result;
        }
        let level = self.level(on).min(self.level(off));
        let ((on0, on1), (off0, off1)) = (self.cofactors(on, level), self.cofactors(off, level));
        let result = if self.intersects(on0, off1) || self.intersects(on1, off0) {
            let (low, high) = (self.between(on0, off0), self.between(on1, off1));
            self.node(level, low, high)
        } else {
            let (on, off) = (self.or(on0, on1), self.or(off0, off1));
            self.between(on, off)
        };
        self.cache.insert(key, result)
    }
}
