//! From a relation to one function for each output, using the freedom that it leaves to keep the functions small.

use ctlstar_bdd::{Set, Space};
use ctlstar_budget::Quota;
use ctlstar_logic::Signal;

use crate::schedule::symbolic::{BLINDING_STEPS_PER_SAVED_NODE, FIRST_BLINDING_STEPS};

/// Up to this many nodes in the relation, an output may read the outputs before it. That shares gates, but the relation
/// then grows by each function.
const MOST_NODES_WITH_SHARING: usize = 20_000;

/// The moves that meet a wish, wherever there are any; elsewhere all of them.
pub(super) fn narrowed(space: &Space, moves: &Set, wish: &Set, outputs: &Set) -> Set {
    let can_meet = space.and_exists(moves, wish, outputs);
    space.and_not(moves, &space.and_not(&can_meet, wish))
}

/// The relation without the signals that it can do without, and still allow some outputs everywhere.
pub(super) fn blinded(space: &Space, relation: &Set, outputs: &[Signal], quota: &mut Quota) -> Set {
    read_by(space, relation, outputs).fold(relation.clone(), |relation, signal| {
        quota.run(|| blind_to(space, &relation, signal, outputs)).flatten().unwrap_or(relation)
    })
}

/// As [`blinded`], for as long as that pays: each node that it saves earns it more steps.
pub(super) fn blinded_while_shrinking(space: &Space, relation: &Set, outputs: &[Signal]) -> Set {
    let mut size = space.size(relation) as u64;
    let mut quota = Quota(FIRST_BLINDING_STEPS);
    read_by(space, relation, outputs).fold(relation.clone(), |relation, signal| {
        let Some(blind) = quota.run(|| blind_to(space, &relation, signal, outputs)).flatten() else {
            return relation;
        };
        let before = std::mem::replace(&mut size, space.size(&blind) as u64);
        quota.0 += BLINDING_STEPS_PER_SAVED_NODE * before.saturating_sub(size);
        blind
    })
}

/// The latest latches come first. They are the strategy's own, and cost the most gates.
fn read_by(space: &Space, relation: &Set, outputs: &[Signal]) -> impl Iterator<Item = Signal> + use<> {
    let mut read = space.support(relation);
    read.retain(|signal| !outputs.contains(signal));
    read.into_iter().rev()
}

/// The moves that suit both values of a signal, if there are some everywhere.
fn blind_to(space: &Space, relation: &Set, signal: Signal, outputs: &[Signal]) -> Option<Set> {
    let blind = space.forall(relation, &space.signal_set([signal]));
    space.exists(&blind, &space.signal_set(outputs.iter().copied())).is_full().then_some(blind)
}

/// A function for each output, in their order, over what the relation reads and the outputs before it.
/// The relation must allow some outputs everywhere.
pub(crate) fn functions(space: &Space, relation: &Set, outputs: &[Signal], quota: &mut Quota) -> Vec<Set> {
    let mut relation = blinded(space, relation, outputs, quota);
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

/// A function that is true on `on` and false on `off`, over few signals. It gives up the `cheap` signals last.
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
        let blind = quota.run(|| {
            let hidden = space.signal_set([signal]);
            let blind_on = space.exists(&on, &hidden);
            (!space.intersects(&blind_on, &off)).then(|| (blind_on, space.exists(&off, &hidden)))
        });
        (on, off) = blind.flatten().unwrap_or((on, off));
    }
    let squeezed = quota.run(|| space.apply(|bdds| bdds.between(on.bdd(), off.bdd())));
    let candidates = squeezed.into_iter().chain([restricted(space, &on, &off), direct]);
    candidates.min_by_key(|function| space.size(function)).expect("there are candidates")
}

fn restricted(space: &Space, on: &Set, off: &Set) -> Set {
    space.simplify(on, &space.or(on, off))
}
