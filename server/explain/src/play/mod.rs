//! Stepping a machine, or playing the system against the environment, as questions and answers without any display.

mod challenge;
mod coalition;
mod drawing;
mod duel;
mod moves;
mod notes;
mod progress;
mod waveform;

use ctlstar_logic::{MachineKind, Role, Signals};
use ctlstar_machine::{Controller, Machine, StateId, Step};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use self::challenge::{Challenger, Round};
use self::coalition::Coalitions;
use self::duel::{Duel, Turn};
use self::moves::{Choice, Ports, Question};
pub use self::moves::{Move, Prompt};
use self::progress::Progress;
use crate::stepper::{Stepper, ports};
use crate::strategy::Strategy;
use crate::subject::{ItemIndex, Subject};
use crate::takeover::Takeover;
use crate::values::{NamedBits, NamedStep, Values, variables};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Opponent {
    /// The user types the inputs. `numbers` is what a file calls each state.
    Machine { controller: Controller, numbers: Option<Vec<u32>>, takeovers: Vec<Takeover> },
    /// The user is the system, and loses.
    Environment { strategy: Strategy, conflict: Vec<ItemIndex> },
}

impl Opponent {
    /// The system's controller, or the environment's if its strategy is one.
    pub fn controller(&self) -> Option<&Controller> {
        match self {
            Self::Machine { controller, .. }
            | Self::Environment { strategy: Strategy::Dual(controller) | Strategy::Challenger(controller), .. } => {
                Some(controller)
            }
            Self::Environment { strategy: Strategy::Positions { .. }, .. } => None,
        }
    }

    /// The list whose states [`View::state`] names, if there is one.
    pub fn listed(&self) -> Option<&Machine> {
        // A challenger's states are not one to a step, and its signals are not the user's.
        let is_challenger = matches!(self, Self::Environment { strategy: Strategy::Challenger(_), .. });
        self.controller()?.listed().filter(|_| !is_challenger)
    }

    /// How many states or positions are listed; `None` for a bare circuit.
    pub fn states(&self) -> Option<usize> {
        match self {
            Self::Environment { strategy: Strategy::Positions { graph, .. }, .. } => Some(graph.positions.len()),
            Self::Machine { .. } | Self::Environment { .. } => Some(self.listed()?.states.len()),
        }
    }

    /// A drawing in which the node of [`View::state`] has that number for its name; `None` for a bare circuit.
    pub fn dot(&self) -> Option<String> {
        match self {
            Self::Environment { strategy: Strategy::Positions { graph, .. }, .. } => Some(drawing::dot(graph)),
            Self::Machine { .. } | Self::Environment { .. } => Some(self.listed()?.drawing()),
        }
    }
}

/// The states of the list, or else those that the circuit can reach, if they are quick to count and fit.
pub(crate) fn count_states(controller: &Controller) -> Option<u64> {
    const STEPS: u64 = 20_000_000;
    match controller.listed() {
        Some(machine) => Some(machine.states.len() as u64),
        None => controller.circuit().count_states(STEPS)?.try_into().ok(),
    }
}

/// Everything that a display needs.
#[derive(Clone, Debug, Serialize, TS)]
pub struct View {
    /// The finished steps.
    pub steps: Vec<NamedStep>,
    pub state: u32,
    /// What is already fixed in this step.
    pub shown: NamedBits,
    /// The same in values, with the registers.
    pub shown_values: Values,
    pub notes: Vec<String>,
    /// `None` once the play is over.
    pub prompt: Option<Prompt>,
}

/// With the situation before the first move, and after each.
enum Game<'a> {
    /// Against a controller that sets the signals of `role`.
    Stepped {
        stepper: Stepper<'a>,
        role: Role,
        states: Vec<StateId>,
    },
    Duel(Box<Duel<'a>>, Vec<Turn>),
    Challenge(Challenger<'a>, Vec<Round>),
}

/// A play in progress. Its moves are all its state: to resume a play, answer them again.
pub struct Play<'a> {
    subject: &'a Subject,
    opponent: &'a Opponent,
    ports: Ports<'a>,
    game: Game<'a>,
    /// Of the assumptions, or of the conflict.
    progress: Progress,
    coalitions: Coalitions<'a>,
    steps: Vec<Step>,
    /// The number of finished steps before each move.
    marks: Vec<usize>,
}

impl<'a> Play<'a> {
    pub fn new(subject: &'a Subject, opponent: &'a Opponent) -> Self {
        let stepped =
            |controller, role| Game::Stepped { stepper: Stepper::new(controller), role, states: vec![StateId::START] };
        let (game, watched) = match opponent {
            Opponent::Machine { controller, .. } => (stepped(controller, Role::Output), subject.assumptions()),
            Opponent::Environment { strategy: Strategy::Dual(controller), conflict } => {
                (stepped(controller, Role::Input), conflict.clone())
            }
            Opponent::Environment { strategy: Strategy::Challenger(controller), conflict } => {
                let mut challenger = Challenger::new(controller, subject, conflict);
                let first = challenger.start();
                (Game::Challenge(challenger, vec![first]), conflict.clone())
            }
            Opponent::Environment { strategy: Strategy::Positions { graph, signals }, conflict } => {
                let mut duel = Duel::new(subject, graph, signals, conflict);
                let first = duel.start();
                (Game::Duel(Box::new(duel), vec![first]), conflict.clone())
            }
        };
        let (ports, progress) = (Ports::new(&subject.specification), Progress::new(subject, watched));
        let takeovers = if let Opponent::Machine { takeovers, .. } = opponent { &takeovers[..] } else { &[] };
        let coalitions = Coalitions::new(subject, takeovers);
        Self { subject, opponent, ports, game, progress, coalitions, steps: Vec::new(), marks: Vec::new() }
    }

    /// The play after some moves.
    pub fn replay(subject: &'a Subject, opponent: &'a Opponent, moves: &[Move]) -> Result<Self, String> {
        let mut play = Self::new(subject, opponent);
        moves.iter().try_for_each(|next| play.answer(next))?;
        Ok(play)
    }

    pub fn signals(&self) -> &'a Signals {
        &self.subject.specification.signals
    }

    /// How many steps the finite trace has, once the machine has ended it.
    fn trace_length(&self) -> Option<usize> {
        let (Game::Stepped { stepper, role: Role::Output, states }, Some(alive)) = (&self.game, self.signals().alive())
        else {
            return None;
        };
        let has_ended = self.steps.iter().position(|step| !step.values.get(alive));
        has_ended.or_else(|| stepper.is_surely_off(states[self.marks.len()], alive).then_some(self.steps.len()))
    }

    fn question(&self) -> Option<Question> {
        match &self.game {
            Game::Stepped { role: Role::Output, .. } if self.trace_length().is_some() => None,
            Game::Stepped { role: Role::Output, .. } => {
                let has_values = self.signals().typed_variables().any(|variable| variable.role == Role::Input);
                let question = if has_values { "What are the inputs?" } else { "Which inputs are on?" };
                Some(Question::Signals(question.into(), Role::Input))
            }
            Game::Stepped { .. } => (!self.progress.has_failed()).then(duel::ask_for_outputs),
            Game::Challenge(challenger, rounds) => {
                (!self.progress.has_failed()).then(|| challenger.question(&rounds[self.marks.len()]))
            }
            Game::Duel(duel, turns) => duel.question(&turns[self.marks.len()]),
        }
    }

    /// Makes a move, or says why it does not answer the prompt.
    pub fn answer(&mut self, next: &Move) -> Result<(), String> {
        let question = self.question().ok_or("the play is over")?;
        let (next, chosen) = self.coalitions.handover(next)?;
        let answer = self.ports.answer(question, &next, self.steps.last().map(|step| &step.values))?;
        let moves = self.marks.len();
        self.marks.push(self.steps.len());
        let finished = match (&mut self.game, answer) {
            (Game::Stepped { stepper, states, role }, Choice::Values(mut own)) => {
                // A player who is the system could end a finite trace at any step, and is told what would fail.
                let alive = self.subject.specification.signals.alive().filter(|_| *role == Role::Input);
                alive.into_iter().for_each(|alive| own.set(alive, true));
                let (values, target) = stepper.step(states[moves], &self.coalitions.advance(own, chosen));
                states.push(target);
                Some(Step { state: states[moves], values })
            }
            (Game::Challenge(challenger, rounds), Choice::Values(own)) => {
                let (round, finished) = challenger.advance(&rounds[moves], own);
                rounds.push(round);
                finished
            }
            (Game::Stepped { .. } | Game::Challenge(..), Choice::Option(_)) => {
                unreachable!("a controller asks only for values")
            }
            (Game::Duel(duel, turns), answer) => {
                let (turn, finished) = duel.advance(&turns[moves], answer);
                turns.push(turn);
                finished
            }
        };
        if let Some(Step { state, values }) = finished {
            let values = ports(&values, self.signals()).union(self.progress.latches());
            self.progress.advance(&values);
            self.steps.push(Step { state: self.number(state), values });
        }
        Ok(())
    }

    fn number(&self, state: StateId) -> StateId {
        match self.opponent {
            Opponent::Machine { numbers: Some(numbers), .. } => StateId(numbers[state.index()]),
            Opponent::Machine { .. } | Opponent::Environment { .. } => state,
        }
    }

    /// Takes back the last move. Returns whether there was one.
    pub fn undo(&mut self) -> bool {
        let Some(steps) = self.marks.pop() else { return false };
        self.steps.truncate(steps);
        self.progress.truncate(steps);
        match &mut self.game {
            Game::Stepped { states, .. } => {
                states.pop();
                self.coalitions.undo();
            }
            Game::Challenge(_, rounds) => _ = rounds.pop(),
            Game::Duel(_, turns) => _ = turns.pop(),
        }
        true
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// The finished steps as a value change dump.
    pub fn vcd(&self) -> String {
        waveform::vcd(&variables(self.signals()), &NamedStep::all(&self.steps, self.signals()), self.signals().tick)
    }

    pub fn view(&self) -> View {
        self.view_since(0)
    }

    /// The view with only the steps from `first` on.
    pub fn view_since(&self, first: usize) -> View {
        let (signals, question) = (self.signals(), self.question());
        let (state, (values, roles)) = match &self.game {
            Game::Stepped { stepper, role, states } => {
                let state = states[self.marks.len()];
                let moves_first = (self.subject.specification.kind == MachineKind::Moore) == (*role == Role::Output);
                let roles = Vec::from_iter((moves_first && question.is_some()).then_some(*role));
                (state, (stepper.outputs(state), roles))
            }
            Game::Challenge(challenger, rounds) => {
                (rounds[self.marks.len()].state(), challenger.shown(&rounds[self.marks.len()]))
            }
            Game::Duel(duel, turns) => (turns[self.marks.len()].state(), duel.shown(&turns[self.marks.len()])),
        };
        let values = ports(&values, signals).union(self.progress.latches());
        // A machine from a file may read the inputs where it should not, and then its outputs are not yet fixed.
        let is_steady = |bit| match self.opponent.listed().filter(|_| matches!(self.opponent, Opponent::Machine { .. }))
        {
            Some(machine) => machine.output_functions(state).all(|(output, f)| output != bit || f.is_constant()),
            None => true,
        };
        let is_shown = |bit| signals.get(bit).is_some_and(|info| roles.contains(&info.role)) && is_steady(bit);
        View {
            steps: NamedStep::all(self.steps.get(first..).unwrap_or_default(), signals),
            state: self.number(state).0,
            shown: NamedBits::new(&values, signals.all().filter(|&bit| is_shown(bit)), signals),
            shown_values: Values::new(&values, signals, |variable| {
                variable.role == Role::Latch || variable.bits.iter().all(|&bit| is_shown(bit))
            }),
            notes: self.notes(state, question.is_none()),
            prompt: question.map(|question| {
                self.coalitions.prompt(self.ports.prompt(question, self.steps.last().map(|step| &step.values)), signals)
            }),
        }
    }

    fn notes(&self, state: StateId, is_over: bool) -> Vec<String> {
        let Opponent::Environment { conflict, .. } = self.opponent else {
            return match self.trace_length() {
                Some(steps) => notes::on_end(self.subject, &self.progress, steps),
                None => [notes::on_assumptions(self.subject, &self.progress), self.coalitions.notes()].concat(),
            };
        };
        let duel = if let Game::Duel(duel, turns) = &self.game { Some((duel, &turns[self.marks.len()])) } else { None };
        if is_over {
            let dead_end = duel.and_then(|(duel, turn)| duel.dead_end(turn));
            return notes::on_loss(self.subject, conflict, &self.progress, self.steps.last(), dead_end);
        }
        let mut notes = notes::on_duel(self.subject, conflict, &self.progress, (&self.steps, state));
        notes.extend(duel.into_iter().flat_map(|(duel, turn)| duel.forced_claims(turn)));
        if matches!(&self.game, Game::Challenge(_, rounds) if rounds[self.marks.len()].is_challenged) {
            notes.push(notes::on_challenge(self.subject, conflict));
        }
        notes
    }
}
