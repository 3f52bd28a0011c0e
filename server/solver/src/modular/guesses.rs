//! Other problems whose controllers often suit a part, and cost far less. The model checker says whether they do.

use ctlstar_logic::{Duty, Formula, Kind, Outline, Problem, Signal, Timer, constant_bits};
use rustc_hash::FxHashMap;

use crate::translate::objective::Classes;

/// A harder problem that needs no memory of what is owed: each eventuality, and each deadline, is due at once.
/// Nothing if it has none.
pub(super) fn all_at_once(problem: &Problem, deadlines: &[Formula]) -> Option<Problem> {
    let outline = Outline::of(&problem.formula);
    let is_safety = |formula: &Formula| Classes::default().of(&formula.nnf()).safety;
    (!deadlines.is_empty() || !outline.duties.iter().all(|duty| is_safety(&duty.formula))).then_some(())?;
    // Without the environment's promises for later, the system gains nothing by keeping it from them.
    let is_kept = |number: usize| outline.premises[number].is_condition || is_safety(&outline.premises[number].formula);
    let duties = outline.formula(&|number| Some(at_once(&outline.duties[number].formula.nnf())), &is_kept);
    let deadlines = deadlines.iter().map(|deadline| at_once(&deadline.nnf()));
    Some(problem.with_formula(Formula::and(deadlines.chain([duties]))))
}

/// A formula in negation normal form, with each eventuality's goal in its place.
fn at_once(formula: &Formula) -> Formula {
    formula.substitute(|part| match part.kind() {
        _ if !part.has_temporal() => Some(part.clone()),
        Kind::Finally(goal) | Kind::Until([_, goal]) => Some(at_once(goal)),
        _ => None,
    })
}

/// The problem as if its watchdogs stood still: the long timers that only one duty reads, and no other latch. Those race
/// the timers of the work that they watch, and a controller that wastes no time wins that race if any does.
/// Nothing if there is none.
pub(super) fn without_watchdogs(problem: &Problem) -> Option<Problem> {
    let (signals, outline) = (&problem.signals, Outline::of(&problem.formula));
    let premises =
        |duty: &Duty| duty.conditions.iter().map(|&own| outline.premises[own].formula.clone()).collect::<Vec<_>>();
    let duties = outline.duties.iter().map(|duty| Formula::and(premises(duty)).implies(duty.formula.clone()));
    let read: Vec<_> = duties.map(|duty| duty.signals()).collect();
    let is_watchdog = |timer: &&Timer| {
        let reads = |signals: &[Signal]| signals.iter().any(|own| timer.bits.contains(own));
        let others = || signals.latches().filter(|(own, _)| !timer.bits.contains(own));
        timer.is_long()
            && read.iter().filter(|own| reads(own)).count() == 1
            && !others().any(|(_, latch)| reads(&latch.next.signals()))
    };
    let standing = signals.timers().filter(is_watchdog).flat_map(|timer| {
        let start = if timer.counts_up { 0 } else { timer.top };
        timer.bits.iter().copied().zip(constant_bits(start.into(), timer.bits.len()))
    });
    let standing: FxHashMap<_, _> = standing.collect();
    let formula = problem.formula.substitute(|part| standing.get(&part.as_atom()?).cloned());
    (!standing.is_empty()).then(|| problem.with_formula(formula))
}
