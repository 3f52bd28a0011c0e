//! What a display shows of a play.

use ctlstar_logic::{Role, Valuation};
use serde::Serialize;
use ts_rs::TS;

use super::game::{Game, present};
use super::history::PlayedStep;
use super::moves::{Choice, Move, Prompt, Question};
use super::rules::RuleReport;
use super::{Opponent, Play, notes};
use crate::stepper::ports;
use crate::values::{NamedBits, Values};

/// Everything that a display needs.
#[derive(Clone, Debug, Serialize, TS)]
pub struct View {
    /// The finished steps.
    pub steps: Vec<PlayedStep>,
    /// How many those are, and so the number of the present step.
    pub steps_taken: usize,
    /// When the present step starts, if the specification has a `TICK`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub time: Option<String>,
    pub state: u32,
    /// What is already fixed in this step.
    pub shown: NamedBits,
    /// The same in values, with the registers.
    pub shown_values: Values,
    pub notes: Vec<String>,
    /// `None` once the play is over.
    pub prompt: Option<Prompt>,
}

/// The present step, as it would be with some variables set.
#[derive(Clone, Debug, Default, Serialize, TS)]
pub struct Preview {
    /// All that the prompt asks for, and what is known of the rest. A machine shows its answer, and the environment does not.
    pub values: Values,
    /// On the assumptions that it would break.
    pub notes: Vec<String>,
    /// The machine's, if it has any.
    pub rules: Vec<RuleReport>,
    /// Why the output that was asked about has its value.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub why: Option<String>,
}

impl Play<'_> {
    pub fn view(&self) -> View {
        self.view_of_last(usize::MAX)
    }

    /// The view with only the steps from `first` on, which is where a move began.
    pub fn view_since(&self, first: usize) -> View {
        self.view_of_last(self.history.len() - self.history.partition_point(|stretch| stretch.first < first))
    }

    /// The view with at most so many of the last steps, of which several that are alike count as one.
    pub fn view_of_last(&self, most: usize) -> View {
        let (signals, question, state) = (self.signals(), self.question(), self.game.state());
        let (values, mut roles) = self.game.shown(self.subject.specification.kind);
        roles.retain(|_| question.is_some() || !matches!(self.game, Game::Stepped { .. }));
        let values = ports(&values, signals).union(self.position().progress.latches());
        // A machine from a file may read the inputs where it should not, and then its outputs are not yet fixed.
        let is_steady = |bit| match self.opponent.listed().filter(|_| matches!(self.opponent, Opponent::Machine { .. }))
        {
            Some(machine) => machine.output_functions(state).all(|(output, f)| output != bit || f.is_constant()),
            None => true,
        };
        let is_shown = |bit| signals.get(bit).is_some_and(|info| roles.contains(&info.role)) && is_steady(bit);
        let (variables, recent) = (signals.variables(), &self.history[self.history.len().saturating_sub(most)..]);
        View {
            steps: recent.iter().map(|stretch| stretch.report(signals, &variables)).collect(),
            steps_taken: self.step_count(),
            time: signals.time_of(self.step_count() as u64),
            state: self.number(state).0,
            shown: NamedBits::new(&values, signals.all().filter(|&bit| is_shown(bit)), signals),
            shown_values: Values::new(&values, signals, |variable| {
                variable.role == Role::Latch || variable.bits.iter().all(|&bit| is_shown(bit))
            }),
            notes: self.position().early_end.iter().cloned().chain(self.notes(question.is_none())).collect(),
            prompt: question.map(|question| self.prompt(question)),
        }
    }

    fn prompt(&self, question: Question) -> Prompt {
        let defaults = match self.ports.read(&question, &Move::Values(Values::default())) {
            Ok(Choice::Values(given)) => self.completed(given).0,
            Ok(Choice::Option(_)) | Err(_) => Valuation::default(),
        };
        let prompt = self.ports.prompt(question, &defaults);
        self.coalitions.prompt(prompt, self.signals(), self.position().coalition.as_ref())
    }

    /// What [`Move::Set`] would give with these values. The play stays where it is. `why` names an output.
    pub fn preview(&mut self, set: &Values, why: Option<&str>) -> Result<Preview, String> {
        let Some(question @ (Question::Signals(..) | Question::Members(..))) = self.question() else {
            return Ok(Preview::default());
        };
        let given = self.begin(&Move::Set(set.clone()))?;
        let preview = match (self.opponent, given) {
            (Opponent::Environment { .. }, Choice::Values(given)) => {
                Preview { values: self.ports.values(&question, &self.completed(given).0), ..Preview::default() }
            }
            (_, given) => {
                self.take(given);
                let (step, before) = self.history.split_last().expect("a machine finishes a step with each move");
                let rules = self.rules.as_mut().map(|rules| rules.report(before, &step.step.values));
                let values = Values::new(&step.step.values, self.signals(), |_| true);
                let notes = self.position().follower.iter().flat_map(|own| own.notes(self.subject, false)).collect();
                Preview { values, notes, rules: rules.unwrap_or_default(), why: None }
            }
        };
        let why = why.map(|output| self.why(output)).transpose();
        self.undo();
        Ok(Preview { why: why?, ..preview })
    }

    fn notes(&self, is_over: bool) -> Vec<String> {
        let (subject, position) = (self.subject, self.position());
        let progress = &position.progress;
        let Opponent::Environment { conflict, .. } = self.opponent else {
            return match self.trace_length() {
                Some(steps) => notes::on_end(subject, progress, steps),
                None => [
                    notes::on_assumptions(subject, progress, position.follower.as_ref()),
                    self.coalitions.notes(position.coalition.as_ref()),
                ]
                .concat(),
            };
        };
        let duel = if let Game::Duel(duel, turns) = &self.game { Some((duel, present(turns))) } else { None };
        if is_over {
            let dead_end = duel.and_then(|(duel, turn)| duel.dead_end(turn));
            return notes::on_loss(subject, conflict, progress, self.last_step(), dead_end);
        }
        let mut notes = notes::on_duel(subject, conflict, progress, (&self.history, self.game.state()));
        notes.extend(duel.into_iter().flat_map(|(duel, turn)| duel.forced_claims(turn)));
        if matches!(&self.game, Game::Challenge(_, rounds) if present(rounds).is_challenged) {
            notes.push(notes::on_challenge(subject, conflict));
        }
        notes
    }
}
