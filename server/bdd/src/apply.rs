//! Boolean operations and quantifiers.

use ctlstar_logic::Signal;

use crate::manager::{Bdd, Bdds, Node};

// Cache tags, in the place of a third operand. No node has an index this high.
const INTERSECTS: u32 = u32::MAX;
const IMPLIES: u32 = u32::MAX - 1;
const SIMPLIFY: u32 = u32::MAX - 2;
const RESTRICT: u32 = u32::MAX - 3;
const FORALL: u32 = u32::MAX - 4;
const AND_EXISTS_BIT: u32 = 1 << 31;

impl Bdds {
    /// `then` where `condition` holds, `otherwise` elsewhere.
    pub fn ite(&mut self, condition: Bdd, then: Bdd, otherwise: Bdd) -> Bdd {
        let (mut f, mut g, mut h) = (condition, then, otherwise);
        if f.is_constant() {
            return if f == Bdd::TRUE { g } else { h };
        }
        g = if g == f { Bdd::TRUE } else { g };
        h = if h == f { Bdd::FALSE } else { h };
        if g == h {
            return g;
        }
        if (g, h) == (Bdd::TRUE, Bdd::FALSE) {
            return f;
        }
        if h == Bdd::FALSE && g < f {
            (f, g) = (g, f);
        } else if g == Bdd::TRUE && h < f {
            (f, h) = (h, f);
        }
        let key = [f.0, g.0, h.0];
        if let Some(result) = self.cached(key) {
            return result;
        }
        let level = self.level(f).min(self.level(g)).min(self.level(h));
        let ((f0, f1), (g0, g1), (h0, h1)) =
            (self.cofactors(f, level), self.cofactors(g, level), self.cofactors(h, level));
        let (low, high) = (self.ite(f0, g0, h0), self.ite(f1, g1, h1));
        let result = self.node(level, low, high);
        self.remember(key, result)
    }

    pub fn not(&mut self, f: Bdd) -> Bdd {
        self.ite(f, Bdd::FALSE, Bdd::TRUE)
    }

    pub fn and(&mut self, f: Bdd, g: Bdd) -> Bdd {
        self.ite(f, g, Bdd::FALSE)
    }

    pub fn or(&mut self, f: Bdd, g: Bdd) -> Bdd {
        self.ite(f, Bdd::TRUE, g)
    }

    /// `f && !g`.
    pub fn and_not(&mut self, f: Bdd, g: Bdd) -> Bdd {
        self.ite(g, Bdd::FALSE, f)
    }

    pub fn iff(&mut self, f: Bdd, g: Bdd) -> Bdd {
        let not_g = self.not(g);
        self.ite(f, g, not_g)
    }

    pub fn xor(&mut self, f: Bdd, g: Bdd) -> Bdd {
        let not_g = self.not(g);
        self.ite(f, not_g, g)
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
        if f.is_constant() || f == g {
            return f != Bdd::FALSE;
        }
        self.decide_on_cofactors([f.0, g.0, INTERSECTS], |bdds, low, high| {
            bdds.intersects(low.0, low.1) || bdds.intersects(high.0, high.1)
        })
    }

    /// Whether `f -> g` is valid. Builds no node.
    pub fn implies(&mut self, f: Bdd, g: Bdd) -> bool {
        if f == Bdd::FALSE || g == Bdd::TRUE || f == g {
            return true;
        }
        if f.is_constant() || g.is_constant() {
            return false;
        }
        self.decide_on_cofactors([f.0, g.0, IMPLIES], |bdds, low, high| {
            bdds.implies(low.0, low.1) && bdds.implies(high.0, high.1)
        })
    }

    fn decide_on_cofactors(
        &mut self,
        key: [u32; 3],
        test: impl FnOnce(&mut Self, (Bdd, Bdd), (Bdd, Bdd)) -> bool,
    ) -> bool {
        if let Some(result) = self.cached(key) {
            return result == Bdd::TRUE;
        }
        let (f, g) = (Bdd(key[0]), Bdd(key[1]));
        let level = self.level(f).min(self.level(g));
        let ((f0, f1), (g0, g1)) = (self.cofactors(f, level), self.cofactors(g, level));
        let result = test(self, (f0, g0), (f1, g1));
        self.remember(key, Bdd::constant(result));
        result
    }

    /// Quantifies the signals of a [`Self::signal_set`].
    pub fn exists(&mut self, f: Bdd, signals: Bdd) -> Bdd {
        self.and_exists(f, Bdd::TRUE, signals)
    }

    pub fn forall(&mut self, f: Bdd, signals: Bdd) -> Bdd {
        if f.is_constant() {
            return f;
        }
        let Node(level, f0, f1) = self.nodes[f.index()];
        let signals = self.skip_above(signals, level);
        let key = [f.0, signals.0, FORALL];
        if let Some(result) = if signals == Bdd::TRUE { Some(f) } else { self.cached(key) } {
            return result;
        }
        let low = self.forall(f0, signals);
        let result = if self.level(signals) != level {
            let high = self.forall(f1, signals);
            self.node(level, low, high)
        } else if low == Bdd::FALSE {
            low
        } else {
            let high = self.forall(f1, signals);
            self.and(low, high)
        };
        self.remember(key, result)
    }

    /// `exists(and(f, g), signals)`, without building the conjunction.
    pub fn and_exists(&mut self, f: Bdd, g: Bdd, signals: Bdd) -> Bdd {
        let (f, g) = (f.max(g), if f == g { Bdd::TRUE } else { f.min(g) });
        if f.is_constant() || g == Bdd::FALSE {
            return f.min(g);
        }
        let level = self.level(f).min(self.level(g));
        let signals = self.skip_above(signals, level);
        if signals == Bdd::TRUE {
            return self.and(f, g);
        }
        let key = [f.0 | AND_EXISTS_BIT, g.0, signals.0];
        if let Some(result) = self.cached(key) {
            return result;
        }
        let ((f0, f1), (g0, g1)) = (self.cofactors(f, level), self.cofactors(g, level));
        let low = self.and_exists(f0, g0, signals);
        let result = if self.level(signals) != level {
            let high = self.and_exists(f1, g1, signals);
            self.node(level, low, high)
        } else if low == Bdd::TRUE {
            low
        } else {
            let high = self.and_exists(f1, g1, signals);
            self.or(low, high)
        };
        self.remember(key, result)
    }

    #[inline]
    fn skip_above(&self, mut cube: Bdd, level: u32) -> Bdd {
        while self.level(cube) < level {
            let Node(_, low, high) = self.nodes[cube.index()];
            cube = if low == Bdd::FALSE { high } else { low };
        }
        cube
    }

    /// `f` with the signals of a [`Self::cube`] fixed to their values there.
    pub fn restrict(&mut self, f: Bdd, cube: Bdd) -> Bdd {
        let Some(branch) = self.branch(f) else { return f };
        let level = self.level(f);
        let cube = self.skip_above(cube, level);
        let key = [f.0, cube.0, RESTRICT];
        if let Some(result) = if cube == Bdd::TRUE { Some(f) } else { self.cached(key) } {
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
        self.remember(key, result)
    }

    /// A diagram, usually smaller, that agrees with `f` wherever `care` holds (Coudert and Madre's `restrict`).
    pub fn simplify(&mut self, f: Bdd, care: Bdd) -> Bdd {
        if care.is_constant() || self.branch(f).is_none() {
            return f;
        }
        let key = [f.0, care.0, SIMPLIFY];
        if let Some(result) = self.cached(key) {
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
        self.remember(key, result)
    }
}
