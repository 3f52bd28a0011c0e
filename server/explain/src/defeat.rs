//! How the environment beats a machine that does its best against a conflict.

use ctlstar_bdd::Bdds;
use ctlstar_logic::{Formula, Item, Kind, Role, Section, Signal, Specification};
use ctlstar_machine::Step;
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

use crate::cause::cause;
use crate::lowered::Lowered;
use crate::oracle::{Answer, Oracle};
use crate::relevance::Relevant;
use crate::runs::Runs;
use crate::subject::{ItemIndex, Subject, has_exists, without};
use crate::trace::Trace;

const MOST_MACHINES: usize = 4;
/// In allowances, for each of the two kinds of machine.
const TIME_FOR_MACHINES: f64 = 1.0;

/// A specification that differs a little from the conflict's, and is realisable.
#[derive(Clone)]
pub(crate) struct NearMiss {
    pub specification: Specification,
    /// Completes "a machine that would keep them …".
    pub condition: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Defeat {
    pub trace: Trace,
    /// Completes "against …".
    pub against: String,
}

/// The most telling of a few runs. There is none if all that fails is an `E` at the start.
///
/// A machine that is let off one guarantee may not even try to keep it. One that solves a near miss fails only where
/// the environment forces it to, so that goes first.
pub(crate) fn defeat(
    subject: &Subject,
    conflict: &[ItemIndex],
    near_misses: &[NearMiss],
    oracle: Oracle,
) -> Result<Option<Defeat>, InternalError> {
    let _span = tracing::info_span!("failing run").entered();
    let mut victims: Vec<_> = conflict.iter().rev().copied().collect();
    victims.sort_by_key(|&index| has_exists(&subject.item(index).formula));
    let (mut found, rationed) = (None, oracle.rationed(TIME_FOR_MACHINES));
    let within_reach = rationed.limit(|| within_reach(subject, conflict)).flatten();
    for near_miss in near_misses.iter().chain(&within_reach) {
        if found.is_none() {
            found = of_near_miss(subject, &victims, near_miss, rationed)?;
        }
    }
    if found.is_none() {
        found = of_all_but_one(subject, &victims, oracle.rationed(TIME_FOR_MACHINES))?;
    }
    if let Some(Defeat { trace, .. }) = &mut found {
        trace.relevant = Relevant::to(subject, conflict);
        if let Some(sentence) = oracle.limit(|| cause(subject, conflict, trace)) {
            trace.cause = sentence;
        }
    }
    Ok(found)
}

/// For one invariant that some inputs leave no way to keep, as `s == a + b` into too small a range: the specification in
/// which those never come. With no other guarantee to keep, any other machine would fail of its own accord.
fn within_reach(subject: &Subject, conflict: &[ItemIndex]) -> Option<NearMiss> {
    let (&[only], signals) = (conflict, &subject.specification.signals) else { return None };
    let meaning = subject.meaning(&[only]);
    let Kind::Globally(body) = meaning.kind() else { return None };
    body.is_propositional().then_some(())?;
    let kept = Lowered::new(&subject.only(&[]), std::slice::from_ref(body)).formulas.swap_remove(0);
    let is_port = |&bit: &Signal| signals.get(bit).is_some() && !signals.is_latch(bit);
    (kept.is_propositional() && kept.signals().iter().all(is_port)).then_some(())?;
    // Sums stay small if bits of the same weight are neighbours.
    let mut order = Vec::from_iter(signals.all());
    order.sort_by_key(|&bit| signals.variable_of(bit).map(|variable| bit.0 - variable.bits[0].0));
    let mut bdds = Bdds::with_order(order);
    let kept = bdds.of_formula(&Formula::and([signals.in_type(Role::Output), kept]));
    let outputs = bdds.signal_set(signals.outputs());
    let possible = Some(bdds.exists(kept, outputs)).filter(|possible| !possible.is_constant())?;
    let mut specification = subject.restricted(conflict);
    specification.items.push(Item { section: Section::Require, name: None, formula: bdds.formula(possible) });
    Some(NearMiss { specification, condition: "in each step whose inputs allow that".into() })
}

fn is_telling(trace: &Trace) -> bool {
    trace.missing.is_none() || trace.fails_at > 0
}

fn length(trace: &Trace) -> usize {
    trace.settled_at.map_or(trace.path.steps.len(), |last| last + 1)
}

fn of_near_miss(
    subject: &Subject,
    victims: &[ItemIndex],
    near_miss: &NearMiss,
    oracle: Oracle,
) -> Result<Option<Defeat>, InternalError> {
    let Answer::Realizable(Some(controller)) = oracle.ask_as_user(&near_miss.specification.problem())? else {
        return Ok(None);
    };
    let runs = Runs::new(&controller);
    if oracle.limit(|| crate::warnings::breach(&near_miss.specification, &controller).is_some()) != Some(false) {
        return Ok(None);
    }
    let traces = victims.iter().filter_map(|&victim| oracle.limit(|| Trace::shortest(subject, victim, &runs))?);
    let asks_for_path = |trace: &Trace| has_exists(&subject.item(trace.item).formula);
    let shortest = traces.filter(is_telling).min_by_key(|trace| (asks_for_path(trace), length(trace)));
    let them = if victims.len() == 1 { "it" } else { "them" };
    let against = format!("a machine that would keep {them} {}", near_miss.condition);
    Ok(shortest.map(|trace| Defeat { trace, against }))
}

fn of_all_but_one(subject: &Subject, victims: &[ItemIndex], oracle: Oracle) -> Result<Option<Defeat>, InternalError> {
    let mut traces = Vec::new();
    for &victim in victims.iter().take(MOST_MACHINES) {
        let Some(controller) = oracle.controller(&subject.problem(&without(victims, victim)))? else { continue };
        let runs = Runs::new(&controller);
        let Some(Some(trace)) = oracle.limit(|| Trace::shortest(subject, victim, &runs)) else { continue };
        let kept: Formula = subject.meaning(&[victim]);
        let loses_unprovoked = oracle.limit(|| !runs.has(&subject.specification, &kept)).unwrap_or(true);
        traces.extend(is_telling(&trace).then_some((trace, loses_unprovoked)));
    }
    // A run shows little if the environment does nothing, or need not have done anything.
    let signals = &subject.specification.signals;
    let is_idle = |step: &Step| !step.values.iter().any(|signal| signals.is_input(signal));
    let dullness = |(trace, loses_unprovoked): &(Trace, bool)| {
        let asks_for_path = has_exists(&subject.item(trace.item).formula);
        (asks_for_path, *loses_unprovoked, trace.path.steps.iter().all(is_idle), length(trace))
    };
    Ok(traces.into_iter().min_by_key(dullness).map(|(trace, _)| {
        let against = match without(victims, trace.item).as_slice() {
            [] => "one machine".into(),
            [kept] => format!("a machine that keeps {}", subject.mention(*kept)),
            _ => format!("a machine that keeps all of them but {}", subject.mention(trace.item)),
        };
        Defeat { trace, against }
    }))
}
