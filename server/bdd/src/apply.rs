//! Boolean operations.

use ctlstar_logic::Signal;

use crate::cache::{Key, Operation};
use crate::manager::{Bdd, Bdds};

impl Bdds {
    /// `then` where `condition` holds, `otherwise` elsewhere.
    pub fn ite(&mut self, condition: Bdd, then: Bdd, otherwise: Bdd) -> Bdd {
        let (f, g, h) =
            if condition.is_complement() { (!condition, otherwise, then) } else { (condition, then, otherwise) };
        if f == Bdd::FALSE {
            return h;
        }
        let g = if g.regular() == f { Bdd::constant(g == f) } else { g };
        let h = if h.regular() == f { Bdd::constant(h != f) } else { h };
        if g == h {
            return g;
        }
        if g.is_constant() {
            return self.and(!f, h.negated_if(g == Bdd::TRUE)).negated_if(g == Bdd::TRUE);
        }
        if h.is_constant() {
            return self.and(f, g.negated_if(h == Bdd::TRUE)).negated_if(h == Bdd::TRUE);
        }
        let negated = h.is_complement();
        let (g, h) = (g.negated_if(negated), h.regular());
        let key = Key::ite(f, g, h);
        let result = self.cache.get(key).unwrap_or_else(|| {
            let level = self.level(f).min(self.level(g)).min(self.level(h));
            let ((f0, f1), (g0, g1), (h0, h1)) =
                (self.cofactors(f, level), self.cofactors(g, level), self.cofactors(h, level));
            let (low, high) = (self.ite(f0, g0, h0), self.ite(f1, g1, h1));
            let result = self.node_like([g, h], level, low, high);
            self.cache.insert(key, result)
        });
        result.negated_if(negated)
    }

    pub fn not(&self, f: Bdd) -> Bdd {
        !f
    }

    pub fn and(&mut self, f: Bdd, g: Bdd) -> Bdd {
        let (f, g) = (f.min(g), f.max(g));
        if f == Bdd::TRUE || f == g {
            return g;
        }
        if f == Bdd::FALSE || f == !g {
            return Bdd::FALSE;
        }
        let key = Key::of(Operation::And, f, g);
        if let Some(result) = self.cache.get(key) {
            return result;
        }
        let level = self.level(f).min(self.level(g));
        let ((f0, f1), (g0, g1)) = (self.cofactors(f, level), self.cofactors(g, level));
        let (low, high) = (self.and(f0, g0), self.and(f1, g1));
        let result = self.node_like([f, g], level, low, high);
        self.cache.insert(key, result)
    }

    #[inline]
    pub fn or(&mut self, f: Bdd, g: Bdd) -> Bdd {
        !self.and(!f, !g)
    }

    /// `f && !g`.
    pub fn and_not(&mut self, f: Bdd, g: Bdd) -> Bdd {
        self.and(f, !g)
    }

    pub fn iff(&mut self, f: Bdd, g: Bdd) -> Bdd {
        !self.xor(f, g)
    }

    pub fn xor(&mut self, f: Bdd, g: Bdd) -> Bdd {
        let negated = f.is_complement() != g.is_complement();
        let (f, g) = (f.regular().min(g.regular()), f.regular().max(g.regular()));
        if f == Bdd::FALSE || f == g {
            return if f == g { Bdd::FALSE } else { g }.negated_if(negated);
        }
        let key = Key::of(Operation::Xor, f, g);
        let result = self.cache.get(key).unwrap_or_else(|| {
            let level = self.level(f).min(self.level(g));
            let ((f0, f1), (g0, g1)) = (self.cofactors(f, level), self.cofactors(g, level));
            let (low, high) = (self.xor(f0, g0), self.xor(f1, g1));
            let result = self.node(level, low, high);
            self.cache.insert(key, result)
        });
        result.negated_if(negated)
    }

    pub fn and_all(&mut self, operands: impl IntoIterator<Item = Bdd>) -> Bdd {
        self.fold(operands.into_iter().collect(), Bdd::TRUE, Self::and)
    }

    pub fn or_all(&mut self, operands: impl IntoIterator<Item = Bdd>) -> Bdd {
        self.fold(operands.into_iter().collect(), Bdd::FALSE, Self::or)
    }

    /// Combines neighbours first, which keeps a long chain from taking quadratic time.
    fn fold(&mut self, mut operands: Vec<Bdd>, unit: Bdd, combine: fn(&mut Self, Bdd, Bdd) -> Bdd) -> Bdd {
        while operands.len() > 1 {
            operands = operands.chunks(2).map(|pair| combine(self, pair[0], *pair.get(1).unwrap_or(&unit))).collect();
        }
        operands.pop().unwrap_or(unit)
    }

    /// The conjunction of literals over distinct signals.
    pub fn cube(&mut self, literals: impl IntoIterator<Item = (Signal, bool)>) -> Bdd {
        let mut literals: Vec<_> = literals.into_iter().collect();
        literals.sort_by_key(|&(signal, _)| std::cmp::Reverse(self.level_of(signal)));
        literals.into_iter().fold(Bdd::TRUE, |below, (signal, value)| match value {
            true => self.decide(signal, Bdd::FALSE, below),
            false => self.decide(signal, below, Bdd::FALSE),
        })
    }

    /// A set of signals, as the quantifiers take it.
    pub fn signal_set(&mut self, signals: impl IntoIterator<Item = Signal>) -> Bdd {
        self.cube(signals.into_iter().map(|signal| (signal, true)))
    }

    /// Whether `f && g` is satisfiable. Builds no node.
    pub fn intersects(&mut self, f: Bdd, g: Bdd) -> bool {
        let (f, g) = (f.min(g), f.max(g));
        if f.is_constant() || f.regular() == g.regular() {
            return f != Bdd::FALSE && f != !g;
        }
        let key = Key::of(Operation::Intersects, f, g);
        if let Some(result) = self.cache.get(key) {
            return result == Bdd::TRUE;
        }
        let level = self.level(f).min(self.level(g));
        let ((f0, f1), (g0, g1)) = (self.cofactors(f, level), self.cofactors(g, level));
        let result = self.intersects(f0, g0) || self.intersects(f1, g1);
        self.cache.insert(key, Bdd::constant(result));
        result
    }

    /// Whether `f -> g` is valid. Builds no node.
    pub fn implies(&mut self, f: Bdd, g: Bdd) -> bool {
        !self.intersects(f, !g)
    }
}
