//! A problem whose rankings keep only the place of each value, and the environment picks those anew in each step.
//!
//! That forgets how the values move, which seldom matters to a rule such as "start the pump that has run least".

use ctlstar_logic::{Formula, Latch, MachineKind, Problem, Ranking, Role, Signal, Signals};

use super::abstraction::StandIns;

/// Nothing if the problem has no ranking.
pub(super) fn by_places(given: &Problem) -> Option<(Problem, StandIns)> {
    given.signals.rankings().first()?;
    let (mut signals, mut stand_ins) = (given.signals.without_rankings(), StandIns::default());
    for ranking in given.signals.rankings() {
        for ((bits, meanings), driver) in
            ranking.values.iter().zip(ranking.places()).zip(drivers(ranking, &given.signals))
        {
            let mut place: Vec<_> = meanings.iter().map(|_| add_place_bit(&mut signals, given.kind)).collect();
            // A comparison wants the highest bit on top.
            place.reverse();
            place.iter().for_each(|&bit| signals.add_meeting(bit, driver.unwrap_or(place[0])));
            let stand_in = ranking.stand_in(&Vec::from_iter(place.iter().copied().map(Formula::atom)));
            stand_ins.formulas.extend(bits.iter().copied().zip(stand_in));
            stand_ins.bits.insert(place[0], bits.iter().rev().copied().collect());
            stand_ins.meanings.extend(place.into_iter().zip(meanings));
        }
    }
    Some((stand_ins.problem(given, signals), stand_ins))
}

/// For each value, the port that moves it alone in the first step, as a pump's motor does its hours. A decision diagram is
/// small if each place stands with its device.
fn drivers(ranking: &Ranking, signals: &Signals) -> Vec<Option<Signal>> {
    let after = |port: Option<Signal>| signals.next_latches(&signals.first_latches().iter().chain(port).collect());
    let (at_rest, mut drivers) = (after(None), vec![None; ranking.values.len()]);
    for port in signals.outputs().chain(signals.inputs()) {
        let moved = after(Some(port));
        let is_moved = |value: &usize| ranking.values[*value].iter().any(|&bit| moved.get(bit) != at_rest.get(bit));
        if let [value] = Vec::from_iter((0..drivers.len()).filter(is_moved))[..] {
            drivers[value].get_or_insert(port);
        }
    }
    drivers
}

/// The system must see it before it moves, so for a Moore machine the environment sets it a step ahead.
fn add_place_bit(signals: &mut Signals, kind: MachineKind) -> Signal {
    let input = signals.add(format!("place{}", signals.len()), Role::Input);
    if kind == MachineKind::Mealy {
        return input;
    }
    let latch = signals.add(format!("place{}", signals.len()), Role::Latch);
    signals.define_latch(latch, Latch { first: false, next: Formula::atom(input) });
    latch
}
