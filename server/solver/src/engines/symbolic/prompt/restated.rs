//! A problem's formula in a form whose monitors need fewer latches.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_budget::within;
use ctlstar_logic::{Formula, Kind, MachineKind, Outline, Problem, Signals};
use rustc_hash::FxHashMap;

use crate::translate::deadlines::with_outputs_off;
use crate::translate::objective::{Classes, response};

/// For showing that one request stays until it is answered.
const PERSISTENCE_STEPS: u64 = 50_000;

/// It means the same only for a system that breaks no invariant before it has seen an assumption broken.
pub(super) fn restated(problem: &Problem) -> Formula {
    let formula = if problem.kind == MachineKind::Moore { without_guessing(problem) } else { problem.formula.clone() };
    with_plain_invariants(&formula).substitute(|part| match part.kind() {
        _ if !part.has_temporal() => Some(part.clone()),
        Kind::Globally(body) if body.look_ahead().is_none() => Some(Formula::and(
            body.conjuncts()
                .iter()
                .flat_map(with_until_apart)
                .map(|own| as_recurrence(&own, &problem.signals).unwrap_or(own).globally()),
        )),
        _ => None,
    })
}

/// A Moore machine can be sure of `GF (pump || !want)` in a step only by pumping. In the equivalent goal that this puts in
/// its place, it owes nothing in a step if it could have rested in the one before.
fn without_guessing(problem: &Problem) -> Formula {
    let (signals, outline) = (&problem.signals, Outline::of(&problem.formula));
    let duty = |number: usize| {
        let duty = &outline.duties[number].formula;
        let Kind::Finally(goal) = duty.kind() else { return None };
        let is_guess = goal.is_propositional() && goal.signals().into_iter().any(|own| signals.is_input(own));
        let could_rest = Formula::and([goal.clone(), with_outputs_off(goal, signals)]);
        is_guess.then(|| (duty.clone().globally(), Formula::or([could_rest, goal.clone().next()]).finally().globally()))
    };
    let restated: FxHashMap<_, _> = (0..outline.duties.len()).filter_map(duty).collect();
    problem.formula.substitute(|part| restated.get(part).cloned())
}

/// The strict semantics' `p W !assumed` as `G assumed -> G p`. Where `assumed` reads the next step, the first would be
/// judged a step late, from a copy of all that `p` reads.
fn with_plain_invariants(formula: &Formula) -> Formula {
    let is_premise = |part: &Formula| Classes::default().of(&part.nnf()).cosafety;
    match formula.kind() {
        Kind::And(_) => formula.map_children(with_plain_invariants),
        Kind::Or(parts) if parts.iter().filter(|part| !is_premise(part)).count() == 1 => {
            formula.map_children(|part| if is_premise(part) { part.clone() } else { with_plain_invariants(part) })
        }
        Kind::Implies([premise, rest]) if is_premise(&!premise.clone()) => {
            premise.clone().implies(with_plain_invariants(rest))
        }
        Kind::WeakUntil([held, escape]) if escape.look_ahead().is_some() => {
            let (now, later): (Vec<_>, Vec<_>) = held.split().into_iter().partition(Formula::is_propositional);
            let plain = (!escape.clone()).globally().implies(Formula::and(now).globally());
            Formula::and([plain, Formula::and(later).weak_until(escape.clone())])
        }
        _ => formula.clone(),
    }
}

/// `p -> q U r` as `p -> q W r` and `p -> F r`, which is a plain response.
fn with_until_apart(formula: &Formula) -> Vec<Formula> {
    let normal = formula.nnf();
    let (excuses, duties): (Vec<_>, Vec<_>) = normal.disjuncts().iter().cloned().partition(Formula::is_propositional);
    let [duty] = &duties[..] else { return vec![formula.clone()] };
    let Kind::Until([held, goal]) = duty.kind() else { return vec![formula.clone()] };
    let halves = [held.clone().weak_until(goal.clone()), goal.clone().finally()];
    halves.into_iter().map(|half| Formula::or(excuses.iter().cloned().chain([half]))).collect()
}

/// `p -> F q` as `F (p -> q)`, where latches keep `p` on until `q`. Under `G` the two mean the same.
fn as_recurrence(formula: &Formula, signals: &Signals) -> Option<Formula> {
    let (request, 0, answer) = response(formula)? else { return None };
    request.signals().iter().all(|&own| signals.is_latch(own)).then_some(())?;
    let next = request.substitute(|part| Some(signals.latch(part.as_atom()?)?.next.clone()));
    let lapses = Formula::and([request.clone(), !answer.clone(), !next]);
    let persists = within(PERSISTENCE_STEPS, || Bdds::with_order(lapses.signals()).of_formula(&lapses));
    (persists == Some(Bdd::FALSE)).then(|| request.implies(answer).finally())
}
