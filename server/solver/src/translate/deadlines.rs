//! The deadlines among a problem's duties, each as the liveness goal that it implies.
//!
//! A deadline is an invariant, which a controller may keep at the last moment. One that pursues the goal keeps it at once.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_budget::within;
use ctlstar_logic::{Formula, Kind, MachineKind, Outline, Problem, Signals, Timer, equals, less};

/// For one question about an invariant and a timer.
const QUESTION_STEPS: u64 = 100_000;

pub(crate) fn deadlines(problem: &Problem) -> Vec<Formula> {
    let (invariants, at_start) = bounded_duties(problem);
    let timed = problem.signals.all_timers().filter_map(|timer| of_timer(timer, &invariants, problem));
    let repeated = invariants.iter().filter_map(of_chain).map(Formula::globally);
    timed.chain(repeated).chain(at_start.iter().filter_map(of_chain)).collect()
}

/// What the system must keep to in each step, and in the first, if the assumptions hold.
fn bounded_duties(problem: &Problem) -> (Vec<Formula>, Vec<Formula>) {
    let outline = Outline::of(&problem.formula);
    let duty = |number: usize| Some(outline.duties[number].formula.clone()).filter(|own| own.look_ahead().is_some());
    let unconditional = outline.formula(&duty, &|number| outline.premises[number].is_condition);
    let body = |part: &Formula| if let Kind::Globally(body) = part.kind() { Some(body.clone()) } else { None };
    let parts = Vec::from_iter(unconditional.split().into_iter().filter(|own| !own.has_quantifier()));
    (parts.iter().filter_map(body).collect(), parts.into_iter().filter(|own| own.look_ahead().is_some()).collect())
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

/// `p -> X F q` for `p -> X (q || X q)`, and likewise for any other short window that is lowered to a chain of `X`.
fn of_chain(duty: &Formula) -> Option<Formula> {
    let (mut stack, mut ways) = (vec![(duty.has_temporal().then(|| duty.nnf())?, 0)], Vec::new());
    while let Some((way, delay)) = stack.pop() {
        match way.kind() {
            Kind::Next(operand) => stack.push((operand.clone(), delay + 1)),
            Kind::Or(operands) => stack.extend(operands.iter().map(|own| (own.clone(), delay))),
            _ => ways.push(way.is_propositional().then_some((way, delay))?),
        }
    }
    let last = ways.iter().map(|&(_, delay)| delay).max()?;
    let is_answer = |way: &Formula| ways.contains(&(way.clone(), last));
    let (answers, excuses): (Vec<_>, Vec<_>) = ways.iter().cloned().partition(|(way, _)| is_answer(way));
    let first = answers.iter().map(|&(_, delay)| delay).min().filter(|&first| first < last)?;
    let answer = Formula::or(answers.into_iter().map(|(way, _)| way)).finally().ahead(first);
    Some(Formula::or(excuses.into_iter().map(|(way, delay)| way.ahead(delay)).chain([answer])))
}
