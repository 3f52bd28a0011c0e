//! The other side of a play: a controller, or one of the two kinds of strategy that the environment has under `E`.

use ctlstar_logic::{MachineKind, Role, Valuation};
use ctlstar_machine::{StateId, Step};

use super::Opponent;
use super::challenge::{Challenger, Round};
use super::duel::{Duel, Turn};
use super::moves::Choice;
use crate::stepper::Stepper;
use crate::strategy::Strategy;
use crate::subject::Subject;

/// Each has where it stood before the first move, and after each. The last is where it stands.
pub(super) enum Game<'a> {
    /// Against a controller that sets the signals of `role`.
    Stepped {
        stepper: Stepper<'a>,
        role: Role,
        states: Vec<StateId>,
    },
    Duel(Box<Duel<'a>>, Vec<Turn>),
    Challenge(Challenger<'a>, Vec<Round>),
}

pub(super) fn present<T>(stack: &[T]) -> &T {
    stack.last().expect("the start is never taken back")
}

pub(super) fn present_mut<T>(stack: &mut [T]) -> &mut T {
    stack.last_mut().expect("the start is never taken back")
}

impl<'a> Game<'a> {
    pub fn new(subject: &'a Subject, opponent: &'a Opponent) -> Self {
        let stepped =
            |controller, role| Self::Stepped { stepper: Stepper::new(controller), role, states: vec![StateId::START] };
        match opponent {
            Opponent::Machine { controller, .. } => stepped(controller, Role::Output),
            Opponent::Environment { strategy: Strategy::Dual(controller), .. } => stepped(controller, Role::Input),
            Opponent::Environment { strategy: Strategy::Challenger(controller), conflict } => {
                let mut challenger = Challenger::new(controller, subject, conflict);
                let first = challenger.start();
                Self::Challenge(challenger, vec![first])
            }
            Opponent::Environment { strategy: Strategy::Positions { graph, signals }, conflict } => {
                let mut duel = Duel::new(subject, graph, signals, conflict);
                let first = duel.start();
                Self::Duel(Box::new(duel), vec![first])
            }
        }
    }

    /// Remembers where it stands, for [`Self::undo`].
    pub fn begin_move(&mut self) {
        match self {
            Self::Stepped { states, .. } => states.push(*present(states)),
            Self::Duel(_, turns) => turns.push(present(turns).clone()),
            Self::Challenge(_, rounds) => rounds.push(present(rounds).clone()),
        }
    }

    pub fn undo(&mut self) {
        match self {
            Self::Stepped { states, .. } => _ = states.pop(),
            Self::Duel(_, turns) => _ = turns.pop(),
            Self::Challenge(_, rounds) => _ = rounds.pop(),
        }
    }

    pub fn state(&self) -> StateId {
        match self {
            Self::Stepped { states, .. } => *present(states),
            Self::Duel(_, turns) => present(turns).state(),
            Self::Challenge(_, rounds) => present(rounds).state(),
        }
    }

    /// Takes the answer to its question, and gives the step if that finishes one.
    pub fn advance(&mut self, answer: Choice) -> Option<Step> {
        match (self, answer) {
            (Self::Stepped { stepper, states, .. }, Choice::Values(own)) => {
                let (values, target) = stepper.step(*present(states), &own);
                Some(Step { state: std::mem::replace(present_mut(states), target), values })
            }
            (Self::Challenge(challenger, rounds), Choice::Values(own)) => {
                let finished;
                (*present_mut(rounds), finished) = challenger.advance(present(rounds), own);
                finished
            }
            (Self::Stepped { .. } | Self::Challenge(..), Choice::Option(_)) => {
                unreachable!("a controller asks only for values")
            }
            (Self::Duel(duel, turns), answer) => {
                let finished;
                (*present_mut(turns), finished) = duel.advance(present(turns), answer);
                finished
            }
        }
    }

    /// How many states of a circuit have a number.
    pub fn known_states(&self) -> usize {
        if let Self::Stepped { stepper, .. } = self { stepper.known_states() } else { 0 }
    }

    /// Forgets the states of a circuit that were reached after the first `known`, but for the present one.
    pub fn forget_states(&mut self, known: usize) {
        if let Self::Stepped { stepper, states, .. } = self {
            *present_mut(states) = stepper.forget(known, *present(states));
        }
    }

    /// What is already fixed in the present step, and whose signals those are.
    pub fn shown(&self, kind: MachineKind) -> (Valuation, Vec<Role>) {
        match self {
            Self::Stepped { stepper, role, states } => {
                let moves_first = (kind == MachineKind::Moore) == (*role == Role::Output);
                (stepper.outputs(*present(states)), Vec::from_iter(moves_first.then_some(*role)))
            }
            Self::Duel(duel, turns) => duel.shown(present(turns)),
            Self::Challenge(challenger, rounds) => challenger.shown(present(rounds)),
        }
    }
}
