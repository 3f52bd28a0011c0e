//! Assumptions that no environment can keep, at all or against this machine.

use ctlstar_controller::{Breach, SabotageRule};
use ctlstar_logic::{Formula, Kind, Specification};
use ctlstar_machine::Controller;

use super::{Audit, Warning, WarningKind};
use crate::lowered::is_possible;
use crate::subject::{ItemIndex, Subject, needed};
use crate::values::Values;

/// Where a controller first keeps the environment from meeting the specification's assumptions.
pub(crate) fn breach(specification: &Specification, controller: &Controller) -> Option<Breach> {
    SabotageRule::of(specification)?.breach(controller)
}

/// Why a specification gets no controller, by the example of one that satisfies it by sabotage.
pub fn sabotage_warning(subject: &Subject, saboteur: &Controller) -> Warning {
    let breach_of = |items: &[ItemIndex]| breach(&subject.only(items), saboteur);
    let items = needed(&subject.assumptions(), |items| breach_of(items).is_some());
    let Breach { step: number, values, is_final } = breach_of(&items).expect("it is a saboteur");
    let signals = &subject.specification.signals;
    let (number, shown) = (signals.timed(number), signals.cone(subject.signals_of(&items)));
    let step = Values::new(&values, signals, |variable| shown.contains(&variable.bits[0]));
    let (assumptions, values) = (subject.mention_all(&items), step.spelt_out());
    let promises = |&item: &ItemIndex| {
        let meaning = subject.meaning(&[item]).nnf();
        meaning.subformulas().iter().any(|part| matches!(part.operator(), Some(Kind::Finally(_) | Kind::Until(_))))
    };
    let how = match (signals.is_finite() && items.iter().any(promises), is_final) {
        (true, _) => format!(
            "It can end the trace in step {number}, before the environment has kept {assumptions}: \
             on finite traces the controller says when to stop, so an `F` in an assumption promises nothing."
        ),
        (false, true) => format!("Once step {number} has `{values}`, {assumptions} can no longer be kept."),
        (false, false) => {
            format!("From step {number} on, which has `{values}`, it never lets the environment keep {assumptions}.")
        }
    };
    let message = format!("Only a controller that breaks the assumptions satisfies this specification. {how}");
    Warning { kind: WarningKind::BrokenAssumptions, items, causes: Vec::new(), message, step: Some(step) }
}

impl Audit<'_> {
    /// Returns whether some run of the machine may keep the assumptions.
    pub(super) fn assumptions(&mut self) -> bool {
        let (subject, runs, anything) = (self.subject, self.runs, Formula::constant(true));
        let has_no_run = |assumed: &Specification| !runs.has(assumed, &anything);
        let (items, when, hopeless) = match self.culprits(has_no_run) {
            Some(items) => (items, "on every run", true),
            // Its controller was checked for the rest.
            None if subject.specification.forbids_sabotage => return true,
            None => match self.culprits(|assumed| breach(assumed, &runs.circuit().clone().into()).is_some()) {
                Some(items) => (items, "after some inputs", false),
                None => return true,
            },
        };
        if let Some(items) = hopeless.then(|| self.culprits(|assumed| !is_possible(assumed, &anything))).flatten() {
            let fault = if items.len() == 1 { "can never hold" } else { "contradict each other" };
            let message =
                format!("{} {fault}, so what rests on the assumptions binds on no run.", subject.mention_all(&items));
            self.warn(WarningKind::ContradictoryAssumptions, items, Vec::new(), message);
            return false;
        }
        let wins_by_it = || runs.has(&subject.only(&[]), &!subject.meaning(&subject.guarantees()));
        let how = if self.proves(wins_by_it) { "wins by breaking" } else { "breaks" };
        let message = format!("This machine {how} {} {when}.", subject.mention_all(&items));
        self.warn(WarningKind::BrokenAssumptions, items, Vec::new(), message);
        !hopeless
    }

    /// A minimal set of assumptions whose conjunction has a fault, if all of them together have it.
    fn culprits(&mut self, has_fault: impl Fn(&Specification) -> bool) -> Option<Vec<ItemIndex>> {
        let (subject, all) = (self.subject, self.subject.assumptions());
        let mut suffice = |items: &[ItemIndex]| !items.is_empty() && self.proves(|| has_fault(&subject.only(items)));
        suffice(&all).then(|| needed(&all, suffice))
    }
}
