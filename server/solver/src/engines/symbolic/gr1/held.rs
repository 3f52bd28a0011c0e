//! Outputs that the rules fix from the step before, such as the state of a monitor that was written by hand.
//!
//! As a latch, such an output replaces in the state all that it was worked out from. The competition's AMBA arbiters then
//! take a fraction of the steps.

use ctlstar_bdd::{Clusters, Set};
use ctlstar_budget::within;
use ctlstar_logic::{Signal, Signals};
use ctlstar_machine::HeldOutput;

use super::rules::Diagrams;

/// For finding out whether one output is fixed.
const STEPS_PER_OUTPUT: u64 = 200_000;

/// `first` has the first steps that the system's initial condition allows.
pub(super) fn held_outputs(diagrams: &Diagrams, signals: &Signals, first: &Set) -> Vec<HeldOutput> {
    let Diagrams { space, system, next, .. } = diagrams;
    let ports = Vec::from_iter(signals.inputs().chain(signals.outputs()));
    let is_input = |own: &Signal| own.index() < signals.len() && signals.is_input(*own);
    let rules = system.across.iter().chain(&system.types).filter(|rule| !space.support(rule).iter().any(is_input));
    let rules = Clusters::joined(space, rules.cloned(), &ports);
    let rules = Vec::from_iter(rules.into_iter().map(|rule| (space.support(&rule), rule)));
    let step = space.substitution(next.clone());
    let held = |output: Signal| {
        let [starts_off, starts_on] = [false, true].map(|value| space.intersects(first, &space.literal(output, value)));
        (starts_off != starts_on).then_some(())?;
        let own = rules.iter().filter(|(support, _)| support.contains(&output)).map(|(_, rule)| rule.clone());
        let others = Vec::from_iter(ports.iter().copied().filter(|&port| port != output));
        let allowed = within(STEPS_PER_OUTPUT, || {
            Clusters::scheduled(space, own, &others).and_exists(space, space.constant(true))
        })?;
        let [off, on] = [false, true].map(|value| space.cofactor(&allowed, output, value));
        let function = (!space.intersects(&off, &on)).then(|| space.apply(|bdds| bdds.between(on.bdd(), off.bdd())))?;
        Some(HeldOutput { output, first: starts_on, next: space.substitute(&function, &step) })
    };
    signals.outputs().filter_map(held).collect()
}
