//! Rewrites LTL to a Boolean combination of recurrences and persistences, so that no Safra construction is needed.
//!
//! The rules are those of Esparza, Rubio and Sickert, "A Simple Rewrite System for the Normalization of Linear
//! Temporal Logic" (2022), stated for `R` in place of `W`. They apply only to the parts that need them.

use ctlstar_budget::within;
use ctlstar_logic::{Formula, Kind, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::class::{Classes, is_eventuality, is_invariance};
use crate::schedule::games::NORMALISING_TURNS;

/// Negation normal form with `R` in the place of `W`. Negating such a formula twice gives it back.
pub(super) fn prepared(formula: &Formula) -> Formula {
    let normal = formula.nnf();
    let mut done = FxHashMap::<&Formula, Formula>::default();
    for subformula in normal.subformulas() {
        let rewritten = match subformula.kind() {
            Kind::WeakUntil([held, goal]) => weak_until(&done[held], &done[goal]),
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::And(_)
            | Kind::Or(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Next(_)
            | Kind::Finally(_)
            | Kind::Globally(_)
            | Kind::Until(_)
            | Kind::Release(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => subformula.map_children(|child| done[child].clone()),
        };
        let rewritten = match rewritten.kind() {
            Kind::Or(operands) => with_endings_merged(false, operands),
            Kind::And(operands) => with_endings_merged(true, operands),
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Next(_)
            | Kind::Finally(_)
            | Kind::Globally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => rewritten,
        };
        done.insert(subformula, rewritten);
    }
    done[&normal].clone()
}

/// `G a || a U b` is `a W b`, and dually `F a && a R b` is `b U (a && b)`. Left apart, they hide a weak formula.
fn with_endings_merged(conjunction: bool, operands: &[Formula]) -> Formula {
    let present: FxHashSet<_> = operands.iter().collect();
    let mut absorbed = FxHashSet::default();
    let mut merge = |operand: &Formula| {
        let (partner, merged) = match operand.kind() {
            Kind::Until([a, b]) if !conjunction => (a.clone().globally(), weak_until(a, b)),
            Kind::Release([a, b]) if conjunction => {
                (a.clone().finally(), b.clone().until(Formula::and([a.clone(), b.clone()])))
            }
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::And(_)
            | Kind::Or(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Next(_)
            | Kind::Finally(_)
            | Kind::Globally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => return None,
        };
        absorbed.insert(*present.get(&partner)?);
        Some(merged)
    };
    let merged: Vec<_> = operands.iter().map(|operand| merge(operand).unwrap_or_else(|| operand.clone())).collect();
    Formula::junction(conjunction, merged.into_iter().filter(|operand| !absorbed.contains(operand)))
}

pub(crate) fn negated(formula: &Formula) -> Formula {
    (!formula.clone()).nnf()
}

fn weak_until(held: &Formula, goal: &Formula) -> Formula {
    goal.clone().release(Formula::or([held.clone(), goal.clone()]))
}

/// The `p` of `GF p`.
pub(crate) fn recurring(formula: &Formula) -> Option<&Formula> {
    let Kind::Globally(inner) = formula.kind() else { return None };
    let Kind::Finally(body) = inner.kind() else { return None };
    Some(body)
}

/// Whether it is `GF p` or `FG p`, which holds at every position of a word or at none.
pub(crate) fn is_limit(formula: &Formula) -> bool {
    recurring(formula).is_some()
        || matches!(formula.kind(), Kind::Finally(inner) if matches!(inner.kind(), Kind::Globally(_)))
}

/// An outermost subformula that is `wanted`, outside every limit formula.
fn find(formula: &Formula, wanted: fn(&Formula) -> bool) -> Option<Formula> {
    let mut seen = FxHashSet::default();
    let mut stack = vec![formula];
    while let Some(f) = stack.pop() {
        ctlstar_budget::tick();
        if wanted(f) {
            return Some(f.clone());
        }
        if !is_limit(f) {
            stack.extend(f.children().iter().filter(|&child| child.has_temporal() && seen.insert(child)));
        }
    }
    None
}

fn find_eventuality(formula: &Formula) -> Option<Formula> {
    find(formula, |f| is_eventuality(f) && !is_limit(f))
}

fn replace(formula: &Formula, old: &Formula, new: Formula) -> Formula {
    formula.substitute(|f| if f == old { Some(new.clone()) } else { is_limit(f).then(|| f.clone()) })
}

/// Formulas `p` such that `G body` is the conjunction of all `G p`.
pub(crate) fn invariants(body: &Formula, classes: &mut Classes) -> Vec<Formula> {
    let parts = conjuncts(body, classes).into_iter().flat_map(|part| match part.kind() {
        Kind::Globally(inner) | Kind::Release([_, inner]) => deeper(|| invariants(inner, classes)),
        Kind::True
        | Kind::False
        | Kind::Atom(_)
        | Kind::Not(_)
        | Kind::And(_)
        | Kind::Or(_)
        | Kind::Implies(_)
        | Kind::Iff(_)
        | Kind::Next(_)
        | Kind::Finally(_)
        | Kind::Until(_)
        | Kind::WeakUntil(_)
        | Kind::All(_)
        | Kind::Exists(_)
        | Kind::Coalition(..) => vec![part],
    });
    parts.collect::<crate::IndexSet<_>>().into_iter().collect()
}

/// The conjuncts of a formula, also from under a bounded condition such as `a ->`.
pub(crate) fn conjuncts(formula: &Formula, classes: &mut Classes) -> Vec<Formula> {
    let split = |conjunct: &Formula| {
        let (side, main): (Vec<_>, Vec<_>) =
            conjunct.disjuncts().iter().cloned().partition(|f| classes.of(f).is_bounded());
        let [main] = main.as_slice() else { return vec![conjunct.clone()] };
        main.split().into_iter().map(|part| Formula::or(side.iter().cloned().chain([part]))).collect()
    };
    formula.conjuncts().iter().flat_map(split).collect()
}

#[derive(Default)]
pub(super) struct Normaliser {
    pub classes: Classes,
    normal: FxHashMap<Formula, Formula>,
    lifted: FxHashMap<Formula, Formula>,
}

impl Normaliser {
    /// An equivalent `&&` and `||` combination of recurrences and persistences. Takes a [`prepared`] formula.
    pub fn normalise(&mut self, formula: &Formula) -> Formula {
        if self.classes.of(formula).is_weak() {
            return formula.clone();
        }
        if let Some(known) = self.normal.get(formula) {
            return known.clone();
        }
        let normal = deeper(|| self.distribute(formula));
        self.normal.insert(formula.clone(), normal.clone());
        normal
    }

    fn distribute(&mut self, formula: &Formula) -> Formula {
        match formula.kind() {
            Kind::And(_) | Kind::Or(_) => formula.map_children(|operand| self.normalise(operand)),
            Kind::Next(inner) => self.normalise(inner).substitute(|f| match f.kind() {
                Kind::And(_) | Kind::Or(_) if f.has_temporal() => None,
                _ if is_limit(f) => Some(f.clone()),
                Kind::True
                | Kind::False
                | Kind::Atom(_)
                | Kind::Not(_)
                | Kind::And(_)
                | Kind::Or(_)
                | Kind::Implies(_)
                | Kind::Iff(_)
                | Kind::Next(_)
                | Kind::Finally(_)
                | Kind::Globally(_)
                | Kind::Until(_)
                | Kind::WeakUntil(_)
                | Kind::Release(_)
                | Kind::All(_)
                | Kind::Exists(_)
                | Kind::Coalition(..) => Some(f.clone().next()),
            }),
            Kind::Finally(_) => negated(&self.normalise(&negated(formula))),
            Kind::Globally(body) => match invariants(body, &mut self.classes).as_slice() {
                [only] if only == body => self.normalise_operator(formula),
                parts => Formula::and(parts.iter().map(|part| self.normalise(&part.clone().globally()))),
            },
            Kind::Release([release, held]) => match conjuncts(held, &mut self.classes).as_slice() {
                parts @ [_, _, ..] => {
                    Formula::and(parts.iter().map(|part| self.normalise(&release.clone().release(part.clone()))))
                }
                _ => self.normalise_operator(formula),
            },
            Kind::Until(_) => self.normalise_operator(formula),
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::WeakUntil(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => unreachable!("{formula:?} is weak, or is not prepared"),
        }
    }

    fn normalise_operator(&mut self, formula: &Formula) -> Formula {
        let class = self.classes.of(formula);
        let inside = recurring(formula).map_or(formula.children(), std::slice::from_ref);
        if let Some(limit) = inside.iter().find_map(|operand| find(operand, is_limit)) {
            let with = |value| formula.substitute(|f| (*f == limit).then(|| Formula::constant(value)));
            return self.normalise(&Formula::or([Formula::and([limit.clone(), with(true)]), with(false)]));
        }
        if let Some(body) = recurring(formula) {
            return self.normalise_recurring(body);
        }
        if class.recurrence || class.persistence {
            return formula.clone();
        }
        // Normalising the formula, or its negation, may be exponentially worse than the other, so both are tried.
        let negation = negated(formula);
        NORMALISING_TURNS.until(|steps| {
            let [direct, dual] = [formula, &negation].map(|f| within(steps, || self.normalise_lifted(f)));
            direct.into_iter().chain(dual.as_ref().map(negated)).min_by_key(Formula::size)
        })
    }

    /// Takes the limit formulas out of what [`Self::lift`] gives, which leaves persistences.
    fn normalise_lifted(&mut self, formula: &Formula) -> Formula {
        let lifted = self.lift(formula);
        self.without_inner_limits(&lifted)
    }

    fn without_inner_limits(&mut self, formula: &Formula) -> Formula {
        if matches!(formula.kind(), Kind::And(_) | Kind::Or(_)) {
            return formula.map_children(|operand| self.without_inner_limits(operand));
        }
        let Some(limit) = find(formula, is_limit).filter(|limit| limit != formula) else {
            return self.normalise(formula);
        };
        let [with, without] = [true, false]
            .map(|value| deeper(|| self.without_inner_limits(&replace(formula, &limit, Formula::constant(value)))));
        Formula::or([Formula::and([self.normalise(&limit), with]), without])
    }

    /// `GF body`, where the body holds no limit formula.
    fn normalise_recurring(&mut self, body: &Formula) -> Formula {
        let often = |f: &Formula| f.clone().finally().globally();
        let simpler = match body.kind() {
            Kind::Next(inner) | Kind::Finally(inner) | Kind::Until([_, inner]) => often(inner),
            Kind::Or(operands) if !self.classes.of(body).is_bounded() => Formula::or(operands.iter().map(often)),
            Kind::And(operands) if operands.iter().any(|f| matches!(f.kind(), Kind::Finally(_))) => {
                let (later, now): (Vec<_>, Vec<_>) =
                    operands.iter().cloned().partition(|f| matches!(f.kind(), Kind::Finally(_)));
                Formula::and(later.iter().chain([&Formula::and(now)]).map(often))
            }
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::And(_)
            | Kind::Or(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Globally(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => {
                let Some(invariance) = find(body, is_invariance) else { return often(body) };
                // Either it ends whenever the body needs it, or from some point on it holds for ever.
                let (release, held) = release_parts(&invariance);
                let ended = held.clone().until(Formula::and([release, held.clone()]));
                let for_ever = often(&replace(body, &invariance, Formula::constant(true)));
                Formula::or([
                    often(&replace(body, &invariance, ended)),
                    Formula::and([held.globally().finally(), for_ever]),
                ])
            }
        };
        self.normalise(&simpler)
    }

    /// An equivalent formula with no eventuality under an invariance, outside limit formulas.
    fn lift(&mut self, formula: &Formula) -> Formula {
        if is_limit(formula) || self.classes.of(formula).persistence {
            return formula.clone();
        }
        if let Some(known) = self.lifted.get(formula) {
            return known.clone();
        }
        let lifted = match is_invariance(formula) {
            true => deeper(|| self.lift_invariance(formula)),
            false => formula.map_children(|operand| self.lift(operand)),
        };
        self.lifted.insert(formula.clone(), lifted.clone());
        lifted
    }

    fn lift_invariance(&mut self, formula: &Formula) -> Formula {
        let (release, held) = release_parts(formula);
        let released = Formula::and([release.clone(), held.clone()]);
        if find_eventuality(&release).is_some() {
            return self.lift(&Formula::or([held.clone().until(released), held.globally()]));
        }
        let Some(eventuality) = find_eventuality(&held) else { return formula.clone() };
        // Either its goal comes again and again, so that waiting is enough, or from some point on it is false.
        let (waiting, goal) = match eventuality.kind() {
            Kind::Until([waiting, goal]) => (waiting.clone(), goal),
            Kind::Finally(goal) => (Formula::constant(true), goal),
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::And(_)
            | Kind::Or(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Next(_)
            | Kind::Globally(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => unreachable!("{eventuality:?} is no eventuality"),
        };
        let patient = release.release(replace(&held, &eventuality, weak_until(&waiting, goal)));
        let without = replace(&held, &eventuality, Formula::constant(false)).globally();
        let again = Formula::and([goal.clone().finally().globally(), patient]);
        self.lift(&Formula::or([again, held.until(Formula::or([released, without]))]))
    }
}

/// The operands of `release R held`, reading `G held` as `false R held`.
fn release_parts(invariance: &Formula) -> (Formula, Formula) {
    match invariance.children() {
        [release, held] => (release.clone(), held.clone()),
        operands => (Formula::constant(false), operands[0].clone()),
    }
}
