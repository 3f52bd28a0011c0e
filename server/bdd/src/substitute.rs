//! Rebuilding diagrams: from formulas, from other managers, and with new variables or leaves.

use ctlstar_logic::{Formula, Kind, Signal, deeper};
use rustc_hash::FxHashMap;

use crate::cache::Key;
use crate::manager::{Bdd, Bdds};

/// What one rebuilding has made of each node so far. Reuse it across calls that do the same.
pub type Memo = FxHashMap<Bdd, Bdd>;

impl Bdds {
    /// The function of a propositional formula. Panics on any other.
    pub fn of_formula(&mut self, formula: &Formula) -> Bdd {
        self.of_skeleton(formula, &mut FxHashMap::default(), &mut |bdds, atom| {
            bdds.var(atom.as_atom().unwrap_or_else(|| panic!("{atom:?} is not propositional")))
        })
    }

    /// The function of a formula's Boolean operators, with `atom` for each outermost operand of another kind.
    pub fn of_skeleton(
        &mut self,
        formula: &Formula,
        done: &mut FxHashMap<Formula, Bdd>,
        atom: &mut dyn FnMut(&mut Self, &Formula) -> Bdd,
    ) -> Bdd {
        if let Some(&result) = done.get(formula) {
            return result;
        }
        let kind = formula.kind();
        let result = if matches!(kind, Kind::Atom(_)) || kind.is_temporal() || kind.is_quantifier() {
            atom(self, formula)
        } else {
            let operands: Vec<_> = kind.children().iter().map(|f| deeper(|| self.of_skeleton(f, done, atom))).collect();
            match kind {
                Kind::True | Kind::And(_) => self.and_all(operands),
                Kind::Not(_) => self.not(operands[0]),
                Kind::Implies(_) => self.ite(operands[0], operands[1], Bdd::TRUE),
                Kind::Iff(_) => self.iff(operands[0], operands[1]),
                Kind::False | Kind::Or(_) => self.or_all(operands),
                Kind::Atom(_)
                | Kind::Next(_)
                | Kind::Finally(_)
                | Kind::Globally(_)
                | Kind::Until(_)
                | Kind::WeakUntil(_)
                | Kind::Release(_)
                | Kind::All(_)
                | Kind::Exists(_)
                | Kind::Coalition(..) => unreachable!("{formula:?} is an atom"),
            }
        };
        done.insert(formula.clone(), result);
        result
    }

    /// Puts functions in the place of signals, all at once. A signal that `function` gives nothing for stays.
    pub fn compose(&mut self, f: Bdd, function: &impl Fn(Signal) -> Option<Bdd>, memo: &mut Memo) -> Bdd {
        let Some(branch) = self.branch(f) else { return f };
        if let Some(&result) = memo.get(&f) {
            return result;
        }
        ctlstar_budget::tick();
        let result = match function(branch.signal) {
            Some(Bdd::FALSE) => self.compose(branch.low, function, memo),
            Some(Bdd::TRUE) => self.compose(branch.high, function, memo),
            replacement => {
                let (low, high) = (self.compose(branch.low, function, memo), self.compose(branch.high, function, memo));
                match replacement {
                    Some(condition) => self.ite(condition, high, low),
                    None => self.decide(branch.signal, low, high),
                }
            }
        };
        memo.insert(f, result);
        result
    }

    /// [`Self::compose`] with the results in the cache, under the substitution's number. `functions` is by level.
    pub(crate) fn substitute(&mut self, f: Bdd, functions: &[Option<Bdd>], number: u32) -> Bdd {
        let level = self.level(f);
        let Some(&function) = functions.get(level as usize) else { return f };
        let key = Key::substitution(f.regular(), number);
        let result = self.cache.get(key).unwrap_or_else(|| {
            let (f0, f1) = self.cofactors(f.regular(), level);
            let result = match function {
                Some(Bdd::FALSE) => self.substitute(f0, functions, number),
                Some(Bdd::TRUE) => self.substitute(f1, functions, number),
                _ => {
                    let (low, high) = (self.substitute(f0, functions, number), self.substitute(f1, functions, number));
                    let condition = function.unwrap_or_else(|| self.node(level, Bdd::FALSE, Bdd::TRUE));
                    self.choose(condition, low, high)
                }
            };
            self.cache.insert(key, result)
        });
        result.negated_if(f.is_complement())
    }

    /// `ite`, in one step where the condition is a literal above both cases. So a renaming that keeps the order is linear.
    fn choose(&mut self, condition: Bdd, low: Bdd, high: Bdd) -> Bdd {
        let level = self.level(condition);
        match self.cofactors(condition, level) {
            _ if level >= self.level(low).min(self.level(high)) => self.ite(condition, high, low),
            (Bdd::FALSE, Bdd::TRUE) => self.node(level, low, high),
            (Bdd::TRUE, Bdd::FALSE) => self.node(level, high, low),
            _ => self.ite(condition, high, low),
        }
    }

    /// Copies a diagram of another manager, whose order may differ.
    pub fn import(&mut self, source: &Self, f: Bdd, memo: &mut Memo) -> Bdd {
        self.import_renamed(source, f, &|signal| signal, memo)
    }

    pub fn import_renamed(
        &mut self,
        source: &Self,
        f: Bdd,
        rename: &impl Fn(Signal) -> Signal,
        memo: &mut Memo,
    ) -> Bdd {
        let Some(branch) = source.branch(f) else { return source.leaf_value(f).map_or(f, |value| self.leaf(value)) };
        if let Some(&result) = memo.get(&f) {
            return result;
        }
        ctlstar_budget::tick();
        let low = self.import_renamed(source, branch.low, rename, memo);
        let high = self.import_renamed(source, branch.high, rename, memo);
        let result = self.decide(rename(branch.signal), low, high);
        memo.insert(f, result);
        result
    }

    /// Replaces each topmost subdiagram at or below level `cut` by what `replace` makes of it.
    /// With `u32::MAX` for `cut`, those are the leaves.
    pub fn map_below(
        &mut self,
        f: Bdd,
        cut: u32,
        memo: &mut Memo,
        replace: &mut impl FnMut(&mut Self, Bdd) -> Bdd,
    ) -> Bdd {
        if let Some(&result) = memo.get(&f) {
            return result;
        }
        ctlstar_budget::tick();
        let result = match self.branch(f).filter(|_| self.level(f) < cut) {
            Some(branch) => {
                let low = self.map_below(branch.low, cut, memo, replace);
                let high = self.map_below(branch.high, cut, memo, replace);
                self.decide(branch.signal, low, high)
            }
            None => replace(self, f),
        };
        memo.insert(f, result);
        result
    }

    /// Walks two diagrams together until `settle` gives a result, which it must do for two leaves.
    pub fn zip(
        &mut self,
        (f, g): (Bdd, Bdd),
        memo: &mut FxHashMap<(Bdd, Bdd), Bdd>,
        settle: &mut impl FnMut(&mut Self, Bdd, Bdd) -> Option<Bdd>,
    ) -> Bdd {
        if let Some(&result) = memo.get(&(f, g)) {
            return result;
        }
        ctlstar_budget::tick();
        let result = settle(self, f, g).unwrap_or_else(|| {
            let level = self.level(f).min(self.level(g));
            let ((f0, f1), (g0, g1)) = (self.cofactors(f, level), self.cofactors(g, level));
            let (low, high) = (self.zip((f0, g0), memo, settle), self.zip((f1, g1), memo, settle));
            self.node(level, low, high)
        });
        memo.insert((f, g), result);
        result
    }
}
