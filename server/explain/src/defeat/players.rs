//! The environment's winning strategy, played against a controller that holds out as long as it can.

use ctlstar_bdd::Set;
use ctlstar_logic::{MachineKind, Role, Signals, Type, Valuation};
use ctlstar_machine::{Controller, StateId};
use indexmap::IndexSet;

use super::game::{Attractor, Game};
use crate::stepper::{Stepper, ports};

/// The steps that lead to something that the controller wants, as [`Game::leading_to`] gives them.
pub(super) type Approach = Vec<Set>;

pub(super) struct Played {
    /// With inputs, outputs and latches.
    pub steps: Vec<Valuation>,
    /// Where the play goes on after its last step. `None` if that step breaks a guarantee.
    pub loop_start: Option<usize>,
    /// The approach that the controller was on at the end.
    pub pursued: usize,
}

/// Plays on from an `opening` until a guarantee is broken or the play repeats. Without an opening, which stands for a
/// path that was owed, the play also ends in a step that lacks such a path.
///
/// The environment follows its `strategy`, or else breaks a guarantee as soon as it can. The controller puts that off
/// as long as it can, and otherwise follows the `approaches`, each in turn until it gets there.
pub(super) fn play(
    game: &Game,
    opening: &[Valuation],
    strategy: Option<&Controller>,
    approaches: &[Approach],
) -> Played {
    let signals = &game.monitors.signals;
    let (mut stepper, mut memory) = (strategy.map(Stepper::new), StateId::START);
    let lost = if opening.is_empty() { &game.to_defeat } else { &game.to_violation };
    let (mut steps, mut seen, mut pursued) = (opening.to_vec(), IndexSet::new(), 0);
    loop {
        let state = steps.last().map_or_else(|| signals.first_latches(), |step| signals.next_latches(step));
        let last = steps.last().map(|step| ports(step, signals)).unwrap_or_default();
        if let (loop_start, false) = seen.insert_full((state.clone(), last.clone(), memory, pursued)) {
            return Played { steps, loop_start: Some(opening.len() + loop_start), pursued };
        }
        let turn = Turn { game, lost, last: &last };
        let in_turn = approaches[pursued..].iter().chain(&approaches[..pursued]);
        let mut inputs = |known: &Valuation| match &mut stepper {
            Some(stepper) => stepper.step(memory, known).0.iter().filter(|&bit| signals.is_input(bit)).collect(),
            None => turn.quickest_inputs(known),
        };
        let step = match game.kind {
            MachineKind::Mealy => {
                let known = state.union(&inputs(&state));
                known.union(&turn.outputs(&known, in_turn))
            }
            MachineKind::Moore => {
                let known = state.union(&turn.outputs(&state, in_turn));
                known.union(&inputs(&known))
            }
        };
        steps.push(step.clone());
        if !game.kept.iter().all(|kept| game.has(kept, &step)) || (opening.is_empty() && game.lacking(&step).is_some())
        {
            return Played { steps, loop_start: None, pursued };
        }
        if let Some(stepper) = &mut stepper {
            memory = stepper.step(memory, &step).1;
        }
        let is_ahead = |&index: &usize| !game.has(&approaches[index][0], &step);
        pursued = (pursued..approaches.len()).chain(0..pursued).find(is_ahead).unwrap_or(pursued);
    }
}

/// The steps of a play up to its last one, which lacks a path to the `goal`. In place of that step, the players
/// together take such a path, as far as the step after which the environment can force a violation.
pub(super) fn along_path(game: &Game, steps: &[Valuation], goal: &Set) -> Option<Vec<Valuation>> {
    let (signals, space, (last, before)) = (&game.monitors.signals, &game.space, steps.split_last()?);
    let approach = game.leading_to(goal, &space.and(&game.assumed, &game.kept_by(|_| true)), &[last]);
    let (mut steps, mut state) = (before.to_vec(), last.iter().filter(|&bit| signals.is_latch(bit)).collect());
    loop {
        let here = |steps: &Set| game.given(&space.and(steps, &game.legal), &state, |bit| signals.is_latch(bit));
        let nearest = here(approach.get(approach.partition_point(|steps| here(steps).is_empty()))?);
        let turn = Turn { game, lost: &game.to_violation, last: &steps.last().cloned().unwrap_or_default() };
        let inputs = turn.pick(nearest.clone(), Role::Input);
        let outputs = turn.pick(game.given(&nearest, &inputs, |bit| signals.is_input(bit)), Role::Output);
        let step = inputs.union(&outputs).union(&state);
        state = signals.next_latches(&step);
        let (is_lost, is_there) = (game.has(game.to_violation.steps(), &step), game.has(goal, &step));
        steps.push(step);
        if is_lost || is_there {
            return is_lost.then_some(steps);
        }
    }
}

/// Values that nothing has moved since the `last` step: a Boolean is off, and any other keeps its value.
pub(super) fn at_rest(signals: &Signals, last: &Valuation) -> Valuation {
    let is_typed = |&bit: &_| signals.variable_of(bit).is_some_and(|variable| variable.kind != Type::Boolean);
    ports(last, signals).iter().filter(is_typed).chain(signals.alive()).collect()
}

/// The choices of one step.
struct Turn<'a> {
    game: &'a Game<'a>,
    lost: &'a Attractor,
    last: &'a Valuation,
}

impl Turn<'_> {
    /// What is left of a set, given the state and the move of whoever comes before `mover`.
    fn left(&self, set: &Set, known: &Valuation, mover: Role) -> Set {
        let signals = &self.game.monitors.signals;
        let is_second = (self.game.kind == MachineKind::Mealy) == (mover == Role::Output);
        let has_role = |bit, role| signals.get(bit).is_some_and(|info| info.role == role);
        self.game.given(set, known, |bit| has_role(bit, Role::Latch) || (is_second && !has_role(bit, mover)))
    }

    fn quickest_inputs(&self, known: &Valuation) -> Valuation {
        let (game, space) = (self.game, &self.game.space);
        let despite_outputs = |legal: &Set, lost: &Set| space.forall(&space.or(&space.not(legal), lost), &game.outputs);
        let legal = self.left(&game.legal, known, Role::Input);
        let winning = |lost: &Set| despite_outputs(&legal, &self.left(lost, known, Role::Input));
        let quickest = self.lost.within.partition_point(|lost| winning(lost).is_empty());
        // Against a Moore machine too, inputs that would beat any outputs tell most.
        let in_state = |set| game.given(set, known, |bit| game.monitors.signals.is_latch(bit));
        let lost = &self.lost.within[quickest];
        self.pick(self.narrowed(winning(lost), &despite_outputs(&in_state(&game.legal), &in_state(lost))), Role::Input)
    }

    fn outputs<'s>(&self, known: &Valuation, approaches: impl Iterator<Item = &'s Approach>) -> Valuation {
        let (game, space) = (self.game, &self.game.space);
        let may_take = |steps: &Set| space.exists(&self.left(steps, known, Role::Output), &game.inputs);
        let mut options = may_take(&game.legal);
        let avoidable = self.lost.within.partition_point(|lost| !space.implies(&options, &may_take(lost)));
        if let Some(lost) = self.lost.within[..avoidable].last() {
            options = space.and_not(&options, &may_take(lost));
        }
        if let Some(alive) = game.monitors.signals.alive() {
            options = self.narrowed(options, &space.literal(alive, true));
        }
        // Where it cannot keep all guarantees, it keeps as many as it can.
        for kept in game.kept.iter().filter(|_| avoidable == 0) {
            options = self.narrowed(options, &space.not(&may_take(&space.and_not(&game.assumed, kept))));
        }
        for approach in approaches {
            let nearest = approach.partition_point(|steps| !space.intersects(&options, &may_take(steps)));
            options = approach.get(nearest).map_or(options.clone(), |steps| space.and(&options, &may_take(steps)));
        }
        self.pick(options, Role::Output)
    }

    /// The `preferred` options, or all if none is.
    fn narrowed(&self, options: Set, preferred: &Set) -> Set {
        Some(self.game.space.and(&options, preferred)).filter(|both| !both.is_empty()).unwrap_or(options)
    }

    /// The option that is nearest to rest.
    fn pick(&self, mut options: Set, mover: Role) -> Valuation {
        let (signals, space) = (&self.game.monitors.signals, &self.game.space);
        let (rest, mut picked) = (at_rest(signals, self.last), Valuation::default());
        for bit in signals.all().rev().filter(|&bit| signals.get(bit).is_some_and(|info| info.role == mover)) {
            let may_rest = !space.cofactor(&options, bit, rest.get(bit)).is_empty();
            picked.set(bit, rest.get(bit) == may_rest);
            options = space.cofactor(&options, bit, picked.get(bit));
        }
        picked
    }
}
