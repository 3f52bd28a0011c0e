//! The deadlines among a problem's duties, each as the liveness goal that it implies.
//!
//! A deadline is an invariant, which a controller may keep at the last moment. One that pursues the goal keeps it at once.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_budget::within;
use ctlstar_logic::{Formula, Kind, MachineKind, Outline, Problem, Signals, Timer, equals, less};

/// For one question about an invariant and a timer.
const QUESTION_STEPS: u64 = 100_000;

pub(crate) fn deadlines(problem: &Problem) -> Vec<Formula> {
    let invariants = invariants(problem);
    let timed = problem.signals.timers().filter_map(|timer| of_timer(timer, &invariants, problem));
    timed.chain(invariants.iter().filter_map(of_chain)).collect()
}

/// What the system must keep to in each step, if the assumptions hold.
fn invariants(problem: &Problem) -> Vec<Formula> {
    let outline = Outline::of(&problem.formula);
    let duty = |number: usize| Some(outline.duties[number].formula.clone()).filter(|own| own.look_ahead().is_some());
    let unconditional = outline.formula(&duty, &|number| outline.premises[number].is_condition);
    let body = |part: &Formula| if let Kind::Globally(body) = part.kind() { Some(body.clone()) } else { None };
    unconditional.split().iter().filter_map(body).filter(|own| !own.has_quantifier()).collect()
}

/// That the timer stops, if some invariant forbids it to run on, and it runs while the outputs are off. One that only an
/// output starts limits how long that may be on, and nothing is owed.
fn of_timer(timer: &Timer, invariants: &[Formula], problem: &Problem) -> Option<Formula> {
    let signals = &problem.signals;
    let now: Vec<_> = timer.bits.iter().copied().map(Formula::atom).collect();
    let next = timer.bits.iter().map(|&bit| Some(signals.latch(bit)?.next.clone())).collect::<Option<Vec<_>>>()?;
    let end = if timer.counts_up { timer.top } else { 0 };
    let runs_on = Formula::and([equals(&now, end), equals(&next, end)]);
    let counts = if timer.counts_up { less(&now, &next) } else { less(&next, &now) };
    let is_possible = |formula: Formula| {
        let order = timer.bits.iter().rev().copied().chain(formula.signals());
        within(QUESTION_STEPS, || Bdds::with_order(order).of_formula(&formula) != Bdd::FALSE)
    };
    let forbids = |invariant: &Formula| {
        invariant.is_propositional()
            && invariant.signals().iter().any(|own| timer.bits.contains(own))
            && is_possible(Formula::and([invariant.clone(), runs_on.clone()])) == Some(false)
    };
    let is_deadline = invariants.iter().any(forbids) && is_possible(with_outputs_off(&runs_on, signals)) == Some(true);
    // A Moore machine cannot know that the timer is about to start.
    let has_started =
        if problem.kind == MachineKind::Moore { !equals(&now, timer.top - end) } else { Formula::constant(true) };
    is_deadline.then(|| (!Formula::and([has_started, Formula::or([counts, runs_on])])).finally().globally())
}

pub(crate) fn with_outputs_off(formula: &Formula, signals: &Signals) -> Formula {
    formula.substitute(|part| part.as_atom().filter(|&own| signals.is_output(own)).map(|_| Formula::constant(false)))
}

/// `G (p -> F q)` for the invariant `p -> q || X q || X X q`, which is how a short window is lowered.
fn of_chain(invariant: &Formula) -> Option<Formula> {
    let normal = invariant.has_temporal().then(|| invariant.nnf())?;
    let (mut stack, now): (Vec<_>, Vec<_>) = normal.disjuncts().iter().cloned().partition(Formula::has_temporal);
    let mut answers = Vec::new();
    while let Some(later) = stack.pop() {
        match later.kind() {
            Kind::Next(operand) => stack.extend(operand.disjuncts().iter().cloned()),
            _ => answers.push(now.contains(&later).then_some(later)?),
        }
    }
    let excuses = now.iter().filter(|own| !answers.contains(own)).cloned();
    Some(Formula::or([Formula::or(excuses), Formula::or(answers.clone()).finally()]).globally())
}
