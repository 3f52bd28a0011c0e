//! Turns each property into formulas about the present and the past, and the memory that those need.
//!
//! A property is cut into a [`skeleton`] of future operators over atoms that a step can evaluate. Most skeletons are
//! watched by their [`obligations`], and any other by an [`automaton`]. Both take the atoms as independent, and so may
//! notice a break late. [`foresight`] then adds the states from which no continuation is left.

mod automaton;
mod flags;
mod foresight;
mod hindsight;
mod memory;
mod obligations;
mod rewrite;
mod skeleton;

use std::collections::BTreeSet;
use std::ops::Range;

use ctlstar_budget::{Quota, within};
use ctlstar_logic::{Expression, Formula, Kind, Logic, Signal, Signals, Specification, TypedFormula, Variable, deeper};
use ctlstar_program::{Draft, read};
use ctlstar_spec::Vocabulary;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use self::automaton::Automaton;
use self::hindsight::{Hindsight, LateRegisters};
use self::memory::Memory;
use self::rewrite::{Rewrite, from_step};
use self::skeleton::Skeleton;

/// A property is read up to this many steps late before an automaton is tried, which is exact but harder to read.
const SHORT_LAG: u32 = 2;
/// Steps of the budget for one automaton, and for the foresight of all properties together: about a second each.
const AUTOMATON_STEPS: u64 = 20_000_000;
const FORESIGHT_STEPS: u64 = 20_000_000;

/// What evaluates a specification's properties over a run.
#[derive(Clone, Debug)]
pub struct Monitor {
    /// One for each item. Then one for each property whose items can rule each other out.
    pub checks: Vec<Check>,
    /// Some search for the states without a continuation was given up, so a break may be seen a few steps late.
    pub lacks_foresight: bool,
    /// It has the memory, and no rule.
    pub(crate) draft: Draft,
    signals: Signals,
    properties: Vec<Property>,
    is_finite: bool,
    pub(crate) ports: Vec<Variable>,
    /// The specification's registers, each with its value.
    pub(crate) registers: Vec<(Variable, Expression)>,
    pub(crate) probes: Vec<TypedFormula>,
}

/// Its formulas read only one step of [`Monitor::signals`].
#[derive(Clone, Debug)]
pub struct Check {
    pub items: Range<usize>,
    pub is_assumption: bool,
    /// Some run breaks it after finitely many steps, as far as the monitor can tell.
    pub can_break: bool,
    pub can_owe: bool,
    pub unjudged: Option<Unjudged>,
    /// This step breaks it, or leaves it no continuation.
    pub broken: TypedFormula,
    /// The first of those two.
    pub(crate) visibly_broken: TypedFormula,
    pub triggered: TypedFormula,
    /// It waits for something after this step. A finite trace that ends there breaks it.
    pub owed: TypedFormula,
}

/// Why a run that does not break a property says little about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unjudged {
    /// It speaks of other runs too.
    Branching,
    /// Only an infinite run can break it.
    Endless,
    /// A break is seen up to this many steps late.
    Late(u32),
    /// Some part of it has no monitor within the limits.
    TooLarge,
}

/// A property as it is written.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Property {
    /// What its flag is called, and its memory after it.
    pub name: String,
    /// What a comment calls it.
    pub cited: String,
    /// Its conjuncts.
    pub items: Range<usize>,
}

/// What watches one item. Each list is a disjunction, but `recurring`.
#[derive(Default)]
struct Watch {
    breaks: Vec<TypedFormula>,
    owed: Vec<TypedFormula>,
    /// Each of these holds again and again on an infinite run that satisfies the item.
    recurring: Vec<TypedFormula>,
    unjudged: Option<Unjudged>,
}

impl Watch {
    fn add(&mut self, other: &Self) {
        self.breaks.extend_from_slice(&other.breaks);
        self.owed.extend_from_slice(&other.owed);
        self.recurring.extend_from_slice(&other.recurring);
        self.unjudged = self.unjudged.filter(|&own| own == Unjudged::TooLarge).or(other.unjudged).or(self.unjudged);
    }
}

impl Monitor {
    /// `probes` are further formulas about the present and the past, for [`crate::Evaluator::probe`].
    pub fn new(specification: &Specification, probes: &[TypedFormula]) -> Self {
        let property = |item: usize| Property { name: "property".into(), cited: String::new(), items: item..item + 1 };
        let properties = (0..specification.items.len()).map(property).collect();
        Self::of_properties(specification, properties, Vocabulary::default(), probes)
    }

    /// `properties` cover the items, in their order.
    pub fn of_properties(
        specification: &Specification,
        properties: Vec<Property>,
        vocabulary: Vocabulary,
        probes: &[TypedFormula],
    ) -> Self {
        let (mut late, signals) = LateRegisters::new(&specification.signals);
        let mut memory = Memory::new(Draft::observing(&signals, vocabulary), signals.alive());
        let (mut checks, mut watches) = (Vec::new(), Vec::new());
        let names = properties.iter().flat_map(|own| own.items.clone().map(|_| own.name.as_str()));
        for (item, (name, index)) in numbered(names).into_iter().enumerate() {
            memory.serve(name, index);
            let meaning = late.formula(&specification.meaning_of(&specification.items[item]));
            let formula = if meaning.has_quantifier() { on_one_path(&meaning) } else { meaning.clone() };
            let mut watch = watch(&signals.on_trace(&formula), &mut memory);
            watch.unjudged = watch.unjudged.or(meaning.has_quantifier().then_some(Unjudged::Branching));
            for formula in [&mut watch.breaks, &mut watch.owed, &mut watch.recurring].into_iter().flatten() {
                *formula = memory.present(formula);
            }
            let is_assumption = specification.items[item].section.is_assumption();
            let triggered = memory.present(&trigger(&formula, signals.alive()));
            checks.push(Check::new(item..item + 1, is_assumption, &watch, triggered));
            watches.push(watch);
        }
        memory.serve("probe", None);
        let probes = probes.iter().map(|probe| memory.present(&late.formula(probe))).collect();
        let with_value = |own: &Variable| (own.clone(), memory.value(&late.expression(&read(own))));
        let registers = specification.signals.registers().map(|own| &own.variable).map(with_value).collect();

        let (is_finite, ports) = (signals.is_finite(), crate::ports(&signals));
        let (signals, draft) = (memory.draft.with_registers(), memory.draft);
        let mut monitor =
            Self { checks, lacks_foresight: false, draft, signals, properties, is_finite, ports, registers, probes };
        monitor.foresee(&watches);
        monitor.checks.iter_mut().for_each(|check| check.classify(is_finite));
        monitor
    }

    /// The specification's signals, with its outputs as inputs; then the memory. All of that is defined as registers.
    pub fn signals(&self) -> &Signals {
        &self.signals
    }

    /// Gives each item its foresight, and adds a check for each property whose items together foresee more.
    fn foresee(&mut self, watches: &[Watch]) {
        let mut quota = Quota(FORESIGHT_STEPS);
        let mut dooms = |watch: &Watch| {
            let dooms = foresight::dooms(&self.signals, self.is_finite, watch, &mut quota);
            self.lacks_foresight |= dooms.is_none();
            dooms
        };
        for (check, watch) in self.checks.iter_mut().zip(watches) {
            if let Some(dooms) = dooms(watch) {
                check.broken = TypedFormula::or([check.broken.clone(), dooms]);
                check.unjudged = check.unjudged.filter(|why| !matches!(why, Unjudged::Late(_)));
            }
        }
        for items in self.properties.iter().map(|property| property.items.clone()).filter(|items| items.len() > 1) {
            let mut whole = Watch::default();
            watches[items.clone()].iter().for_each(|watch| whole.add(watch));
            let alone = TypedFormula::or(self.checks[items.clone()].iter().map(|check| check.broken.clone()));
            whole.breaks.push(alone.clone());
            if let Some(dooms) = dooms(&whole).filter(|dooms| dooms.as_constant() != Some(false)) {
                let is_assumption = self.checks[items.start].is_assumption;
                let check = Check::new(items, is_assumption, &Watch::default(), TypedFormula::constant(false));
                self.checks.push(Check { broken: TypedFormula::and([dooms, !alone]), ..check });
            }
        }
    }
}

/// Each name with its place among the equal ones, if there are several. Those make an array.
fn numbered<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<(&'a str, Option<u32>)> {
    let (mut counts, mut seen) = (FxHashMap::<&str, u32>::default(), FxHashMap::<&str, u32>::default());
    names.clone().for_each(|name| *counts.entry(name).or_default() += 1);
    let owner = |name| {
        let place = seen.entry(name).or_default();
        *place += 1;
        (name, (counts[name] > 1).then_some(*place - 1))
    };
    names.map(owner).collect()
}

impl Check {
    fn new(items: Range<usize>, is_assumption: bool, watch: &Watch, triggered: TypedFormula) -> Self {
        let broken = TypedFormula::or(watch.breaks.iter().cloned());
        Self {
            items,
            is_assumption,
            can_break: false,
            can_owe: false,
            unjudged: watch.unjudged,
            visibly_broken: broken.clone(),
            broken,
            triggered,
            owed: TypedFormula::or(watch.owed.iter().cloned()),
        }
    }

    /// The ports and the memory that it is judged by.
    pub(crate) fn reads(&self) -> Vec<Signal> {
        [self.broken.signals(), self.owed.signals()].concat()
    }

    fn classify(&mut self, is_finite: bool) {
        self.can_break = self.broken.as_constant() != Some(false);
        self.can_owe = self.owed.as_constant() != Some(false);
        self.unjudged = self.unjudged.or((self.can_owe && !self.can_break && !is_finite).then_some(Unjudged::Endless));
    }
}

/// An LTL formula that holds on each path on which this one does: `A φ` becomes `φ`, and `E φ` becomes true.
pub fn on_one_path<L: Logic>(formula: &Formula<L>) -> Formula<L> {
    formula.nnf().substitute(|part| match part.operator() {
        Some(Kind::Exists(_) | Kind::Coalition(..)) => Some(Formula::constant(true)),
        Some(Kind::Not(inner)) if inner.as_coalition().is_some() => Some(Formula::constant(true)),
        Some(Kind::All(body)) => Some(deeper(|| on_one_path(body))),
        _ => (!part.has_quantifier()).then(|| part.clone()),
    })
}

/// Watches a formula without quantifiers, in the most readable way that suits each of its conjuncts.
fn watch(formula: &TypedFormula, memory: &mut Memory) -> Watch {
    if let Some(skeleton) = fitting(formula, SHORT_LAG, memory.alive) {
        return obligations::watch(&skeleton, memory);
    }
    let mut whole = Watch::default();
    formula.split().iter().for_each(|part| whole.add(&watch_conjunct(part, memory)));
    whole
}

fn watch_conjunct(formula: &TypedFormula, memory: &mut Memory) -> Watch {
    if let Some(skeleton) = fitting(formula, SHORT_LAG, memory.alive) {
        return obligations::watch(&skeleton, memory);
    }
    let skeleton = Skeleton::new(formula, 0, memory.alive);
    if let Some(automaton) = within(AUTOMATON_STEPS, || Automaton::new(&skeleton, memory.is_finite())).flatten() {
        return automaton.watch(&skeleton, memory);
    }
    match fitting(formula, u32::MAX - 1, memory.alive) {
        Some(skeleton) => {
            Watch { unjudged: Some(Unjudged::Late(skeleton.lag)), ..obligations::watch(&skeleton, memory) }
        }
        None => Watch { unjudged: Some(Unjudged::TooLarge), ..Watch::default() },
    }
}

/// The skeleton with the least lag that its obligations can watch. A finite trace would end before a lag is made up.
fn fitting(formula: &TypedFormula, longest: u32, alive: Option<Signal>) -> Option<Skeleton> {
    let longest = if alive.is_some() { 0 } else { longest };
    let reaches = formula.subformulas().into_iter().filter_map(TypedFormula::look_ahead);
    let lags: BTreeSet<_> = reaches.chain([0]).filter(|&lag| lag <= longest).collect();
    let mut skeletons = lags.into_iter().map(|lag| Skeleton::new(formula, lag, alive));
    skeletons.find(|skeleton| obligations::fits(&skeleton.formula))
}

/// The steps in which a property asks for something: those of its premise, or those in which its goal is not met.
fn trigger(formula: &TypedFormula, alive: Option<Signal>) -> TypedFormula {
    let Some(Kind::Globally(body)) = formula.operator() else { return !from_step(1) };
    let premise = match body.operator() {
        Some(Kind::Implies([premise, _])) => premise.clone(),
        Some(Kind::Finally(goal)) => !goal.clone(),
        Some(Kind::Or(parts)) if body.has_temporal() => {
            !TypedFormula::or(parts.iter().filter(|part| !part.has_temporal()).cloned())
        }
        _ => TypedFormula::constant(true),
    };
    match premise.look_ahead().filter(|&steps| steps <= SHORT_LAG) {
        Some(steps) => TypedFormula::and([from_step(steps), Hindsight::new(alive).of(&premise, steps)]),
        None => TypedFormula::constant(true),
    }
}
