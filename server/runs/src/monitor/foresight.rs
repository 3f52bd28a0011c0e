//! Finds the states of a watch from which no continuation satisfies its property, with decision diagrams.
//!
//! `next(x) == x + 1` is lost as soon as `x` is at its top, and `a -> X b` with `c -> X !b` as soon as both premises
//! hold. Most properties have no such state, and then gain nothing. Whatever is found is said in terms of the values that
//! the watch remembers.

use ctlstar_bdd::{Set, Space, Substitution};
use ctlstar_budget::{Quota, within};
use ctlstar_logic::{
    Comparison, Expression, Formula, Lowering, Paths, Register, Signal, Signals, Term, Type, TypedFormula, Variable,
    deeper,
};

use super::Watch;
use super::rewrite::compare;

/// Steps of the budget for one property, and for each part of that work that can be done without.
const STEPS: u64 = 3_000_000;
const OPTIONAL_STEPS: u64 = 500_000;
/// The most stretches of values that a result may tell apart.
const MOST_STRETCHES: usize = 400;

/// The steps after which the property is lost, though the watch has not seen it break. Nothing if they cost too much.
/// The watch has no past operator, and all its memory is among the registers of `signals`.
pub(super) fn dooms(signals: &Signals, is_finite: bool, watch: &Watch, quota: &mut Quota) -> Option<TypedFormula> {
    quota.run(|| within(STEPS, || search(signals, is_finite, watch))).flatten().flatten()
}

fn search(signals: &Signals, is_finite: bool, watch: &Watch) -> Option<TypedFormula> {
    let owed = TypedFormula::or(watch.owed.iter().filter(|_| is_finite).cloned());
    let formulas = [&[TypedFormula::or(watch.breaks.iter().cloned()), owed.clone()], &watch.recurring[..]].concat();
    let cone = signals.cone(formulas.iter().flat_map(TypedFormula::signals).collect());
    ctlstar_budget::spend(signals.len() as u64);
    let registers: Vec<_> = signals.registers().filter(|own| cone.contains(&own.variable.bits[0])).collect();
    if registers.is_empty() && watch.recurring.is_empty() && owed.as_constant() == Some(false) {
        return Some(TypedFormula::constant(false));
    }
    let mut needed = signals.without_registers();
    registers.iter().for_each(|&own| needed.define_register(own.clone()).expect("it was defined so before"));
    let mut lowering = Lowering::new(&needed, Paths::All);
    let formulas: Vec<_> = formulas.iter().map(|formula| lowering.formula(formula)).collect();
    let steps = Steps::new(lowering.signals(), &formulas);

    // The steps with which a finite trace may end. On infinite runs, there are none.
    let ends = match is_finite {
        true => steps.space.and_not(&steps.allowed, &steps.set(&formulas[1])),
        false => steps.space.constant(false),
    };
    let recurring: Vec<_> = formulas[2..].iter().map(|formula| steps.set(formula)).collect();
    let safe = steps.lasting(&ends);
    let fair = || if is_finite { steps.reaching(&ends) } else { steps.fair(&safe, &recurring) };
    let live = within(OPTIONAL_STEPS, fair).unwrap_or_else(|| safe.clone());

    let lost = steps.space.and_not(&steps.in_type, &live);
    let dooms = steps.space.and_not(&steps.leading_to(&lost), &ends);
    if dooms.is_empty() || within(OPTIONAL_STEPS, || steps.starts_in(&steps.reaching(&dooms))) == Some(false) {
        return Some(TypedFormula::constant(false));
    }
    let mut values = Values { space: &steps.space, registers: &registers, stretches: 0 };
    let is_lost = values.formula(&steps.space.simplify(&lost, &steps.in_type), 0)?;
    Some(if is_finite { TypedFormula::and([owed, is_lost]) } else { is_lost })
}

/// The watch as a transition system. A state is the values of the latches, and a step adds those of the ports.
struct Steps<'a> {
    signals: &'a Signals,
    space: Space,
    ports: Set,
    /// The states whose registers hold values of their types.
    in_type: Set,
    /// The steps that break nothing, and whose ports hold values of their types.
    allowed: Set,
}

impl<'a> Steps<'a> {
    /// The first formula says that a step breaks the property.
    fn new(signals: &'a Signals, formulas: &[Formula]) -> Self {
        let cone = signals.cone(formulas.iter().flat_map(Formula::signals).collect());
        let typed: Vec<_> =
            signals.typed_variables().filter(|own| own.bits.iter().any(|bit| cone.contains(bit))).collect();
        // Values meet in sums and comparisons, so their bits are interleaved, below the Booleans in the order of use.
        let mut order = indexmap::IndexSet::<Signal>::from_iter(formulas.iter().flat_map(Formula::signals));
        order.extend(cone.iter().chain(typed.iter().flat_map(|own| &own.bits)));
        let place = |bit: &Signal| {
            let variable = signals.variable_of(*bit).filter(|own| own.bits.len() > 2)?;
            variable.bits.iter().position(|own| own == bit)
        };
        order.sort_by_cached_key(place);
        let space = Space::new(order.iter().copied().collect());
        let ports = space.signal_set(order.iter().copied().filter(|&bit| !signals.is_latch(bit)));
        let in_type = |is_latch: bool| {
            let chosen = typed.iter().filter(|own| signals.is_latch(own.bits[0]) == is_latch);
            Formula::and(chosen.map(|own| own.in_type()))
        };
        let [in_type, allowed] = [in_type(true), Formula::and([in_type(false), !formulas[0].clone()])]
            .map(|formula| space.apply(|bdds| bdds.of_formula(&formula)));
        Self { signals, space, ports, in_type, allowed }
    }

    fn set(&self, formula: &Formula) -> Set {
        self.space.apply(|bdds| bdds.of_formula(formula))
    }

    fn starts_in(&self, states: &Set) -> bool {
        self.space.with(|bdds| bdds.eval(states.bdd(), &self.signals.first_latches()))
    }

    /// The allowed steps that lead into some states.
    fn leading_to(&self, states: &Set) -> Set {
        let next = |bit: Signal| Some((bit, self.set(&self.signals.latch(bit)?.next)));
        let step: Substitution = self.space.substitution(self.space.support(states).into_iter().filter_map(next));
        self.space.and(&self.allowed, &self.space.substitute(states, &step))
    }

    /// The states that have a step into `states`, or one of the `steps`.
    fn before(&self, states: &Set, steps: &Set) -> Set {
        self.space.exists(&self.space.or(&self.leading_to(states), steps), &self.ports)
    }

    /// The states from which a run can go on for ever, or come to one of the `ends`.
    fn lasting(&self, ends: &Set) -> Set {
        let spare = self.space.not(&self.in_type);
        fixpoint(self.space.constant(true), |states| self.space.or(&self.before(states, ends), &spare))
    }

    /// The states from which a run can come to one of the `steps`.
    fn reaching(&self, steps: &Set) -> Set {
        fixpoint(self.space.constant(false), |states| self.before(states, steps))
    }

    /// Those of the `lasting` states from which a run can take a step of each set again and again.
    fn fair(&self, lasting: &Set, recurring: &[Set]) -> Set {
        fixpoint(lasting.clone(), |states| {
            let stays = self.leading_to(states);
            let reaching = recurring.iter().map(|steps| self.reaching(&self.space.and(steps, &stays)));
            reaching.fold(states.clone(), |states, reaching| self.space.and(&states, &reaching))
        })
    }
}

fn fixpoint(mut set: Set, next: impl Fn(&Set) -> Set) -> Set {
    loop {
        let next = next(&set);
        if next == set {
            return set;
        }
        set = next;
    }
}

/// Says in values what a set of states says in bits.
struct Values<'a> {
    space: &'a Space,
    registers: &'a [&'a Register],
    stretches: usize,
}

impl Values<'_> {
    /// That the next state is in a set which depends only on the registers from the `first` on.
    fn formula(&mut self, states: &Set, first: usize) -> Option<TypedFormula> {
        let support = self.space.support(states);
        let matters = |register: &&Register| register.variable.bits.iter().any(|bit| support.contains(bit));
        let Some(position) = self.registers[first..].iter().position(matters) else {
            return Some(TypedFormula::constant(states.is_full()));
        };
        let (register, later) = (&self.registers[first + position].variable, &self.registers[first + position].later);
        let mut stretches = Vec::new();
        self.split(states, register, register.bits.len(), 0, &mut stretches)?;
        let last = (register.kind.count() - 1) as u64;
        let ends = stretches.iter().skip(1).map(|(start, _)| start - 1).chain([last]);
        let mut cases = Vec::new();
        for ((start, rest), end) in stretches.iter().zip(ends) {
            let rest = deeper(|| self.formula(rest, first + position + 1))?;
            cases.push(TypedFormula::and([is_within(later, &register.kind, *start, end), rest]));
        }
        Some(TypedFormula::or(cases))
    }

    /// Adds the stretches of codes from `start` on that differ in their lowest `bits`, each with what is left of the set.
    fn split(
        &mut self,
        states: &Set,
        register: &Variable,
        bits: usize,
        start: u64,
        stretches: &mut Vec<(u64, Set)>,
    ) -> Option<()> {
        let support = self.space.support(states);
        if u128::from(start) >= register.kind.count() {
            return Some(());
        }
        if register.bits[..bits].iter().any(|bit| support.contains(bit)) {
            for value in [false, true] {
                let half = self.space.cofactor(states, register.bits[bits - 1], value);
                self.split(&half, register, bits - 1, start | u64::from(value) << (bits - 1), stretches)?;
            }
        } else if stretches.last().is_none_or(|(_, rest)| rest != states) {
            stretches.push((start, states.clone()));
            self.stretches += 1;
        }
        (self.stretches <= MOST_STRETCHES).then_some(())
    }
}

/// That a value has one of the positions from `first` to `last` in a type.
fn is_within(value: &Expression, kind: &Type, first: u64, last: u64) -> TypedFormula {
    let (is_lowest, is_highest) = (first == 0, u128::from(last) + 1 == kind.count());
    let number = |position: u64| kind.bounds().0.wrapping_add_unsigned(position);
    match (value, kind) {
        _ if is_lowest && is_highest => TypedFormula::constant(true),
        (Expression::Formula(formula), _) => formula.clone().iff(TypedFormula::constant(is_highest)),
        (Expression::Term(term), Type::Enum(names)) => {
            let is = |name: &String| TypedFormula::compare(Comparison::Equal, term.clone(), Term::name(name));
            let names = &names.values[first as usize..=last as usize];
            TypedFormula::or(names.iter().map(|name| is(name).expect("both are of enums")))
        }
        (Expression::Term(term), _) if first == last => compare(term, Comparison::Equal, number(first)),
        (Expression::Term(term), _) => {
            let from = (!is_lowest).then(|| compare(term, Comparison::GreaterOrEqual, number(first)));
            let to = (!is_highest).then(|| compare(term, Comparison::LessOrEqual, number(last)));
            TypedFormula::and(from.into_iter().chain(to))
        }
    }
}
