//! How a variable gets its value: by a condition, by a chain of them, or by a tree.

use ctlstar_budget::within;
use ctlstar_logic::{Expression, Formula, TypedFormula, Variable};
use ctlstar_machine::Literal;
use ctlstar_program::Decision;

use crate::atoms::Cost;
use crate::cover::{Cover, SHORT};
use crate::expressions::constant;
use crate::factor::Condition;
use crate::interlocks::Interlocks;
use crate::list::List;
use crate::samples::{Samples, Set, points, size};
use crate::world::World;

/// A chain or a tree has no more different values than this.
const MOST_VALUES: usize = 24;
/// With more values left, a chain takes them in their order, and not the one with the shortest condition first.
const MOST_VALUES_COMPARED: usize = 4;
/// What it costs a reader that a chain has a value once more.
const REPEAT_COST: u32 = 5;
const CHAIN_STEPS: u64 = 15_000_000;

/// What a rule has to compute: an output, or the next value of some memory.
pub(crate) struct Target {
    pub variable: Variable,
    /// Its code.
    pub bits: Vec<Literal>,
}

/// A value, and the steps in which the target has it.
#[derive(Clone)]
pub(crate) struct Case {
    pub value: Expression,
    pub is_right: Literal,
}

pub(crate) struct Choice {
    pub decision: Decision,
    pub cost: u32,
    pub conditions: usize,
}

impl Target {
    pub fn case(&self, world: &mut World, value: Expression) -> Case {
        Case { is_right: world.has_value(&self.variable, &self.bits, &value), value }
    }

    pub fn always_is(&self, world: &mut World, value: &Expression) -> bool {
        let is_right = self.case(world, value.clone()).is_right;
        !world.is_possible(&[!is_right])
    }

    /// Values of which one is right in each step `among` some: those of `preferred` that are needed, and then constants.
    pub fn cases(&self, world: &mut World, among: Literal, preferred: &[Expression]) -> Option<Vec<Case>> {
        let preferred: Vec<_> = preferred.iter().map(|value| self.case(world, value.clone())).collect();
        let (mut cases, mut constants) = (Vec::new(), Vec::new());
        let mut is_open = among;
        for case in preferred {
            if world.is_possible(&[is_open, case.is_right]) {
                is_open = world.aig.and(is_open, !case.is_right);
                cases.push(case);
            }
        }
        while world.is_possible(&[is_open]) {
            let value = self.variable.kind.decode(&world.values_found(&self.bits))?;
            let case = self.case(world, constant(value.clone()));
            is_open = world.aig.and(is_open, !case.is_right);
            constants.push((self.variable.kind.position(&value), case));
            if constants.len() > MOST_VALUES {
                return None;
            }
        }
        // The lowest value is most likely the safe one, so it comes last, where it needs no condition.
        constants.sort_by_key(|&(position, _)| (position == Some(0), position));
        cases.splice(0..0, constants.into_iter().map(|(_, case)| case));
        // The first of the preferred values is the last to go, and ends a chain.
        let first = cases.iter().position(|case| !is_constant(&case.value)).unwrap_or(cases.len());
        cases[first..].reverse();
        let mut position = 0;
        while position + 1 < cases.len() {
            let others = cases.iter().enumerate().filter(|own| own.0 != position).map(|own| !own.1.is_right);
            if world.is_possible(&Vec::from_iter(others.chain([among]))) {
                position += 1
            } else {
                _ = cases.remove(position)
            }
        }
        Some(cases)
    }
}

/// Drops one formula after the other, from the last, wherever it is needless beside those that remain.
fn thinned(
    mut formulas: Vec<TypedFormula>,
    mut is_needless: impl FnMut(&[TypedFormula], &TypedFormula) -> bool,
) -> Vec<TypedFormula> {
    for position in (0..formulas.len()).rev() {
        let own = formulas.remove(position);
        if !is_needless(&formulas, &own) {
            formulas.insert(position, own);
        }
    }
    formulas
}

fn is_constant(value: &Expression) -> bool {
    value.signals().is_empty()
}

impl Samples<'_> {
    /// `needed && (forcing || more)`. It leaves out the forcing conditions that add nothing, and the needed ones that
    /// add nothing and are not worth their memory.
    pub fn condition(
        &mut self,
        function: Literal,
        Interlocks { needed, forcing, .. }: &Interlocks,
        costs_memory: &dyn Fn(&TypedFormula) -> bool,
    ) -> Option<Choice> {
        let is_allowed = self.world.literal(&Formula::and(needed.clone()));
        let is_forced = self.world.literal(&Formula::or(forcing.clone()));
        let (on, off) = (self.world.aig.and(function, !is_forced), self.world.aig.and(!function, is_allowed));
        let Cover { formula: more, cost, conditions } = self.cover(on, off)?;

        let world = &mut *self.world;
        let without_needed = |reason: &TypedFormula| {
            let adds_something = |own: &&TypedFormula| {
                let fails = !world.literal(own);
                world.is_possible(&[is_allowed, fails])
            };
            Formula::and(reason.conjuncts().iter().filter(adds_something).cloned())
        };
        let forcing = forcing.iter().map(without_needed).collect();
        let forcing = thinned(forcing, |others, _| {
            let is_on = world.literal(&Formula::or(others.iter().cloned().chain([more.clone()])));
            !world.is_possible(&[function, !is_on])
        });
        let reason = Formula::or(forcing.into_iter().chain([more]));
        let needed = thinned(needed.clone(), |others, own| {
            let is_on = world.literal(&Formula::and(others.iter().cloned().chain([reason.clone()])));
            costs_memory(own) && !world.is_possible(&[!function, is_on])
        });
        Some(Choice { decision: Formula::and(needed.into_iter().chain([reason])).into(), cost, conditions })
    }

    /// The file's cases, and then the shortest of three chains: one of constants, one that may also keep the previous
    /// value, which is the first of `values`, and one with all of those.
    pub fn shortest_chain(
        &mut self,
        target: &Target,
        interlocks: &Interlocks,
        values: &[Expression],
    ) -> Option<Choice> {
        let mut links: Vec<_> =
            interlocks.cases.iter().map(|(when, value)| (when.clone(), value.clone().into())).collect();
        let is_open = !self.world.literal(&Formula::or(links.iter().map(|(when, _)| when.clone())));
        if !self.world.is_possible(&[is_open]) {
            let (_, last) = links.pop()?;
            return Some(Choice { conditions: links.len(), cost: 0, decision: Decision::chain(links, last) });
        }
        let mut values = values.to_vec();
        values.retain(|value| interlocks.cases.iter().all(|(_, own)| own != value));
        let (mut tried, mut chains) = (Vec::<Vec<Expression>>::new(), Vec::new());
        for count in [0, values.len().min(1), values.len()] {
            let Some(cases) = target.cases(self.world, is_open, &values[..count]) else { continue };
            let own: Vec<_> = cases.iter().map(|case| case.value.clone()).collect();
            if !tried.contains(&own) {
                let price = Cost::Added as u32 * own.iter().filter(|value| !is_constant(value)).count() as u32;
                let list = within(CHAIN_STEPS, || self.chain_by_priority(is_open, &cases)).flatten();
                let is_hard = list.as_ref().is_none_or(|list| list.conditions > 4 * SHORT);
                let chain =
                    (!is_hard).then(|| within(CHAIN_STEPS / 2, || self.chain(is_open, cases))).flatten().flatten();
                chains.extend(chain.into_iter().chain(list).map(|own| Choice { cost: own.cost + price, ..own }));
                tried.push(own);
                if is_hard {
                    break;
                }
            }
        }
        let best = chains.into_iter().min_by_key(|chain| chain.cost)?;
        Some(Choice { decision: Decision::chain(links, best.decision), ..best })
    }

    /// An `if` chain in which a value may come several times.
    fn chain_by_priority(&mut self, among: Literal, cases: &[Case]) -> Option<Choice> {
        let List { links, otherwise } = self.list(among, &Vec::from_iter(cases.iter().map(|case| case.is_right)))?;
        let repeats = (links.len() + 1).saturating_sub(cases.len()) as u32;
        let (mut chain, mut is_open, mut cost, mut conditions) = (Vec::new(), among, repeats * REPEAT_COST, 0);
        for (form, case) in links {
            let (formula, own) = (self.formula(&form), form.conditions());
            let mut link = Cover { formula, cost: self.cost(&own), conditions: own.len() };
            let holds = self.world.literal(&link.formula);
            // Its cubes were found one by one, and may have a shorter sum.
            if (3..=SHORT).contains(&own.len()) {
                let (on, off) =
                    (self.world.aig.and(is_open, holds), self.world.aig.and(is_open, !cases[case].is_right));
                link = self.cover(on, off).filter(|other| other.cost < link.cost).unwrap_or(link);
            }
            let holds = self.world.literal(&link.formula);
            (is_open, cost, conditions) =
                (self.world.aig.and(is_open, !holds), cost + link.cost, conditions + link.conditions);
            chain.push((link.formula, cases[case].value.clone().into()));
        }
        Some(Choice { decision: Decision::chain(chain, cases[otherwise].value.clone()), cost, conditions })
    }

    /// An `if` chain with each value once. Each condition may hold where an earlier one does, or where a later value is right too.
    fn chain(&mut self, mut is_open: Literal, mut cases: Vec<Case>) -> Option<Choice> {
        let (mut links, mut cost, mut conditions) = (Vec::new(), 0, 0);
        while cases.len() > 1 {
            let tried = match cases.len() {
                2 if cases.iter().all(|case| is_constant(&case.value)) => 1,
                ..=MOST_VALUES_COMPARED => cases.len(),
                _ => 1,
            };
            let covers = (0..tried).filter_map(|own| {
                let others = cases.iter().enumerate().filter(|other| other.0 != own).map(|other| !other.1.is_right);
                let on = self.world.aig.and_all(others.chain([is_open]));
                let off = self.world.aig.and(is_open, !cases[own].is_right);
                Some((own, self.cover(on, off)?))
            });
            let (own, cover) = covers.min_by_key(|(_, cover)| cover.cost)?;
            let value = cases.remove(own).value;
            let holds = self.world.literal(&cover.formula);
            is_open = self.world.aig.and(is_open, !holds);
            (cost, conditions) = (cost + cover.cost, conditions + cover.conditions);
            if cover.formula != Formula::constant(false) {
                links.push((cover.formula, value.into()));
            }
        }
        Some(Choice { decision: Decision::chain(links, cases.pop()?.value), cost, conditions })
    }

    /// A decision tree. Each node asks for the atom that sorts its samples best.
    pub fn tree(&mut self, cases: &[Case], most_leaves: usize) -> Option<Decision> {
        self.watch(cases.iter().map(|case| case.is_right).chain([Literal::TRUE]).collect());
        let mut leaves_left = most_leaves;
        self.subtree(cases, &[], &mut leaves_left)
    }

    fn subtree(&mut self, cases: &[Case], path: &[Condition], leaves_left: &mut usize) -> Option<Decision> {
        let literals: Vec<_> = path.iter().map(|&condition| self.literal(condition)).collect();
        let atom = loop {
            let mut sets: Vec<_> = self.sets.iter().map(|set| self.within(set, path)).collect();
            let all = sets.pop().expect("the last set is of all samples");
            if let Some(case) = sets.iter().rposition(|set| *set == all) {
                if self.find(&[literals.as_slice(), &[!cases[case].is_right]].concat()) {
                    continue;
                }
                *leaves_left = leaves_left.checked_sub(1)?;
                return Some(cases[case].value.clone().into());
            }
            if let Some(atom) = self.best_split(&all, &sets) {
                break atom;
            }
            let one = points(&all).next()?;
            let same = sets.iter().find(|set| set[one.0] >> one.1 & 1 == 1)?;
            let others: Set = all.iter().zip(same).map(|(all, same)| all & !same).collect();
            let other = points(&others).next()?;
            self.separate([one, other]).then_some(())?;
        };
        let then = self.subtree(cases, &[path, &[(atom, true)]].concat(), leaves_left)?;
        let otherwise = self.subtree(cases, &[path, &[(atom, false)]].concat(), leaves_left)?;
        Some(Decision::If(self.atoms[atom].formula.clone(), then.into(), otherwise.into()))
    }

    /// By Gini's measure. Nothing if each atom is the same in all of the samples.
    fn best_split(&self, all: &Set, by_case: &[Set]) -> Option<usize> {
        let count = size(all);
        let purity = |condition: Condition| {
            let squares: u64 = by_case.iter().map(|set| u64::from(self.count(set, condition)).pow(2)).sum();
            (squares << 16) / u64::from(self.count(all, condition))
        };
        let splitting = (0..self.atoms.len()).filter(|&atom| (1..count).contains(&self.count(all, (atom, true))));
        splitting.rev().max_by_key(|&atom| purity((atom, true)) + purity((atom, false)))
    }
}
