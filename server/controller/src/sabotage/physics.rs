//! What the `REQUIRE`s say of two steps in a row. For the physics of most plants, that shows sabotage impossible.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Boolean, Formula, Item, Kind, MachineKind, Role, Section, Signal, Signals, Specification, deeper};
use rustc_hash::FxHashMap;

/// Whether it is plain that no outputs can break the assumptions: the outputs occur only in `REQUIRE`s that always leave
/// a next step, and nothing else binds their inputs after the first step.
pub(super) fn is_beyond_outputs(specification: &Specification) -> bool {
    let signals = &specification.signals;
    // Ending a trace too early breaks what the environment promises for later.
    if signals.is_finite() {
        return specification.assumptions().next().is_none();
    }
    let read = |item: &Item| signals.cone(item.formula.signals());
    let (steered, others): (Vec<Item>, Vec<Item>) = specification
        .assumptions()
        .cloned()
        .partition(|item| read(item).into_iter().any(|signal| signals.is_output(signal)));
    let bound: Vec<_> = steered.iter().flat_map(read).collect();
    let is_apart = |item: &Item| {
        item.section != Section::Require && item.formula.is_propositional()
            || read(item).iter().all(|signal| !bound.contains(signal))
    };
    steered.is_empty()
        || steered.iter().all(|item| item.section == Section::Require)
            && others.iter().all(is_apart)
            && always_goes_on(&Specification { signals: signals.clone(), items: steered, ..*specification })
}

/// The steps at which the outputs have left the environment no way to keep `required`, though others would have.
pub fn dead_ends(lowered: &Specification<Boolean>, required: &Formula) -> Formula {
    let signals = &lowered.signals;
    if !matches!(required.look_ahead(), Some(0 | 1)) {
        return Formula::constant(false);
    }
    let order = required.signals().into_iter().flat_map(|signal| [signal, primed(signals, signal)]);
    let mut bdds = Bdds::with_order(order);
    let in_type = Formula::and([signals.in_type(Role::Input), signals.in_type(Role::Output)]);
    let relation =
        relation(&mut bdds, signals, &Formula::and([required.clone(), in_type.clone(), in_type.clone().next()]));
    let next = bdds.signal_set(signals.all().map(|signal| primed(signals, signal)));
    let (inputs, outputs) = (bdds.signal_set(signals.inputs()), bdds.signal_set(signals.outputs()));
    let goes_on = bdds.exists(relation, next);
    let (could_go_on, in_type) = (bdds.exists(goes_on, outputs), bdds.of_formula(&in_type));
    let mut dead = bdds.and_all([in_type, could_go_on, !goes_on]);
    if lowered.kind == MachineKind::Moore {
        // The environment sees a Moore machine's outputs, so it is to blame for a step that is wrong in itself.
        let parts = required.conjuncts().iter().filter(|part| part.is_propositional());
        let now = bdds.of_formula(&Formula::and(parts.cloned()));
        let has_answer = bdds.and_exists(now, in_type, inputs);
        let is_forced = bdds.or(now, !has_answer);
        dead = bdds.and(dead, is_forced);
    }
    bdds.formula(dead)
}

/// Whether every step has inputs that can follow it under the `REQUIRE`s, whatever the next outputs are.
fn always_goes_on(requirements: &Specification) -> bool {
    let Specification { signals, items, .. } = &requirements.lowered();
    let required = Formula::and(items.iter().map(|item| item.formula.clone()));
    if !matches!(required.look_ahead(), Some(0 | 1)) {
        return false;
    }
    let mut bdds =
        Bdds::with_order(required.signals().into_iter().flat_map(|signal| [signal, primed(signals, signal)]));
    let relation = relation(&mut bdds, signals, &Formula::and([required, signals.in_type(Role::Input).next()]));
    let [inputs, outputs] = [signals.inputs().collect::<Vec<_>>(), signals.outputs().collect()]
        .map(|ports| bdds.signal_set(ports.into_iter().map(|signal| primed(signals, signal))));
    let safe = bdds.forall(relation, outputs);
    let goes_on = bdds.exists(safe, inputs);
    let in_type = bdds.of_formula(&Formula::and([signals.in_type(Role::Input), signals.in_type(Role::Output)]));
    bdds.implies(in_type, goes_on)
}

/// A signal's value in the next step.
fn primed(signals: &Signals, signal: Signal) -> Signal {
    Signal(signal.0 + signals.len() as u32)
}

/// A formula that reads at most one step ahead.
fn relation(bdds: &mut Bdds, signals: &Signals, formula: &Formula) -> Bdd {
    let mut later = FxHashMap::default();
    let mut in_next_step = |bdds: &mut Bdds, atom: &Formula| {
        let signal = atom.as_atom().expect("it reads one step ahead");
        match signals.latch(signal) {
            Some(latch) => bdds.of_formula(&latch.next),
            None => bdds.var(primed(signals, signal)),
        }
    };
    bdds.of_skeleton(formula, &mut FxHashMap::default(), &mut |bdds, leaf| match leaf.kind() {
        Kind::Next(body) => deeper(|| bdds.of_skeleton(body, &mut later, &mut in_next_step)),
        _ => bdds.of_formula(leaf),
    })
}
