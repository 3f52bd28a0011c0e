//! Which registers are timers, and which form rankings, by how their next values are written and by what reads them.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::predicate::Comparison;
use crate::ranking::Ranking;
use crate::signal::{Role, Signal};
use crate::term::{Operator, Term};
use crate::timer::Timer;
use crate::variable::{Type, Variable};

/// What has been seen of each variable, by its lowest bit.
#[derive(Default)]
pub(super) struct Counting(BTreeMap<Signal, Uses>);

#[derive(Default)]
struct Uses {
    /// A register whose next value only counts in this direction, holds, or is one of the constants.
    counter: Option<(Variable, bool, Vec<i64>)>,
    /// The values at which some comparison with a constant has another result than at the value below.
    thresholds: Vec<i64>,
    /// Something computes with it.
    is_operand: bool,
    /// The registers of its own type that it is compared with.
    rivals: Vec<Variable>,
}

impl Counting {
    pub fn define(&mut self, register: &Variable, later: &Term) {
        let (mut constants, mut directions) = (Vec::new(), FxHashSet::default());
        let mut is_counter = true;
        for_each_term([later], |term| {
            let operands = &term.application().terms[..];
            let is_own = |term: &Term| matches!(term.operator(), Operator::Variable(own) if **own == *register);
            let is_step =
                |term: &Term| term.range().is_some_and(|(low, high)| low >= 0 && high <= 1) && is_closed(term);
            match (term.operator(), operands) {
                (Operator::Ite | Operator::Min | Operator::Max, _) => return true,
                (Operator::Number(value), _) => constants.push(*value),
                (Operator::Add, [own, step] | [step, own]) if is_own(own) && is_step(step) => {
                    _ = directions.insert(true)
                }
                (Operator::Subtract, [own, step]) if is_own(own) && is_step(step) => _ = directions.insert(false),
                _ => is_counter &= is_own(term),
            }
            false
        });
        match Vec::from_iter(directions)[..] {
            [counts_up] if is_counter => self.of(register).counter = Some((register.clone(), counts_up, constants)),
            _ => self.compute([later]),
        }
    }

    pub fn compare(&mut self, comparison: Comparison, [left, right]: [&Term; 2]) {
        use Comparison::*;
        let (variable, constant, is_swapped) = match (left.operator(), right.operator()) {
            (Operator::Variable(variable), Operator::Number(constant)) => (variable, *constant, false),
            (Operator::Number(constant), Operator::Variable(variable)) => (variable, *constant, true),
            (Operator::Variable(one), Operator::Variable(other))
                if one.role == Role::Latch && other.role == Role::Latch && one.kind == other.kind =>
            {
                self.of(one).rivals.push((**other).clone());
                self.of(other).rivals.push((**one).clone());
                return self.compute([left, right]);
            }
            _ => return self.compute([left, right]),
        };
        let (at, above) = match comparison {
            Equal | NotEqual => (true, true),
            Less | GreaterOrEqual => (!is_swapped, is_swapped),
            Greater | LessOrEqual => (is_swapped, !is_swapped),
        };
        let thresholds = at.then_some(constant).into_iter().chain(above.then(|| constant.saturating_add(1)));
        self.of(variable).thresholds.extend(thresholds);
    }

    /// Notes that the values in these terms are read in full.
    pub fn compute<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>) {
        for_each_term(terms, |term| {
            if let Operator::Variable(variable) = term.operator() {
                self.of(variable).is_operand = true;
            }
            true
        });
    }

    fn of(&mut self, variable: &Variable) -> &mut Uses {
        self.0.entry(variable.bits[0]).or_default()
    }

    pub fn has_seen(&self, timer: &Timer) -> bool {
        self.0.contains_key(&timer.bits[0])
    }

    /// The registers that comparisons join, at any remove.
    pub fn rankings(&self) -> Vec<Ranking> {
        let (mut rankings, mut seen) = (Vec::new(), FxHashSet::default());
        for uses in self.0.values() {
            let (mut members, mut open) = (Vec::new(), Vec::from_iter(&uses.rivals));
            while let Some(register) = open.pop() {
                if seen.insert(register.bits[0]) {
                    open.extend(&self.0[&register.bits[0]].rivals);
                    members.push(register);
                }
            }
            members.sort_by_key(|register| register.bits[0]);
            let Some(&Type::Range { low, .. }) = members.first().map(|register| &register.kind) else { continue };
            let thresholds = members.iter().flat_map(|register| &self.0[&register.bits[0]].thresholds);
            let thresholds = thresholds.filter(|&&own| own > low).map(|own| own.abs_diff(low));
            rankings.extend(Ranking::new(members.iter().map(|register| register.bits.clone()).collect(), thresholds));
        }
        rankings
    }

    pub fn timers(self) -> impl Iterator<Item = Timer> {
        self.0.into_values().filter(|uses| !uses.is_operand).filter_map(|uses| {
            let (register, counts_up, constants) = uses.counter?;
            let Type::Range { low, high } = register.kind else { return None };
            // A constant starts a stretch, so that being set to it is a count from all values of a stretch or from none.
            let starts = constants.into_iter().map(|constant| constant.saturating_add((!counts_up).into()));
            let thresholds =
                uses.thresholds.into_iter().chain(starts).filter(|&own| own > low).map(|own| own.abs_diff(low));
            Some(Timer::new(register.bits, high.abs_diff(low), thresholds, counts_up)).filter(|own| own.top > 0)
        })
    }
}

/// Shows each term once, and its operands if `visit` says so. It does not enter conditions.
fn for_each_term<'a>(terms: impl IntoIterator<Item = &'a Term>, mut visit: impl FnMut(&Term) -> bool) {
    let (mut stack, mut seen) = (Vec::from_iter(terms), FxHashSet::default());
    while let Some(term) = stack.pop() {
        if seen.insert(term) && visit(term) {
            stack.extend(&term.application().terms);
        }
    }
}

/// Whether variables occur only in its conditions.
fn is_closed(term: &Term) -> bool {
    let mut is_closed = true;
    for_each_term([term], |own| {
        is_closed &= !matches!(own.operator(), Operator::Variable(_));
        true
    });
    is_closed
}
