//! A `REQUIRE` that some machine can make impossible to keep, whether or not this one does.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, Kind, MachineKind, Role, Section, Signal, Signals, Specification, Valuation, deeper};
use rustc_hash::FxHashMap;

use super::{Audit, Warning, WarningKind};
use crate::lowered::any_run;
use crate::relevance::cone;
use crate::subject::{ItemIndex, needed};
use crate::values::Values;

impl Audit<'_> {
    pub(super) fn requirements(&mut self) {
        let subject = self.subject;
        let is_step = |&item: &ItemIndex| {
            subject.item(item).section == Section::Require
                && matches!(subject.item(item).formula.look_ahead(), Some(0 | 1))
        };
        let all: Vec<_> = subject.assumptions().into_iter().filter(is_step).collect();
        if all.is_empty() {
            return;
        }
        let mut lowered = subject.only(&subject.assumptions()).lowered();
        // The system may always let a finite trace go on.
        if let Some(alive) = lowered.signals.alive().map(Formula::atom) {
            let going_on = |part: &Formula| (*part == alive).then(|| Formula::constant(true));
            lowered.items.iter_mut().for_each(|item| item.formula = item.formula.substitute(going_on));
        }
        let assumptions = subject.assumptions();
        let required = |items: &[ItemIndex]| {
            let chosen = assumptions.iter().zip(&lowered.items).filter(|(index, _)| items.contains(index));
            Formula::and(chosen.map(|(_, item)| item.formula.clone()))
        };
        let found = self.oracle.limit(|| {
            let (number, step) = reach(&lowered, &dead_ends(&lowered, &required(&all)))?;
            let items = needed(&all, |items| dead_ends(&lowered, &required(items)).holds_in(&step));
            Some((number, step, items))
        });
        self.complete &= found.is_some();
        let Some(Some((number, step, items))) = found else { return };
        let signals = &subject.specification.signals;
        let shown = cone(signals, subject.signals_of(&items));
        let step = Values::new(&step, signals, |variable| shown.contains(&variable.bits[0]));
        let message = format!(
            "The system can make {} impossible to keep, and a machine may win that way: \
             no inputs fit once step {number} has `{}`.",
            subject.mention_all(&items),
            step.spelt_out()
        );
        self.add(Warning { kind: WarningKind::BreakableRequire, items, causes: Vec::new(), message, step: Some(step) });
    }
}

/// The first such step of a run that keeps `INITIALLY` and, until then, `REQUIRE`; with its number.
fn reach(lowered: &Specification, target: &Formula) -> Option<(usize, Valuation)> {
    if target.as_constant() == Some(false) {
        return None;
    }
    let signals = &lowered.signals;
    let section = |section| {
        let items = lowered.items.iter().filter(|item| item.section == section && item.formula.look_ahead().is_some());
        Formula::and(items.map(|item| item.formula.clone()))
    };
    let in_type = Formula::and([signals.in_type(Role::Input), signals.in_type(Role::Output)]).globally();
    let run = Formula::and([in_type, section(Section::Initially), section(Section::Require).until(target.clone())]);
    let steps = any_run(signals, &run)?.steps.into_iter().map(|step| step.values);
    steps.enumerate().find(|(_, values)| target.holds_in(values))
}

/// The steps at which the outputs have left the environment no way to keep `required`, though others would have.
fn dead_ends(lowered: &Specification, required: &Formula) -> Formula {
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
pub(crate) fn always_goes_on(requirements: &Specification) -> bool {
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
