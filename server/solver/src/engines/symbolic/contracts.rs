//! A harder game with one phase, for a conjunction of guarantees that each have assumptions of their own.
//!
//! The real game has a phase for each set of assumptions that can be broken. In this one a latch remembers each of
//! them. The system may break a guarantee only once its assumption is broken, and cannot count on an assumption's
//! liveness. A loss proves nothing. Without this game, the competition's generalised buffer for 6 takes over three times
//! as long.
//!
//! A win here wins the real game. A goal's monitor differs only once an assumption is broken that leaves the condition
//! independent of that goal. The goals that the condition loses are monotone, and are taken at their worst.

use super::monitors::Monitors;
use crate::engines::zielonka::{Acceptance, Conditions};
use crate::translate::objective::Goal;

/// With fewer assumptions that can be broken one by one, the real game has few phases.
const FEWEST_CONTRACTS: usize = 3;

/// The goals of a condition that can only help the system, and those that can only harm it.
fn by_effect(conditions: &mut Conditions, acceptance: Acceptance) -> [Vec<usize>; 2] {
    let mut goals = [(); 2].map(|()| conditions.colours(acceptance));
    goals[0].retain(|&goal| conditions.is_helpful(acceptance, goal));
    goals[1].retain(|&goal| conditions.is_harmful(acceptance, goal));
    goals
}

/// The monitors and the condition of the harder game, if the condition has enough contracts.
pub(super) fn strict(
    goals: &[Goal],
    monitors: &Monitors,
    conditions: &mut Conditions,
    acceptance: Acceptance,
) -> Option<(Monitors, Acceptance)> {
    let to_reach = |goal: &usize| matches!(goals[*goal], Goal::Reach(_));
    let by_kind = |goals: Vec<usize>| goals.into_iter().partition::<Vec<_>, _>(to_reach);
    let [(broken_assumptions, duties), (broken_guarantees, fairness)] = by_effect(conditions, acceptance).map(by_kind);
    let mut with_goals_left = |goal, is_met| {
        let rest = conditions.given(acceptance, goal, is_met);
        (goal, conditions.colours(rest))
    };
    // An assumption whose failure leaves nothing of its kind to mind is the whole specification's, and stays.
    let mut contracts: Vec<_> = broken_assumptions.iter().map(|&goal| with_goals_left(goal, true)).collect();
    contracts.retain(|(_, left)| left.iter().any(|goal| broken_assumptions.contains(goal)));
    if contracts.len() < FEWEST_CONTRACTS {
        return None;
    }
    // So does a fairness assumption whose failure leaves no duty.
    let mut unusable: Vec<_> = fairness.iter().map(|&goal| with_goals_left(goal, false)).collect();
    unusable.retain(|(_, left)| left.iter().any(|goal| duties.contains(goal)));

    let mut strict = monitors.clone();
    for (assumption, left) in &contracts {
        let latch = strict.add_latch();
        let before = strict.literal(latch);
        let is_broken = strict.aig.or(before, monitors.goals[*assumption]);
        strict.latches[&latch] = is_broken;
        for &goal in duties.iter().filter(|goal| !left.contains(goal)) {
            strict.goals[goal] = strict.aig.or(strict.goals[goal], is_broken);
        }
        for &goal in broken_guarantees.iter().filter(|goal| !left.contains(goal)) {
            strict.goals[goal] = strict.aig.and(strict.goals[goal], !is_broken);
        }
    }
    let at_worst =
        contracts.iter().map(|&(goal, _)| (goal, false)).chain(unusable.iter().map(|&(goal, _)| (goal, true)));
    Some((strict, at_worst.fold(acceptance, |rest, (goal, is_met)| conditions.given(rest, goal, is_met))))
}
