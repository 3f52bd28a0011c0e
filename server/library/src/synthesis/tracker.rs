//! Gathers the solver's progress into one line for a person, and into the result that stands if the job is cut short.

use std::cell::RefCell;
use std::collections::BTreeMap;

use ctlstar_explain::WishStatus;
use ctlstar_machine::{Checked, Controller};
use ctlstar_solver::{Outcome, Prefer, Progress};

use super::result::Synthesis;
use crate::job::Reporter;
use crate::report::Verdict;

pub(super) struct Tracker<'a> {
    reporter: &'a Reporter<'a, Synthesis>,
    found: RefCell<Synthesis>,
    line: RefCell<Line>,
    /// It goes when a better controller comes.
    note_on_stand_in: RefCell<Option<String>>,
}

/// The parts of the line of progress.
#[derive(Default)]
struct Line {
    best: Option<String>,
    bound: Option<String>,
    /// What each engine is doing, or under the empty name what is done after them.
    doing: BTreeMap<String, String>,
}

impl<'a> Tracker<'a> {
    pub fn new(found: Synthesis, reporter: &'a Reporter<Synthesis>) -> Self {
        Self { reporter, found: found.into(), line: RefCell::default(), note_on_stand_in: RefCell::default() }
    }

    pub fn into_found(self) -> Synthesis {
        self.found.into_inner()
    }

    /// Whether no better controller has followed a stand-in.
    pub fn has_stand_in(&self) -> bool {
        self.note_on_stand_in.borrow().is_some()
    }

    /// Changes the result that stands.
    pub fn update(&self, change: impl FnOnce(&mut Synthesis)) {
        let mut found = self.found.borrow_mut();
        change(&mut found);
        self.reporter.interim(found.clone());
    }

    pub fn record(&self, progress: Progress) {
        let (words, mut line) = (progress.to_string(), self.line.borrow_mut());
        match progress {
            Progress::NoMachineUpTo(states) if states <= self.found.borrow().no_machine_up_to => return,
            Progress::NoMachineUpTo(states) => {
                self.update(|found| found.no_machine_up_to = states);
                line.bound = Some(words);
            }
            Progress::Realizable if self.found.borrow().verdict.is_some() => return,
            Progress::Realizable => {
                self.update(|found| found.verdict = Some(Verdict::Realizable));
                (line.best, line.doing) = (Some(words), BTreeMap::new());
            }
            Progress::BestSoFar(controller) => {
                let outdated = self.note_on_stand_in.take();
                self.update(|found| {
                    found.set_controller(controller);
                    found.notes.retain(|note| Some(note) != outdated.as_ref());
                });
                (line.best, line.doing) = (Some(words), BTreeMap::new());
            }
            Progress::StandIn(controller, prefer) => {
                let flaw = if prefer == Prefer::Quiet { "may act without need" } else { "may have needless gates" };
                let note = format!("{words}, so this one is correct, but {flaw}");
                self.note(&note);
                self.note_on_stand_in.replace(Some(note));
                self.update(|found| found.set_controller(controller));
                line.doing = BTreeMap::new();
            }
            Progress::NotQuiet => {
                return self.note(&format!("{words}, so this one is correct, but may act without need"));
            }
            Progress::NotPrompt => {
                return self.note(&format!("{words}, so this one is correct, but may act later than it could"));
            }
            Progress::Reached { engine, .. } => {
                line.doing.remove("");
                line.doing.insert(engine, words);
            }
            Progress::Phase(_) => line.doing = BTreeMap::from([(String::new(), words)]),
        }
        let parts: Vec<_> = line.best.iter().chain(&line.bound).chain(line.doing.values()).cloned().collect();
        self.reporter.progress(parts.join("; "));
    }

    /// Records the verdict, and hands on a win.
    pub fn conclude<W>(&self, outcome: Outcome<W>) -> Option<W> {
        let mut found = self.found.borrow_mut();
        match &outcome {
            Outcome::Won(_) => found.verdict = Some(Verdict::Realizable),
            Outcome::Lost(_) => found.verdict = Some(Verdict::Unrealizable),
            Outcome::GaveUp(reason) => found.gave_up = Some(reason.clone()),
        }
        outcome.won()
    }

    pub fn phase(&self, phase: &'static str) {
        self.record(Progress::Phase(phase));
    }

    /// Lets a controller stand while a phase looks for a better one.
    pub fn best_so_far(&self, controller: &Checked<Controller>, phase: &'static str) {
        self.record(Progress::BestSoFar(controller.clone()));
        self.phase(phase);
    }

    /// Lets a controller stand that keeps more wishes.
    pub fn adopt(&self, controller: Checked<Controller>, wishes: Vec<WishStatus>) {
        self.set_wishes(wishes);
        self.update(|found| found.set_controller(controller));
    }

    pub fn set_wishes(&self, wishes: Vec<WishStatus>) {
        self.found.borrow_mut().wishes = wishes;
    }

    /// Adds a remark on the controller that follows, once.
    pub fn note(&self, note: &str) {
        let notes = &mut self.found.borrow_mut().notes;
        notes.retain(|earlier| earlier != note);
        notes.push(note.into());
    }

    pub fn finish(&self, controller: Checked<Controller>, has_fewest_states: bool) {
        let mut found = self.found.borrow_mut();
        found.set_controller(controller);
        found.has_fewest_states = has_fewest_states;
    }
}
