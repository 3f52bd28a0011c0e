//! A `REQUIRE` that some machine can make impossible to keep, whether or not this one does.

use ctlstar_controller::dead_ends;
use ctlstar_logic::{Boolean, Formula, Role, Section, Specification, Valuation};

use super::{Audit, Warning, WarningKind};
use crate::lowered::any_run;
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
        let (number, shown) = (signals.timed(number), signals.cone(subject.signals_of(&items)));
        let step = Values::new(&step, signals, |variable| shown.contains(&variable.bits[0]));
        let risk = if subject.specification.forbids_sabotage { "" } else { ", and a machine may win that way" };
        let message = format!(
            "The system can make {} impossible to keep{risk}: \
             no inputs fit once step {number} has `{}`.",
            subject.mention_all(&items),
            step.spelt_out()
        );
        self.add(Warning { kind: WarningKind::BreakableRequire, items, causes: Vec::new(), message, step: Some(step) });
    }
}

/// The first such step of a run that keeps `INITIALLY` and, until then, `REQUIRE`; with its number.
fn reach(lowered: &Specification<Boolean>, target: &Formula) -> Option<(usize, Valuation)> {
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
