//! How the environment beats a machine that does its best: one that keeps all of a conflict but one guarantee.

use ctlstar_logic::{Formula, Valuation};
use ctlstar_machine::{Checker, Lasso, Machine, StateId, Step};
use ctlstar_solver::{CounterStrategy, InternalError, PositionId, SystemMove};
use indexmap::IndexSet;

use crate::oracle::{Answer, Oracle};
use crate::subject::{ItemIndex, Subject, has_exists, without};
use crate::trace::Trace;

const MOST_MACHINES: usize = 4;
const TIME_FOR_MACHINES: u32 = 2;

/// The most telling of a few such plays. There is none if all that fails is an `E` at the start.
pub(crate) fn defeat(
    subject: &Subject,
    conflict: &[ItemIndex],
    strategy: Option<&CounterStrategy>,
    oracle: Oracle,
) -> Result<Option<Trace>, InternalError> {
    let oracle = oracle.rationed(TIME_FOR_MACHINES);
    let asks_for_path = |index: ItemIndex| has_exists(&subject.item(index).formula);
    let mut victims: Vec<_> = conflict.iter().rev().copied().collect();
    victims.sort_by_key(|&index| asks_for_path(index));
    let mut traces = Vec::new();
    for victim in victims.into_iter().take(MOST_MACHINES) {
        let Answer::Realizable(Some(machine)) = oracle.ask(&subject.problem(&without(conflict, victim)), true)? else {
            continue;
        };
        let mut checker = Checker::new(&machine);
        let path = match strategy.filter(|strategy| strategy.claims.is_empty()) {
            Some(strategy) => Some(play_out(strategy, &machine)),
            None => checker.violation(&subject.problem(&[victim]).formula),
        };
        let trace = path.and_then(|path| Trace::blaming(subject, victim, &mut checker, &path));
        let keeping_it = Formula::and([subject.meaning(&subject.assumptions()), subject.meaning(&[victim])]);
        let loses_unprovoked = checker.path_from(StateId::START, &keeping_it).is_none();
        traces.extend(trace.map(|trace| (trace, loses_unprovoked)));
    }
    traces.retain(|(trace, _)| trace.missing.is_none() || trace.fails_at > 0);
    // A play shows little if the environment does nothing, or need not have done anything.
    let signals = &subject.specification.signals;
    let is_idle = |step: &Step| !step.values.iter().any(|signal| signals.is_input(signal));
    let dullness = |(trace, loses_unprovoked): &(Trace, bool)| {
        let steps = &trace.path.steps;
        (asks_for_path(trace.item), *loses_unprovoked, steps.iter().all(is_idle), steps.len())
    };
    Ok(traces.into_iter().min_by_key(dullness).map(|(trace, _)| trace))
}

/// The play of a strategy without claims against a machine. Once it has won, it leaves all inputs off.
pub(crate) fn play_out(strategy: &CounterStrategy, machine: &Machine) -> Lasso {
    let mut seen = IndexSet::new();
    let mut steps = Vec::new();
    let (mut state, mut position) = (StateId::START, Some(PositionId::START));
    loop {
        ctlstar_budget::tick();
        if let (loop_start, false) = seen.insert_full((state, position)) {
            return Lasso { steps, loop_start }.tightened();
        }
        // No opening reads the outputs of a Mealy machine.
        let values = machine.step(state, &Valuation::default()).0.values;
        let reply = position.map(|position| strategy.reply(position, &SystemMove { values, directions: Vec::new() }));
        let inputs = reply.as_ref().map(|(_, inputs)| inputs.clone()).unwrap_or_default();
        let step;
        (step, state) = machine.step(state, &inputs);
        position = reply.and_then(|(reply, _)| strategy.targets(reply, &step.values).first().copied());
        steps.push(step);
    }
}
