//! Stepping a machine, or playing the system against the environment, as questions and answers without any display.

mod drawing;
mod duel;
mod notes;
mod waveform;

use ctlstar_logic::{MachineKind, Signal, Signals, Valuation};
use ctlstar_machine::{Format, Imported, Machine, StateId, Step};
use ctlstar_solver::CounterStrategy;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use self::duel::{Duel, Turn};
use crate::subject::{ItemIndex, Subject};
use crate::values::{NamedBits, NamedStep, ShownValue, Values, VariableReport, variables};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Opponent {
    /// The user types the inputs.
    Machine(Imported),
    /// The user is the system, and loses.
    Environment { strategy: CounterStrategy, conflict: Vec<ItemIndex> },
}

impl Opponent {
    pub fn machine(machine: Machine) -> Self {
        Self::Machine(Imported {
            numbers: machine.state_ids().map(|state| state.0).collect(),
            machine,
            notes: Vec::new(),
        })
    }

    pub fn states(&self) -> usize {
        match self {
            Self::Machine(imported) => imported.machine.states.len(),
            Self::Environment { strategy, .. } => strategy.positions.len(),
        }
    }

    /// A drawing in which the node of [`View::state`] has that number for its name.
    pub fn dot(&self) -> String {
        match self {
            Self::Machine(imported) => imported.machine.export(Format::Dot),
            Self::Environment { strategy, .. } => drawing::dot(strategy),
        }
    }
}

/// The answer to a [`Prompt`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum Move {
    /// These signals are true, and the others false.
    On(Vec<String>),
    /// A Boolean that is left out is off, and any other variable keeps its value.
    Values(Values),
    /// Counts from 0.
    Option(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(untagged)]
pub enum Prompt {
    Signals { question: String, signals: Vec<String>, variables: Vec<VariableReport> },
    Options { question: String, options: Vec<String> },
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

/// A [`Prompt`] before it is put into names.
enum Question {
    Signals(String, Vec<Signal>),
    Options(String, Vec<String>),
}

/// A [`Move`] that fits its question.
enum Answer {
    Values(Valuation),
    Option(usize),
}

enum Game<'a> {
    Machine(&'a Imported, Vec<StateId>),
    Environment(Box<Duel<'a>>, Vec<Turn>),
}

/// A play in progress. Its moves are all its state: to resume a play, answer them again.
pub struct Play<'a> {
    subject: &'a Subject,
    /// With the situation after each move, and before the first.
    game: Game<'a>,
    steps: Vec<Step>,
    /// The number of finished steps before each move.
    marks: Vec<usize>,
}

impl<'a> Play<'a> {
    pub fn new(subject: &'a Subject, opponent: &'a Opponent) -> Self {
        let game = match opponent {
            Opponent::Machine(imported) => Game::Machine(imported, vec![StateId::START]),
            Opponent::Environment { strategy, conflict } => {
                let mut duel = Duel::new(subject, strategy, conflict);
                let first = duel.start();
                Game::Environment(Box::new(duel), vec![first])
            }
        };
        Self { subject, game, steps: Vec::new(), marks: Vec::new() }
    }

    /// The play after some moves.
    pub fn replay(subject: &'a Subject, opponent: &'a Opponent, moves: &[Move]) -> Result<Self, String> {
        let mut play = Self::new(subject, opponent);
        moves.iter().try_for_each(|next| play.answer(next))?;
        Ok(play)
    }

    fn signals(&self) -> &'a Signals {
        &self.subject.specification.signals
    }

    fn question(&self) -> Option<Question> {
        match &self.game {
            Game::Machine(..) => {
                Some(Question::Signals("Which inputs are on?".into(), self.signals().inputs().collect()))
            }
            Game::Environment(duel, turns) => duel.question(&turns[self.marks.len()]),
        }
    }

    /// Makes a move, or says why it does not answer the prompt.
    pub fn answer(&mut self, next: &Move) -> Result<(), String> {
        let answer = match (self.question().ok_or("the play is over")?, next) {
            (Question::Signals(_, allowed), Move::On(names)) => {
                let signal = |name: &String| {
                    let found = allowed.iter().copied().find(|&signal| self.signals().name(signal) == name);
                    found.ok_or_else(|| format!("`{}` is not among the signals to set here", name.escape_debug()))
                };
                Answer::Values(names.iter().map(signal).collect::<Result<_, _>>()?)
            }
            (Question::Signals(_, allowed), Move::Values(given)) => {
                let (all, mut values) = (variables(self.signals()), Valuation::default());
                for (name, value) in &given.0 {
                    let signal = allowed.iter().find(|signal| all[signal.index()].name == *name);
                    let (Some(&signal), &ShownValue::Boolean(on)) = (signal, value) else {
                        return Err(format!("`{}` cannot be set to that here", name.escape_debug()));
                    };
                    values.set(signal, on);
                }
                Answer::Values(values)
            }
            (Question::Options(_, options), &Move::Option(chosen)) if chosen < options.len() => Answer::Option(chosen),
            (Question::Options(_, options), _) => return Err(format!("expected one of the {} options", options.len())),
            (Question::Signals(..), _) => return Err("expected the signals that are on".into()),
        };
        let moves = self.marks.len();
        self.marks.push(self.steps.len());
        match (&mut self.game, answer) {
            (Game::Machine(imported, states), Answer::Values(inputs)) => {
                let (step, target) = imported.machine.step(states[moves], &inputs);
                self.steps.push(Step { state: StateId(imported.numbers[step.state.index()]), ..step });
                states.push(target);
            }
            (Game::Machine(..), Answer::Option(_)) => unreachable!("a machine asks only for inputs"),
            (Game::Environment(duel, turns), answer) => {
                turns.push(duel.advance(&turns[moves], answer, &mut self.steps))
            }
        }
        Ok(())
    }

    /// Takes back the last move. Returns whether there was one.
    pub fn undo(&mut self) -> bool {
        let Some(steps) = self.marks.pop() else { return false };
        self.steps.truncate(steps);
        match &mut self.game {
            Game::Machine(_, states) => _ = states.pop(),
            Game::Environment(_, turns) => _ = turns.pop(),
        }
        true
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// The finished steps as a value change dump.
    pub fn vcd(&self) -> String {
        waveform::vcd(&variables(self.signals()), &NamedStep::all(&self.steps, self.signals()))
    }

    pub fn view(&self) -> View {
        self.view_since(0)
    }

    /// The view with only the steps from `first` on.
    pub fn view_since(&self, first: usize) -> View {
        let signals = self.signals();
        let (state, shown, notes) = match &self.game {
            Game::Machine(imported, states) => {
                let state = states[self.marks.len()];
                let values = imported.machine.step(state, &Valuation::default()).0.values;
                let is_moore = self.subject.specification.kind == MachineKind::Moore;
                let steady = imported.machine.output_functions(state).filter(|(_, f)| is_moore && f.is_constant());
                let shown = (values, steady.map(|(output, _)| output).collect());
                (StateId(imported.numbers[state.index()]), shown, notes::on_assumptions(self.subject, &self.steps))
            }
            Game::Environment(duel, turns) => {
                let turn = &turns[self.marks.len()];
                (turn.state(), duel.shown(turn), duel.notes(turn, &self.steps))
            }
        };
        let prompt = self.question().map(|question| match question {
            Question::Signals(question, asked) => Prompt::Signals {
                question,
                variables: {
                    let all = variables(signals);
                    asked.iter().map(|signal| all[signal.index()].clone()).collect()
                },
                signals: asked.into_iter().map(|signal| signals.name(signal).into()).collect(),
            },
            Question::Options(question, options) => Prompt::Options { question, options },
        });
        View {
            steps: NamedStep::all(self.steps.get(first..).unwrap_or_default(), signals),
            state: state.0,
            shown: NamedBits::new(&shown.0, shown.1.iter().copied(), signals),
            shown_values: Values::new(&shown.0, shown.1.iter().copied(), signals),
            notes,
            prompt,
        }
    }
}
