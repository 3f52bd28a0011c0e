//! One move for many steps: `for 30s`, or `until main[0]`.

use ctlstar_logic::{Role, Signal, Type, TypedFormula};

use super::Play;
use super::game::{Game, present, present_mut};
use super::history::observed;
use super::moves::Move;
use crate::stepper::{Observer, ports};

/// In a whole play. That is more than a day at a tick of 10 ms.
const MOST_STEPS: usize = 10_000_000;
/// A move stops after so many steps that had to be worked out, or so many changes. Steps at rest cost nothing.
const MOST_WORKED_STEPS: usize = 1_000_000;
const MOST_CHANGES: usize = 10_000;

/// How long a move is repeated.
#[derive(Clone, Debug)]
pub enum Length {
    Steps(u64),
    /// Up to and including the first step in which it holds. It reads the present and the past.
    Until(TypedFormula),
}

impl Play<'_> {
    /// Makes the same move in step after step, for as long as the question stays the same. One undo takes it all back.
    pub fn repeat(&mut self, next: &Move, length: &Length) -> Result<(), String> {
        let (mut condition, end) = match length {
            Length::Steps(0) => return Err("a move takes at least one step".into()),
            &Length::Steps(steps) if steps > (MOST_STEPS - self.step_count().min(MOST_STEPS)) as u64 => {
                return Err(format!("a play has at most {MOST_STEPS} steps"));
            }
            &Length::Steps(steps) => (None, self.step_count() + steps as usize),
            Length::Until(formula) => {
                let observer = Observer::new(&self.subject.only(&[]), std::slice::from_ref(formula));
                (Some(observed(observer, &self.history)), MOST_STEPS)
            }
        };
        let (question, steps, first) = (self.question(), self.step_count(), self.history.len());
        let given = self.begin(next)?;
        self.take(given.clone());
        if self.step_count() == steps {
            self.undo();
            return Err("this answer finishes no step, so it cannot be repeated".into());
        }
        let is_eventful = self.eventful_bits();
        let (mut was_at_rest, mut worked, mut known_states) = (false, 1, self.game.known_states());
        let early_end = loop {
            let last = &present(&self.history).step.values;
            let is_settled = condition.as_mut().is_none_or(|observer| observer.advance(last, 1));
            let holds = condition.as_ref().is_some_and(|observer| observer.evaluator.probe(0));
            if holds || self.step_count() >= end {
                break (!holds && condition.is_some()).then_some("a play has no more steps");
            }
            if self.question() != question {
                break self.question().map(|_| "there is another question");
            }
            if was_at_rest && is_settled && condition.is_some() {
                break Some("nothing changes any more, so the condition will not hold with these values");
            }
            if worked == MOST_WORKED_STEPS || self.history.len() - first == MOST_CHANGES {
                break Some("that is as much as one move can do");
            }
            if self.fold_last(first, &is_eventful) {
                self.game.forget_states(known_states);
            } else {
                known_states = self.game.known_states();
            }
            if was_at_rest && condition.is_none() {
                let skipped = end - 1 - self.step_count();
                present_mut(&mut self.history).length += skipped;
            }
            let before = (self.game.state(), present(&self.positions).clone());
            self.take(given.clone());
            let [.., one, other] = &self.history[..] else { unreachable!("two steps were taken") };
            was_at_rest = matches!(self.game, Game::Stepped { .. })
                && before.0 == self.game.state()
                && before.1 == *present(&self.positions)
                && ports(&one.step.values, self.signals()) == ports(&other.step.values, self.signals());
            worked += 1;
        };
        let last = self.signals().timed(self.step_count() - 1);
        present_mut(&mut self.positions).early_end =
            early_end.map(|reason| format!("The run has stopped after step {last}: {reason}."));
        Ok(())
    }

    /// For each bit that a person sees, whether its change ends a stretch. That of a number in a register does not.
    fn eventful_bits(&self) -> Vec<bool> {
        let signals = self.signals();
        let is_timer = |bit| {
            signals
                .variable_of(bit)
                .is_some_and(|own| own.role == Role::Latch && matches!(own.kind, Type::Range { .. }))
        };
        signals.all().map(|bit| !is_timer(bit)).collect()
    }

    /// Makes the last step a part of the stretch before it, if that is no earlier than `first` and is alike.
    fn fold_last(&mut self, first: usize, is_eventful: &[bool]) -> bool {
        let [.., stretch, last] = &mut self.history[first..] else { return false };
        let counts = |bit: &Signal| is_eventful.get(bit.index()) == Some(&true);
        if !stretch.step.values.iter().filter(counts).eq(last.step.values.iter().filter(counts)) {
            return false;
        }
        stretch.length += last.length;
        stretch.last_latches = std::mem::take(&mut last.last_latches);
        stretch.set.append(&mut last.set);
        self.history.pop();
        true
    }
}
