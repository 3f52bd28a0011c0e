//! Assumptions that no environment can keep, at all or against this machine.

use ctlstar_logic::{Formula, Specification};

use super::{Audit, WarningKind};
use crate::lowered::is_possible;
use crate::sabotage::breaks_on_the_way;
use crate::subject::{ItemIndex, needed};

impl Audit<'_> {
    /// Returns whether some run of the machine may keep the assumptions.
    pub(super) fn assumptions(&mut self) -> bool {
        let (subject, runs, anything) = (self.subject, self.runs, Formula::constant(true));
        let has_no_run = |assumed: &Specification| !runs.has(assumed, &anything);
        let (items, when, hopeless) = match self.culprits(has_no_run) {
            Some(items) => (items, "on every run", true),
            None => match self.culprits(|assumed| breaks_on_the_way(runs.circuit(), assumed)) {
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
        let remedy = "A guarantee such as `E (...)`, over a run that keeps the assumptions, rules such machines out.";
        let remedy = if hopeless && !subject.tlsf { remedy } else { "" };
        let message = format!("This machine {how} {} {when}. {remedy}", subject.mention_all(&items));
        self.warn(WarningKind::BrokenAssumptions, items, Vec::new(), message.trim_end().into());
        !hopeless
    }

    /// A minimal set of assumptions whose conjunction has a fault, if all of them together have it.
    fn culprits(&mut self, has_fault: impl Fn(&Specification) -> bool) -> Option<Vec<ItemIndex>> {
        let (subject, all) = (self.subject, self.subject.assumptions());
        let mut suffice = |items: &[ItemIndex]| !items.is_empty() && self.proves(|| has_fault(&subject.only(items)));
        suffice(&all).then(|| needed(&all, suffice))
    }
}
