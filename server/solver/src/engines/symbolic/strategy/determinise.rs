//! From a relation to one function for each output, using the freedom that it leaves to keep the functions small.

use ctlstar_bdd::{Set, Space};
use ctlstar_budget::Quota;
use ctlstar_logic::Signal;

/// Up to this many nodes in the relation, an output may read the outputs before it. That shares gates, but the relation
/// then grows by each function. It saves 3% of the gates in the mean, and up to a quarter.
const MOST_NODES_WITH_SHARING: usize = 20_000;

/// The moves that meet a condition, in the states that have any such; elsewhere all of them.
pub(in crate::engines::symbolic) fn preferring(space: &Space, moves: &Set, condition: &Set, outputs: &Set) -> Set {
    let can_meet = space.and_exists(moves, condition, outputs);
    space.and_not(moves, &space.and_not(&can_meet, condition))
}

/// A part of the relation that reads fewer signals, and still has a move everywhere. A signal goes if some move suits
/// both its values in every state.
pub(super) fn with_small_support(space: &Space, relation: &Set, outputs: &[Signal], quota: &mut Quota) -> Set {
    let own = space.signal_set(outputs.iter().copied());
    // The latest latches go first. They are the strategy's own, and cost the most gates.
    let read = space.support(relation).into_iter().rev().filter(|signal| !outputs.contains(signal));
    read.fold(relation.clone(), |relation, signal| {
        let without = || {
            let independent = space.forall(&relation, &space.signal_set([signal]));
            space.exists(&independent, &own).is_full().then_some(independent)
        };
        quota.run(without).flatten().unwrap_or(relation)
    })
}

/// A function for each output, in their order, over what the relation reads and the outputs before it.
/// The relation must allow some outputs everywhere.
pub(crate) fn functions(space: &Space, relation: &Set, outputs: &[Signal], quota: &mut Quota) -> Vec<Set> {
    let mut relation = with_small_support(space, relation, outputs, quota);
    let mut functions = Vec::new();
    for (place, &output) in outputs.iter().enumerate() {
        let later = space.signal_set(outputs[place + 1..].iter().copied());
        let [low, high] = [false, true].map(|value| space.cofactor(&relation, output, value));
        let [may_be_off, may_be_on] = [&low, &high].map(|side| space.exists(side, &later));
        let (on, off) = (space.and_not(&may_be_on, &may_be_off), space.and_not(&may_be_off, &may_be_on));
        let function = smallest_between(space, on, off, &|signal| outputs.contains(&signal), quota);
        relation = match space.size(&relation) <= MOST_NODES_WITH_SHARING {
            true => space.and(&relation, &space.iff(&space.literal(output, true), &function)),
            false => space.ite(&function, &high, &low),
        };
        functions.push(function);
    }
    functions
}

/// A function that is true on `on` and false on `off`, over few signals. It drops the `cheap` signals last.
pub(crate) fn smallest_between(
    space: &Space,
    mut on: Set,
    mut off: Set,
    cheap: &dyn Fn(Signal) -> bool,
    quota: &mut Quota,
) -> Set {
    let mut signals = [space.support(&on), space.support(&off)].concat();
    signals.sort_unstable_by_key(|&signal| (cheap(signal), std::cmp::Reverse(signal)));
    signals.dedup();
    let direct = restricted(space, &on, &off);
    for signal in signals {
        let without = quota.run(|| {
            let hidden = space.signal_set([signal]);
            let wider_on = space.exists(&on, &hidden);
            (!space.intersects(&wider_on, &off)).then(|| (wider_on, space.exists(&off, &hidden)))
        });
        (on, off) = without.flatten().unwrap_or((on, off));
    }
    // This candidate saves 7% of the gates in the mean.
    let squeezed = quota.run(|| space.apply(|bdds| bdds.between(on.bdd(), off.bdd())));
    let candidates = squeezed.into_iter().chain([restricted(space, &on, &off), direct]);
    candidates.min_by_key(|function| space.size(function)).expect("there are candidates")
}

fn restricted(space: &Space, on: &Set, off: &Set) -> Set {
    space.simplify(on, &space.or(on, off))
}
