//! Stepping a machine, or playing the system against the environment, as questions and answers without any display.

mod challenge;
mod coalition;
mod drawing;
mod duel;
mod game;
mod history;
mod moves;
mod notes;
mod plant;
mod progress;
mod repeat;
mod rules;
mod scenario;
mod view;

use std::cell::OnceCell;
use std::collections::BTreeSet;

use ctlstar_logic::{Role, Signal, Signals, Valuation};
use ctlstar_machine::{Controller, Machine, StateId, Step};
use ctlstar_program::Draft;
use ctlstar_runs::{row_of, vcd_text};
use serde::{Deserialize, Serialize};

use self::coalition::{Coalitions, Playing};
use self::game::{Game, present, present_mut};
pub use self::history::PlayedStep;
use self::history::{Stretch, observed};
use self::moves::{Choice, Given, Ports, Question};
pub use self::moves::{Move, Prompt};
use self::plant::Follower;
use self::progress::Progress;
pub use self::repeat::Length;
use self::rules::Rules;
pub use self::view::{Preview, View};
use crate::stepper::{Observer, ports};
use crate::strategy::Strategy;
use crate::subject::{ItemIndex, Subject};
use crate::takeover::Takeover;
use crate::why::Reasons;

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
    /// The states of a circuit with more are mostly the product of many devices, and far too many to count.
    const MOST_LATCHES: usize = 128;
    let _span = tracing::info_span!("count states").entered();
    match controller.listed() {
        Some(machine) => Some(machine.states.len() as u64),
        None if controller.circuit().latches.len() > MOST_LATCHES => None,
        None => controller.circuit().count_states(STEPS)?.try_into().ok(),
    }
}

/// Where a play stands, apart from its [`Game`].
#[derive(Clone, PartialEq)]
struct Position {
    /// Of the assumptions, or of the conflict.
    progress: Progress,
    /// Against a machine.
    follower: Option<Follower>,
    coalition: Option<Playing>,
    /// The length of the history before the last move, and the states that had a number then.
    stretches: usize,
    known_states: usize,
    /// Why that move ended before its time.
    early_end: Option<String>,
}

/// A play in progress. Its moves are all its state: to resume a play, make them again.
pub struct Play<'a> {
    subject: &'a Subject,
    opponent: &'a Opponent,
    ports: Ports<'a>,
    game: Game<'a>,
    coalitions: Coalitions<'a>,
    /// Before the first move, and after each.
    positions: Vec<Position>,
    history: Vec<Stretch>,
    rules: Option<Rules>,
    /// With an observer of all properties, at the start.
    reasons: OnceCell<(Reasons, Observer)>,
}

impl<'a> Play<'a> {
    pub fn new(subject: &'a Subject, opponent: &'a Opponent) -> Self {
        let (watched, takeovers) = match opponent {
            Opponent::Machine { takeovers, .. } => (subject.assumptions(), &takeovers[..]),
            Opponent::Environment { conflict, .. } => (conflict.clone(), &[][..]),
        };
        let start = Position {
            progress: Progress::new(subject, watched),
            follower: matches!(opponent, Opponent::Machine { .. }).then(|| Follower::new(subject)).flatten(),
            coalition: None,
            stretches: 0,
            known_states: 0,
            early_end: None,
        };
        Self {
            subject,
            opponent,
            ports: Ports::new(&subject.specification),
            game: Game::new(subject, opponent),
            coalitions: Coalitions::new(subject, takeovers),
            positions: vec![start],
            history: Vec::new(),
            rules: None,
            reasons: OnceCell::new(),
        }
    }

    /// Gives each [`Preview`] the machine's rules.
    pub fn with_rules(self, draft: Option<&Draft>) -> Self {
        Self { rules: draft.and_then(Rules::new), ..self }
    }

    pub fn signals(&self) -> &'a Signals {
        &self.subject.specification.signals
    }

    pub fn step_count(&self) -> usize {
        self.history.last().map_or(0, Stretch::end)
    }

    fn position(&self) -> &Position {
        present(&self.positions)
    }

    /// With its latches. The last step of a move is a stretch of its own.
    fn last_step(&self) -> Option<&Valuation> {
        self.history.last().map(|stretch| &stretch.step.values)
    }

    /// How many steps the finite trace has, once the machine has ended it.
    fn trace_length(&self) -> Option<usize> {
        let (Game::Stepped { stepper, role: Role::Output, .. }, Some(alive)) = (&self.game, self.signals().alive())
        else {
            return None;
        };
        match self.last_step() {
            Some(step) if !step.get(alive) => Some(self.step_count() - 1),
            Some(_) | None => stepper.is_surely_off(self.game.state(), alive).then(|| self.step_count()),
        }
    }

    fn question(&self) -> Option<Question> {
        let is_open = !self.position().progress.has_failed();
        match &self.game {
            Game::Stepped { role: Role::Output, .. } if self.trace_length().is_some() => None,
            Game::Stepped { role: Role::Output, .. } => {
                let has_values = self.signals().typed_variables().any(|variable| variable.role == Role::Input);
                let question = if has_values { "What are the inputs?" } else { "Which inputs are on?" };
                Some(Question::Signals(question.into(), Role::Input))
            }
            Game::Stepped { .. } => is_open.then(duel::ask_for_outputs),
            Game::Challenge(challenger, rounds) => is_open.then(|| challenger.question(present(rounds))),
            Game::Duel(duel, turns) => duel.question(present(turns)),
        }
    }

    /// Makes a move, or says why it does not answer the prompt.
    pub fn answer(&mut self, next: &Move) -> Result<(), String> {
        let given = self.begin(next)?;
        self.take(given);
        Ok(())
    }

    /// Reads a move. If it fits, there is then one more move to undo.
    fn begin(&mut self, next: &Move) -> Result<Choice<Given>, String> {
        let question = self.question().ok_or("the play is over")?;
        let Position { progress, follower, coalition, .. } = self.position().clone();
        let (next, chosen) = self.coalitions.handover(next, &self.history, coalition.as_ref())?;
        let given = self.ports.read(&question, &next)?;
        let (stretches, known_states) = (self.history.len(), self.game.known_states());
        self.positions.push(Position {
            progress,
            follower: follower.map(Follower::for_next_move),
            coalition: chosen.or(coalition),
            stretches,
            known_states,
            early_end: None,
        });
        self.game.begin_move();
        Ok(given)
    }

    /// The value of each variable that is asked for, and the first bits of those that did not just follow.
    fn completed(&self, mut given: Given) -> (Valuation, BTreeSet<Signal>) {
        let mut wanted = self.ports.wanted(&given, self.last_step());
        if let Some(playing) = &self.position().coalition {
            self.coalitions.overrule(playing, &mut given, &mut wanted);
        }
        let signals = self.signals();
        let was_on = self.last_step().into_iter().flat_map(Valuation::iter);
        let dropped =
            was_on.filter(|&bit| signals.is_input(bit) && signals.variable_of(bit).is_none() && !wanted.get(bit));
        let set = given.set.iter().map(|variable| variable.bits[0]).chain(dropped).collect();
        if let (Game::Stepped { role: Role::Input, .. }, Some(alive)) = (&self.game, signals.alive()) {
            // A player who is the system could end a finite trace at any step, and is told what would fail.
            wanted.set(alive, true);
        }
        if let (Some(follower), Game::Stepped { stepper, .. }) = (&self.position().follower, &self.game) {
            wanted = follower.inputs(&given.set, &wanted, &|inputs| stepper.values(self.game.state(), inputs));
        }
        (wanted, set)
    }

    /// Goes on with the move that has begun.
    fn take(&mut self, given: Choice<Given>) {
        let (answer, set) = match given {
            Choice::Option(chosen) => (Choice::Option(chosen), BTreeSet::new()),
            Choice::Values(given) => {
                let (values, set) = self.completed(given);
                if let Some(playing) = &mut present_mut(&mut self.positions).coalition {
                    self.coalitions.advance(playing, &values);
                }
                (Choice::Values(values), set)
            }
        };
        let Some(Step { state, values }) = self.game.advance(answer) else { return };
        let (first, state, values) = (self.step_count(), self.number(state), ports(&values, self.signals()));
        let Position { progress, follower, .. } = present_mut(&mut self.positions);
        follower.iter_mut().for_each(|follower| follower.advance(first, &values));
        let (last_latches, demands) = (progress.latches().clone(), progress.demands());
        let values = values.union(&last_latches);
        progress.advance(&values);
        self.history.push(Stretch { first, length: 1, step: Step { state, values }, last_latches, demands, set });
    }

    fn number(&self, state: StateId) -> StateId {
        match self.opponent {
            Opponent::Machine { numbers: Some(numbers), .. } => StateId(numbers[state.index()]),
            Opponent::Machine { .. } | Opponent::Environment { .. } => state,
        }
    }

    /// Takes back the last move. Returns whether there was one.
    pub fn undo(&mut self) -> bool {
        let [_, .., Position { stretches, known_states, .. }] = self.positions[..] else { return false };
        self.positions.pop();
        self.history.truncate(stretches);
        self.rules.iter_mut().for_each(|rules| rules.truncate(stretches));
        self.game.undo();
        self.game.forget_states(known_states);
        true
    }

    /// Why an output had its value in the last step. An array, or no name at all, gets a line for each output.
    pub fn why(&self, name: &str) -> Result<String, String> {
        if matches!(self.opponent, Opponent::Environment { .. }) {
            return Err("here you set the outputs yourself".into());
        }
        let outputs = self.ports.outputs(name)?;
        let (last, earlier) = self.history.split_last().ok_or("there is no step to explain yet")?;
        let (reasons, start) =
            self.reasons.get_or_init(|| (Reasons::new(self.subject), Observer::new(&self.subject.specification, &[])));
        let (before, row) = (observed(start.clone(), earlier).evaluator, start.row(&last.step.values));
        let sentences = outputs.into_iter().map(|output| reasons.why_in(&before, &row, output).text + ".");
        Ok(sentences.collect::<Vec<_>>().join("\n"))
    }

    /// The finished steps as a value change dump.
    pub fn vcd(&self) -> String {
        let (signals, gates) = (self.signals(), self.position().progress.gates());
        let steps = self.history.iter().flat_map(|stretch| stretch.steps(signals, gates));
        let variables = signals.variables();
        vcd_text(&variables, signals.tick, 0, steps.map(|step| row_of(&variables, &step)))
    }

    /// The finished steps as a `SCENARIO` that the machine passes.
    pub fn scenario(&self, name: &str) -> Result<String, String> {
        match self.opponent {
            Opponent::Environment { .. } => Err("a scenario needs a machine, and this file has none".into()),
            Opponent::Machine { .. } if self.history.is_empty() => Err("there is no step to save yet".into()),
            Opponent::Machine { .. } => Ok(scenario::scenario(name, self.signals(), &self.history)),
        }
    }
}
