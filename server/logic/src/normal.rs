//! Negation normal form, and splitting a formula into conjuncts.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Formula, Kind, Logic, Shape, deeper};

impl<L: Logic> Formula<L> {
    /// The equivalent formula with `!` only before signals, predicates and coalitions, and without `->` and `<->`.
    pub fn nnf(&self) -> Self {
        Normaliser { keeps_iff: false, done: FxHashMap::default() }.normalise(self, true)
    }

    /// As [`Self::nnf`], but `<->` stays. The tree then grows by a constant factor at most.
    pub(crate) fn nnf_with_iff(&self) -> Self {
        Normaliser { keeps_iff: true, done: FxHashMap::default() }.normalise(self, true)
    }

    /// What the formula says of a structure that has a single path.
    pub fn without_quantifiers(&self) -> Self {
        self.substitute(|part| match part.is_quantifier() {
            true => Some(deeper(|| part.children()[0].without_quantifiers())),
            false => (!part.has_quantifier()).then(|| part.clone()),
        })
    }

    /// Formulas whose conjunction is this one, found through `&&`, `G`, `X`, `A` and the right side of `->`.
    pub fn split(&self) -> Vec<Self> {
        split(self, &mut FxHashMap::default())
    }
}

fn split<L: Logic>(formula: &Formula<L>, done: &mut FxHashMap<Formula<L>, Vec<Formula<L>>>) -> Vec<Formula<L>> {
    if let Some(parts) = done.get(formula) {
        return parts.clone();
    }
    let mut split = |f| deeper(|| split(f, done)).into_iter();
    let mut parts: Vec<_> = match formula.operator() {
        Some(Kind::True | Kind::And(_)) => formula.children().iter().flat_map(split).collect(),
        Some(Kind::Globally(f) | Kind::Next(f) | Kind::All(f)) => {
            split(f).map(|part| formula.map_children(|_| part.clone())).collect()
        }
        Some(Kind::Implies([premise, f])) => split(f).map(|part| premise.clone().implies(part)).collect(),
        _ => vec![formula.clone()],
    };
    let mut seen = FxHashSet::default();
    parts.retain(|part| seen.insert(part.clone()));
    done.insert(formula.clone(), parts.clone());
    parts
}

struct Normaliser<L: Logic> {
    done: FxHashMap<(Formula<L>, bool), Formula<L>>,
    keeps_iff: bool,
}

impl<L: Logic> Normaliser<L> {
    fn normalise(&mut self, formula: &Formula<L>, positive: bool) -> Formula<L> {
        let key = (formula.clone(), positive);
        if let Some(result) = self.done.get(&key) {
            return result.clone();
        }
        let result = deeper(|| self.push_negation(formula, positive));
        self.done.insert(key, result.clone());
        result
    }

    fn push_negation(&mut self, formula: &Formula<L>, positive: bool) -> Formula<L> {
        let keeps_iff = self.keeps_iff;
        let mut go = |f, positive| self.normalise(f, positive);
        let kind = match formula.shape() {
            Shape::Operator(kind) => kind,
            Shape::Predicate(..) => return if positive { formula.clone() } else { !formula.clone() },
            Shape::Window(window, f, logic) => {
                return if positive { *window } else { window.dual() }.over(go(f, positive), *logic);
            }
        };
        match kind {
            Kind::Not(f) => go(f, !positive),
            Kind::Implies([a, b]) => Formula::junction(!positive, [go(a, !positive), go(b, positive)]),
            Kind::Iff([a, b]) if keeps_iff => go(a, true).iff(go(b, positive)),
            Kind::Iff([a, b]) => {
                let forward = Formula::junction(!positive, [go(a, !positive), go(b, positive)]);
                let backward = Formula::junction(!positive, [go(b, !positive), go(a, positive)]);
                Formula::junction(positive, [forward, backward])
            }
            _ if positive => formula.map_children(|f| self.normalise(f, true)),
            Kind::True | Kind::False | Kind::Atom(_) => !formula.clone(),
            Kind::And(operands) => Formula::or(operands.iter().map(|f| go(f, false))),
            Kind::Or(operands) => Formula::and(operands.iter().map(|f| go(f, false))),
            Kind::Next(f) => go(f, false).next(),
            Kind::Finally(f) => go(f, false).globally(),
            Kind::Globally(f) => go(f, false).finally(),
            Kind::Until([a, b]) => go(a, false).release(go(b, false)),
            Kind::Release([a, b]) => go(a, false).until(go(b, false)),
            Kind::WeakUntil([a, b]) => go(b, false).until(Formula::and([go(a, false), go(b, false)])),
            Kind::All(f) => go(f, false).exists(),
            Kind::Exists(f) => go(f, false).all(),
            Kind::Coalition(coalition, f) => !coalition.forces(go(f, true)),
        }
    }
}
