//! What `translate` makes of a specification over finite traces: the same problem in bits, still in LTLf.

use ctlstar_logic::{Boolean, Formula, Item, Role, Section, Specification};

/// A specification without values, registers or the past. Each latch is an output, which a guarantee defines.
pub(super) fn in_bits(specification: &Specification) -> Specification<Boolean> {
    let lowered = specification.lowered();
    let (signals, alive) = (&lowered.signals, lowered.signals.alive());
    let first = signals.latches().map(|(signal, latch)| Formula::literal(signal, latch.first));
    let steps = signals.latches().flat_map(|(signal, latch)| {
        [(latch.next.clone(), true), (!latch.next.clone(), false)]
            .map(|(cause, value)| cause.implies(Formula::literal(signal, value).weak_next(alive)))
    });
    let in_type = |role| signals.in_type(role).globally();
    let duties = Formula::and([in_type(Role::Output), lowered.path_formula(&lowered.items)]);
    let parts = first.chain([Formula::and(steps).globally(), in_type(Role::Input).implies(duties)]);
    let guarantee = |formula| Item { section: Section::Guarantee, name: None, formula };
    let items = Formula::and(parts).conjuncts().iter().cloned().map(guarantee).collect();
    lowered.with(signals.with_latches_as_outputs(), items)
}
