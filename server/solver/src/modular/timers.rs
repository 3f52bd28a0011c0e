//! A problem whose timers hold only the stretch that they are in.
//!
//! For each timer a new signal says whether it is at its stretch's exit. If not, it acts as at the entry. Everything
//! else reads the timer only by its thresholds, and so cannot tell this from the real value. A real timer that keeps
//! counting does come to the exit, and whoever sets the new signal has to respect that.

use ctlstar_logic::{
    Formula, Latch, Outline, Problem, Role, Signal, Signals, Stretch, Timer, constant_bits, equals, less,
};

use super::abstraction::StandIns;
use crate::translate::objective::Classes;

pub(super) struct Abstraction {
    /// The given problem's signals, and then the new ones.
    pub problem: Problem,
    /// For each timer, that it does not count for ever.
    pub timers_end: Vec<Formula>,
    role: Role,
    pub stand_ins: StandIns,
}

/// The new signals of one timer.
struct Stand {
    stretches: Vec<Stretch>,
    /// The number of the stretch, the lowest bit first.
    number: Vec<Signal>,
    at_exit: Signal,
}

impl Abstraction {
    /// With [`Role::Input`] the environment ends the stretches, and a win holds for timers of any length. With
    /// [`Role::Output`] the system does, and a loss holds for any length.
    pub fn new(given: &Problem, exact_steps: u64, role: Role) -> Self {
        let mut signals = given.signals.clone();
        let timers: Vec<_> =
            given.signals.timers().map(|timer| (timer, Stand::new(timer, exact_steps, role, &mut signals))).collect();
        let formulas = timers.iter().flat_map(|(timer, stand)| timer.bits.iter().copied().zip(stand.value(timer)));
        let (mut stand_ins, mut fairness) =
            (StandIns { formulas: formulas.collect(), ..StandIns::default() }, Vec::new());
        for (timer, stand) in &timers {
            let latches = || timer.bits.iter().map(|&bit| given.signals.latch(bit).expect("a timer's bit is a latch"));
            let now: Vec<_> = timer.bits.iter().copied().map(Formula::atom).collect();
            let next: Vec<_> = latches().map(|latch| latch.next.clone()).collect();
            let first: Vec<_> = latches().map(|latch| Formula::constant(latch.first)).collect();
            for ((&signal, first), next) in stand.number.iter().zip(stand.number_of(&first)).zip(stand.number_of(&next))
            {
                signals.define_latch(
                    signal,
                    Latch { first: first.as_constant() == Some(true), next: stand_ins.abstracted(&next) },
                );
            }
            let is_at_exit = Formula::or(stand.stretches.iter().map(|stretch| equals(&now, stretch.exit)));
            let counts = if timer.counts_up { less(&now, &next) } else { less(&next, &now) };
            fairness.push(stand_ins.abstracted(&Formula::or([is_at_exit.clone(), !counts])).finally().globally());
            stand_ins
                .meanings
                .extend(stand.number.iter().copied().zip(stand.number_of(&now)).chain([(stand.at_exit, is_at_exit)]));
            stand_ins.bits.insert(stand.at_exit, timer.bits.iter().rev().copied().collect());
        }

        Self { problem: stand_ins.problem(given, signals), timers_end: fairness, role, stand_ins }
    }

    /// The problem, with the promise of whoever ends the stretches to do so.
    pub fn fair_problem(&self) -> Problem {
        let (formula, fairness) = (&self.problem.formula, Formula::and(self.timers_end.clone()));
        self.problem.with_formula(match self.role {
            Role::Input => assuming(formula, &fairness),
            Role::Output | Role::Latch => Formula::and([formula.clone(), fairness]),
        })
    }
}

impl Stand {
    fn new(timer: &Timer, exact_steps: u64, role: Role, signals: &mut Signals) -> Self {
        let stretches = timer.stretches(exact_steps);
        let mut add = |stem: &str, role| signals.add(format!("{stem}{}", signals.len()), role);
        let number = (0..stretches.len().next_power_of_two().ilog2()).map(|_| add("stretch", Role::Latch)).collect();
        Self { stretches, number, at_exit: add("exit", role) }
    }

    /// The bits of the value that stands for the timer's. A spare number counts as the last stretch.
    fn value(&self, timer: &Timer) -> Vec<Formula> {
        let bit = |place: usize| {
            let of = |value: u64| Formula::constant(value >> place & 1 == 1);
            let cases = self.stretches.iter().map(|own| Formula::atom(self.at_exit).ite(of(own.exit), of(own.entry)));
            let halve = |cases: Vec<Formula>, &bit| {
                cases
                    .chunks(2)
                    .map(|pair| Formula::atom(bit).ite(pair[pair.len() - 1].clone(), pair[0].clone()))
                    .collect()
            };
            self.number.iter().fold(cases.collect(), halve).swap_remove(0)
        };
        (0..timer.bits.len()).map(bit).collect()
    }

    /// The bits of the number of the stretch that holds a value.
    fn number_of(&self, value: &[Formula]) -> Vec<Formula> {
        let is_below = |number: usize| match self.stretches.get(number) {
            Some(stretch) => less(value, &constant_bits(stretch.low.into(), value.len())),
            None => Formula::constant(true),
        };
        let is_in = |number: usize| Formula::and([!is_below(number), is_below(number + 1)]);
        let bit = |place| Formula::or((0..self.stretches.len()).filter(|number| number >> place & 1 == 1).map(is_in));
        (0..self.number.len()).map(bit).collect()
    }
}

/// The formula with the fairness as a premise of each duty that needs time. A safety duty gains nothing by it.
fn assuming(formula: &Formula, fairness: &Formula) -> Formula {
    let outline = Outline::of(formula);
    let is_safety = |number: usize| {
        let duty = &outline.duties[number];
        let conditions = duty.conditions.iter().map(|&own| outline.premises[own].formula.clone());
        Classes::default().of(&Formula::and(conditions).implies(duty.formula.clone()).nnf()).safety
    };
    let only = |safety: bool| {
        outline
            .formula(&|number| (is_safety(number) == safety).then(|| outline.duties[number].formula.clone()), &|_| true)
    };
    Formula::and([only(true), fairness.clone().implies(only(false))])
}
